// A liquid with fine particles, taken as one fluid.
#pragma once

#include "host/core/json.hpp"

namespace karman {

/// In SI units.
struct Mixture {
  double density;
  double viscosity;  ///< dynamic
  double specific_heat;
  double conductivity;
  double conductivity_ratio;  ///< to that of the base liquid

  /// From the case's "nanofluid" block.
  explicit Mixture(const Json& nanofluid);

  double prandtl() const { return viscosity * specific_heat / conductivity; }
};

}  // namespace karman
