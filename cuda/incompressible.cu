// Compiled once for each precision, which the build names in KARMAN_REAL.
#include "cuda/plane_executor.cuh"
#include "host/solvers/incompressible/executor_stepper.hpp"

namespace karman::incompressible {

template <class Real>
std::unique_ptr<Stepper> make_cuda_stepper(Storage& storage) {
  return std::make_unique<ExecutorStepper<cuda::PlaneExecutor, Real>>(storage);
}

template std::unique_ptr<Stepper> make_cuda_stepper<KARMAN_REAL>(Storage& storage);

}  // namespace karman::incompressible
