#include "host/solvers/incompressible/simulation.hpp"

#include <fmt/core.h>

#include "cuda/devices.hpp"
#include "host/solvers/dispatch.hpp"
#include "host/solvers/incompressible/images.hpp"
#include "host/solvers/incompressible/readback.hpp"
#include "host/solvers/incompressible/series.hpp"
#include "host/solvers/incompressible/stepper.hpp"
#include "host/solvers/incompressible/stored_state.hpp"
#include "host/solvers/mesh_parts.hpp"

namespace karman::incompressible {
namespace {

std::unique_ptr<Stepper> make_stepper(Storage& storage, const FlowPlans& plans, Backend backend) {
  const bool fp64 = storage.precision() == Precision::fp64;
  if (backend == Backend::reference) return make_reference_stepper(storage, plans);
  if constexpr (cuda::kBuilt) {
    if (backend == Backend::cuda) return fp64 ? make_cuda_stepper<double>(storage) : make_cuda_stepper<float>(storage);
  }
  return fp64 ? make_cpu_stepper<double>(storage) : make_cpu_stepper<float>(storage);
}

Fault fault_of(const FlowPlan& plan, const Control& control) {
  const auto [step, kind, cell] =
      PackedFault(control.fault, kFaultStepShift, kFaultCellBits, control.step, plan.grid.box);
  if (kind != kFailedSolve) return {step, kind < plan.layout.velocities ? "velocity" : plan.scalar(kind).name, cell};
  const Json& pressure = plan.setup.numerics().at("pressure");
  return {step, "pressure", cell,
          fmt::format("the pressure solve did not converge: numerics.incompressible.pressure.max_cycles is {}, too few "
                      "for its tolerance of {}. Raise either.",
                      compact(pressure.at("max_cycles")), compact(pressure.at("tolerance")))};
}

class FlowSimulation final : public Simulation {
 public:
  FlowSimulation(FlowPlans plans, const Target& target)
      : plans_(std::move(plans)),
        backend_(target.backend),
        storage_(plans_, *target.device),
        stepper_(make_stepper(storage_, plans_, target.backend)),
        in_parallel_(target),
        stepping_(storage_.device, storage_.member_count),
        observing_(storage_.device, storage_.member_count),
        cues_(storage_.cues.bytes() / sizeof(Cue)) {
    for (const FlowPlan* plan : plans_) members_.push_back({series_of(*plan), has_changing_formulas(*plan)});
  }

  void replace(int member, const Plan& other) override {
    const auto& plan = dynamic_cast<const FlowPlan&>(other);
    plans_[member] = &plan;
    storage_.replace(member, plan);
    members_[member] = {series_of(plan), has_changing_formulas(plan)};
    if (backend_ == Backend::reference) stepper_ = make_stepper(storage_, plans_, backend_);
  }

  void start(int member) override {
    const FlowPlan& plan = *plans_[member];
    initial_cells(plan, to_cells(member));
    // Formulas are first used a little after time zero, where some are singular.
    const double soon = 1e-9 * plan.setup.flow.time_scale();
    given_sources(plan, soon, true, to_cells(member));
    given_faces(plan, soon, true, [&](int array, const std::vector<double>& values) {
      to_faces(member)(array, values);
      if (array == kGivenPressure) to_faces(member)(kOutletPressure, values);
    });
    send_cues({member}, 0, 1);
    stepper_->settle(observing_({member}), storage_.cues.data<Cue>());
  }

  void resume_at(int member, std::int64_t step) override {
    given_sources(*plans_[member], plans_[member]->time_at(std::max<std::int64_t>(step, 1)), true, to_cells(member));
    members_[member].step = step;
    storage_.controls.write(std::vector{Control{.step = step}}, member);
  }

  void inherit(int member) override {
    const FlowPlan& plan = *plans_[member];
    given_faces(plan, plan.time_at(members_[member].step + 1), true, to_faces(member));
  }

  void shorten_step(int member, double ratio) override { rescale_history(storage_, member, ratio); }

  void advance(const Members& members, int steps) override {
    const bool driven = std::ranges::any_of(members, [&](int member) { return members_[member].driven; });
    const int stretch = driven ? 1 : kStepsBetweenCollections;
    for (int done = 0; done < steps; done += stretch) {
      const int count = std::min(stretch, steps - done);
      for (const int member : members) {
        if (!members_[member].driven) continue;
        const double time = plans_[member]->time_at(members_[member].step + 1);
        given_faces(*plans_[member], time, false, to_faces(member));
        given_sources(*plans_[member], time, false, to_cells(member));
      }
      send_cues(members, 1, count);
      in_parallel_(stepping_(members), [&](const Roster& roster) {
        for (int step = 0; step < count; ++step)
          stepper_->step(roster, cues_.empty() ? nullptr : storage_.cues.data<Cue>() + step * plans_.size());
      });
      for (const int member : members) members_[member].step += count;
    }
  }

  void record(const Members& members) override {
    observed(members, [&](const Roster& roster) { stepper_->record(roster); });
  }

  void accumulate(const Members& members) override {
    observed(members, [&](const Roster& roster) { stepper_->accumulate(roster); });
  }

  void measure_change(const Members& members) override {
    stepper_->measure_change(observing_(members));
    for (const int member : members) members_[member].measured = true;
  }

  std::vector<Feedback> collect() override {
    const std::vector<Control> controls = storage_.controls.read<Control>(plans_.size());
    const Recorder& recorder = storage_.recorder;
    std::vector<double> rows;
    std::vector<Feedback> feedback(plans_.size());
    for (std::size_t member = 0; member < plans_.size(); ++member) {
      Member& state = members_[member];
      const Control& control = controls[member];
      if (control.fault != kNoFault) feedback[member].fault = fault_of(*plans_[member], control);
      if (std::exchange(state.measured, false)) feedback[member].change = control.change;
      for (; state.rows < control.rows; ++state.rows) {
        if (rows.empty()) rows = storage_.rows.read<double>(storage_.rows.bytes() / sizeof(double));
        const double* row = &rows[(member * recorder.capacity + state.rows % recorder.capacity) * recorder.width()];
        feedback[member].rows.push_back(values_of(state.columns, row));
      }
    }
    return feedback;
  }

  FlowFields flow(int member) override {
    observed({member}, [](const Roster&) {});
    return read_flow(storage_, *plans_[member], member);
  }

  std::vector<StateArray> state_arrays(int /*member*/) const override {
    return stored_arrays(storage_, *plans_[0], 0).shapes();
  }

  void read_state(int member, const StateArray& array, Index first_row, Index /*rows*/, void* target) override {
    stored(member, array).read(storage_.device, first_row, target);
  }

  void write_state(int member, const StateArray& array, Index first_row, Index /*rows*/, const void* source) override {
    stored(member, array).write(storage_.device, first_row, source);
    members_[member].observed_at = -1;
  }

 private:
  struct Member {
    std::vector<Column> columns;
    bool driven;  ///< the host evaluates formulas for each of its steps
    std::int64_t step = 0;
    std::int64_t observed_at = -1;
    std::int64_t rows = 0;  ///< collected so far
    bool measured = false;
  };

  ImageSink to_cells(int member) {
    return [this, member](int array, const std::vector<double>& values) {
      storage_.slabs.write(values, storage_.cells_at(member, array));
    };
  }
  ImageSink to_faces(int member) {
    return [this, member](int array, const std::vector<double>& values) {
      storage_.slabs.write(values, storage_.faces_at(member, array));
    };
  }

  StoredArray stored(int member, const StateArray& array) const {
    return stored_arrays(storage_, *plans_[member], member).named(array.name);
  }

  /// For `count` steps, from `ahead` steps after each member's present one.
  void send_cues(const Members& members, int ahead, int count) {
    if (cues_.empty()) return;
    for (int step = 0; step < count; ++step) {
      for (const int member : members)
        cues_[step * plans_.size() + member] =
            cue_at(*plans_[member], plans_[member]->time_at(members_[member].step + ahead + step));
    }
    storage_.device.upload(storage_.cues.data(), cues_.data(), count * plans_.size() * sizeof(Cue));
  }

  template <class Work>
  void observed(const Members& members, const Work& work) {
    bool stale = false;
    for (const int member : members)
      stale = std::exchange(members_[member].observed_at, members_[member].step) != members_[member].step || stale;
    in_parallel_(observing_(members), [&](const Roster& roster) {
      if (stale) stepper_->observe(roster);
      work(roster);
    });
  }

  FlowPlans plans_;
  Backend backend_;
  Storage storage_;
  std::unique_ptr<Stepper> stepper_;
  MemberThreads in_parallel_;
  RosterBuffer stepping_;
  RosterBuffer observing_;
  std::vector<Cue> cues_;
  std::vector<Member> members_;
};

}  // namespace

std::unique_ptr<Simulation> make_simulation(FlowPlans plans, const Target& target) {
  return std::make_unique<FlowSimulation>(std::move(plans), target);
}

}  // namespace karman::incompressible
