#include "host/study/points.hpp"

#include <fmt/core.h>

#include "host/core/hash.hpp"
#include "host/core/version.hpp"
#include "host/core/words.hpp"
#include "host/io/json_text.hpp"
#include "host/io/report.hpp"
#include "host/run/signals.hpp"
#include "host/solvers/registry.hpp"

namespace karman {
namespace {

namespace fs = std::filesystem;

/// The physics and the varied values, so that a later end or another title finds the same folder.
std::string identify(const Case& setup, const StudyPoint& point) {
  const Json identity = setup.identity();
  nlohmann::json sorted = identity;
  for (std::size_t i = 0; i < point.changes.size(); ++i) {
    if (value_at(identity, point.changes[i].path).is_null()) sorted["varied"][point.changes[i].path] = point.values[i];
  }
  Hash hash;
  hash.add(sorted.dump());
  return hash.hex();
}

/// The summary of a point that has already ended under this very case; otherwise null.
Json earlier_result(const fs::path& folder, const Case& setup) {
  if (!fs::exists(folder / "summary.json") || !fs::exists(folder / "case.json")) return nullptr;
  try {
    Json summary = read_summary(folder);
    Json stored = CaseFile(folder / "case.json", all_case_keys()).whole().document;
    stored["title"] = setup.title;
    const bool ended = summary.at("status") == status::kOk || summary.at("status") == status::kDiverged;
    return ended && Json::diff(stored, setup.document).empty() ? summary : Json();
  } catch (const InputError&) {
    return nullptr;  // the checkpoint will rebuild what is damaged
  }
}

/// A GPU wants all the work that fits. CPU threads only need enough to share, and smaller batches finish sooner.
int usual_batch_size(const Plan& plan, const Target& target) {
  if (target.backend == Backend::reference) return 1;
  const double bytes = plan.state_bytes(target.backend);
  const double room = 0.8 * static_cast<double>(target.device->free_bytes());
  if (target.backend == Backend::cuda) return static_cast<int>(std::clamp(room / bytes, 1.0, double{kLargestBatch}));
  if (plan.lives_in_cache)
    return static_cast<int>(std::clamp(room / bytes, 1.0, std::min<double>(target.threads, kLargestBatch)));
  const int size =
      static_cast<int>(std::clamp(std::min(room, 64e6 * target.threads) / bytes, 1.0, 32.0 * target.threads));
  return std::min(size, kLargestBatch);
}

/// What a study keeps in memory for each point.
Json brief(Json summary) {
  for (const char* key : {"snapshots", "derived", "reference"}) summary.erase(key);
  return summary;
}

}  // namespace

std::string StudyPoint::label() const {
  std::vector<std::string> parts;
  for (std::size_t i = 0; i < changes.size(); ++i)
    parts.push_back(changes[i].path + " = " + shortened(display(values[i]), 40));
  return joined(parts);
}

Json read_summary(const fs::path& folder) {
  const fs::path path = folder / "summary.json";
  Json summary = read_json_file(path);
  if (!value_at(summary, "format").is_number() || !value_at(summary, "status").is_string() ||
      !value_at(summary, "metrics").is_object()) {
    throw InputError(path.string() + ": this is not the summary of a Karman run.");
  }
  if (summary.at("format") > kResultFormat) {
    throw InputError(fmt::format("{} has format {}, but Karman {} reads results up to format {}. Use a later release.",
                                 path.string(), compact(summary.at("format")), kVersion, kResultFormat));
  }
  return summary;
}

StudyPoint prepare_point(const CaseFile& file, Overrides changes, const Target& target) {
  StudyPoint point{std::move(changes), {}, "", "", nullptr};
  Case setup = file.variant(point.changes);
  for (const Override& change : point.changes) point.values.push_back(value_at(setup.document, change.path));
  use_precision_of(target.backend, setup);
  point.id = identify(setup, point);
  try {
    const std::unique_ptr<Plan> plan = make_plan(std::move(setup), target.backend);
    const Schedule checked(*plan);
    point.batch_key = plan->batch_key;
  } catch (const InputError& error) {
    point.summary = invalid_summary(file.path().string() + ": " + error.what());
  }
  return point;
}

void run_points(const CaseFile& file, std::vector<StudyPoint>& points, ResultFolder& folder,
                std::optional<int> batch_size, const Target& target, Progress& progress,
                const std::function<void()>& after_batch) {
  folder.adopt_folders_in("points");
  const auto plan_for = [&](const StudyPoint& point) { return make_plan(file.variant(point.changes), target.backend); };

  // A point that is listed twice runs once.
  std::map<std::string, std::vector<StudyPoint*>> twins;
  std::map<std::string, std::vector<StudyPoint*>> waiting;
  for (StudyPoint& point : points) {
    if (point.summary.is_null() && fs::exists(point.folder(folder.path()))) {
      const Json earlier = earlier_result(point.folder(folder.path()), plan_for(point)->setup);
      if (!earlier.is_null()) point.summary = brief(earlier);
      if (!earlier.is_null() && earlier.at("backend") != name_of(target.backend)) {
        point.summary["warnings"].push_back("this result is from the " + display(earlier.at("backend")) + " back end.");
      }
    }
    if (!point.summary.is_null()) continue;
    twins[point.id].push_back(&point);
    if (twins[point.id].size() == 1) waiting[point.batch_key].push_back(&point);
  }
  std::set<std::string> distinct;
  for (const StudyPoint& point : points) distinct.insert(point.id);
  progress.begin(distinct.size(), distinct.size() - twins.size());
  const auto finish = [&](const StudyPoint& point, const Json& summary) {
    for (StudyPoint* twin : twins.at(point.id)) twin->summary = brief(summary);
  };

  for (const auto& entry : waiting) {
    const std::vector<StudyPoint*>& group = entry.second;
    const std::unique_ptr<Plan> first_plan = plan_for(*group.front());
    try {
      require_memory(*first_plan, 1, target);
    } catch (const ResourceError& error) {
      if (group.size() == points.size()) throw;
      for (const StudyPoint* point : group) finish(*point, invalid_summary(error.what()));
      continue;
    }
    const auto size = static_cast<std::size_t>(batch_size.value_or(usual_batch_size(*first_plan, target)));
    for (std::size_t first = 0; first < group.size() && pending_signal() == 0; first += size) {
      std::vector<Job> jobs;
      for (std::size_t i = first; i < std::min(first + size, group.size()); ++i) {
        jobs.push_back({plan_for(*group[i]), group[i]->folder(folder.path()), Existing::resume, true});
      }
      run_batch(jobs, target, progress,
                [&](int member, const Json& summary) { finish(*group[first + member], summary); });
      after_batch();
    }
  }
  progress.clear();
}

}  // namespace karman
