// When things happen in a run. Everything is counted in steps, so no clock's rounding can skip or double an event.
#pragma once

#include "host/solvers/solver.hpp"

namespace karman {

inline constexpr std::int64_t kNever = INT64_MAX;

/// The steps nearest to first, first + interval, first + 2 interval, ...
class Recurrence {
 public:
  /// Never.
  Recurrence() = default;
  explicit Recurrence(double interval, std::int64_t first = 0) : interval_(std::max(interval, 1.0)), first_(first) {}

  std::int64_t next_after(std::int64_t step) const;
  bool at(std::int64_t step) const { return next_after(step - 1) == step; }

  double interval() const { return interval_; }
  std::int64_t first() const { return first_; }

 private:
  double interval_ = 1;
  std::int64_t first_ = kNever;
};

struct Schedule {
  std::int64_t last_step = 0;
  std::optional<double> steady;  ///< the tolerances, if the run may stop early
  std::optional<double> periodic;
  Recurrence series;
  Recurrence means;
  Recurrence monitor;
  Recurrence snapshots;
  Recurrence checkpoints;

  /// Refuses a run with too many steps, rows or snapshots.
  explicit Schedule(const Plan& plan);

  std::int64_t next_event_after(std::int64_t step) const;
};

}  // namespace karman
