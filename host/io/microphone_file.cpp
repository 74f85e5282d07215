#include "host/io/microphone_file.hpp"

#include <fmt/core.h>

#include <pugixml.hpp>

#include "host/core/errors.hpp"
#include "host/core/words.hpp"
#include "host/io/table.hpp"
#include "host/io/table_cells.hpp"
#include "host/io/text_file.hpp"

namespace karman {
namespace {

/// Without any prefix of a name space.
std::string local_name(std::string_view name) { return lowercase(name.substr(name.find(':') + 1)); }

Vector3 position_of(const pugi::xml_node& node, std::size_t number, const std::string& source) {
  return Vector3::of([&](int axis) {
    const pugi::xml_attribute found =
        node.find_attribute([&](const pugi::xml_attribute& one) { return local_name(one.name()) == kAxisNames[axis]; });
    if (found.empty() && axis == 2) return 0.0;
    std::string text = found.value();
    std::ranges::replace_if(
        text, [](char letter) { return letter == '\n' || letter == '\r'; }, ' ');
    if (const std::optional<double> value = cell_number(std::string(trimmed(text)))) return *value;
    throw InputError(fmt::format("{}: the {} of microphone {} is {}.", source, kAxisNames[axis], number,
                                 found.empty() ? "missing" : "\"" + shortened(text) + "\", which is not a number"));
  });
}

std::vector<Vector3> microphones_in_xml(const std::string& text, const std::string& source) {
  pugi::xml_document document;
  const pugi::xml_parse_result result =
      document.load_buffer(text.data(), text.size(), pugi::parse_default, pugi::encoding_utf8);
  if (!result) {
    const auto line = 1 + std::count(text.begin(), text.begin() + std::min(result.offset, std::ssize(text)), '\n');
    throw InputError(
        fmt::format("{}: line {}: the XML is broken or cut short ({}).", source, line, result.description()));
  }
  std::vector<Vector3> places;
  document.find_node([&](const pugi::xml_node& node) {
    if (node.type() == pugi::node_element && local_name(node.name()) == "pos")
      places.push_back(position_of(node, places.size() + 1, source));
    return false;
  });
  if (places.empty()) throw InputError(source + R"(: it has no microphone, such as <pos x="0.1" y="0" z="0"/>.)");
  return places;
}

/// Nothing unless the table is just two or three columns of numbers.
std::optional<std::vector<Vector3>> bare_positions(const std::string& text) {
  std::vector<std::string> lines = split(text, '\n');
  const char separator = find_separator(lines);
  std::vector<Vector3> places;
  std::size_t width = 0;
  for (const std::string& line : lines) {
    const Cells cells = split_cells(line, separator);
    if (cells.empty()) continue;
    if (places.empty()) width = cells.size();
    if (width < 2 || width > 3 || cells.size() != width || count_numbers(cells) != width) return std::nullopt;
    places.push_back(
        Vector3::of([&](std::size_t axis) { return axis < width ? cell_number(cells[axis]).value_or(0) : 0; }));
  }
  return places.empty() ? std::nullopt : std::optional(places);
}

std::vector<Vector3> microphones_in_table(const std::string& text, const std::string& source) {
  if (std::optional<std::vector<Vector3>> places = bare_positions(text)) return std::move(*places);
  const Table table = parse_table(text, source);
  std::vector<Vector3> places(table.rows());
  for (int axis = 0; axis < 3; ++axis) {
    const char* name = kAxisNames[axis];
    const auto misnamed = [&](const std::string& title) { return lowercase(title).starts_with(name); };
    if (axis == 2 && !table.has_column(name) && std::ranges::none_of(table.columns, misnamed)) continue;
    const std::vector<double> values = table.column(name, source);
    const double unit = table.unit_of_column(name, source) != 1 ? table.unit_of_column(name, source)
                                                                : unit_of(table.columns[table.index_of(name, source)]);
    for (std::size_t row = 0; row < values.size(); ++row) {
      if (std::isnan(values[row])) throw InputError(fmt::format("{}: microphone {} has no {}.", source, row + 1, name));
      places[row][axis] = unit * values[row];
    }
  }
  return places;
}

}  // namespace

std::vector<Vector3> read_microphone_file(const std::filesystem::path& path) {
  const std::string text = read_text_file(path).content;
  const std::size_t first = text.find_first_not_of(" \t\n");
  if (first == std::string::npos) throw InputError(path.string() + ": the file is empty.");
  return text[first] == '<' ? microphones_in_xml(text, path.string()) : microphones_in_table(text, path.string());
}

}  // namespace karman
