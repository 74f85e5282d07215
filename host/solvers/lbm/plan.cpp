#include "host/solvers/lbm/plan.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "host/analysis/metrics.hpp"
#include "host/solvers/dispatch.hpp"
#include "host/solvers/host_memory.hpp"
#include "host/solvers/lbm/advice.hpp"
#include "host/solvers/lbm/body_advice.hpp"
#include "host/solvers/lbm/body_facts.hpp"
#include "host/solvers/lbm/rotor_advice.hpp"
#include "host/solvers/lbm/series.hpp"
#include "host/solvers/lbm/simulation.hpp"

namespace karman::lbm {

LatticePlan::LatticePlan(Case checked) : Plan(std::move(checked)), prescribed(setup) {
  choose_lattice();
  choose_faces();
  choose_grid();
  obstacles = place_obstacles(setup, grid);
  prescribed.peak_speed = std::max(prescribed.peak_speed, lasting_speed_of_bodies(*this));
  choose_time_step();
  choose_rates();
  if (!obstacles.empty())
    require_host_memory(output_planes_of_grid(grid.dimensions) * sizeof(double) * static_cast<double>(grid.box.plane()),
                        "Lower numerics.lbm.cells.");
  walls = cut_walls(*this);
  surroundings = Surroundings(*this);
  start_time = start_time_of(*this);
  require_sound_bodies(*this);
  describe();
  add_advice(*this);
  add_body_advice(*this);
}

void LatticePlan::choose_lattice() {
  const Json& numerics = setup.numerics();
  const int dimensions = setup.domain.dimensions;
  std::string name = numerics.at("lattice");
  collision = collision_named(numerics.at("collision"));
  if (name == "auto") name = dimensions == 2 ? "D2Q9" : collision == Collision::regularised ? "D3Q27" : "D3Q19";
  lattice = VelocitySet::with(std::stoi(name.substr(3)));
  if (lattice.dimensions != dimensions) {
    throw InputError(fmt::format("numerics.lbm.lattice is {}, but the case is {}D. Use {}.", name, dimensions,
                                 dimensions == 2 ? "D2Q9" : "D3Q15, D3Q19 or D3Q27"));
  }
  extrapolated_walls = numerics.at("walls") == "extrapolation";
  const std::string model = numerics.value("les", "none");
  eddies = model == "smagorinsky" ? Eddies::smagorinsky : model == "wale" ? Eddies::stored : Eddies::none;
  eddy_constant = numerics.value("les_constant", model == "wale" ? 0.325 : 0.1);
  if (eddies != Eddies::none && !knows_stress(form_of(collision, setup.precision)))
    throw InputError(
        "numerics.lbm.les needs a stress with a rate of its own. Set numerics.lbm.collision to regularised or mrt.");
  if (lattice.size() == D3Q15::kQ && (collision == Collision::regularised || eddies == Eddies::stored))
    throw InputError(
        "numerics.lbm.lattice is D3Q15, which has too few moments for regularised and wale. Use D3Q19 or D3Q27.");
  if (extrapolated_walls && (!setup.bodies.empty() || !setup.domain.blocks.empty()))
    throw InputError("bodies and blocks need numerics.lbm.walls to be bounce-back.");
}

void LatticePlan::choose_faces() {
  boundaries = setup.domain.bounded ? setup.boundaries : faces_of_stream(setup);
  still_faces = setup.domain.bounded ? boundaries.where(&FlowFormulas::is_still) : 0;
  varying_faces = boundaries.where(&FlowFormulas::varies_in_space);
  unsteady_faces = !setup.domain.bounded || boundaries.where(&FlowFormulas::varies_in_time) != 0;
  for (unsigned face = 0; face < boundaries.faces.size(); ++face) {
    for (const Boundary& segment : boundaries.faces[face].segments) {
      if ((boundaries.with_velocity() >> face & 1U) == 0 ||
          (segment.type != BoundaryType::wall && segment.type != BoundaryType::inlet)) {
        throw InputError(segment.key +
                         ": on a lattice only walls and inlets can share a face. To close a part of an outlet, put a "
                         "block or a body against it.");
      }
      still_faces &= ~(1U << face);
      varying_faces |= 1U << face;
      unsteady_faces = unsteady_faces || segment.given.varies_in_time();
    }
  }
}

void LatticePlan::choose_grid() {
  const double cells = setup.numerics().at("cells");
  grid.spacing = setup.flow.length / cells;
  const Domain domain = setup.domain.bounded ? setup.domain : box_round_bodies(setup, grid.spacing);
  grid.dimensions = domain.dimensions;
  grid.origin = domain.origin;
  double total = 1;
  for (int axis = 0; axis < domain.dimensions; ++axis) {
    grid.periodic[axis] = (boundaries.of_type(BoundaryType::periodic) & faces_of_axis(axis)) != 0;
    grid.on_faces[axis] = extrapolated_walls && !grid.periodic[axis];
    const double exact = domain.size[axis] / grid.spacing;
    const double count = std::round(exact);
    const double fewest = grid.periodic[axis] ? 1 : 3;
    total *= count;
    if (count < fewest) {
      throw InputError(
          fmt::format("numerics.lbm.cells is {}, which puts {} cells along {}; it takes {}. Use at least {:.0f}.",
                      cells, count, kAxisNames[axis], fewest, std::ceil(cells * fewest / exact)));
    }
    if (count > kMostCellsAlongAxis || total > kMostCells) {
      throw InputError(
          fmt::format("numerics.lbm.cells is {}, which makes the grid larger than the limits of {:g} cells along "
                      "an axis and {:g} in all. It counts cells per flow.length.",
                      cells, kMostCellsAlongAxis, kMostCells));
    }
    if (std::abs(count - exact) > 1e-4) {
      warnings.push_back(fmt::format("domain.size.{} is {:.6g} cells, so it is rounded from {:.6g} to {:.6g}.", axis,
                                     exact, domain.size[axis], count * grid.spacing));
    }
    grid.box.size[axis] = static_cast<int>(count) + (grid.on_faces[axis] ? 1 : 0);
  }
}

void LatticePlan::choose_time_step() {
  const Flow& flow = setup.flow;
  const Json& mach = setup.numerics().at("mach");
  // Above a relaxation time of 1 the error at walls grows quickly, so viscous flows get a shorter step. So do large
  // differences of pressure, which the lattice carries as differences of density.
  const double fastest = mach.is_number()
                             ? prescribed.peak_speed * std::numbers::sqrt3 / mach.get<double>()
                             : std::max({prescribed.peak_speed / kUsualLatticeSpeed, 6 * flow.viscosity / grid.spacing,
                                         std::sqrt(3 * prescribed.pressure_range / flow.density / kUsualDensityRange)});
  // A whole number of steps in L / U puts round times on steps.
  const double passage = flow.length / flow.speed;
  steps_per_time = std::ceil(passage * fastest / grid.spacing * (1 - 1e-9)) / passage;
  speed_unit = grid.spacing * steps_per_time;
  pressure_unit = flow.density * speed_unit * speed_unit / 3;
  if (!std::isnormal(pressure_unit))
    throw InputError("the case's speeds are beyond the range of floating-point numbers.");
  for (int axis = 0; axis < 3; ++axis) force[axis] = flow.acceleration[axis] / (speed_unit * steps_per_time);
}

void LatticePlan::choose_rates() {
  const Json& numerics = setup.numerics();
  const double excess = 3 * setup.flow.viscosity / (speed_unit * grid.spacing);
  const double shear = 1 / (0.5 + excess);
  rates = {shear, shear, shear, shear, 0};
  if (collision == Collision::trt) rates.odd = 1 / (0.5 + numerics.at("magic").get<double>() / excess);
  if (collision == Collision::mrt) {
    const Json& given = numerics.at("rates");
    rates = {given.at("even"), given.at("odd"), shear, given.at("bulk"), 0};
  }
  if (collision == Collision::regularised) rates = {1, 1, shear, numerics.at("rates").at("bulk"), 0};
  rates.eddy_factor = (eddies == Eddies::stored ? 3 : 18 * std::numbers::sqrt2) * eddy_constant * eddy_constant;
}

void LatticePlan::describe() {
  const std::vector<int> shape(grid.box.size.items, grid.box.size.items + grid.dimensions);
  derived = {{"lattice", "lattice", fmt::format("D{}Q{}", grid.dimensions, lattice.size())},
             {"collision", "collision", setup.numerics().at("collision")},
             {"grid", "grid", shape},
             {"cells", "cells", grid.box.count()},
             {"reynolds", "Reynolds number", setup.flow.reynolds()},
             {"dx", "dx", grid.spacing},
             {"dt", "dt", 1 / steps_per_time},
             {"tau", "relaxation time (tau)", relaxation_time()},
             {"mach", "lattice Mach number", mach_of(prescribed.peak_speed)}};
  describe_bodies(*this);
  sample_steps = blade_sample_steps(*this);
  if (const std::optional<double> passing = blade_passing_frequency(setup.bodies))
    derived.push_back({"blade_passing", "blade-passing frequency", *passing});
  own_columns = columns_of(*this);
  for (const Column& column : own_columns) {
    series_columns.push_back(column.name);
    series_scales.push_back(column.scale);
  }
  for (const Probe& probe : setup.output.probes) {
    for (const std::string& name : quantity_names(grid.dimensions)) {
      series_columns.push_back(probe.name + "." + name);
      series_scales.push_back(name == "p" ? setup.flow.pressure_scale() : setup.flow.speed);
    }
  }
  batch_key = fmt::format("lbm {} {} {} {} {} {} {} {} {} {} {}", fmt::join(shape, "x"), lattice.size(),
                          name_of(setup.precision), static_cast<int>(form_of(collision, setup.precision)),
                          extrapolated_walls, forced(), setup.output.probes.size(), setup.time.average_from.has_value(),
                          still_faces, varying_faces, unsteady_faces);
  const Sponge& sponge = surroundings.sponge;
  batch_key += fmt::format(" {} {} {} {} {} {} {} ", static_cast<int>(eddies), driven(), surroundings.absorbing_outlets,
                           setup.output.energy, setup.output.reynolds_stress, fmt::join(sponge.low.items, ","),
                           fmt::join(sponge.high.items, ","));
  for (const Obstacle& obstacle : obstacles)
    batch_key += obstacle.moves() ? fmt::format("m{}", obstacle.moving_blades()) : "f";
  for (const Boundary& face : boundaries.faces) batch_key += std::to_string(static_cast<int>(face.type));
}

Index LatticePlan::array_stride() const {
  // Arrays start three cache lines apart within a page, so that a cell's populations fall in different cache sets.
  constexpr Index kPage = 4096;
  constexpr Index kSkew = 192;
  const auto size = static_cast<Index>(storage_bytes(setup.precision));
  const Index bytes = grid.box.count() * size;
  const Index unit = bytes < 8 * kPage ? 128 : kPage;
  return ((bytes + unit - 1) / unit * unit + kSkew) / size;
}

FlowSample LatticePlan::in_case_units(const double* values) const {
  return {values[0] * speed_unit, values[1] * speed_unit, values[2] * speed_unit,
          values[3] * pressure_unit + prescribed.pressure_level};
}

double LatticePlan::state_bytes(Backend backend) const { return member_bytes(*this, backend); }

std::vector<std::string> LatticePlan::review(const Metrics& metrics) const {
  return review_speed(*this, metrics.at("max_speed"));
}

std::vector<Silhouette> LatticePlan::silhouettes() const { return silhouettes_of(*this); }

std::unique_ptr<Simulation> LatticePlan::create(std::span<const Plan* const> members, const Target& target) const {
  return make_simulation(plans_as<LatticePlan>(members), target);
}

}  // namespace karman::lbm
