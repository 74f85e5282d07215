#include "host/core/sparse_cholesky.hpp"

#include <Eigen/SparseCholesky>

namespace karman {

struct SparseCholesky::Factors : Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> {
  using SimplicialLDLT::SimplicialLDLT;
};

SparseCholesky::SparseCholesky(int size, const std::vector<MatrixEntry>& entries) {
  std::vector<Eigen::Triplet<double>> triplets;
  triplets.reserve(entries.size());
  for (const MatrixEntry& entry : entries) triplets.emplace_back(entry.row, entry.column, entry.value);
  Eigen::SparseMatrix<double> matrix(size, size);
  matrix.setFromTriplets(triplets.begin(), triplets.end());
  factors_ = std::make_shared<const Factors>(matrix);
}

std::vector<double> SparseCholesky::solve(std::vector<double> side) const {
  const Eigen::VectorXd solution = factors_->solve(Eigen::Map<const Eigen::VectorXd>(side.data(), std::ssize(side)));
  std::copy_n(solution.data(), side.size(), side.begin());
  return side;
}

}  // namespace karman
