// Many variants of one case, packed into batches. Sweeps and validation both run on this.
#pragma once

#include "host/case/case_file.hpp"
#include "host/run/batch_run.hpp"

namespace karman {

struct StudyPoint {
  Overrides changes;  ///< as given; `values` has them as the case reader spells them
  std::vector<Json> values;
  std::string id;
  std::string batch_key;
  Json summary;            ///< null until the point has ended
  Metrics published = {};  ///< what sweep.table gives for it

  std::string status() const { return summary.is_null() ? "pending" : summary.at("status").get<std::string>(); }
  /// "flow.reynolds = 400"
  std::string label() const;
  std::filesystem::path folder(const std::filesystem::path& study) const { return study / "points" / id; }
};

/// A value that the case reader refuses is an error here. One that only the solver refuses makes the point "invalid".
StudyPoint prepare_point(const CaseFile& file, Overrides changes, const Target& target);

/// Runs the points that have no result in `folder` yet, until a signal arrives. `after_batch` is for saving results.
void run_points(const CaseFile& file, std::vector<StudyPoint>& points, ResultFolder& folder,
                std::optional<int> batch_size, const Target& target, Progress& progress,
                const std::function<void()>& after_batch);

/// Reads the summary of a result folder, refusing a later format.
Json read_summary(const std::filesystem::path& folder);

}  // namespace karman
