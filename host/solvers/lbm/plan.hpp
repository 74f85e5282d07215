// A case in lattice terms.
#pragma once

#include <numbers>

#include "host/case/prescribed.hpp"
#include "host/solvers/lbm/velocity_set.hpp"
#include "host/solvers/solver.hpp"

namespace karman::lbm {

inline constexpr double kUsualLatticeSpeed = 0.1;
inline constexpr double kUsualDensityRange = 0.1;
inline constexpr double kMostCells = 1e11;
inline constexpr double kMostCellsAlongAxis = 1e6;

enum class Collision { bgk, trt, mrt };

inline Form form_of(Collision collision, Precision precision) {
  if (collision == Collision::mrt) return Form::mrt;
  return collision == Collision::bgk && precision == Precision::fp16 ? Form::one_rate : Form::two_rates;
}

inline Collision collision_named(const std::string& name) {
  return name == "bgk" ? Collision::bgk : name == "trt" ? Collision::trt : Collision::mrt;
}

struct LatticePlan final : Plan {
  Prescribed prescribed;
  VelocitySet lattice;
  Collision collision = Collision::bgk;
  bool extrapolated_walls = false;
  double speed_unit = 1;     ///< a cell a step, in the case's units
  double pressure_unit = 1;  ///< the pressure of a lattice density of 1
  Rates<double> rates{};
  Point force{};

  explicit LatticePlan(Case checked);

  bool forced() const { return force != Point{}; }
  double relaxation_time() const { return 1 / rates.shear; }
  double mach_of(double speed) const { return speed / speed_unit * std::numbers::sqrt3; }
  double density_of(double pressure) const { return (pressure - prescribed.pressure_level) / pressure_unit; }
  /// Elements from one direction's array to the next.
  Index array_stride() const;
  /// From lattice units: three velocity components and the density.
  FlowSample in_case_units(const double* values) const;

  double state_bytes(Backend backend) const override;
  std::vector<std::string> review(const Metrics& metrics) const override;
  std::unique_ptr<Simulation> create(std::span<const Plan* const> members, const Target& target) const override;

 private:
  void choose_lattice();
  void choose_grid();
  void choose_time_step();
  void choose_rates();
  void describe();
};

using LatticePlans = std::vector<const LatticePlan*>;

}  // namespace karman::lbm
