// Tables of numbers under named columns, read as people save them and written as plain CSV.
#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "host/core/json.hpp"

namespace karman {

struct Table {
  std::vector<std::string> columns;
  std::vector<double> values;  ///< row by row; an empty cell is NaN
  std::vector<std::vector<std::string>> other_headers =
      {};                                              ///< further rows that may hold the names, beside a row of units
  std::map<std::size_t, std::string> unreadable = {};  ///< columns that hold something else than numbers, and why
  std::map<std::size_t, std::string> words = {};       ///< the cells there, by their place in `values`

  std::size_t rows() const { return columns.empty() ? 0 : values.size() / columns.size(); }
  double at(std::size_t row, std::size_t column) const { return values[row * columns.size() + column]; }
  void add_row(const std::vector<double>& row) { values.insert(values.end(), row.begin(), row.end()); }

  bool has_column(const std::string& name) const;
  /// The row of names, where there is one of units too.
  const std::vector<std::string>& header_with(const std::string& name) const;
  /// In metres and seconds, from the brackets after its name or from a row of units. It is 1 without one.
  double unit_of_column(const std::string& name, const std::string& source) const;
  std::size_t index_of(const std::string& name, const std::string& source) const;
  /// The column of that name, in any letter case and with any unit in brackets; an error names `source` if there is
  /// none.
  std::vector<double> column(const std::string& name, const std::string& source = "table") const;
};

/// Finds the separator (comma, semicolon, tab, bar or spaces), decimal commas and the header row below any titles.
Table parse_table(const std::string& text, const std::string& source);

/// For a table that may have few numbers, or one column: its header is the row with the most cells that pass the test.
Table parse_table(const std::string& text, const std::string& source,
                  const std::function<bool(const std::string&)>& is_name);

/// "x" of "X (m)" or "x [m]".
std::string without_unit(const std::string& title);

Table read_table(const std::filesystem::path& path);

/// Numbers are written with as many digits as it takes to read them back exactly.
std::string to_csv(const Table& table);

/// A text cell, quoted if need be, that no spreadsheet takes for a formula.
std::string csv_text(const std::string& text);

/// A line of cells: numbers in full, and anything else as csv_text.
std::string csv_line(const Json& cells);

}  // namespace karman
