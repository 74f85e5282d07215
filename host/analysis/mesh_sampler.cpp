#include "host/analysis/mesh_sampler.hpp"

namespace karman {
namespace {

/// A point on a curved wall lies a little off the straight side that stands for it.
constexpr double kWallMargin = 0.25;

int velocity_parts(const MeshFlow& flow) { return flow.grid->axis ? 3 : 2; }

void append_quantities(std::vector<double>& row, const MeshFlow& flow, const MeshState& state,
                       const MeshStencil& stencil) {
  for (int part = 0; part < velocity_parts(flow); ++part) row.push_back(stencil.of(flow, state.fields[0], part));
  for (std::size_t k = 1; k < state.fields.size(); ++k) row.push_back(stencil.of(flow, state.fields[k]));
}

}  // namespace

MeshStencil MeshStencil::within(int i, int j, Vector2 shares) {
  const double x = std::clamp(shares.real(), 0.0, 1.0) - 0.5;
  const double y = std::clamp(shares.imag(), 0.0, 1.0) - 0.5;
  const double right = x < 0 ? x + 1 : x;
  const double up = y < 0 ? y + 1 : y;
  return {
      x < 0 ? i - 1 : i, y < 0 ? j - 1 : j, {(1 - right) * (1 - up), right * (1 - up), (1 - right) * up, right * up}};
}

double MeshStencil::of(const MeshFlow& flow, const Field& field, int part) const {
  double sum = 0;
  for (int corner = 0; corner < 4; ++corner)
    sum += weights.at(corner) * flow.value(field, i + corner % 2, j + corner / 2, part);
  return sum;
}

std::optional<MeshStencil> MeshLocator::search(Vector2 point, int reach, double margin) {
  for (int j = std::max(0, latest_[1] - reach); j < std::min(grid_.box[1], latest_[1] + reach + 1); ++j) {
    for (int i = std::max(0, latest_[0] - reach); i < std::min(grid_.box[0], latest_[0] + reach + 1); ++i) {
      const double size = std::norm(grid_.node(i + 1, j + 1) - grid_.node(i, j)) +
                          std::norm(grid_.node(i + 1, j) - grid_.node(i, j + 1));
      if (!grid_.is_fluid(i, j) || std::norm(point - grid_.node(i, j)) > 2 * size) continue;
      if (const std::optional<Vector2> shares = grid_.shares_in(i, j, point, margin)) {
        latest_ = {i, j, 0};
        return MeshStencil::within(i, j, *shares);
      }
    }
  }
  return std::nullopt;
}

std::optional<MeshStencil> MeshLocator::find(Vector2 point) {
  const int whole = std::max(grid_.box[0], grid_.box[1]);
  std::optional<MeshStencil> found = search(point, 4, 1e-9);
  if (!found) found = search(point, whole, 1e-9);
  return found ? found : search(point, whole, kWallMargin);
}

std::vector<std::string> quantity_names(const MeshFlow& flow, const MeshState& state) {
  std::vector<std::string> names = quantity_names(velocity_parts(flow));
  for (std::size_t k = 2; k < state.fields.size(); ++k) names.push_back(state.fields[k].name);
  return names;
}

Table sample_line(const MeshFlow& flow, const Line& line) {
  Table table{{"x", "y"}, {}};
  for (const std::string& name : quantity_names(flow, flow.instant)) table.columns.push_back(name);
  if (flow.mean) {
    for (const std::string& name : quantity_names(flow, *flow.mean)) table.columns.push_back(name + "_mean");
  }
  // Cells differ in size, so there are two points for each.
  const int points = line.points.value_or(2 * std::max(flow.grid->box[0], flow.grid->box[1]) + 1);
  MeshLocator locator(*flow.grid);
  for (int k = 0; k < points; ++k) {
    const double share = static_cast<double>(k) / (points - 1);
    const Vector2 point(std::lerp(line.from[0], line.to[0], share), std::lerp(line.from[1], line.to[1], share));
    const std::optional<MeshStencil> stencil = locator.find(point);
    if (!stencil) continue;
    table.add_row({point.real(), point.imag()});
    append_quantities(table.values, flow, flow.instant, *stencil);
    if (flow.mean) append_quantities(table.values, flow, *flow.mean, *stencil);
  }
  return table;
}

}  // namespace karman
