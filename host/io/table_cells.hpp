// The cells of a line of a table.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace karman {

using Cells = std::vector<std::string>;

/// A table's layout is judged by so many of its first lines.
inline constexpr std::size_t kLinesTried = 200;

inline constexpr std::array<char, 5> kSeparators = {';', '\t', '|', ',', ' '};

/// Trimmed, and without the empty ones at the end.
Cells split_cells(std::string_view line, char separator);

/// With a decimal point or comma.
std::optional<double> cell_number(std::string cell);

std::size_t count_numbers(const Cells& cells);

/// The separator under which most cells are numbers. Ties go to the earlier, so "1,5;2" has decimal commas.
char find_separator(const std::vector<std::string>& lines);

/// In metres or seconds, of the unit in a column's title: 0.001 for "x [mm]", "u (mm/s)" or "time_ms". It is 1 without
/// one.
double unit_of(const std::string& title);

}  // namespace karman
