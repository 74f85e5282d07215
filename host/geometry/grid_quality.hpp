#pragma once

#include "host/geometry/structured_grid.hpp"

namespace karman {

/// The centre of the first cell that is turned over or crossed.
std::optional<Vector2> folded_cell(const StructuredGrid& grid);

/// The worst values over the fluid cells.
struct GridQuality {
  double skew = 0;  ///< radians between a face's normal and the line that joins its cells
  Vector2 most_skewed;
  double growth = 1;  ///< the ratio of neighbours' widths across their common face
  Vector2 most_grown;
  double aspect = 1;
  double narrowest = HUGE_VAL;
  Index fluid_cells = 0;

  /// A folded cell is an error, as is fluid in several pieces.
  explicit GridQuality(const StructuredGrid& grid);
};

}  // namespace karman
