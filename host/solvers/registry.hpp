#pragma once

#include "host/solvers/solver.hpp"

namespace karman {

const std::vector<Solver>& solvers();

/// The keys of a case, with every solver's numerics.
const Key& all_case_keys();

const Solver& solver_of(const Case& setup);

/// The reference back end computes in FP64 whatever the case asks.
void use_precision_of(Backend backend, Case& setup);

std::unique_ptr<Plan> make_plan(Case setup, Backend backend);

}  // namespace karman
