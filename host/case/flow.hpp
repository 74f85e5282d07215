// The fluid, its reference scales and what drives it.
#pragma once

#include <algorithm>

#include "host/case/reading.hpp"
#include "host/geometry/vector2.hpp"

namespace karman {

/// A field across the axis of a cylinder, turning about it.
struct MagneticField {
  double strength;
  double angular_frequency;
  double conductivity;  ///< electrical
  bool endless;
};

struct Flow {
  double speed = 1;
  double length = 1;
  double density = 1;
  double viscosity = 1;                         ///< kinematic
  Point acceleration{};                         ///< the components of the body force that are constant
  std::array<Formula, 3> varying_acceleration;  ///< and those that are not
  Vector2 heading = 1;                          ///< of the drag
  std::array<Formula, 3> stream;                ///< far from a body
  std::optional<MagneticField> magnetic_field;

  double reynolds() const { return speed * length / viscosity; }
  double time_scale() const { return std::min(length / speed, length * length / viscosity); }
  double pressure_scale() const { return density * speed * speed; }
  bool has_varying_acceleration() const { return !std::ranges::all_of(varying_acceleration, &Formula::is_zero); }
};

/// Also gives `formulas` the flow's constants.
Flow read_flow(const Json& document, FormulaReader& formulas);

}  // namespace karman
