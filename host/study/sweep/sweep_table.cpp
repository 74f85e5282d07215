#include "host/study/sweep/sweep_table.hpp"

#include <fmt/core.h>

#include <set>

#include "host/core/words.hpp"
#include "host/io/text_file.hpp"
#include "host/solvers/registry.hpp"

namespace karman {
namespace {

/// The key that a column's name stands for, if it looks like one. Parameters keep their letter case.
std::optional<std::string> key_named(const std::string& title) {
  std::string key = without_unit(title);
  if (key.find_first_of(" \t,;|") != std::string::npos) return std::nullopt;
  if (key.starts_with("parameters.")) key.replace(11, std::string::npos, title, 11, key.size() - 11);
  const std::size_t dot = key.find('.');
  const bool dotted =
      dot != std::string::npos && dot + 1 < key.size() && std::isalpha(static_cast<unsigned char>(key[0])) != 0;
  return dotted || all_case_keys().child(key) != nullptr ? std::optional(key) : std::nullopt;
}

std::set<std::string> columns_expected(const CaseFile& file) {
  std::set<std::string> names;
  for (const Json& item : value_at(file.whole().document, "expect")) {
    if (item.contains("metric")) names.insert(without_unit(item.value("column", "")));
    const Json limits = item.value("rows", Json::object());
    for (const auto& limit : limits.items()) names.insert(without_unit(limit.key()));
  }
  return names;
}

}  // namespace

SweepTable::SweepTable(const CaseFile& file) {
  const Json columns = value_at(file.whole().document, "sweep.columns");
  const Json path = value_at(file.whole().document, "sweep.table");
  if (path.is_null() && !columns.empty())
    throw InputError(file.path().string() + ": sweep.columns names columns of sweep.table, and the case has none.");
  if (path.is_null()) return;
  path_ = path;
  const std::string text = read_text_file(path_).content;
  columns.empty() ? read_key_columns(text, file) : read_named_columns(text, columns);
  if (rows() == 0) throw InputError(path_ + ": it has no rows below the names of its columns.");
  for (const auto& [key, index] : keys_) {
    for (std::size_t row = 0; row < rows(); ++row) {
      if (!std::isnan(table_.at(row, index)) || table_.words.contains(row * table_.columns.size() + index)) continue;
      throw InputError(fmt::format("{}: row {} of the values has no value under \"{}\", which sets {}.", path_, row + 1,
                                   table_.columns[index], key));
    }
  }
}

// A table of numbers shows best where it starts by those, and any other by the names.
void SweepTable::read_named_columns(const std::string& text, const Json& columns) {
  try {
    table_ = parse_table(text, path_);
    for (const Json& name : columns) column(name);
  } catch (const InputError&) {
    table_ = parse_table(text, path_, [&](const std::string& title) {
      return std::ranges::any_of(columns, [&](const Json& name) { return without_unit(title) == without_unit(name); });
    });
    if (table_.columns.empty()) throw;
  }
  for (const auto& item : columns.items()) keys_.emplace_back(item.key(), table_.index_of(item.value(), path_));
}

void SweepTable::read_key_columns(const std::string& text, const CaseFile& file) {
  // A value such as a file's name has a dot too, so the header is the row that starts with keys that exist.
  table_ = parse_table(text, path_, [](const std::string& title) {
    return all_case_keys().child(split(key_named(title).value_or(""), '.').front()) != nullptr;
  });
  const std::set<std::string> expected = columns_expected(file);
  for (std::size_t index = 0; index < table_.columns.size(); ++index) {
    const std::string& title = table_.columns[index];
    if (title.empty() || expected.contains(without_unit(title))) continue;
    if (const std::optional<std::string> key = key_named(title)) {
      keys_.emplace_back(*key, index);
    } else {
      warnings_.push_back(
          fmt::format("{}: the column \"{}\" is no key of a case, so it sets nothing.", path_, shortened(title)));
    }
  }
  if (keys_.empty())
    throw InputError(path_ +
                     ": no column is named by a key, such as flow.reynolds. Rename them, or say in sweep.columns which "
                     "key each sets.");
}

std::vector<std::string> SweepTable::keys() const {
  std::vector<std::string> names;
  names.reserve(keys_.size());
  for (const auto& key : keys_) names.push_back(key.first);
  return names;
}

Overrides SweepTable::changes(std::size_t row) const {
  Overrides changes;
  for (const auto& [key, index] : keys_) {
    const auto word = table_.words.find(row * table_.columns.size() + index);
    if (word == table_.words.end()) {
      changes.push_back({key, table_.at(row, index)});
    } else {
      const Json list = word->second.starts_with('[') ? json_if_valid(word->second).value_or(Json()) : Json();
      changes.push_back({key, list.is_array() ? list : Json(word->second)});
    }
  }
  return changes;
}

}  // namespace karman
