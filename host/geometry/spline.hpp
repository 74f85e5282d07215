#pragma once

#include <vector>

#include "host/geometry/vector2.hpp"

namespace karman {

/// The cubic spline through points of the plane. Its first and last pieces are parabolas, so that a uniform
/// acceleration is followed exactly.
class Spline {
 public:
  /// At least two knots, rising.
  Spline(std::vector<double> knots, std::vector<Vector2> points);

  Vector2 at(double parameter) const;
  Vector2 slope(double parameter) const;

 private:
  std::size_t piece_of(double parameter) const;

  std::vector<double> knots_;
  std::vector<Vector2> points_;
  std::vector<Vector2> curvatures_;
};

}  // namespace karman
