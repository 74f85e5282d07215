#include "host/run/checkpoint.hpp"

#include <fmt/core.h>

#include "host/analysis/shedding.hpp"
#include "host/case/case_file.hpp"
#include "host/core/hash.hpp"
#include "host/core/version.hpp"
#include "host/core/words.hpp"
#include "host/solvers/registry.hpp"

namespace karman {
namespace {

namespace fs = std::filesystem;
using Role = StateArray::Role;

/// The checkpoint is whole but does not suit this run, so an earlier one would be no better.
struct Unsuitable : InputError {
  using InputError::InputError;
};

/// Calls visit(first_row, rows, buffer) over an array, and returns the hash of what it leaves in the buffer.
template <class Visit>
std::string in_pieces(const StateArray& array, const Visit& visit) {
  Hash hash;
  std::vector<std::byte> buffer(std::min(array.rows, array.rows_at_once) * array.row_bytes());
  for (Index first = 0; first < array.rows; first += array.rows_at_once) {
    const Index rows = std::min(array.rows_at_once, array.rows - first);
    visit(first, rows, buffer.data());
    hash.add(buffer.data(), rows * array.row_bytes());
  }
  return hash.hex();
}

/// Reads the state from the device, into `file` if there is one.
std::string save_state(const RunState& run, const hdf5::File* file) {
  Hash solution;
  for (const StateArray& array : run.simulation.state_arrays(run.member)) {
    if (file == nullptr && array.role != Role::solution) continue;
    std::optional<hdf5::Dataset> dataset;
    if (file != nullptr) dataset = file->create_dataset(array.name, array.type, {array.rows, array.columns});
    const std::string hash = in_pieces(array, [&](Index first, Index rows, void* buffer) {
      run.simulation.read_state(run.member, array, first, rows, buffer);
      if (dataset) dataset->write(first, rows, array.type, buffer);
    });
    if (dataset) dataset->set("hash", hash);
    if (array.role == Role::solution) solution.add(hash);
  }
  return solution.hex();
}

std::string hash_of(const std::string& record, const History& history) {
  Hash hash;
  hash.add(record);
  for (const auto& [name, table] : History::tables_of(history)) {
    hash.add(table->values.data(), table->values.size() * sizeof(double));
  }
  return hash.hex();
}

Json describe_means(const Schedule& schedule) {
  return {{"first", schedule.means.first()}, {"interval", schedule.means.interval()}};
}

/// Whether the stored means carry on. They may be set aside only if the new ones have yet to begin, or there are none.
bool means_continue(const Json& stored, const Schedule& schedule, std::int64_t step, const fs::path& path) {
  if (schedule.means.first() > step) return false;
  if (stored.at("first") == schedule.means.first() && stored.at("interval") == schedule.means.interval()) return true;
  throw Unsuitable(
      fmt::format("{} is at step {}, and was not averaging as time.average_from and time.average_every now ask. "
                  "Restore them, or set time.average_from later than the checkpoint.",
                  path.string(), step));
}

/// Numbers that tell whether the files of shapes and motions still hold what they did, scaled so that a difference of 1
/// matters. A table may grow, which bends the end of its spline a little.
std::vector<double> marks_of_files(const Plan& plan, double time) {
  const Case& setup = plan.setup;
  std::vector<double> marks = plan.file_marks;
  const auto add = [&](Vector2 point, double allowed) {
    marks.insert(marks.end(), {point.real() / allowed, point.imag() / allowed});
  };
  for (const Body& body : setup.bodies) {
    for (const Vector2 point : body.outline.sampled(8)) add(point, 1e-7 * setup.flow.length);
    const std::optional<SolidShape>& solid = body.solid;
    if (const Surface* surface = solid ? solid->surface.get() : nullptr) {
      const Bounds bounds = surface->bounds();
      for (int axis = 0; axis < 3; ++axis) add({bounds.low[axis], bounds.high[axis]}, 1e-6 * setup.flow.length);
      add(surface->area(), 1e-6 * setup.flow.length * setup.flow.length);
    }
    for (int k = 1; k <= 16 && body.motion.last_time; ++k)
      add(body.motion.path(time * k / 16).position, 0.01 * setup.flow.length);
  }
  const double size = setup.domain.size[0];
  if (setup.tank.shape) {
    for (const Vector2 point : setup.tank.shape->outline.sampled(8)) add(point, 1e-7 * size);
  }
  for (int k = 1; k <= 16 && setup.tank.translation.last_time; ++k) {
    const TankPose pose = setup.tank.pose_at(time * k / 16);
    add(pose.offset, 1e-3 * size);
    add(pose.angle, 1e-3);
  }
  for (int k = 0; k <= 256 && !value_at(setup.document, "domain.walls.file").is_null(); ++k) {
    const auto [lower, upper] = setup.domain.heights_at(setup.domain.origin[0] + size * k / 256);
    add({lower, upper}, 1e-7 * size);
  }
  return marks;
}

void require_same_files(const std::vector<double>& stored, const RunState& run, std::int64_t step,
                        const fs::path& path) {
  const auto alike = [](double a, double b) { return std::abs(a - b) < 1; };
  if (std::ranges::equal(stored, marks_of_files(run.plan, run.plan.time_at(step)), alike)) return;
  throw Unsuitable(
      fmt::format("cannot resume {}: the file of a shape, a grid or a motion so far, has changed. Use "
                  "--overwrite, or another --out.",
                  path.parent_path().string()));
}

/// Arrays whose role is not among `wanted` are zeroed.
void load_state(const hdf5::File& file, const RunState& run, const std::set<Role>& wanted, const fs::path& path) {
  for (StateArray array : run.simulation.state_arrays(run.member)) {
    if (!wanted.contains(array.role)) {
      // A damaged checkpoint that was tried first may have left its sums.
      in_pieces(array, [&](Index first, Index rows, void* zeros) {
        run.simulation.write_state(run.member, array, first, rows, zeros);
      });
      continue;
    }
    const hdf5::Dataset dataset = file.dataset(array.name);
    if (array.grows && !dataset.shape().empty()) {
      array.rows = dataset.shape()[0];
      run.simulation.resize_state(run.member, array);
    }
    const auto load = [&](Index first, Index rows, void* buffer) {
      dataset.read(first, rows, array.type, buffer);
      run.simulation.write_state(run.member, array, first, rows, buffer);
    };
    if (dataset.shape() != hdf5::Shape{array.rows, array.columns} || in_pieces(array, load) != dataset.text("hash")) {
      throw InputError(fmt::format("{}: {} is damaged.", path.string(), array.name));
    }
  }
}

/// Opens it, and checks and returns what it has of the run beside the state.
std::pair<hdf5::File, nlohmann::json> open_checkpoint(const fs::path& path, History& history) {
  const hdf5::File file = hdf5::File::open(path);
  if (!file.has_attribute("karman") || file.text("karman") != "checkpoint") {
    throw InputError(path.string() + ": this is not a Karman checkpoint.");
  }
  if (file.number("format") > kCheckpointFormat) {
    throw Unsuitable(
        fmt::format("{} has format {}, but Karman {} reads checkpoints up to format {}. Use a later release.",
                    path.string(), file.number("format"), kVersion, kCheckpointFormat));
  }
  const std::string text = file.text("record");
  for (const auto& [name, table] : History::tables_of(history)) {
    if (table == &history.rake_sums && !file.has(name)) continue;
    const hdf5::Dataset dataset = file.dataset(name);
    table->values = dataset.read(0, dataset.shape()[0]);
  }
  if (hash_of(text, history) != file.text("hash"))
    throw InputError(path.string() + ": its record of the run is damaged.");
  return {file, nlohmann::json::parse(text)};
}

/// Takes the keys that set the time step out of an identity, and returns them.
Json take_step_keys(Json& identity) {
  Json taken = Json::object();
  for (Json& numerics : identity.at("numerics")) {
    for (const char* key : {"time_step", "courant"}) {
      taken[key] = value_at(numerics, key);
      numerics.erase(key);
    }
  }
  return taken;
}

void require_equal(const Json& before, const Json& after, const fs::path& folder) {
  const Json changes = Json::diff(before, after);
  if (changes.empty()) return;
  std::string key = changes[0].at("path").get<std::string>().substr(1);
  std::ranges::replace(key, '/', '.');
  if (key.ends_with(".-")) key.resize(key.size() - 2);
  throw Unsuitable(fmt::format(
      "cannot resume {}: {} was {} and is now {}. Only time, title, exact and output (but not its instruments or "
      "window) may change. Use --overwrite, or another --out.",
      folder.string(), key, shortened(compact(value_at(before, key))), shortened(compact(value_at(after, key)))));
}

/// Counts the checkpoint's time in the plan's steps, and returns their ratio to its own. Longer ones are refused, since
/// their snapshots would take the names of earlier ones.
double renumber_step(History& history, double time, const Plan& plan, const fs::path& path) {
  const double steps = time * plan.steps_per_time;
  const double whole = std::round(steps);
  if (whole < static_cast<double>(history.step) || std::abs(steps - whole) > 1e-6) {
    throw Unsuitable(
        fmt::format("{} is at time {:.6g}, and can go on only with shorter steps of which that is a whole number. Set "
                    "numerics.{}.time_step to {}, say, and not {:.6g}.",
                    path.string(), time, plan.setup.solver,
                    time / std::max(std::ceil(steps), static_cast<double>(history.step)), plan.time_at(1)));
  }
  const std::int64_t before = std::exchange(history.step, std::llround(whole));
  if (history.step == before) return 1;
  history.skipped_steps += history.step - before;
  history.shortened_at = history.step;
  return static_cast<double>(before) / whole;
}

History read_checkpoint(const fs::path& path, const RunState& run) {
  History history;
  const auto [file, record] = open_checkpoint(path, history);
  history.step = record.at("step");
  history.shortened_at = record.value("shortened_at", std::int64_t{0});
  history.skipped_steps = record.value("skipped_steps", std::int64_t{0});
  history.seconds = record.at("seconds");
  history.series.columns = record.at("columns");
  history.averaged.columns = history.series.columns;
  history.backend = record.at("backend");
  history.snapshots = record.at("snapshots");
  // Through the case reader, which fills in the defaults of keys that a later release has added.
  Json before = CaseFile(record.at("case"), path, all_case_keys()).whole().identity();
  Json after = run.plan.setup.identity();
  // Sound's state is two levels of time, and its rows must be evenly spaced.
  const bool other_step =
      history.step > 0 && !run.plan.setup.is_acoustic() && take_step_keys(before) != take_step_keys(after);
  require_equal(before, after, path.parent_path());
  const double ratio = other_step ? renumber_step(history, file.number("time"), run.plan, path) : 1;
  if (history.step > run.schedule.last_step) {
    throw Unsuitable(
        fmt::format("{} is at step {} (time {:.6g}), past this case's end at step {}. Ask for a later end, or use "
                    "--overwrite.",
                    path.string(), history.step, run.plan.time_at(history.step), run.schedule.last_step));
  }
  require_same_files(record.value("marks", std::vector<double>()), run, history.step, path);
  if (ratio != 1 && run.schedule.means.first() <= history.step) {
    throw Unsuitable(
        fmt::format("{} cannot go on averaging with another time step. Set time.average_from later than {:.6g}.",
                    path.string(), run.plan.time_at(history.step)));
  }
  const bool with_means = means_continue(record.at("means"), run.schedule, history.step, path);
  if (!with_means) history.averaged.values = history.rake_sums.values = {};
  run.simulation.resume_at(run.member, history.step);
  load_state(file, run, {Role::solution, Role::monitor, with_means ? Role::mean : Role::solution}, path);
  if (ratio != 1) run.simulation.shorten_step(run.member, ratio);
  return history;
}

}  // namespace

std::string state_hash(const RunState& run) { return save_state(run, nullptr); }

std::string write_checkpoint(ResultFolder& folder, const RunState& run, const History& history) {
  std::string hash;
  const auto fill = [&](const fs::path& path) {
    const hdf5::File file = hdf5::File::create(path);
    Json single_run = run.plan.setup.document;
    keep_single_run(single_run);
    const std::string record = compact({{"step", history.step},
                                        {"shortened_at", history.shortened_at},
                                        {"skipped_steps", history.skipped_steps},
                                        {"seconds", history.seconds},
                                        {"backend", history.backend},
                                        {"columns", history.series.columns},
                                        {"snapshots", nlohmann::json(history.snapshots)},
                                        {"means", describe_means(run.schedule)},
                                        {"marks", marks_of_files(run.plan, run.plan.time_at(history.step))},
                                        {"case", single_run}});
    file.set("karman", std::string("checkpoint"));
    file.set("format", std::int64_t{kCheckpointFormat});
    file.set("step", history.step);
    file.set("time", run.plan.time_at(history.step));
    file.set("record", record);
    file.set("hash", hash_of(record, history));
    for (const auto& [name, table] : History::tables_of(history)) {
      if (table == &history.rake_sums && table->rows() == 0) continue;
      file.write(name, table->values, {static_cast<Index>(table->rows()), std::ssize(table->columns)});
    }
    hash = save_state(run, &file);
    file.flush();
  };
  folder.write_with(kCheckpointName, fill, kEarlierCheckpointName);
  return hash;
}

std::optional<History> restore_checkpoint(ResultFolder& folder, const RunState& run,
                                          std::vector<std::string>& warnings) {
  std::vector<std::string> damage;
  for (const char* name : {kCheckpointName, kEarlierCheckpointName}) {
    if (!fs::exists(folder.path() / name)) continue;
    try {
      History history = read_checkpoint(folder.path() / name, run);
      if (!damage.empty()) {
        warnings.push_back(fmt::format("{} Resumed from {}, at step {}.", damage[0], name, history.step));
        folder.remove(kCheckpointName);  // or the next checkpoint would keep it in place of the good one
      }
      return history;
    } catch (const Unsuitable&) {
      throw;
    } catch (const InputError& error) {
      damage.emplace_back(error.what());
    }
  }
  if (damage.empty()) return std::nullopt;
  throw InputError(joined(damage, " ") + " There is no whole checkpoint to resume from; --overwrite starts again.");
}

std::int64_t inherit_state(const fs::path& folder, const RunState& run) try {
  const fs::path path = folder / kCheckpointName;
  History history;
  const auto [file, record] = open_checkpoint(path, history);
  for (const StateArray& array : run.simulation.state_arrays(run.member)) {
    if (array.role != Role::solution) continue;
    if (file.has(array.name) &&
        (array.grows || file.dataset(array.name).shape() == hdf5::Shape{array.rows, array.columns}))
      continue;
    throw Unsuitable("it cannot go on from the point before it, which has other fields, boundaries or panels.");
  }
  const std::optional<double> before = forcing_frequency(CaseFile(record.at("case"), path, all_case_keys()).whole());
  const std::optional<double> now = forcing_frequency(run.plan.setup);
  const double cycles = before && now ? std::fmod(file.number("time") * *before, 1.0) : 0;
  const std::int64_t step = std::llround(cycles / now.value_or(1) * run.plan.steps_per_time);
  run.simulation.resume_at(run.member, step);
  load_state(file, run, {Role::solution}, path);
  run.simulation.inherit(run.member);
  return step;
} catch (const Unsuitable&) {
  throw;
} catch (const InputError& damage) {
  throw InputError(std::string(damage.what()) + " Delete it, and --resume will make it again.");
}

void require_same_identity(const Case& stored, const Case& wanted, const fs::path& folder) {
  require_equal(stored.identity(), wanted.identity(), folder);
}

}  // namespace karman
