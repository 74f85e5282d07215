// Many variants of one case. A point takes few bytes, and its case is made again when it is needed.
#pragma once

#include <mutex>

#include "host/case/case_file.hpp"
#include "host/solvers/solver.hpp"

namespace karman {

struct Recipe {
  Overrides changes;
  std::optional<std::size_t> after = {};  ///< an earlier point, whose final state this one starts with
  std::vector<std::string> also_shown =
      {};  ///< keys that it leaves alone, but whose values follow those of the changes
};

/// What the points that can share a batch have in common.
struct Shape {
  std::string batch_key;
  std::string state_key;  ///< a state can pass between points that agree in this
  double cells = 0;
  double state_bytes = 0;
  double output_bytes = 0;
  bool lives_in_cache = false;
};

struct StudyPoint {
  std::uint64_t id = 0;        ///< of its physics, its varied values and what it starts from
  std::uint64_t settings = 0;  ///< of the rest, so that a later end finds the same folder
  std::optional<std::size_t> after;
  const Shape* shape = nullptr;  ///< null if the solver refuses it
  double steps = 0;              ///< at most
  double steps_per_time = 0;
  bool has_warnings = false;
  std::string values;  ///< a JSON list of the changed keys' values, as the case reader spells them
};

class PointList {
 public:
  /// `file` must outlive this. `recipe` is called from several threads. `chained` points keep their last
  /// state for those that come after.
  PointList(const CaseFile& file, Backend backend, std::function<Recipe(std::size_t)> recipe, bool chained = false);
  PointList(const PointList&) = delete;
  PointList& operator=(const PointList&) = delete;

  /// Adds points up to that count. A value that the case reader refuses is an error, which `place` completes. One that
  /// only the solver refuses leaves the point without a shape.
  void grow(std::size_t count, int threads, const std::function<std::string(std::size_t)>& place = {});

  /// Adds one that the case reader has refused, and that is to count as invalid.
  void add_refused(const Json& values, const std::string& error);

  std::size_t size() const { return points_.size(); }
  const StudyPoint& operator[](std::size_t index) const { return points_[index]; }
  const CaseFile& file() const { return file_; }
  Backend backend() const { return backend_; }

  Overrides changes(std::size_t index) const { return recipe_(index).changes; }
  Json values(std::size_t index) const { return strict_json(points_[index].values); }
  /// "flow.reynolds = 400"
  std::string label(std::size_t index) const;

  /// A `continued` case leaves out what starts a flow off: the disturbance, and the ramp of a motion.
  Case case_of(std::size_t index, bool continued = false) const;
  /// Throws what the solver has against the point.
  std::unique_ptr<Plan> plan(std::size_t index, bool continued = false) const;

 private:
  Case variant(Overrides changes, bool continued) const;
  void prepare(std::size_t index, std::mutex& mutex);
  void link(std::size_t index);

  const CaseFile& file_;
  Backend backend_;
  std::function<Recipe(std::size_t)> recipe_;
  bool chained_;
  std::vector<StudyPoint> points_;
  std::map<std::string, Shape> shapes_;
  std::map<std::size_t, std::string> refusals_;
};

/// With its schedule checked too. Errors name the file.
std::unique_ptr<Plan> checked_plan(Case setup, const CaseFile& file, Backend backend);
/// Of the whole case. The warnings about reading it go with the plan's.
std::unique_ptr<Plan> plan_of(const CaseFile& file, Backend backend);

std::uint64_t settings_of(const Case& setup);

}  // namespace karman
