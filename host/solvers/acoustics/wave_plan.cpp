#include "host/solvers/acoustics/wave_plan.hpp"

#include <fmt/format.h>

#include "host/analysis/pod.hpp"
#include "host/core/hash.hpp"

namespace karman::acoustics {
namespace {

constexpr double kCellsInWavelength = 8;

bool is_rigid(const Boundary& face) { return face.type == BoundaryType::wall || face.type == BoundaryType::slip; }

Index padded(Index cells) { return (cells + kRowPadding - 1) / kRowPadding * kRowPadding; }

}  // namespace

WavePlan::WavePlan(Case checked) : SoundPlan(std::move(checked)) {
  refuse_keys({"flow.stream", "flow.angle_deg"}, "a wave field", "It takes the fluid to be at rest.");
  check_boundaries();
  choose_grid();
  choose_layout();
  choose_time_step();
  check_places();
  describe();
  if (setup.sound.sample_rate) warn_of_fast_sources(*setup.sound.sample_rate, 2.5);
}

void WavePlan::check_boundaries() const {
  for (const Boundary* one : setup.conditions()) {
    if (one->is_open() && !one->is_for_sound())
      throw InputError(one->key +
                       " is for a flow. For sound use wall, absorbing, impedance, pressure_release or periodic.");
    if (one->type == BoundaryType::absorbing && std::isfinite(one->from))
      throw InputError(one->key + ": a face absorbs as a whole. For a part of one, use an impedance of 1.");
    if (one->type == BoundaryType::absorbing && !one->segments.empty())
      throw InputError(one->key + " absorbs, so it can have no segments. Close a part of it with a block or a body.");
    if (one->has_velocity) throw InputError(one->key + ".velocity is for a flow. Put a source on the wall instead.");
  }
  for (const Body& body : setup.bodies) {
    if (body.motion.translates() || body.motion.pitches() || !body.motion.spin.is_zero())
      throw InputError(body.surface.key +
                       " moves, but bodies in a wave field are fixed. Without a domain, sources can move.");
  }
  if (setup.output.listening.pod && !setup.time.average_from)
    throw InputError("output.pod needs means. Set time.average_from.");
  if (setup.sound.sources.empty() && setup.initial.pressure.is_zero())
    throw InputError("nothing makes a sound. Add sound.sources or initial.pressure.");
}

/// A rigid face may lie within the last cells. The others lie on the grid.
void WavePlan::choose_grid() {
  const Domain& domain = setup.domain;
  const double cells = setting("cells", 64.0);
  grid.dimensions = domain.dimensions;
  grid.origin = domain.origin;
  grid.spacing = setup.flow.length / cells;
  Bounds within{Vector3::from(domain.origin), Vector3::from(domain.origin)};
  Vector3 ends{{HUGE_VAL, HUGE_VAL, HUGE_VAL}};
  double total = 1;
  for (int axis = 0; axis < domain.dimensions; ++axis) {
    const Boundary& high = setup.boundaries.faces[2 * axis + 1];
    const double exact = domain.size[axis] / grid.spacing;
    const bool fits = std::abs(exact - std::round(exact)) < 1e-4;
    const bool cut = !fits && is_rigid(high) && high.segments.empty() && !setup.sound.wall_impedance;
    const bool grown = cut || (!fits && high.type == BoundaryType::absorbing);
    const double count = grown ? std::ceil(exact) : std::round(exact);
    total *= count;
    if (exact < 1 - 1e-4 || count > 1e6 || total > 1e12) {
      throw InputError(
          fmt::format("numerics.acoustics.cells is {}, which puts {:.3g} cells along {}. It counts cells per "
                      "flow.length, and a grid has from 1 to 1e6 along an axis and 1e12 in all.",
                      cells, exact, kAxisNames[axis]));
    }
    if (!fits && !grown) {
      warnings.push_back(fmt::format("domain.size.{} is {:.6g} cells, so it is rounded from {:.6g} to {:.6g}.", axis,
                                     exact, domain.size[axis], count * grid.spacing));
    }
    grid.box.size[axis] = static_cast<int>(count);
    grid.periodic[axis] = high.type == BoundaryType::periodic;
    // Just inside, so that a wall which only touches a face does not fill the layer beyond it.
    const double inset = 1e-7 * grid.spacing;
    within.low[axis] += inset;
    within.high[axis] += (grown ? domain.size[axis] : count * grid.spacing) - inset;
    if (cut) ends[axis] = domain.origin[axis] + domain.size[axis];
  }
  room = std::make_unique<Room>(setup, within, ends);
}

void WavePlan::choose_layout() {
  const int thickness = setting("layer_cells", 16);
  const auto layer_at = [&](int face) {
    return setup.boundaries.faces[face].type == BoundaryType::absorbing ? thickness : 0;
  };
  layout.dimensions = grid.dimensions;
  layout.radial_axis = setup.domain.axis ? 1 - *setup.domain.axis : -1;
  for (int axis = 0; axis < 3; ++axis) {
    corner[axis] = layer_at(2 * axis);
    layout.box.size[axis] = corner[axis] + grid.box[axis] + layer_at(2 * axis + 1);
    layout.periodic[axis] = grid.periodic[axis];
  }
  if (const int radial = layout.radial_axis; radial >= 0 && (corner[radial] > 0 || grid.periodic[radial]))
    throw InputError(fmt::format("boundaries.{} faces the axis, so it can be neither absorbing nor periodic.",
                                 kFaceNames[2 * radial]));
  layout.pitch = padded(layout.box[0]) + kRowPadding;
  // Layers that are a power of two apart would fight for the same lines of the cache.
  layout.plane = layout.pitch * layout.box[1] + (grid.dimensions == 3 ? 5 * kRowPadding : 0);
  for (int axis = 0; axis < 3; ++axis) {
    Slab& slab = layout.slabs[axis] = {layout.box, layout.pitch, corner[axis], grid.box[axis]};
    slab.box.size[axis] -= grid.box[axis];
    if (axis == 0) slab.pitch = slab.box[0];
  }
}

void WavePlan::choose_time_step() {
  const Formula& speed = setup.sound.local_speed();
  varies = speed.varies_in_space();
  Box sampled;
  for (int axis = 0; axis < 3; ++axis) sampled.size[axis] = speed.varies_along(axis) ? layout.box[axis] : 1;
  double fastest = 0;
  for (Index k = 0; k < sampled.count(); ++k) {
    const double value = speed_at(sampled.cell(k));
    fastest = std::max(fastest, value);
    slowest_ = std::min(slowest_, value);
  }
  // This bounds the stencil's eigenvalues whatever the walls are like.
  const double limit = std::sqrt(0.75 / grid.dimensions);
  const double crossing = grid.spacing / fastest;
  const std::string given = one_of(setup.numerics(), "numerics.acoustics", {"courant", "time_step"}, false);
  double step = setting("time_step", setting("courant", 0.9 * limit) * crossing);
  if (step > limit * crossing * (1 + 1e-12)) {
    throw InputError(
        fmt::format("numerics.acoustics.{} is {}, which is unstable: sound crosses {:.3g} cells in a step, and the "
                    "limit in {}D is {:.3f}. Use at most {:.3g}, or leave it out.",
                    given, compact(setup.numerics().at(given)), step / crossing, grid.dimensions, limit,
                    0.995 * limit * (given == "courant" ? 1 : crossing)));
  }
  sample_steps = listeners.empty() && !setup.time.average_from ? kStepsBetweenCollections : 2;
  if (const std::optional<double> rate = setup.sound.sample_rate) {
    sample_steps = std::ceil(1 / (*rate * step) - 1e-9);
    step = 1 / (*rate * *sample_steps);
  }
  steps_per_time = 1 / step;
  courant = step / crossing;
  if (const std::optional<PodSettings>& pod = setup.output.listening.pod)
    pod_stride = static_cast<int>(std::clamp(std::round(pod->every * steps_per_time / mean_steps()), 1.0, 1e9));
}

void WavePlan::check_places() {
  const auto require_fluid = [&](const Vector3& point, const std::string& what) {
    const auto touches_fluid = [&](int k) {
      return room->has_fluid_at(point +
                                Vector3::of([&](int axis) { return ((k >> axis & 1) - 0.5) * grid.spacing / 8; }));
    };
    if (covers(point) && std::ranges::any_of(std::array{0, 1, 2, 3, 4, 5, 6, 7}, touches_fluid)) return;
    throw InputError(fmt::format("{} is at {}, {}.", what,
                                 karman::describe(as_point(point), point[2] == 0 ? grid.dimensions : 3),
                                 covers(point) ? "in a solid" : "outside the domain"));
  };
  for (const Observer& listener : listeners) require_fluid(listener.at, listener.key + ": " + listener.name);
  for (std::size_t k = 0; k < setup.domain.blocks.size(); ++k) {
    const Block& block = setup.domain.blocks[k];
    const Vector3 low = place_of(Vector3::from(as_point(block.low)));
    const Vector3 high = place_of(Vector3::from(as_point(block.high)));
    if (std::ceil(low[0] - 1e-9) > high[0] + 1e-9 || std::ceil(low[1] - 1e-9) > high[1] + 1e-9)
      throw InputError(
          fmt::format("domain.blocks.{} lies between the lines of the grid, and sound would pass it. Make it {:.3g} "
                      "thick, or raise numerics.acoustics.cells.",
                      k, grid.spacing));
  }
  for (const PlaneCut& cut : setup.output.planes) {
    if (cut.at < grid.origin[cut.axis] || cut.at > grid.far_face(cut.axis))
      throw InputError(
          fmt::format("the plane {} is at {} = {}, outside the domain.", cut.name, kAxisNames[cut.axis], cut.at));
  }
  for (const SoundSource& source : setup.sound.sources) {
    if (source.moves() || source.surface)
      throw InputError(
          source.key +
          " moves or has a surface, which needs a case without a domain. On a grid, give it a shape in t.");
    if (source.run) {
      const RecordedFlow& flow = recordings.try_emplace(source.key, source, setup.domain, grid.spacing).first->second;
      add_marks(file_marks, flow.hash());
    }
    if (!source.run && !source.shape) {
      for (int copy = 0; copy < source.copies.count; ++copy) require_fluid(source.pose(copy, 0).origin, source.key);
    }
    if (source.radius.value_or(HUGE_VAL) < grid.spacing) {
      warnings.push_back(
          fmt::format("{}.radius is less than a cell, {:.3g}, so the source has another shape than it should.",
                      source.key, grid.spacing));
    }
  }
}

void WavePlan::describe() {
  using enum SoundMap::Style;
  step_cost = 0.2;
  derived = {
      {"grid", "grid", shape_of(grid)},
      {"cells", "cells", grid.box.count()},
      {"layer_cells", "cells in absorbing layers", layout.box.count() - grid.box.count()},
      {"spacing", "spacing", grid.spacing},
      {"time_step", "time step", time_at(1)},
      {"courant", "Courant number", courant},
      {"highest_frequency", "highest frequency (8 cells a wave)", slowest_ / (kCellsInWavelength * grid.spacing)}};
  maps = {{"pressure", "Sound pressure", wave},
          {"pressure_rms", "Rms pressure", plain},
          {"pressure_min", "Least pressure", plain}};
  const std::optional<PodSettings>& pod = setup.output.listening.pod;
  for (int mode = 0; pod && mode < pod->modes; ++mode)
    maps.push_back({pod_name(mode), fmt::format("POD mode {}", mode + 1), wave});
  if (pod) tables = {kPodTableName};
  batch_key = fmt::format("wave {} {} {} {} {} {} {} {} {} {} {}", name_of(setup.precision), shape_of(grid),
                          fmt::join(layout.box.size.items, " "), fmt::join(corner.items, " "),
                          fmt::join(grid.periodic, " "), layout.radial_axis, varies, listeners.size(),
                          setup.time.average_from.has_value(), pod ? pod->snapshots : 0, setup.sound.sources.size());
}

Vector3 WavePlan::point_at(const Vector3& place) const {
  return Vector3::of([&](int axis) {
    return axis < grid.dimensions ? grid.origin[axis] + (place[axis] - corner[axis]) * grid.spacing : 0;
  });
}

Vector3 WavePlan::place_of(const Vector3& point) const {
  return Vector3::of([&](int axis) {
    return axis < grid.dimensions ? (point[axis] - grid.origin[axis]) / grid.spacing + corner[axis] : 0.5;
  });
}

double WavePlan::speed_at(const Cell& cell) const {
  const Point point = room->nearest_within(centre_of(cell));
  const double speed = setup.sound.local_speed().checked(point, 0);
  if (speed > 0) return speed;
  throw InputError(fmt::format("sound.speed is {:.6g} at {}, but must be above zero.", speed,
                               karman::describe(point, grid.dimensions)));
}

bool WavePlan::covers(const Vector3& point) const {
  const double rounding = 1e-4 * grid.spacing;
  return std::ranges::all_of(std::array{0, 1, 2}, [&](int axis) {
    return point[axis] >= grid.origin[axis] - rounding &&
           point[axis] <= std::max(grid.far_face(axis), grid.origin[axis] + setup.domain.size[axis]) + rounding;
  });
}

const Boundary& WavePlan::boundary_at(int face, const Cell& cell) const {
  const Boundary& whole = setup.boundaries.faces[face];
  return whole.segments.empty() ? whole : whole.at(room->nearest_within(centre_of(cell))[face < 2 ? 1 : 0]);
}

double WavePlan::mean_steps() const {
  const std::optional<double> every = setup.time.average_every;
  return every ? std::max(1.0, std::round(*every * steps_per_time)) : sample_steps.value_or(1);
}

double WavePlan::state_bytes(Backend /*backend*/) const {
  const auto cells = static_cast<double>(grid.box.count());
  auto values = static_cast<double>(layout.size() * (varies ? 3 : 2));
  for (int axis = 0; axis < 3; ++axis)
    values += static_cast<double>(layout.slabs[axis].size() * (layout.filters(axis) + 1));
  if (layout.radial_axis >= 0 && varies) values += kStencilPoints * cells;
  for (const SoundSource& source : setup.sound.sources) {
    const bool has_end = source.shape || source.run;
    const double reach = source.radius.value_or(has_end ? HUGE_VAL : 0) * (has_end ? 1 : kGaussianReach);
    double reached = std::min(cells, std::pow(2 * reach / grid.spacing + 6, grid.dimensions));
    double frames = source.shape && source.shape->varies_in_time() ? kStreamedSteps : 2;
    if (const auto found = recordings.find(source.key); found != recordings.end()) {
      frames = static_cast<double>(found->second.times().size());
      reached = std::min(cells, 2 * static_cast<double>(found->second.nodes().count()));
    }
    values += source.copies.count * reached * frames;
  }
  const std::optional<PodSettings>& pod = setup.output.listening.pod;
  if (setup.time.average_from) values += cells * (1 + (pod ? pod->snapshots : 0));
  return values * static_cast<double>(storage_bytes(setup.precision)) + static_cast<double>(layout.size()) +
         (setup.time.average_from ? 2 * sizeof(double) * cells : 0);
}

std::vector<std::string> WavePlan::review(const Metrics& metrics) const {
  std::vector<std::string> doubts;
  if (setup.time.average_from && !metrics.contains("highest_rms"))
    doubts.emplace_back("there are no means: the run ended before time.average_from.");
  if (setup.output.listening.pod && !metrics.contains("pod_1.energy_share"))
    doubts.emplace_back(
        "there is no POD: it takes three snapshots that differ. Run longer, or lower output.pod.every.");
  for (const Observer& listener : listeners) {
    const auto found = metrics.find(listener.name + ".frequency");
    const double cells = found == metrics.end() ? HUGE_VAL : slowest_ / (found->second * grid.spacing);
    if (cells >= 0.75 * kCellsInWavelength) continue;
    doubts.push_back(
        fmt::format("the loudest tone at {} has only {:.2g} cells in a wavelength, and is out of tune. Raise "
                    "numerics.acoustics.cells.",
                    listener.name, cells));
    break;
  }
  return doubts;
}

}  // namespace karman::acoustics
