#include "host/study/validate.hpp"

#include "host/core/version.hpp"
#include "host/core/words.hpp"
#include "host/io/json_text.hpp"
#include "host/run/signals.hpp"

namespace karman {

namespace fs = std::filesystem;

namespace {

/// Such as a saved schema. A file that does not parse may be a broken case, so that is still an error.
bool is_other_json(const fs::path& path) {
  const Json document = read_json_file(path);
  return !document.contains("solver") && !document.contains("expect");
}

}  // namespace

Validation::Validation(CaseFile file, const Target& target)
    : file_(std::move(file)), expectations_(Expectation::all_in(file_)) {
  for (const Expectation& expectation : expectations_) {
    const StudyPoint& point = points_.emplace_back(prepare_point(file_, expectation.changes(), target));
    if (point.status() == status::kInvalid) throw InputError(point.summary.at("error").get<std::string>());
  }
}

Json Validation::run(const SweepOptions& options, const Target& target, Progress& progress) {
  ResultFolder folder(options.folder, ResultFolder::Kind::sweep, options.existing, {"validation.json"});
  run_points(file_, points_, folder, options.batch_size, target, progress, [] {});
  if (pending_signal() != 0) return nullptr;

  Json checks = Json::array();
  std::set<std::string> warnings;
  bool passed = true;
  for (std::size_t i = 0; i < points_.size(); ++i) {
    const StudyPoint& point = points_[i];
    checks.push_back(expectations_[i].judge(point.summary, point.folder(folder.path())));
    passed = passed && checks.back().at("passed").get<bool>();
    for (const Json& warning : point.summary.at("warnings")) {
      warnings.insert((point.changes.empty() ? "" : point.label() + ": ") + warning.get<std::string>());
    }
  }
  Json result = {{"format", kResultFormat},
                 {"case", file_.path().string()},
                 {"passed", passed},
                 {"warnings", warnings},
                 {"checks", checks}};
  folder.write("validation.json", pretty(result));
  return result;
}

std::vector<fs::path> case_files_in(const fs::path& path) {
  if (!fs::is_directory(path)) return {path};
  std::vector<fs::path> files;
  for (auto entry = fs::recursive_directory_iterator(path); entry != fs::recursive_directory_iterator(); ++entry) {
    const bool hidden = entry->path().filename().string().starts_with('.');
    if (entry->is_directory() && (hidden || fs::exists(entry->path() / ResultFolder::kManifest)))
      entry.disable_recursion_pending();
    if (!hidden && entry->is_regular_file() && lowercase(entry->path().extension().string()) == ".json" &&
        !is_other_json(entry->path()))
      files.push_back(entry->path());
  }
  std::ranges::sort(files);
  return files;
}

}  // namespace karman
