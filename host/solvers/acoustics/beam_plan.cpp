#include "host/solvers/acoustics/beam_plan.hpp"

#include <fmt/format.h>

#include <numbers>
#include <numeric>

#include "host/core/words.hpp"
#include "host/solvers/acoustics/models.hpp"
#include "host/solvers/acoustics/source_emitters.hpp"

namespace karman::acoustics {

BeamPlan::BeamPlan(Case checked) : SoundPlan(std::move(checked)) {
  refuse_keys_of_grids("beamforming");
  refuse_keys({"flow.stream", "flow.angle_deg"}, "beamforming", "It takes the fluid to be at rest.");
  refuse_keys({"time.average_from"}, "beamforming", "Its maps count from beamforming.settle.");
  if (microphones() == 0) throw InputError("beamforming needs sound.microphones.");
  if (keys().contains("turning")) turning = Turning(keys().at("turning"), "beamforming.turning", {setup.constants, 3});
  if (keys().contains("recording")) {
    open_recording();
  } else {
    if (setup.sound.sources.empty()) throw InputError("beamforming needs a recording, or sound.sources to listen to.");
    refuse_keys({"beamforming.trigger"}, "generated sound", "Give beamforming.turning.");
    steps_per_time = sample_rate();
    choose_channels(microphones(), "the generated sound");
  }
  choose_focus();
  find_delays();
  choose_end();
  require_subsonic_focus();
  choose_bands();
  if (!keys().contains("recording")) warn_of_fast_sources(steps_per_time, 5);
  describe();
}

void BeamPlan::open_recording() {
  refuse_keys({"sound.sources"}, "a recording", "Remove one of the two.");
  file =
      naming_key("beamforming.recording", [&] { return survey_recording(keys().at("recording").get<std::string>()); });
  const RecordingShape& shape = file->shape;
  const std::string source = file->path.string();
  warnings = shape.warnings;
  const std::optional<double> given = setup.sound.sample_rate;
  if (!given && !shape.rate)
    throw InputError(source +
                     " states no sample rate: it has no column of times, or no sample_freq. Set sound.sample_rate.");
  steps_per_time = given.value_or(shape.rate.value_or(1));
  if (std::abs(shape.rate.value_or(steps_per_time) / steps_per_time - 1) > 1e-3)
    warnings.push_back(fmt::format("{} states a sample rate of {:.6g}, but sound.sample_rate, {:.6g}, is used.", source,
                                   shape.rate.value_or(0), steps_per_time));
  frames = shape.frames;
  add_marks(file_marks, file->hash);
  choose_channels(shape.channels, source);
  for (const int channel : channels) {
    if (file->ranges[channel].first != file->ranges[channel].second) continue;
    warnings.push_back(
        fmt::format("channel {} of {} is constant. If its microphone is dead, leave both out.", channel + 1, source));
    break;
  }
  if (keys().contains("trigger")) find_pulses(keys().at("trigger"));
}

void BeamPlan::choose_channels(int count, const std::string& source) {
  const int trigger = keys().value("trigger", Json::object()).value("channel", 0);
  const bool listed = keys().contains("channels");
  channels = keys().value("channels", std::vector<int>());
  for (int channel = 1; channel <= count && !listed; ++channel) {
    if (channel != trigger) channels.push_back(channel);
  }
  if (const int highest = std::max(trigger, channels.empty() ? 0 : std::ranges::max(channels)); highest > count)
    throw InputError(
        fmt::format("beamforming asks for channel {}, but {} has {}.", highest, source, counted(count, "channel")));
  if (std::ssize(channels) != microphones()) {
    throw InputError(fmt::format("{} has {}{}, but sound.microphones has {}. Each microphone needs one{}.",
                                 listed ? "beamforming.channels" : source, counted(channels.size(), "channel"),
                                 trigger > 0 && !listed ? " beside the trigger" : "", microphones(),
                                 listed ? "" : ": correct the array, or list them in beamforming.channels"));
  }
  for (int& channel : channels) --channel;
  const Json factors = keys().value("calibration", Json(1.0));
  calibration = factors.is_array() ? factors.get<std::vector<double>>() : std::vector<double>(microphones(), factors);
  if (std::ssize(calibration) != microphones())
    throw InputError(fmt::format("beamforming.calibration has {}, but sound.microphones has {}.",
                                 counted(calibration.size(), "factor"), microphones()));
}

/// A pulse is a rise through the middle of the channel's range, after a fall into its lowest quarter.
void BeamPlan::find_pulses(const Json& trigger) {
  if (turning.moves())
    throw InputError(
        "beamforming.trigger and beamforming.turning both set the speed. Keep only the turning's axis, centre and a "
        "constant angle_deg.");
  const int channel = trigger.at("channel").get<int>() - 1;
  const std::pair<double, double> range = file->ranges[channel];
  double before = 1;
  bool armed = false;
  file->scan([&](std::int64_t first, std::span<const double> values) {
    for (Index k = 0; k * file->shape.channels < std::ssize(values); ++k) {
      const double share = (values[k * file->shape.channels + channel] - range.first) / (range.second - range.first);
      if (armed && share >= 0.5) pulses.push_back(static_cast<double>(first + k) - (share - 0.5) / (share - before));
      armed = share < (armed ? 0.5 : 0.25);
      before = share;
    }
  });
  if (pulses.size() < 2)
    throw InputError(fmt::format("beamforming.trigger: channel {} has {}, and a speed takes two.", channel + 1,
                                 counted(pulses.size(), "pulse")));
  for (std::size_t k = 2; k < pulses.size(); ++k) {
    if (std::abs(std::log((pulses[k] - pulses[k - 1]) / (pulses[k - 1] - pulses[k - 2]))) < 0.4) continue;
    warnings.push_back(
        fmt::format("the trigger's pulses are uneven at time {:.6g}. If one is missing or false, the map is smeared.",
                    pulses[k] / steps_per_time));
    break;
  }
  angle_of_pulse = (trigger.value("clockwise", false) ? -2 : 2) * kPi / trigger.value("pulses", 1);
}

double BeamPlan::angle_at(double sample) const {
  const double own = turning.angle(sample / steps_per_time);
  if (pulses.empty()) return own;
  const auto next = std::upper_bound(pulses.begin() + 1, pulses.end() - 1, sample);
  return own + angle_of_pulse * (static_cast<double>(next - pulses.begin()) - (*next - sample) / (*next - next[-1]));
}

Vector3 BeamPlan::in_samples(const Vector3& point) const {
  return Vector3::of(
      [&](int axis) { return (point - turning.axle.centre)[(turning.axle.axis + 1 + axis) % 3] / sample_length(); });
}

void BeamPlan::choose_focus() {
  const Json& focus = keys().at("focus");
  Bounds bounds;
  for (const char* corner : {"from", "to"}) bounds.include(vector_in(focus, corner));
  if (std::ranges::count(bounds.size().parts, 0.0) > 1)
    throw InputError(
        "beamforming.focus has no area: from and to must differ along two axes. For single points, use output.probes.");
  grid.spacing = focus.value("spacing", bounds.longest() / 40);
  grid.origin = as_point(bounds.low);
  const auto is_level = [&](const Vector3& microphone) { return microphone[2] == bounds.low[2]; };
  if (bounds.size()[2] == 0 && std::ranges::all_of(setup.sound.microphones, is_level))
    warnings.push_back(fmt::format(
        "the focus lies in the microphones' own plane, z = {}. If the sources do not, give one of the two its z.",
        bounds.low[2]));
  grid.on_faces = {true, true, true};
  grid.dimensions = bounds.size()[2] > 0 ? 3 : 2;
  double total = 1;
  for (int axis = 0; axis < 3; ++axis) {
    const double count = 1 + std::ceil(bounds.size()[axis] / grid.spacing - 1e-6);
    total *= count;
    if (total > 1e8) throw InputError("beamforming.focus has more points than the limit of 1e8. Raise its spacing.");
    grid.box.size[axis] = static_cast<int>(count);
  }
}

void BeamPlan::find_delays() {
  const auto flattened = [&](const Vector3& point) {
    const Vector3 own = in_samples(point);
    return turns() ? Vector3{{std::hypot(own[0], own[1]), 0, own[2]}} : own;
  };
  std::vector<Vector3> array(microphones());
  std::ranges::transform(setup.sound.microphones, array.begin(), flattened);
  double least = HUGE_VAL;
  double most = 0;
  for (Index k = -std::ssize(listeners); k < grid.box.count(); ++k) {
    const Vector3 point = flattened(k < 0 ? listeners[-1 - k].at : Vector3::from(grid.position(grid.box.cell(k))));
    const Vector3 opposite = {{turns() ? -point[0] : point[0], point[1], point[2]}};
    widest_turn_ = std::max(widest_turn_, turns() ? point[0] : 0);
    for (const Vector3& microphone : array) {
      least = std::min(least, dot(point - microphone, point - microphone));
      most = std::max(most, dot(opposite - microphone, opposite - microphone));
    }
  }
  if (!(std::sqrt(most) < 1e6)) {
    throw InputError(fmt::format(
        "sound takes {:.3g} samples from the focus to a microphone. Check the units of both, and sound.speed.",
        std::sqrt(most)));
  }
  lead = static_cast<int>(std::sqrt(least)) - 2;
  reach = static_cast<int>(std::sqrt(most)) + 4;
}

void BeamPlan::choose_end() {
  if (!file) {
    frames = static_cast<Index>(std::clamp<double>(std::ceil(duration() * steps_per_time), kFewestSamples, 1e15)) +
             reach + 2;
    std::vector<Observer> array;
    array.reserve(setup.sound.microphones.size());
    for (const Vector3& place : setup.sound.microphones)
      array.push_back({fmt::format("microphone {}", array.size() + 1), place, "sound.microphones"});
    generator = propagation_of_sources(setup, std::move(array), steps_per_time, time_at(frames));
    return;
  }
  const Index most = frames - reach;
  if (most < 1) {
    throw InputError(fmt::format(
        "{} has {} samples, but sound takes {} from the focus to the farthest microphone. Check the units of both.",
        file->path.string(), frames, reach));
  }
  TimeSettings& time = setup.time;
  if ((time.steps || time.end) && duration() <= time_at(most)) return;
  if (duration() > time_at(frames))
    warnings.push_back(fmt::format("the recording ends at time {:.6g}, and so does the run.", time_at(frames)));
  time.steps.reset();
  time.end = time_at(most);
}

void BeamPlan::require_subsonic_focus() const {
  constexpr int kLooks = 4096;
  for (int k = 0; k < kLooks && turns(); ++k) {
    const double sample = duration() * steps_per_time * std::fmod(k * std::numbers::phi, 1.0);
    const double mach = widest_turn_ * std::abs(angle_at(sample + 0.5) - angle_at(sample - 0.5));
    if (mach < 1) continue;
    throw InputError(fmt::format(
        "beamforming.focus is supersonic: its farthest point turns at Mach {:.3g}. Keep it within {:.3g} of the axis.",
        mach, 0.99 * widest_turn_ * sample_length() / mach));
  }
}

void BeamPlan::choose_bands() {
  bands = {{"map", "level_db"}};
  double settle = 0;
  for (const Json& object : keys().value("bands", Json::array())) {
    const std::string key = fmt::format("beamforming.bands.{}", bands.size() - 1);
    const bool by_centre = one_of(object, key, {"centre", "from"}) == "centre";
    one_of(object, key, {"centre", "to"});
    one_of(object, key, {"per_octave", "from"}, false);
    const double ratio = std::exp2(0.5 / object.value("per_octave", 3.0));
    const double centre = object.value("centre", 0.0);
    const std::string name = object.value("name", fmt::format("band_{}", bands.size()));
    const Band band{name, name + "_db", object.value("from", centre / ratio), object.value("to", centre * ratio)};
    if (band.from >= band.to || band.to >= steps_per_time / 2) {
      throw InputError(
          fmt::format("{} runs from {:.6g} to {:.6g}, but must rise and stay below half the sample rate, {:.6g}.{}",
                      key, band.from, band.to, steps_per_time / 2, by_centre ? " Lower its centre." : ""));
    }
    if (std::ranges::any_of(bands, [&](const Band& other) {
          return lowercase(other.name) == lowercase(name) || other.field == lowercase(band.field);
        }))
      throw InputError(fmt::format("{}.name is \"{}\", which another map already has.", key, name));
    settle = std::max(settle, 3 / (band.to - band.from));
    bands.push_back(band);
  }
  settle = keys().value("settle", settle);
  first_counted = static_cast<Index>(std::min(std::ceil(settle * steps_per_time - 1e-9), 1e18));
  if (settle > 0 && settle >= duration())
    warnings.push_back(
        fmt::format("the maps stay empty: they count from time {:.6g}, and the run ends at {:.6g}. Run longer, or "
                    "lower beamforming.settle.",
                    settle, duration()));
}

void BeamPlan::describe() {
  for (const Vector3& place : setup.sound.microphones) {
    for (const double coordinate : place.parts) file_marks.push_back(1e4 * coordinate / sample_length());
  }
  step_cost = 0.05 * microphones();
  derived = {{"model", "model", turns() ? "beamforming, turning focus" : "beamforming, fixed focus"},
             {"grid", "focus", shape_of(grid)},
             {"spacing", "spacing", grid.spacing},
             {"microphones", "microphones", microphones()},
             {"sample_rate", "sample rate", steps_per_time},
             {"samples", "samples of each", frames}};
  if (!pulses.empty())
    derived.push_back({"rpm", "mean rpm",
                       angle_of_pulse * static_cast<double>(pulses.size() - 1) / (pulses.back() - pulses.front()) *
                           steps_per_time * 30 / kPi});
  for (const Band& band : bands) {
    maps.push_back({band.field,
                    band.to == 0 ? "Level at unit distance, dB"
                                 : fmt::format("Level from {:.4g} to {:.4g}, dB", band.from, band.to),
                    SoundMap::Style::decibels});
  }
  batch_key = fmt::format("beams {} {} {} {} {} {} {}", name_of(setup.precision), shape_of(grid), microphones(),
                          listeners.size(), bands.size(), turns(), is_cubic());
}

double BeamPlan::state_bytes(Backend /*backend*/) const {
  const auto points = static_cast<double>(grid.box.count() + std::ssize(listeners) + Index{2} * kPointPadding);
  const double values = points * (3 + kBeamSamples + kBandRows * static_cast<double>(bands.size())) +
                        static_cast<double>(microphones()) * window_pitch();
  return values * static_cast<double>(storage_bytes(setup.precision)) + (file ? 0 : generator.bytes());
}

std::array<Section<double>, kSections> band_pass(double from, double to) {
  const double low = std::tan(kPi * from);
  const double high = std::tan(kPi * to);
  const double width = high - low;
  const auto section = [&](double frequency, double damping) {
    return Section<double>{frequency, 1 / (1 + frequency * frequency + damping), width / frequency};
  };
  // Each pole p of the low-pass filter gives the roots of s^2 - p width s + low high.
  const std::complex<double> half = std::polar(width / 2, 2 * kPi / 3);
  const std::complex<double> root = std::sqrt(half * half - low * high);
  return {section(std::sqrt(low * high), width), section(std::abs(half + root), -2 * (half + root).real()),
          section(std::abs(half - root), -2 * (half - root).real())};
}

}  // namespace karman::acoustics
