// Karman's public interface: load a case, change it, run it, and read the results. It needs C++17 and no other library.
#pragma once

#include <cstddef>
#include <filesystem>
#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#pragma GCC visibility push(default)
namespace karman::api {

/// Every call may throw this, mostly as one of the two kinds below, with a message that names the cause.
struct Error : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// A case, an option or a stored file is wrong.
struct InputError : Error {
  using Error::Error;
};

/// There is no device, memory or disk for the job.
struct ResourceError : Error {
  using Error::Error;
};

/// Such as "0.1.0".
std::string version();

/// What to do about earlier results in a folder.
enum class Existing { refuse, resume, overwrite };

struct Options {
  std::string backend = "auto";  ///< or cuda, cpu or reference
  std::optional<int> threads;    ///< by default, all
  std::optional<int> device;     ///< by default, the first GPU, or all for a study
  std::optional<int> batch;      ///< the points of a sweep that advance together
  Existing existing = Existing::refuse;
  bool progress = false;  ///< on standard error
};

/// A case file with any changes. Copies are independent. An unknown key is refused when it is set, and a bad value
/// when the case is checked or run, so changes may come in any order.
class Case {
 public:
  static Case load(const std::filesystem::path& file);
  /// Files that the case names are looked for in `folder`.
  static Case parse(const std::string& json, const std::filesystem::path& folder = ".");

  /// `key` is a dotted path, such as "bodies.0.shape.diameter".
  Case& set(const std::string& key, double value);
  /// As --set reads it: JSON, or else a bare word. "null" removes the key.
  Case& set(const std::string& key, const std::string& value);

  /// A number of the case, or its default if the case reference gives one.
  double number(const std::string& key) const;
  /// With its changes, but without its defaults.
  std::string json() const;

  /// Plans a run without starting it, and returns its warnings.
  std::vector<std::string> check(const Options& options = {}) const;

 private:
  friend struct Access;
  Case(std::string json, std::filesystem::path file);

  std::string json_;
  std::filesystem::path file_;
};

/// Columns of equal length. A cell with no number is NaN.
class Table {
 public:
  const std::vector<std::string>& columns() const& { return columns_; }
  std::size_t rows() const { return rows_; }
  const std::vector<double>& numbers(const std::string& column) const&;
  /// Of a column of words, such as a sweep's "status".
  const std::vector<std::string>& texts(const std::string& column) const&;

  // A temporary table gives copies, so that a loop over results.table().numbers(name) is safe.
  std::vector<std::string> columns() const&& { return columns_; }
  std::vector<double> numbers(const std::string& column) const&& { return numbers(column); }
  std::vector<std::string> texts(const std::string& column) const&& { return texts(column); }

 private:
  friend struct Access;

  std::vector<std::string> columns_;
  std::size_t rows_ = 0;
  std::map<std::string, std::vector<double>> numbers_;
  std::map<std::string, std::vector<std::string>> texts_;
};

/// An array of a snapshot. The last index runs fastest.
struct Field {
  std::vector<std::size_t> shape;  ///< on a grid, (z, y, x) or (z, y, x, 3)
  std::vector<double> values;
};

/// The folder of a run or of a study, whether this library or the program wrote it.
class Results {
 public:
  static Results open(const std::filesystem::path& folder);

  std::filesystem::path folder() const { return folder_; }
  /// "ok" if all went well. Divergence and failed points show here, and are not thrown.
  std::string status() const;
  /// Why a run has diverged, or else nothing.
  std::string error() const;
  std::vector<std::string> warnings() const;
  std::map<std::string, double> metrics() const;
  double metric(const std::string& name) const;
  /// All of summary.json.
  std::string summary_json() const { return summary_; }

  /// Of a run: its history, and its lines and walls.
  Table series() const;
  Table line(const std::string& name) const;
  /// Of a run: the time of each snapshot, and a field or a coordinate of one, by default the last.
  std::vector<double> snapshot_times() const;
  Field field(const std::string& name, std::optional<std::size_t> snapshot = {}) const;

  /// Of a study: a row for each point, and the run of one row.
  Table table() const;
  Results point(std::size_t row) const;

 private:
  Results(std::filesystem::path folder, std::string summary);

  std::filesystem::path folder_;
  std::string summary_;
};

/// These do what the commands of their names do, and leave the same files. They install no signal handlers.
Results run(const Case& setup, const std::filesystem::path& folder, const Options& options = {});
Results sweep(const Case& setup, const std::filesystem::path& folder, const Options& options = {});
Results optimize(const Case& setup, const std::filesystem::path& folder, const Options& options = {});

}  // namespace karman::api
#pragma GCC visibility pop
