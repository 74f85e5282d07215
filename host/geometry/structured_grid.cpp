#include "host/geometry/structured_grid.hpp"

namespace karman {

std::optional<Vector2> StructuredGrid::shares_in(int i, int j, Vector2 point, double margin) const {
  const Vector2 origin = node(i, j);
  const Vector2 along_i = node(i + 1, j) - origin;
  const Vector2 along_j = node(i, j + 1) - origin;
  const Vector2 twist = node(i + 1, j + 1) - origin - along_i - along_j;
  // Newton's method on the bilinear map, from the centre.
  Vector2 shares(0.5, 0.5);
  for (int iteration = 0; iteration < 20 && std::norm(shares) < 100; ++iteration) {
    const Vector2 by_i = along_i + shares.imag() * twist;
    const Vector2 by_j = along_j + shares.real() * twist;
    const Vector2 miss = point - origin - shares.real() * by_i - shares.imag() * along_j;
    const Vector2 step = Vector2(cross(miss, by_j), cross(by_i, miss)) / cross(by_i, by_j);
    shares += step;
    if (std::norm(step) > 1e-16) continue;
    const bool inside = std::max(std::abs(shares.real() - 0.5), std::abs(shares.imag() - 0.5)) <= 0.5 + margin;
    return inside ? std::optional(shares) : std::nullopt;
  }
  return std::nullopt;
}

}  // namespace karman
