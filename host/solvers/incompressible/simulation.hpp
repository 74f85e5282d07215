#pragma once

#include "host/solvers/incompressible/plan.hpp"

namespace karman::incompressible {

std::unique_ptr<Simulation> make_simulation(FlowPlans plans, const Target& target);

}  // namespace karman::incompressible
