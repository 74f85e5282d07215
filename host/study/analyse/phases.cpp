// Phase-locked averages of a table's columns.
#include <fmt/core.h>

#include <complex>

#include "host/analysis/phase_average.hpp"
#include "host/core/words.hpp"
#include "host/study/analyse/analyses.hpp"

namespace karman {
namespace {

/// The cycles at each row, or NaN outside the pulses. A pulse is a rise through the middle of the trigger's range,
/// after a fall into its lowest quarter.
std::vector<double> cycles_from_pulses(const std::vector<double>& times, const std::vector<double>& trigger) {
  const auto [low, high] = std::ranges::minmax(trigger);
  std::vector<double> pulses;
  bool armed = false;
  for (std::size_t row = 0; row < times.size(); ++row) {
    const double share = (trigger[row] - low) / (high - low);
    if (armed && share >= 0.5)
      pulses.push_back(
          std::lerp(times[row], times[row - 1], (share - 0.5) * (high - low) / (trigger[row] - trigger[row - 1])));
    armed = share < (armed ? 0.5 : 0.25);
  }
  if (pulses.size() < 2)
    throw InputError(fmt::format("phase.trigger has {}, and a cycle takes two.", counted(pulses.size(), "pulse")));
  std::vector<double> cycles(times.size(), NAN);
  for (std::size_t row = 0; row < times.size(); ++row) {
    const auto next = std::ranges::upper_bound(pulses, times[row]);
    if (next != pulses.begin() && next != pulses.end()) cycles[row] = (times[row] - next[-1]) / (*next - next[-1]);
  }
  return cycles;
}

std::vector<std::string> columns_to_average(const Table& table, const Json& settings, const std::string& time,
                                            const std::string& source) {
  if (settings.contains("columns")) return settings.at("columns");
  std::vector<std::string> names;
  const std::size_t trigger = table.index_of(settings.value("trigger", time), source);
  const std::vector<std::string>& header = table.header_with(time);
  for (std::size_t column = 0; column < header.size(); ++column) {
    const std::string name = without_unit(header[column]);
    // A column of notes has no numbers. One with a slip has, and is refused.
    bool has_numbers = false;
    for (std::size_t row = 0; row < table.rows(); ++row)
      has_numbers = has_numbers || !std::isnan(table.at(row, column));
    if (column != table.index_of(time, source) && column != trigger && has_numbers && !name.empty())
      names.push_back(name);
  }
  return names;
}

Analysis describe_phases(const std::vector<std::string>& names, const PhaseSums<double>& sums) {
  Analysis analysis;
  Table& table = analysis.findings.tables["phase"] = {{"phase", "samples", "random_error"}, {}};
  const int points = static_cast<int>(names.size());
  analysis.maps = {{"phase_mean", "Phase-locked means: the columns to the right, and two cycles upwards", points, {}},
                   {"phase_random", "Their random parts", points, {}}};
  std::vector<std::complex<double>> lines(names.size());
  for (int bin = 0; bin < sums.bins; ++bin) {
    const double phase = static_cast<double>(bin) / sums.bins;
    table.add_row({phase, sums.count(bin), sums.count(bin) > 1 ? sums.rms_error(bin) : NAN});
    if (sums.count(bin) < 2)
      analysis.warnings = {"some phases have under two samples. Use fewer phase.bins, or a longer record."};
    for (std::size_t k = 0; k < names.size(); ++k) {
      table.add_row({sums.mean(bin, k), sums.random_rms(bin, k), sums.mean_error(bin, k)});
      analysis.maps[0].values.push_back(sums.mean(bin, k));
      analysis.maps[1].values.push_back(sums.random_rms(bin, k));
      lines[k] += sums.mean(bin, k) * std::polar(2.0 / sums.bins, -2 * kPi * phase);
    }
  }
  for (std::size_t k = 0; k < names.size(); ++k) {
    const std::string& name = names[k];
    table.columns.insert(table.columns.end(), {name, name + "_random", name + "_error"});
    analysis.findings.metrics.insert({{name + "_mean", sums.whole_mean(k)},
                                      {name + "_periodic", std::sqrt(sums.periodic_variance(k))},
                                      {name + "_random", std::sqrt(sums.random_variance(k))},
                                      {name + "_amplitude", std::abs(lines[k])},
                                      {name + "_phase_deg", std::arg(lines[k]) * 180 / kPi}});
  }
  if (points < 3) analysis.maps.clear();
  return analysis;
}

}  // namespace

Analysis analyse_phases(const std::filesystem::path& input, const Json& settings) {
  const std::string source = std::filesystem::is_directory(input) ? input / "series.csv" : input;
  const Table table = read_table(source);
  const std::string time = table.has_column("t") ? "t" : "time";
  const std::vector<double> times = measured_column(table, time, source);
  std::vector<double> cycles = times;
  if (one_of(settings, "phase", {"frequency", "trigger"}) == "trigger") {
    cycles = cycles_from_pulses(times, measured_column(table, settings.at("trigger"), source));
  } else {
    for (double& value : cycles) value *= settings.at("frequency").get<double>();
  }
  const std::vector<std::string> names = columns_to_average(table, settings, time, source);
  std::vector<std::vector<double>> signals(names.size());
  std::ranges::transform(names, signals.begin(),
                         [&](const std::string& name) { return measured_column(table, name, source); });
  const int bins = settings.at("bins");
  std::vector<double> values(PhaseSums<double>::size_for(bins, names.size()));
  const PhaseSums<double> sums{values, bins};
  std::vector<double> row(names.size());
  bool any = false;
  for (std::size_t k = 0; k < times.size(); ++k) {
    if (!std::isfinite(cycles[k]) || times[k] < settings.value("from", -HUGE_VAL)) continue;
    std::ranges::transform(signals, row.begin(), [&](const std::vector<double>& signal) { return signal[k]; });
    sums.add(cycles[k], row);
    any = !names.empty();
  }
  if (!any)
    throw InputError(source + " has nothing to average: no column beside the time, or no row after phase.from.");
  return describe_phases(names, sums);
}

}  // namespace karman
