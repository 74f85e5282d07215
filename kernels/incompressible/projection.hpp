// The incremental projection on collocated cells (Zang, Street and Koseff 1994): fluxes through the faces are made free
// of divergence, and the velocities of the cells take the gradient of the same potential.
#pragma once

#include "kernels/incompressible/boundary.hpp"

namespace karman::incompressible {

/// The flux of the provisional velocity through each cell's low faces. The third difference of the pressure is Rhie and
/// Chow's (1983) term, which ties odd and even cells together.
template <class Real>
struct PredictFluxes {
  Batch<Real> batch;

  template <class Site>
  KARMAN_INLINE void operator()(const Site& at) const {
    using Value = typename Site::Value;
    const Stencil<Real, Site> here(batch, at);
    const Clock<Real>& clock = batch.clock(at.slot);
    const Real coupling = clock.pressure_gain > 0 ? Real(0.25) * clock.weight : 0;
    Array<Value, 2> fluxes;
    unrolled<2>([&](auto direction) KARMAN_INLINE_LAMBDA {
      const int back = batch.step(2 * direction);
      const auto twice = [&](int field) KARMAN_INLINE_LAMBDA {
        return (here(Layout::now(field)) + here(Layout::now(field), back)) +
               (here(kChange + field) + here(kChange + field, back));
      };
      const auto area = here.area(direction);
      const Value conductance = here(kConductance + direction);
      const Value wiggle =
          (here(kPressure, -back) - here(kPressure, 2 * back)) - Real(3) * (here(kPressure) - here(kPressure, back));
      const Value flux = Real(0.5) * (area[0] * twice(0) + area[1] * twice(1)) + coupling * conductance * wiggle;
      fluxes[direction] = conductance > Value{} ? flux : Value{};
    });
    unrolled<2>([&](auto direction) KARMAN_INLINE_LAMBDA { here.set(kFluxAhead + direction, fluxes[direction]); });
  }
};

/// The net flow into each cell, which is the right-hand side for the potential. It goes to the first array of links.
template <class Real>
struct GatherInflow {
  Batch<Real> batch;

  template <class Site>
  KARMAN_INLINE void operator()(const Site& at) const {
    const Stencil<Real, Site> here(batch, at);
    here.set(batch.links,
             (here(kFluxAhead) - here(kFluxAhead, 1)) + (here(kFluxAhead + 1) - here(kFluxAhead + 1, batch.pitch)));
  }
};

/// What a boundary face adds to that. An outlet's flux is predicted here, as those between cells were.
template <class Real>
KARMAN_INLINE Real face_inflow(const FaceView<Real>& on) {
  if (on.face.kind != FaceKind::outlet) return -on(kOutflow);
  const Clock<Real>& clock = on.batch.clock(on.slot);
  const Real wiggle = (on.extrapolated(kPressure) - on(kOutletPressure)) / 2;
  on(kOutflow) =
      on.through(on.cell(Layout::now(0)) + on.cell(kChange), on.cell(Layout::now(1)) + on.cell(kChange + 1)) +
      (clock.pressure_gain > 0 ? clock.weight * on.conductance() * wiggle : 0);
  return on.conductance() * on.potential() - on(kOutflow);
}

template <class Real>
struct GatherFaceInflow {
  Batch<Real> batch;

  KARMAN_INLINE void operator()(int slot, Index item) const {
    for_faces_of_cell(batch, slot, item, [&](const FaceView<Real>& on) { on.cell(batch.links) += face_inflow(on); });
  }
};

template <class Real>
struct CorrectFluxes {
  Batch<Real> batch;

  template <class Site>
  KARMAN_INLINE void operator()(const Site& at) const {
    using Value = typename Site::Value;
    const Stencil<Real, Site> here(batch, at);
    const Real extrapolation = batch.clock(at.slot).extrapolation;
    unrolled<2>([&](auto direction) KARMAN_INLINE_LAMBDA {
      const Value conductance = here.stiff_conductance(direction);
      const Value rise = here(kPotential) - here(kPotential, batch.step(2 * direction));
      const Value flux = conductance > Value{} ? here(kFluxAhead + direction) - conductance * rise : Value{};
      here.set(kFluxAhead + direction, flux + extrapolation * (flux - here(kFlux + direction)));
      here.set(kFlux + direction, flux);
    });
  }
};

template <class Real>
struct CorrectCells {
  Batch<Real> batch;

  template <class Site>
  KARMAN_INLINE void operator()(const Site& at) const {
    const Stencil<Real, Site> here(batch, at);
    const auto push = here.gradient_sum(kPotential);
    const auto inverse_volume = here(kInverseVolume);
    here.set(kPressure, here(kPressure) + batch.clock(at.slot).pressure_gain * here(kPotential));
    unrolled<2>([&](auto field) KARMAN_INLINE_LAMBDA {
      here.advance(field, here(kChange + field) - inverse_volume * push[field]);
    });
  }
};

template <class Real>
struct CorrectOutlets {
  Batch<Real> batch;

  KARMAN_INLINE void operator()(int slot, Index item) const {
    const FaceView<Real> on(batch, slot, item);
    if (on.face.kind != FaceKind::outlet) return;
    on(kOutflow) -= on.conductance() * (on.potential() - on.cell(kPotential));
    on(kOutletPressure) = on(kGivenPressure);
  }
};

template <class Real>
struct ClearArray {
  Batch<Real> batch;
  int array;

  template <class Site>
  KARMAN_INLINE void operator()(const Site& at) const {
    Stencil<Real, Site>(batch, at).set(array, typename Site::Value{});
  }
};

/// For sweep_columns: sums an array, or its product with the volume, up each column. Ghost row -1 of the first array of
/// links gets the sums.
template <class Real>
struct SumColumns {
  template <class Value>
  using Carry = Value;

  Batch<Real> batch;
  int array;
  bool by_volume;

  KARMAN_INLINE int passes() const { return 1; }

  template <int Pass, class Site>
  KARMAN_INLINE void pass(const Site& at, typename Site::Value& sum) const {
    using Value = typename Site::Value;
    const Stencil<Real, Site> here(batch, at);
    sum += !by_volume ? here(array) : here(kInverseVolume) > Value{} ? here(array) / here(kInverseVolume) : Value{};
    if (at.j == batch.rows - 1) at.store(batch.cells(at.slot, batch.links) + batch.index(at.i, -1), sum);
  }
};

/// A reduction of those sums to a mean over the volume, which goes to the clock.
template <class Real>
struct MeanOfColumns {
  Batch<Real> batch;
  bool of_pressure;  ///< or else of the inflow

  KARMAN_INLINE Sums<1> operator()(int slot, Index column) const {
    return {batch.cells(slot, batch.links)[batch.index(static_cast<int>(column), -1)]};
  }
  KARMAN_INLINE void finish(int slot, const Sums<1>& sum) const {
    Clock<Real>& clock = batch.clock(slot);
    (of_pressure ? clock.pressure_level : clock.mean_divergence) =
        static_cast<Real>(sum[0]) * batch.parameters(slot).inverse_total_volume;
  }
};

}  // namespace karman::incompressible
