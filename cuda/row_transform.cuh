#pragma once

#include <list>

#include "cuda/executor.cuh"
#include "host/core/row_shape.hpp"

namespace karman::cuda {

/// Real Fourier transforms of the rows of a batch's first members, in place, by cuFFT.
class RowTransform {
 public:
  /// The members of a launch must lie side by side.
  static constexpr bool kPacked = true;

  RowTransform(Device& device, const RowShape& shape);
  RowTransform(const RowTransform&) = delete;
  RowTransform& operator=(const RowTransform&) = delete;
  ~RowTransform();

  /// The rows of a few more members may be overwritten.
  void apply(double* data, int members, bool forward);
  void apply(float* data, int members, bool forward);

 private:
  struct Plans {
    int members;
    int backward;
    int forward;
  };

  const Plans& plans_for(int members);
  template <class Real>
  const Plans& prepared(Real* data, int members, bool forward);
  void drop_oldest();

  Executor& executor_;
  RowShape shape_;
  Buffer work_;
  std::list<Plans> plans_;  ///< the latest used comes first
};

}  // namespace karman::cuda
