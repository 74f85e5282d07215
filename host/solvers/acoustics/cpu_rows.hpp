// A whole step of a wave's rows, in packs, each while it is in the nearest cache.
#pragma once

#include <span>

#include "host/cpu/pack.hpp"
#include "kernels/acoustics/wave_cells.hpp"

namespace karman::acoustics {

template <class Real, int D>
class RowStep {
 public:
  RowStep(const Waves<Real>& waves, int slot, int step)
      : waves_(waves), layout_(waves.layout), wave_(waves.members[slot]), slot_(slot), step_(step) {}

  /// The rows of layer z from `first` up to `end`.
  void operator()(int first, int end, int z) const {
    const bool only_stencils =
        wave_.strokes.count + wave_.walls.count == 0 && !has_layers(0) && !has_layers(1) && !has_layers(D - 1);
    const Real* now = wave_.now(step_) + layout_.offset({0, first, z});
    Real* next = wave_.next(step_) + layout_.offset({0, first, z});
    const int* firsts = wave_.runs.firsts + layout_.row_of({0, 0, z});
    for (int y = first; y < end; ++y, now += layout_.pitch, next += layout_.pitch) {
      const std::span runs(wave_.runs.items + firsts[y], wave_.runs.items + firsts[y + 1]);
      if (runs.size() == 1 && runs[0].stencil == kBulk && !waves_.varies && is_inner(y, z)) {
        step_uniform(InnerRows{now, layout_.pitch, layout_.plane}, next, runs[0]);
      } else if (!runs.empty()) {
        step_runs(y, z, next, runs);
      }
      if (!only_stencils) finish_row(next, {0, y, z});
      fill_ghosts(layout_, next);
    }
  }

 private:
  using Pack = cpu::Pack<Real>;
  static constexpr int kWidth = Pack::kWidth;

  /// The rows round one.
  struct Rows {
    const Real* field;
    Array<Index, 2 * kReach + 1> across;
    Array<Index, 2 * kReach + 1> up;

    KARMAN_INLINE const Real* at(Index x, const Cell& shift) const {
      return field + (across[shift[1] + kReach] + up[shift[2] + kReach]) + x + shift[0];
    }
    KARMAN_INLINE auto packs(Index x) const {
      return [this, x](const Cell& shift) KARMAN_INLINE_LAMBDA { return Pack::at(at(x, shift)); };
    }
  };

  /// The same where none is folded back at a face, which takes far less setting up.
  struct InnerRows {
    const Real* row;
    Index pitch;
    Index plane;

    KARMAN_INLINE auto packs(Index x) const {
      return [this, x](const Cell& shift)
                 KARMAN_INLINE_LAMBDA { return Pack::at(row + (shift[1] * pitch + shift[2] * plane) + x + shift[0]); };
    }
  };

  KARMAN_INLINE bool is_inner(int y, int z) const {
    const auto along = [&](int axis, int place) { return place >= kReach && place + kReach < layout_.box[axis]; };
    return along(1, y) && (D == 2 || along(2, z));
  }

  KARMAN_INLINE bool has_layers(int axis) const { return layout_.slabs[axis].box[axis] > 0; }

  KARMAN_INLINE Rows rows_of(const Real* field, int y, int z) const {
    Rows rows{field + kRowPadding, {}, {}};
    if (is_inner(y, z)) {
      unrolled<2 * kReach + 1>([&](auto k) KARMAN_INLINE_LAMBDA {
        rows.across[k] = (y + k - kReach) * layout_.pitch;
        if constexpr (D == 3) rows.up[k] = (z + k - kReach) * layout_.plane;
      });
      return rows;
    }
    unrolled<2 * kReach + 1>([&](auto k) KARMAN_INLINE_LAMBDA {
      rows.across[k] = layout_.fold(1, y + k - kReach) * layout_.pitch;
      if constexpr (D == 3) rows.up[k] = layout_.fold(2, z + k - kReach) * layout_.plane;
    });
    return rows;
  }

  /// row[x] becomes update(x, row[x]) from `first` up to `end`, in aligned packs and in rising order. The
  /// lanes beyond the ends are put back afterwards, which keeps the loop free of branches.
  template <class Update>
  static KARMAN_INLINE void for_packs(Real* row, int first, int end, const Update& update) {
    const int head = first & -kWidth;
    const int tail = (end - 1) & -kWidth;
    const bool ends_early = end < tail + kWidth;
    const Array<Pack, 2> old = {{Pack::at(row + head), Pack::at(row + (ends_early ? tail : head))}};
    for (Index x = head; x <= tail; x += kWidth) cpu::store_pack(row + x, update(x, Pack::at(row + x)));
    const auto places = Pack::counting_from(0).lanes;
    if (first > head)
      cpu::store_pack(row + head,
                      Pack(places < static_cast<Real>(first - head) ? old[0].lanes : Pack::at(row + head).lanes));
    if (ends_early)
      cpu::store_pack(row + tail,
                      Pack(places < static_cast<Real>(end - tail) ? Pack::at(row + tail).lanes : old[1].lanes));
  }

  /// The pack that starts `Shift` lanes into `low`, and goes on into `high`.
  template <int Shift>
  static KARMAN_INLINE Pack slid(Pack low, Pack high) {
    return [&]<int... Lane>(std::integer_sequence<int, Lane...>) KARMAN_INLINE_LAMBDA {
      return Pack(__builtin_shufflevector(low.lanes, high.lanes, (Shift + Lane)...));
    }
    (std::make_integer_sequence<int, kWidth>());
  }

  /// A pack and its neighbours behind. They are made a turn early, when they share shuffles with those ahead.
  struct Sliding {
    KARMAN_INLINE Sliding(Pack behind, Pack own)
        : here(own), one_behind(slid<kWidth - 1>(behind, own)), two_behind(slid<kWidth - 2>(behind, own)) {}

    Pack here;
    Pack one_behind;
    Pack two_behind;
  };

  /// Loads that straddle cache lines would set the pace. So the rows beside this one are summed first, and the
  /// neighbours along x come from registers.
  template <class AnyRows>
  KARMAN_INLINE void step_uniform(const AnyRows rows, Real* next, CellRun run) const {
    const BulkWeights<Real> weights = wave_.weights;
    const auto own = [&](Index x) KARMAN_INLINE_LAMBDA { return rows.packs(x)({}); };
    const auto beside = [&](Index x) KARMAN_INLINE_LAMBDA { return all_sides<D, 1>(rows.packs(x), 1); };
    const int start = run.first & -kWidth;
    Sliding owns(own(start - kWidth), own(start));
    Sliding besides(beside(start - kWidth), beside(start));
    for_packs(next, run.first, run.end, [&](Index x, Pack before) KARMAN_INLINE_LAMBDA {
      const Pack own_ahead = own(x + kWidth);
      const Pack beside_ahead = beside(x + kWidth);
      const Pack here = owns.here;
      const Pack nears = (owns.one_behind + slid<1>(here, own_ahead)) + besides.here;
      const Pack fars = (owns.two_behind + slid<2>(here, own_ahead)) + all_sides<D, 1>(rows.packs(x), 2);
      Pack diagonals = besides.one_behind + slid<1>(besides.here, beside_ahead);
      if constexpr (D == 3) diagonals = diagonals + corners_across(rows.packs(x));
      owns = {here, own_ahead};
      besides = {besides.here, beside_ahead};
      return weights.template stepped<D>(here, before, nears, fars, diagonals);
    });
  }

  KARMAN_ONCE void step_runs(int y, int z, Real* next, std::span<const CellRun> runs) const {
    const Rows now = rows_of(wave_.now(step_), y, z);
    for (const CellRun run : runs) {
      if (run.stencil != kBulk) {
        step_listed(now, next, run);
      } else if (waves_.varies) {
        step_varied(now, rows_of(wave_.courants, y, z), next, run);
      } else {
        step_uniform(now, next, run);
      }
    }
  }

  KARMAN_INLINE void finish_row(Real* next, const Cell& cell) const {
    const Index row = layout_.row_of(cell);
    for (int axis = 0; axis < D && !waves_.starting; ++axis) {
      if (has_layers(axis)) absorb_row(next, axis, cell);
    }
    if (wave_.strokes.count > 0) add_sources(next, row);
    if (wave_.walls.count > 0 && !waves_.starting) {
      for (int k = wave_.walls.firsts[row], end = wave_.walls.firsts[row + 1]; k < end;)
        k += yield(wave_.walls.items + k, wave_.wall_motions + k, end - k, wave_.now(step_), wave_.next(step_));
    }
  }

  KARMAN_ONCE void step_varied(const Rows rows, const Rows courants, Real* next, CellRun run) const {
    for_packs(next, run.first, run.end, [&](Index x, Pack before) KARMAN_INLINE_LAMBDA {
      return leapfrog(rows.packs(x)({}), before, varied_change<D>(courants.packs(x), rows.packs(x)));
    });
  }

  KARMAN_ONCE void step_listed(const Rows rows, Real* next, CellRun run) const {
    const Real* weights = wave_.stencils + Index{run.stencil} * kStencilPoints;
    if (run.end - run.first == 1) {
      const auto at = [&](const Cell& shift) KARMAN_INLINE_LAMBDA { return *rows.at(run.first, shift); };
      next[run.first] = leapfrog(at({}), next[run.first], listed_change<D>(weights, at));
      return;
    }
    for_packs(next, run.first, run.end, [&](Index x, Pack before) KARMAN_INLINE_LAMBDA {
      return leapfrog(rows.packs(x)({}), before, listed_change<D>(weights, rows.packs(x)));
    });
  }

  /// The layers of x are at the ends of every row. Those of the other axes hold whole rows, padding and all.
  KARMAN_ONCE void absorb_row(Real* next, int axis, const Cell& cell) const {
    const Slab& slab = layout_.slabs[axis];
    Cell in_slab = cell;
    if (axis > 0) {
      in_slab[axis] = slab.depth_of(in_slab[axis]);
      if (in_slab[axis] < 0) return;
    }
    const AbsorbingLayers<Real> layers = wave_.layers[axis];
    const Index start = slab.index(in_slab);
    const Index size = slab.size();
    const int depths = slab.box[axis];
    const bool radial = axis == layout_.radial_axis;
    const Rows rows = rows_of(wave_.now(step_), cell[1], cell[2]);
    const Real* here = rows.at(0, {});
    const Real* below = rows.at(0, moved_along(axis, -1));
    const Real* above = rows.at(0, moved_along(axis, 1));
    const auto absorb_pack = [&](int column, int x, const auto& damping) KARMAN_INLINE_LAMBDA {
      Real* kept = layers.memory + start + column;
      Array<Pack, kFilters> memory{};
      unrolled<kFilters>([&](auto k) KARMAN_INLINE_LAMBDA {
        if (k != kRadius || radial) memory[k] = Pack::at(kept + k * size);
      });
      const Pack added = stretching(Pack::at(below + x), Pack::at(here + x), Pack::at(above + x), radial, damping,
                                    [&](int k) KARMAN_INLINE_LAMBDA -> Pack& { return memory[k]; });
      unrolled<kFilters>([&](auto k) KARMAN_INLINE_LAMBDA {
        if (k != kRadius || radial) cpu::store_pack(kept + k * size, memory[k]);
      });
      cpu::store_pack(next + x, mul_add(Pack::at(layers.factors + start + column), added, Pack::at(next + x)));
    };
    if (axis > 0) {
      const Real* damping = layers.damping + in_slab[axis];
      for (int x = 0; x < layout_.box[0]; x += kWidth)
        absorb_pack(x, x, [&](int row) KARMAN_INLINE_LAMBDA { return Pack(damping[row * depths]); });
      return;
    }
    for (auto [depth, end] : {std::pair(0, slab.low), std::pair(slab.low, depths)}) {
      for (; depth + kWidth <= end; depth += kWidth) {
        const Real* damping = layers.damping + depth;
        absorb_pack(depth, slab.on_grid(depth),
                    [&](int row) KARMAN_INLINE_LAMBDA { return Pack::at(damping + row * depths); });
      }
      for (; depth < end; ++depth) absorb(layout_, wave_, step_, 0, {depth, in_slab[1], in_slab[2]});
    }
  }

  KARMAN_ONCE void add_sources(Real* next, Index row) const {
    const auto load = [frames = wave_.frames](Index index) KARMAN_INLINE_LAMBDA { return Pack::at(frames + index); };
    for (int k = wave_.strokes.firsts[row]; k < wave_.strokes.firsts[row + 1]; ++k) {
      const Stroke stroke = wave_.strokes.items[k];
      const Drive<Real> drive = waves_.drives_of(slot_, step_)[stroke.source];
      for_packs(next, stroke.first, stroke.end, [&](Index x, Pack pressure) KARMAN_INLINE_LAMBDA {
        return drive.added_to(pressure, stroke.start + x - stroke.first, load);
      });
    }
  }

  const Waves<Real>& waves_;
  const WaveLayout& layout_;
  const Wave<Real>& wave_;
  int slot_;
  int step_;
};

}  // namespace karman::acoustics
