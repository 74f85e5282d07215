#include "host/case/overrides.hpp"

#include <fmt/core.h>

#include "host/core/errors.hpp"
#include "host/core/words.hpp"
#include "host/io/json_text.hpp"
#include "host/io/text_file.hpp"

namespace karman {
namespace {

std::optional<std::size_t> index_in(const std::string& step) {
  if (step.empty() || step.size() > 9 || step.find_first_not_of("0123456789") != std::string::npos) return std::nullopt;
  return std::stoul(step);
}

/// The declaration of the list or object that `key` may be.
const Key* container_of(const Key& key, bool wants_list) {
  if (key.kind == Key::Kind::either) {
    for (const Key& alternative : key.children) {
      if (const Key* container = container_of(alternative, wants_list)) return container;
    }
  }
  const bool fits =
      wants_list ? key.kind == Key::Kind::list : key.kind == Key::Kind::object || key.kind == Key::Kind::map;
  return fits ? &key : nullptr;
}

/// A map's keys hold dots: take the longest that is there, or else all the remaining steps.
std::size_t end_of_map_key(const Json& map, const std::vector<std::string>& steps, std::size_t first) {
  for (std::size_t end = steps.size(); end > first; --end) {
    const std::vector<std::string> part(steps.data() + first, steps.data() + end);
    if (map.contains(joined(part, "."))) return end;
  }
  return steps.size();
}

/// The place of a path, made if need be, and its declaration.
std::pair<Json*, const Key*> walk_to(Json& document, const std::string& path, const Key& root) {
  const auto refuse = [&](const std::string& cause) {
    return InputError(fmt::format("cannot set {}: {}", shortened(path), cause));
  };
  const std::vector<std::string> steps = split(path, '.');
  Json* node = &document;
  const Key* key = &root;
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const std::string parent = i == 0 ? "the case" : steps[i - 1];
    const std::optional<std::size_t> index = index_in(steps[i]);
    const Key* container = container_of(*key, index.has_value());
    if (container == nullptr) {
      throw refuse(fmt::format("{} is {}, so it has no part \"{}\".", parent, key->expectation(), shortened(steps[i])));
    }
    if (!node->is_null() && !(index ? node->is_array() : node->is_object())) {
      throw refuse(fmt::format("{} is now {}; set all of it instead.", parent, shortened(compact(*node))));
    }
    if (index) {
      if (*index > node->size()) throw refuse(fmt::format("{} has {} items, counted from 0.", parent, node->size()));
      node = &(*node)[*index];
      key = container->children.data();
    } else if (container->kind == Key::Kind::map) {
      const std::size_t end = end_of_map_key(*node, steps, i);
      node = &(*node)[joined({steps.data() + i, steps.data() + end}, ".")];
      key = container->children.data();
      i = end - 1;
    } else {
      key = container->child(steps[i]);
      if (key == nullptr) {
        throw refuse(
            fmt::format("unknown key \"{}\". {}", shortened(steps[i]), suggestion(steps[i], container->child_names())));
      }
      node = &(*node)[steps[i]];
    }
  }
  return {node, key};
}

}  // namespace

Override parse_override(const std::string& assignment) {
  const std::string text = decode_text(assignment, "--set").content;
  const std::size_t equals = text.find('=');
  if (equals == std::string::npos || equals == 0) {
    throw InputError(fmt::format("--set {}: write it as KEY=VALUE, such as flow.reynolds=400.", shortened(text)));
  }
  const std::string path(trimmed(std::string_view(text).substr(0, equals)));
  const std::string value(trimmed(std::string_view(text).substr(equals + 1)));
  if (value.starts_with('{') || value.starts_with('[') || value.starts_with('"')) {
    return {path, parse_json(value, "--set " + shortened(path))};
  }
  return {path, json_if_valid(value).value_or(value)};
}

void apply_override(Json& document, const Override& change, const Key& root) {
  *walk_to(document, change.path, root).first = change.value;
}

const Key& key_at(const Json& document, const std::string& path, const Key& root) {
  Json copy = document;
  return *walk_to(copy, path, root).second;
}

Json value_at(const Json& document, const std::string& path) {
  const Json* node = &document;
  for (const std::string& step : split(path, '.')) {
    const std::optional<std::size_t> index = index_in(step);
    if (node->is_array() && index && *index < node->size()) {
      node = &(*node)[*index];
    } else if (node->contains(step)) {
      node = &node->at(step);
    } else {
      return nullptr;
    }
  }
  return *node;
}

}  // namespace karman
