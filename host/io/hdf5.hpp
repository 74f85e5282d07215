// The little of HDF5 that Karman uses. A failure while writing is a ResourceError; one while reading, an InputError.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "host/core/precision.hpp"

namespace karman::hdf5 {

using Shape = std::vector<std::int64_t>;

/// After a write has failed on a full disk, HDF5's own clean-up can crash. This holds for the whole process, so it is
/// for a program to call, before any other use.
void skip_clean_up_at_exit();

/// A file or a dataset: something that has attributes.
class Object {
 public:
  void set(const std::string& name, const std::string& text) const;
  void set(const std::string& name, double number) const;
  void set(const std::string& name, std::int64_t number) const;
  bool has_attribute(const std::string& name) const;
  std::string text(const std::string& name) const;
  double number(const std::string& name) const;

 protected:
  struct Source {
    std::string path;
    bool writing;
    std::shared_ptr<void> turn = {};  ///< keeps other threads out, if the library does not
  };
  using Handle = std::shared_ptr<const std::int64_t>;

  explicit Object(Source source) : source_(std::move(source)) {}

  std::int64_t check(std::int64_t status, const std::string& what) const;
  Handle own(std::int64_t id, const std::string& what) const;
  Handle space_of(const Shape& shape) const;
  Handle type_of(Precision precision) const;
  Handle text_type() const;
  void set_raw(const std::string& name, std::int64_t type, const void* value) const;
  void get_raw(const std::string& name, std::int64_t type, void* value) const;

  Source source_;
  Handle handle_;
};

class Dataset : public Object {
 public:
  const Shape& shape() const { return shape_; }

  /// Rows [first, first + count) along the first axis, held in memory as `type`.
  void write(std::int64_t first, std::int64_t count, Precision type, const void* data) const;
  void write(std::int64_t first, const std::vector<std::string>& texts) const;
  void read(std::int64_t first, std::int64_t count, Precision type, void* data) const;
  std::vector<double> read(std::int64_t first, std::int64_t count) const;
  bool holds_texts() const;
  std::vector<std::string> read_texts() const;

 private:
  friend class File;
  Dataset(Source source, std::int64_t id, std::string name);
  std::pair<Handle, Handle> select(std::int64_t first, std::int64_t count) const;

  std::string name_;
  Shape shape_;
};

class File : public Object {
 public:
  static File create(const std::filesystem::path& path);
  static File open(const std::filesystem::path& path);

  Dataset create_dataset(const std::string& name, Precision type, const Shape& shape) const;
  void write(const std::string& name, const std::vector<double>& values, const Shape& shape = {}) const;
  Dataset create_texts(const std::string& name, std::int64_t count) const;

  bool has(const std::string& name) const;
  Dataset dataset(const std::string& name) const;
  std::vector<std::string> names() const;

  /// Reports what the destructor could not: a failure to write the last of the data.
  void flush() const;

 private:
  File(const std::filesystem::path& path, bool writing);
};

}  // namespace karman::hdf5
