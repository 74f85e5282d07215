#include "host/case/nanofluid.hpp"

#include <cmath>
#include <numbers>

#include "host/core/errors.hpp"

namespace karman {
namespace {

/// Maxwell 1873, for spheres at rest.
double maxwell_ratio(double fraction, double contrast) {
  return (contrast + 2 + 2 * fraction * (contrast - 1)) / (contrast + 2 - fraction * (contrast - 1));
}

/// Patel et al., Pramana 65 (2005) 863: the particles' share of the area, and their Brownian motion.
double patel_ratio(const Json& nanofluid, double fraction, double contrast) {
  constexpr double kBoltzmann = 1.380649e-23;
  if (!nanofluid.at("particles").contains("diameter"))
    throw InputError("nanofluid.particles.diameter is missing; Patel's conductivity needs it.");
  const auto of = [&](const char* group, const char* name) { return nanofluid.at(group).at(name).get<double>(); };
  const double diameter = of("particles", "diameter");
  const double speed =
      2 * kBoltzmann * of("patel", "temperature") / (std::numbers::pi * of("base", "viscosity") * diameter * diameter);
  const double peclet =
      speed * diameter * of("base", "density") * of("base", "specific_heat") / of("base", "conductivity");
  const double area_ratio = of("patel", "molecule_diameter") / diameter * fraction / (1 - fraction);
  return 1 + contrast * area_ratio * (1 + of("patel", "constant") * peclet);
}

}  // namespace

Mixture::Mixture(const Json& nanofluid) {
  const double fraction = nanofluid.at("fraction");
  const auto base = [&](const char* name) { return nanofluid.at("base").at(name).get<double>(); };
  const auto solid = [&](const char* name) { return nanofluid.at("particles").at(name).get<double>(); };
  density = std::lerp(base("density"), solid("density"), fraction);
  specific_heat =
      std::lerp(base("density") * base("specific_heat"), solid("density") * solid("specific_heat"), fraction) / density;
  viscosity = base("viscosity") / std::pow(1 - fraction, 2.5);  // Brinkman 1952
  const double contrast = solid("conductivity") / base("conductivity");
  conductivity_ratio = nanofluid.at("conductivity") == "patel" ? patel_ratio(nanofluid, fraction, contrast)
                                                               : maxwell_ratio(fraction, contrast);
  conductivity = conductivity_ratio * base("conductivity");
}

}  // namespace karman
