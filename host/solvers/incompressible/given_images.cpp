#include <numbers>

#include "host/solvers/incompressible/images.hpp"
#include "host/solvers/incompressible/magnetic_force.hpp"

namespace karman::incompressible {
namespace {

/// Temperatures are counted from the reference, which keeps their digits in FP32.
template <class Real>
PhaseChange<Real> phase_of(const Case& setup) {
  if (!setup.heat || !setup.heat->freezing) return {};
  const Freezing& freezing = *setup.heat->freezing;
  const double range = freezing.liquidus - freezing.solidus;
  const double latent = freezing.latent_heat / setup.heat->specific_heat;
  constexpr double kResistance = 1000;  // in a time scale; the solid then moves a millionth as fast as the liquid would
  return {Real(freezing.solidus - setup.scalars[0].level),
          Real(range),
          Real(latent),
          Real(1 / (range + latent)),
          Real(freezing.solid_conductivity / setup.heat->conductivity),
          Real(1 / freezing.rigid_below),
          Real(kResistance / setup.flow.time_scale())};
}

double stored_scalar(const FlowPlan& plan, int field, double value) {
  const double excess = value - plan.scalar(field).level;
  return plan.layout.is_enthalpy(field) ? phase_of<double>(plan.setup).enthalpy(excess) : excess;
}

/// The formula that a face has for a field; null if it has none, and the value or gradient is zero.
const Formula* formula_for(const FlowPlan& plan, const Boundary* condition, int field) {
  const Layout& layout = plan.layout;
  if (condition == nullptr) return nullptr;
  if (field < layout.velocities) return &condition->given.velocity[field];
  if (const std::optional<Formula>& value = condition->scalars[field - layout.velocities]) return &*value;
  return layout.heated && field == layout.heat() && condition->type != BoundaryType::inlet ? &condition->heat_flux
                                                                                           : nullptr;
}

bool changes_on_faces(const FlowPlan& plan, int field) {
  return std::ranges::any_of(plan.boundary.places, [&](const FacePlace& place) {
    const Formula* formula = field < 0 ? (place.condition != nullptr ? &place.condition->given.pressure : nullptr)
                                       : formula_for(plan, place.condition, field);
    return formula != nullptr && formula->varies_in_time();
  });
}

Point middle_of(const FlowPlan& plan, const FacePlace& place) {
  return as_point(plan.mesh->edge(place.i, place.j, place.side).middle());
}

/// At the start, a value that is not finite is an error; later, it stops the run as a divergence does.
double evaluated(const Formula& formula, const Point& point, double time, bool at_start) {
  return at_start ? formula.checked(point, time) : formula(point, time);
}

}  // namespace

void initial_cells(const FlowPlan& plan, const ImageSink& sink) {
  const Case& setup = plan.setup;
  const auto image_of = [&](const auto& value) {
    CellImage image(plan.layout);
    plan.mesh->for_fluid_cells([&](int i, int j) { image(i, j) = value(as_point(plan.mesh->centre(i, j))); });
    return std::move(image.values);
  };
  const Cue cue = cue_at(plan, 0);
  const bool streaming = plan.layout.has_body && !setup.document.at("initial").contains("velocity");
  for (int field = 0; field < plan.layout.fields; ++field) {
    const std::vector<double> values = image_of([&](const Point& point) {
      if (field >= plan.layout.velocities)
        return stored_scalar(plan, field, plan.scalar(field).initial.checked(point, 0));
      return (streaming ? cue.stream[field] : setup.initial.velocity[field].checked(point, 0)) -
             (field < 2 ? cue.velocity[field] : 0);
    });
    sink(Layout::now(field), values);
    sink(Layout::ahead(field), values);
  }
  if (!setup.has_initial_pressure()) return;
  sink(kPressure, image_of([&](const Point& point) {
         return (setup.initial.pressure.checked(point, 0) - plan.pressure_from(0)) / setup.flow.density;
       }));
}

void given_faces(const FlowPlan& plan, double time, bool all, const ImageSink& sink) {
  const std::vector<FacePlace>& places = plan.boundary.places;
  std::vector<double> values(places.size());
  for (int field = 0; field < plan.layout.fields; ++field) {
    if (!all && !changes_on_faces(plan, field)) continue;
    for (std::size_t f = 0; f < places.size(); ++f) {
      const Formula* formula = formula_for(plan, places[f].condition, field);
      values[f] = formula != nullptr ? evaluated(*formula, middle_of(plan, places[f]), time, all) : 0;
      if (field < plan.layout.velocities || formula == nullptr) continue;
      values[f] = plan.boundary.faces[f].fixes(field) ? stored_scalar(plan, field, values[f])
                                                      : values[f] / plan.setup.heat.value_or(Heat()).conductivity;
    }
    sink(Layout::given(field), values);
  }
  if (!all && !changes_on_faces(plan, -1)) return;
  for (std::size_t f = 0; f < places.size(); ++f) {
    const bool open = plan.boundary.faces[f].kind == FaceKind::outlet;
    values[f] = open ? (evaluated(places[f].condition->given.pressure, middle_of(plan, places[f]), time, all) -
                        plan.pressure_from(0)) /
                           plan.setup.flow.density
                     : 0;
  }
  sink(kGivenPressure, values);
}

void given_sources(const FlowPlan& plan, double time, bool all, const ImageSink& sink) {
  for (int field = 0; field < plan.layout.fields; ++field) {
    const Formula& formula = plan.source_of(field);
    if (plan.layout.source[field] == 0 || (!all && !formula.varies_in_time())) continue;
    std::optional<MagneticForce> magnetic;
    if (field == kSwirl && plan.setup.flow.magnetic_field)
      magnetic.emplace(plan.setup, *plan.setup.flow.magnetic_field);
    CellImage image(plan.layout);
    plan.mesh->for_fluid_cells([&](int i, int j) {
      const Point point = as_point(plan.mesh->centre(i, j));
      image(i, j) = evaluated(formula, point, time, all) + (magnetic ? (*magnetic)(point) : 0);
    });
    sink(plan.layout.source[field], image.values);
  }
}

bool has_changing_formulas(const FlowPlan& plan) {
  for (int field = -1; field < plan.layout.fields; ++field) {
    if (changes_on_faces(plan, field) || (field >= 0 && plan.source_of(field).varies_in_time())) return true;
  }
  return false;
}

Cue cue_at(const FlowPlan& plan, double time) {
  if (plan.body() == nullptr) return {};
  const Motion& motion = plan.body()->motion;
  const PathPoint point =
      motion.path ? motion.path(time) : PathPoint{motion.mounting ? motion.mounting->displacement : 0, 0};
  const Vector2 pulse = plan.layout.steady ? 0 : plan.setup.disturbance.at(time);
  const std::array<Formula, 3>& stream = plan.setup.flow.stream;
  return {{point.position.real(), point.position.imag()},
          {point.velocity.real(), point.velocity.imag()},
          {pulse.real(), pulse.imag()},
          {stream[0]({}, time), stream[1]({}, time)},
          motion.spin({}, time)};
}

template <class Real>
Parameters<Real> parameters_of(const FlowPlan& plan) {
  const Case& setup = plan.setup;
  const Flow& flow = setup.flow;
  Parameters<Real> parameters{};
  parameters.step = plan.time_step();
  parameters.time_step = Real(plan.time_step());
  for (int field = 0; field < plan.layout.fields; ++field) {
    const bool moves = field < plan.layout.velocities;
    parameters.diffusivity[field] = Real(moves ? flow.viscosity : plan.scalar(field).diffusivity);
    parameters.inverse_scale[field] = Real(1 / (moves ? flow.speed : plan.scalar(field).scale));
  }
  for (int axis = 0; axis < 3; ++axis) parameters.acceleration[axis] = Real(flow.acceleration[axis]);
  if (setup.heat) parameters.buoyancy = {Real(setup.heat->buoyancy[0]), Real(setup.heat->buoyancy[1])};
  parameters.phase = phase_of<Real>(setup);
  if (const Body* body = plan.body(); body != nullptr && body->motion.mounting) {
    // The added masses along two axes sum to 4 pi R^2 - 2 A. Over one step, the Stokes layer adds to each.
    const double radius = plan.geometry->body_radius;
    const double reach = radius + std::sqrt(flow.viscosity * plan.time_step());
    const Mounting& mounting = *body->motion.mounting;
    parameters.spring = {mounting.mass / flow.density, mounting.damping / flow.density,
                         mounting.stiffness / flow.density,
                         4 * std::numbers::pi * reach * reach - 2 * body->outline.area()};
  }
  const Json& pressure = setup.numerics().at("pressure");
  parameters.tolerance = pressure.at("tolerance");
  parameters.most_cycles = pressure.at("max_cycles");
  parameters.rounding_floor =
      std::numeric_limits<Real>::epsilon() * Real(flow.speed * (plan.layout.radial >= 0 ? std::sqrt(flow.length) : 1));
  double volume = 0;
  plan.mesh->for_fluid_cells([&](int i, int j) { volume += plan.mesh->volume(i, j); });
  parameters.inverse_total_volume = Real(1 / volume);
  return parameters;
}

template Parameters<float> parameters_of(const FlowPlan& plan);
template Parameters<double> parameters_of(const FlowPlan& plan);

}  // namespace karman::incompressible
