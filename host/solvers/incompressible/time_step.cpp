#include "host/solvers/incompressible/time_step.hpp"

#include <numbers>

namespace karman::incompressible {
namespace {

constexpr double kStepsInPeriod = 100;

/// Of the stream past the body and of its spinning wall, over the first 50 L / U.
double peak_speed_past(const Body& body, const FlowPlan& plan) {
  constexpr int kSamples = 499;
  const Flow& flow = plan.setup.flow;
  const Motion& motion = body.motion;
  const double span = std::min(50 * flow.length / flow.speed, motion.last_time.value_or(HUGE_VAL));
  double peak = 0;
  // An even acceleration has no peak; the sizes of the first tenth then stand for it.
  double early = 0;
  for (int sample = 0; sample <= kSamples; ++sample) {
    const double time = span * sample / kSamples;
    const Vector2 stream(flow.stream[0]({}, time), flow.stream[1]({}, time));
    const double speed = std::abs(stream - (motion.path ? motion.path(time).velocity : 0)) +
                         std::abs(motion.spin({}, time)) * plan.geometry->body_radius / 2;
    if (std::isfinite(speed)) peak = std::max(peak, speed);
    if (sample == kSamples / 10) early = peak;
  }
  return std::min(peak, 4 * std::max(early, flow.speed));
}

double peak_speed_of(const FlowPlan& plan) {
  const Case& setup = plan.setup;
  double peak = plan.prescribed.peak_speed;
  if (plan.body() != nullptr) peak = std::max(peak, peak_speed_past(*plan.body(), plan));
  if (setup.heat) {
    // Half the speed of free fall.
    peak = std::max(
        peak, std::sqrt(std::abs(in_plane(setup.heat->buoyancy)) * setup.scalars[0].scale * setup.flow.length) / 2);
  }
  if (const std::optional<MagneticField>& field = setup.flow.magnetic_field) {
    // The scale of the secondary flow (Davidson 1992).
    peak = std::max(peak, field->strength *
                              std::sqrt(field->conductivity * std::abs(field->angular_frequency) / setup.flow.density) *
                              setup.domain.size[plan.layout.radial]);
  }
  return peak;
}

double longest_step(const FlowPlan& plan) {
  const Case& setup = plan.setup;
  const Layout& layout = plan.layout;
  const bool bounded = layout.momentum_scheme == Scheme::bounded ||
                       (layout.fields > layout.velocities && layout.scalar_scheme == Scheme::bounded);
  const double courant = setup.numerics().value("courant", layout.steady ? 8.0 : bounded ? 0.3 : layout.has_body ? 2.0 : 1.0);
  double diffusivity = setup.flow.viscosity;
  for (const CarriedScalar& scalar : setup.scalars) diffusivity = std::max(diffusivity, scalar.diffusivity);
  // The slowest mode of diffusion counts as a speed, so that it is followed as closely as convection is.
  const double speed = std::max(plan.peak_speed, 4 * std::numbers::pi * diffusivity / setup.flow.length);
  double step = courant * plan.geometry->typical_spacing / speed;
  if (const Body* body = plan.body()) {
    const std::optional<Mounting>& mounting = body->motion.mounting;
    if (const std::optional<double> frequency = body->motion.frequency)
      step = std::min(step, 1 / (kStepsInPeriod * *frequency));
    if (mounting && mounting->stiffness > 0) {
      const double mass = mounting->mass + setup.flow.density * body->outline.area();
      step = std::min(step, 2 * std::numbers::pi * std::sqrt(mass / mounting->stiffness) / kStepsInPeriod);
    }
  }
  return step;
}

}  // namespace

void choose_time_step(FlowPlan& plan) {
  plan.peak_speed = peak_speed_of(plan);
  if (const auto given = optional_at<double>(plan.setup.numerics(), "time_step")) {
    plan.steps_per_time = 1 / *given;
    return;
  }
  // A whole number of steps in L / U puts round times on steps.
  const double passage = plan.setup.flow.length / plan.setup.flow.speed;
  plan.steps_per_time = std::ceil(passage / longest_step(plan) * (1 - 1e-9)) / passage;
}

}  // namespace karman::incompressible
