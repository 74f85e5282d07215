// The faces on boundaries, and the ghost cells beyond them.
#pragma once

#include "kernels/incompressible/transport.hpp"

namespace karman::incompressible {

/// One face of one member.
template <class Real>
struct FaceView {
  const Batch<Real>& batch;
  int slot;
  int index;
  Face face;

  KARMAN_INLINE FaceView(const Batch<Real>& whole, int member_slot, Index item)
      : batch(whole), slot(member_slot), index(static_cast<int>(item)), face(whole.face_list[item]) {}

  KARMAN_INLINE Real& operator()(int array) const { return batch.on_faces(slot, array)[index]; }
  /// In the first cell, or the one `depth` further in.
  KARMAN_INLINE Real& cell(int array, int depth = 0) const {
    return batch.cells(slot, array)[face.cell + depth * face.inward];
  }

  KARMAN_INLINE Real extrapolated(int array) const {
    return cell(array) + (*this)(kReach) * (cell(array) - cell(array, 1));
  }
  KARMAN_INLINE Real through(Real u, Real v) const { return (*this)(kArea)*u + (*this)(kArea + 1) * v; }
  KARMAN_INLINE Real conductance() const { return (*this)(kSize) / (*this)(kDistance); }

  /// On an outlet: the step of the given pressure, as a potential.
  KARMAN_INLINE Real potential() const {
    const Clock<Real>& clock = batch.clock(slot);
    return clock.pressure_gain > 0 ? clock.weight * ((*this)(kGivenPressure) - (*this)(kOutletPressure)) : 0;
  }

  KARMAN_INLINE Real pressure() const {
    return face.kind == FaceKind::outlet ? (*this)(kOutletPressure) : extrapolated(kPressure);
  }

  /// The outward gradient of what diffuses, times the area. With a value it comes from a parabola through two cells.
  KARMAN_INLINE Real gradient(int field, int array) const {
    if (!face.fixes(field)) return (*this)(Layout::given(field)) * (*this)(kSize);
    const auto diffused = [&](Real value) {
      return batch.is_enthalpy(field) ? batch.parameters(slot).phase.potential(value) : value;
    };
    const Real* values = batch.on_faces(slot, Layout::value(field));
    const Real first = diffused(cell(array));
    return (*this)(kNearWeight) * (diffused(values[index]) - first) +
           (*this)(kFarWeight) * (diffused(cell(array, 1)) - first) +
           (*this)(kSlant) * (diffused(values[face.after]) - diffused(values[face.before]));
  }

  /// Its part in mending the balance of the flow through the boundaries, where no outlet can.
  KARMAN_INLINE Real share() const {
    if (face.kind != FaceKind::far_field)
      return face.kind == FaceKind::inlet && batch.level != Level::outlet ? (*this)(kSize) : 0;
    const Clock<Real>& clock = batch.clock(slot);
    const Real leaving = through(clock.far[0], clock.far[1]) * batch.parameters(slot).inverse_scale[0];
    return greater(leaving, Real(0)) + Real(1e-6) * (*this)(kSize);
  }
};

/// Calls visit(face) for the faces of one cell, if `item` is the first of them: so no two threads share a cell.
template <class Real, class Visit>
KARMAN_INLINE void for_faces_of_cell(const Batch<Real>& batch, int slot, Index item, const Visit& visit) {
  const int cell = batch.face_list[item].cell;
  if (item > 0 && batch.face_list[item - 1].cell == cell) return;
  for (; item < batch.faces && batch.face_list[item].cell == cell; ++item) visit(FaceView<Real>(batch, slot, item));
}

template <int Count>
using Sums = Array<double, Count>;

struct AddSums {
  template <int Count>
  KARMAN_INLINE Sums<Count> operator()(Sums<Count> a, const Sums<Count>& b) const {
    for (int k = 0; k < Count; ++k) a[k] += b[k];
    return a;
  }
};

/// A reduction: gives the faces their values for the end of the step, and finds the net flow out of the domain.
template <class Real>
struct UpdateFaces {
  Batch<Real> batch;

  KARMAN_INLINE Sums<2> operator()(int slot, Index item) const {
    const FaceView<Real> on(batch, slot, item);
    for (int field = 0; field < batch.fields; ++field) {
      const Real next = on.face.kind == FaceKind::far_field ? far_value(on, field) : near_value(on, field);
      on(Layout::value_change(field)) = next - on(Layout::value(field));
      on(Layout::value(field)) = next;
    }
    if (on.face.kind != FaceKind::inlet && on.face.kind != FaceKind::far_field) return {};
    on(kOutflow) = on.through(on(Layout::value(0)), on(Layout::value(1)));
    return {on(kOutflow), on.share()};
  }

  KARMAN_INLINE void finish(int slot, const Sums<2>& sums) const {
    batch.clock(slot).imbalance = sums[1] > 0 ? static_cast<Real>(sums[0] / sums[1]) : 0;
  }

 private:
  KARMAN_INLINE Real near_value(const FaceView<Real>& on, int field) const {
    if (batch.has_body && field < 2) return batch.clock(on.slot).spin * (field == 0 ? -on(kArm + 1) : on(kArm));
    const Real given = on(Layout::given(field));
    return on.face.fixes(field) ? given : on.cell(Layout::ahead(field)) + given * on(kDistance);
  }

  /// The stream where it enters, and Orlanski's (1976) convective condition where it leaves.
  KARMAN_INLINE Real far_value(const FaceView<Real>& on, int field) const {
    const Clock<Real>& clock = batch.clock(on.slot);
    const Real leaving = clock.pressure_gain > 0 ? on.through(clock.far[0], clock.far[1]) : 0;
    if (!(leaving > 0)) return field < 2 ? clock.far[field] : 0;
    const Real carried = batch.parameters(on.slot).time_step * leaving;
    const Real held = on(kSize) * on(kDistance);
    return (field < 2 ? clock.far_change[field] : 0) +
           (held * on(Layout::value(field)) + carried * on.cell(Layout::now(field))) / (held + carried);
  }
};

template <class Real>
struct BalanceFaces {
  Batch<Real> batch;

  KARMAN_INLINE void operator()(int slot, Index item) const {
    const FaceView<Real> on(batch, slot, item);
    on(kOutflow) -= batch.clock(slot).imbalance * on.share();
  }
};

/// Ghosts serve only the outer points of stencils, and interpolation: fluxes through boundaries come from the faces.
template <class Real>
struct FillGhosts {
  /// A step needs the present values only across seams; an observer needs them everywhere, and none that are ahead.
  enum class Arrays { for_step, for_observers, changes, potential };

  Batch<Real> batch;
  Arrays arrays;

  KARMAN_INLINE void operator()(int slot, Index item) const {
    const Ghost ghost = batch.ghost_list[item];
    const int pressure = arrays == Arrays::potential ? kPotential : kPressure;
    if (ghost.face < 0) {
      Real* cells = batch.cells(slot, 0);
      const auto copy = [&](int array) KARMAN_INLINE_LAMBDA {
        cells[array * batch.stride + ghost.target] = cells[array * batch.stride + ghost.source];
      };
      copy(arrays == Arrays::changes ? int{kChange} : pressure);
      if (arrays == Arrays::changes) return copy(kChange + 1);
      for (int array = kFields; arrays != Arrays::potential && array < Layout::now(batch.fields); ++array) copy(array);
      return;
    }
    if (arrays == Arrays::changes) return;
    fill(slot, ghost, pressure, [&](const FaceView<Real>& on) KARMAN_INLINE_LAMBDA {
      return on.face.kind != FaceKind::outlet ? on.extrapolated(pressure)
             : pressure == kPressure          ? on(kOutletPressure)
                                              : on.potential();
    });
    for (int field = 0; arrays != Arrays::potential && field < batch.fields; ++field) {
      const int array = arrays == Arrays::for_step ? Layout::ahead(field) : Layout::now(field);
      fill(slot, ghost, array, [&](const FaceView<Real>& on) KARMAN_INLINE_LAMBDA {
        return on.face.fixes(field) ? on(Layout::value(field)) : on.extrapolated(array);
      });
    }
  }

 private:
  template <class OnFace>
  KARMAN_INLINE void fill(int slot, const Ghost& ghost, int array, const OnFace& on_face) const {
    Real* cells = batch.cells(slot, array);
    const auto mirrored = [&](int face) KARMAN_INLINE_LAMBDA {
      const FaceView<Real> on(batch, slot, face);
      return 2 * on_face(on) - on.cell(array);
    };
    Real value = mirrored(ghost.face);
    if (ghost.other_face >= 0) {
      value += mirrored(ghost.other_face);
      value = ghost.diagonal ? value - cells[ghost.source] : value / 2;
    }
    cells[ghost.target] = value;
  }
};

/// A boundary face's part in the equation of its cell, before the division by the volume.
template <class Real>
struct FaceTerms {
  Real right_side;
  Real outer_link;
  Real inner_link;
};

template <class Real>
KARMAN_INLINE FaceTerms<Real> face_terms(const FaceView<Real>& on, int field) {
  const Parameters<Real>& parameters = on.batch.parameters(on.slot);
  const int ahead = Layout::ahead(field);
  const Real diffusion = parameters.diffusivity[field] * on.gradient(field, ahead);
  if (!on.face.fixes(field)) return {diffusion, 0, 0};
  const Real stiffness = implicit_diffusivity(on.batch, parameters, field);
  const Real outer = lesser(on(kOutflow), Real(0)) - stiffness * on(kNearWeight);
  const Real inner = -stiffness * on(kFarWeight);
  // The change of the face's own value belongs to the factor that crosses the face; see AddFaceChanges.
  const Real postponed = on.face.side >= 2 ? outer * on(Layout::value_change(field)) : 0;
  const Real change = on.cell(ahead) - on.cell(Layout::now(field));
  const Real next_change = on.cell(ahead, 1) - on.cell(Layout::now(field), 1);
  return {postponed + diffusion - on(kOutflow) * (on(Layout::value(field)) - on.cell(ahead)) - outer * change +
              inner * (next_change - change),
          outer, inner};
}

template <class Real>
struct AssembleFaces {
  Batch<Real> batch;
  int first;
  int count;

  KARMAN_INLINE void operator()(int slot, Index item) const {
    for_faces_of_cell(batch, slot, item, [&](const FaceView<Real>& on) {
      const Real scale = batch.clock(slot).weight * on.cell(kInverseVolume);
      FaceTerms<Real> terms{};
      for (int field = first; field < first + count; ++field) {
        terms = face_terms(on, field);
        on.cell(kChange + change_slot(field)) += scale * terms.right_side;
      }
      on.cell(batch.links + on.face.side) += scale * terms.outer_link;
      on.cell(batch.links + (on.face.side ^ 1)) += scale * terms.inner_link;
    });
  }
};

/// Between the two factors. Were the changes of the values across j left in the right-hand side, the factor along i
/// would smear them, and the step would be of first order near corners.
template <class Real>
struct AddFaceChanges {
  Batch<Real> batch;
  int first;
  int count;

  KARMAN_INLINE void operator()(int slot, Index item) const {
    const FaceView<Real> on(batch, slot, item);
    for (int field = first; field < first + count && on.face.side >= 2; ++field)
      on.cell(kChange + change_slot(field)) -= on.cell(batch.links + on.face.side) * on(Layout::value_change(field));
  }
};

}  // namespace karman::incompressible
