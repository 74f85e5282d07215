#pragma once

#include "host/core/precision.hpp"
#include "kernels/core/portable.hpp"

namespace karman {

/// Rows of real numbers to be transformed in place, member after member. A row's spectrum takes length / 2 + 1 complex
/// numbers, and neither direction divides by the length.
struct RowShape {
  Precision precision;
  int length;
  int pitch;  ///< a multiple of 8
  int rows;
  int members;

  Index start_of(int member, int row) const { return (Index{member} * rows + row) * pitch; }
};

}  // namespace karman
