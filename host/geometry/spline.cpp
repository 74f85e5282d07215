#include "host/geometry/spline.hpp"

#include <algorithm>

namespace karman {

Spline::Spline(std::vector<double> knots, std::vector<Vector2> points)
    : knots_(std::move(knots)), points_(std::move(points)), curvatures_(knots_.size()) {
  const std::size_t last = knots_.size() - 1;
  if (last < 2) return;
  // The Thomas algorithm, starting from the condition that the first two curvatures are equal.
  std::vector<double> upper(last, -1.0);
  for (std::size_t i = 1; i < last; ++i) {
    const double before = knots_[i] - knots_[i - 1];
    const double after = knots_[i + 1] - knots_[i];
    const Vector2 bend = 6.0 * ((points_[i + 1] - points_[i]) / after - (points_[i] - points_[i - 1]) / before);
    const double pivot = 2 * (before + after) - before * upper[i - 1];
    upper[i] = after / pivot;
    curvatures_[i] = (bend - before * curvatures_[i - 1]) / pivot;
  }
  curvatures_[last] = curvatures_[last - 1] / (1 + upper[last - 1]);
  for (std::size_t i = last; i-- > 0;) curvatures_[i] -= upper[i] * curvatures_[i + 1];
}

std::size_t Spline::piece_of(double parameter) const {
  return std::upper_bound(knots_.begin() + 1, knots_.end() - 1, parameter) - knots_.begin() - 1;
}

Vector2 Spline::at(double parameter) const {
  const std::size_t i = piece_of(parameter);
  const double width = knots_[i + 1] - knots_[i];
  const double b = (parameter - knots_[i]) / width;
  const double a = 1 - b;
  return a * points_[i] + b * points_[i + 1] +
         ((a * a - 1) * a * curvatures_[i] + (b * b - 1) * b * curvatures_[i + 1]) * (width * width / 6);
}

Vector2 Spline::slope(double parameter) const {
  const std::size_t i = piece_of(parameter);
  const double width = knots_[i + 1] - knots_[i];
  const double b = (parameter - knots_[i]) / width;
  const double a = 1 - b;
  return (points_[i + 1] - points_[i]) / width +
         ((1 - 3 * a * a) * curvatures_[i] + (3 * b * b - 1) * curvatures_[i + 1]) * (width / 6);
}

}  // namespace karman
