#pragma once

#include <nlohmann/json.hpp>
#include <optional>
#include <string_view>

namespace karman {

/// Keys keep the order in which they were written.
using Json = nlohmann::ordered_json;

/// Indented text. Bytes that are not UTF-8, as a file name may hold, are replaced.
std::string pretty(const Json& value);
std::string compact(const Json& value);

/// With no comments or trailing commas; parse_json() reads what people write.
Json strict_json(std::string_view text);
std::optional<Json> json_if_valid(std::string_view text);

}  // namespace karman
