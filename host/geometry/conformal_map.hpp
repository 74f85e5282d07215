#pragma once

#include "host/geometry/outline.hpp"

namespace karman {

/// The conformal map from the outside of the unit circle to the outside of an outline. A point is given by `level`, the
/// logarithm of its radius, and `turn`, its share of the way round, clockwise from the outline's first point.
class ConformalMap {
 public:
  explicit ConformalMap(const Outline& outline);

  Vector2 at(double turn, double level) const;
  /// Far away, the map multiplies lengths by this: it is the radius of a circle that acts like the body.
  double radius() const { return std::abs(leading_); }
  /// The turns at which the outline's pieces start, and 1.
  const std::vector<double>& corners() const { return corners_; }

 private:
  Vector2 on_wall(double turn) const;
  void expand_wall();

  std::vector<Vector2> wall_;  ///< a closed polygon; empty for an ellipse, whose series is exact
  std::vector<double> wall_turns_;
  std::vector<double> corners_;
  Vector2 leading_;
  std::vector<Vector2> analytic_;   ///< of the powers 0, -1, -2, ...
  std::vector<Vector2> conjugate_;  ///< what is left of the wall by rounding and panels; it fades outwards too
};

}  // namespace karman
