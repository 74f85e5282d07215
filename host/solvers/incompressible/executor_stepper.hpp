// The stages of a step as launches, on either executor.
#pragma once

#include "host/solvers/incompressible/potential_solver.hpp"
#include "kernels/incompressible/frame.hpp"

namespace karman::incompressible {

template <class Executor, class Real>
class ExecutorStepper final : public Stepper {
 public:
  explicit ExecutorStepper(Storage& storage)
      : Stepper(storage), layout_(storage.layout), executor_(storage.device), potential_(storage, executor_) {}

  void begin(const Roster& roster, const Cue* cues, bool initial) override {
    executor_.for_each(roster.size(), 1, BeginStep<Real>{batch(roster), cues, initial});
    reduce_faces(roster, UpdateFaces<Real>{batch(roster)});
    if (layout_.level != Level::outlet) for_faces(roster, BalanceFaces<Real>{batch(roster)});
    fill_ghosts(roster, Ghosts::for_step);
  }

  void transport(const Roster& roster, int first, int count) override {
    if (count == 2) {
      solve_fields<2>(roster, first);
    } else {
      solve_fields<1>(roster, first);
    }
    if (first >= 2) for_cells(roster, AdvanceField<Real>{batch(roster), first});
  }

  void project(const Roster& roster) override {
    if (layout_.periodic[0] || layout_.periodic[1]) fill_ghosts(roster, Ghosts::changes);
    for_corners(roster, PredictFluxes<Real>{batch(roster)});
    for_cells(roster, GatherInflow<Real>{batch(roster)});
    for_faces(roster, GatherFaceInflow<Real>{batch(roster)});
    potential_.solve(roster);
    for_corners(roster, CorrectFluxes<Real>{batch(roster)});
    for_cells(roster, CorrectCells<Real>{batch(roster)});
  }

  void end(const Roster& roster, bool initial) override {
    if (layout_.level == Level::outlet) for_faces(roster, CorrectOutlets<Real>{batch(roster)});
    if (initial) {
      for_cells(roster, ClearArray<Real>{batch(roster), kPotential});
    } else if (layout_.sprung[0] || layout_.sprung[1]) {
      reduce_faces(roster, FeelSpring<Real>{batch(roster)});
    }
  }

  void observe(const Roster& roster) override {
    fill_ghosts(roster, Ghosts::for_observers);
    if (layout_.level == Level::far_field) reduce_faces(roster, FindFarPressure<Real>{batch(roster)});
    if (layout_.level == Level::volume) {
      sweep_columns(roster, SumColumns<Real>{batch(roster), kPressure, true});
      executor_.reduce(roster.size(), layout_.columns, MeanOfColumns<Real>{batch(roster), true}, Sums<1>{}, AddSums{});
    }
    for_faces(roster, ObserveFaces<Real>{batch(roster)});
  }

  void record(const Roster& roster) override {
    const Recorder& recorder = storage_.recorder;
    executor_.reduce(roster.size() * recorder.surfaces, storage_.longest_surface,
                     RecordLoads<Real>{batch(roster), recorder}, Sums<kLoads>{}, AddSums{});
    if (records_volume_means(layout_)) {
      sweep_columns(roster, SumSpeeds<Real>{batch(roster)});
      executor_.reduce(roster.size(), layout_.columns, RecordSpeeds<Real>{batch(roster), recorder}, Sums<3>{},
                       AddSums{});
    }
    executor_.for_each(roster.size(), recorder.probes * recorder.quantities,
                       RecordProbes<Real>{batch(roster), recorder});
    executor_.for_each(roster.size(), 1, CloseRow<Real>{batch(roster), recorder});
  }

  void accumulate(const Roster& roster) override {
    executor_.template for_cells<Real>(roster.size(), layout_.pitch, layout_.rows + 3,
                                       AccumulateCells<Real>{batch(roster), storage_.means});
    for_faces(roster, AccumulateFaces<Real>{batch(roster), storage_.means});
  }

  void measure_change(const Roster& roster) override {
    const MeasureChange<Real> kernel{batch(roster), storage_.monitored_cells.template data<int>(),
                                     storage_.monitored_count, static_cast<Real*>(storage_.monitored_values.at())};
    executor_.reduce(roster.size(), storage_.monitored_count, kernel, Real(0), Maximum{});
  }

 private:
  using Ghosts = typename FillGhosts<Real>::Arrays;

  Batch<Real> batch(const Roster& roster) const { return storage_.template batch<Real>(roster.on_device); }

  template <class Kernel>
  void for_cells(const Roster& roster, const Kernel& kernel) const {
    executor_.template for_cells<Real>(roster.size(), layout_.columns, layout_.rows, kernel);
  }
  /// One more each way, which takes in the faces on the high sides.
  template <class Kernel>
  void for_corners(const Roster& roster, const Kernel& kernel) const {
    executor_.template for_cells<Real>(roster.size(), layout_.columns + 1, layout_.rows + 1, kernel);
  }
  template <class Kernel>
  void sweep_columns(const Roster& roster, const Kernel& kernel) const {
    executor_.template sweep_columns<Real>(roster.size(), layout_.columns, layout_.rows, kernel);
  }
  template <class Kernel>
  void for_faces(const Roster& roster, const Kernel& kernel) const {
    executor_.for_each(roster.size(), layout_.faces, kernel);
  }
  template <class Kernel>
  void reduce_faces(const Roster& roster, const Kernel& kernel) const {
    executor_.reduce(roster.size(), layout_.faces, kernel, Sums<2>{}, AddSums{});
  }
  void fill_ghosts(const Roster& roster, Ghosts arrays) const {
    executor_.for_each(roster.size(), layout_.ghosts, FillGhosts<Real>{batch(roster), arrays});
  }

  template <int Count>
  void solve_fields(const Roster& roster, int first) const {
    const Batch<Real> whole = batch(roster);
    if (scheme_of(layout_, first) == Scheme::bounded || layout_.is_enthalpy(first)) {
      for_cells(roster, Assemble<Real, Count, false>{whole, first});
    } else {
      for_cells(roster, Assemble<Real, Count, true>{whole, first});
    }
    for_faces(roster, AssembleFaces<Real>{whole, first, Count});
    if (has_local_rates(layout_, first, Count)) for_cells(roster, AddLocalRates<Real>{whole, first, Count});

    using Systems = LineSystems<Real, Count>;
    const auto along = [&](int direction) {
      Systems systems{{}, whole.members, layout_.member_stride, layout_.pitch, layout_.periodic[direction]};
      for (int k = 0; k < Systems::kArrays; ++k) {
        const int array = k < 2 ? layout_.links + 2 * direction + k : kChange + change_slot(first + k - 2);
        systems.arrays[k] = whole.slabs + array * layout_.stride;
      }
      return systems;
    };
    executor_.solve_rows(roster.size(), layout_.columns, layout_.rows, along(0));
    for_faces(roster, AddFaceChanges<Real>{whole, first, Count});
    sweep_columns(roster, SolveColumns<Systems>{along(1), layout_.rows});
  }

  const Layout& layout_;
  Executor executor_;
  PotentialSolver<Executor, Real> potential_;
};

}  // namespace karman::incompressible
