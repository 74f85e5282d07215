#pragma once

#include <complex>

#include "host/geometry/point.hpp"

namespace karman {

/// A position or a vector in the plane, as x + i y.
using Vector2 = std::complex<double>;

inline double dot(Vector2 a, Vector2 b) { return a.real() * b.real() + a.imag() * b.imag(); }
inline double cross(Vector2 a, Vector2 b) { return a.real() * b.imag() - a.imag() * b.real(); }
inline double component(Vector2 vector, int axis) { return axis == 0 ? vector.real() : vector.imag(); }
inline Vector2 turned_left(Vector2 vector) { return {-vector.imag(), vector.real()}; }

inline Point as_point(Vector2 vector) { return {vector.real(), vector.imag(), 0}; }
inline Vector2 in_plane(const Point& point) { return {point[0], point[1]}; }

}  // namespace karman
