#include "host/solvers/acoustics/plan.hpp"

#include <fmt/format.h>

namespace karman::acoustics {

SoundPlan::SoundPlan(Case checked) : Plan(std::move(checked)) {
  if (setup.precision == Precision::fp16)
    throw InputError("precision is fp16, which the acoustics solver lacks. Use fp32 or fp64.");
  refuse_keys({"time.steady", "time.periodic"}, "sound", "Set time.end.");
  refuse_keys({"initial.velocity", "exact.velocity", "flow.acceleration"}, "sound", "Its one field is the pressure.");
  refuse_keys({"output.rakes", "output.harmonics"}, "sound", "Use output.observers and output.tones.");
  for (const Probe& probe : setup.output.probes)
    listeners.push_back({probe.name, Vector3::from(probe.at), fmt::format("output.probes.{}", listeners.size())});
  std::ranges::copy(setup.output.listening.observers, std::back_inserter(listeners));
  const std::vector<Vector3>& microphones = setup.sound.microphones;
  for (std::size_t k = 0; k < microphones.size() && !setup.document.contains("beamforming"); ++k) {
    const std::string name = fmt::format("microphone_{}", k + 1);
    if (std::ranges::count(listeners, name, &Observer::name) > 0)
      throw InputError(fmt::format("a probe or an observer is named {}, as one of sound.microphones is.", name));
    listeners.push_back({name, microphones[k], "sound.microphones"});
  }
  for (const Observer& listener : listeners) series_columns.push_back(listener.name + ".p");
  series_scales.assign(listeners.size(), setup.sound.reference_pressure);
  if (listeners.empty() && (setup.output.listening.wav || !value_at(setup.document, "output.tones").is_null()))
    throw InputError("output.wav and output.tones need someone to listen. Add output.probes or output.observers.");
  if (std::ranges::any_of(setup.output.lines, &Line::reattachment) ||
      std::ranges::any_of(setup.output.planes, &PlaneCut::vortex))
    throw InputError("a line's reattachment and a plane's vortex are for a flow, and sound has none.");
  sample_steps = listeners.empty() ? kStepsBetweenCollections : 1;
  stability_advice = "The sources are too strong for the precision. Use smaller ones, or fp64.";
}

double SoundPlan::duration() const {
  const TimeSettings& time = setup.time;
  return time.steps ? time_at(*time.steps) : time.end.value_or(0);
}

void SoundPlan::refuse_keys(std::initializer_list<const char*> keys, const char* model, const char* remedy) const {
  for (const char* key : keys) {
    const Json value = value_at(setup.document, key);
    if (!value.empty()) throw InputError(fmt::format("{} has no meaning for {}. {}", key, model, remedy));
  }
}

void SoundPlan::refuse_keys_of_grids(const char* model) const {
  refuse_keys(
      {"domain", "bodies", "initial.pressure", "exact.pressure", "sound.region", "sound.wall_impedance", "output.pod"},
      model, "It belongs to the wave equation, in a case with a domain and with no beamforming or plate.");
}

double SoundPlan::sample_rate() const {
  if (const std::optional<double> rate = setup.sound.sample_rate) return *rate;
  throw InputError("sound.sample_rate is missing. Give at least 8 samples for each period of the highest tone.");
}

void SoundPlan::warn_of_fast_sources(double rate, double fewest) {
  constexpr int kSamples = 257;
  constexpr double kGoldenShare = 0.6180339887498949;
  const double nudge = 1e-3 / rate;
  for (const SoundSource& source : setup.sound.sources) {
    // The rms slope over the rms value is a tone's angular frequency. The times are in step with no tone.
    double values = 0;
    double slopes = 0;
    for (const Formula* part : {&source.signal, source.force.data(), &source.force[1], &source.force[2]}) {
      for (int k = 1; k < kSamples && part->varies_in_time(); ++k) {
        const double time = duration() * std::fmod(k * k * kGoldenShare, 1.0);
        values += std::pow((*part)({}, time), 2);
        slopes += std::pow(((*part)({}, time + nudge) - (*part)({}, time)) / nudge, 2);
      }
    }
    const double samples = 2 * kPi * rate * std::sqrt(values / slopes);
    if (!(samples > 0 && samples < fewest)) continue;
    warnings.push_back(
        fmt::format("{} has only about {:.2g} samples a period, so its levels and frequencies will be wrong. Raise "
                    "sound.sample_rate to {:.2g}.",
                    source.key, samples, 8 * rate / samples));
    return;
  }
}

std::string shape_of(const UniformGrid& grid) {
  return fmt::format("{}", fmt::join(std::span(grid.box.size.items).first(grid.dimensions), " x "));
}

void add_marks(std::vector<double>& marks, std::uint64_t hash) {
  marks.insert(marks.end(), {static_cast<double>(hash >> 32U), static_cast<double>(hash & UINT32_MAX)});
}

}  // namespace karman::acoustics
