#include "host/io/recording.hpp"

#include <fmt/core.h>

#include <cmath>
#include <map>
#include <mutex>

#include "host/core/hash.hpp"
#include "host/core/words.hpp"
#include "host/io/hdf5.hpp"
#include "host/io/text_file.hpp"

namespace karman {
namespace {

constexpr const char* kTimeData = "time_data";

/// It opens the file for each piece, since an open one may keep other threads out of the library.
class AcoularRecording final : public Recording {
 public:
  AcoularRecording(std::filesystem::path path, int channels) : path_(std::move(path)), channels_(channels) {}

  void read(std::int64_t first, std::span<double> values) override {
    const hdf5::File file = hdf5::File::open(path_);
    file.dataset(kTimeData).read(first, std::ssize(values) / channels_, Precision::fp64, values.data());
  }

 private:
  std::filesystem::path path_;
  int channels_;
};

RecordingFile acoular_recording(const std::filesystem::path& path) {
  const hdf5::File file = hdf5::File::open(path);
  if (!file.has(kTimeData)) {
    throw InputError(fmt::format("{}: a recording has the dataset {}, but this has only: {}.", path.string(), kTimeData,
                                 shortened(joined(file.names()))));
  }
  const hdf5::Dataset data = file.dataset(kTimeData);
  const hdf5::Shape& extents = data.shape();
  constexpr std::int64_t kMostChannels = 100000;
  if (extents.size() > 2 || (extents.size() == 2 && (extents[1] < 1 || extents[1] > kMostChannels)))
    throw InputError(
        fmt::format("{}: {} must have a row for each sample and a column for each channel.", path.string(), kTimeData));
  RecordingShape shape{extents.size() == 2 ? static_cast<int>(extents[1]) : 1, extents[0], {}, {}};
  if (data.has_attribute("sample_freq")) shape.rate = data.number("sample_freq");
  return {path, shape, {}, 0, [path, shape] { return std::make_unique<AcoularRecording>(path, shape.channels); }};
}

RecordingFile recording_by_content(const std::filesystem::path& path) {
  auto file = open_for_reading(path);
  std::string mark(4, ' ');
  const auto read_mark = [&](std::streamoff place) {
    return file.seekg(place).read(mark.data(), std::ssize(mark)).gcount() > 0;
  };
  if (!read_mark(0)) throw InputError(path.string() + ": the file is empty.");
  constexpr std::array kSoundMarks = {"RIFF", "RIFX", "RF64", "riff", "FORM", "fLaC", "caff", "OggS", ".snd"};
  if (std::ranges::count(kSoundMarks, mark) > 0) return sound_file_recording(path);
  // HDF5's mark may follow a user block, of 512 bytes times a power of two.
  for (std::streamoff place = 512; mark != "\x89HDF"; place *= 2) {
    if (!read_mark(place)) return text_recording(path);
  }
  return acoular_recording(path);
}

RecordingFile surveyed(const std::filesystem::path& path) {
  RecordingFile file = recording_by_content(path);
  RecordingShape& shape = file.shape;
  if (shape.frames == 0) throw InputError(path.string() + ": it has no samples.");
  if (shape.rate && !(*shape.rate > 0 && std::isfinite(*shape.rate))) shape.rate.reset();
  file.ranges.assign(shape.channels, {HUGE_VAL, -HUGE_VAL});
  Hash hash;
  file.scan([&](std::int64_t first, std::span<const double> values) {
    hash.add(values.data(), values.size_bytes());
    for (std::int64_t frame = 0; frame * shape.channels < std::ssize(values); ++frame) {
      for (int channel = 0; channel < shape.channels; ++channel) {
        const double value = values[frame * shape.channels + channel];
        if (!std::isfinite(value)) {
          throw InputError(fmt::format("{}: sample {} of channel {} is not a finite number.", path.string(),
                                       first + frame + 1, channel + 1));
        }
        auto& [least, most] = file.ranges[channel];
        least = std::min(least, value);
        most = std::max(most, value);
      }
    }
  });
  file.hash = hash.value();
  return file;
}

}  // namespace

void RecordingFile::scan(const std::function<void(std::int64_t, std::span<const double>)>& visit) const {
  const std::int64_t at_once = std::max(1, (1 << 18) / shape.channels);
  const std::unique_ptr<Recording> recording = open();
  std::vector<double> values;
  for (std::int64_t first = 0; first < shape.frames; first += at_once) {
    values.resize(std::min(at_once, shape.frames - first) * shape.channels);
    recording->read(first, values);
    visit(first, values);
  }
}

std::shared_ptr<const RecordingFile> survey_recording(const std::filesystem::path& path) {
  using Version = std::tuple<std::string, std::uintmax_t, std::filesystem::file_time_type>;
  static std::mutex mutex;
  static std::map<Version, std::shared_ptr<const RecordingFile>> known;
  std::error_code unreadable;
  const Version version(path.string(), std::filesystem::file_size(path, unreadable),
                        std::filesystem::last_write_time(path, unreadable));
  const std::scoped_lock lock(mutex);
  std::shared_ptr<const RecordingFile>& file = known[version];
  if (!file) file = std::make_shared<RecordingFile>(surveyed(path));
  return file;
}

}  // namespace karman
