#include "host/run/member_run.hpp"

#include <fmt/core.h>

#include <cmath>
#include <numeric>

#include "host/case/case_file.hpp"
#include "host/case/prescribed.hpp"
#include "host/core/version.hpp"
#include "host/io/json_text.hpp"
#include "host/run/liquid_pictures.hpp"
#include "host/run/pictures.hpp"
#include "host/run/rake_output.hpp"
#include "host/run/review.hpp"
#include "host/run/run_report.hpp"
#include "host/run/sound_output.hpp"
#include "host/solvers/registry.hpp"

namespace karman {
namespace {

std::vector<std::string> files_of(const Job& job) {
  const Case& setup = job.plan->setup;
  std::vector<std::string> names = picture_files(*job.plan);
  names.insert(names.end(), {"case.json", "summary.json", "series.csv", "convergence.csv", kSpectraName, "fields.xdmf",
                             kPointsIndexName, "report.html", kCheckpointName, kEarlierCheckpointName});
  std::ranges::move(rake_files(setup), std::back_inserter(names));
  std::ranges::move(sound_files(*job.plan), std::back_inserter(names));
  for (const Line& line : setup.output.lines) names.push_back(line_file_name(line.name));
  for (const std::string& wall : setup.wall_names()) names.push_back(line_file_name(wall));
  for (const PlaneCut& cut : setup.output.planes)
    names.insert(names.end(), {line_file_name(cut.name), line_file_name(cut.name + kVorticesSuffix)});
  if (setup.liquid) names.push_back(line_file_name(kSurfaceName));
  std::error_code no_folder;
  for (const auto& entry : std::filesystem::directory_iterator(job.folder, no_folder)) {
    const std::string name = entry.path().filename().string();
    if ((name.starts_with("fields_0") && name.ends_with(".h5")) || is_frame_file(name)) names.push_back(name);
  }
  return names;
}

}  // namespace

MemberRun::MemberRun(const Job& job, Simulation& simulation, int member, const Target& target)
    : job_(job),
      plan_(*job.plan),
      simulation_(simulation),
      member_(member),
      target_(target),
      schedule_(plan_),
      keeps_files_(job.keeps_files || std::filesystem::exists(job.folder / "summary.json")),
      warnings_(plan_.warnings) {
  // The initial flow comes before the folder: its formulas may yet be refused, and earlier results must then still be
  // there.
  if (job.existing != Existing::resume || !resume()) start();
  if (!keeps_files_) return;
  // In this order, a finished summary never stands beside a case that it does not belong to.
  folder().write("summary.json", pretty(summary(status::kRunning)));
  folder().write("case.json", pretty(plan_.setup.document));
}

ResultFolder& MemberRun::folder() {
  if (folder_) return *folder_;
  return folder_.emplace(job_.folder, job_.in_sweep ? ResultFolder::Kind::point : ResultFolder::Kind::run,
                         job_.existing, files_of(job_));
}

bool MemberRun::resume() {
  if (!std::filesystem::exists(job_.folder)) return false;
  std::optional<History> restored = restore_checkpoint(folder(), state(), warnings_);
  if (!restored) {
    refuse_to_lose_results();
    return false;
  }
  history_ = std::move(*restored);
  resumed_at_ = history_.step;
  served_ = true;
  judge_settling();
  if (history_.backend != name_of(target_.backend)) {
    warnings_.push_back(fmt::format("the steps up to {} were taken on the {} back end.", step(), history_.backend));
  }
  return true;
}

void MemberRun::start() {
  if (job_.start_from.empty()) {
    simulation_.start(member_);
  } else {
    history_.step = inherit_state(job_.start_from, state());
    served_ = true;
  }
  history_.backend = name_of(target_.backend);
  history_.series.columns = plan_.survey.columns;
  history_.series.columns.insert(history_.series.columns.begin(), "time");
  history_.averaged = history_.series;
}

/// With no checkpoint a resumed run starts again, which is harmless only if it passes through what the folder holds.
void MemberRun::refuse_to_lose_results() const {
  const std::filesystem::path& folder = job_.folder;
  if (!std::filesystem::exists(folder / "case.json") || !std::filesystem::exists(folder / "summary.json")) return;
  require_same_identity(CaseFile(folder / "case.json", all_case_keys()).whole(), plan_.setup, folder);
  const Json earlier = read_json_file(folder / "summary.json");
  if (value_at(earlier, "status") == status::kOk && value_at(earlier, "steps") > schedule_.last_step) {
    throw InputError(
        fmt::format("{} holds a run of {} steps, past this case's end. Ask for a later end, or use --overwrite.",
                    folder.string(), compact(earlier.at("steps"))));
  }
}

bool MemberRun::has_row_for_this_step() const {
  const Table& series = history_.series;
  return series.rows() > 0 && series.at(series.rows() - 1, 0) == plan_.time_at(step());
}

void MemberRun::absorb(const Feedback& feedback) {
  if (feedback.fault) fault_ = feedback.fault;
  if (feedback.shortage) {
    shortage_ = feedback.shortage;
    history_.step = shortage_->step;
  }
  for (std::size_t i = 0; i < feedback.rows.size(); ++i) {
    const ExpectedRow& expected = expected_rows_[i];
    if (fault_ && expected.step >= fault_->step) break;
    const std::vector<double> row = plan_.survey.series_row(feedback.rows[i]);
    for (Table* table :
         {expected.for_series ? &history_.series : nullptr, expected.for_means ? &history_.averaged : nullptr}) {
      if (table == nullptr) continue;
      table->values.push_back(plan_.time_at(expected.step));
      table->add_row(row);
    }
    if (expected.for_means) plan_.survey.add(history_.rake_sums.values, plan_.time_at(expected.step), feedback.rows[i]);
  }
  expected_rows_.clear();
  // The first change after the step was shortened is over an unknown time.
  const std::int64_t unmeasured = history_.shortened_at > 0 ? schedule_.monitor.next_after(history_.shortened_at) : 0;
  if (feedback.change && measured_at_ > unmeasured && (!fault_ || measured_at_ < fault_->step)) {
    const double time_scales = schedule_.monitor.interval() / plan_.steps_per_time / plan_.setup.flow.time_scale();
    history_.convergence.add_row({plan_.time_at(measured_at_), *feedback.change / time_scales});
    judge_settling();
  }
}

void MemberRun::judge_settling() {
  const std::optional<double> residual = history_.residual();
  if (!residual || !schedule_.monitor.at(step()) || plan_.time_at(step()) < plan_.start_time) return;
  // A lid that has yet to start, or whose period divides the monitor's interval, also leaves no residual.
  const double end = plan_.time_at(std::max(schedule_.last_step, schedule_.monitor.next_after(step())));
  if (schedule_.steady && *residual <= *schedule_.steady &&
      boundaries_settled(plan_.setup, plan_.time_at(step()), end, *schedule_.steady)) {
    settled_ = "steady";
  } else if (schedule_.periodic && is_periodic(plan_, history_, *schedule_.periodic)) {
    settled_ = "periodic";
  }
}

double MemberRun::share_done() const {
  const double by_steps =
      static_cast<double>(step()) / static_cast<double>(std::max<std::int64_t>(schedule_.last_step, 1));
  const std::optional<double> residual = history_.residual();
  if (!schedule_.steady || !residual) return by_steps;
  // The residual falls about exponentially.
  const double by_residual =
      std::log(*residual / history_.convergence.at(0, 1)) / std::log(*schedule_.steady / history_.convergence.at(0, 1));
  return std::isfinite(by_residual) ? std::clamp(by_residual, by_steps, 1.0) : by_steps;
}

std::string MemberRun::describe_progress() const {
  const std::optional<double> residual = history_.residual();
  return fmt::format("t {:.4g}{}", plan_.time_at(step()),
                     residual && schedule_.steady ? fmt::format("  residual {:.1e}", *residual) : "");
}

FieldResults MemberRun::take_fields(bool at_end) {
  FieldResults results =
      write_fields(keeps_files_ ? &folder() : nullptr, plan_, simulation_.flow(member_), step(), at_end);
  fault_ = results.fault;
  if (results.snapshot) {
    std::erase_if(history_.snapshots, [&](const SnapshotEntry& entry) { return entry.step == step(); });
    history_.snapshots.push_back(*results.snapshot);
    folder().write("fields.xdmf",
                   xdmf_index(history_.snapshots, {plan_.grid, plan_.mesh.get()}, plan_.setup.precision));
    if (plan_.particles)
      folder().write(kPointsIndexName, xdmf_index_of_points(history_.snapshots, plan_.setup.precision));
  }
  return results;
}

void MemberRun::write_due_output() {
  if (keeps_files_ && due(schedule_.snapshots)) take_fields(false);
  const OutputSettings& output = plan_.setup.output;
  const bool wanted =
      due(schedule_.checkpoints) || (output.checkpoint && since_checkpoint_.seconds() >= output.checkpoint_seconds);
  if (!wanted || fault_ || step() == 0 || step() == resumed_at_) return;
  checkpoint();
  write_history();
}

std::string MemberRun::checkpoint() {
  // A closing row between two scheduled ones is left out, so that a resumed series equals an unbroken one.
  std::vector<double>& values = history_.series.values;
  const bool closing_row = has_row_for_this_step() && !schedule_.series.at(step());
  const std::vector<double> aside(values.end() - (closing_row ? std::ssize(history_.series.columns) : 0), values.end());
  values.resize(values.size() - aside.size());
  std::string hash = write_checkpoint(folder(), state(), history_);
  history_.series.add_row(aside);
  since_checkpoint_.restart();
  return hash;
}

void MemberRun::write_history() {
  if (!keeps_files_) return;
  folder().write("series.csv", to_csv(history_.series));
  folder().write("convergence.csv", to_csv(history_.convergence));
}

Json MemberRun::summary(const char* state_name) const {
  Json derived = Json::object();
  for (const Derived& number : plan_.derived) derived[number.key] = number.value;
  const Flow& flow = plan_.setup.flow;
  const double updates = mean_elements() * static_cast<double>(step() - history_.skipped_steps);
  Json result = {{"format", kResultFormat},
                 {"version", kVersion},
                 {"title", plan_.setup.title},
                 {"status", state_name},
                 {"solver", plan_.setup.solver},
                 {"backend", history_.backend},
                 {"device", target_.device->name()},
                 {"emulated", target_.device->emulated()},
                 {"threads", target_.threads},
                 {"precision", name_of(plan_.setup.precision)},
                 {"steps", step()},
                 {"time", plan_.time_at(step())},
                 {"seconds", history_.seconds},
                 {"mlups", history_.seconds > 0 ? updates / history_.seconds / 1e6 : 0.0},
                 {"state_bytes", static_cast<std::int64_t>(plan_.state_bytes(target_.backend))},
                 {"reference",
                  {{"speed", flow.speed},
                   {"length", flow.length},
                   {"density", flow.density},
                   {"kinematic_viscosity", flow.viscosity}}},
                 {"solve_error", plan_.solve_error},
                 {"derived", derived},
                 {"warnings", warnings_},
                 {"metrics", Json::object()},
                 {"pictures", Json::array()},
                 {"snapshots", nlohmann::json(history_.snapshots)}};
  if (plan_.particles) result["repeatable_steps"] = plan_.particles->repeatable_steps;
  if (has_frames(plan_)) result["frames"] = chosen_frames(plan_, history_.snapshots);
  return result;
}

double MemberRun::mean_elements() const {
  if (!plan_.particles || history_.series.rows() == 0) return plan_.elements();
  const std::vector<double> counts = history_.series.column(plan_.particles->count_column);
  return std::accumulate(counts.begin(), counts.end(), 0.0) / static_cast<double>(counts.size());
}

Json MemberRun::close_finished() {
  FieldResults fields = take_fields(true);
  if (fault_) return {};
  const bool stored = keeps_files_ && plan_.setup.output.checkpoint && step() != resumed_at_;
  const std::string hash = stored ? checkpoint() : state_hash(state());
  std::ranges::move(
      review_sounds(keeps_files_ ? &folder() : nullptr, plan_, schedule_, history_, target_, fields.metrics),
      std::back_inserter(warnings_));
  std::ranges::move(review_rakes(keeps_files_ ? &folder() : nullptr, plan_, history_, fields),
                    std::back_inserter(warnings_));
  Review review = review_run(plan_, schedule_, history_, settled_ != nullptr, fields.metrics);
  warnings_.insert(warnings_.end(), review.warnings.begin(), review.warnings.end());
  if (keeps_files_) {
    if (review.spectra.rows() > 0) folder().write(kSpectraName, to_csv(review.spectra));
    folder().remove_stale([](const std::string& name) {
      return name.starts_with("lines/") || (name.ends_with(".png") && !is_frame_file(name)) || name == kSpectraName ||
             name == kLevelsName || name == kObserversName || name == kWavName;
    });
  }
  Json result = summary(status::kOk);
  result["stopped_by"] = settled_ != nullptr ? settled_ : plan_.setup.time.steps ? "steps" : "end";
  result["state_hash"] = hash;
  result["metrics"] = fields.metrics;
  result["pictures"] = fields.pictures;
  return result;
}

Json MemberRun::close() {
  Json result = has_finished() && !fault_ ? close_finished() : Json();
  if (fault_) {
    history_.step = fault_->step;
    const Point place = plan_.position(fault_->cell);
    const std::string broken = broken_boundary_formula(plan_.setup, plan_.time_at(step() - 1), plan_.time_at(step()));
    result = summary(status::kDiverged);
    result["error"] = fmt::format("the solution diverged at step {} (time {:.6g}): the {} left its bounds at {}. {}",
                                  step(), plan_.time_at(step()), fault_->field, describe(place, plan_.grid.dimensions),
                                  broken.empty() ? plan_.stability_advice : broken);
    if (!fault_->cause.empty())
      result["error"] = fmt::format("at step {} (time {:.6g}) {}", step(), plan_.time_at(step()), fault_->cause);
    result["divergence"] = {{"step", step()}, {"field", fault_->field}, {"position", place}};
  } else if (result.is_null()) {
    const std::string hash = step() == resumed_at_ ? state_hash(state()) : checkpoint();
    result = summary(shortage_ ? status::kInvalid : status::kInterrupted);
    if (shortage_) {
      result["out_of_memory"] = true;
      result["error"] = fmt::format(
          "at step {} (time {:.6g}) {} The checkpoint is written, and --resume goes on from it where there is more.",
          step(), plan_.time_at(step()), shortage_->cause);
    }
    result["state_hash"] = hash;
  }
  write_history();
  if (!job_.in_sweep) folder().write("report.html", run_report(job_.folder, plan_.setup, result, history_));
  if (keeps_files_) folder().write("summary.json", pretty(result));
  return result;
}

}  // namespace karman
