#pragma once

#include <array>

#include "cuda/executor.cuh"
#include "host/core/row_shape.hpp"

namespace karman::cuda {

/// Real Fourier transforms of all the rows of a batch, in place, by cuFFT.
class RowTransform {
 public:
  RowTransform(Device& device, const RowShape& shape);
  RowTransform(const RowTransform&) = delete;
  RowTransform& operator=(const RowTransform&) = delete;
  ~RowTransform();

  void apply(double* data, bool forward) const;
  void apply(float* data, bool forward) const;

 private:
  std::array<int, 2> plans_{};  ///< backward, forward
};

}  // namespace karman::cuda
