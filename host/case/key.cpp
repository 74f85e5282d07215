#include "host/case/key.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/core/words.hpp"

namespace karman {
namespace {

std::string range_of(const Key& key) {
  const bool has_low = std::isfinite(key.low);
  const bool has_high = std::isfinite(key.high);
  if (has_low && has_high) {
    return key.open_range ? fmt::format(" above {} and below {}", key.low, key.high)
                          : fmt::format(" from {} to {}", key.low, key.high);
  }
  if (has_low) return fmt::format(" {} {}", key.open_range ? "above" : "of at least", key.low);
  return "";
}

}  // namespace

Key::Key(Kind key_kind, std::string key_name, std::string key_help, std::vector<Key> key_children)
    : kind(key_kind), name(std::move(key_name)), help(std::move(key_help)), children(std::move(key_children)) {}

Key Key::choice(std::string name, std::string help, std::vector<std::string> choices) {
  Key key(Kind::choice, std::move(name), std::move(help));
  key.choices = std::move(choices);
  return key;
}

Key Key::group(std::string name, std::string help, std::vector<Key> keys) {
  return Key(Kind::object, std::move(name), std::move(help), std::move(keys)).defaulting_to(Json::object());
}

Key Key::list(std::string name, std::string help, Key item) {
  return {Kind::list, std::move(name), std::move(help), {std::move(item)}};
}

Key Key::vector(std::string name, std::string help, Kind component) {
  return list(std::move(name), std::move(help), Key(component, "", "")).from_to(2, 3);
}

Key Key::pair(std::string name, std::string help, Kind component) {
  return vector(std::move(name), std::move(help), component).from_to(2, 2);
}

Key Key::one_or_pair(std::string name, std::string help, const Key& value) {
  return {Kind::either, std::move(name), std::move(help), {value, list("", "", value).from_to(2, 2)}};
}

Key Key::required() && {
  needed = true;
  return std::move(*this);
}

Key Key::defaulting_to(Json value) && {
  fallback = std::move(value);
  return std::move(*this);
}

Key Key::from_to(double least, double most) && {
  low = least;
  high = most;
  return std::move(*this);
}

Key Key::between(double lower, double upper) && {
  open_range = true;
  return std::move(*this).from_to(lower, upper);
}

Key Key::positive() && { return std::move(*this).between(0, kNoLimit); }

const Key* Key::child(const std::string& child_name) const {
  const auto found = std::ranges::find(children, child_name, &Key::name);
  return found == children.end() ? nullptr : &*found;
}

std::vector<std::string> Key::child_names() const {
  std::vector<std::string> names;
  std::ranges::transform(children, std::back_inserter(names), &Key::name);
  return names;
}

std::string Key::expectation() const {
  switch (kind) {
    case Kind::number:
      return "a number" + range_of(*this);
    case Kind::integer:
      return "a whole number" + range_of(*this);
    case Kind::boolean:
      return "true or false";
    case Kind::text:
      return "text";
    case Kind::name:
      return "a name of up to 64 letters, digits, _ and -, not starting with -";
    case Kind::path:
      return "a file name";
    case Kind::choice:
      return choices.size() == 1 ? choices[0] : "one of " + joined(choices);
    case Kind::formula:
      return "a number or a formula";
    case Kind::object:
    case Kind::map:
      return "an object";
    case Kind::list: {
      const std::string length = low == high           ? fmt::format(" of {} items", high)
                                 : std::isfinite(high) ? fmt::format(" of {} to {} items", std::max(low, 0.0), high)
                                                       : "";
      const Kind item = children[0].kind;
      return "a list" + length + (item == Kind::anything ? "" : ", each " + children[0].expectation());
    }
    case Kind::either:
      return children[0].expectation() + ", or " + children[1].expectation();
    case Kind::anything:
      break;
  }
  return "any value";
}

}  // namespace karman
