// JSON as people write it.
#pragma once

#include <filesystem>

#include "host/core/json.hpp"

namespace karman {

inline constexpr int kDeepestNesting = 32;
inline constexpr std::size_t kMostKeysInObject = 4096;
/// As many as a sweep has points.
inline constexpr std::size_t kMostItemsInList = 1'000'000;

/// Allows comments and trailing commas. Refuses a key that stands twice in an object.
Json parse_json(std::string text, const std::string& source);

Json read_json_file(const std::filesystem::path& path);

}  // namespace karman
