#include "host/core/dense_algebra.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <utility>

namespace karman {
namespace {

/// A copy, which is aligned. On a mere view, Eigen's rounding would depend on the address.
Eigen::MatrixXd as_eigen(const DenseMatrix& matrix) {
  return Eigen::Map<const Eigen::MatrixXd>(matrix.values.data(), matrix.rows, matrix.columns);
}

}  // namespace

Eigenpairs eigenpairs_of(const DenseMatrix& matrix) {
  const int size = matrix.rows;
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(as_eigen(matrix));
  Eigenpairs pairs{{}, {size, size}};
  for (int k = 0; k < size; ++k) {
    const double* vector = &solver.eigenvectors().coeffRef(0, size - 1 - k);
    const auto [least, most] = std::minmax_element(vector, vector + size);
    pairs.values.push_back(solver.eigenvalues()[size - 1 - k]);
    for (int row = 0; row < size; ++row) pairs.vectors(row, k) = *most >= -*least ? vector[row] : -vector[row];
  }
  return pairs;
}

DenseMatrix solve_for_columns(DenseMatrix matrix, DenseMatrix sides) {
  // A large matrix is let go as soon as it is copied, and solved for in place.
  const Eigen::PartialPivLU<Eigen::MatrixXd> factors(as_eigen(std::exchange(matrix, {0, 0})));
  Eigen::MatrixXd solved = as_eigen(sides);
  solved = factors.solve(solved);
  std::copy_n(solved.data(), sides.values.size(), sides.values.begin());
  return sides;
}

DenseMatrix inverse_of(DenseMatrix matrix) {
  DenseMatrix identity(matrix.rows, matrix.rows);
  for (int k = 0; k < matrix.rows; ++k) identity(k, k) = 1;
  return solve_for_columns(std::move(matrix), std::move(identity));
}

}  // namespace karman
