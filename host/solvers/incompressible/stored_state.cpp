#include "host/solvers/incompressible/stored_state.hpp"

#include <cstring>

namespace karman::incompressible {
namespace {

std::vector<std::byte> fetch_piece(const StoredArray& stored, Device& device, Index first_row) {
  const StateArray& array = stored.array;
  std::vector<std::byte> bytes((array.rows_at_once - 1) * stored.pitch * storage_bytes(array.type) + array.row_bytes());
  device.download(bytes.data(), stored.pieces[first_row / array.rows_at_once], bytes.size());
  return bytes;
}

}  // namespace

void StoredArray::read(Device& device, Index first_row, void* target) const {
  const std::vector<std::byte> piece = fetch_piece(*this, device, first_row);
  const std::size_t size = storage_bytes(array.type);
  for (int j = 0; j < array.rows_at_once; ++j) {
    std::byte* row = static_cast<std::byte*>(target) + j * array.row_bytes();
    std::memcpy(row, &piece[j * pitch * size], array.row_bytes());
    for (int i = 0; blanked != nullptr && i < array.columns; ++i) {
      if (!blanked->is_fluid(i, j)) std::memset(row + i * size, 0, size);
    }
  }
}

void StoredArray::write(Device& device, Index first_row, const void* source) const {
  std::vector<std::byte> piece = fetch_piece(*this, device, first_row);
  for (Index j = 0; j < array.rows_at_once; ++j)
    std::memcpy(&piece[j * pitch * storage_bytes(array.type)],
                static_cast<const std::byte*>(source) + j * array.row_bytes(), array.row_bytes());
  device.upload(pieces[first_row / array.rows_at_once], piece.data(), piece.size());
}

std::vector<StoredArray> stored_arrays(const Storage& storage, const FlowPlan& plan, int member) {
  using enum StateArray::Role;
  const Layout& layout = storage.layout;
  const Precision real = storage.precision();
  std::vector<StoredArray> all;
  const auto add = [&](const char* name, StateArray::Role role, Precision type, int rows, int columns, Index pitch,
                       const std::vector<void*>& pieces) {
    if (columns == 0) return;  // a box that is periodic both ways has no boundary
    all.push_back({{name, role, type, std::ssize(pieces) * rows, columns, rows}, {}, pitch});
    for (void* piece : pieces) all.back().pieces.push_back(static_cast<std::byte*>(piece));
  };
  const auto cells = [&](int array) { return storage.slabs.at(storage.cells_at(member, array) + layout.origin()); };
  const auto faces = [&](int array) { return storage.slabs.at(storage.faces_at(member, array)); };

  std::vector<void*> on_cells = {cells(kPressure), cells(kPotential)};
  std::vector<void*> on_faces = {faces(kOutflow), faces(kGivenPressure), faces(kOutletPressure)};
  for (int field = 0; field < layout.fields; ++field) {
    on_cells.insert(on_cells.end(), {cells(Layout::now(field)), cells(Layout::ahead(field))});
    on_faces.insert(on_faces.end(), {faces(Layout::given(field)), faces(Layout::value(field))});
  }
  add("cells", solution, real, layout.rows, layout.columns, layout.pitch, on_cells);
  all.back().blanked = plan.mesh.get();
  add("fluxes", solution, real, layout.rows + 1, layout.columns + 1, layout.pitch,
      {cells(kFlux), cells(kFlux + 1), cells(kFluxAhead), cells(kFluxAhead + 1)});
  add("boundary", solution, real, 1, layout.faces, 0, on_faces);
  add("frame", solution, Precision::fp64, 1, sizeof(Frame) / sizeof(double), 0,
      {storage.frames.data<Frame>() + member});
  add("cycles", monitor, Precision::fp64, 1, 1, 0, {&storage.controls.data<Control>()[member].total_cycles});
  const int monitored = layout.fields * storage.monitored_count;
  add("monitored", monitor, real, 1, monitored, 0, {storage.monitored_values.at(Index{member} * monitored)});
  if (storage.means.sums == nullptr) return all;

  double* sums = storage.means.sums + member * storage.means.member_stride;
  std::vector<void*> cell_sums;
  for (int quantity = 0; quantity <= layout.fields; ++quantity)
    cell_sums.push_back(sums + quantity * layout.stride + layout.origin() + layout.index(-1, -1));
  add("cell_sums", mean, Precision::fp64, layout.rows + 2, layout.columns + 2, layout.pitch, cell_sums);
  add("face_sums", mean, Precision::fp64, kObservedOnFaces, layout.faces, layout.face_stride,
      {sums + (layout.fields + 1) * layout.stride});
  add("samples", mean, Precision::fp64, 1, 1, 0, {&storage.controls.data<Control>()[member].samples});
  return all;
}

}  // namespace karman::incompressible
