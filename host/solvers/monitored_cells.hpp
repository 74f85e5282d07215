// Steadiness is judged at a sample of the cells, since keeping the whole previous flow would take much memory.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "kernels/core/box.hpp"

namespace karman {

inline Index monitored_count_of(const Box& box) { return std::min<Index>(box.count(), 4096); }

/// All cells of a small grid, or else the additive sequence of Roberts (2018), which spreads points evenly.
inline std::vector<Index> spread_cells(const Box& box, int dimensions) {
  const double ratio = dimensions == 2 ? 1.324717957244746 : 1.220744084605760;
  std::vector<Index> cells(monitored_count_of(box));
  for (Index i = 0; i < std::ssize(cells); ++i) {
    Cell cell{};
    double stride = 1;
    for (int axis = 0; axis < 3; ++axis) {
      stride /= ratio;
      cell[axis] = static_cast<int>(std::fmod(0.5 + stride * static_cast<double>(i), 1.0) * box[axis]);
    }
    cells[i] = std::ssize(cells) == box.count() ? i : box.index(cell);
  }
  std::ranges::sort(cells);
  return cells;
}

}  // namespace karman
