#include "host/solvers/incompressible/mesh.hpp"

#include <fmt/core.h>

#include <deque>
#include <numbers>

#include "host/core/words.hpp"
#include "host/cpu/executor.hpp"
#include "host/geometry/grid_builders.hpp"
#include "host/geometry/spacing.hpp"

namespace karman::incompressible {
namespace {

constexpr const char* kCellsKey = "numerics.incompressible.cells";

/// A pair as it is given, or else one number times these factors.
std::array<int, 2> cell_counts(const Json& numerics, double usual, const std::array<double, 2>& factors,
                               const std::array<std::size_t, 2>& gaps) {
  const Json given = numerics.value("cells", Json(usual));
  std::array<double, 2> counts{};
  for (int index = 0; index < 2; ++index) {
    counts[index] = given.is_array() ? given.at(index).get<double>() : std::round(given.get<double>() * factors[index]);
    const double fewest = std::max<double>(kFewestCellsAlongIndex, 2.0 * static_cast<double>(gaps[index]));
    if (counts[index] < fewest || counts[index] > kMostCellsAlongIndex) {
      throw InputError(fmt::format("{} is {}, which puts {} cells along the grid's {} index; it takes {} to {}.",
                                   kCellsKey, compact(given), counts[index], index == 0 ? "first" : "second", fewest,
                                   kMostCellsAlongIndex));
    }
  }
  // The nodes, and the marks of blocks.
  if (const double bytes = 24 * counts[0] * counts[1]; bytes > static_cast<double>(cpu::available_memory()))
    throw ResourceError(fmt::format("not enough memory on the host: the grid alone takes {}. Lower {}.",
                                    describe_bytes(bytes), kCellsKey));
  return {static_cast<int>(counts[0]), static_cast<int>(counts[1])};
}

bool has_uniform_rows(const StructuredGrid& grid) {
  const auto alike = [](double a, double b) { return std::abs(a - b) <= 1e-9 * a; };
  for (int j = 0; j < grid.box[1] && grid.blocks.empty(); ++j) {
    const double along = FaceMetric(grid, 1, j, 0).conductance;
    const double across = FaceMetric(grid, 0, j, 1).conductance;
    for (int i = 1; i < grid.box[0]; ++i) {
      if (!alike(along, FaceMetric(grid, i, j, 0).conductance) || !alike(across, FaceMetric(grid, i, j, 1).conductance))
        return false;
    }
  }
  return grid.blocks.empty();
}

Mesh finished(StructuredGrid grid, double typical_spacing, double body_radius, const char* remedy) {
  try {
    const GridQuality quality(grid);
    const bool uniform = has_uniform_rows(grid);
    return {std::move(grid), quality, typical_spacing, body_radius, uniform};
  } catch (const InputError& error) {
    throw InputError(error.what() + std::string(remedy));
  }
}

Mesh mesh_round_body(const Case& setup) {
  const Json& numerics = setup.numerics();
  const Outline& outline = setup.bodies[0].outline;
  const auto [around, outward] = cell_counts(numerics, 256, {1, 9.0 / 16}, {outline.pieces.size(), 1});
  const ConformalMap map(outline);
  const double width = 2 * std::numbers::pi * map.radius() / around;
  // The boundary layer thins with the root of the Reynolds number.
  const double reynolds = setup.flow.speed * 2 * map.radius() / setup.flow.viscosity;
  double spacing = numerics.value("wall_spacing", width * std::min(0.6, 5 / std::sqrt(reynolds)) / setup.flow.length) *
                   setup.flow.length;
  const double far = numerics.at("far_radius").get<double>() * setup.flow.length;
  if (far < 2 * map.radius()) {
    throw InputError(
        fmt::format("numerics.incompressible.far_radius is {} L, which is too close to the body. Use at least {:.3g}, "
                    "or set flow.length to the body's size.",
                    far / setup.flow.length, 2.01 * map.radius() / setup.flow.length));
  }
  StructuredGrid grid = o_grid(map, {around, outward, spacing, far});
  // Very thin cells fold beside a sharp, curved edge.
  while (!numerics.contains("wall_spacing") && spacing < width && folded_cell(grid))
    grid = o_grid(map, {around, outward, spacing *= 2, far});
  // The flow is fast through the small cells at a sharp corner, unless viscosity rules there.
  double shortest = width;
  for (int i = 0; i < around; ++i)
    shortest = std::min(shortest, std::abs(grid.edge(i, 0, 2).along()) + 3 * setup.flow.viscosity / setup.flow.speed);
  return finished(std::move(grid), shortest, map.radius(),
                  " The grid cannot follow a deep recess or a sliver of the body. Smooth the shape, or raise "
                  "numerics.incompressible.wall_spacing.");
}

bool has_wall(const Boundary& face) {
  const auto is_wall = [](const Boundary& part) { return part.type == BoundaryType::wall; };
  return is_wall(face) || std::ranges::any_of(face.segments, is_wall);
}

/// The faces, the sides of blocks and the ends of segments, as shares of the way across the box.
std::vector<Station> stations_along(const Case& setup, int axis) {
  const Domain& domain = setup.domain;
  std::vector<Station> all;
  const auto add = [&](double place, bool wall, double x) {
    const auto [low, high] =
        axis == 1 ? domain.heights_at(x) : std::array{domain.origin[0], domain.origin[0] + domain.size[0]};
    all.push_back({(place - low) / (high - low), wall});
  };
  for (const Block& block : domain.blocks) {
    for (const Vector2 corner : {block.low, block.high}) add(component(corner, axis), true, corner.real());
  }
  for (int side = 0; side < 2; ++side) {
    for (const Boundary& segment : setup.boundaries.faces[2 * (1 - axis) + side].segments) {
      for (const double end : {segment.from, segment.to}) add(end, false, domain.origin[0] + side * domain.size[0]);
    }
  }
  std::ranges::sort(all, {}, &Station::at);
  constexpr double kRounding = 1e-9;
  std::vector<Station> stations = {{0, has_wall(setup.boundaries.faces[2 * axis])}};
  for (const Station& station : all) {
    if (station.at < kRounding || station.at > 1 - kRounding) continue;
    if (station.at - stations.back().at > kRounding) stations.push_back(station);
    stations.back().wall = stations.back().wall || station.wall;
  }
  stations.push_back({1, has_wall(setup.boundaries.faces[2 * axis + 1])});
  return stations;
}

void require_room_between_walls(const Domain& domain, const std::vector<double>& x, bool periodic) {
  for (const double place : x) {
    const auto [lower, upper] = domain.heights_at(place);
    if (lower >= upper)
      throw InputError(fmt::format(
          "domain.walls cross at x = {:.6g}, where y_min is {:.6g} and y_max {:.6g}: the grid would have folded cells.",
          place, lower, upper));
    if (domain.axis == 0 && lower < 0)
      throw InputError(fmt::format("domain.walls.y_min crosses the axis at x = {:.6g}.", place));
  }
  const auto first = domain.heights_at(x.front());
  const auto last = domain.heights_at(x.back());
  if (periodic && std::max(std::abs(first[0] - last[0]), std::abs(first[1] - last[1])) > 1e-9 * domain.size[1])
    throw InputError("domain.walls must end at the heights at which they start, as x_min and x_max are periodic.");
}

Mesh mesh_in_box(const Case& setup) {
  const Domain& domain = setup.domain;
  const std::array stations = {stations_along(setup, 0), stations_along(setup, 1)};
  const std::array counts =
      cell_counts(setup.numerics(), 64, {domain.size[0] / setup.flow.length, domain.size[1] / setup.flow.length},
                  {stations[0].size() - 1, stations[1].size() - 1});
  const Json& stretch = setup.numerics().at("stretch");
  const auto lines = [&](int axis) {
    return graded_lines(stations[axis], counts[axis], stretch.is_array() ? stretch.at(axis) : stretch);
  };
  const auto is_periodic = [&](int axis) { return setup.boundaries.faces[2 * axis].type == BoundaryType::periodic; };
  std::vector<double> x = lines(0);
  for (double& place : x) place = domain.origin[0] + place * domain.size[0];
  require_room_between_walls(domain, x, is_periodic(0));

  StructuredGrid grid = channel_grid(x, lines(1), [&](double place) {
    return domain.heights_at(is_periodic(0) && place == x.back() ? x.front() : place);
  });
  grid.periodic = {is_periodic(0), is_periodic(1)};
  grid.axis = domain.axis;
  for (std::size_t k = 0; k < domain.blocks.size(); ++k)
    blank(grid, domain.blocks[k].low, domain.blocks[k].high, static_cast<int>(k));
  return finished(std::move(grid), std::sqrt(domain.size[0] * domain.size[1] / counts[0] / counts[1]), 0, "");
}

}  // namespace

FaceMetric::FaceMetric(const StructuredGrid& grid, int i, int j, int direction) {
  if (grid.periodic[direction]) (direction == 0 ? i : j) %= grid.box[direction];
  if (i >= grid.box[0] || j >= grid.box[1] || !grid.is_fluid(i, j)) return;
  const std::optional<Cell> before = grid.fluid_beyond(i, j, 2 * direction);
  if (!before) return;
  // The area is split into parts along the line between the cells and along the face.
  const StructuredGrid::Edge edge = grid.edge(i, j, 2 * direction);
  const Vector2 step = grid.step_to(i, j, 2 * direction, *before);
  const double reach = dot(grid.outward(i, j, 2 * direction), step);
  // The projection is stable only if this is not much less than what the cells' own gradients give. On a smooth grid
  // the two agree, so the bound acts only between badly matched cells.
  const double by_gradients = (1 / grid.area(i, j) + 1 / grid.area((*before)[0], (*before)[1])) / 2;
  conductance = std::norm(edge.along()) * std::max(1 / reach, 0.9 * by_gradients) * grid.depth(edge.middle());
  slant = dot(step, edge.along()) / reach;
}

BoundaryMetric::BoundaryMetric(const StructuredGrid& grid, int i, int j, int side) {
  const StructuredGrid::Edge edge = grid.edge(i, j, side);
  const double length = std::abs(edge.along());
  const Vector2 normal = grid.outward(i, j, side) / length;
  const Vector2 first = grid.centre(i, j) - edge.middle();
  const Vector2 onward = grid.step_to(i, j, side ^ 1, grid.beyond(i, j, side ^ 1).value_or(Cell{i, j, 0}));
  size = length * grid.depth(edge.middle());
  area = size * normal;
  // Where a grid line bends sharply, as beside a corner, the second centre may lie hardly further out than the first.
  distances[0] = -dot(first, normal);
  distances[1] = std::max(distances[0] - dot(onward, normal), 2 * distances[0]);
  lean = dot(first, edge.along()) / (length * distances[0]);
}

std::shared_ptr<const Mesh> mesh_for(const Case& setup) {
  constexpr std::size_t kKept = 4;
  thread_local std::deque<std::pair<std::string, std::shared_ptr<const Mesh>>> latest;
  const Json& document = setup.document;
  Json shape = {setup.numerics(),         setup.flow.length,  setup.flow.speed,
                setup.flow.viscosity,     setup.flow.density, document.value("domain", Json()),
                document.at("boundaries")};
  // The points themselves, since a file may have changed.
  for (const Body& body : setup.bodies) {
    for (const Vector2 point : body.outline.sampled(16)) shape.push_back({point.real(), point.imag()});
  }
  std::string key = compact(shape);
  for (const auto& [known, mesh] : latest) {
    if (known == key) return mesh;
  }
  if (latest.size() == kKept) latest.pop_front();
  return latest
      .emplace_back(std::move(key),
                    std::make_shared<const Mesh>(setup.bodies.empty() ? mesh_in_box(setup) : mesh_round_body(setup)))
      .second;
}

}  // namespace karman::incompressible
