#include "host/run/review.hpp"

#include <fmt/core.h>

#include "host/analysis/decay.hpp"
#include "host/analysis/performance.hpp"
#include "host/analysis/series_statistics.hpp"
#include "host/analysis/shedding.hpp"
#include "host/analysis/stall.hpp"
#include "host/core/words.hpp"

namespace karman {
namespace {

constexpr std::size_t kFewestSamples = 10;

Record record_of(const Plan& plan, const History& history) {
  return {plan.setup.time.average_from ? history.averaged : history.series, plan.survey.scales,
          forcing_frequency(plan.setup)};
}

/// Empty if the means look sound.
std::string doubt_about_means(const Record& record, const Window& window) {
  if (record.series.rows() < kFewestSamples) {
    return fmt::format("the means rest on only {} samples. Run longer, or lower time.average_every.",
                       record.series.rows());
  }
  if (record.scales.empty())
    return "it is not known whether the means have converged. Add a probe to output.probes to judge by.";
  const std::vector<std::string> drifting = drifting_columns(record, window, 0.01);
  if (drifting.empty()) return "";
  return fmt::format(
      "the means have not converged: {} changed by over 1 % of the reference scale between the two halves of the "
      "averaging window. Start later or run longer.",
      shortened(joined(drifting), 200));
}

/// The highest Mach number in the span, with its place, its time and its phase in the forcing's cycle.
void add_peak_mach(Metrics& metrics, const Record& record, Span span) {
  const Table& series = record.series;
  const std::vector<double> mach = series.column("max_mach");
  const auto first = static_cast<std::ptrdiff_t>(std::min(row_after(series, span.from), mach.size() - 1));
  const std::size_t row = std::max_element(mach.begin() + first, mach.end()) - mach.begin();
  metrics["peak_mach"] = mach[row];
  metrics["peak_mach_x"] = series.column("max_mach_x")[row];
  metrics["peak_mach_y"] = series.column("max_mach_y")[row];
  metrics["peak_mach_time"] = series.at(row, 0);
  if (record.forcing) metrics["peak_mach_phase_deg"] = 360 * std::fmod(series.at(row, 0) * *record.forcing, 1.0);
}

/// The fastest fall of the kinetic energy, by central differences of the series.
void add_peak_dissipation(Metrics& metrics, const Table& series) {
  const std::vector<double> energy = series.column("volume.kinetic_energy");
  double peak = -HUGE_VAL;
  for (std::size_t row = 1; row + 1 < energy.size(); ++row) {
    const double fall = (energy[row - 1] - energy[row + 1]) / (series.at(row + 1, 0) - series.at(row - 1, 0));
    if (fall <= peak) continue;
    metrics["peak_dissipation"] = peak = fall;
    metrics["peak_dissipation_time"] = series.at(row, 0);
  }
}

void drop_aliased_harmonics(const std::vector<double>& frequencies, const Table& series, Metrics& metrics,
                            Review& review) {
  const double highest = static_cast<double>(series.rows() - 1) / whole_span(series).length() / 2;
  for (std::size_t k = 0; k < frequencies.size(); ++k) {
    if (std::abs(frequencies[k]) < highest) continue;
    std::erase_if(metrics, [&](const auto& metric) { return metric.first.ends_with(fmt::format("_line_{}", k + 1)); });
    review.warnings.push_back(
        fmt::format("output.harmonics.{} is left out: it is {:.6g}, and the samples tell frequencies only up to "
                    "{:.3g}. Lower time.average_every.",
                    k, frequencies[k], highest));
  }
}

void add_machine(const Case& setup, const Machine& machine, Metrics& metrics, Review& review) {
  add_performance(metrics, setup, machine);
  const double in = std::abs(metrics.at(machine.inlet + ".flow_mean"));
  const double out = metrics.at("machine.flow");
  if (std::abs(in - out) > 0.1 * std::max(in, out))
    review.warnings.push_back(
        fmt::format("the machine's figures are in doubt: {:.3g} flows through its inlet, and {:.3g} through its "
                    "outlet. See that each rake lies in the fluid and spans all of the flow.",
                    in, out));
}

/// Over the samples since time.average_from; without it, over the periods that time.periodic judged.
void add_statistics(const Plan& plan, const History& history, Metrics& metrics, Review& review) {
  const TimeSettings& time = plan.setup.time;
  const Record record = record_of(plan, history);
  if (record.series.rows() == 0) {
    review.warnings.push_back(fmt::format("there are no means: the run ended at time {:.6g}, before time.average_from.",
                                          plan.time_at(history.step)));
    return;
  }
  const Span whole = whole_span(record.series);
  // Empty unless the series has become periodic.
  const Span repeating = time.periodic ? periodic_end(record, time.periods, *time.periodic).value_or(Span()) : Span();
  const Span span = time.average_from ? whole : repeating.length() > 0 ? repeating : Span{whole.to / 2, whole.to};
  const Window window(record, span);
  add_means(metrics, record, window);
  if (const std::optional<Machine>& machine = plan.setup.survey.machine)
    add_machine(plan.setup, *machine, metrics, review);
  if (plan.setup.flow.gas) add_peak_mach(metrics, record, span);
  if (std::string doubt = doubt_about_means(record, window); !doubt.empty())
    review.warnings.push_back(std::move(doubt));
  if (record.series.rows() < kFewestSamples || record.scales.empty()) return;
  // A wake that has locked at last is locked, however long it took.
  add_shedding(metrics, record, repeating.length() > 0 ? repeating : window.span, plan.setup,
               plan.particles.has_value());
  if (plan.setup.cascade) add_stall(metrics, record.series, span, *plan.setup.cascade);
  review.spectra = spectra(record.series, window.span);
  add_harmonics(metrics, record.series, span, plan.setup.survey.harmonics);
  drop_aliased_harmonics(plan.setup.survey.harmonics, record.series, metrics, review);
}

/// The blades of a rotor are alike, and the first one's metrics stand for all.
void drop_further_blades(const Case& setup, Metrics& metrics) {
  for (const Body& body : setup.bodies) {
    for (int blade = 1; body.has_moving_blades() && blade < body.blading.value_or(Blading()).blades; ++blade) {
      const std::string name = body.blade_name(blade);
      metrics.erase(metrics.lower_bound(name + ".f"), metrics.lower_bound(name + ".g"));
    }
  }
}

void add_own_metrics(const Case& setup, Metrics& metrics, Review& review) {
  const auto lookup = [&](const std::string& name) {
    return metrics.contains(name) ? metrics.at(name) : setup.number_named(name);
  };
  for (const auto& [name, expression] : setup.output.metrics) {
    if (const std::optional<std::string> missing = expression.missing(lookup)) {
      std::vector<std::string> names;
      for (const auto& metric : metrics) names.push_back(metric.first);
      review.warnings.push_back(fmt::format("output.metrics.{} is left out: the run has no metric or key \"{}\". {}",
                                            name, *missing,
                                            !setup.time.average_from && !setup.time.periodic &&
                                                    (missing->ends_with("_mean") || missing->ends_with("_rms"))
                                                ? "Means need time.average_from or time.periodic."
                                                : suggestion(*missing, names)));
    } else {
      const double value = expression(lookup);
      metrics[name] = value;
    }
  }
}

std::string unsettled(const Schedule& schedule, const History& history, const Metrics& metrics) {
  if (schedule.periodic) {
    const auto mismatch = metrics.find("period_mismatch");
    return fmt::format(
        "not periodic: time.periodic asks for {}, but at the end {}. Use --resume with a later time.end; if the flow "
        "never repeats, set time.average_from, and if it comes to rest, time.steady.",
        *schedule.periodic,
        mismatch == metrics.end() ? "no period can be told"
                                  : fmt::format("periods differ by {:.2g}", mismatch->second));
  }
  const std::optional<double> residual = history.residual();
  const std::string reached = !residual                      ? "the residual is not yet measured"
                              : *residual <= schedule.steady ? "the boundaries are still changing"
                                                             : fmt::format("the residual is {:.2g}", *residual);
  return fmt::format(
      "not converged: time.steady asks for {}, but at the end {}. Use --resume with a later time.end; "
      "if the flow is unsteady, set time.average_from.",
      schedule.steady.value_or(0), reached);
}

}  // namespace

bool is_periodic(const Plan& plan, const History& history, double tolerance) {
  return periodic_end(record_of(plan, history), plan.setup.time.periods, tolerance).has_value();
}

Review review_run(const Plan& plan, const Schedule& schedule, const History& history, bool settled, Metrics& metrics) {
  Review review;
  add_last_values(metrics, history.series);
  if (const std::optional<double> residual = history.residual()) metrics["residual"] = *residual;
  if ((plan.setup.time.average_from || plan.setup.time.periodic) && !plan.setup.is_acoustic())
    add_statistics(plan, history, metrics, review);
  if (plan.setup.output.energy) add_peak_dissipation(metrics, history.series);
  for (const Body& body : plan.setup.bodies) add_decay(metrics, history.series, body.surface.name);
  if ((schedule.steady || schedule.periodic) && !settled)
    review.warnings.insert(review.warnings.begin(), unsettled(schedule, history, metrics));
  const std::vector<std::string> of_solver = plan.review(metrics);
  review.warnings.insert(review.warnings.end(), of_solver.begin(), of_solver.end());
  add_own_metrics(plan.setup, metrics, review);
  drop_further_blades(plan.setup, metrics);
  std::erase_if(metrics, [&](const auto& metric) {
    if (std::isfinite(metric.second)) return false;
    review.warnings.push_back(fmt::format("{} is left out, as it is not a finite number.", metric.first));
    return true;
  });
  return review;
}

}  // namespace karman
