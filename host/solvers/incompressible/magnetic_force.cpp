#include "host/solvers/incompressible/magnetic_force.hpp"

#include <numbers>

namespace karman::incompressible {
namespace {

constexpr int kTerms = 200;

double root_of_slope(int k) {
  double x = (k - 0.25) * std::numbers::pi;
  x -= 7 / (8 * x);
  for (int iteration = 0; iteration < 8; ++iteration) {
    const double value = std::cyl_bessel_j(1.0, x);
    const double slope = std::cyl_bessel_j(0.0, x) - value / x;
    x += slope / (slope / x + (1 - 1 / (x * x)) * value);  // Newton's step, by Bessel's equation
  }
  return x;
}

}  // namespace

MagneticForce::MagneticForce(const Case& setup, const MagneticField& field)
    : axis_(setup.domain.axis.value_or(0)),
      radius_(setup.domain.size[1 - axis_]),
      half_height_(setup.domain.size[axis_] / 2),
      middle_(setup.domain.origin[axis_] + half_height_),
      strength_(field.conductivity * field.angular_frequency * field.strength * field.strength /
                (2 * setup.flow.density)) {
  const bool endless = field.endless || setup.boundaries.faces[2 * axis_].type == BoundaryType::periodic;
  for (int k = 1; k <= kTerms && !endless; ++k) roots_.push_back(root_of_slope(k));
}

double MagneticForce::operator()(const Point& point) {
  const double radius = point[1 - axis_];
  std::vector<double>& factors = by_radius_[radius];
  for (std::size_t k = factors.size(); k < roots_.size(); ++k) {
    const double root = roots_[k];
    factors.push_back(2 * radius_ * std::cyl_bessel_j(1.0, root * radius / radius_) /
                      ((root * root - 1) * std::cyl_bessel_j(1.0, root)));
  }
  const double height = std::abs(point[axis_] - middle_);
  double arm = radius;
  for (std::size_t k = 0; k < roots_.size(); ++k) {
    // cosh(rate * height) / cosh(rate * half_height), in a form that cannot overflow.
    const double rate = roots_[k] / radius_;
    arm -= factors[k] * std::exp(rate * (height - half_height_)) * (1 + std::exp(-2 * rate * height)) /
           (1 + std::exp(-2 * rate * half_height_));
  }
  return strength_ * arm;
}

}  // namespace karman::incompressible
