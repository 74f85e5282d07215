// What a run needs of the host on any back end, so that a plan far too large is refused before it is worked out.
#pragma once

#include <fmt/core.h>

#include "host/core/errors.hpp"
#include "host/core/words.hpp"
#include "host/cpu/executor.hpp"

namespace karman {

/// Three planes of flow for the derivatives, and about a dozen planes of derived fields and their copies.
constexpr double output_planes_of_grid(int dimensions) { return dimensions == 3 ? 24 : 14; }
inline constexpr double kOutputPlanesOfMesh = 20;
inline constexpr double kOutputBytesOfMeshCell = kOutputPlanesOfMesh * sizeof(double);
/// Sampling a cloud takes a copy of it.
inline constexpr double kOutputBytesOfParticle = 300;

inline void require_host_memory(double bytes, const std::string& remedy) {
  constexpr double kNotWorthAsking = 1e8;
  if (bytes < kNotWorthAsking) return;
  const auto free = static_cast<double>(cpu::available_memory());
  if (bytes > free)
    throw ResourceError(fmt::format("not enough memory on the host: at least {} are needed and {} are free. {}",
                                    describe_bytes(bytes), describe_bytes(free), remedy));
}

}  // namespace karman
