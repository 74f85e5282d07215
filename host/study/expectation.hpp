#pragma once

#include "host/case/case_file.hpp"

namespace karman {

/// One item of a case's "expect" block, or one row's part of an item that reads sweep.table.
class Expectation {
 public:
  /// Checks the item and reads its tables, so that a mistake shows before anything runs.
  static std::vector<Expectation> listed_at(const CaseFile& file, std::size_t index);
  static std::vector<Expectation> all_in(const CaseFile& file);

  const Json& item() const { return item_; }
  /// Of sweep.table.
  std::optional<std::size_t> row() const { return row_; }
  const Overrides& changes() const { return changes_; }

  /// "passed", "what", "where", "source", and either "expected", "got", "error" and "allowed" (for a line, at the point
  /// with the least margin) or "problem".
  Json judge(const Json& summary, const std::filesystem::path& folder) const;

 private:
  explicit Expectation(Json item);
  std::vector<Expectation> for_rows(const CaseFile& file) const;
  void read_published_line(const Case& setup);
  Json judge_value(double got, double expected) const;
  Json judge_metric(const Json& metrics) const;
  Json judge_line(const std::filesystem::path& folder) const;

  Json item_;
  Overrides changes_;
  std::optional<std::size_t> row_;
  std::string axis_;
  std::vector<std::pair<double, double>> published_;
};

}  // namespace karman
