// What a solver gives the run loop, which knows nothing else about it.
#pragma once

#include <functional>
#include <span>
#include <variant>

#include "host/analysis/cloud_flow.hpp"
#include "host/analysis/mesh_flow.hpp"
#include "host/analysis/rake_survey.hpp"
#include "host/analysis/sound_fields.hpp"
#include "host/case/case.hpp"
#include "host/case/overrides.hpp"
#include "host/geometry/silhouette.hpp"
#include "host/solvers/target.hpp"

namespace karman {

/// The run loop collects feedback at least this often, so a solver can size its buffers.
inline constexpr int kStepsBetweenCollections = 192;

/// Positions within a batch, in rising order.
using Members = std::vector<int>;

/// Where and when a solution first left the range in which it means anything.
struct Fault {
  std::int64_t step = 0;
  std::string field;
  Cell cell{};
  std::string cause = {};  ///< if it is something else than a field out of bounds, with the remedy
};

/// A state has outgrown the memory. It is whole at this step, and has gone no further.
struct Shortage {
  std::int64_t step = 0;
  std::string cause;
};

/// What the device has found out about one member since the last collection.
struct Feedback {
  std::vector<std::vector<double>> rows;  ///< one for each record(): the plan's series columns
  std::optional<double> change;           ///< from measure_change(), as a share of the reference scale
  std::optional<Fault> fault;
  std::optional<Shortage> shortage = {};
};

/// A part of a member's state, as a checkpoint stores it: the same on every back end.
struct StateArray {
  enum class Role { solution, mean, monitor };

  std::string name;
  Role role;
  Precision type;
  Index rows;
  int columns;
  Index rows_at_once;  ///< the most that one transfer may take
  bool grows = false;  ///< its rows are particles, whose number changes

  std::size_t row_bytes() const { return storage_bytes(type) * columns; }
};

/// On a uniform grid, on a body-fitted one, on particles, or of sound.
using FlowFields = std::variant<FlowSource, MeshFlow, CloudFlow, SoundFields>;

struct Plan;

/// A batch of runs, advanced together. Members may be at different steps. Only collect(), flow() and read_state() need
/// wait for the device. Call collect() before advancing a different set of members.
class Simulation {
 public:
  virtual ~Simulation() = default;

  /// Gives a member's place to another plan of the same batch key, as if the batch had been created with it. Only
  /// straight after collect(). The first plan of the batch must still outlive it.
  virtual void replace(int member, const Plan& plan) = 0;
  /// Puts a member at step 0 with the case's initial flow.
  virtual void start(int member) = 0;
  /// Declares that write_state() is about to give a member the state of `step`.
  virtual void resume_at(int member, std::int64_t step) = 0;
  /// Declares that the state just written was another plan's. What the case prescribes, this member takes from its own.
  virtual void inherit(int /*member*/) {}
  /// Declares that the member's time step is `ratio` times that of the state just written. Only a method that
  /// keeps earlier levels of time for its order need do anything.
  virtual void shorten_step(int /*member*/, double /*ratio*/) {}

  virtual void advance(const Members& members, int steps) = 0;
  /// Takes a row of the series.
  virtual void record(const Members& members) = 0;
  /// Adds the present flow to the running means.
  virtual void accumulate(const Members& members) = 0;
  /// Finds the largest change of the flow since the last such call.
  virtual void measure_change(const Members& members) = 0;
  /// One entry for each member of the batch.
  virtual std::vector<Feedback> collect() = 0;

  /// Valid until the member advances.
  virtual FlowFields flow(int member) = 0;

  virtual std::vector<StateArray> state_arrays(int member) const = 0;
  /// Comes before write_state() for an array that grows, with the rows that it is to have.
  virtual void resize_state(int /*member*/, const StateArray& /*array*/) {}
  virtual void read_state(int member, const StateArray& array, Index first_row, Index rows, void* target) = 0;
  virtual void write_state(int member, const StateArray& array, Index first_row, Index rows, const void* source) = 0;
};

/// A number that follows from the case, for `check` and the summary.
struct Derived {
  std::string key;
  std::string label;
  Json value;
};

/// What stands for the cells in a method without a grid.
struct Particles {
  std::string name;  ///< of one, such as "vortex"
  std::string count_column;
  double expected = 0;
  /// Rounding parts two runs soon after so many steps. Beyond them, only statistics can be compared.
  std::int64_t repeatable_steps = 0;
  double spacing = 0;         ///< of a liquid's
  double pressure_scale = 0;  ///< the top of the colours in its frames
};

/// A field of sound that gets a picture.
struct SoundMap {
  enum class Style { wave, plain, decibels };

  std::string field;
  std::string title;
  Style style;
};

/// A case as one solver discretises it. Making a plan allocates nothing of the grid's size but a mesh's nodes.
struct Plan {
  Case setup;
  UniformGrid grid;  ///< with a mesh, only its box and dimensions count; with particles, it is where fields are sampled
  std::shared_ptr<const StructuredGrid> mesh;  ///< null if the grid is uniform
  double steps_per_time = 1;
  int sample_unit = 16;  ///< the usual samples are a multiple of this many steps apart, so steps can be fused
  std::optional<double> sample_steps;  ///< how far apart they are, if the time scale is not to decide
  double step_cost = 1;                ///< of one element, in lattice updates; only its order matters
  bool lives_in_cache = false;         ///< a CPU then runs fastest with one member for each thread
  double start_time = 0;               ///< until then the flow is being started, however little it changes
  double solve_error = 0;              ///< the share by which iterative solves may leave back ends apart
  bool has_fields = true;              ///< if not, the grid only counts its work
  std::optional<Particles> particles;
  std::vector<std::string> series_columns;
  std::vector<double> series_scales;  ///< the natural size of each
  RakeSurvey survey;                  ///< it turns those columns into the ones that are kept
  std::vector<Derived> derived;
  std::vector<SoundMap> maps;
  std::vector<std::string> tables;   ///< of its own, beside those of lines. No name of a line has a dot, and these do.
  Json bodies = Json::array();       ///< what a grid that cuts through them makes of each, for `check`
  std::optional<OutputWindow> view;  ///< the part of a uniform grid that pictures show, if not all
  std::vector<std::string> warnings;
  std::string stability_advice;    ///< what to change if the run diverges
  std::vector<double> file_marks;  ///< numbers from the files that its numerics name; a difference of 1 matters
  std::string batch_key;           ///< plans with equal keys can share a batch

  explicit Plan(Case checked) : setup(std::move(checked)) {}
  virtual ~Plan() = default;

  double time_at(std::int64_t step) const { return static_cast<double>(step) / steps_per_time; }

  /// The cells, or the particles that are to be expected.
  double elements() const { return particles ? particles->expected : static_cast<double>(grid.box.count()); }

  Point position(const Cell& cell) const {
    return mesh ? as_point(mesh->centre(cell[0], cell[1])) : grid.position(cell);
  }

  /// Device memory for one member.
  virtual double state_bytes(Backend backend) const = 0;
  /// Warnings that only the result can give.
  virtual std::vector<std::string> review(const Metrics& metrics) const = 0;
  /// Views of the bodies in their box, if a grid cuts through them.
  virtual std::vector<Silhouette> silhouettes() const { return {}; }
  /// Creates a batch of this plan's solver. The plans and the target must outlive it.
  virtual std::unique_ptr<Simulation> create(std::span<const Plan* const> members, const Target& target) const = 0;
};

/// A kernel's cost for one update of one cell or particle, and a case that exercises it.
struct Benchmark {
  std::string name;
  double bytes;
  double operations;
  Json document;
  Overrides shrink;                      ///< for back ends that are too slow for the full size
  int steps = kStepsBetweenCollections;  ///< the most to take between looks at the clock
};

struct Solver {
  Key numerics;  ///< its name is the solver's
  std::function<std::unique_ptr<Plan>(Case)> plan;
  std::function<std::vector<Benchmark>(Precision)> benchmarks;
  std::vector<std::string> has = {};  ///< those of Case::special_keys() that it can do
  Overrides for_comparison = {};      ///< they take iterative solves to the limit of rounding
};

}  // namespace karman
