// Blocking in time: several steps of a stencil per pass through memory.
#pragma once

#include "host/cpu/executor.hpp"

namespace karman::cpu {

/// The most steps that one pass takes.
inline constexpr int kDeepestPass = 8;

/// A batch of grids seen as rows: `layers` of `rows` each. A 2D grid has one row per layer.
struct RowGrid {
  int members = 1;
  int rows = 1;
  int layers = 1;
  std::size_t row_bytes = 0;
};

/// Rows and layers, each from the first up to the end, that must all finish a step before any starts the next. They may
/// reach beyond the grid's edges.
struct Core {
  std::pair<int, int> rows;
  std::pair<int, int> layers;
  Callback<int> after_step;
};

/// A range of rows or layers whose ends move with every step.
struct Span {
  int first;
  int end;
  int growth;  ///< -1 for a piece, +1 for a seam between pieces, 0 for an axis of one row

  int first_at(int step) const { return first - growth * step; }
  int end_at(int step) const { return end + growth * step; }
};

/// A part of one member that one thread takes through `depth` steps.
struct Tile {
  const RowGrid& grid;
  int member;
  Span rows;
  Span layers;
  int first_step;
  int depth;

  static int wrapped(int index, int size) { return index < 0 ? index + size : index < size ? index : index - size; }

  /// visit(step, layer, first row, end row), with rows not yet wrapped. Each step trails the one before by a layer, so
  /// only a few layers are in cache at a time.
  template <class Visit>
  void for_each_layer(const Visit& visit) const {
    for (int front = layers.first; front < layers.end_at(depth - 1) + depth - 1; ++front) {
      for (int step = 0; step < depth; ++step) {
        const int layer = front - step;
        if (layer < layers.first_at(step) || layer >= layers.end_at(step)) continue;
        visit(first_step + step, wrapped(layer, grid.layers), rows.first_at(step), rows.end_at(step));
      }
    }
  }

  /// visit(step, layer, row)
  template <class Visit>
  void for_each_row(const Visit& visit) const {
    for_each_layer([&](int step, int layer, int first, int end) {
      for (int row = first; row < end; ++row) visit(step, layer, wrapped(row, grid.rows));
    });
  }
};

/// The tiles visit every row once at each of `steps` steps. A row is visited at step s only after it and its eight
/// neighbours, wrapping round the edges, have been visited at step s - 1. That is all that an in-place stencil of
/// radius one needs.
void sweep_wavefront(const Executor& executor, const RowGrid& grid, int steps, Callback<const Tile&> run_tile,
                     const Core* core = nullptr);

}  // namespace karman::cpu
