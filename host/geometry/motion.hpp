// Prescribed paths of a body.
#pragma once

#include <functional>
#include <vector>

#include "host/geometry/vector2.hpp"

namespace karman {

struct PathPoint {
  Vector2 position;
  Vector2 velocity;
};

using Path = std::function<PathPoint(double time)>;

/// amplitude * sin(2 pi frequency t + phase), along each axis.
Path harmonic_path(Vector2 amplitude, Vector2 frequency, Vector2 phase);

/// The velocity comes from differences over a small share of `time_scale`, and from no time before zero.
Path differentiated_path(std::function<Vector2(double)> position, double time_scale);

/// A cubic spline through the rows.
Path tabulated_path(std::vector<double> times, std::vector<Vector2> positions);

/// Each component grows from nothing to its full size over its own duration, with no jump in acceleration.
Path ramped_path(Path path, Vector2 duration);

}  // namespace karman
