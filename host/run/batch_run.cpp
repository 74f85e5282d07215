#include "host/run/batch_run.hpp"

#include <fmt/core.h>

#include <list>

#include "host/core/words.hpp"
#include "host/cpu/executor.hpp"
#include "host/run/signals.hpp"

namespace karman {
namespace {

class RunLoop {
 public:
  RunLoop(std::span<const Job> jobs, const Target& target, Progress& progress,
          const std::function<void(int, Json)>& done)
      : target_(target),
        progress_(progress),
        done_(done),
        cells_(static_cast<double>(jobs.front().plan->grid.box.count())) {
    std::vector<const Plan*> plans;
    for (const Job& job : jobs) plans.push_back(job.plan.get());
    require_memory(*plans.front(), static_cast<int>(plans.size()), target);
    simulation_ = plans.front()->create(plans, target);
    for (int member = 0; member < std::ssize(jobs); ++member) {
      try {
        runs_.emplace_back(jobs[member], *simulation_, member, target);
      } catch (const InputError& error) {
        end(member, invalid_summary(error.what()));
      }
    }
  }

  void run() {
    stepping_.restart();
    while (!runs_.empty()) {
      const bool measured = queue_samples();
      const bool stopping = pending_signal() != 0;
      const bool needs_host =
          std::ranges::any_of(runs_, [](const MemberRun& run) { return run.has_finished() || run.has_output_due(); });
      if (measured || stopping || needs_host || uncollected_ == kStepsBetweenCollections) {
        collect();
        write_output(stopping);
        stepping_.restart();
      }
      if (!runs_.empty()) advance();
    }
  }

 private:
  template <class Test>
  Members members_where(const Test& test) {
    Members members;
    for (MemberRun& run : runs_) {
      if (test(run)) members.push_back(run.member());
    }
    return members;
  }

  template <class Test>
  bool record_where(bool closing, const Test& test) {
    const Members members = members_where([&](MemberRun& run) {
      if (test(run)) run.expect_row(closing);
      return test(run);
    });
    if (!members.empty()) simulation_->record(members);
    return !members.empty();
  }

  /// Returns whether a residual is on its way, which may end a run.
  bool queue_samples() {
    record_where(false,
                 [](const MemberRun& run) { return run.due(run.schedule().series) || run.due(run.schedule().means); });
    const Members averaging = members_where([](const MemberRun& run) { return run.due(run.schedule().means); });
    if (!averaging.empty()) simulation_->accumulate(averaging);
    const Members monitored = members_where([](const MemberRun& run) { return run.due(run.schedule().monitor); });
    if (!monitored.empty()) simulation_->measure_change(monitored);
    return !monitored.empty();
  }

  void collect() {
    const std::vector<Feedback> feedback = simulation_->collect();
    const double seconds = uncollected_ > 0 ? stepping_.seconds() / static_cast<double>(runs_.size()) : 0;
    uncollected_ = 0;
    for (MemberRun& run : runs_) {
      run.absorb(feedback[run.member()]);
      run.add_seconds(seconds);
    }
  }

  void write_output(bool stopping) {
    if (record_where(true, [](const MemberRun& run) {
          return run.has_finished() && !run.has_diverged() && !run.has_row_for_this_step();
        })) {
      collect();
    }
    for (auto run = runs_.begin(); run != runs_.end();) {
      if (!run->has_finished() && !run->has_diverged()) run->write_due_output();
      if (run->has_finished() || run->has_diverged() || stopping) {
        end(run->member(), run->close());
        run = runs_.erase(run);
      } else {
        ++run;
      }
    }
  }

  void end(int member, Json summary) {
    progress_.point_done();
    done_(member, std::move(summary));
  }

  void advance() {
    const double updates_a_step = cells_ * static_cast<double>(runs_.size());
    // Host back ends work while they are called, so long stretches are cut to keep signals and progress prompt.
    const double prompt = target_.backend == Backend::cpu         ? 16 * std::ceil(3e7 / updates_a_step)
                          : target_.backend == Backend::reference ? std::ceil(1e6 / updates_a_step)
                                                                  : kStepsBetweenCollections;
    auto steps = std::min<std::int64_t>(kStepsBetweenCollections - uncollected_, static_cast<std::int64_t>(prompt));
    for (const MemberRun& run : runs_)
      steps = std::min(steps, run.schedule().next_event_after(run.step()) - run.step());

    simulation_->advance(members_where([](const MemberRun&) { return true; }), static_cast<int>(steps));
    uncollected_ += static_cast<int>(steps);
    double under_way = 0;
    for (MemberRun& run : runs_) {
      run.advanced(static_cast<int>(steps));
      under_way += run.share_done();
    }
    progress_.update(under_way, updates_a_step * static_cast<double>(steps), runs_.front().describe_progress());
  }

  const Target& target_;
  Progress& progress_;
  const std::function<void(int, Json)>& done_;
  double cells_;
  std::unique_ptr<Simulation> simulation_;
  std::list<MemberRun> runs_;
  int uncollected_ = 0;
  Stopwatch stepping_;
};

}  // namespace

double output_bytes(const Plan& plan) {
  // Three planes of flow for the derivatives, and about a dozen planes of derived fields and their copies.
  const double planes = plan.mesh                   ? 20 + 3.0 * static_cast<double>(plan.setup.scalars.size())
                        : plan.grid.dimensions == 3 ? 24
                                                    : 14;
  return (planes + (plan.setup.time.average_from ? 9 : 0)) * sizeof(double) *
         static_cast<double>(plan.grid.box.plane());
}

void require_memory(const Plan& plan, int members, const Target& target) {
  const auto require = [&](double needed, std::size_t free, const std::string& where) {
    if (needed <= static_cast<double>(free)) return;
    throw ResourceError(
        fmt::format("not enough memory on {}: {} ({:.0f} bytes) are needed and {} are free. Use {}fewer cells or a "
                    "lower --precision.",
                    where, describe_bytes(needed), needed, describe_bytes(static_cast<double>(free)),
                    members > 1 ? "a smaller --batch, " : ""));
  };
  const double state = members * plan.state_bytes(target.backend);
  const bool on_gpu = target.backend == Backend::cuda;
  if (on_gpu) require(state, target.device->free_bytes(), target.device->name());
  require((on_gpu ? 0 : state) + output_bytes(plan), cpu::available_memory(), "the host");
}

void run_batch(std::span<const Job> jobs, const Target& target, Progress& progress,
               const std::function<void(int, Json)>& done) {
  RunLoop(jobs, target, progress, done).run();
}

Json run_alone(const Job& job, const Target& target, Progress& progress) {
  Json result;
  progress.begin(1);
  run_batch({&job, 1}, target, progress, [&](int /*member*/, Json summary) { result = std::move(summary); });
  progress.clear();
  if (result.at("status") == status::kInvalid) throw InputError(result.at("error").get<std::string>());
  return result;
}

Json invalid_summary(const std::string& error) {
  return {{"status", status::kInvalid}, {"error", error}, {"warnings", Json::array()}, {"metrics", Json::object()}};
}

}  // namespace karman
