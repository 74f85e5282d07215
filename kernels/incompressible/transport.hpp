// One step of d(phi)/dt + R(phi) = 0 for a field that is convected and diffused, by second-order backward differences.
// With d the change over this step, d' that over the last, and w and h the step's weight and history,
//   (1 + w Mi)(1 + w Mj) d = h d' - w R(phi + d') + w (Mi + Mj) d'.
// M is the three-point part of R along each index (Beam and Warming 1978). What M leaves out is extrapolated, so the
// step is of second order whatever M is, and neither diffusion nor convection limits it in the usual way.
#pragma once

#include "kernels/incompressible/stencil.hpp"

namespace karman::incompressible {

/// Twice the step from the upwind cell to the face, from the differences upwind of that cell and across the face.
template <class Real, class Value>
KARMAN_INLINE Value convected_slope(Scheme scheme, Value upwind, Value across) {
  if (scheme == Scheme::central) return across;
  const Value quick = Real(0.75) * across + Real(0.25) * upwind;  // Leonard 1979
  if (scheme == Scheme::quick) return quick;
  // Sweby's region of diminishing total variation.
  const Value zero{};
  return greater(zero, lesser(quick, Real(2) * lesser(upwind, across))) +
         lesser(zero, greater(quick, Real(2) * greater(upwind, across)));
}

KARMAN_INLINE Scheme scheme_of(const Layout& layout, int field) {
  return field < layout.velocities ? layout.momentum_scheme : layout.scalar_scheme;
}

/// How much of first-order upwinding M has: enough to outweigh the dissipation that is extrapolated.
template <class Real>
KARMAN_INLINE Real implicit_upwinding(Scheme scheme, bool steady) {
  return steady || scheme == Scheme::bounded ? Real(1) : scheme == Scheme::quick ? Real(0.5) : Real(0);
}

/// The largest slope of the diffused potential against the field, times the diffusivity.
template <class Real>
KARMAN_INLINE Real implicit_diffusivity(const Layout& layout, const Parameters<Real>& parameters, int field) {
  return parameters.diffusivity[field] *
         (layout.is_enthalpy(field) ? greater(parameters.phase.solid_ratio, Real(1)) : Real(1));
}

/// The links and right-hand sides of Count fields that share them, over the faces between cells. `Linear` is for the
/// usual case, with neither a limiter nor freezing: R is then a weighted sum of differences, and the fields share that.
template <class Real, int Count, bool Linear>
struct Assemble {
  Batch<Real> batch;
  int first;

  template <class Site>
  KARMAN_INLINE void operator()(const Site& at) const {
    using Value = typename Site::Value;
    const Stencil<Real, Site> here(batch, at);
    const Clock<Real>& clock = batch.clock(at.slot);
    const Value inverse_volume = here(kInverseVolume);
    const Value scale = clock.weight * inverse_volume;
    Array<Value, Count> sums{};
    unrolled<2>([&](auto direction) KARMAN_INLINE_LAMBDA { add_direction(here, direction, scale, sums); });
    const Real diffusivity = batch.parameters(at.slot).diffusivity[first];
    if (batch.slant != 0)
      unrolled<Count>([&](auto k) KARMAN_INLINE_LAMBDA {
        sums[k] += diffusivity * cross_diffusion(here, Layout::ahead(first + k));
      });
    Array<Value, 2> push{};
    if (Count > 1 || first < 2) push = here.gradient_sum(kPressure);
    unrolled<Count>([&](auto k) KARMAN_INLINE_LAMBDA {
      const int field = Count > 1 ? k : first;
      const Value change = clock.history * (here(Layout::ahead(field)) - here(Layout::now(field))) +
                           scale * (sums[k] - (field == 0 ? push[0] : push[1])) +
                           (field < 2 ? clock.weight * clock.acceleration[field] : Real(0));
      here.set(kChange + change_slot(field), inverse_volume > Value{} ? change : Value{});
    });
  }

 private:
  template <class Here, class Value>
  KARMAN_INLINE void add_direction(const Here& here, int direction, Value scale, Array<Value, Count>& sums) const {
    const Parameters<Real>& parameters = batch.parameters(here.at.slot);
    const Scheme scheme = scheme_of(batch, first);
    const Real upwinding = implicit_upwinding<Real>(scheme, batch.steady);
    const Real diffusivity = parameters.diffusivity[first];
    const Real stiffness = Linear ? diffusivity : implicit_diffusivity(batch, parameters, first);
    const int step = batch.step(2 * direction + 1);
    // For the low face and the high one: the flux each way, and the conduction.
    Array<Value, 2> rising;
    Array<Value, 2> falling;
    Array<Value, 2> conduction;
    Array<Value, 2> links;
    unrolled<2>([&](auto high) KARMAN_INLINE_LAMBDA {
      const Value flux = here(kFluxAhead + direction, high * step);
      rising[high] = greater(flux, Value{});
      falling[high] = rising[high] - flux;
      conduction[high] = diffusivity * here(kConductance + direction, high * step);
      links[high] = (Real(0.5) - Real(0.5) * upwinding) * (high ? rising : falling)[high] -
                    (Real(0.5) + Real(0.5) * upwinding) * (high ? falling : rising)[high] -
                    stiffness * here.stiff_conductance(direction, high * step);
    });
    const Real far = scheme == Scheme::quick ? Real(0.125) : Real(0);
    const Real near = Real(0.5) - far;
    const Array<Value, 4> weights = {
        far * rising[0], (near - 1) * rising[0] + near * falling[0] - far * rising[1] - conduction[0] - links[0],
        (1 - near) * falling[1] - near * rising[1] + far * falling[0] + conduction[1] + links[1], -far * falling[1]};
    unrolled<Count>([&](auto k) KARMAN_INLINE_LAMBDA {
      const int ahead = Layout::ahead(Count > 1 ? k : first);
      const int now = Layout::now(Count > 1 ? k : first);
      Array<Value, 4> rises;
      unrolled<4>([&](auto n)
                      KARMAN_INLINE_LAMBDA { rises[n] = here(ahead, (n - 1) * step) - here(ahead, (n - 2) * step); });
      sums[k] += links[0] * (here(now) - here(now, -step)) + links[1] * (here(now) - here(now, step));
      if constexpr (Linear) {
        sums[k] += (weights[0] * rises[0] + weights[1] * rises[1]) + (weights[2] * rises[2] + weights[3] * rises[3]);
      } else {
        const auto half = [&](int upwind, int across) KARMAN_INLINE_LAMBDA {
          return Real(0.5) * convected_slope<Real>(scheme, rises[upwind], rises[across]);
        };
        const Value middle = diffused(here, ahead, 0);
        sums[k] += rising[0] * (half(0, 1) - rises[1]) + falling[0] * half(2, 1) - rising[1] * half(1, 2) +
                   falling[1] * (rises[2] - half(3, 2)) + conduction[0] * (diffused(here, ahead, -step) - middle) +
                   conduction[1] * (diffused(here, ahead, step) - middle) + links[1] * rises[2] - links[0] * rises[1];
      }
    });
    unrolled<2>([&](auto high)
                    KARMAN_INLINE_LAMBDA { here.set(batch.links + 2 * direction + high, scale * links[high]); });
  }

  template <class Here>
  KARMAN_INLINE auto diffused(const Here& here, int array, int offset) const {
    const auto value = here(array, offset);
    return !Linear && Count == 1 && batch.is_enthalpy(first) ? batch.parameters(here.at.slot).phase.potential(value)
                                                             : value;
  }

  template <class Here>
  KARMAN_INLINE auto cross_diffusion(const Here& here, int array) const {
    typename Here::Value sum{};
    unrolled<4>([&](auto side) KARMAN_INLINE_LAMBDA {
      const int step = batch.step(side);
      const int along = here.along_face(side / 2);
      auto flux = here(batch.slant + side / 2, batch.face_of(side)) *
                  ((diffused(here, array, along) - diffused(here, array, -along)) +
                   (diffused(here, array, step + along) - diffused(here, array, step - along)));
      if (batch.radial >= 0) flux *= here.face_radius(side / 2, batch.face_of(side));
      sum += side % 2 == 0 ? -flux : flux;
    });
    return Real(0.25) * sum;
  }
};

/// What acts on a field within a cell, beside the pressure and the uniform acceleration: rate = push - drag * field.
template <class Value>
struct LocalRate {
  Value push;
  Value drag;
};

/// The scalars and the swirl are advanced first, so the velocity feels their new values.
template <class Real, class Site>
KARMAN_INLINE LocalRate<typename Site::Value> local_rate(const Stencil<Real, Site>& here, int field) {
  const Batch<Real>& batch = here.batch;
  const Parameters<Real>& parameters = batch.parameters(here.at.slot);
  LocalRate<typename Site::Value> rate{};
  if (batch.source[field] != 0) rate.push = here(batch.source[field]);
  if (field >= batch.velocities) return rate;
  if (batch.heated) {
    const auto heat = here(Layout::now(batch.heat()));
    if (field < 2)
      rate.push += parameters.buoyancy[field] * (batch.freezing ? parameters.phase.temperature(heat) : heat);
    if (batch.freezing) rate.drag = parameters.phase.drag(heat);
  }
  if (field != batch.radial && field != kSwirl) return rate;
  const auto curvature = Real(1) / here.radius();
  rate.drag += parameters.diffusivity[field] * curvature * curvature;
  rate.push += field == kSwirl ? parameters.acceleration[kSwirl] -
                                     here(Layout::ahead(batch.radial)) * here(Layout::ahead(kSwirl)) * curvature
                               : here(Layout::now(kSwirl)) * here(Layout::now(kSwirl)) * curvature;
  return rate;
}

inline bool has_local_rates(const Layout& layout, int first, int count) {
  const bool forced = layout.source[first] != 0 || layout.source[first + count - 1] != 0;
  return forced || (first < layout.velocities && (layout.heated || layout.radial >= 0));
}

/// The drag is implicit: each equation is divided by its diagonal before it is factored. Fields that are solved
/// together have the same drag.
template <class Real>
struct AddLocalRates {
  Batch<Real> batch;
  int first;
  int count;

  template <class Site>
  KARMAN_INLINE void operator()(const Site& at) const {
    using Value = typename Site::Value;
    const Stencil<Real, Site> here(batch, at);
    const Value weight = here(kInverseVolume) > Value{} ? Value{} + batch.clock(at.slot).weight : Value{};
    Value share{};
    for (int field = first; field < first + count; ++field) {
      const LocalRate<Value> rate = local_rate(here, field);
      const int change = kChange + change_slot(field);
      share = Real(1) / (Real(1) + weight * rate.drag);
      here.set(change, share * (here(change) + weight * (rate.push - rate.drag * here(Layout::now(field)))));
    }
    if (first >= batch.velocities || (!batch.freezing && batch.radial < 0)) return;
    for (int side = 0; side < 4; ++side) here.set(batch.links + side, share * here(batch.links + side));
  }
};

/// For all fields but u and v, which the projection advances.
template <class Real>
struct AdvanceField {
  Batch<Real> batch;
  int field;

  template <class Site>
  KARMAN_INLINE void operator()(const Site& at) const {
    const Stencil<Real, Site> here(batch, at);
    here.advance(field, here(kChange));
  }
};

}  // namespace karman::incompressible
