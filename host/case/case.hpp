// A checked case: the physics and the outputs that all solvers share.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <vector>

#include "host/case/bodies.hpp"
#include "host/case/domain.hpp"
#include "host/case/expression.hpp"
#include "host/case/liquid.hpp"
#include "host/case/sound.hpp"
#include "host/case/survey.hpp"
#include "host/core/precision.hpp"

namespace karman {

struct TimeSettings {
  std::optional<double> end;
  std::optional<std::int64_t> steps;
  std::optional<double> steady;
  std::optional<double> periodic;
  int periods = 0;  ///< over which a periodic flow must repeat
  std::optional<double> average_from;
  std::optional<double> average_every;
};

struct Probe {
  std::string name;
  Point at;
};

struct Line {
  std::string name;
  Point from;
  Point to;
  std::optional<int> points;
  bool reattachment = false;

  /// The axis that it follows most closely.
  int main_axis() const {
    return std::ranges::max({0, 1, 2}, {}, [&](int axis) { return std::abs(to[axis] - from[axis]); });
  }
};

struct PlaneCut {
  std::string name;
  int axis;
  double at;
  bool vortex;
};

struct BalanceBox {
  std::string name;
  Bounds bounds;
};

/// A rectangle of the plane.
struct OutputWindow {
  Vector2 low;
  Vector2 high;
  int cells = 400;  ///< along the longer side
};

struct VortexPatch {
  Vector2 centre;
  double circulation = 0;
  double radius = 0;
  bool is_disc = false;
  int count = 1;
};

struct OutputSettings {
  std::vector<Probe> probes;
  std::vector<Line> lines;
  std::vector<PlaneCut> planes;
  std::vector<BalanceBox> balances;
  bool energy = false;
  bool reynolds_stress = false;
  std::vector<PressureSensor> sensors;
  std::vector<WaveGauge> gauges;
  std::optional<double> peak_window;
  Listening listening;
  std::vector<std::pair<std::string, Expression>> metrics;
  std::optional<double> series_every;
  bool fields = true;
  std::optional<double> fields_every;
  std::optional<OutputWindow> window;
  bool pictures = true;
  bool checkpoint = true;
  std::optional<double> checkpoint_every;
  double checkpoint_seconds = 0;
};

struct ExactSolution {
  FlowFormulas formulas;
  bool has_velocity = false;
  bool has_pressure = false;
};

struct Case {
  Json document;  ///< normalised, with every default filled in
  std::string title;
  std::string solver;
  Precision precision = Precision::fp64;
  Formula::Constants constants;  ///< of its formulas: U, L and the like, and its parameters
  Flow flow;
  Domain domain;
  Boundaries boundaries;
  std::vector<Body> bodies;
  std::optional<Liquid> liquid;
  Tank tank;
  std::optional<Cascade> cascade;
  Disturbance disturbance;
  std::optional<Heat> heat;
  std::vector<CarriedScalar> scalars;
  Sound sound;
  FlowFormulas initial;
  std::vector<VortexPatch> vortex_patches;
  ExactSolution exact;
  TimeSettings time;
  OutputSettings output;  ///< the stations of the rakes are among its probes
  Survey survey;

  /// Checks what no single key can: dimensions, pairs of faces, points inside the domain.
  explicit Case(Json normalised);

  // Out of line, as they are long.
  Case(const Case& other);
  Case(Case&& other) noexcept;
  Case& operator=(const Case& other);
  Case& operator=(Case&& other) noexcept;
  ~Case();

  bool is_acoustic() const { return solver == kAcoustics; }
  bool has_initial_velocity() const { return document.at("initial").contains("velocity"); }
  bool has_initial_pressure() const { return document.at("initial").contains("pressure"); }
  const Json& numerics() const { return document.at("numerics").at(solver); }

  /// The number that a constant or a dotted key stands for.
  std::optional<double> number_named(const std::string& name) const;

  /// The conditions of the faces, their segments, the blocks and the bodies.
  std::vector<const Boundary*> conditions() const;
  /// Of the named ones that are neither inlets nor outlets.
  std::vector<std::string> wall_names() const;
  /// The keys that this case uses of those that not every solver has.
  std::vector<std::string> special_keys() const;

  /// The keys that decide the solution and the series' columns. A run can resume under any case with the same.
  Json identity() const;
};

}  // namespace karman
