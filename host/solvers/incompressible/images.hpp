// The contents of a member's arrays, worked out on the host.
#pragma once

#include "host/solvers/incompressible/plan.hpp"

namespace karman::incompressible {

/// One array of cells, with its ghosts and padding.
class CellImage {
 public:
  explicit CellImage(const Layout& layout, std::vector<double> contents = {})
      : values(std::move(contents)), origin_(layout.origin()), pitch_(layout.pitch) {
    values.resize(layout.stride);
  }

  double& operator()(int i, int j) { return values[origin_ + Index{j} * pitch_ + i]; }
  double operator()(int i, int j) const { return values[origin_ + Index{j} * pitch_ + i]; }

  std::vector<double> values;

 private:
  Index origin_;
  int pitch_;
};

/// Takes the contents of an array of cells or of faces, by its number.
using ImageSink = std::function<void(int array, const std::vector<double>& values)>;

void cell_geometry(const FlowPlan& plan, const ImageSink& sink);
void face_geometry(const FlowPlan& plan, const ImageSink& sink);

/// The fields and the pressure at time zero. A formula that is not finite is an error.
void initial_cells(const FlowPlan& plan, const ImageSink& sink);

/// What the case gives on the faces, and its sources in the cells. With `all` unset, only what changes in time.
void given_faces(const FlowPlan& plan, double time, bool all, const ImageSink& sink);
void given_sources(const FlowPlan& plan, double time, bool all, const ImageSink& sink);
bool has_changing_formulas(const FlowPlan& plan);

Cue cue_at(const FlowPlan& plan, double time);

template <class Real>
Parameters<Real> parameters_of(const FlowPlan& plan);

}  // namespace karman::incompressible
