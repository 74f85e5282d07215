// A member's state as a checkpoint stores it: without ghosts, padding or anything that a step works out afresh.
#pragma once

#include "host/solvers/incompressible/plan.hpp"
#include "host/solvers/incompressible/storage.hpp"

namespace karman::incompressible {

/// Equal rectangles of device memory, which a StateArray has one after another.
struct StoredArray {
  StateArray array;
  std::vector<std::byte*> pieces;
  Index pitch;                              ///< between the rows of a piece, in values
  const StructuredGrid* blanked = nullptr;  ///< if the pieces are cells, of which those in blocks count as zero

  void read(Device& device, Index first_row, void* target) const;
  void write(Device& device, Index first_row, const void* source) const;
};

/// Transfers take one piece at a time.
std::vector<StoredArray> stored_arrays(const Storage& storage, const FlowPlan& plan, int member);

}  // namespace karman::incompressible
