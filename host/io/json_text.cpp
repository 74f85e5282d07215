#include "host/io/json_text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "host/core/errors.hpp"
#include "host/core/words.hpp"
#include "host/io/text_file.hpp"

namespace karman {
namespace {

/// One pass over the text that blanks what strict JSON forbids, in place so that line numbers hold, and applies the
/// limits before the parser allocates anything.
class Scrubber {
 public:
  Scrubber(std::string& text, const std::string& source) : text_(text), source_(source) {}

  void run() {
    std::size_t comma = std::string::npos;
    char previous = 0;
    while (skip_blanks_and_comments()) {
      const char symbol = text_[at_];
      if ((symbol == '}' || symbol == ']') && comma != std::string::npos) text_[comma] = ' ';
      comma = symbol == ',' && previous != '[' && previous != '{' ? at_ : std::string::npos;
      if (symbol == '"') {
        read_string(previous == '{' || previous == ',');
      } else {
        read_symbol(symbol);
      }
      previous = symbol;
    }
  }

 private:
  struct Level {
    bool object;
    std::string current;  ///< the key being read
    std::size_t index;
    std::set<std::string> keys;
  };

  bool ahead(std::string_view word) const {
    return text_[at_] == word[0] && text_.compare(at_, word.size(), word) == 0;
  }

  void blank_until(std::size_t end) {
    for (; at_ < std::min(end, text_.size()); ++at_) text_[at_] = text_[at_] == '\n' ? '\n' : ' ';
  }

  bool skip_blanks_and_comments() {
    while (at_ < text_.size()) {
      if (text_[at_] == ' ' || text_[at_] == '\t' || text_[at_] == '\n') {
        ++at_;
      } else if (ahead("//") || ahead("#")) {
        blank_until(text_.find('\n', at_));
      } else if (ahead("/*")) {
        const std::size_t end = text_.find("*/", at_ + 2);
        if (end == std::string::npos) fail("a comment opens with /* and never closes");
        blank_until(end + 2);
      } else if (ahead("\u00A0")) {
        blank_until(at_ + 2);
      } else {
        return true;
      }
    }
    return false;
  }

  void read_symbol(char symbol) {
    if (symbol == '\'' || ahead("\u201C") || ahead("\u201D") || ahead("\u201E") || ahead("\u2018")) {
      fail("JSON needs straight double quotes (\") round keys and text");
    }
    if (symbol == '{' || symbol == '[') levels_.push_back({symbol == '{', "", 0, {}});
    if ((symbol == '}' || symbol == ']') && !levels_.empty()) levels_.pop_back();
    if (symbol == ',' && !levels_.empty() && ++levels_.back().index > kMostItemsInList) {
      levels_.pop_back();
      fail(fmt::format("{} has more items than the limit of {}", levels_.empty() ? "the list" : path(),
                       kMostItemsInList));
    }
    if (levels_.size() > kDeepestNesting) fail(fmt::format("nesting is deeper than the limit of {}", kDeepestNesting));
    ++at_;
  }

  void read_string(bool may_be_key) {
    const std::size_t start = at_++;
    while (at_ < text_.size() && text_[at_] != '"' && text_[at_] != '\n') at_ += text_[at_] == '\\' ? 2 : 1;
    at_ = std::min(at_ + 1, text_.size());
    if (!may_be_key || levels_.empty() || !levels_.back().object) return;
    const std::optional<Json> key = json_if_valid(std::string_view(text_).substr(start, at_ - start));
    if (!key) return;
    Level& level = levels_.back();
    level.current = key->get<std::string>();
    if (!level.keys.insert(level.current).second) fail(fmt::format("duplicate key {}; keep one of the two", path()));
    if (level.keys.size() > kMostKeysInObject) {
      fail(fmt::format("an object has more keys than the limit of {}", kMostKeysInObject));
    }
  }

  std::string path() const {
    std::vector<std::string> parts;
    parts.reserve(levels_.size());
    for (const Level& level : levels_) parts.push_back(level.object ? level.current : std::to_string(level.index));
    return shortened(joined(parts, "."));
  }

  [[noreturn]] void fail(const std::string& cause) const {
    const auto line = 1 + std::count(text_.begin(), text_.begin() + static_cast<std::ptrdiff_t>(at_), '\n');
    throw InputError(fmt::format("{}: line {}: {}.", source_, line, cause));
  }

  std::string& text_;
  const std::string& source_;
  std::size_t at_ = 0;
  std::vector<Level> levels_;
};

}  // namespace

Json parse_json(std::string text, const std::string& source) {
  Scrubber(text, source).run();
  if (text.find_first_not_of(" \t\n") == std::string::npos) throw InputError(source + ": it is empty.");
  try {
    return strict_json(text);
  } catch (const Json::exception& error) {
    const std::string what = error.what();
    throw InputError(fmt::format("{}: not valid JSON: {}", source, shortened(what.substr(what.find("] ") + 2), 300)));
  }
}

Json read_json_file(const std::filesystem::path& path) {
  return parse_json(read_text_file(path).content, path.string());
}

}  // namespace karman
