// Multigrid for the potential. Each level keeps the even columns of the one above, and relaxes whole columns at once,
// so stretched cells of either direction do no harm (Schaffer 1998). Solving the odd columns between given even ones is
// both the restriction and the interpolation. Even and odd columns are stored apart, which keeps all accesses in rows.
//
// The cycles work in FP32 on the residual, which is found in the run's own precision: so is the result.
#pragma once

#include "kernels/core/tridiagonal.hpp"
#include "kernels/incompressible/projection.hpp"

namespace karman::incompressible {

/// Each of these is an array for the even columns followed by one for the odd.
enum LevelTable { kWestLink, kInversePivot, kOnward, kClosure };
enum LevelWork { kRightSide, kCorrection };

struct LevelShape {
  int half;  ///< columns of each parity; an odd count is made up with one that has no equation of its own
  int pitch;
  Index array_size;
  Index tables;  ///< where they start
  Index work;
};

struct LevelView : LevelShape {
  const float* all_tables;
  Index table_stride;
  float* all_work;
  Index work_stride;
  const int* members;
  const Control* controls;

  KARMAN_INLINE bool idle(int slot) const { return controls[members[slot]].solved != 0; }

  KARMAN_INLINE const float* table(int slot, LevelTable which, int parity, int j) const {
    return all_tables + members[slot] * table_stride + tables + (2 * which + parity) * array_size + Index{j} * pitch;
  }
  KARMAN_INLINE float* row(int slot, LevelWork which, int parity, int j) const {
    return all_work + members[slot] * work_stride + work + (2 * which + parity) * array_size + Index{j} * pitch;
  }

  /// The right side, with what the columns on either side add to it.
  template <class Site>
  KARMAN_INLINE auto with_neighbours(const Site& at, int parity) const {
    const float* others = row(at.slot, kCorrection, 1 - parity, at.j) + at.i + parity;
    return at.load(row(at.slot, kRightSide, parity, at.j) + at.i) +
           (at.load(table(at.slot, kWestLink, parity, at.j) + at.i) * at.load(others - 1) +
            at.load(table(at.slot, kWestLink, 1 - parity, at.j) + at.i + parity) * at.load(others));
  }

  /// Also writes the ghost that closes the ring. Without a seam its link is zero, but it must still be a number.
  template <class Site>
  KARMAN_INLINE void set_correction(const Site& at, int parity, typename Site::Value value) const {
    float* target = row(at.slot, kCorrection, parity, at.j);
    at.store(target + at.i, value);
    at.store_column(parity == 0 ? 0 : half - 1, target + (parity == 0 ? half : -1), value);
  }

  /// From a site of the level above.
  template <class Site>
  KARMAN_INLINE void set_right_side(const Site& at, typename Site::Value value) const {
    at.store_split(row(at.slot, kRightSide, 0, at.j) + at.i / 2, row(at.slot, kRightSide, 1, at.j) + at.i / 2, value);
  }
  template <class Site>
  KARMAN_INLINE auto correction(const Site& at) const {
    return at.load_merged(row(at.slot, kCorrection, 0, at.j) + at.i / 2, row(at.slot, kCorrection, 1, at.j) + at.i / 2);
  }
};

/// The columns of one parity, for SolveFactored.
struct LevelColumns {
  LevelView level;
  int parity;
  bool alone;  ///< the others are still zero

  KARMAN_INLINE bool idle(int slot) const { return level.idle(slot); }

  template <class Site>
  KARMAN_INLINE LineFactors<float> factors(const Site& at) const {
    return {level.table(at.slot, kInversePivot, parity, at.j) + at.i,
            level.table(at.slot, kOnward, parity, at.j) + at.i, level.table(at.slot, kClosure, parity, at.j) + at.i};
  }
  template <class Site>
  KARMAN_INLINE float* unknown(const Site& at) const {
    return level.row(at.slot, kCorrection, parity, at.j) + at.i;
  }
  template <class Site>
  KARMAN_INLINE auto right_side(const Site& at) const {
    return alone ? at.load(level.row(at.slot, kRightSide, parity, at.j) + at.i) : level.with_neighbours(at, parity);
  }
  template <class Site>
  KARMAN_INLINE void keep(const Site& at, typename Site::Value solution) const {
    level.set_correction(at, parity, solution);
  }
};

/// With the odd columns solved and the even ones zero, the even ones hold all the residual.
struct Restrict {
  LevelView fine;
  LevelView coarse;

  KARMAN_INLINE bool idle(int slot) const { return fine.idle(slot); }

  template <class Site>
  KARMAN_INLINE void operator()(const Site& at) const {
    coarse.set_right_side(at, at.zero_from(fine.half, fine.with_neighbours(at, 0)));
  }
};

struct Prolong {
  LevelView fine;
  LevelView coarse;

  KARMAN_INLINE bool idle(int slot) const { return fine.idle(slot); }

  template <class Site>
  KARMAN_INLINE void operator()(const Site& at) const {
    fine.set_correction(at, 0, coarse.correction(at));
  }
};

template <class Real>
struct AddCorrection {
  Batch<Real> batch;
  LevelView finest;

  KARMAN_INLINE bool idle(int slot) const { return finest.idle(slot); }

  template <class Site>
  KARMAN_INLINE void operator()(const Site& at) const {
    const Stencil<Real, Site> here(batch, at);
    here.set(kPotential, here(kPotential) + finest.correction(at));
  }
};

/// For sweep_columns: hands the residual to the finest level. Ghost rows -1 and -2 of the inflow get the largest
/// residual and inflow of each column, as squares of velocities.
template <class Real>
struct FindResidual {
  template <class Value>
  using Carry = Array<Value, 2>;

  Batch<Real> batch;
  LevelView finest;

  KARMAN_INLINE bool idle(int slot) const { return finest.idle(slot); }
  KARMAN_INLINE int passes() const { return 1; }

  template <int Pass, class Site>
  KARMAN_INLINE void pass(const Site& at, Carry<typename Site::Value>& largest) const {
    using Value = typename Site::Value;
    constexpr Real kRounding = sizeof(Real) == sizeof(float) ? 2e-7 : 4e-16;
    const Stencil<Real, Site> here(batch, at);
    const Value inverse_volume = here(kInverseVolume);
    const Value potential = here(kPotential);
    const Value inflow = here(batch.links) - batch.clock(at.slot).mean_divergence / inverse_volume;
    Value diagonal = batch.ground != 0 ? here(batch.ground) : Value{};
    Value residual = inflow - diagonal * potential;
    unrolled<4>([&](auto side) KARMAN_INLINE_LAMBDA {
      const Value conductance = here.stiff_conductance(side / 2, batch.face_of(side));
      residual += conductance * (here(kPotential, batch.step(side)) - potential);
      diagonal += conductance;
    });
    const auto fluid = inverse_volume > Value{};
    finest.set_right_side(at, fluid ? residual : Value{});
    // No iteration can remove what the rounding of the potential leaves.
    const Value excess = greater(magnitude(residual) - kRounding * diagonal * magnitude(potential), Value{});
    largest[0] = fluid ? greater(excess * excess * inverse_volume, largest[0]) : largest[0];
    largest[1] = fluid ? greater(inflow * inflow * inverse_volume, largest[1]) : largest[1];
    if (at.j < batch.rows - 1) return;
    for (int k = 0; k < 2; ++k) at.store(batch.cells(at.slot, batch.links) + batch.index(at.i, -1 - k), largest[k]);
  }
};

template <class Real>
struct ResidualNorms {
  Real residual;
  Real inflow;
  int column;  ///< of the largest residual
};

struct LargerNorms {
  template <class Real>
  KARMAN_INLINE ResidualNorms<Real> operator()(const ResidualNorms<Real>& a, const ResidualNorms<Real>& b) const {
    return {greater(a.residual, b.residual), greater(a.inflow, b.inflow),
            a.residual > b.residual ? a.column : b.column};
  }
};

/// A reduction over the columns: decides whether a member needs another cycle.
template <class Real>
struct JudgeResidual {
  Batch<Real> batch;

  KARMAN_INLINE ResidualNorms<Real> operator()(int slot, Index item) const {
    const int column = static_cast<int>(item);
    const Real* norms = batch.cells(slot, batch.links);
    return {norms[batch.index(column, -1)], norms[batch.index(column, -2)], column};
  }

  KARMAN_INLINE void finish(int slot, const ResidualNorms<Real>& norms) const {
    const Parameters<Real>& parameters = batch.parameters(slot);
    const Clock<Real>& clock = batch.clock(slot);
    Control& control = batch.control(slot);
    if (control.solved != 0) return;
    const Real allowed =
        clock.tolerance * clock.tolerance * norms.inflow + parameters.rounding_floor * parameters.rounding_floor;
    // A flow that has diverged is reported as that.
    if (!(norms.residual > allowed) || control.fault != kNoFault) {
      control.solved = 1;
    } else if (control.cycles == parameters.most_cycles) {
      batch.report_fault(slot, kFailedSolve, norms.column, 0);
      control.solved = 1;
    } else {
      ++control.cycles;
      control.total_cycles += control.step > 0 ? 1 : 0;
    }
  }
};

}  // namespace karman::incompressible
