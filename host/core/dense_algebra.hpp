#pragma once

#include <vector>

namespace karman {

/// Column by column.
struct DenseMatrix {
  int rows;
  int columns;
  std::vector<double> values;

  DenseMatrix(int row_count, int column_count)
      : rows(row_count), columns(column_count), values(static_cast<std::size_t>(rows) * columns) {}

  double& operator()(int row, int column) { return values[static_cast<std::size_t>(column) * rows + row]; }
  double operator()(int row, int column) const { return values[static_cast<std::size_t>(column) * rows + row]; }
};

/// The largest value first. Each vector is a column, of length 1, whose largest entry is positive.
struct Eigenpairs {
  std::vector<double> values;
  DenseMatrix vectors;
};

/// Of a symmetric matrix, of which it reads the lower half.
Eigenpairs eigenpairs_of(const DenseMatrix& matrix);

/// For each column of `sides`.
DenseMatrix solve_for_columns(DenseMatrix matrix, DenseMatrix sides);

DenseMatrix inverse_of(DenseMatrix matrix);

}  // namespace karman
