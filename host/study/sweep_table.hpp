// The points that a case lists in sweep.table.
#pragma once

#include "host/case/case_file.hpp"
#include "host/io/table.hpp"

namespace karman {

class SweepTable {
 public:
  /// A case without a table has one row, which changes nothing.
  explicit SweepTable(const CaseFile& file);

  bool exists() const { return !path_.empty(); }
  std::size_t rows() const { return exists() ? table_.rows() : 1; }
  Overrides changes(std::size_t row) const;
  std::vector<double> column(const std::string& name) const { return table_.column(name, path_); }

 private:
  std::string path_;
  Table table_;
  std::vector<std::pair<std::string, std::vector<double>>> keys_;
};

}  // namespace karman
