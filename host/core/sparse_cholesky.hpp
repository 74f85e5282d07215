#pragma once

#include <memory>
#include <vector>

namespace karman {

struct MatrixEntry {
  int row;
  int column;
  double value;
};

/// The factors of a sparse matrix that is symmetric and positive definite.
class SparseCholesky {
 public:
  SparseCholesky() = default;
  /// Entries at one place are added. Only those of the lower half are read.
  SparseCholesky(int size, const std::vector<MatrixEntry>& entries);

  std::vector<double> solve(std::vector<double> side) const;

 private:
  struct Factors;
  std::shared_ptr<const Factors> factors_;
};

}  // namespace karman
