#include "host/io/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/core/errors.hpp"
#include "host/core/words.hpp"

namespace karman {
namespace {

/// An exact match comes before one in another letter case.
std::optional<std::size_t> find_column(const std::vector<std::string>& header, const std::string& name,
                                       const std::string& source) {
  for (const bool exact : {true, false}) {
    const auto matches = [&](const std::string& title) {
      return exact ? title == name : lowercase(title) == lowercase(name);
    };
    const auto count = std::ranges::count_if(header, matches);
    if (count > 1) throw InputError(fmt::format("{}: two columns are named \"{}\".", source, name));
    if (count == 1) return std::ranges::find_if(header, matches) - header.begin();
  }
  return std::nullopt;
}

}  // namespace

bool Table::has_column(const std::string& name) const {
  const auto names_it = [&](const std::vector<std::string>& header) {
    return std::ranges::count(header, lowercase(name), lowercase) > 0;
  };
  return names_it(columns) || std::ranges::any_of(other_headers, names_it);
}

std::vector<double> Table::column(const std::string& name, const std::string& source) const {
  std::optional<std::size_t> index = find_column(columns, name, source);
  for (const std::vector<std::string>& header : other_headers) {
    if (!index) index = find_column(header, name, source);
  }
  if (!index)
    throw InputError(fmt::format("{}: there is no column \"{}\". {}", source, name, suggestion(name, columns)));
  if (const auto fault = unreadable.find(*index); fault != unreadable.end()) throw InputError(fault->second);
  std::vector<double> result(rows());
  for (std::size_t row = 0; row < result.size(); ++row) result[row] = at(row, *index);
  return result;
}

std::string csv_text(const std::string& text) {
  std::string cell = fmt::format("{}{}", text.find_first_of("=+-@\t\r") == 0 ? "'" : "", text);
  if (cell.find_first_of(",\"\n\r") == std::string::npos) return cell;
  std::string doubled;
  for (const char letter : cell) doubled.append(letter == '"' ? 2 : 1, letter);
  return fmt::format("\"{}\"", doubled);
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
