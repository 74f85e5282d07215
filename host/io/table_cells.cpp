#include "host/io/table_cells.hpp"

#include <algorithm>

#include "host/core/words.hpp"

namespace karman {

Cells split_cells(std::string_view line, char separator) {
  Cells cells(1);
  bool quoted = false;
  for (const char letter : line) {
    if (letter == '"') {
      quoted = !quoted;
    } else if (letter != separator || quoted) {
      cells.back() += letter;
    } else if (separator != ' ' || !cells.back().empty()) {
      cells.emplace_back();
    }
  }
  for (std::string& cell : cells) cell = std::string(trimmed(cell));
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

std::optional<double> cell_number(std::string cell) {
  std::ranges::replace(cell, ',', '.');
  return parse_number(cell);
}

std::size_t count_numbers(const Cells& cells) {
  return static_cast<std::size_t>(
      std::ranges::count_if(cells, [](const auto& c) { return cell_number(c).has_value(); }));
}

char find_separator(const std::vector<std::string>& lines) {
  const auto score = [&](char separator) {
    std::size_t numbers = 0;
    for (std::size_t i = 0; i < std::min(lines.size(), kLinesTried); ++i) {
      const Cells cells = split_cells(lines[i], separator);
      if (cells.size() > 1 && !cells[0].starts_with('#')) numbers += count_numbers(cells);
    }
    return numbers;
  };
  return std::ranges::max(kSeparators, {}, score);
}

double unit_of(const std::string& title) {
  std::string text = lowercase(trimmed(title));
  if (text.ends_with(']') || text.ends_with(')')) text.pop_back();
  if (text.ends_with("m/s") || text.ends_with("ft/s") || text.ends_with("in/s")) text.resize(text.size() - 2);
  const std::size_t mark = text.find_last_of("[(/_ ");
  if (mark == std::string::npos) return 1;
  const std::string unit = text.substr(mark + 1);
  if (unit == "mm" || unit == "ms") return 1e-3;
  if (unit == "us" || unit == "\u00B5s" || unit == "\u03BCs") return 1e-6;
  return unit == "cm" ? 1e-2 : unit == "in" ? 0.0254 : unit == "ft" ? 0.3048 : unit == "ns" ? 1e-9 : 1;
}

}  // namespace karman
