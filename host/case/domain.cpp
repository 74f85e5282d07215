#include "host/case/domain.hpp"

#include <fmt/core.h>

#include "host/case/profile_table.hpp"
#include "host/case/solid_shape.hpp"
#include "host/case/sound.hpp"

namespace karman {
namespace {

Block read_block(const Json& object, const std::string& key, const BoundaryReader& boundaries, const Domain& domain) {
  const Point from = read_point_inside(object, key, "from", domain);
  const Point to = read_point_inside(object, key, "to", domain);
  if (from[0] == to[0] || from[1] == to[1])
    throw InputError(key + " has no area: from and to must differ in x and in y.");
  return {{std::min(from[0], to[0]), std::min(from[1], to[1])},
          {std::max(from[0], to[0]), std::max(from[1], to[1])},
          boundaries.solid(object, key)};
}

void read_wall_table(const Json& walls, bool is_si, Domain& domain) {
  const std::string file = walls.at("file");
  const auto table = std::make_shared<const ProfileTable>(file, "x", std::vector<std::string>{"y_min", "y_max"},
                                                          ProfileTable::Rules{true, is_si});
  const double rounding = 1e-6 * domain.size[0];
  if (table->along.front() > domain.origin[0] + rounding ||
      table->along.back() < domain.origin[0] + domain.size[0] - rounding) {
    throw InputError(fmt::format("{} covers x from {} to {}, but the domain runs from {} to {}.", file,
                                 table->along.front(), table->along.back(), domain.origin[0],
                                 domain.origin[0] + domain.size[0]));
  }
  for (std::size_t side = 0; side < 2; ++side) {
    if (table->columns[side].empty()) continue;
    one_of(walls, "domain.walls", {"file", kFaceNames[2 + side]});
    domain.walls.at(side) = Formula::along_x([table, side](double x) { return table->between(x, side); });
  }
}

void read_segments(Json& object, int face, const BoundaryReader& reader, const Domain& domain, Boundary& whole) {
  if (!object.contains("segments")) return;
  const int along = face / 2 == 0 ? 1 : 0;
  for (const auto& item : object.at("segments").items()) {
    const std::string key = fmt::format("boundaries.{}.segments.{}", kFaceNames[face], item.key());
    Boundary segment = reader.face(item.value(), key, face);
    std::tie(segment.from, segment.to) = std::minmax<double>({item.value().at("from"), item.value().at("to")});
    if (whole.type == BoundaryType::periodic || segment.type == BoundaryType::periodic)
      throw InputError(key + ": a face is periodic as a whole, or not at all.");
    const std::array<double, 2> ends = along == 0 ? std::array{domain.origin[0], domain.origin[0] + domain.size[0]}
                                                  : domain.heights_at(domain.origin[0] + face * domain.size[0]);
    const double rounding = 1e-9 * domain.size[along];
    if (segment.from < ends[0] - rounding || segment.to > ends[1] + rounding || segment.to - segment.from <= rounding) {
      throw InputError(
          fmt::format("{} runs from {} to {}, but must cover a part of the face, where {} runs from {} to {}.", key,
                      segment.from, segment.to, kAxisNames[along], ends[0], ends[1]));
    }
    for (const Boundary& earlier : whole.segments) {
      if (std::min(earlier.to, segment.to) - std::max(earlier.from, segment.from) > rounding)
        throw InputError(fmt::format("{} overlaps {}.", key, earlier.key));
    }
    whole.segments.push_back(std::move(segment));
  }
}

}  // namespace

std::array<double, 2> Domain::heights_at(double x, double time) const {
  const auto height = [&](int side) {
    const std::optional<Formula>& wall = walls.at(side);
    return wall ? wall->checked({x, 0, 0}, time) : origin[1] + side * size[1];
  };
  return {height(0), height(1)};
}

Point Domain::place(const Point& shares) const {
  Point point{};
  for (int index = 0; index < dimensions; ++index) point[index] = origin[index] + shares[index] * size[index];
  if (walls[0] || walls[1]) {
    const auto [lower, upper] = heights_at(point[0]);
    point[1] = std::lerp(lower, upper, shares[1]);
  }
  return point;
}

Domain read_box(Json& document) {
  Domain domain;
  if (!document.contains("domain") && document.at("solver") == kAcoustics) {
    domain.bounded = false;
    domain.dimensions = 3;
    return domain;
  }
  if (!document.contains("domain")) {
    if (document.value("bodies", Json::array()).empty() &&
        document.at("initial").value("vortices", Json::array()).empty())
      throw InputError("domain is missing. Give the box that the fluid fills, or bodies for it to surround.");
    domain.bounded = false;
    for (const Json& body : document.value("bodies", Json::array()))
      domain.dimensions = has_three_dimensions(body.at("shape")) ? 3 : domain.dimensions;
    return domain;
  }
  Json& object = document.at("domain");
  domain.dimensions = static_cast<int>(object.at("size").size());
  if (!object.contains("origin")) object["origin"] = std::vector<double>(domain.dimensions, 0.0);
  domain.origin = read_point(object, "domain", "origin", domain.dimensions);
  domain.size = read_point(object, "domain", "size", domain.dimensions);
  for (const char* planar : {"axis", "blocks"}) {
    if (domain.dimensions == 3 && object.contains(planar))
      throw InputError(fmt::format("domain.{} is for 2D cases, but domain.size has three components.", planar));
  }
  if (!object.contains("axis")) return domain;
  domain.axis = object.at("axis") == "x" ? 0 : 1;
  if (const int radial = 1 - *domain.axis; domain.origin[radial] < 0) {
    throw InputError(fmt::format("domain.origin.{} is {}, but {} is the radius and cannot be negative.", radial,
                                 domain.origin[radial], kAxisNames[radial]));
  }
  return domain;
}

void read_walls_and_blocks(const Json& object, const BoundaryReader& boundaries, Domain& domain) {
  const Json walls = object.value("walls", Json::object());
  for (int side = 0; side < 2; ++side) {
    const std::string name = kFaceNames[2 + side];
    if (!walls.contains(name)) continue;
    const Formula wall = boundaries.formulas.at(walls, "domain.walls", name);
    if (wall.varies_along(1) || wall.varies_along(2))
      throw InputError(
          fmt::format("domain.walls.{} is the height of the wall at each x, so it may use only x and t.", name));
    domain.walls.at(side) = wall;
  }
  domain.wall_frequency = optional_at<double>(walls, "frequency");
  if (walls.contains("file")) read_wall_table(walls, boundaries.formulas.is_si, domain);
  const Json blocks = object.value("blocks", Json::array());
  if (!walls.empty() && !blocks.empty()) throw InputError("domain.blocks need straight walls. Remove domain.walls.");
  for (const auto& item : blocks.items())
    domain.blocks.push_back(read_block(item.value(), "domain.blocks." + item.key(), boundaries, domain));
}

void require_inside(const Point& point, const std::string& what, const Domain& domain) {
  for (int axis = 0; axis < domain.dimensions && domain.bounded; ++axis) {
    const auto [low, high] = axis == 1 ? domain.heights_at(point[0])
                                       : std::array{domain.origin[axis], domain.origin[axis] + domain.size[axis]};
    const double rounding = 1e-9 * domain.size[axis];
    if (point[axis] >= low - rounding && point[axis] <= high + rounding) continue;
    throw InputError(fmt::format("{} is {}, outside the domain, where {} runs from {} to {}.", what,
                                 describe(point, domain.dimensions), kAxisNames[axis], low, high));
  }
}

Point read_point_inside(const Json& object, const std::string& parent, const char* name, const Domain& domain) {
  const Point point = read_point(object, parent, name, domain.dimensions);
  require_inside(point, parent + "." + name, domain);
  return point;
}

Boundaries read_boundaries(Json& object, const BoundaryReader& reader, const Domain& domain) {
  Boundaries boundaries;
  Json filled = Json::object();
  for (int face = 0; face < 6; ++face) {
    const char* name = kFaceNames[face];
    const std::string key = std::string("boundaries.") + name;
    if (domain.bounded && face < 2 * domain.dimensions) {
      filled[name] = object.value(name, Json{{"type", domain.is_on_axis(face) ? "slip" : "wall"}});
      Boundary& boundary = boundaries.faces[face] = reader.face(filled[name], key, face);
      read_segments(filled[name], face, reader, domain, boundary);
      if (domain.is_on_axis(face) && (boundary.type != BoundaryType::slip || !boundary.segments.empty()))
        throw InputError(key + " lies on the axis, so it can only be slip. Leave it out.");
    } else if (object.contains(name)) {
      throw InputError(key + (domain.bounded ? " is given, but domain.size has two components, so the case is 2D."
                                             : " is given, but the case has no domain, and so no faces."));
    }
  }
  for (int face = 0; face < 6; ++face) {
    if (boundaries.faces[face].type == BoundaryType::periodic &&
        boundaries.faces[face ^ 1].type != BoundaryType::periodic) {
      throw InputError(fmt::format("boundaries.{} is periodic, so boundaries.{} must be periodic too.",
                                   kFaceNames[face], kFaceNames[face ^ 1]));
    }
  }
  object = filled;
  return boundaries;
}

}  // namespace karman
