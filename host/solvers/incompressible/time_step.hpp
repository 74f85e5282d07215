#pragma once

#include "host/solvers/incompressible/plan.hpp"

namespace karman::incompressible {

/// Sets the plan's peak speed and its steps per unit time. Neither depends on when the run, or a table, ends.
void choose_time_step(FlowPlan& plan);

}  // namespace karman::incompressible
