#pragma once

#include "kernels/incompressible/batch.hpp"

namespace karman::incompressible {

/// Moves the body and sets the clock, for the next step or else for the projection of the initial flow. The body's
/// motion is one of the named FP64 accumulators.
template <class Real>
struct BeginStep {
  Batch<Real> batch;
  const Cue* cues;  ///< of this step, for each member
  bool initial;

  KARMAN_INLINE void operator()(int slot, Index /*item*/) const {
    const Parameters<Real>& parameters = batch.parameters(slot);
    Control& control = batch.control(slot);
    Clock<Real>& clock = batch.clock(slot);
    // The first step has no history, and a steady run wants none: both take backward Euler steps.
    const bool euler = control.step == 0 || batch.steady;
    const BackwardStep step = {euler ? parameters.step : parameters.step * 2 / 3, euler ? 0.0 : 1.0 / 3};
    control.step += initial ? 0 : 1;
    control.cycles = 0;
    control.solved = 0;
    clock.weight = static_cast<Real>(step.weight);
    clock.history = static_cast<Real>(step.history);
    clock.extrapolation = initial || batch.steady ? 0 : 1;
    clock.pressure_gain = initial ? 0 : 1 / clock.weight;
    clock.tolerance = initial ? lesser(parameters.tolerance, Real(1e-6)) : parameters.tolerance;
    for (int axis = 0; axis < 2; ++axis) {
      clock.acceleration[axis] = parameters.acceleration[axis];
      if (batch.has_body) move(slot, axis, step, cues[batch.members[slot]]);
    }
  }

 private:
  KARMAN_INLINE void move(int slot, int axis, const BackwardStep& step, const Cue& cue) const {
    Frame& frame = batch.frame(slot);
    Clock<Real>& clock = batch.clock(slot);
    SpringState& body = frame.body[axis];
    if (batch.sprung[axis] && !initial) {
      body.advance(batch.parameters(slot).spring, step);
    } else {
      body.position.value = cue.position[axis];
      body.velocity.value = cue.velocity[axis];
    }
    const double drift = cue.pulse[axis] - body.velocity.value;
    // By the same differences as the fluid, so that a uniform stream needs no pressure to follow the frame.
    clock.acceleration[axis] += static_cast<Real>(step.rate_to(frame.drift[axis], drift));
    frame.drift[axis].move_to(drift);
    const double far = cue.stream[axis] + drift;
    clock.far[axis] = static_cast<Real>(far);
    clock.far_change[axis] = initial ? 0 : static_cast<Real>(far - frame.far[axis]);
    frame.far[axis] = far;
    frame.spin = cue.spin;
    clock.spin = static_cast<Real>(cue.spin);
  }
};

}  // namespace karman::incompressible
