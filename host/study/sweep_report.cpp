#include "host/study/sweep_report.hpp"

#include <fmt/core.h>

#include "host/analysis/metrics.hpp"
#include "host/core/words.hpp"
#include "host/io/report.hpp"

namespace karman {
namespace {

// These keep the page small whatever the size of the sweep.
constexpr std::size_t kMostPictured = 12;
constexpr std::size_t kMostCurves = 12;
constexpr std::size_t kMostCharts = 48;
constexpr std::size_t kMostRows = 500;
constexpr std::size_t kMostMessages = 20;

using Points = std::vector<const StudyPoint*>;

/// At most `count`, evenly spread, the first and the last among them.
Points spread(const Points& points, std::size_t count) {
  if (points.size() <= count) return points;
  Points chosen;
  for (std::size_t i = 0; i < count; ++i) chosen.push_back(points[i * (points.size() - 1) / (count - 1)]);
  return chosen;
}

void add_messages(Report& report, const std::vector<StudyPoint>& points, const ResultsTable& table) {
  std::vector<std::string> failures;
  std::vector<std::string> warnings;
  for (std::size_t row = 0; row < points.size(); ++row) {
    const std::string message = display(table.cell(row, table.columns().size() - 1));
    if (!message.empty())
      (points[row].status() == status::kOk ? warnings : failures).push_back(points[row].label() + ": " + message);
  }
  failures.insert(failures.end(), warnings.begin(), warnings.end());
  if (failures.size() > kMostMessages) {
    failures[kMostMessages - 1] =
        fmt::format("{} more messages are in results.csv.", failures.size() + 1 - kMostMessages);
    failures.resize(kMostMessages);
  }
  report.warnings(failures);
}

void add_profiles(Report& report, const Case& setup, const Points& shown, const std::filesystem::path& folder) {
  if (!setup.output.lines.empty()) report.heading("Lines");
  for (std::size_t i = 0; i < std::min(setup.output.lines.size(), kMostCharts / 8); ++i) {
    const Line& line = setup.output.lines[i];
    const std::string across = kAxisNames[line.main_axis()];
    std::vector<std::string> quantities = quantity_names(setup.domain.velocity_components());
    for (const CarriedScalar& scalar : setup.scalars) quantities.push_back(scalar.name);
    for (const std::string& quantity : quantities) {
      Chart chart{quantity + " along " + line.name, across, quantity, {}};
      for (const StudyPoint* point : shown) {
        try {
          const Table table = read_table(point->folder(folder) / line_file_name(line.name));
          std::vector<std::string> values;
          std::ranges::transform(point->values, std::back_inserter(values), display);
          chart.curves.push_back({shortened(joined(values), 40), table.column(across), table.column(quantity)});
        } catch (const InputError&) {
          continue;  // the sweep changed this point's lines, or its folder has been tidied away
        }
      }
      report.chart(chart);
    }
  }
}

/// The swept key with the most distinct numbers; the other keys tell the curves apart.
std::optional<std::size_t> abscissa(const Points& points) {
  std::optional<std::size_t> best;
  std::size_t most = 1;
  for (std::size_t key = 0; key < points.front()->values.size(); ++key) {
    std::set<double> distinct;
    for (const StudyPoint* point : points) {
      if (point->values[key].is_number()) distinct.insert(point->values[key].get<double>());
    }
    if (distinct.size() > most) best = key;
    most = std::max(most, distinct.size());
  }
  return best;
}

/// Those with published values come first, and then the chief results of bodies. Uncertainties are left to the table.
std::vector<std::string> metrics_to_chart(const Points& finished, const ResultsTable& table) {
  std::vector<std::string> metrics = table.metrics();
  std::erase_if(metrics, [](const std::string& name) { return name.ends_with("_error"); });
  std::map<std::string, int> ranks;
  for (const std::string& name : metrics) {
    const auto ends = [&](const char* ending) { return name.ends_with(ending); };
    const bool published =
        std::ranges::any_of(finished, [&](const StudyPoint* point) { return point->published.contains(name); });
    const bool chief = std::ranges::any_of(
        std::array{".cd_mean", ".cl_mean", ".cd_rms", ".cl_rms", ".strouhal", ".lock_in", ".y_amplitude", ".nu"}, ends);
    ranks[name] = published ? 0 : chief ? 1 : 2;
  }
  std::ranges::stable_sort(metrics, {}, [&](const std::string& name) { return ranks.at(name); });
  metrics.resize(std::min(metrics.size(), kMostCharts));
  return metrics;
}

void add_metric_charts(Report& report, const Points& finished, const ResultsTable& table) {
  const std::optional<std::size_t> key = abscissa(finished);
  if (!key) return;
  std::map<std::string, std::map<double, const StudyPoint*>> families;
  for (const StudyPoint* point : finished) {
    std::vector<std::string> others;
    for (std::size_t i = 0; i < point->values.size(); ++i) {
      if (i != *key) others.push_back(display(point->values[i]));
    }
    if (point->values[*key].is_number())
      families[shortened(joined(others), 60)][point->values[*key].get<double>()] = point;
  }
  report.heading("Metrics");
  if (families.size() > kMostCurves)
    report.paragraph(fmt::format("The first {} of {} curves.", kMostCurves, families.size()));
  if (!finished.front()->published.empty()) report.paragraph("Rings are the published values of the sweep's table.");
  std::vector<std::string> others = {table.columns().begin(),
                                     table.columns().begin() + std::ssize(finished.front()->values)};
  others.erase(others.begin() + static_cast<std::ptrdiff_t>(*key));
  if (!others.empty()) report.paragraph("Curves are named by " + joined(others) + ".");
  for (const std::string& metric : metrics_to_chart(finished, table)) {
    Chart chart{metric, table.columns()[*key], metric, {}};
    std::vector<Curve> published;
    std::set<double> distinct;
    for (const auto& [label, members] : families) {
      if (chart.curves.size() == kMostCurves) break;
      Curve rings{label, {}, {}, chart.curves.size()};
      Curve& curve = chart.curves.emplace_back(Curve{label, {}, {}});
      for (const auto& [x, point] : members) {
        if (point->published.contains(metric)) rings.add(x, point->published.at(metric));
        if (point->summary.at("metrics").contains(metric)) curve.add(x, point->summary.at("metrics").at(metric));
      }
      distinct.insert(curve.y.begin(), curve.y.end());
      if (!rings.x.empty()) published.push_back(std::move(rings));
    }
    chart.curves.insert(chart.curves.end(), published.begin(), published.end());
    if (distinct.size() > 1 || !published.empty()) report.chart(chart);
  }
}

void add_table(Report& report, const ResultsTable& table) {
  report.heading("Results");
  if (table.rows() > kMostRows)
    report.paragraph(fmt::format("The first {} of {} rows; results.csv has them all.", kMostRows, table.rows()));
  Report::Rows rows = {{table.columns().begin(), table.columns().end() - 1}};
  for (std::size_t row = 0; row < std::min(table.rows(), kMostRows); ++row) {
    rows.emplace_back();
    for (std::size_t column = 0; column + 1 < table.columns().size(); ++column)
      rows.back().push_back(shortened(display(table.cell(row, column))));
  }
  report.table(rows);
}

}  // namespace

std::string sweep_report(const Case& setup, const std::vector<StudyPoint>& points, const ResultsTable& table,
                         const Json& summary, const std::filesystem::path& folder) {
  Report report(setup.title.empty() ? "Karman sweep" : setup.title);
  std::vector<std::string> counts;
  for (const auto& count : summary.at("counts").items()) counts.push_back(display(count.value()) + " " + count.key());
  report.facts({{"points", joined(counts)},
                {"seconds", fmt::format("{:.1f}", summary.at("seconds").get<double>())},
                {"backend", summary.at("backend")},
                {"device", summary.at("device")}});
  add_messages(report, points, table);
  add_table(report, table);

  Points finished;
  for (const StudyPoint& point : points) {
    if (point.status() == status::kOk) finished.push_back(&point);
  }
  if (finished.empty()) return report.html();
  const Points shown = spread(finished, kMostPictured);
  for (std::size_t kind = 0; kind < shown.front()->summary.at("pictures").size(); ++kind) {
    report.heading(shown.front()->summary.at("pictures").at(kind).at("title"));
    for (const StudyPoint* point : shown) {
      const Json& pictures = point->summary.at("pictures");
      if (kind < pictures.size()) report.picture(point->folder(folder), pictures.at(kind), point->label());
    }
  }
  add_profiles(report, setup, shown, folder);
  add_metric_charts(report, finished, table);
  return report.html();
}

}  // namespace karman
