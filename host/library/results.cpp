#include <fmt/core.h>

#include <cmath>

#include "host/core/words.hpp"
#include "host/io/hdf5.hpp"
#include "host/io/snapshot.hpp"
#include "host/io/table_cells.hpp"
#include "host/io/text_file.hpp"
#include "host/library/access.hpp"
#include "host/study/schedule/study_folder.hpp"

namespace karman::api {
namespace {

[[noreturn]] void refuse_name(const char* kind, const std::string& name, const std::vector<std::string>& known) {
  throw InputError(fmt::format("there is no {} \"{}\". {}", kind, name, suggestion(name, known)));
}

template <class Value>
const Value& entry_of(const std::map<std::string, Value>& entries, const char* kind, const std::string& name) {
  if (const auto found = entries.find(name); found != entries.end()) return found->second;
  std::vector<std::string> known;
  known.reserve(entries.size());
  for (const auto& entry : entries) known.push_back(entry.first);
  refuse_name(kind, name, known);
}

/// A part of a summary, which a study's or a failed run's may lack.
template <class Value>
Value part_of(const Results& results, const char* key) {
  try {
    const nlohmann::json summary = nlohmann::json::parse(results.summary_json());
    return summary.contains(key) ? summary.at(key).get<Value>() : Value();
  } catch (const Json::exception&) {
    throw InputError(fmt::format("{}: its {} is damaged.", (results.folder() / "summary.json").string(), key));
  }
}

}  // namespace

const std::vector<double>& Table::numbers(const std::string& column) const& {
  if (texts_.contains(column)) throw InputError(fmt::format("the column {} holds words; ask for its texts.", column));
  return entry_of(numbers_, "column", column);
}

const std::vector<std::string>& Table::texts(const std::string& column) const& {
  if (numbers_.contains(column)) throw InputError(fmt::format("the column {} holds numbers; ask for those.", column));
  return entry_of(texts_, "column", column);
}

/// Karman's own tables need no guesses about their layout, and may be longer than a case's tables are allowed to be.
Table Access::read_numbers(const std::filesystem::path& csv) {
  LineReader reader(csv);
  std::string line;
  reader.next(line);
  Table table;
  table.columns_ = split_cells(line, ',');
  std::vector<std::vector<double>*> columns;
  columns.reserve(table.columns_.size());
  for (const std::string& name : table.columns_) columns.push_back(&table.numbers_[name]);
  for (; reader.next(line) && !line.empty(); ++table.rows_) {
    const std::vector<std::string> cells = split(line, ',');
    if (cells.size() != columns.size())
      throw InputError(fmt::format("{}: line {} does not have a cell for each column.", csv.string(), reader.number()));
    for (std::size_t k = 0; k < cells.size(); ++k) columns[k]->push_back(parse_number(cells[k]).value_or(NAN));
  }
  return table;
}

Table Access::read_points(const std::filesystem::path& hdf5) {
  const hdf5::File file = hdf5::File::open(hdf5);
  Table table;
  table.columns_ = strict_json(file.text("columns")).get<std::vector<std::string>>();
  for (const std::string& name : table.columns_) {
    const hdf5::Dataset column = file.dataset(name);
    if (name == table.columns_.front()) table.rows_ = column.shape().at(0);
    if (column.shape() != hdf5::Shape{static_cast<std::int64_t>(table.rows_)})
      throw InputError(fmt::format("{}: {} does not have a cell for each point.", hdf5.string(), name));
    if (column.holds_texts()) {
      table.texts_[name] = column.read_texts();
    } else {
      table.numbers_[name] = column.read(0, column.shape()[0]);
    }
  }
  return table;
}

Results::Results(std::filesystem::path folder, std::string summary)
    : folder_(std::move(folder)), summary_(std::move(summary)) {}

Results Results::open(const std::filesystem::path& folder) {
  return guarded([&] { return Results(std::filesystem::absolute(folder), pretty(read_any_summary(folder))); });
}

std::string Results::status() const { return part_of<std::string>(*this, "status"); }

std::string Results::error() const { return part_of<std::string>(*this, "error"); }

std::vector<std::string> Results::warnings() const { return part_of<std::vector<std::string>>(*this, "warnings"); }

std::map<std::string, double> Results::metrics() const {
  return part_of<std::map<std::string, double>>(*this, "metrics");
}

double Results::metric(const std::string& name) const {
  const std::map<std::string, double> all = metrics();
  if (all.empty())
    throw InputError(
        fmt::format("{} has no metrics: it is a study, or a run that has not ended well. Its status is {}. {}",
                    folder_.string(), status(), error()));
  return entry_of(all, "metric", name);
}

Table Results::series() const {
  return guarded([&] { return Access::read_numbers(folder_ / "series.csv"); });
}

Table Results::line(const std::string& name) const {
  return guarded([&] { return Access::read_numbers(folder_ / "lines" / (name + ".csv")); });
}

std::vector<double> Results::snapshot_times() const {
  std::vector<double> times;
  std::ranges::transform(part_of<std::vector<SnapshotEntry>>(*this, "snapshots"), std::back_inserter(times),
                         &SnapshotEntry::time);
  return times;
}

Field Results::field(const std::string& name, std::optional<std::size_t> snapshot) const {
  const auto snapshots = part_of<std::vector<SnapshotEntry>>(*this, "snapshots");
  if (snapshot.value_or(0) >= snapshots.size())
    throw InputError(
        fmt::format("{} has {}, counted from 0.", folder_.string(), counted(snapshots.size(), "snapshot")));
  return guarded([&] {
    const hdf5::File file = hdf5::File::open(folder_ / snapshots[snapshot.value_or(snapshots.size() - 1)].file_name());
    if (std::ranges::count(file.names(), name) == 0) refuse_name("field", name, file.names());
    const hdf5::Dataset dataset = file.dataset(name);
    return Field{{dataset.shape().begin(), dataset.shape().end()}, dataset.read(0, dataset.shape().at(0))};
  });
}

Table Results::table() const {
  return guarded([&] {
    if (!std::filesystem::exists(folder_ / "results.h5"))
      throw InputError(folder_.string() + " has no table of points: it is not the folder of a sweep or a search.");
    return Access::read_points(folder_ / "results.h5");
  });
}

Results Results::point(std::size_t row) const {
  const Table points = table();
  if (row >= points.rows())
    throw InputError(fmt::format("{} has {}, counted from 0.", folder_.string(), counted(points.rows(), "point")));
  return open(folder_ / "points" / points.texts("point")[row]);
}

}  // namespace karman::api
