#include "host/study/sweep_table.hpp"

#include <fmt/core.h>

namespace karman {

SweepTable::SweepTable(const CaseFile& file) {
  const Json sweep = file.whole().document.value("sweep", Json::object());
  const Json columns = sweep.value("columns", Json::object());
  if (sweep.contains("table") == columns.empty())
    throw InputError(file.path().string() +
                     ": sweep.table and sweep.columns go together: the second says which key each column sets.");
  if (columns.empty()) return;
  path_ = sweep.at("table");
  table_ = read_table(path_);
  for (const auto& item : columns.items()) {
    const std::vector<double>& values = keys_.emplace_back(item.key(), column(item.value())).second;
    const auto empty = std::ranges::find_if(values, [](double value) { return std::isnan(value); });
    if (empty != values.end())
      throw InputError(fmt::format("{}: row {} of the numbers has nothing under {}, which sets {}.", path_,
                                   empty - values.begin() + 1, compact(item.value()), item.key()));
  }
}

Overrides SweepTable::changes(std::size_t row) const {
  Overrides changes;
  for (const auto& [key, values] : keys_) changes.push_back({key, values[row]});
  return changes;
}

}  // namespace karman
