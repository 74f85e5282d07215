#include "host/solvers/incompressible/pressure_tables.hpp"

#include <numbers>

namespace karman::incompressible {
namespace {

using Line = std::vector<double>;

/// See LineFactors. A line that nothing holds has its last unknown set to zero, as has a cell without links.
struct FactoredLine {
  Line inverse_pivot;
  Line onward;
  Line closure;

  /// `held` is the diagonal, less the links along the line.
  FactoredLine(const Line& north, const Line& held)
      : inverse_pivot(held.size()), onward(held.size()), closure(held.size()) {
    const std::size_t last = held.size() - 1;
    // Only sums of positive terms, so a singular line is told exactly.
    double excess = 0;
    for (std::size_t j = 0; j <= last; ++j) {
      excess = held[j] + (j > 0 ? excess * onward[j - 1] : 0);
      const double link = j < last ? north[j] : 0;
      inverse_pivot[j] = excess + link > 0 ? 1 / (excess + link) : 0;
      onward[j] = link * inverse_pivot[j];
    }
    Line jump(held.size());
    jump.front() = north[last];
    jump.back() = -north[last];
    jump = solve(jump);
    for (std::size_t j = 0; j <= last; ++j) closure[j] = jump[j] / (1 + jump.front() - jump.back());
  }

  Line solve(Line x) const {
    for (std::size_t j = 1; j < x.size(); ++j) x[j] += onward[j - 1] * x[j - 1];
    for (std::size_t j = x.size(); j-- > 0;)
      x[j] = inverse_pivot[j] * x[j] + (j + 1 < x.size() ? onward[j] * x[j + 1] : 0);
    const double jump = x.front() - x.back();
    for (std::size_t j = 0; j < x.size(); ++j) x[j] -= closure[j] * jump;
    return x;
  }
};

using Columns = std::vector<ColumnLinks>;

const Line& east_of(const Columns& level, std::size_t i) { return level[(i + 1) % level.size()].west; }

FactoredLine factor_column(const Columns& level, std::size_t i) {
  Line held = level[i].ground;
  for (std::size_t j = 0; j < held.size(); ++j) held[j] += level[i].west[j] + east_of(level, i)[j];
  return {level[i].north, held};
}

/// An odd count of columns gets one more, half-way along the link across the seam.
void make_even(Columns& level) {
  if (level.size() % 2 == 0) return;
  for (double& link : level[0].west) link *= 2;
  const Line nothing(level[0].west.size());
  level.push_back({level[0].west, nothing, nothing});
}

/// Hands each odd column's links to its neighbours, by the weights with which it follows them. Those weights solve the
/// column's own equations, so pockets and narrow passages between blocks live on in the coarser levels.
Columns coarsened(const Columns& fine) {
  Columns coarse;
  for (std::size_t i = 0; i < fine.size(); i += 2) coarse.push_back(fine[i]);
  const std::size_t rows = fine[0].west.size();
  for (std::size_t i = 1; i < fine.size(); i += 2) {
    const ColumnLinks& odd = fine[i];
    const Line& east = east_of(fine, i);
    const FactoredLine line = factor_column(fine, i);
    const Line to_left = line.solve(odd.west);
    const Line to_right = line.solve(east);
    const Line to_ground = line.solve(odd.ground);
    ColumnLinks& left = coarse[i / 2];
    ColumnLinks& right = coarse[(i / 2 + 1) % coarse.size()];
    for (std::size_t j = 0; j < rows; ++j) {
      const std::size_t above = (j + 1) % rows;
      right.west[j] = coarse.size() == 1 ? 0 : (odd.west[j] * to_right[j] + east[j] * to_left[j]) / 2;
      left.north[j] += odd.north[j] * (to_left[j] + to_left[above]) / 2;
      right.north[j] += odd.north[j] * (to_right[j] + to_right[above]) / 2;
      left.ground[j] += odd.west[j] * to_ground[j];
      right.ground[j] += east[j] * to_ground[j];
    }
  }
  return coarse;
}

void write_level(const Columns& level, const LevelShape& shape, bool rings, std::vector<float>& tables) {
  const auto write = [&](LevelTable which, std::size_t i, const Line& values) {
    const Index first =
        shape.tables + (2 * which + static_cast<Index>(i % 2)) * shape.array_size + static_cast<Index>(i / 2);
    for (Index j = 0; j < std::ssize(values); ++j) tables[first + j * shape.pitch] = static_cast<float>(values[j]);
  };
  for (std::size_t i = 0; i < level.size(); ++i) {
    const FactoredLine line = factor_column(level, i);
    write(kWestLink, i, level[i].west);
    write(kInversePivot, i, line.inverse_pivot);
    write(kOnward, i, line.onward);
    if (rings) write(kClosure, i, line.closure);
  }
  write(kWestLink, level.size(), level[0].west);
}

}  // namespace

Levels::Levels(const Layout& layout) {
  for (int columns = layout.columns; shapes.empty() || columns > 0; columns = columns > 1 ? shapes.back().half : 0) {
    const int half = (columns + 1) / 2;
    const int pitch = (half + 2 + 7) / 8 * 8;
    const Index size = Index{pitch} * layout.rows;
    shapes.push_back({half, pitch, size, table_floats, work_floats});
    table_floats += (layout.periodic[1] ? 8 : 6) * size;
    work_floats += 4 * size;
  }
  // Room for a vector that starts in the last row, and for the address of closures that are not there.
  table_floats += 2 * shapes.back().array_size + 16;
}

std::vector<ColumnLinks> potential_links(const FlowPlan& plan) {
  const StructuredGrid& grid = *plan.mesh;
  const auto stiff = [&](int i, int j, int direction) {
    const FaceMetric face(grid, i, j, direction);
    return face.conductance * (1 + (plan.layout.slant != 0 ? std::min(std::abs(face.slant), 1.0) : 0));
  };
  const Line nothing(grid.box[1]);
  std::vector<ColumnLinks> columns(grid.box[0], {nothing, nothing, nothing});
  grid.for_fluid_cells([&](int i, int j) {
    columns[i].west[j] = stiff(i, j, 0);
    columns[i].north[j] = stiff(i, j + 1, 1);
  });
  for (std::size_t f = 0; f < plan.boundary.faces.size(); ++f) {
    const FacePlace& place = plan.boundary.places[f];
    if (plan.boundary.faces[f].kind == FaceKind::outlet)
      columns[place.i].ground[place.j] += BoundaryMetric(grid, place.i, place.j, place.side).conductance();
  }
  return columns;
}

std::vector<double> fourier_tables(const FlowPlan& plan) {
  const Spectra<double> shape = spectra_for<double>(plan.layout);
  const ColumnLinks column = potential_links(plan)[1];
  const Index size = Index{shape.rows} * shape.pitch;
  std::vector<double> tables(shape.table_count * size);
  for (int part = 0; part < shape.modes(); ++part) {
    const int mode = part / 2;
    const double eigenvalue = std::pow(2 * std::sin(std::numbers::pi * mode / shape.length), 2);
    Line held = column.ground;
    for (int j = 0; j < shape.rows; ++j) held[j] += eigenvalue * column.west[j];
    const FactoredLine line(column.north, held);
    const std::array lines = {&line.inverse_pivot, &line.onward, &line.closure};
    for (int table = 0; table < shape.table_count; ++table) {
      for (int j = 0; j < shape.rows; ++j) tables[table * size + Index{j} * shape.pitch + part] = (*lines.at(table))[j];
    }
  }
  return tables;
}

std::vector<float> multigrid_tables(const FlowPlan& plan) {
  const Levels levels(plan.layout);
  std::vector<float> tables(levels.table_floats);
  Columns level = potential_links(plan);
  for (const LevelShape& shape : levels.shapes) {
    make_even(level);
    write_level(level, shape, plan.layout.periodic[1], tables);
    level = coarsened(level);
  }
  return tables;
}

}  // namespace karman::incompressible
