#include "host/case/survey.hpp"

#include <fmt/core.h>

#include "host/core/words.hpp"

namespace karman {
namespace {

/// Radians or lengths in unit time.
std::optional<double> steady_rate_of(const Body& body) {
  const Formula& rate = body.motion.slide.is_zero() ? body.motion.spin : body.motion.slide;
  if (!body.blading || body.motion.freewheel || rate.is_zero() || rate.varies_in_time()) return std::nullopt;
  return rate({}, 0);
}

std::vector<RakeStation> stations_in_plane(const Json& object, const std::string& key, int count) {
  std::vector<RakeStation> stations;
  if (one_of(object, key, {"radius", "from"}) == "radius") {
    one_of(object, key, {"radius", "to"});
    const double radius = object.at("radius");
    for (int k = 0; k < count; ++k) {
      const double degrees = 360 * (k + 0.5) / count;
      const Vector2 outward = std::polar(1.0, (object.value("start_deg", 0.0) + degrees) * kPi / 180);
      stations.push_back(
          {as_point(pair_at(object, "centre") + radius * outward), outward, 2 * kPi * radius / count, degrees, radius});
    }
    return stations;
  }
  const Vector2 from = pair_at(object, "from");
  const Vector2 piece = (pair_at(object, "to") - from) / static_cast<double>(count);
  if (!object.contains("to") || piece == 0.0)
    throw InputError(key + " has no length: give it a to that differs from its from.");
  for (int k = 0; k < count; ++k)
    stations.push_back({as_point(from + (k + 0.5) * piece), -turned_left(piece) / std::abs(piece), std::abs(piece),
                        (k + 0.5) * std::abs(piece), 0});
  return stations;
}

Rake read_rake(const Json& object, const std::string& key, const Domain& domain) {
  Rake rake{object.at("name"), object.contains("radius"), object.value("points", 64)};
  rake.upstream = object.value("upstream", "");
  const bool solid = domain.dimensions == 3;
  if (!solid && (object.contains("span") || object.contains("layers")))
    throw InputError(key + " has a span or layers, but the case is 2D.");
  const Vector2 span =
      object.contains("span") ? pair_at(object, "span") : Vector2(domain.origin[2], domain.origin[2] + domain.size[2]);
  if (solid && span.real() >= span.imag()) throw InputError(key + " needs a span: its least z, and then its greatest.");
  const int layers = solid ? object.value("layers", 8) : 1;
  for (int layer = 0; layer < layers; ++layer) {
    for (RakeStation station : stations_in_plane(object, key, rake.points)) {
      station.at[2] = std::lerp(span.real(), span.imag(), (layer + 0.5) / layers);
      if (solid) station.area *= (span.imag() - span.real()) / layers;
      if (const std::optional<int> axis = domain.axis) station.area *= 2 * kPi * station.at.at(1 - *axis);
      require_inside(station.at, "a station of " + key, domain);
      rake.stations.push_back(station);
    }
  }
  return rake;
}

std::optional<double> blade_speed_at(const Rake& rake, const std::vector<Body>& bodies) {
  for (const Body& body : bodies) {
    if (const std::optional<double> rate = steady_rate_of(body)) {
      const RakeStation& station = rake.stations.front();
      if (body.motion.slide.is_zero()) return rake.is_ring ? std::optional(*rate * station.radius) : std::nullopt;
      return rake.is_ring ? std::nullopt : std::optional(*rate * station.normal.real());
    }
  }
  return std::nullopt;
}

void require_rake(const Survey& survey, const std::string& name, const std::string& key) {
  std::vector<std::string> names;
  std::ranges::transform(survey.rakes, std::back_inserter(names), &Rake::name);
  if (std::ranges::count(names, name) == 0)
    throw InputError(fmt::format("{} is \"{}\", which is not in output.rakes. {}", key, name, suggestion(name, names)));
}

Machine read_machine(const Json& object, const Survey& survey, const std::vector<Body>& bodies) {
  const std::string name = object.at("rotor");
  const auto rotor = std::ranges::find_if(
      bodies, [&](const Body& body) { return body.surface.name == name && body.has_moving_blades(); });
  if (rotor == bodies.end())
    throw InputError(fmt::format("machine.rotor is \"{}\", but no ring or row of that name moves.", name));
  for (const char* end : {"inlet", "outlet"}) require_rake(survey, object.at(end), std::string("machine.") + end);
  if (object.at("inlet") == object.at("outlet"))
    throw InputError("machine.inlet and machine.outlet must be two rakes.");
  return {static_cast<std::size_t>(rotor - bodies.begin()), object.at("inlet"), object.at("outlet"),
          optional_at<double>(object, "area")};
}

}  // namespace

std::optional<double> blade_passing_frequency(const std::vector<Body>& bodies) {
  for (const Body& body : bodies) {
    const std::optional<Blading>& blading = body.blading;
    if (const std::optional<double> rate = steady_rate_of(body); rate && blading)
      return std::abs(*rate) / (blading->is_ring ? 2 * kPi / blading->blades : blading->pitch);
  }
  return std::nullopt;
}

Survey read_survey(const Json& document, const Domain& domain, const std::vector<Body>& bodies,
                   const FormulaReader& formulas) {
  const Json& output = document.at("output");
  Survey survey;
  for (const Json& object : output.value("rakes", Json::array())) {
    const std::string key = fmt::format("output.rakes.{}", survey.rakes.size());
    Rake& rake = survey.rakes.emplace_back(read_rake(object, key, domain));
    rake.blade_speed = object.contains("blade_speed")
                           ? constant_of(object.at("blade_speed"), key + ".blade_speed", formulas)
                           : blade_speed_at(rake, bodies);
  }
  for (const Rake& rake : survey.rakes) {
    if (!rake.upstream.empty()) require_rake(survey, rake.upstream, "the upstream of " + rake.name);
  }
  if (const auto phase = optional_at<Json>(output, "phase")) {
    survey.bins = phase->value("bins", 16);
    survey.phase_frequency = phase->contains("frequency")
                                 ? constant_of(phase->at("frequency"), "output.phase.frequency", formulas)
                                 : blade_passing_frequency(bodies);
    if (survey.phase_frequency.value_or(0) <= 0)
      throw InputError("output.phase needs a frequency above zero, or blades that move at a constant speed.");
    if (survey.rakes.empty())
      throw InputError("output.phase averages output.rakes, and there are none. For the series, use karman analyse.");
  }
  for (const Json& value : output.value("harmonics", Json::array()))
    survey.harmonics.push_back(constant_of(value, "output.harmonics", formulas));
  if (document.contains("machine")) survey.machine = read_machine(document.at("machine"), survey, bodies);
  if ((survey.machine || survey.phase_frequency || !survey.harmonics.empty()) &&
      !document.at("time").contains("average_from"))
    throw InputError("machine, output.phase and output.harmonics need means. Set time.average_from.");
  return survey;
}

}  // namespace karman
