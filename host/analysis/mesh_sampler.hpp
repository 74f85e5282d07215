// Values between the cells of a body-fitted grid.
#pragma once

#include "host/analysis/mesh_flow.hpp"
#include "host/io/table.hpp"

namespace karman {

/// The weights of cells (i, j), (i + 1, j), (i, j + 1) and (i + 1, j + 1), of which some may be ghosts.
struct MeshStencil {
  int i = 0;
  int j = 0;
  std::array<double, 4> weights{};

  /// From a place in a fluid cell, in shares of its two indices.
  static MeshStencil within(int i, int j, Vector2 shares);
  double of(const MeshFlow& flow, const Field& field, int part = 0) const;
};

class MeshLocator {
 public:
  explicit MeshLocator(const StructuredGrid& grid) : grid_(grid) {}

  /// Nothing for a point in a solid or beyond the grid. It is quick for a point near the one before.
  std::optional<MeshStencil> find(Vector2 point);

 private:
  std::optional<MeshStencil> search(Vector2 point, int reach, double margin);

  const StructuredGrid& grid_;
  Cell latest_{};
};

/// x, y, u, v, [w,] p and the scalars, and the same with _mean where there are means. Points in a solid are left out.
Table sample_line(const MeshFlow& flow, const Line& line);

/// The columns that a state gives a line.
std::vector<std::string> quantity_names(const MeshFlow& flow, const MeshState& state);

}  // namespace karman
