// What the solver cannot do, and what it doubts.
#pragma once

#include "host/solvers/incompressible/plan.hpp"

namespace karman::incompressible {

/// Refuses a case that asks for what the method lacks.
void require_supported(const Case& setup);

/// Refuses a plan that cannot work, and adds warnings to one that may not.
void add_advice(FlowPlan& plan);

std::vector<std::string> review_result(const FlowPlan& plan, const Metrics& metrics);

}  // namespace karman::incompressible
