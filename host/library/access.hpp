// What the parts of the public library share.
#pragma once

#include <karman/karman.hpp>

#include "host/case/case_file.hpp"
#include "host/core/errors.hpp"
#include "host/solvers/target.hpp"

namespace karman::api {

/// The way into the public classes' private parts.
struct Access {
  static CaseFile file_of(const Case& setup);
  static Table read_numbers(const std::filesystem::path& csv);
  static Table read_points(const std::filesystem::path& hdf5);
};

TargetRequest request_of(const Options& options);

/// Calls `action`, and turns its failures into the public kinds.
template <class Action>
auto guarded(const Action& action) {
  try {
    return action();
  } catch (const karman::InputError& error) {
    throw InputError(error.what());
  } catch (const karman::ResourceError& error) {
    throw ResourceError(error.what());
  } catch (const std::filesystem::filesystem_error& error) {
    throw ResourceError(error.what());
  } catch (const std::bad_alloc&) {
    throw ResourceError("out of memory. Use fewer cells, a smaller batch or a lower precision.");
  } catch (const Error&) {
    throw;
  } catch (const std::exception& error) {
    throw Error(std::string("a damaged file, or a fault in Karman itself: ") + error.what());
  }
}

}  // namespace karman::api
