// Sources and observers in an unbounded fluid. A step is a sample.
#include "host/solvers/acoustics/models.hpp"
#include "host/solvers/acoustics/plan.hpp"
#include "host/solvers/acoustics/source_emitters.hpp"

namespace karman::acoustics {
namespace {

struct FreeFieldPlan final : SoundPlan {
  Propagation propagation;

  explicit FreeFieldPlan(Case checked) : SoundPlan(std::move(checked)) {
    constexpr const char* kModel = "sources in an unbounded fluid";
    if (setup.sound.sources.empty())
      throw InputError("the acoustics solver needs a domain, sound.sources, beamforming or plate.");
    refuse_keys_of_grids(kModel);
    refuse_keys({"output.lines", "output.planes"}, kModel, "Use output.observers.");
    if (listeners.empty())
      throw InputError("no one hears the sources. Add output.observers or sound.microphones, or a domain.");
    steps_per_time = sample_rate();
    propagation =
        propagation_of_sources(setup, listeners, steps_per_time, std::max(duration(), time_at(kFewestSamples)));
    warn_of_fast_sources(steps_per_time, 5);
    has_fields = false;
    grid.box.size[0] = static_cast<int>(listeners.size());
    step_cost = 5.0 * propagation.emitters();
    derived = {{"model", "model", "far field"},
               {"sample_rate", "sample rate", steps_per_time},
               {"emitters", "compact sources", propagation.emitters()},
               {"observers", "observers", listeners.size()}};
    batch_key = "far field " + std::to_string(listeners.size());
  }

  double state_bytes(Backend /*backend*/) const override { return propagation.bytes(); }
  std::unique_ptr<Simulation> create(std::span<const Plan* const> members, const Target& target) const override;
};

/// A launch has a thread for each sample and observer, which is work enough without a batch.
class FreeFieldSimulation final : public StatelessSimulation {
 public:
  FreeFieldSimulation(std::span<const Plan* const> plans, const Target& target) : target_(target), runs_(plans.size()) {
    for (int member = 0; member < std::ssize(plans); ++member) replace(member, *plans[member]);
  }

  void replace(int member, const Plan& plan) override {
    runs_[member] = Run();
    runs_[member].field = std::make_unique<FarField>(dynamic_cast<const FreeFieldPlan&>(plan).propagation, target_);
  }

  void resume_at(int member, std::int64_t step) override { runs_[member].step = step; }

  void advance(const Members& members, int steps) override {
    for (const int member : members) runs_[member].step += steps;
  }

  void record(const Members& members) override {
    for (const int member : members) runs_[member].wanted.push_back(runs_[member].step);
  }

  std::vector<Feedback> collect() override {
    std::vector<Feedback> feedback(runs_.size());
    for (std::size_t member = 0; member < runs_.size(); ++member) {
      Run& run = runs_[member];
      const std::vector<Index> wanted = std::exchange(run.wanted, {});
      if (wanted.empty()) continue;
      noting_faults(run.fault, wanted.front(), [&] {
        const std::vector<double> heard = run.field->listen(wanted);
        const Index width = std::ssize(heard) / std::ssize(wanted);
        for (auto row = heard.begin(); row != heard.end(); row += width)
          feedback[member].rows.emplace_back(row, row + width);
      });
      feedback[member].fault = run.fault;
    }
    return feedback;
  }

  FlowFields flow(int member) override {
    return SoundFields{[&run = runs_[member]](int /*layer*/) -> std::vector<Field> {
      // One sample may fall where all the observers are quiet.
      std::vector<Index> earlier = {run.step - 3, run.step - 2, run.step - 1, run.step};
      std::vector<double> heard = run.field->listen(earlier);
      const double loudest = std::abs(std::ranges::max(heard, {}, [](double value) { return std::abs(value); }));
      heard.erase(heard.begin(), heard.end() - std::ssize(heard) / std::ssize(earlier));
      return {{"pressure", 1, loudest > 0 ? loudest : 1, std::move(heard)}};
    }};
  }

 private:
  struct Run {
    std::unique_ptr<FarField> field;
    std::int64_t step = 0;
    std::vector<Index> wanted;
    std::optional<Fault> fault;
  };

  const Target& target_;
  std::vector<Run> runs_;
};

std::unique_ptr<Simulation> FreeFieldPlan::create(std::span<const Plan* const> members, const Target& target) const {
  return std::make_unique<FreeFieldSimulation>(members, target);
}

}  // namespace

std::unique_ptr<Plan> plan_free_field(Case setup) { return std::make_unique<FreeFieldPlan>(std::move(setup)); }

}  // namespace karman::acoustics
