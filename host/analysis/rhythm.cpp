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

/// Between the span and the same span one period earlier.
double mismatch_of(const Record& record, Span span, double period) {
  double change = 0;
  double size = 0;
  const std::size_t first = row_after(record.series, span.from);
  const std::size_t end = row_after(record.series, span.to);
  for (std::size_t column = 1; column < record.series.columns.size(); ++column) {
    double sum = 0;
    for (std::size_t row = first; row < end; ++row)
      sum += std::pow(
          record.series.at(row, column) - value_at_time(record.series, column, record.series.at(row, 0) - period), 2);
    change = std::max(change, std::sqrt(sum / static_cast<double>(end - first)) / record.scales[column - 1]);
    size = std::max(size, record.liveliness(column, span));
  }
  return change / size;
}

std::optional<Rhythm> rhythm_of(const Record& record, Span span, double period) {
  const int count = static_cast<int>(std::min(span.length() / period * (1 + 1e-6), 1e9));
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
    const std::optional<Rhythm> rhythm = rhythm_of(record, span, cycles / *base);
    if (rhythm && rhythm->mismatch < kRepeats) return rhythm;
  }
  return highest && std::abs(signal.line(*highest)) > signal.rms() / 2 ? rhythm_of(record, span, 1 / *highest)
                                                                       : std::nullopt;
}

std::optional<Span> periodic_end(const Record& record, int periods, double tolerance) {
  if (record.series.rows() < 2 * kFewestRows) return std::nullopt;
  const Span whole = whole_span(record.series);
  const Span late = {whole.to - whole.length() / 2, whole.to};
  if (!record.liveliest(late)) return late;
  // The later half tells the period roughly, and the last few periods then tell it closely.
  const std::optional<Rhythm> rough = find_rhythm(record, late);
  if (!rough) return std::nullopt;
  const double reach = std::max(periods + 1, 2 * kMostCyclesInPeriod) * rough->period * 1.01;
  const std::optional<Rhythm> close = find_rhythm(record, {std::max(whole.from, whole.to - reach), whole.to});
  if (!close || (periods + 1) * close->period > whole.length()) return std::nullopt;
  const Span last = {whole.to - periods * close->period, whole.to};
  return mismatch_of(record, last, close->period) <= tolerance ? std::optional(last) : std::nullopt;
}

}  // namespace karman
