// What the plans of the acoustic models share.
#pragma once

#include "host/solvers/solver.hpp"

namespace karman::acoustics {

struct SoundPlan : Plan {
  std::vector<Observer> listeners;  ///< each has a column of the series

  /// The microphones listen too, unless they are a beamformer's.
  explicit SoundPlan(Case checked);

  std::vector<std::string> review(const Metrics& /*metrics*/) const override { return {}; }

  template <class Value>
  Value setting(const char* name, const Value& fallback) const {
    return setup.numerics().value(name, fallback);
  }
  /// Up to the end of the run, at this rate of steps.
  double duration() const;
  /// Refuses those of these dotted keys that the case has. `model` is its own, and `remedy` a sentence.
  void refuse_keys(std::initializer_list<const char*> keys, const char* model, const char* remedy) const;
  void refuse_keys_of_grids(const char* model) const;
  double sample_rate() const;
  /// Of a source whose signal or force has fewer samples than that in a period.
  void warn_of_fast_sources(double rate, double fewest);
};

/// For a model whose whole state is its step.
class StatelessSimulation : public Simulation {
 public:
  void start(int member) override { resume_at(member, 0); }
  void accumulate(const Members& /*members*/) override {}
  void measure_change(const Members& /*members*/) override {}
  std::vector<StateArray> state_arrays(int /*member*/) const override { return {}; }
  void read_state(int /*member*/, const StateArray& /*array*/, Index /*first*/, Index /*rows*/,
                  void* /*target*/) override {}
  void write_state(int /*member*/, const StateArray& /*array*/, Index /*first*/, Index /*rows*/,
                   const void* /*source*/) override {}
};

/// Runs `work`. A formula or a file that fails on the way ends its own run alone.
template <class Work>
void noting_faults(std::optional<Fault>& fault, std::int64_t step, const Work& work) {
  try {
    if (!fault) work();
  } catch (const InputError& error) {
    fault = {step, "pressure", {}, std::string("or soon after, ") + error.what()};
  }
}

std::string shape_of(const UniformGrid& grid);

/// Parts of a hash, as a checkpoint's marks.
void add_marks(std::vector<double>& marks, std::uint64_t hash);

}  // namespace karman::acoustics
