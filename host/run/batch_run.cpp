#include "host/run/batch_run.hpp"

#include <fmt/core.h>

#include <list>

#include "host/core/words.hpp"
#include "host/cpu/executor.hpp"
#include "host/run/signals.hpp"
#include "host/solvers/host_memory.hpp"

namespace karman {
namespace {

class RunLoop {
 public:
  RunLoop(std::vector<Job> jobs, JobQueue& queue, const Target& target, Progress& progress)
      : queue_(queue), target_(target), progress_(progress), cells_(jobs.front().plan->elements()) {
    std::vector<const Plan*> plans;
    plans.reserve(jobs.size());
    for (Job& job : jobs) plans.push_back(jobs_.emplace_back(std::make_shared<Job>(std::move(job)))->plan.get());
    founder_ = jobs_.front();
    require_memory(*plans.front(), static_cast<int>(plans.size()), target);
    simulation_ = plans.front()->create(plans, target);
    for (int member = 0; member < std::ssize(jobs_); ++member) admit(member);
  }

  BatchUse run() {
    stepping_.restart();
    for (;;) {
      const bool may_end = queue_samples();
      const bool stopping = !queue_.carry_on() || pending_signal() != 0;
      const bool needs_host =
          std::ranges::any_of(runs_, [](const MemberRun& run) { return run.has_finished() || run.has_output_due(); });
      const bool looking =
          may_end || stopping || needs_host || runs_.empty() || uncollected_ == kStepsBetweenCollections;
      if (looking) {
        collect();
        write_output(stopping);
      }
      for (MemberRun& run : runs_) run.served();
      const bool refilled = looking && !stopping && refill();
      if (looking) stepping_.restart();
      if (refilled) continue;
      if (runs_.empty()) break;
      advance();
    }
    report(0);
    return use_;
  }

 private:
  void admit(int member) {
    try {
      const auto later = std::ranges::find_if(runs_, [&](const MemberRun& run) { return run.member() > member; });
      runs_.emplace(later, *jobs_[member], *simulation_, member, target_);
    } catch (const InputError& error) {
      end(member, invalid_summary(error.what()), {});
    }
  }

  /// The host must look whenever a run is tested for settling, so newcomers wait until their tests fall on the same
  /// steps as the others'. Returns whether a place has had a new job.
  bool refill() {
    const auto judged = std::ranges::find_if(runs_, &MemberRun::may_settle);
    if (judged != runs_.end() && judged->step() % kStepsBetweenCollections != 0) return false;
    bool any = false;
    for (const int member : std::exchange(vacant_, {})) {
      std::optional<Job> job = queue_.next();
      if (!job) {
        vacant_.push_back(member);
        continue;
      }
      auto next = std::make_shared<Job>(std::move(*job));
      simulation_->replace(member, *next->plan);
      jobs_[member] = std::move(next);
      admit(member);
      any = true;
    }
    return any;
  }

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

  /// Returns whether a residual is on its way that may end a run.
  bool queue_samples() {
    record_where(false,
                 [](const MemberRun& run) { return run.due(run.schedule().series) || run.due(run.schedule().means); });
    const Members averaging = members_where([](const MemberRun& run) { return run.due(run.schedule().means); });
    if (!averaging.empty()) simulation_->accumulate(averaging);
    bool may_end = false;
    const Members monitored = members_where([&](MemberRun& run) {
      if (!run.due(run.schedule().monitor)) return false;
      run.expect_change();
      may_end = may_end || run.may_settle();
      return true;
    });
    if (!monitored.empty()) simulation_->measure_change(monitored);
    return may_end;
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
          return run.has_finished() && !run.has_failed() && !run.has_row_for_this_step();
        })) {
      collect();
    }
    for (auto run = runs_.begin(); run != runs_.end();) {
      if (!run->has_finished() && !run->has_failed()) run->write_due_output();
      if (run->has_finished() || run->has_failed() || stopping) {
        end(run->member(), run->close(), run->history());
        run = runs_.erase(run);
      } else {
        ++run;
      }
    }
  }

  void end(int member, Json summary, const History& history) {
    queue_.finish(*jobs_[member], std::move(summary), history);
    vacant_.push_back(member);
  }

  void report(double new_updates) {
    double under_way = 0;
    for (const MemberRun& run : runs_) under_way += run.share_done();
    const double gained = under_way - reported_;
    reported_ = under_way;
    progress_.update(gained, new_updates, runs_.empty() ? "" : runs_.front().describe_progress());
  }

  void advance() {
    const double updates_a_step = cells_ * static_cast<double>(runs_.size());
    // Host back ends work while they are called, so long stretches are cut to keep signals and progress prompt.
    const double cost = founder_->plan->step_cost;
    const double prompt = target_.backend == Backend::cpu ? std::ceil(16 * std::ceil(3e7 / updates_a_step) / cost)
                          : target_.backend == Backend::reference ? std::ceil(1e6 / (cost * updates_a_step))
                                                                  : kStepsBetweenCollections;
    auto steps = std::min<std::int64_t>(kStepsBetweenCollections - uncollected_, static_cast<std::int64_t>(prompt));
    for (const MemberRun& run : runs_)
      steps = std::min(steps, run.schedule().next_event_after(run.step()) - run.step());

    simulation_->advance(members_where([](const MemberRun&) { return true; }), static_cast<int>(steps));
    uncollected_ += static_cast<int>(steps);
    for (MemberRun& run : runs_) run.advanced(static_cast<int>(steps));
    use_.live += static_cast<double>(steps * std::ssize(runs_));
    use_.places += static_cast<double>(steps * std::ssize(jobs_));
    report(updates_a_step * static_cast<double>(steps));
  }

  JobQueue& queue_;
  const Target& target_;
  Progress& progress_;
  double cells_;
  std::shared_ptr<const Job> founder_;            ///< the simulation keeps its plan as the pattern of all
  std::vector<std::shared_ptr<const Job>> jobs_;  ///< the latest in each place
  std::unique_ptr<Simulation> simulation_;
  Members vacant_;
  BatchUse use_;
  double reported_ = 0;
  std::list<MemberRun> runs_;
  int uncollected_ = 0;
  Stopwatch stepping_;
};

}  // namespace

double output_bytes(const Plan& plan) {
  const double planes = plan.mesh ? kOutputPlanesOfMesh + 3.0 * static_cast<double>(plan.setup.scalars.size())
                                  : output_planes_of_grid(plan.grid.dimensions);
  const double gridded =
      (planes + (plan.setup.time.average_from ? 9 : 0)) * sizeof(double) * static_cast<double>(plan.grid.box.plane());
  // The copy of a cloud has the grid's points among its own.
  return gridded +
         (plan.particles ? kOutputBytesOfParticle * (plan.elements() + static_cast<double>(plan.grid.box.plane())) : 0);
}

void require_memory(const Plan& plan, int members, const Target& target) {
  const auto require = [&](double needed, std::size_t free, const std::string& where) {
    if (needed <= static_cast<double>(free)) return;
    throw ResourceError(
        fmt::format("not enough memory on {}: {} ({:.0f} bytes) are needed and {} are free. Use {}fewer {} or a "
                    "lower --precision.",
                    where, describe_bytes(needed), needed, describe_bytes(static_cast<double>(free)),
                    members > 1 ? "a smaller --batch, " : "", plan.particles ? plan.particles->count_column : "cells"));
  };
  const double state = members * plan.state_bytes(target.backend);
  const bool on_gpu = target.backend == Backend::cuda;
  if (on_gpu) require(state, target.device->free_bytes(), target.device->name());
  require((on_gpu ? 0 : state) + output_bytes(plan), cpu::available_memory(), "the host");
}

BatchUse run_batch(std::vector<Job> jobs, JobQueue& queue, const Target& target, Progress& progress) {
  return RunLoop(std::move(jobs), queue, target, progress).run();
}

Json run_alone(Job job, const Target& target, Progress& progress) {
  struct Alone final : JobQueue {
    void finish(const Job& /*job*/, Json summary, const History& /*history*/) override { result = std::move(summary); }
    Json result;
  } alone;
  std::vector<Job> jobs;
  jobs.push_back(std::move(job));
  progress.begin(1);
  run_batch(std::move(jobs), alone, target, progress);
  progress.clear();
  if (alone.result.contains("out_of_memory")) throw ResourceError(alone.result.at("error").get<std::string>());
  if (alone.result.at("status") == status::kInvalid) throw InputError(alone.result.at("error").get<std::string>());
  return alone.result;
}

Json invalid_summary(const std::string& error) {
  return {{"status", status::kInvalid}, {"error", error}, {"warnings", Json::array()}, {"metrics", Json::object()}};
}

}  // namespace karman
