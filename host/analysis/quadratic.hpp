#pragma once

#include <algorithm>

#include "host/geometry/vector2.hpp"
#include "kernels/core/portable.hpp"

namespace karman {

/// The quadratic through a point of a plane and its eight neighbours, in spacings from that point.
struct Quadratic {
  double value, x, y, xx, yy, xy;

  Quadratic(const double* f, Index row)
      : value(f[0]),
        x((f[1] - f[-1]) / 2),
        y((f[row] - f[-row]) / 2),
        xx(f[1] - 2 * f[0] + f[-1]),
        yy(f[row] - 2 * f[0] + f[-row]),
        xy((f[row + 1] - f[row - 1] - f[1 - row] + f[-1 - row]) / 4) {}

  double at(Vector2 shift) const {
    const double dx = shift.real();
    const double dy = shift.imag();
    return value + x * dx + y * dy + (xx * dx * dx + yy * dy * dy) / 2 + xy * dx * dy;
  }

  /// Where it is highest or lowest, within a spacing each way; no shift for a saddle.
  Vector2 extreme() const {
    const double determinant = xx * yy - xy * xy;
    if (!(determinant > 0)) return {};
    return {std::clamp((xy * y - yy * x) / determinant, -1.0, 1.0),
            std::clamp((xy * x - xx * y) / determinant, -1.0, 1.0)};
  }
};

}  // namespace karman
