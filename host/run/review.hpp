// What a run's history says.
#pragma once

#include "host/analysis/metrics.hpp"
#include "host/run/history.hpp"
#include "host/run/schedule.hpp"

namespace karman {

inline constexpr const char* kSpectraName = "spectra.csv";

/// Whether the series has repeated over the case's last periods, since averaging began if it asks for that.
bool is_periodic(const Plan& plan, const History& history, double tolerance);

struct Review {
  std::vector<std::string> warnings;  ///< what has not converged, and what the plan says of the result
  Table spectra;
};

/// Adds the metrics of a finished run's history, and removes any that are not finite.
Review review_run(const Plan& plan, const Schedule& schedule, const History& history, bool settled, Metrics& metrics);

}  // namespace karman
