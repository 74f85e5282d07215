// The declaration of a case key. From it come the checks, the defaults, the JSON Schema and the reference page.
#pragma once

#include <limits>
#include <string>
#include <vector>

#include "host/core/json.hpp"

namespace karman {

struct Key {
  enum class Kind { number, integer, boolean, text, name, path, choice, formula, object, list, map, either, anything };
  static constexpr double kNoLimit = std::numeric_limits<double>::infinity();

  Kind kind = Kind::anything;
  std::string name;
  std::string help;
  Json fallback;  ///< null if the key may be absent
  bool needed = false;
  double low = -kNoLimit;  ///< of a number, or of a list's length
  double high = kNoLimit;
  bool open_range = false;  ///< the limits themselves are not allowed
  std::vector<std::string> choices;
  std::vector<Key> children;  ///< an object's keys, the item of a list or a map, or the alternatives

  Key(Kind key_kind, std::string key_name, std::string key_help, std::vector<Key> key_children = {});

  static Key choice(std::string name, std::string help, std::vector<std::string> choices);
  /// An object that is filled in with its defaults when absent.
  static Key group(std::string name, std::string help, std::vector<Key> keys);
  static Key list(std::string name, std::string help, Key item);
  /// Two or three components.
  static Key vector(std::string name, std::string help, Kind component);
  static Key pair(std::string name, std::string help, Kind component);
  /// One value for both of two directions, or one for each.
  static Key one_or_pair(std::string name, std::string help, const Key& value);

  Key required() &&;
  Key defaulting_to(Json value) &&;
  Key from_to(double least, double most) &&;
  Key between(double lower, double upper) &&;
  Key positive() &&;

  const Key* child(const std::string& child_name) const;
  std::vector<std::string> child_names() const;
  /// What it accepts, in words: "a number from 1 to 8".
  std::string expectation() const;
};

}  // namespace karman
