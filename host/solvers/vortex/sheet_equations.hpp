// The equations of the wall's sheet, which kernels/vortex/sheet.hpp states. The unknowns are the panels' circulations,
// and for each body a uniform slip that takes up what its equations disagree by.
#pragma once

#include "host/core/dense_algebra.hpp"
#include "host/solvers/vortex/plan.hpp"

namespace karman::vortex {

/// The circulation along a segment from a unit of circulation spread evenly over another.
double influence(Vector2 from, Vector2 to, Vector2 source_from, Vector2 source_to);

/// Where the bodies move apart, it leaves out what they do to each other.
DenseMatrix sheet_matrix(const CloudPlan& plan);

/// The circulation on each panel that, seen from outside, is the same as the body's own vorticity at unit spin.
std::vector<double> lining_of(const Contour& contour);

}  // namespace karman::vortex
