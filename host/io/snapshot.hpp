// Snapshots of the fields: an HDF5 file each, and one XDMF file that strings them together in time.
#pragma once

#include <map>

#include "host/analysis/derived_fields.hpp"
#include "host/geometry/structured_grid.hpp"
#include "host/io/hdf5.hpp"

namespace karman {

struct SnapshotEntry {
  std::int64_t step = 0;
  double time = 0;
  std::map<std::string, int> components;  ///< of each field

  std::string file_name() const;
};
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(SnapshotEntry, step, time, components)

/// Fields are at the points of a uniform grid, or at the cells of a mesh.
struct SnapshotGrid {
  const UniformGrid& uniform;
  const StructuredGrid* mesh;
};

inline constexpr const char* kNodesName = "nodes";

class SnapshotWriter {
 public:
  /// Fields are stored in the precision of the arithmetic.
  SnapshotWriter(const std::filesystem::path& path, SnapshotGrid grid, Precision precision, std::int64_t step,
                 double time);

  void add(const std::vector<Field>& fields, int layer);
  SnapshotEntry finish();

 private:
  hdf5::File file_;
  Box box_;
  Precision type_;
  SnapshotEntry entry_;
  std::map<std::string, hdf5::Dataset> datasets_;
};

std::string xdmf_index(const std::vector<SnapshotEntry>& snapshots, SnapshotGrid grid, Precision precision);

}  // namespace karman
