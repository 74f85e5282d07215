// Compiled once for each precision, which the build names in KARMAN_REAL.
#include "host/cpu/plane_executor.hpp"
#include "host/solvers/incompressible/executor_stepper.hpp"

namespace karman::incompressible {

template <class Real>
std::unique_ptr<Stepper> make_cpu_stepper(Storage& storage) {
  return std::make_unique<ExecutorStepper<cpu::PlaneExecutor, Real>>(storage);
}

template std::unique_ptr<Stepper> make_cpu_stepper<KARMAN_REAL>(Storage& storage);

}  // namespace karman::incompressible
