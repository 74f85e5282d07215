// One run within a batch: its history and its folder.
#pragma once

#include "host/core/stopwatch.hpp"
#include "host/run/checkpoint.hpp"
#include "host/run/field_output.hpp"

namespace karman {

/// A run to be made.
struct Job {
  std::unique_ptr<Plan> plan;
  std::filesystem::path folder;
  Existing existing = Existing::refuse;
  bool in_sweep = false;  ///< then the sweep's report and lock stand for its own
};

/// The values of a summary's "status".
namespace status {
inline constexpr const char* kOk = "ok";
inline constexpr const char* kRunning = "running";
inline constexpr const char* kInterrupted = "interrupted";
inline constexpr const char* kDiverged = "diverged";
inline constexpr const char* kInvalid = "invalid";
}  // namespace status

class MemberRun {
 public:
  /// Opens the folder, and gives the member its initial state or its checkpoint's.
  MemberRun(const Job& job, Simulation& simulation, int member, const Target& target);

  int member() const { return member_; }
  std::int64_t step() const { return history_.step; }
  const Schedule& schedule() const { return schedule_; }
  /// A resumed run has already done what is due at its first step.
  bool due(const Recurrence& events) const { return step() != resumed_at_ && events.at(step()); }

  void advanced(int steps) {
    history_.step += steps;
    settled_ = nullptr;
    history_.backend = name_of(target_.backend);
  }
  void add_seconds(double seconds) { history_.seconds += seconds; }
  /// Announces that the next collection will bring a row of the present step.
  void expect_row(bool closing) {
    expected_rows_.push_back({step(), closing || due(schedule_.series), !closing && due(schedule_.means)});
  }
  bool has_row_for_this_step() const;
  void absorb(const Feedback& feedback);

  bool has_diverged() const { return fault_.has_value(); }
  bool has_finished() const { return step() >= schedule_.last_step || settled_ != nullptr; }
  bool has_output_due() const { return due(schedule_.snapshots) || due(schedule_.checkpoints); }
  double share_done() const;
  std::string describe_progress() const;

  /// Snapshots and checkpoints on the way.
  void write_due_output();
  /// Writes the results of a run that has finished, diverged or been interrupted, and returns its summary.
  Json close();

 private:
  struct ExpectedRow {
    std::int64_t step;
    bool for_series;
    bool for_means;
  };

  ResultFolder open_folder();
  void refuse_to_lose_results() const;
  RunState state() const { return {simulation_, member_, plan_, schedule_}; }
  void judge_settling();
  FieldResults take_fields(bool at_end);
  std::string checkpoint();
  void write_history();
  Json summary(const char* state_name) const;
  Json close_finished();

  const Job& job_;
  const Plan& plan_;
  Simulation& simulation_;
  int member_;
  const Target& target_;
  Schedule schedule_;
  ResultFolder folder_;
  History history_;
  std::vector<std::string> warnings_;
  std::int64_t resumed_at_ = -1;
  std::vector<ExpectedRow> expected_rows_;
  std::optional<Fault> fault_;
  const char* settled_ = nullptr;  ///< "steady" or "periodic", if the flow is so at this step
  Stopwatch since_checkpoint_;
};

}  // namespace karman
