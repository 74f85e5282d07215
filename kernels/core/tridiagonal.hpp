// Tridiagonal systems, one for each grid line, with the lines side by side in the lanes.
#pragma once

#include "kernels/core/lane.hpp"

namespace karman {

/// Solves lower x[k-1] + (1 - lower - upper) x[k] + upper x[k+1] = rhs, for Count right-hand sides at once. Beyond the
/// ends x is zero, unless the line is a ring. This is Thomas's algorithm; for a ring it carries the last unknown along,
/// and the first as a function of the latest, so that two passes still do.
template <class Real, class Value, int Count>
struct LineElimination {
  /// lower, upper, and the right-hand sides. forward() turns it into the weights of the last and of the next unknown.
  using Row = Array<Value, Count + 2>;

  Row previous;
  Value first_by_latest;
  Value first_by_last;
  Array<Value, Count> first;
  Array<Value, Count> last;

  KARMAN_INLINE void begin(bool ring) {
    *this = LineElimination{};
    previous[0] = Value{} - Real(ring ? 1 : 0);
    first_by_latest = Value{} + Real(1);
  }

  KARMAN_INLINE void forward(Row& row, bool ring) {
    const Value lower = row[0];
    const Value inverse = Real(1) / ((Real(1) - lower - row[1]) - lower * previous[1]);
    row[0] = -lower * previous[0] * inverse;
    row[1] = row[1] * inverse;
    unrolled<Count>([&](auto k)
                        KARMAN_INLINE_LAMBDA { row[2 + k] = (row[2 + k] - lower * previous[2 + k]) * inverse; });
    previous = row;
    if (!ring) return;
    unrolled<Count>([&](auto k) KARMAN_INLINE_LAMBDA { first[k] += first_by_latest * row[2 + k]; });
    first_by_last -= first_by_latest * row[0];
    first_by_latest = -first_by_latest * row[1];
  }

  /// Between the passes. From here on, `first` is the unknown that follows the row at hand.
  KARMAN_INLINE void turn(bool ring) {
    if (!ring) return;
    const Value own = Real(1) - first_by_latest;
    const Value inverse = Real(1) / (own * (Real(1) + previous[0]) + first_by_last * previous[1]);
    unrolled<Count>([&](auto k) KARMAN_INLINE_LAMBDA {
      last[k] = (own * previous[2 + k] - previous[1] * first[k]) * inverse;
      first[k] = (first[k] + first_by_last * last[k]) / own;
    });
  }

  KARMAN_INLINE void backward(Row& row) {
    unrolled<Count>([&](auto k) KARMAN_INLINE_LAMBDA {
      first[k] = row[2 + k] = (row[2 + k] - row[0] * last[k]) - row[1] * first[k];
    });
  }
};

/// The arrays of such systems for a batch. The right-hand sides become the solutions; the coefficients are lost.
template <class Number, int RightSides>
struct LineSystems {
  using Real = Number;
  static constexpr int kArrays = RightSides + 2;
  template <class Value>
  using Elimination = LineElimination<Real, Value, RightSides>;

  Array<Real*, kArrays> arrays;  ///< of member 0, in the order of a Row
  const int* members;
  Index member_stride;
  int pitch;
  bool ring;

  KARMAN_INLINE Index row_start(int slot, int j) const { return members[slot] * member_stride + Index{j} * pitch; }
};

/// For sweep_columns: the systems run along j.
template <class Systems>
struct SolveColumns {
  template <class Value>
  using Carry = typename Systems::template Elimination<Value>;

  Systems systems;
  int rows;

  KARMAN_INLINE int passes() const { return 2; }

  template <int Pass, class Site>
  KARMAN_INLINE void pass(const Site& at, Carry<typename Site::Value>& line) const {
    const Index cell = systems.row_start(at.slot, at.j) + at.i;
    typename Carry<typename Site::Value>::Row row{};
    unrolled<Systems::kArrays>([&](auto k) KARMAN_INLINE_LAMBDA {
      if (k > 0 || Pass == 0 || systems.ring) row[k] = at.load(systems.arrays[k] + cell);
    });
    if constexpr (Pass == 0) {
      if (at.j == 0) line.begin(systems.ring);
      line.forward(row, systems.ring);
      if (at.j == rows - 1) line.turn(systems.ring);
    } else {
      line.backward(row);
    }
    unrolled<Systems::kArrays>([&](auto k) KARMAN_INLINE_LAMBDA {
      if (k >= 2 || (Pass == 0 && (k == 1 || systems.ring))) at.store(systems.arrays[k] + cell, row[k]);
    });
  }
};

/// The factors L D L^T of symmetric systems along j that do not change. A ring is factored as if it were cut, and put
/// right by the formula of Sherman and Morrison.
template <class Real>
struct LineFactors {
  const Real* inverse_pivot;
  const Real* onward;   ///< the link to the next row, over the pivot
  const Real* closure;  ///< for rings: what the jump across the cut takes from each unknown
};

/// For sweep_columns. The system gives factors(at), unknown(at), right_side(at) and keep(at, solution).
template <class System>
struct SolveFactored {
  template <class Value>
  struct Carry {
    Value running;
    Value last;
  };

  System system;
  int rows;
  bool ring;

  KARMAN_INLINE bool idle(int slot) const { return is_idle(system, slot); }
  KARMAN_INLINE int passes() const { return ring ? 3 : 2; }

  template <int Pass, class Site>
  KARMAN_INLINE void pass(const Site& at, Carry<typename Site::Value>& carry) const {
    const auto factors = system.factors(at);
    auto* unknown = system.unknown(at);
    if constexpr (Pass == 0) {
      const auto reduced = system.right_side(at) + carry.running;
      at.store(unknown, reduced);
      carry.running = at.load(factors.onward) * reduced;
    } else if constexpr (Pass == 1) {
      carry.running = at.load(factors.inverse_pivot) * at.load(unknown) + at.load(factors.onward) * carry.running;
      if (at.j == rows - 1) carry.last = carry.running;
      system.keep(at, carry.running);
    } else {
      system.keep(at, at.load(unknown) - at.load(factors.closure) * (carry.running - carry.last));
    }
  }
};

}  // namespace karman
