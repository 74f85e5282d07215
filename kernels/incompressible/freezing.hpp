// With freezing, the field that is carried is the enthalpy H = T + latent * (liquid fraction), in degrees.
#pragma once

#include "kernels/core/lane.hpp"

namespace karman::incompressible {

template <class Real>
struct PhaseChange {
  Real solidus;
  Real range;         ///< from the solidus to the liquidus
  Real latent;        ///< the latent heat over the specific heat
  Real inverse_span;  ///< 1 / (range + latent)
  Real solid_ratio;   ///< of the solid's conductivity to the liquid's
  Real inverse_rigid;
  Real resistance;

  template <class Value>
  KARMAN_INLINE Value liquid_fraction(Value enthalpy) const {
    return lesser(greater((enthalpy - solidus) * inverse_span, Value{}), Value{} + Real(1));
  }

  template <class Value>
  KARMAN_INLINE Value temperature(Value enthalpy) const {
    return enthalpy - latent * liquid_fraction(enthalpy);
  }

  /// At a melting point, the liquid's.
  KARMAN_INLINE Real enthalpy(Real degrees) const {
    return degrees + (degrees >= solidus + range ? latent
                      : degrees > solidus        ? latent * (degrees - solidus) / range
                                                 : 0);
  }

  /// Kirchhoff's integral of the conductivity over the temperature, with the liquid's conductivity as 1. Its gradient
  /// is the heat flux, so the conductivity need not vary in the operator.
  template <class Value>
  KARMAN_INLINE Value potential(Value enthalpy) const {
    const Value liquid = liquid_fraction(enthalpy);
    const Value above = enthalpy - solidus;
    return solid_ratio * lesser(above, Value{}) + range * liquid * (solid_ratio + (1 - solid_ratio) / 2 * liquid) +
           greater(above - (range + latent), Value{});
  }

  /// The rate at which the mush stops the flow: Carman and Kozeny's law, as Brent, Voller and Reid (1988) bound it.
  template <class Value>
  KARMAN_INLINE Value drag(Value enthalpy) const {
    const Value open = lesser(liquid_fraction(enthalpy) * inverse_rigid, Value{} + Real(1));
    return resistance * (Real(1) - open) * (Real(1) - open) / (open * open * open + Real(1e-3));
  }
};

}  // namespace karman::incompressible
