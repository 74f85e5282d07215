#pragma once

#include "host/case/boundaries.hpp"

namespace karman {

/// A solid rectangle within the box.
struct Block {
  Vector2 low;
  Vector2 high;
  Boundary surface;
};

struct Domain {
  int dimensions = 2;
  bool bounded = true;  ///< if not, the fluid surrounds the bodies without end
  Point origin{};
  Point size{};
  std::optional<int> axis;                      ///< the coordinate along the axis of an axisymmetric flow
  std::array<std::optional<Formula>, 2> walls;  ///< the heights of y_min and y_max, where they are not the box's
  std::optional<double> wall_frequency;
  std::vector<Block> blocks;

  int velocity_components() const { return axis ? 3 : dimensions; }
  /// The heights of the lower and upper faces.
  std::array<double, 2> heights_at(double x, double time = 0) const;
  bool has_moving_walls() const {
    return std::ranges::any_of(walls, [](const auto& wall) { return wall && wall->varies_in_time(); });
  }
  /// The point at these shares of the way across each axis.
  Point place(const Point& shares) const;
  bool is_on_axis(int face) const {
    return axis && face == 2 * (1 - *axis) && origin[face / 2] == 0 && !(face == 2 && walls[0]);
  }
};

/// The box alone; its walls and blocks need formulas, which need the box.
Domain read_box(Json& document);

void read_walls_and_blocks(const Json& object, const BoundaryReader& boundaries, Domain& domain);

/// These refuse a point outside the box.
void require_inside(const Point& point, const std::string& what, const Domain& domain);
Point read_point_inside(const Json& object, const std::string& parent, const char* name, const Domain& domain);

/// Fills in the faces that `object` does not name.
Boundaries read_boundaries(Json& object, const BoundaryReader& reader, const Domain& domain);

}  // namespace karman
