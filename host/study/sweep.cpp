#include "host/study/sweep.hpp"

#include <fmt/core.h>

#include "host/case/case_keys.hpp"
#include "host/core/version.hpp"
#include "host/core/words.hpp"
#include "host/run/signals.hpp"
#include "host/solvers/registry.hpp"
#include "host/study/expectation.hpp"
#include "host/study/sweep_report.hpp"
#include "host/study/sweep_table.hpp"

namespace karman {
namespace {

double length_of(const Json& axis) {
  return axis.is_array() ? static_cast<double>(axis.size()) : axis.at("count").get<double>();
}

Json value_on(const Json& axis, std::size_t index) {
  if (axis.is_array()) return axis.at(index);
  const double from = axis.at("from");
  const double to = axis.at("to");
  const double value = index == 0 ? from : std::lerp(from, to, static_cast<double>(index) / (length_of(axis) - 1));
  // Rounded to what a person would type, so that 0.3 is the same point in a range as in a list.
  return std::abs(value) < 1e-15 * std::abs(to - from) ? 0.0
                                                       : parse_number(fmt::format("{:.15g}", value)).value_or(value);
}

Json summarise(const CaseFile& file, const std::vector<StudyPoint>& points, const Target& target, double seconds) {
  std::map<std::string, std::size_t> counts;
  for (const StudyPoint& point : points) ++counts[point.status()];
  const bool unfinished = counts.contains("pending") || counts.contains(status::kInterrupted);
  const char* state = unfinished ? (pending_signal() != 0 ? status::kInterrupted : status::kRunning)
                      : counts.size() == 1 && counts.contains(status::kOk) ? status::kOk
                                                                           : "failed";
  return {{"format", kResultFormat},
          {"version", kVersion},
          {"title", file.whole().title},
          {"status", state},
          {"backend", name_of(target.backend)},
          {"device", target.device->name()},
          {"emulated", target.device->emulated()},
          {"points", points.size()},
          {"counts", counts},
          {"seconds", seconds}};
}

/// For each row of the table, the values that expectations take from it. One that is wrong is left to `validate`.
std::vector<Metrics> published_values(const CaseFile& file, const SweepTable& table) {
  std::vector<Metrics> rows(table.rows());
  const std::size_t items = table.exists() ? value_at(file.whole().document, "expect").size() : 0;
  for (std::size_t index = 0; index < items; ++index) {
    try {
      for (const Expectation& part : Expectation::listed_at(file, index)) {
        if (const std::optional<std::size_t> row = part.row())
          rows[*row][part.item().at("metric")] = part.item().at("value");
      }
    } catch (const InputError&) {
      continue;
    }
  }
  return rows;
}

void warn_of_points_left_out(const std::vector<StudyPoint>& points, const std::filesystem::path& folder,
                             Progress& progress) {
  std::set<std::filesystem::path> others;
  std::error_code no_points_yet;
  for (const auto& entry : std::filesystem::directory_iterator(folder / "points", no_points_yet))
    others.insert(entry.path());
  for (const StudyPoint& point : points) others.erase(point.folder(folder));
  if (others.empty()) return;
  progress.warn(
      fmt::format("{} earlier points are not in this grid. They keep their folders, and return to the table when the "
                  "grid has them again.",
                  others.size()));
}

}  // namespace

std::vector<StudyPoint> sweep_points(const CaseFile& file, const Target& target) {
  const std::string source = file.path().string();
  const Json grid = value_at(file.whole().document, "sweep.grid");
  const SweepTable table(file);
  if (grid.empty() && !table.exists()) {
    throw InputError(
        source + R"(: there is nothing to sweep. Add, for example, "sweep": {"grid": {"flow.reynolds": [100, 400]}}.)");
  }
  auto total = static_cast<double>(table.rows());
  std::vector<std::string> keys;
  for (const Override& change : table.changes(0)) keys.push_back(change.path);
  for (const auto& axis : grid.items()) {
    if (std::ranges::count(keys, axis.key()) > 0)
      throw InputError(fmt::format("{}: sweep.grid and sweep.columns both set {}.", source, axis.key()));
    for (const std::string& earlier : keys) {
      if (earlier.starts_with(axis.key() + ".")) {
        throw InputError(
            fmt::format("{}: in sweep.grid, {} would undo {}. List it first.", source, axis.key(), earlier));
      }
    }
    keys.push_back(axis.key());
    total *= length_of(axis.value());
    const std::string top = split(axis.key(), '.').front();
    if (top == "sweep" || top == "expect")
      throw InputError(fmt::format("{}: sweep.grid cannot vary {}.", source, axis.key()));
  }
  if (total > kMostSweepPoints) {
    throw InputError(
        fmt::format("{}: sweep.grid has {:g} points, more than the limit of {:g}.", source, total, kMostSweepPoints));
  }

  const std::vector<Metrics> published = published_values(file, table);
  std::vector<StudyPoint> points;
  for (std::size_t number = 0; number < static_cast<std::size_t>(total); ++number) {
    auto period = static_cast<std::size_t>(total) / table.rows();
    const std::size_t row = number / period;
    Overrides changes = table.changes(row);
    for (const auto& axis : grid.items()) {
      const auto length = static_cast<std::size_t>(length_of(axis.value()));
      period /= length;
      changes.push_back({axis.key(), value_on(axis.value(), number / period % length)});
    }
    try {
      points.push_back(prepare_point(file, std::move(changes), target));
      points.back().published = published[row];
    } catch (const InputError& error) {
      throw InputError(
          fmt::format("{} (At point {} of sweep.{}.)", error.what(), number + 1, table.exists() ? "table" : "grid"));
    }
  }
  if (std::ranges::all_of(points, [](const StudyPoint& point) { return point.status() == status::kInvalid; })) {
    throw InputError(points.front().summary.at("error").get<std::string>());
  }
  return points;
}

Json run_sweep(const CaseFile& file, std::vector<StudyPoint>& points, const SweepOptions& options, const Target& target,
               Progress& progress) {
  const Stopwatch whole;
  ResultFolder folder(options.folder, ResultFolder::Kind::sweep, options.existing,
                      {"case.json", "summary.json", "results.csv", "results.h5", "report.html"});
  if (const auto earlier = folder.path() / "case.json"; std::filesystem::exists(earlier)) {
    require_same_identity(CaseFile(earlier, all_case_keys()).whole(), file.whole(), folder.path());
    warn_of_points_left_out(points, folder.path(), progress);
  }
  Json summary = summarise(file, points, target, 0);
  folder.write("summary.json", pretty(summary));
  folder.write("case.json", pretty(file.whole().document));

  Stopwatch since_saved;
  const auto save = [&] {
    summary = summarise(file, points, target, whole.seconds());
    const ResultsTable table(points);
    folder.write("results.csv", table.csv());
    folder.write_with("results.h5", [&](const std::filesystem::path& path) { table.write_hdf5(path); });
    folder.write("report.html", sweep_report(file.whole(), points, table, summary, folder.path()));
    folder.write("summary.json", pretty(summary));
    since_saved.restart();
  };
  run_points(file, points, folder, options.batch_size, target, progress, [&] {
    // Finished points are safe in their own folders; the table is only for those who watch.
    if (since_saved.seconds() > 30) save();
  });
  save();
  return summary;
}

}  // namespace karman
