#include "host/core/json.hpp"

namespace karman {

std::string pretty(const Json& value) { return value.dump(2, ' ', false, Json::error_handler_t::replace) + "\n"; }

std::string compact(const Json& value) { return value.dump(-1, ' ', false, Json::error_handler_t::replace); }

Json strict_json(std::string_view text) { return Json::parse(text); }

std::optional<Json> json_if_valid(std::string_view text) {
  Json value = Json::parse(text, nullptr, false);
  if (value.is_discarded()) return {};
  return value;
}

}  // namespace karman
