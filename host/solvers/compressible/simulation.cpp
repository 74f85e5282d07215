#include "host/solvers/compressible/simulation.hpp"
#include <fmt/core.h>
#include "cuda/devices.hpp"
#include "host/solvers/compressible/givens.hpp"
#include "host/solvers/compressible/images.hpp"
#include "host/solvers/compressible/readback.hpp"
#include "host/solvers/compressible/series.hpp"
#include "host/solvers/compressible/stepper.hpp"
#include "host/solvers/compressible/stored_state.hpp"
#include "host/solvers/dispatch.hpp"
#include "host/solvers/mesh_parts.hpp"

namespace karman::compressible {
namespace {

std::unique_ptr<Operations> make_operations(Storage& storage, Backend backend) {
  const bool fp64 = storage.precision == Precision::fp64;
  if constexpr (cuda::kBuilt) {
    if (backend == Backend::cuda)
      return fp64 ? make_cuda_operations<double>(storage) : make_cuda_operations<float>(storage);
  }
  return fp64 ? make_cpu_operations<double>(storage) : make_cpu_operations<float>(storage);
}

std::string cause_of_fold(const GasPlan& plan) {
  if (plan.layout.motion == GridMotion::walls)
    return "domain.walls meet there, or are not finite. Keep a gap between them.";
  if (plan.layout.motion == GridMotion::formula)
    return "numerics.compressible.grid_motion turns it over, or is not finite.";
  return "The body has moved too far for the grid. If that is meant, raise numerics.compressible.blend_distance.";
}

Fault fault_of(const GasPlan& plan, const Control& control) {
  const auto [step, kind, cell] =
      PackedFault(control.fault, kFaultStepShift, kFaultCellBits, control.step, plan.grid.box);
  const std::string place = fmt::format("cell ({}, {}), at {}", cell[0], cell[1], describe(plan.position(cell), 2));
  if (static_cast<FaultKind>(kind) == FaultKind::folded_cell)
    return {step, "grid", cell,
            fmt::format("the moving grid folded in {} when at rest. {}", place, cause_of_fold(plan))};
  const char* field = static_cast<FaultKind>(kind) == FaultKind::density ? "density" : "pressure";
  return {step, field, cell,
          fmt::format("the {} fell to zero or below in {}. {}", field, place, plan.stability_advice)};
}

class GasSimulation final : public Simulation {
 public:
  GasSimulation(GasPlans plans, const Target& target)
      : plans_(std::move(plans)),
        storage_(plans_, *target.device),
        operations_(make_operations(storage_, target.backend)),
        reference_(target.backend == Backend::reference ? make_reference_interior(storage_) : nullptr),
        stepper_(storage_, *operations_, reference_ ? *reference_ : *operations_),
        in_parallel_(target),
        stepping_(storage_.device, storage_.member_count),
        observing_(storage_.device, storage_.member_count),
        cues_(storage_.cues.bytes() / sizeof(Freedoms)) {
    for (const GasPlan* plan : plans_) members_.emplace_back(*plan);
  }

  void replace(int member, const Plan& other) override {
    plans_[member] = &dynamic_cast<const GasPlan&>(other);
    storage_.replace(member, *plans_[member]);
    members_[member] = Member(*plans_[member]);
  }

  void start(int member) override {
    const GasPlan& plan = *plans_[member];
    initial_cells(plan, [&](int array, const std::vector<double>& values) {
      storage_.slabs.write(values, storage_.cells_at(member, array));
    });
    send_givens(member, 0, true);
    members_[member].needs = Needs::beginning;
  }

  void resume_at(int member, std::int64_t step) override {
    members_[member].step = step;
    members_[member].needs = Needs::restoring;
    storage_.controls.write(std::vector{Control{.step = step}}, member);
    send_givens(member, step, true);
  }

  void inherit(int member) override {
    const GasPlan& plan = *plans_[member];
    Control control = storage_.controls.read<Control>(1, member)[0];
    // The step may differ, so the earlier levels of time are no use.
    const Memory before = std::exchange(control.memory, first_memory(plan, plan.time_at(control.step)));
    if (plan.method.body_faces > 0) control.memory.body = before.body;
    const Index first = storage_.cells_at(member, kFlow);
    const Vector2 gain(control.memory.stream[0] - before.stream[0], control.memory.stream[1] - before.stream[1]);
    storage_.slabs.write(inherited_flow(plan, storage_.slabs.read(kEquations * plan.layout.stride, first), gain),
                         first);
    storage_.controls.write(std::vector{control}, member);
    members_[member].needs = Needs::new_grid;
  }

  void shorten_step(int member, double /*ratio*/) override {
    std::vector<Control> control = storage_.controls.read<Control>(1, member);
    // Without the earlier levels of time, the next step starts as the first did.
    Memory& memory = control[0].memory;
    memory.known_levels = 0;
    memory.body.old_load = memory.body.load;
    storage_.controls.write(control, member);
  }

  void advance(const Members& members, int steps) override {
    make_ready();
    const bool driven = std::ranges::any_of(members, [&](int member) { return members_[member].is_driven(); });
    const int stretch = driven ? 1 : kStepsBetweenCollections;
    for (int done = 0; done < steps; done += stretch) {
      const int count = std::min(stretch, steps - done);
      for (const int member : members) send_givens(member, members_[member].step + 1, false);
      const bool cued = send_cues(members, count);
      in_parallel_(stepping_(members), [&](const Roster& roster) {
        for (int step = 0; step < count; ++step)
          stepper_.step(roster, cued ? storage_.cues.data<Freedoms>() + step * plans_.size() : nullptr);
      });
      for (const int member : members) members_[member].step += count;
    }
  }

  void record(const Members& members) override { observed(members, &Operations::record); }
  void accumulate(const Members& members) override { observed(members, &Operations::accumulate); }

  void measure_change(const Members& members) override {
    make_ready();
    operations_->measure_change({observing_(members)});
    for (const int member : members) members_[member].measured = true;
  }

  std::vector<Feedback> collect() override {
    make_ready();
    const std::vector<Control> controls = storage_.controls.read<Control>(plans_.size());
    std::vector<double> rows;
    std::vector<Feedback> feedback(plans_.size());
    for (int member = 0; member < storage_.member_count; ++member) {
      Member& own = members_[member];
      const GasPlan& plan = *plans_[member];
      const Control& control = controls[member];
      std::optional<Fault>& fault = feedback[member].fault;
      if (control.fault != kNoFault) fault = fault_of(plan, control);
      if (own.broken && (!fault || own.broken->step <= fault->step)) fault = own.broken;
      // The run divides a change by the time scales between measurements, and a residual must come out as it is.
      if (std::exchange(own.measured, false))
        feedback[member].change =
            control.change * (plan.layout.mode == Mode::steady ? kStepsBetweenCollections : 1 / plan.mach());
      if (own.rows < control.rows && rows.empty())
        rows = storage_.rows.read<double>(storage_.rows.bytes() / sizeof(double));
      for (; own.rows < control.rows; ++own.rows)
        feedback[member].rows.push_back(values_of(own.columns, &rows[storage_.recorder.row_at(member, own.rows)]));
    }
    return feedback;
  }

  FlowFields flow(int member) override {
    make_ready();
    stepper_.observe(observing_({member}), true);
    return read_flow(storage_, *plans_[member], member);
  }

  std::vector<StateArray> state_arrays(int member) const override { return stored(member).shapes(); }

  void read_state(int member, const StateArray& array, Index first_row, Index /*rows*/, void* target) override {
    make_ready();
    stored(member).named(array.name).read(storage_.device, first_row, target);
  }

  void write_state(int member, const StateArray& array, Index first_row, Index /*rows*/, const void* source) override {
    stored(member).named(array.name).write(storage_.device, first_row, source);
  }

 private:
  enum class Needs { nothing, beginning, restoring, new_grid };

  struct Member {
    std::vector<Column> columns;
    bool givens_change;
    bool shifts_change;
    Needs needs = Needs::nothing;
    std::int64_t step = 0;
    std::int64_t rows = 0;  ///< collected so far
    bool measured = false;
    std::optional<Fault> broken;  ///< by a formula of its boundaries

    explicit Member(const GasPlan& plan)
        : columns(series_of(plan)),
          givens_change(has_changing_givens(plan)),
          shifts_change(plan.layout.motion == GridMotion::walls || plan.layout.motion == GridMotion::formula) {}
    /// The host evaluates formulas for each of its steps.
    bool is_driven() const { return givens_change || shifts_change; }
  };

  StoredArrays stored(int member) const { return stored_arrays(storage_, *plans_[member], member); }

  /// Members wait for this, so that all that start together also settle together.
  void make_ready() {
    for (const Needs needs : {Needs::beginning, Needs::restoring, Needs::new_grid}) {
      Members waiting;
      for (int member = 0; member < storage_.member_count; ++member) {
        if (members_[member].needs == needs) waiting.push_back(member);
      }
      if (waiting.empty()) continue;
      in_parallel_(observing_(waiting), [&](const Roster& roster) {
        needs == Needs::beginning ? stepper_.begin(roster) : stepper_.restore(roster, needs == Needs::new_grid);
      });
      for (const int member : waiting) members_[member].needs = Needs::nothing;
    }
  }

  /// For the step that ends at `step`. An explicit one takes the boundaries' values at its middle.
  void send_givens(int member, std::int64_t step, bool all) {
    const GasPlan& plan = *plans_[member];
    const double end = plan.time_at(step);
    // Formulas are first used a little after time zero, where some are singular.
    const double time = std::max(end - (plan.layout.mode == Mode::explicit_steps ? plan.time_step() / 2 : 0),
                                 1e-9 * plan.setup.flow.time_scale());
    Member& own = members_[member];
    try {
      if (all || own.givens_change) storage_.slabs.write(given_faces(plan, time), storage_.faces_at(member, 0));
    } catch (const InputError& error) {
      if (all) throw;
      if (!own.broken) own.broken = Fault{step, "boundary", {}, error.what()};
    }
    if (own.shifts_change)
      storage_.slabs.write(given_shifts(plan, end), storage_.cells_at(member, 0) + plan.layout.shift_origin);
  }

  /// False if no motion of a body is prescribed.
  bool send_cues(const Members& members, int count) {
    if (cues_.empty() || storage_.method.body_faces > 0) return false;
    for (const int member : members) {
      const GasPlan& plan = *plans_[member];
      for (int step = 0; step < count; ++step)
        cues_[step * plans_.size() + member] = pose_at(plan, plan.time_at(members_[member].step + 1 + step));
    }
    storage_.device.upload(storage_.cues.data(), cues_.data(), count * plans_.size() * sizeof(Freedoms));
    return true;
  }

  void observed(const Members& members, void (Operations::*observer)(const Launch&)) {
    make_ready();
    in_parallel_(observing_(members), [&](const Roster& roster) {
      stepper_.observe(roster, false);
      (operations_.get()->*observer)({roster});
    });
  }

  GasPlans plans_;
  Storage storage_;
  std::unique_ptr<Operations> operations_;
  std::unique_ptr<Interior> reference_;
  Stepper stepper_;
  MemberThreads in_parallel_;
  RosterBuffer stepping_;
  RosterBuffer observing_;
  std::vector<Freedoms> cues_;
  std::vector<Member> members_;
};

}  // namespace

std::unique_ptr<Simulation> make_simulation(GasPlans plans, const Target& target) {
  return std::make_unique<GasSimulation>(std::move(plans), target);
}

}  // namespace karman::compressible
