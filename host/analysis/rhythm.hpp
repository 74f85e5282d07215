// Whether and how a series repeats.
#pragma once

#include "host/analysis/signal.hpp"

namespace karman {

/// A series whose first column is the time, with what is known of it beforehand.
struct Record {
  const Table& series;
  const std::vector<double>& scales;  ///< the natural size of each column after the time
  std::optional<double> forcing;      ///< the frequency of a prescribed motion

  /// How much a column varies, against its natural size.
  double liveliness(std::size_t column, Span span) const {
    return Signal(series, column, span).rms() / scales[column - 1];
  }
  /// Of the columns whose names start so, the one that varies most; nothing if all are all but constant.
  std::optional<std::size_t> liveliest(Span span, const std::string& prefix = "") const;
};

/// The whole periods at the end of a span.
struct Rhythm {
  double period;
  int count;
  double mismatch;  ///< the rms change from one period to the next, as a share of the rms
  Span span;
};

/// The shortest period, of up to four cycles of the forcing or of the highest line, after which all the columns repeat.
/// If they do not, the period of the highest line; nothing if no line stands out.
std::optional<Rhythm> find_rhythm(const Record& record, Span span);

/// The last `periods` periods, if the series has repeated over them to within `tolerance`, or has come to rest.
std::optional<Span> periodic_end(const Record& record, int periods, double tolerance);

}  // namespace karman
