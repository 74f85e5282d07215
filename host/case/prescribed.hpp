// What a case's formulas ask for, judged from a coarse sample of their values.
#pragma once

#include "host/case/case.hpp"

namespace karman {

/// Nothing here depends on when the run ends, so a time step chosen from it survives a resume to a later end.
struct Prescribed {
  double peak_speed;      ///< at least the reference speed
  double pressure_level;  ///< of the first outlet, or else of the initial flow: only differences from it matter
  double pressure_range;  ///< the largest such difference that is given, plus the head of the body force

  /// A formula that is not finite at the start is an error.
  explicit Prescribed(const Case& setup);
};

/// The largest speed that the boundaries reach up to `end`.
double peak_boundary_speed(const Case& setup, double end);

/// Names a boundary formula that is not finite at some time in [from, to]; empty if there is none.
std::string broken_boundary_formula(const Case& setup, double from, double to);

/// Whether the boundaries, and all else that drives the flow, stay within `share` of their scale of what they are at
/// `time`, until `end`.
bool boundaries_settled(const Case& setup, double time, double end, double share);

}  // namespace karman
