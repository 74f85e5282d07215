#include <cufft.h>

#include "cuda/row_transform.cuh"
#include "host/core/errors.hpp"

namespace karman::cuda {
namespace {

void check(cufftResult result, const char* action) {
  if (result == CUFFT_SUCCESS) return;
  throw ResourceError(std::string("cuFFT failed while ") + action + ", with code " + std::to_string(result) +
                      (result == CUFFT_ALLOC_FAILED ? ": out of memory. Use a smaller --batch." : "."));
}

}  // namespace

RowTransform::RowTransform(Device& device, const RowShape& shape) {
  const cudaStream_t stream = dynamic_cast<Executor&>(device).selected_stream();
  const bool fp64 = shape.precision == Precision::fp64;
  int length = shape.length;
  int reals = shape.pitch;
  int modes = shape.pitch / 2;
  const int rows = shape.rows * shape.members;
  check(cufftPlanMany(&plans_[0], 1, &length, &modes, 1, modes, &reals, 1, reals, fp64 ? CUFFT_Z2D : CUFFT_C2R, rows),
        "planning");
  const cufftResult forward =
      cufftPlanMany(&plans_[1], 1, &length, &reals, 1, reals, &modes, 1, modes, fp64 ? CUFFT_D2Z : CUFFT_R2C, rows);
  if (forward != CUFFT_SUCCESS) cufftDestroy(plans_[0]);
  check(forward, "planning");
  for (const int plan : plans_) check(cufftSetStream(plan, stream), "choosing a stream");
}

RowTransform::~RowTransform() {
  for (const int plan : plans_) cufftDestroy(plan);
}

void RowTransform::apply(double* data, bool forward) const {
  auto* modes = reinterpret_cast<cufftDoubleComplex*>(data);
  check(forward ? cufftExecD2Z(plans_[1], data, modes) : cufftExecZ2D(plans_[0], modes, data), "transforming");
}

void RowTransform::apply(float* data, bool forward) const {
  auto* modes = reinterpret_cast<cufftComplex*>(data);
  check(forward ? cufftExecR2C(plans_[1], data, modes) : cufftExecC2R(plans_[0], modes, data), "transforming");
}

}  // namespace karman::cuda
