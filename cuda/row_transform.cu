#include <cufft.h>

#include <algorithm>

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

RowTransform::RowTransform(Device& device, const RowShape& shape)
    : executor_(dynamic_cast<Executor&>(device)), shape_(shape) {}

RowTransform::~RowTransform() {
  while (!plans_.empty()) drop_oldest();
}

void RowTransform::drop_oldest() {
  // A plan's queued work needs its memory.
  cudaDeviceSynchronize();
  cufftDestroy(plans_.back().backward);
  cufftDestroy(plans_.back().forward);
  plans_.pop_back();
}

// Planning is slow, so a plan serves until a twelfth of its members have left.
const RowTransform::Plans& RowTransform::plans_for(int members) {
  constexpr std::size_t kKept = 3;
  const cudaStream_t stream = executor_.selected_stream();
  const auto fitting = std::find_if(plans_.begin(), plans_.end(), [&](const Plans& plans) {
    return members <= plans.members && members >= plans.members - plans.members / 12;
  });
  if (fitting != plans_.end()) {
    plans_.splice(plans_.begin(), plans_, fitting);
    return plans_.front();
  }
  if (plans_.size() == kKept) drop_oldest();

  const bool fp64 = shape_.precision == Precision::fp64;
  int length = shape_.length;
  int reals = shape_.pitch;
  int modes = shape_.pitch / 2;
  const int rows = shape_.rows * members;
  Plans made{members, 0, 0};
  std::size_t work = 0;
  const auto plan = [&](int& handle, int& in, int& out, cufftType type) {
    std::size_t bytes = 0;
    check(cufftCreate(&handle), "planning");
    cufftResult result = cufftSetAutoAllocation(handle, 0);
    if (result == CUFFT_SUCCESS)
      result = cufftMakePlanMany(handle, 1, &length, &in, 1, in, &out, 1, out, type, rows, &bytes);
    if (result != CUFFT_SUCCESS) cufftDestroy(handle);
    work = std::max(work, bytes);
    return result;
  };
  check(plan(made.backward, modes, reals, fp64 ? CUFFT_Z2D : CUFFT_C2R), "planning");
  const cufftResult forward = plan(made.forward, reals, modes, fp64 ? CUFFT_D2Z : CUFFT_R2C);
  if (forward != CUFFT_SUCCESS) cufftDestroy(made.backward);
  check(forward, "planning");
  plans_.push_front(made);

  // The plans run in turn on one stream, so they can share a work area.
  if (work > work_.bytes()) {
    executor_.wait();
    work_ = Buffer(executor_, work);
  }
  for (const Plans& plans : plans_) {
    for (const int handle : {plans.backward, plans.forward}) {
      check(cufftSetStream(handle, stream), "choosing a stream");
      if (work_.bytes() > 0) check(cufftSetWorkArea(handle, work_.data()), "setting a work area");
    }
  }
  return plans_.front();
}

// cuFFT may combine the signals of a batch, and rows that no member rewrites would grow until they overflow.
template <class Real>
const RowTransform::Plans& RowTransform::prepared(Real* data, int members, bool forward) {
  const Plans& plans = plans_for(members);
  if (forward && members < plans.members)
    executor_.clear(data + shape_.start_of(members, 0), shape_.start_of(plans.members - members, 0) * sizeof(Real));
  return plans;
}

void RowTransform::apply(double* data, int members, bool forward) {
  const Plans& plans = prepared(data, members, forward);
  auto* modes = reinterpret_cast<cufftDoubleComplex*>(data);
  check(forward ? cufftExecD2Z(plans.forward, data, modes) : cufftExecZ2D(plans.backward, modes, data), "transforming");
}

void RowTransform::apply(float* data, int members, bool forward) {
  const Plans& plans = prepared(data, members, forward);
  auto* modes = reinterpret_cast<cufftComplex*>(data);
  check(forward ? cufftExecR2C(plans.forward, data, modes) : cufftExecC2R(plans.backward, modes, data), "transforming");
}

}  // namespace karman::cuda
