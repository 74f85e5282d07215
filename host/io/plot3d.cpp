#include "host/io/plot3d.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cstring>
#include <utility>

#include "host/core/errors.hpp"
#include "host/core/words.hpp"
#include "host/io/text_file.hpp"

namespace karman {
namespace {

constexpr std::size_t kLargestGridFile = std::size_t{2} << 30U;
constexpr double kMostNodesAlongIndex = 1e6;

/// The format does not say which of its variants a file is, so they are told apart by their lengths.
struct Variant {
  int skipped;  ///< 1 if the number of blocks comes first
  int indices;
  int coordinates;
  int blanks;  ///< 1 if a whole number for each node comes last
};

std::vector<Variant> all_variants() {
  std::vector<Variant> variants;
  // The rarest last: two coordinates in FP64 are as long as three in FP32 with a blank.
  for (const auto& [indices, coordinates] : {std::pair(3, 3), {2, 2}, {3, 2}}) {
    for (const int blanks : {0, 1})
      variants.insert(variants.end(), {{1, indices, coordinates, blanks}, {0, indices, coordinates, blanks}});
  }
  return variants;
}

struct GridBlock {
  std::array<Index, 3> size = {1, 1, 1};
  int coordinates = 2;
  std::vector<double> values;  ///< all of each coordinate in turn, and then any blanks

  Index nodes() const { return size[0] * size[1] * size[2]; }
  /// From the numbers that a file starts with; false if they are not those of the variant.
  bool take_header(const std::vector<double>& numbers, const Variant& variant) {
    if (std::ssize(numbers) < variant.skipped + variant.indices || (variant.skipped == 1 && numbers[0] != 1))
      return false;
    coordinates = variant.coordinates;
    for (int index = 0; index < variant.indices; ++index) {
      const double count = numbers[variant.skipped + index];
      if (!(count >= 1 && count <= kMostNodesAlongIndex) || count != std::floor(count)) return false;
      size.at(index) = static_cast<Index>(count);
    }
    return true;
  }
};

/// Fortran writes D for E, drops the letter before an exponent of three digits, and writes 3*0.5 for a repeat.
void append_numbers(std::string word, std::vector<double>& numbers, std::size_t most, const std::string& place) {
  const std::string original = word;
  const std::size_t star = word.find('*');
  const double repeats = star == std::string::npos ? 1 : parse_number(word.substr(0, star)).value_or(0);
  word.erase(0, star + 1);
  std::ranges::replace_if(
      word, [](char letter) { return letter == 'D' || letter == 'd'; }, 'e');
  if (const std::size_t sign = word.find_first_of("+-", 1);
      sign != std::string::npos && word.size() == sign + 4 && word.find_first_of("eE") == std::string::npos)
    word.insert(sign, "e");
  const std::optional<double> number = parse_number(word);
  if (!number || repeats < 1 || repeats != std::floor(repeats))
    throw InputError(fmt::format("{}: \"{}\" is not a finite number.", place, shortened(original, 30)));
  if (static_cast<double>(numbers.size()) + repeats > static_cast<double>(most))
    throw InputError(fmt::format("{}: \"{}\" makes more numbers than a grid in so short a file can have.", place,
                                 shortened(original, 30)));
  numbers.insert(numbers.end(), static_cast<std::size_t>(repeats), *number);
}

[[noreturn]] void refuse_blocks(const std::string& name, double blocks) {
  throw InputError(fmt::format("{} has {} blocks, but a grid is one block. Merge them.", name, blocks));
}

GridBlock parse_text(const std::string& text, const std::string& name) {
  std::vector<double> numbers;
  std::vector<std::size_t> line_ends;  // the numbers so far, after each line that has any
  // Neighbouring nodes differ, so each costs a word of two bytes or more; it has at most four numbers in each of two
  // planes.
  const std::size_t most = std::min(4 * text.size(), kLargestGridFile / 8);
  int line_number = 0;
  for (const std::string& line : split(text, '\n')) {
    const std::string place = fmt::format("{}, line {}", name, ++line_number);
    const char* gaps = " \t,\x1a";
    const std::size_t end = std::min(line.find('#'), line.size());
    for (std::size_t from = line.find_first_not_of(gaps); from < end;) {
      const std::size_t to = std::min(line.find_first_of(gaps, from), end);
      append_numbers(line.substr(from, to - from), numbers, most, place);
      from = line.find_first_not_of(gaps, to);
    }
    if (numbers.size() > (line_ends.empty() ? 0 : line_ends.back())) line_ends.push_back(numbers.size());
  }
  if (numbers.empty()) throw InputError(name + " has no numbers.");
  std::string shortfall;
  for (const Variant& variant : all_variants()) {
    GridBlock block;
    if (!block.take_header(numbers, variant)) continue;
    const int header = variant.skipped + variant.indices;
    const Index needed = block.nodes() * (variant.coordinates + variant.blanks);
    if (std::ssize(numbers) - header == needed) {
      block.values.assign(numbers.begin() + header, numbers.end());
      return block;
    }
    if (shortfall.empty() && std::ssize(line_ends) > variant.skipped &&
        std::cmp_equal(line_ends[variant.skipped], header))
      shortfall = fmt::format(
          "{} announces {} nodes, which take {} coordinates, but {} numbers follow. It is cut short, or damaged.", name,
          fmt::join(block.size.begin(), block.size.begin() + variant.indices, " x "), needed,
          std::ssize(numbers) - header);
  }
  if (line_ends[0] == 1 && numbers[0] > 1 && numbers[0] == std::floor(numbers[0])) refuse_blocks(name, numbers[0]);
  throw InputError(shortfall.empty() ? name + " does not start with the numbers of nodes, as a Plot3D grid does."
                                     : shortfall);
}

struct BinaryGrid {
  const std::string& bytes;
  bool swapped;
  int marker;  ///< the bytes before and after each of Fortran's records; zero in a plain stream

  template <class Number>
  double at(Index place) const {
    std::array<char, sizeof(Number)> raw{};
    if (place + Index{sizeof(Number)} <= std::ssize(bytes)) std::memcpy(raw.data(), &bytes[place], raw.size());
    if (swapped) std::ranges::reverse(raw);
    return std::bit_cast<Number>(raw);
  }

  std::optional<GridBlock> as(const Variant& variant) const {
    const Index sizes_at = variant.skipped * (4 + 2 * marker) + marker;
    std::vector<double> header(variant.skipped, at<std::int32_t>(marker));
    for (Index index = 0; index < variant.indices; ++index) header.push_back(at<std::int32_t>(sizes_at + 4 * index));
    GridBlock block;
    if (!block.take_header(header, variant) || block.nodes() > std::ssize(bytes)) return std::nullopt;
    const Index first = sizes_at + 4 * variant.indices + 2 * marker;
    const Index count = block.nodes() * variant.coordinates;
    for (const int width : {8, 4}) {
      if (first + count * width + 4 * block.nodes() * variant.blanks + marker != std::ssize(bytes)) continue;
      for (Index k = 0; k < count; ++k)
        block.values.push_back(width == 8 ? at<double>(first + 8 * k) : at<float>(first + 4 * k));
      for (Index k = 0; k < block.nodes() * variant.blanks; ++k)
        block.values.push_back(at<std::int32_t>(first + count * width + 4 * k));
      return block;
    }
    return std::nullopt;
  }
};

GridBlock parse_binary(const std::string& bytes, const std::string& name) {
  for (const Variant& variant : all_variants()) {
    for (const int form : {0, 1, 2, 3}) {
      if (std::optional<GridBlock> block = BinaryGrid{bytes, form % 2 == 1, form / 2 * 4}.as(variant))
        return std::move(*block);
    }
  }
  for (const bool swapped : {false, true}) {
    const BinaryGrid records{bytes, swapped, 4};
    if (records.at<std::int32_t>(0) == 4 && records.at<std::int32_t>(8) == 4 && records.at<std::int32_t>(4) > 1)
      refuse_blocks(name, records.at<std::int32_t>(4));
  }
  throw InputError(fmt::format(
      "{} is binary, but its {} bytes are not the length of the one block that it announces. It is cut short or "
      "damaged, or has several blocks.",
      name, bytes.size()));
}

/// The first plane, without the coordinate that changes least over it.
StructuredGrid plane_of(const GridBlock& block, const std::string& name) {
  const int thin = std::ranges::min({2, 1, 0}, {}, [&](int index) { return block.size.at(index); });
  const std::array<int, 2> kept = {thin == 0 ? 1 : 0, thin == 2 ? 1 : 2};
  const std::array<Index, 3> strides = {1, block.size[0], block.size[0] * block.size[1]};
  if (block.size.at(thin) > 2)
    throw InputError(
        fmt::format("{} has {} nodes, so it is a 3D grid. Give one plane.", name, fmt::join(block.size, " x ")));
  StructuredGrid grid;
  grid.box = {{static_cast<int>(block.size.at(kept[0])) - 1, static_cast<int>(block.size.at(kept[1])) - 1, 1}};
  std::array<std::vector<double>, 3> planes;
  for (int j = 0; j <= grid.box[1]; ++j) {
    for (int i = 0; i <= grid.box[0]; ++i) {
      const Index node = i * strides.at(kept[0]) + j * strides.at(kept[1]);
      const auto refuse = [&](const char* fault) {
        throw InputError(fmt::format("{}: node ({}, {}) {}.", name, i + 1, j + 1, fault));
      };
      for (int axis = 0; axis < 3; ++axis) {
        planes.at(axis).push_back(axis < block.coordinates ? block.values[axis * block.nodes() + node] : 0);
        if (!(std::abs(planes.at(axis).back()) < 1e30)) refuse("has a coordinate that is not a finite number");
      }
      const Index blank = block.coordinates * block.nodes() + node;
      if (blank < std::ssize(block.values) && block.values[blank] == 0)
        refuse("is blanked, but a grid may have no holes");
    }
  }
  const auto extent = [&](int axis) { return std::ranges::max(planes.at(axis)) - std::ranges::min(planes.at(axis)); };
  const int flat = std::ranges::min({2, 1, 0}, {}, extent);
  const int across = flat == 0 ? 1 : 0;
  if (extent(flat) > 1e-4 * extent(across)) throw InputError(name + " does not lie in a plane of two of x, y and z.");
  for (std::size_t k = 0; k < planes[0].size(); ++k)
    grid.nodes.emplace_back(planes.at(across)[k], planes.at(flat == 2 ? 1 : 2)[k]);
  return grid;
}

}  // namespace

StructuredGrid parse_plot3d(std::string bytes, const std::string& name) {
  // A small whole number has two zero bytes together, which UTF-8 and UTF-16 do not. UTF-32 has a mark.
  const std::string_view start = std::string_view(bytes).substr(0, 4);
  const auto has = [&](char first, char second) {
    return start.find(std::string{first, second}) != std::string_view::npos;
  };
  const bool binary = has(0, 0) && !has('\xFF', '\xFE') && !has('\xFE', '\xFF');
  if (binary) return plane_of(parse_binary(bytes, name), name);
  const Text text = decode_text(std::move(bytes), name);
  return plane_of(parse_text(text.content, name), name);
}

StructuredGrid read_plot3d(const std::filesystem::path& path) {
  return parse_plot3d(read_bytes(path, kLargestGridFile), path.string());
}

}  // namespace karman
