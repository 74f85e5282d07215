#pragma once

#include "host/analysis/mesh_flow.hpp"

namespace karman {

/// What FieldStatistics gives on a uniform grid, and the mean, extremes and error of each scalar. `fields` are the
/// flow's cell_fields.
Metrics mesh_statistics(const MeshFlow& flow, const std::vector<Field>& fields, const Case& setup);

}  // namespace karman
