#pragma once

#include "host/solvers/solver.hpp"

namespace karman::incompressible {

Solver solver();

}  // namespace karman::incompressible
