#pragma once

#include "host/io/snapshot.hpp"
#include "host/io/table.hpp"

namespace karman {

/// What a run has gathered on the host. A checkpoint stores it beside the solver's state.
struct History {
  std::int64_t step = 0;
  std::int64_t shortened_at = 0;   ///< the step from which the time step is the present one
  std::int64_t skipped_steps = 0;  ///< numbers that no step has had, since earlier steps were longer
  double seconds = 0;
  std::string backend;  ///< that took the latest steps
  Table series;
  Table averaged;  ///< the series' columns at the samples of the means
  Table convergence{{"time", "residual"}, {}};
  Table rake_sums{{"sum"}, {}};
  std::vector<SnapshotEntry> snapshots;

  /// By their names in a checkpoint.
  template <class Self>
  static auto tables_of(Self& history) {
    return std::array{std::pair{"series", &history.series}, std::pair{"averaged", &history.averaged},
                      std::pair{"convergence", &history.convergence}, std::pair{"rake_sums", &history.rake_sums}};
  }

  std::optional<double> residual() const {
    return convergence.values.empty() ? std::nullopt : std::optional(convergence.values.back());
  }
};

}  // namespace karman
