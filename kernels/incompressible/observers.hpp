// Forces, probes and means. Their sums are the named FP64 accumulators. Only FeelSpring acts on the solution.
#pragma once

#include "kernels/incompressible/boundary.hpp"

namespace karman::incompressible {

/// Integrals over a surface. Forces are on the solid, and over the density.
enum Load {
  kPressureForce = 0,
  kFrictionForce = 2,
  kMoment = 4,
  kHeatFlow,
  kVolumeFlow,
  kPressureSum,
  kHeatCarried,
  kLoads
};

/// The force of the fluid on a face. A spinning wall's own rotation is a gradient without strain, so it is taken out.
template <class Real>
KARMAN_INLINE Array<Real, 2> friction_on(const FaceView<Real>& on, Real spin) {
  const Real viscosity = on.batch.parameters(on.slot).diffusivity[0];
  return {-viscosity * (on.gradient(0, Layout::now(0)) + spin * on(kArea + 1)),
          -viscosity * (on.gradient(1, Layout::now(1)) - spin * on(kArea))};
}

/// A reduction over the faces, after each step of a body on a spring.
template <class Real>
struct FeelSpring {
  Batch<Real> batch;

  KARMAN_INLINE Sums<2> operator()(int slot, Index item) const {
    const FaceView<Real> on(batch, slot, item);
    if (on.face.kind != FaceKind::wall) return {};
    const Array<Real, 2> friction = friction_on(on, batch.clock(slot).spin);
    return {on.pressure() * on(kArea) + friction[0], on.pressure() * on(kArea + 1) + friction[1]};
  }

  KARMAN_INLINE void finish(int slot, const Sums<2>& force) const {
    constexpr int kRoughSteps = 4;
    for (int axis = 0; axis < 2; ++axis)
      batch.frame(slot).body[axis].feel(batch.parameters(slot).spring, force[axis],
                                        batch.control(slot).step > kRoughSteps);
  }
};

/// A reduction over the faces: far from a body the pressure is zero on average.
template <class Real>
struct FindFarPressure {
  Batch<Real> batch;

  KARMAN_INLINE Sums<2> operator()(int slot, Index item) const {
    const FaceView<Real> on(batch, slot, item);
    return on.face.kind == FaceKind::far_field ? Sums<2>{on.pressure() * on(kSize), on(kSize)} : Sums<2>{};
  }

  KARMAN_INLINE void finish(int slot, const Sums<2>& sums) const {
    Clock<Real>& clock = batch.clock(slot);
    clock.pressure_level = static_cast<Real>(sums[0] / sums[1]);
    // A run that has just been resumed has no clock yet.
    clock.spin = static_cast<Real>(batch.frame(slot).spin);
    for (int axis = 0; axis < 2; ++axis)
      clock.body_velocity[axis] = static_cast<Real>(batch.frame(slot).body[axis].velocity.value);
  }
};

template <class Real>
struct ObserveFaces {
  Batch<Real> batch;

  KARMAN_INLINE void operator()(int slot, Index item) const {
    const FaceView<Real> on(batch, slot, item);
    const Parameters<Real>& parameters = batch.parameters(slot);
    const Array<Real, 2> friction = friction_on(on, batch.clock(slot).spin);
    on(kTraction) = friction[0];
    on(kTraction + 1) = friction[1];
    on(kFacePressure) = on.pressure() - batch.clock(slot).pressure_level;
    if (!batch.heated) return;
    const int heat = batch.heat();
    const Real value = on.face.fixes(heat) ? on(Layout::value(heat))
                                           : on.cell(Layout::now(heat)) + on(Layout::given(heat)) * on(kDistance);
    on(kFaceHeat) = on.gradient(heat, Layout::now(heat));
    on(kFaceTemperature) = batch.freezing ? parameters.phase.temperature(value) : value;
  }
};

/// A quantity as it is reported: the fields in their order, in the laboratory's frame, and then the pressure.
template <class Real, class Load>
KARMAN_INLINE auto reported(const Batch<Real>& batch, int slot, int quantity, const Load& load) {
  const Clock<Real>& clock = batch.clock(slot);
  if (quantity == batch.fields) return load(kPressure) - clock.pressure_level;
  const auto value = load(Layout::now(quantity));
  if (batch.is_enthalpy(quantity)) return batch.parameters(slot).phase.temperature(value);
  return value + (quantity < 2 ? clock.body_velocity[quantity] : Real(0));
}

/// Four cells round a point.
struct ProbeStencil {
  int cell;  ///< the lowest
  Array<double, 4> weights;
};

/// Each member has a ring of rows. A row has the loads of each surface, the body's position, the volume means and the
/// quantities at each probe.
struct Recorder {
  double* rows;
  int capacity;
  int surfaces;
  int probes;
  int quantities;
  const int* surface_starts;  ///< in surface_faces, with the end of the last
  const int* surface_faces;
  const ProbeStencil* stencils;

  KARMAN_INLINE int position_at() const { return surfaces * kLoads; }
  KARMAN_INLINE int means_at() const { return position_at() + 2; }
  KARMAN_INLINE int probes_at() const { return means_at() + 3; }
  KARMAN_INLINE int width() const { return probes_at() + probes * quantities; }

  template <class Real>
  KARMAN_INLINE double* row(const Batch<Real>& batch, int slot) const {
    return rows + (Index{batch.members[slot]} * capacity + batch.control(slot).rows % capacity) * width();
  }
};

/// A reduction for each surface of each member.
template <class Real>
struct RecordLoads {
  Batch<Real> batch;
  Recorder recorder;

  KARMAN_INLINE Sums<kLoads> operator()(int task, Index item) const {
    const int* start = recorder.surface_starts + task % recorder.surfaces;
    if (item >= start[1] - start[0]) return {};
    const FaceView<Real> on(batch, task / recorder.surfaces, recorder.surface_faces[start[0] + item]);
    const Array<Real, 2> push = {on(kFacePressure) * on(kArea), on(kFacePressure) * on(kArea + 1)};
    const Real moment = on(kArm + 1) * (push[0] + on(kTraction)) - on(kArm) * (push[1] + on(kTraction + 1));
    return {push[0],
            push[1],
            on(kTraction),
            on(kTraction + 1),
            moment,
            on(kFaceHeat),
            on(kOutflow),
            on(kFacePressure) * on(kSize),
            on(kFaceTemperature) * on(kOutflow)};
  }

  KARMAN_INLINE void finish(int task, const Sums<kLoads>& loads) const {
    double* row = recorder.row(batch, task / recorder.surfaces) + task % recorder.surfaces * kLoads;
    for (int k = 0; k < kLoads; ++k) row[k] = loads[k];
  }
};

/// Whether the series has means over the volume, which take a pass over all the cells.
inline bool records_volume_means(const Layout& layout) { return layout.radial >= 0 || layout.freezing; }

/// For sweep_columns: the integrals of the speed in the plane, of that of the swirl and of the liquid fraction. Ghost
/// row -1 of the first three arrays of links gets them.
template <class Real>
struct SumSpeeds {
  template <class Value>
  using Carry = Array<Value, 3>;

  Batch<Real> batch;

  KARMAN_INLINE int passes() const { return 1; }

  template <int Pass, class Site>
  KARMAN_INLINE void pass(const Site& at, Carry<typename Site::Value>& sums) const {
    using Value = typename Site::Value;
    const Stencil<Real, Site> here(batch, at);
    const Value volume = here(kInverseVolume) > Value{} ? Real(1) / here(kInverseVolume) : Value{};
    const Value u = here(Layout::now(0));
    const Value v = here(Layout::now(1));
    sums[0] += volume * at.root(u * u + v * v);
    if (batch.radial >= 0) sums[1] += volume * magnitude(here(Layout::now(kSwirl)));
    if (batch.freezing)
      sums[2] += volume * batch.parameters(at.slot).phase.liquid_fraction(here(Layout::now(batch.heat())));
    if (at.j < batch.rows - 1) return;
    for (int k = 0; k < 3; ++k) at.store(batch.cells(at.slot, batch.links + k) + batch.index(at.i, -1), sums[k]);
  }
};

/// A reduction over the columns.
template <class Real>
struct RecordSpeeds {
  Batch<Real> batch;
  Recorder recorder;

  KARMAN_INLINE Sums<3> operator()(int slot, Index column) const {
    Sums<3> sums;
    for (int k = 0; k < 3; ++k) sums[k] = batch.cells(slot, batch.links + k)[batch.index(static_cast<int>(column), -1)];
    return sums;
  }

  KARMAN_INLINE void finish(int slot, const Sums<3>& sums) const {
    for (int k = 0; k < 3; ++k)
      recorder.row(batch, slot)[recorder.means_at() + k] = sums[k] * batch.parameters(slot).inverse_total_volume;
  }
};

template <class Real>
struct RecordProbes {
  Batch<Real> batch;
  Recorder recorder;

  KARMAN_INLINE void operator()(int slot, Index item) const {
    const int entry = static_cast<int>(item);
    const ProbeStencil& stencil =
        recorder.stencils[batch.members[slot] * recorder.probes + entry / recorder.quantities];
    double sum = 0;
    for (int corner = 0; corner < 4; ++corner) {
      const int cell = stencil.cell + batch.index(corner % 2, corner / 2);
      sum += stencil.weights[corner] * reported(batch, slot, entry % recorder.quantities,
                                                [&](int array) { return batch.cells(slot, array)[cell]; });
    }
    recorder.row(batch, slot)[recorder.probes_at() + entry] = sum;
  }
};

template <class Real>
struct CloseRow {
  Batch<Real> batch;
  Recorder recorder;

  KARMAN_INLINE void operator()(int slot, Index /*item*/) const {
    for (int axis = 0; axis < 2; ++axis)
      recorder.row(batch, slot)[recorder.position_at() + axis] = batch.frame(slot).body[axis].position.value;
    ++batch.control(slot).rows;
  }
};

/// A member's sums are an array for each reported quantity, shaped as its cells are, and then those of the faces.
struct Means {
  double* sums;
  Index member_stride;
};

/// Over whole padded rows, from row -1 and 8 columns to the left, so that the ghosts have means too.
template <class Real>
struct AccumulateCells {
  Batch<Real> batch;
  Means means;

  template <class Site>
  KARMAN_INLINE void operator()(const Site& at) const {
    const int cell = batch.index(at.i - 8, at.j - 1);
    double* sums = means.sums + batch.members[at.slot] * means.member_stride + batch.origin() + cell;
    for (int quantity = 0; quantity <= batch.fields; ++quantity) {
      const auto load = [&](int array) KARMAN_INLINE_LAMBDA { return at.load(batch.cells(at.slot, array) + cell); };
      at.add_to(sums + quantity * batch.stride, reported(batch, at.slot, quantity, load));
    }
  }
};

template <class Real>
struct AccumulateFaces {
  Batch<Real> batch;
  Means means;

  KARMAN_INLINE void operator()(int slot, Index face) const {
    double* sums = means.sums + batch.members[slot] * means.member_stride + (batch.fields + 1) * batch.stride + face;
    for (int k = 0; k < kObservedOnFaces; ++k) sums[k * batch.face_stride] += batch.on_faces(slot, kTraction + k)[face];
    if (face == 0) batch.control(slot).samples += 1;
  }
};

/// A reduction over a sample of the cells: the largest change of any field since the last one, as a share of its scale.
template <class Real>
struct MeasureChange {
  Batch<Real> batch;
  const int* cells;
  int count;
  Real* previous;

  KARMAN_INLINE Real operator()(int slot, Index item) const {
    Real largest = 0;
    for (int field = 0; field < batch.fields; ++field) {
      Real& before = previous[(Index{batch.members[slot]} * batch.fields + field) * count + item];
      const Real value = batch.cells(slot, Layout::now(field))[cells[item]];
      largest = greater(magnitude(value - before) * batch.parameters(slot).inverse_scale[field], largest);
      before = value;
    }
    return largest;
  }

  KARMAN_INLINE void finish(int slot, Real change) const { batch.control(slot).change = change; }
};

}  // namespace karman::incompressible
