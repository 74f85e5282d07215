#include "host/study/schedule/journal.hpp"

#include <fmt/core.h>

#include <chrono>
#include <random>

#include "host/core/hash.hpp"
#include "host/core/version.hpp"
#include "host/run/member_run.hpp"

namespace karman {
namespace {

namespace fs = std::filesystem;

/// The first two are final.
constexpr std::array<const char*, 5> kEndings = {status::kOk, status::kDiverged, status::kInvalid, status::kInterrupted,
                                                 status::kPending};

std::uint64_t from_hex(const Json& text) {
  return std::strtoull(text.get_ref<const std::string&>().c_str(), nullptr, 16);
}

Json pending_result() {
  return {{"status", status::kPending}, {"warnings", Json::array()}, {"metrics", Json::object()}};
}

bool is_journal(const fs::path& path) {
  const std::string stem = path.stem().string();
  return path.extension() == ".log" && stem.size() == 16 &&
         stem.find_first_not_of("0123456789abcdef") == std::string::npos;
}

/// A line is its record's hash, a space and the record. Null if it is cut short or damaged.
Json record_in(const std::string& line) {
  constexpr std::size_t kStart = 17;
  if (line.size() <= kStart) return nullptr;
  const std::string_view text = std::string_view(line).substr(kStart);
  return line.starts_with(as_hex(hash_of_text(text))) ? strict_json(text) : Json();
}

}  // namespace

void require_known_format(const Json& result, const fs::path& path) {
  if (result.at("format") <= kResultFormat) return;
  throw InputError(fmt::format("{} has format {}, but Karman {} reads results up to format {}. Use a later release.",
                               path.string(), compact(result.at("format")), kVersion, kResultFormat));
}

Journal::Journal(ResultFolder& folder) : folder_(folder) {
  std::random_device chance;
  sources_.push_back({folder.path() / kFolder / fmt::format("{:08x}{:08x}.log", chance(), chance())});
  refresh();
}

void Journal::remove_all(const fs::path& folder) {
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder / kFolder, ignored)) {
    if (is_journal(entry.path())) fs::remove(entry.path(), ignored);
  }
}

void Journal::note(const Json& record, std::uint32_t file, std::streamoff offset) {
  require_known_format(record, sources_[file].path);
  const auto ending = std::ranges::find(kEndings, record.at("status").get<std::string>()) - kEndings.begin();
  const Entry entry{from_hex(record.at("settings")), record.at("when"), offset, file, static_cast<std::uint8_t>(ending),
                    record.value("folder", false)};
  const auto [known, is_new] = entries_.try_emplace(from_hex(record.at("point")), entry);
  if (!is_new && entry.when >= known->second.when) known->second = entry;
}

void Journal::read_from(std::uint32_t file) {
  Source& source = sources_[file];
  std::ifstream lines(source.path, std::ios::binary);
  if (!lines) throw ResourceError(fmt::format("cannot read {}.", source.path.string()));
  lines.seekg(source.read_to);
  // A last line without its end may still be on its way.
  for (std::string line; std::getline(lines, line) && !lines.eof(); source.read_to += std::ssize(line) + 1) {
    if (const Json record = record_in(line); !record.is_null()) note(record, file, source.read_to);
  }
}

void Journal::refresh() {
  const std::lock_guard lock(mutex_);
  std::error_code none_yet;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder_.path() / kFolder, none_yet)) {
    if (!is_journal(entry.path())) continue;
    const auto file =
        static_cast<std::uint32_t>(std::ranges::find(sources_, entry.path(), &Source::path) - sources_.begin());
    if (file == sources_.size()) sources_.push_back({entry.path()});
    if (file > 0) read_from(file);
  }
}

void Journal::add(const StudyPoint& point, const Json& summary) {
  Json record = {{"format", kResultFormat}, {"point", as_hex(point.id)}, {"settings", as_hex(point.settings)}};
  for (const char* key :
       {"status", "error", "backend", "steps", "seconds", "warnings", "metrics", "pictures", "folder", "history"}) {
    if (summary.contains(key)) record[key] = summary.at(key);
  }
  const std::lock_guard lock(mutex_);
  const auto earlier = entries_.find(point.id);
  const std::int64_t now = std::chrono::system_clock::now().time_since_epoch() / std::chrono::microseconds(1);
  record["when"] = earlier == entries_.end() ? now : std::max(now, earlier->second.when + 1);
  const std::string text = compact(record);
  const std::string line = as_hex(hash_of_text(text)) + " " + text + "\n";

  Source& own = sources_.front();
  if (own.read_to == 0) {
    folder_.claim((fs::path(kFolder) / own.path.filename()).string());
    create_folder(own.path.parent_path());
  }
  try {
    write_file(own.path, line, "ab");
  } catch (const ResourceError&) {
    // Or a line that does fit would follow half of this one.
    std::error_code ignored;
    fs::resize_file(own.path, own.read_to, ignored);
    throw;
  }
  note(record, 0, own.read_to);
  own.read_to += std::ssize(line);
}

void Journal::withdraw(const StudyPoint& point) {
  std::unique_lock lock(mutex_);
  const auto known = entries_.find(point.id);
  if (known == entries_.end() || known->second.status >= 2) return;
  lock.unlock();
  add(point, pending_result());
}

const Journal::Entry* Journal::find(const StudyPoint& point) const {
  const auto found = entries_.find(point.id);
  return found != entries_.end() && found->second.settings == point.settings ? &found->second : nullptr;
}

bool Journal::has_final(const StudyPoint& point, bool with_folder) const {
  const std::lock_guard lock(mutex_);
  const Entry* entry = find(point);
  return entry != nullptr && entry->status < 2 && (entry->has_folder || !with_folder);
}

std::unordered_set<std::uint64_t> Journal::ids() const {
  const std::lock_guard lock(mutex_);
  std::unordered_set<std::uint64_t> all;
  for (const auto& entry : entries_) all.insert(entry.first);
  return all;
}

std::string Journal::status(const StudyPoint& point) const {
  const std::lock_guard lock(mutex_);
  const Entry* entry = find(point);
  return entry == nullptr ? status::kPending : kEndings.at(entry->status);
}

Json Journal::result(const StudyPoint& point) const {
  std::string line;
  {
    const std::lock_guard lock(mutex_);
    const Entry* entry = find(point);
    if (entry == nullptr) return pending_result();
    if (std::exchange(reading_, entry->file) != entry->file)
      reader_ = std::ifstream(sources_[entry->file].path, std::ios::binary);
    reader_.clear();
    reader_.seekg(entry->offset);
    std::getline(reader_, line);
  }
  Json record = record_in(line);
  if (record.is_null())
    throw ResourceError(
        fmt::format("a file in {} has gone or changed while it was in use.", (folder_.path() / kFolder).string()));
  return record;
}

}  // namespace karman
