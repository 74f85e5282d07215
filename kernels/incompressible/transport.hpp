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

/// The links and right-hand sides of Count fields that share them, over the faces between cells.
template <class Real, int Count>
struct Assemble {
  Batch<Real> batch;
  int first;

  template <class Site>
  KARMAN_INLINE void operator()(const Site& at) const {
    using Value = typename Site::Value;
    const Stencil<Real, Site> here(batch, at);
    const Parameters<Real>& parameters = batch.parameters(at.slot);
    const Clock<Real>& clock = batch.clock(at.slot);
    const Scheme scheme = Count > 1 || first < batch.velocities ? batch.momentum_scheme : batch.scalar_scheme;
    const Real upwinding = implicit_upwinding<Real>(scheme, batch.steady);
    const Real diffusivity = parameters.diffusivity[first];
    const Real stiffness = Count > 1 ? diffusivity : implicit_diffusivity(batch, parameters, first);
    const Value inverse_volume = here(kInverseVolume);
    const Value scale = clock.weight * inverse_volume;

    Array<Value, Count> sum{};
    Array<Value, 4> links;
    unrolled<4>([&](auto side) KARMAN_INLINE_LAMBDA {
      const int step = batch.step(side);
      const int face = batch.face_of(side);
      const Value flux = here(kFluxAhead + side / 2, face);
      const Value outflow = side % 2 == 0 ? -flux : flux;
      const Value conduction = diffusivity * here(kConductance + side / 2, face);
      const Value link =
          Real(0.5) * (outflow - upwinding * magnitude(outflow)) - stiffness * here.stiff_conductance(side / 2, face);
      links[side] = scale * link;
      unrolled<Count>([&](auto k) KARMAN_INLINE_LAMBDA {
        const int ahead = Layout::ahead(first + k);
        const int now = Layout::now(first + k);
        const Value across = here(ahead, step) - here(ahead);
        const auto leaves = outflow > Value{};
        const Value upwind = leaves ? here(ahead) - here(ahead, -step) : here(ahead, 2 * step) - here(ahead, step);
        const Value half = Real(0.5) * convected_slope<Real>(scheme, upwind, across);
        sum[k] += link * (across - (here(now, step) - here(now))) - outflow * (leaves ? half : across - half) +
                  conduction * (diffused(here, ahead, step) - diffused(here, ahead, 0));
      });
    });
    if (batch.slant != 0)
      unrolled<Count>([&](auto k) KARMAN_INLINE_LAMBDA {
        sum[k] += diffusivity * cross_diffusion(here, Layout::ahead(first + k));
      });
    Array<Value, Count> change;
    unrolled<Count>([&](auto k) KARMAN_INLINE_LAMBDA {
      change[k] = clock.history * (here(Layout::ahead(first + k)) - here(Layout::now(first + k))) + scale * sum[k];
    });
    if (Count > 1 || first < 2) {
      const auto push = here.gradient_sum(kPressure);
      unrolled<Count>([&](auto k) KARMAN_INLINE_LAMBDA {
        const bool along_x = Count > 1 ? k == 0 : first == 0;
        change[k] += clock.weight * clock.acceleration[along_x ? 0 : 1] - scale * (along_x ? push[0] : push[1]);
      });
    }
    unrolled<Count>([&](auto k) KARMAN_INLINE_LAMBDA {
      here.set(kChange + change_slot(first + k), inverse_volume > Value{} ? change[k] : Value{});
    });
    unrolled<4>([&](auto side) KARMAN_INLINE_LAMBDA { here.set(batch.links + side, links[side]); });
  }

 private:
  template <class Here>
  KARMAN_INLINE auto diffused(const Here& here, int array, int offset) const {
    const auto value = here(array, offset);
    return Count == 1 && batch.is_enthalpy(first) ? batch.parameters(here.at.slot).phase.potential(value) : value;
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
