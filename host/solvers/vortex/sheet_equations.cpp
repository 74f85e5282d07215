#include "host/solvers/vortex/sheet_equations.hpp"

namespace karman::vortex {
namespace {

/// The integral of log |z - point| along a segment that does not end at the point.
double integral_of_log(Vector2 from, Vector2 to, Vector2 point) {
  const Vector2 direction = (to - from) / std::abs(to - from);
  const Vector2 start = (from - point) / direction;
  const Vector2 end = (to - point) / direction;
  return end.real() * std::log(std::abs(end)) - start.real() * std::log(std::abs(start)) - std::abs(to - from) -
         start.imag() * std::arg(end / start);
}

void add_influences(DenseMatrix& matrix, int row, int column, const Contour& receiver, const Contour& source) {
  for (int n = 0; n < source.count(); ++n) {
    for (int m = 0; m < receiver.count(); ++m) {
      matrix(row + m, column + n) = &receiver == &source && m == n
                                        ? -0.5
                                        : influence(receiver.images[m], receiver.images[(m + 1) % receiver.count()],
                                                    source.images[n], source.images[(n + 1) % source.count()]);
    }
  }
}

}  // namespace

// The subtended angle is the imaginary part of L = log((b - z) / (a - z)), whose integral over z is
// (z - b) L + (a - b) log(a - z), or the same with a and b exchanged outside L.
double influence(Vector2 from, Vector2 to, Vector2 source_from, Vector2 source_to) {
  const bool leads_in = source_to == from;
  const Vector2 pivot = leads_in ? from : to;
  const Vector2 other = leads_in ? to : from;
  const auto first_part = [&](Vector2 z) { return z == pivot ? 0 : (z - pivot) * std::log((to - z) / (from - z)); };
  const Vector2 integral = first_part(source_to) - first_part(source_from) +
                           (from - to) * std::log((other - source_to) / (other - source_from));
  return (integral / (source_to - source_from)).imag() / (2 * kPi);
}

DenseMatrix sheet_matrix(const CloudPlan& plan) {
  DenseMatrix matrix(plan.panels + plan.bodies(), plan.panels + plan.bodies());
  for (int body = 0, row = 0; body < plan.bodies(); row += plan.contours[body++].count()) {
    const Contour& receiver = plan.contours[body];
    int column = 0;
    for (const Contour& source : plan.contours) {
      if (!plan.moves_apart || &source == &receiver) add_influences(matrix, row, column, receiver, source);
      column += source.count();
    }
    const int condition = plan.panels + body;
    for (int m = 0; m < receiver.count(); ++m)
      matrix(row + m, condition) = std::abs(receiver.along(m)) / receiver.perimeter;
    if (plan.potential && receiver.trailing) {
      for (const int panel : {receiver.trailing->first, receiver.trailing->second})
        matrix(condition, row + panel) = 1 / std::abs(receiver.along(panel));
    } else {
      for (int m = 0; m < receiver.count(); ++m) matrix(condition, row + m) = 1;
    }
  }
  return matrix;
}

// The two stream functions must differ by a constant along the wall. That of the uniform vorticity 2 is, by the
// divergence theorem, the wall's integral of (r . n) (log r - 1 / 2).
std::vector<double> lining_of(const Contour& contour) {
  const int count = contour.count();
  DenseMatrix matrix(count + 1, count + 1);
  DenseMatrix side(count + 1, 1);
  for (int m = 0; m < count; ++m) {
    matrix(m, count) = matrix(count, m) = 1;
    const Vector2 point = contour.nodes[m] + contour.along(m) / 2.0;
    for (int n = 0; n < count; ++n) {
      const Vector2 from = contour.nodes[n];
      const double length = std::abs(contour.along(n));
      matrix(m, n) = integral_of_log(from, from + contour.along(n), point) / length;
      side(m, 0) += karman::cross(from - point, contour.along(n)) * (matrix(m, n) - 0.5);
    }
  }
  side(count, 0) = 2 * signed_area(contour.nodes);
  std::vector<double> solution = solve_for_columns(std::move(matrix), std::move(side)).values;
  solution.pop_back();
  return solution;
}

}  // namespace karman::vortex
