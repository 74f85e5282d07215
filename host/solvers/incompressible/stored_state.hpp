// A member's state as a checkpoint stores it: without ghosts, padding or anything that a step works out afresh.
#pragma once

#include "host/solvers/incompressible/plan.hpp"
#include "host/solvers/incompressible/storage.hpp"
#include "host/solvers/stored_array.hpp"

namespace karman::incompressible {

StoredArrays stored_arrays(const Storage& storage, const FlowPlan& plan, int member);

/// Makes what a member keeps of its last step suit steps that are `ratio` times as long.
void rescale_history(Storage& storage, int member, double ratio);

}  // namespace karman::incompressible
