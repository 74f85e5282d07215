#pragma once

#include "host/solvers/incompressible/plan.hpp"
#include "host/solvers/incompressible/storage.hpp"

namespace karman::incompressible {

/// Fetches a member's flow, in the case's units. It must have been observed since its last step.
MeshFlow read_flow(const Storage& storage, const FlowPlan& plan, int member);

}  // namespace karman::incompressible
