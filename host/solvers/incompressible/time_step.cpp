#include "host/solvers/incompressible/time_step.hpp"

#include <fmt/core.h>

#include <numbers>

namespace karman::incompressible {
namespace {

constexpr double kStepsInPeriod = 100;

/// What the stream past a body, and its spin, do in the first 50 L / U.
struct Passage {
  double peak_speed = 0;
  double period = HUGE_VAL;  ///< of the harmonic motion with the same rms speed and acceleration

  Passage(const FlowPlan& plan, const Path& path, double last_time) {
    constexpr int kSamples = 499;
    const Flow& flow = plan.setup.flow;
    const double span = std::min(50 * flow.length / flow.speed, last_time);
    const double instant = 1e-4 * flow.time_scale();
    const auto stream = [&](double time) {
      return Vector2(flow.stream[0]({}, time), flow.stream[1]({}, time)) - (path ? path(time).velocity : 0);
    };
    double early = 0;
    Vector2 mean;
    double squares = 0;
    double accelerations = 0;
    for (int sample = 0; sample < kSamples; ++sample) {
      // Unevenly, so that no period can hide between the samples.
      const double time = span * (sample + std::fmod(0.618034 * sample * sample, 1.0)) / kSamples;
      const Vector2 velocity = stream(time);
      const double speed =
          std::abs(velocity) + std::abs(plan.body()->motion.spin({}, time)) * plan.geometry->body_radius / 2;
      if (std::isfinite(speed)) peak_speed = std::max(peak_speed, speed);
      if (sample == kSamples / 10) early = peak_speed;
      mean += velocity / double{kSamples};
      squares += std::norm(velocity) / kSamples;
      accelerations += std::norm((stream(time + instant) - velocity) / instant) / kSamples;
    }
    // An even acceleration has no peak; the first tenth then stands for it.
    peak_speed = std::min(peak_speed, 4 * std::max(early, flow.speed));
    if (const double swing = squares - std::norm(mean); swing > 1e-8 * flow.speed * flow.speed && accelerations > 0)
      period = 2 * std::numbers::pi * std::sqrt(swing / accelerations);
  }
};

/// A table may be extended between two parts of a run, so it has no say in the step.
Passage lasting_passage(const FlowPlan& plan) {
  const Motion& motion = plan.body()->motion;
  return {plan, motion.last_time ? Path() : motion.path, HUGE_VAL};
}

void warn_of_fast_motion(FlowPlan& plan) {
  const Motion& motion = plan.body()->motion;
  if (!motion.path) return;
  const Passage passage(plan, motion.path, motion.last_time.value_or(HUGE_VAL));
  const double suited = std::min(passage.period / kStepsInPeriod,
                                 2 * plan.geometry->typical_spacing / std::max(passage.peak_speed, plan.peak_speed));
  if (plan.time_step() <= 3 * suited) return;
  plan.warnings.push_back(fmt::format(
      "the time step of {:.3g} is too long for the body's motion. Set numerics.incompressible.time_step to {:.2g}.",
      plan.time_step(), suited));
}

double peak_speed_of(const FlowPlan& plan) {
  const Case& setup = plan.setup;
  double peak = plan.prescribed.peak_speed;
  if (plan.body() != nullptr) peak = std::max(peak, lasting_passage(plan).peak_speed);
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
  const double courant = setup.numerics().value("courant", layout.steady     ? 8.0
                                                           : bounded         ? 0.3
                                                           : layout.has_body ? 2.0
                                                                             : 1.0);
  double diffusivity = setup.flow.viscosity;
  for (const CarriedScalar& scalar : setup.scalars) diffusivity = std::max(diffusivity, scalar.diffusivity);
  // The slowest mode of diffusion counts as a speed, so that it is followed as closely as convection is.
  const double speed = std::max(plan.peak_speed, 4 * std::numbers::pi * diffusivity / setup.flow.length);
  double step = courant * plan.geometry->typical_spacing / speed;
  if (const Body* body = plan.body()) {
    const std::optional<Mounting>& mounting = body->motion.mounting;
    const std::optional<double> frequency = body->motion.frequency;
    step = std::min(step, (frequency ? 1 / *frequency : lasting_passage(plan).period) / kStepsInPeriod);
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
  const std::optional<double> given = optional_at<double>(plan.setup.numerics(), "time_step");
  // A whole number of steps in L / U puts round times on steps.
  const double passage = plan.setup.flow.length / plan.setup.flow.speed;
  plan.steps_per_time = given ? 1 / *given : std::ceil(passage / longest_step(plan) * (1 - 1e-9)) / passage;
  if (plan.body() != nullptr) warn_of_fast_motion(plan);
}

}  // namespace karman::incompressible
