// What the two solvers of the potential need that does not change: their shapes, and the factors of their lines.
#pragma once

#include "host/solvers/incompressible/plan.hpp"
#include "kernels/incompressible/fourier.hpp"
#include "kernels/incompressible/multigrid.hpp"

namespace karman::incompressible {

struct Levels {
  std::vector<LevelShape> shapes;  ///< the last has one column
  Index table_floats = 0;
  Index work_floats = 0;

  explicit Levels(const Layout& layout);
};

/// Without its pointers.
template <class Real>
Spectra<Real> spectra_for(const Layout& layout) {
  const int length = layout.periodic[0] ? layout.columns : 2 * layout.columns;
  return {nullptr, nullptr, nullptr, length, (length + 2 + 7) / 8 * 8, layout.rows, layout.periodic[1] ? 3 : 2};
}

/// The equation of the potential on one column: what ties each cell to the one on its left, to the one above it (for
/// the last, across the seam) and to outlets.
struct ColumnLinks {
  std::vector<double> west;
  std::vector<double> north;
  std::vector<double> ground;
};

/// For each column of the grid.
std::vector<ColumnLinks> potential_links(const FlowPlan& plan);

std::vector<double> fourier_tables(const FlowPlan& plan);
std::vector<float> multigrid_tables(const FlowPlan& plan);

}  // namespace karman::incompressible
