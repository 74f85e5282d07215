#include "host/analysis/rhythm.hpp"

#include <cmath>

namespace karman {
namespace {

constexpr double kAtRest = 1e-5;
constexpr double kRepeats = 0.05;
constexpr int kMostCyclesInPeriod = 4;
constexpr std::size_t kFewestRows = 16;

bool has_enough_rows(const Table& series, Span span) {
  return row_after(series, span.to) >= row_after(series, span.from) + kFewestRows;
}

/// The rms difference between a column over the span and itself one period earlier.
double change_of(const Table& series, std::size_t column, Span span, double period) {
  const std::size_t first = row_after(series, span.from);
  const std::size_t end = row_after(series, span.to);
  double sum = 0;
  for (std::size_t row = first; row < end; ++row)
    sum += std::pow(series.at(row, column) - value_at_time(series, column, series.at(row, 0) - period), 2);
  return std::sqrt(sum / static_cast<double>(end - first));
}

double mismatch_of(const Record& record, Span span, double period) {
  double change = 0;
  double size = 0;
  for (std::size_t column = 1; column < record.series.columns.size(); ++column) {
    change = std::max(change, change_of(record.series, column, span, period) / record.scales[column - 1]);
    size = std::max(size, record.liveliness(column, span));
  }
  return change / size;
}

/// How far the mean of any column would move in `duration`, at the rate that it has from the span's first period to its
/// last. A slow drift changes little from one short period to the next.
double drift_of(const Record& record, Span span, double period, double duration) {
  double drift = 0;
  for (std::size_t column = 1; column < record.series.columns.size(); ++column) {
    const auto mean_from = [&](double time) { return Signal(record.series, column, {time, time + period}).mean(); };
    drift = std::max(drift, std::abs(mean_from(span.to - period) - mean_from(span.from)) / record.scales[column - 1]);
  }
  return drift * duration / (span.length() - period);
}

/// A spectrum of few cycles tells the period only roughly. Near the true one, the squared change is a parabola.
double sharpened(const Table& series, std::size_t column, Span span, double period) {
  for (const double share : {3e-3, 3e-4}) {
    const auto squared = [&](double way) {
      return std::pow(change_of(series, column, span, period * (1 + way * share)), 2);
    };
    const double below = squared(-1);
    const double above = squared(1);
    const double bend = below + above - 2 * squared(0);
    if (bend > 0) period *= 1 + share * std::clamp((below - above) / (2 * bend), -3.0, 3.0);
  }
  return period;
}

std::optional<Rhythm> rhythm_of(const Record& record, Span span, double period) {
  const int count = static_cast<int>(std::min(span.length() / period + 1e-3, 1e9));
  if (count < 2) return std::nullopt;
  return Rhythm{period,
                count,
                mismatch_of(record, {span.from + period, span.to}, period),
                {std::max(span.from, span.to - count * period), span.to}};
}

}  // namespace

std::optional<std::size_t> Record::liveliest(Span span, const std::string& prefix) const {
  std::optional<std::size_t> best;
  double most = kAtRest;
  for (std::size_t column = 1; column < series.columns.size(); ++column) {
    const double size = series.columns[column].starts_with(prefix) ? liveliness(column, span) : 0;
    if (size > most) std::tie(best, most) = std::pair(column, size);
  }
  return best;
}

std::optional<Rhythm> find_rhythm(const Record& record, Span span) {
  const std::optional<std::size_t> column =
      has_enough_rows(record.series, span) ? record.liveliest(span) : std::nullopt;
  if (!column) return std::nullopt;
  const Signal signal(record.series, *column, span);
  const std::optional<double> highest = signal.dominant_frequency();
  const std::optional<double> base = record.forcing ? record.forcing : highest;
  for (int cycles = 1; base && cycles <= kMostCyclesInPeriod; ++cycles) {
    double period = cycles / *base;
    if (!record.forcing && 1.5 * period < span.length())
      period = sharpened(record.series, *column, {span.from + 1.02 * period, span.to}, period);
    const std::optional<Rhythm> rhythm = rhythm_of(record, span, period);
    if (rhythm && rhythm->mismatch < kRepeats) return rhythm;
  }
  return highest && std::abs(signal.line(*highest)) > signal.rms() / 2 ? rhythm_of(record, span, 1 / *highest)
                                                                       : std::nullopt;
}

std::optional<Span> periodic_end(const Record& record, int periods, double tolerance) {
  if (record.series.rows() < 2 * kFewestRows) return std::nullopt;
  const Span whole = whole_span(record.series);
  const Span late = {whole.to - whole.length() / 2, whole.to};
  const std::optional<std::size_t> column = record.liveliest(late);
  if (!column) return late;
  const std::optional<double> base =
      record.forcing ? record.forcing : Signal(record.series, *column, late).dominant_frequency();
  for (int cycles = 1; base && cycles <= kMostCyclesInPeriod && 1.02 * (periods + 1) * cycles / *base < whole.length();
       ++cycles) {
    double period = cycles / *base;
    if (!record.forcing) period = sharpened(record.series, *column, {whole.to - periods * period, whole.to}, period);
    const Span last = {whole.to - periods * period, whole.to};
    if (mismatch_of(record, last, period) <= tolerance &&
        drift_of(record, last, period, whole.length() / 4) <= tolerance)
      return last;
  }
  return std::nullopt;
}

}  // namespace karman
