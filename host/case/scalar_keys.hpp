#pragma once

#include "host/case/key.hpp"

namespace karman {

Key heat_keys();
Key nanofluid_keys();
Key passive_scalar_keys();

/// Adds to an object's keys those that say what a surface does to heat and scalars.
Key with_surface_keys(Key surface);

}  // namespace karman
