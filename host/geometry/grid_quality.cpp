#include "host/geometry/grid_quality.hpp"

#include <fmt/core.h>

#include "host/core/errors.hpp"

namespace karman {
namespace {

double width_across(const StructuredGrid& grid, int i, int j, int side) {
  return grid.area(i, j) / std::abs(grid.edge(i, j, side).along() + grid.edge(i, j, side ^ 1).along()) * 2;
}

/// Whether the centre lies inside every side, as it does in any cell that is not turned over or crossed.
bool is_whole(const StructuredGrid& grid, int i, int j) {
  for (int side = 0; side < 4; ++side) {
    if (!(dot(grid.outward(i, j, side), grid.edge(i, j, side).middle() - grid.centre(i, j)) > 0)) return false;
  }
  return true;
}

void require_one_piece(const StructuredGrid& grid) {
  std::vector<bool> reached(grid.box.count());
  int pieces = 0;
  grid.for_fluid_cells([&](int i, int j) {
    if (reached[grid.box.index({i, j, 0})]) return;
    if (++pieces > 1) {
      throw InputError(fmt::format("the blocks cut off the fluid at {} from the rest. Open a way, or fill it in.",
                                   describe(as_point(grid.centre(i, j)), 2)));
    }
    for (std::vector<Cell> front = {{i, j, 0}}; !front.empty();) {
      const Cell cell = front.back();
      front.pop_back();
      for (int side = 0; side < 4; ++side) {
        const std::optional<Cell> next = grid.fluid_beyond(cell[0], cell[1], side);
        if (!next || reached[grid.box.index(*next)]) continue;
        reached[grid.box.index(*next)] = true;
        front.push_back(*next);
      }
    }
  });
  if (pieces == 0) throw InputError("the blocks leave no fluid.");
}

}  // namespace

std::optional<Vector2> folded_cell(const StructuredGrid& grid) {
  std::optional<Vector2> found;
  grid.for_fluid_cells([&](int i, int j) {
    if (!found && !is_whole(grid, i, j)) found = grid.centre(i, j);
  });
  return found;
}

GridQuality::GridQuality(const StructuredGrid& grid) {
  if (!grid.blocks.empty()) require_one_piece(grid);
  if (const std::optional<Vector2> folded = folded_cell(grid))
    throw InputError(fmt::format("the grid has a folded cell at {}.", describe(as_point(*folded), 2)));
  grid.for_fluid_cells([&](int i, int j) {
    ++fluid_cells;
    const std::array<double, 2> widths = {width_across(grid, i, j, 0), width_across(grid, i, j, 2)};
    narrowest = std::min({narrowest, widths[0], widths[1]});
    aspect = std::max({aspect, widths[0] / widths[1], widths[1] / widths[0]});
    for (const int side : {0, 2}) {
      const std::optional<Cell> next = grid.fluid_beyond(i, j, side);
      if (!next) continue;
      const Vector2 step = grid.step_to(i, j, side, *next);
      const Vector2 normal = grid.outward(i, j, side);
      const double angle = std::atan2(std::abs(cross(normal, step)), dot(normal, step));
      const double ratio = widths[side / 2] / width_across(grid, (*next)[0], (*next)[1], side);
      if (angle > skew) std::tie(skew, most_skewed) = std::pair(angle, grid.centre(i, j));
      if (std::max(ratio, 1 / ratio) > growth)
        std::tie(growth, most_grown) = std::pair(std::max(ratio, 1 / ratio), grid.centre(i, j));
    }
  });
}

}  // namespace karman
