#include "host/geometry/motion.hpp"

#include <numbers>

#include "host/geometry/spline.hpp"

namespace karman {
namespace {

/// Builds a point from along(axis), which gives a position and a velocity.
template <class Along>
PathPoint by_axis(const Along& along) {
  const auto [x, u] = along(0);
  const auto [y, v] = along(1);
  return {{x, y}, {u, v}};
}

}  // namespace

Path harmonic_path(Vector2 amplitude, Vector2 frequency, Vector2 phase) {
  return [=](double time) {
    return by_axis([&](int axis) {
      const double rate = 2 * std::numbers::pi * component(frequency, axis);
      const double angle = rate * time + component(phase, axis);
      const double size = component(amplitude, axis);
      return std::pair(size * std::sin(angle), size * rate * std::cos(angle));
    });
  };
}

Path differentiated_path(std::function<Vector2(double)> position, double time_scale) {
  return [position = std::move(position), step = 1e-5 * time_scale](double time) {
    const Vector2 here = position(time);
    const Vector2 ahead = position(time + step);
    const Vector2 rise =
        time < step ? 4.0 * ahead - 3.0 * here - position(time + 2 * step) : ahead - position(time - step);
    return PathPoint{here, rise / (2 * step)};
  };
}

Path tabulated_path(std::vector<double> times, std::vector<Vector2> positions) {
  return [spline = Spline(std::move(times), std::move(positions))](double time) {
    return PathPoint{spline.at(time), spline.slope(time)};
  };
}

Path ramped_path(Path path, Vector2 duration) {
  return [path = std::move(path), duration](double time) {
    const PathPoint full = path(time);
    return by_axis([&](int axis) {
      const double position = component(full.position, axis);
      const double velocity = component(full.velocity, axis);
      const double length = component(duration, axis);
      if (time >= length) return std::pair(position, velocity);
      const double s = time / length;
      const double share = s * s * s * (10 - 15 * s + 6 * s * s);
      const double growth = 30 * s * s * (1 - s) * (1 - s) / length;
      return std::pair(share * position, share * velocity + growth * position);
    });
  };
}

}  // namespace karman
