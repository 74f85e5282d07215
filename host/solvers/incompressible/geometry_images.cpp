#include "host/solvers/incompressible/images.hpp"
#include "host/solvers/incompressible/pressure_tables.hpp"

namespace karman::incompressible {
namespace {

template <class Value>
std::vector<double> at_corners(const Layout& layout, const Value& value) {
  CellImage image(layout);
  for (int j = 0; j <= layout.rows; ++j) {
    for (int i = 0; i <= layout.columns; ++i) image(i, j) = value(i, j);
  }
  return std::move(image.values);
}

}  // namespace

void cell_geometry(const FlowPlan& plan, const ImageSink& sink) {
  const StructuredGrid& grid = *plan.mesh;
  const Layout& layout = plan.layout;
  for (int axis = 0; axis < 2; ++axis) {
    // Only differences count, but for the radius; FP32 keeps more of them near the origin.
    const double origin = axis == layout.radial ? 0 : plan.setup.domain.origin[axis];
    sink(kNode + axis, at_corners(layout, [&](int i, int j) { return component(grid.node(i, j), axis) - origin; }));
    sink(kConductance + axis,
         at_corners(layout, [&](int i, int j) { return FaceMetric(grid, i, j, axis).conductance; }));
    if (layout.slant != 0)
      sink(layout.slant + axis, at_corners(layout, [&](int i, int j) { return FaceMetric(grid, i, j, axis).slant; }));
  }
  CellImage inverse_volume(layout);
  grid.for_fluid_cells([&](int i, int j) { inverse_volume(i, j) = 1 / grid.volume(i, j); });
  sink(kInverseVolume, inverse_volume.values);
  if (layout.ground == 0) return;
  CellImage ground(layout);
  const std::vector<ColumnLinks> links = potential_links(plan);
  grid.for_fluid_cells([&](int i, int j) { ground(i, j) = links[i].ground[j]; });
  sink(layout.ground, ground.values);
}

void face_geometry(const FlowPlan& plan, const ImageSink& sink) {
  const StructuredGrid& grid = *plan.mesh;
  const std::vector<FacePlace>& places = plan.boundary.places;
  const auto edge_of = [&](int f) { return grid.edge(places[f].i, places[f].j, places[f].side); };
  std::vector<std::vector<double>> arrays(kOutflow);
  for (int f = 0; f < std::ssize(places); ++f) {
    const Face& face = plan.boundary.faces[f];
    const BoundaryMetric metric(grid, places[f].i, places[f].j, places[f].side);
    const Vector2 arm = edge_of(f).middle() - (plan.body() != nullptr ? plan.body()->pivot : 0);
    const auto [near, far] = metric.distances;
    double span = 0;
    for (const int other : {face.before, face.after})
      span += other == f ? 0 : (std::abs(edge_of(other).along()) + std::abs(edge_of(f).along())) / 2;
    // Where the wall turns sharply into the fluid, an extrapolated pressure would drive a jet along it.
    const auto rises = [&](int other, double way) {
      const Vector2 along = edge_of(other).along();
      return way * dot(along, metric.area) < -0.3 * std::abs(along) * metric.size;
    };
    const bool in_nook = rises(face.before, -1) || rises(face.after, 1);
    const std::array<double, kOutflow> values = {
        metric.area.real(),
        metric.area.imag(),
        arm.real(),
        arm.imag(),
        metric.size,
        near,
        metric.size * (1 / near + 1 / far),
        metric.size * near / (far * (far - near)),
        span > 0 && plan.layout.slant != 0 ? metric.size * metric.lean / span : 0,
        in_nook ? 0 : 0.5};
    for (int array = 0; array < kOutflow; ++array) arrays[array].push_back(values.at(array));
  }
  for (int array = 0; array < kOutflow; ++array) sink(array, arrays[array]);
}

}  // namespace karman::incompressible
