#include "host/io/hdf5.hpp"

#include <fmt/core.h>
#include <hdf5.h>

#include <cerrno>
#include <cstring>
#include <mutex>

namespace karman::hdf5 {
namespace {

static_assert(std::is_same_v<hid_t, std::int64_t>);

/// Returns a lock that a library built without its own needs.
std::shared_ptr<void> enter_library() {
  std::shared_ptr<void> turn;
#if !defined(H5_HAVE_THREADSAFE)
  static std::recursive_mutex library;
  turn = std::make_shared<std::lock_guard<std::recursive_mutex>>(library);
#endif
  [[maybe_unused]] thread_local const herr_t kSilent = H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  return turn;
}

}  // namespace

void skip_clean_up_at_exit() { H5dont_atexit(); }

std::int64_t Object::check(std::int64_t status, const std::string& what) const {
  if (status >= 0) return status;
  if (!source_.writing) {
    throw InputError(
        fmt::format("{}: cannot read {}. The file is cut short, damaged or not Karman's.", source_.path, what));
  }
  throw ResourceError(
      fmt::format("cannot write {} in {}: {}. What was written before is intact, and --resume continues from it.", what,
                  source_.path, errno != 0 ? std::strerror(errno) : "HDF5 gave no cause"));
}

Object::Handle Object::own(std::int64_t id, const std::string& what) const {
  return {new hid_t(check(id, what)), [](const hid_t* owned) {
            H5Idec_ref(*owned);
            delete owned;
          }};
}

Object::Handle Object::space_of(const Shape& shape) const {
  const std::vector<hsize_t> extents(shape.begin(), shape.end());
  return own(
      shape.empty() ? H5Screate(H5S_SCALAR) : H5Screate_simple(static_cast<int>(shape.size()), extents.data(), nullptr),
      "a shape");
}

Object::Handle Object::type_of(Precision precision) const {
  Handle type = own(H5Tcopy(precision == Precision::fp64 ? H5T_NATIVE_DOUBLE : H5T_NATIVE_FLOAT), "a type");
  if (precision == Precision::fp16) {
    check(H5Tset_fields(*type, 15, 10, 5, 0, 10), "a type");
    check(H5Tset_size(*type, 2), "a type");
    check(H5Tset_ebias(*type, 15), "a type");
  }
  return type;
}

Object::Handle Object::text_type() const {
  Handle type = own(H5Tcopy(H5T_C_S1), "a type");
  check(H5Tset_size(*type, H5T_VARIABLE), "a type");
  check(H5Tset_cset(*type, H5T_CSET_UTF8), "a type");
  return type;
}

void Object::set_raw(const std::string& name, std::int64_t type, const void* value) const {
  const Handle attribute = own(H5Acreate2(*handle_, name.c_str(), type, *space_of({}), H5P_DEFAULT, H5P_DEFAULT), name);
  check(H5Awrite(*attribute, type, value), name);
}

void Object::get_raw(const std::string& name, std::int64_t type, void* value) const {
  const Handle attribute = own(H5Aopen(*handle_, name.c_str(), H5P_DEFAULT), name);
  check(H5Sget_simple_extent_npoints(*own(H5Aget_space(*attribute), name)) == 1 ? H5Aread(*attribute, type, value) : -1,
        name);
}

void Object::set(const std::string& name, const std::string& text) const {
  const char* letters = text.c_str();
  set_raw(name, *text_type(), &letters);
}

void Object::set(const std::string& name, double number) const { set_raw(name, H5T_NATIVE_DOUBLE, &number); }

void Object::set(const std::string& name, std::int64_t number) const { set_raw(name, H5T_NATIVE_INT64, &number); }

bool Object::has_attribute(const std::string& name) const { return H5Aexists(*handle_, name.c_str()) > 0; }

std::string Object::text(const std::string& name) const {
  char* letters = nullptr;
  get_raw(name, *text_type(), &letters);
  std::string result = letters != nullptr ? letters : "";
  H5free_memory(letters);
  return result;
}

double Object::number(const std::string& name) const {
  double value = 0;
  get_raw(name, H5T_NATIVE_DOUBLE, &value);
  return value;
}

Dataset::Dataset(Source source, std::int64_t id, std::string name) : Object(std::move(source)), name_(std::move(name)) {
  handle_ = own(id, name_);
  const Handle space = own(H5Dget_space(*handle_), name_);
  std::vector<hsize_t> extents(check(H5Sget_simple_extent_ndims(*space), name_));
  check(extents.empty() ? -1 : H5Sget_simple_extent_dims(*space, extents.data(), nullptr), name_);
  shape_.assign(extents.begin(), extents.end());
}

std::pair<Object::Handle, Object::Handle> Dataset::select(std::int64_t first, std::int64_t count) const {
  Shape part = shape_;
  part[0] = count;
  std::vector<hsize_t> start(part.size(), 0);
  start[0] = static_cast<hsize_t>(first);
  const std::vector<hsize_t> extents(part.begin(), part.end());
  const Handle in_file = space_of(shape_);
  check(H5Sselect_hyperslab(*in_file, H5S_SELECT_SET, start.data(), nullptr, extents.data(), nullptr), name_);
  return {space_of(part), in_file};
}

void Dataset::write(std::int64_t first, std::int64_t count, Precision type, const void* data) const {
  if (count == 0) return;
  const auto [in_memory, in_file] = select(first, count);
  check(H5Dwrite(*handle_, *type_of(type), *in_memory, *in_file, H5P_DEFAULT, data), name_);
}

void Dataset::write(std::int64_t first, const std::vector<std::string>& texts) const {
  std::vector<const char*> pointers;
  pointers.reserve(texts.size());
  for (const std::string& text : texts) pointers.push_back(text.c_str());
  const auto [in_memory, in_file] = select(first, std::ssize(texts));
  check(H5Dwrite(*handle_, *text_type(), *in_memory, *in_file, H5P_DEFAULT, pointers.data()), name_);
}

void Dataset::read(std::int64_t first, std::int64_t count, Precision type, void* data) const {
  if (count == 0) return;
  const auto [in_memory, in_file] = select(first, count);
  check(H5Dread(*handle_, *type_of(type), *in_memory, *in_file, H5P_DEFAULT, data), name_);
}

bool Dataset::holds_texts() const { return H5Tget_class(*own(H5Dget_type(*handle_), name_)) == H5T_STRING; }

std::vector<std::string> Dataset::read_texts() const {
  std::vector<char*> pointers(H5Sget_simple_extent_npoints(*own(H5Dget_space(*handle_), name_)));
  check(H5Dread(*handle_, *text_type(), H5S_ALL, H5S_ALL, H5P_DEFAULT, static_cast<void*>(pointers.data())), name_);
  std::vector<std::string> texts;
  texts.reserve(pointers.size());
  for (char* letters : pointers) {
    texts.emplace_back(letters != nullptr ? letters : "");
    H5free_memory(letters);
  }
  return texts;
}

std::vector<double> Dataset::read(std::int64_t first, std::int64_t count) const {
  std::int64_t size = count;
  for (std::size_t axis = 1; axis < shape_.size(); ++axis) size *= shape_[axis];
  std::vector<double> values(size);
  read(first, count, Precision::fp64, values.data());
  return values;
}

File::File(const std::filesystem::path& path, bool writing) : Object({path.string(), writing, enter_library()}) {
  const Handle access = own(H5Pcreate(H5P_FILE_ACCESS), "its settings");
  // Folders have a lock of their own, and HDF5's fails on many cluster file systems.
  check(H5Pset_file_locking(*access, false, true), "its settings");
  // Without the sieve, data reaches the file in the call that can report a failure, not while a dataset closes.
  check(H5Pset_sieve_buf_size(*access, 0), "its settings");
  errno = 0;
  handle_ = own(writing ? H5Fcreate(path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, *access)
                        : H5Fopen(path.c_str(), H5F_ACC_RDONLY, *access),
                "the header");
}

File File::create(const std::filesystem::path& path) { return {path, true}; }

File File::open(const std::filesystem::path& path) { return {path, false}; }

Dataset File::create_dataset(const std::string& name, Precision type, const Shape& shape) const {
  return {source_,
          H5Dcreate2(*handle_, name.c_str(), *type_of(type), *space_of(shape), H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT),
          name};
}

void File::write(const std::string& name, const std::vector<double>& values, const Shape& shape) const {
  const Dataset set = create_dataset(name, Precision::fp64, shape.empty() ? Shape{std::ssize(values)} : shape);
  set.write(0, set.shape()[0], Precision::fp64, values.data());
}

Dataset File::create_texts(const std::string& name, std::int64_t count) const {
  return {source_,
          H5Dcreate2(*handle_, name.c_str(), *text_type(), *space_of({count}), H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT),
          name};
}

bool File::has(const std::string& name) const { return H5Lexists(*handle_, name.c_str(), H5P_DEFAULT) > 0; }

Dataset File::dataset(const std::string& name) const {
  return {source_, H5Dopen2(*handle_, name.c_str(), H5P_DEFAULT), name};
}

std::vector<std::string> File::names() const {
  std::vector<std::string> found;
  const auto note = [](hid_t /*group*/, const char* name, const H5L_info_t* /*link*/, void* list) {
    static_cast<std::vector<std::string>*>(list)->emplace_back(name);
    return herr_t{0};
  };
  check(H5Literate(*handle_, H5_INDEX_NAME, H5_ITER_INC, nullptr, note, &found), "the list of datasets");
  return found;
}

void File::flush() const { check(H5Fflush(*handle_, H5F_SCOPE_GLOBAL), "the last of the data"); }

}  // namespace karman::hdf5
