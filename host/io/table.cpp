#include "host/io/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/core/errors.hpp"
#include "host/core/words.hpp"
#include "host/io/table_cells.hpp"

namespace karman {
namespace {

/// An exact match comes before one in another letter case, and that before one with a unit.
std::optional<std::size_t> find_column(const std::vector<std::string>& header, const std::string& name,
                                       const std::string& source) {
  for (const int leniency : {0, 1, 2}) {
    const auto matches = [&](const std::string& title) {
      return leniency == 0 ? title == name
                           : (leniency == 1 ? lowercase(title) : without_unit(title)) == lowercase(name);
    };
    const auto count = std::ranges::count_if(header, matches);
    if (count > 1) throw InputError(fmt::format("{}: two columns are named \"{}\".", source, name));
    if (count == 1) return std::ranges::find_if(header, matches) - header.begin();
  }
  return std::nullopt;
}

}  // namespace

std::string without_unit(const std::string& title) {
  return lowercase(trimmed(std::string_view(title).substr(0, title.find_first_of("(["))));
}

bool Table::has_column(const std::string& name) const {
  const auto names_it = [&](const std::vector<std::string>& header) {
    return std::ranges::count(header, lowercase(name), without_unit) > 0;
  };
  return names_it(columns) || std::ranges::any_of(other_headers, names_it);
}

const std::vector<std::string>& Table::header_with(const std::string& name) const {
  for (const std::vector<std::string>& header : other_headers) {
    if (!find_column(columns, name, "table") && find_column(header, name, "table")) return header;
  }
  return columns;
}

double Table::unit_of_column(const std::string& name, const std::string& source) const {
  const std::size_t index = index_of(name, source);
  const auto unit_in = [&](const std::vector<std::string>& header) {
    const std::string title = index < header.size() ? header[index] : "";
    if (title.find_first_of("([") != std::string::npos) return unit_of(title);
    const bool bare_unit = &header != &header_with(name) && title.find_first_of("_ ") == std::string::npos;
    return bare_unit ? unit_of("[" + title + "]") : 1.0;
  };
  double unit = unit_in(columns);
  for (const std::vector<std::string>& header : other_headers) unit = unit != 1 ? unit : unit_in(header);
  return unit;
}

std::size_t Table::index_of(const std::string& name, const std::string& source) const {
  std::optional<std::size_t> index = find_column(columns, name, source);
  for (const std::vector<std::string>& header : other_headers) {
    if (!index) index = find_column(header, name, source);
  }
  if (!index)
    throw InputError(fmt::format("{}: there is no column \"{}\". {}", source, name, suggestion(name, columns)));
  return *index;
}

std::vector<double> Table::column(const std::string& name, const std::string& source) const {
  const std::size_t index = index_of(name, source);
  if (const auto fault = unreadable.find(index); fault != unreadable.end()) throw InputError(fault->second);
  std::vector<double> result(rows());
  for (std::size_t row = 0; row < result.size(); ++row) result[row] = at(row, index);
  return result;
}

std::string csv_text(const std::string& text) {
  std::string cell = fmt::format("{}{}", text.find_first_of("=+-@\t\r") == 0 ? "'" : "", text);
  if (cell.find_first_of(",\"\n\r") == std::string::npos) return cell;
  std::string doubled;
  for (const char letter : cell) doubled.append(letter == '"' ? 2 : 1, letter);
  return fmt::format("\"{}\"", doubled);
}

std::string csv_line(const Json& cells) {
  std::string line;
  for (const Json& cell : cells) {
    if (cell.is_number_float()) {
      if (std::isfinite(cell.get<double>())) fmt::format_to(std::back_inserter(line), "{}", cell.get<double>());
    } else if (!cell.is_null()) {
      line += cell.is_number() ? compact(cell) : csv_text(cell.is_string() ? cell.get<std::string>() : compact(cell));
    }
    line += &cell == &cells.back() ? '\n' : ',';
  }
  return line;
}

std::string to_csv(const Table& table) {
  std::vector<std::string> header;
  std::ranges::transform(table.columns, std::back_inserter(header), csv_text);
  std::string text = joined(header, ",") + "\n";
  for (std::size_t i = 0; i < table.values.size(); ++i) {
    if (std::isfinite(table.values[i])) fmt::format_to(std::back_inserter(text), "{}", table.values[i]);
    text += (i + 1) % table.columns.size() == 0 ? '\n' : ',';
  }
  return text;
}

}  // namespace karman
