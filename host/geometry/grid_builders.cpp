#include "host/geometry/grid_builders.hpp"

#include "host/geometry/spacing.hpp"

namespace karman {

StructuredGrid o_grid(const ConformalMap& map, const OGridSettings& settings) {
  const std::vector<double> turns = even_through(map.corners(), settings.around);
  StructuredGrid grid;
  grid.box = {{settings.around, settings.outward, 1}};
  grid.periodic = {true, false};
  for (const double level : geometric_steps(std::log1p(settings.wall_spacing / map.radius()),
                                            std::log(settings.far_radius / map.radius()), settings.outward)) {
    for (int i = 0; i < settings.around; ++i) grid.nodes.push_back(map.at(turns[i], level));
    grid.nodes.push_back(grid.nodes.end()[-settings.around]);
  }
  return grid;
}

StructuredGrid channel_grid(const std::vector<double>& x, const std::vector<double>& shares,
                            const std::function<std::array<double, 2>(double)>& walls) {
  StructuredGrid grid;
  grid.box = {{static_cast<int>(x.size()) - 1, static_cast<int>(shares.size()) - 1, 1}};
  grid.nodes.resize(x.size() * shares.size());
  for (std::size_t i = 0; i < x.size(); ++i) {
    const auto [lower, upper] = walls(x[i]);
    for (std::size_t j = 0; j < shares.size(); ++j)
      grid.nodes[j * x.size() + i] = {x[i], std::lerp(lower, upper, shares[j])};
  }
  return grid;
}

void blank(StructuredGrid& grid, Vector2 low, Vector2 high, int block) {
  grid.blocks.resize(grid.box.count(), -1);
  grid.for_fluid_cells([&](int i, int j) {
    const Vector2 centre = grid.centre(i, j);
    const auto within = [&](int axis) {
      return component(centre, axis) > component(low, axis) && component(centre, axis) < component(high, axis);
    };
    if (within(0) && within(1)) grid.blocks[grid.box.index({i, j, 0})] = block;
  });
}

}  // namespace karman
