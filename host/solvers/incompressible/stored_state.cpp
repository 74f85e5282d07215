#include "host/solvers/incompressible/stored_state.hpp"

namespace karman::incompressible {

StoredArrays stored_arrays(const Storage& storage, const FlowPlan& plan, int member) {
  using enum StateArray::Role;
  const Layout& layout = storage.layout;
  const Precision real = storage.precision();
  StoredArrays all;
  const auto cells = [&](int array) { return storage.slabs.at(storage.cells_at(member, array) + layout.origin()); };
  const auto faces = [&](int array) { return storage.slabs.at(storage.faces_at(member, array)); };

  std::vector<void*> on_cells = {cells(kPressure), cells(kPotential)};
  std::vector<void*> on_faces = {faces(kOutflow), faces(kGivenPressure), faces(kOutletPressure)};
  for (int field = 0; field < layout.fields; ++field) {
    on_cells.insert(on_cells.end(), {cells(Layout::now(field)), cells(Layout::ahead(field))});
    on_faces.insert(on_faces.end(), {faces(Layout::given(field)), faces(Layout::value(field))});
  }
  all.add("cells", solution, real, layout.rows, layout.columns, layout.pitch, on_cells, plan.mesh.get());
  all.add("fluxes", solution, real, layout.rows + 1, layout.columns + 1, layout.pitch,
          {cells(kFlux), cells(kFlux + 1), cells(kFluxAhead), cells(kFluxAhead + 1)});
  all.add("boundary", solution, real, 1, layout.faces, 0, on_faces);
  all.add("frame", solution, Precision::fp64, 1, sizeof(Frame) / sizeof(double), 0,
          {storage.frames.data<Frame>() + member});
  all.add("cycles", monitor, Precision::fp64, 1, 1, 0, {&storage.controls.data<Control>()[member].total_cycles});
  const int monitored = layout.fields * storage.monitored_count;
  all.add("monitored", monitor, real, 1, monitored, 0, {storage.monitored_values.at(Index{member} * monitored)});
  if (storage.means.sums == nullptr) return all;

  double* sums = storage.means.sums + member * storage.means.member_stride;
  std::vector<void*> cell_sums;
  for (int quantity = 0; quantity <= layout.fields; ++quantity)
    cell_sums.push_back(sums + quantity * layout.stride + layout.origin() + layout.index(-1, -1));
  all.add("cell_sums", mean, Precision::fp64, layout.rows + 2, layout.columns + 2, layout.pitch, cell_sums);
  all.add("face_sums", mean, Precision::fp64, kObservedOnFaces, layout.faces, layout.face_stride,
          {sums + (layout.fields + 1) * layout.stride});
  all.add("samples", mean, Precision::fp64, 1, 1, 0, {&storage.controls.data<Control>()[member].samples});
  return all;
}

void rescale_history(Storage& storage, int member, double ratio) {
  const auto extrapolate = [&](int now_array, int ahead_array) {
    const std::vector<double> now = storage.slabs.read(storage.layout.stride, storage.cells_at(member, now_array));
    std::vector<double> ahead = storage.slabs.read(storage.layout.stride, storage.cells_at(member, ahead_array));
    for (std::size_t k = 0; k < now.size(); ++k) ahead[k] = now[k] + ratio * (ahead[k] - now[k]);
    storage.slabs.write(ahead, storage.cells_at(member, ahead_array));
  };
  for (int field = 0; field < storage.layout.fields; ++field) extrapolate(Layout::now(field), Layout::ahead(field));
  for (int direction = 0; direction < 2; ++direction) extrapolate(kFlux + direction, kFluxAhead + direction);

  std::vector<Frame> frame = storage.frames.read<Frame>(1, member);
  for (int axis = 0; axis < 2; ++axis) {
    SpringState& body = frame[0].body[axis];
    for (Tracked* tracked : {&body.position, &body.velocity, &body.load, &frame[0].drift[axis]})
      tracked->change *= ratio;
  }
  storage.frames.write(frame, member);

  // Its mean is taken over the number of the step, which has grown.
  std::vector<Control> control = storage.controls.read<Control>(1, member);
  control[0].total_cycles /= ratio;
  storage.controls.write(control, member);
}

}  // namespace karman::incompressible
