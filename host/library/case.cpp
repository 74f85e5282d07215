#include <fmt/core.h>

#include <cmath>

#include "host/io/json_text.hpp"
#include "host/io/text_file.hpp"
#include "host/library/access.hpp"
#include "host/solvers/registry.hpp"
#include "host/study/schedule/points.hpp"

namespace karman::api {
namespace {

std::string changed(const std::string& json, const Override& change) {
  Json document = strict_json(json);
  apply_override(document, change, all_case_keys());
  return compact(document);
}

}  // namespace

Case::Case(std::string json, std::filesystem::path file) : file_(std::move(file)) {
  json_ = compact(parse_json(std::move(json), file_.string()));
}

Case Case::load(const std::filesystem::path& file) {
  return guarded([&] { return Case(read_text_file(file, kLargestCaseFile).content, std::filesystem::absolute(file)); });
}

Case Case::parse(const std::string& json, const std::filesystem::path& folder) {
  return guarded(
      [&] { return Case(decode_text(json, "the case").content, std::filesystem::absolute(folder / "case")); });
}

Case& Case::set(const std::string& key, double value) {
  if (!std::isfinite(value)) throw InputError(fmt::format("cannot set {} to {}.", key, value));
  // As a whole number, true and false are taken for what they are.
  const bool whole = value == std::floor(value) && std::abs(value) < 1e16;
  json_ = guarded([&] { return changed(json_, {key, whole ? Json(static_cast<std::int64_t>(value)) : Json(value)}); });
  return *this;
}

Case& Case::set(const std::string& key, const std::string& value) {
  json_ = guarded([&] { return changed(json_, parse_override(key + "=" + value)); });
  return *this;
}

double Case::number(const std::string& key) const {
  return guarded([&] {
    const Json value = value_at(Access::file_of(*this).whole().document, key);
    if (value.is_null()) throw InputError(fmt::format("the case has no {}, and no default for it.", key));
    if (!value.is_number()) throw InputError(fmt::format("{} is {}, which is not a number.", key, compact(value)));
    return value.get<double>();
  });
}

std::string Case::json() const { return pretty(strict_json(json_)); }

std::vector<std::string> Case::check(const Options& options) const {
  return guarded([&] { return plan_of(Access::file_of(*this), Target(request_of(options)).backend)->warnings; });
}

CaseFile Access::file_of(const Case& setup) { return {strict_json(setup.json_), setup.file_, all_case_keys()}; }

}  // namespace karman::api
