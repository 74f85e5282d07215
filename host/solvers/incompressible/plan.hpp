#pragma once

#include "host/case/prescribed.hpp"
#include "host/solvers/incompressible/boundary_map.hpp"
#include "host/solvers/incompressible/mesh.hpp"
#include "host/solvers/solver.hpp"

namespace karman::incompressible {

struct FlowPlan final : Plan {
  Prescribed prescribed;
  std::shared_ptr<const Mesh> geometry;
  Layout layout;
  BoundaryMap boundary;
  bool by_fourier = false;  ///< or else by multigrid
  bool paired = false;      ///< u and v share their links, and are solved together
  double peak_speed = 0;    ///< that the time step allows for

  explicit FlowPlan(Case checked);
  FlowPlan(const FlowPlan&) = delete;
  FlowPlan& operator=(const FlowPlan&) = delete;

  double time_step() const { return 1 / steps_per_time; }
  double courant() const { return peak_speed * time_step() / geometry->typical_spacing; }
  const Body* body() const { return setup.bodies.empty() ? nullptr : setup.bodies.data(); }
  const CarriedScalar& scalar(int field) const { return setup.scalars[field - layout.velocities]; }
  const Formula& source_of(int field) const {
    return field < layout.velocities ? setup.flow.varying_acceleration[field] : scalar(field).source;
  }
  /// In the case's terms: the kernels' pressure is over the density, and leaves out the level.
  double pressure_from(double kinematic) const { return kinematic * setup.flow.density + prescribed.pressure_level; }

  double state_bytes(Backend backend) const override;
  std::vector<std::string> review(const Metrics& metrics) const override;
  std::unique_ptr<Simulation> create(std::span<const Plan* const> members, const Target& target) const override;

 private:
  void shape_arrays();
  void place_arrays();
  void choose_pressure_solver();
  void describe();
};

using FlowPlans = std::vector<const FlowPlan*>;

}  // namespace karman::incompressible
