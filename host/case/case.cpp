#include "host/case/case.hpp"

#include <fmt/core.h>

#include <cmath>
#include <set>

#include "host/case/overrides.hpp"
#include "host/core/words.hpp"

namespace karman {
namespace {

TimeSettings read_time(const Json& object, bool ends_by_itself) {
  constexpr int kUsualPeriods = 4;
  const TimeSettings time{optional_at<double>(object, "end"),          optional_at<std::int64_t>(object, "steps"),
                          optional_at<double>(object, "steady"),       optional_at<double>(object, "periodic"),
                          object.value("periods", kUsualPeriods),      optional_at<double>(object, "average_from"),
                          optional_at<double>(object, "average_every")};
  if (!ends_by_itself && !time.end && !time.steps && !time.steady && !time.periodic)
    throw InputError("time needs end, steady, periodic or steps, to know when to stop.");
  return time;
}

Formula::Constants read_parameters(const Json& document) {
  Formula::Constants constants = {{"seed", document.at("seed")}};
  const Json parameters = document.value("parameters", Json::object());
  for (const auto& parameter : parameters.items()) {
    const std::string& name = parameter.key();
    const bool plain = !name.empty() && name.size() <= 64 && std::isalpha(static_cast<unsigned char>(name[0])) != 0 &&
                       std::ranges::all_of(name, [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; });
    const std::vector<std::string> taken = {"x", "y", "z", "t", "pi", "U", "L", "nu", "rho", "Re", "seed"};
    if (!plain || std::ranges::count(taken, name) > 0) {
      throw InputError(
          fmt::format("parameters has \"{}\", but a name is a letter and then letters, digits or _, and none of {}.",
                      shortened(name), joined(taken)));
    }
    constants[name] = parameter.value();
  }
  return constants;
}

std::vector<std::pair<std::string, Expression>> read_metrics(const Json& object) {
  std::vector<std::pair<std::string, Expression>> metrics;
  for (const auto& metric : object.items()) {
    const std::string& name = metric.key();
    const std::vector<std::string> taken = {"status",    "steps",      "seconds",   "point",    "message",
                                            "direction", "evaluation", "objective", "violation"};
    if (name.empty() || name.starts_with('.') || name.find('/') != std::string::npos ||
        std::ranges::count(taken, name) > 0) {
      throw InputError(
          fmt::format("output.metrics has \"{}\", but a name has no slash or leading dot, and is none of {}.",
                      shortened(name), joined(taken)));
    }
    metrics.emplace_back(name, Expression(metric.value(), "output.metrics." + name));
  }
  return metrics;
}

/// Names become columns and files, where letter case may not tell them apart.
class Names {
 public:
  std::string claim(const std::string& name, const std::string& key) {
    if (name.empty() || taken_.insert(lowercase(name)).second) return name;
    throw InputError(fmt::format("{}.name is \"{}\", which another probe, line or surface already has.", key, name));
  }

 private:
  std::set<std::string> taken_;
};

OutputWindow read_window(const Json& object) {
  OutputWindow window;
  std::tie(window.low, window.high) = box_round({in_plane(read_point(object, "output.window", "from", 2)),
                                                 in_plane(read_point(object, "output.window", "to", 2))});
  if (window.low.real() == window.high.real() || window.low.imag() == window.high.imag())
    throw InputError("output.window has no area: from and to must differ in x and in y.");
  window.cells = object.value("cells", window.cells);
  return window;
}

std::vector<VortexPatch> read_vortex_patches(const Json& list) {
  std::vector<VortexPatch> patches;
  patches.reserve(list.size());
  for (const Json& patch : list) {
    patches.push_back({{patch.at("at").at(0), patch.at("at").at(1)},
                       patch.at("circulation"),
                       patch.value("radius", 0.0),
                       patch.value("profile", "") == "disc",
                       patch.value("count", 1)});
  }
  return patches;
}

OutputSettings read_output(const Json& object, const Domain& domain, const FormulaReader& formulas, Names& names) {
  OutputSettings output;
  const auto unique_name = [&](const Json& item, const std::string& key) -> std::string {
    return names.claim(item.at("name"), key);
  };
  for (const Json& probe : object.at("probes")) {
    const std::string key = fmt::format("output.probes.{}", output.probes.size());
    output.probes.push_back({unique_name(probe, key), read_point_inside(probe, key, "at", domain)});
  }
  for (const Json& line : object.at("lines")) {
    const std::string key = fmt::format("output.lines.{}", output.lines.size());
    output.lines.push_back({unique_name(line, key), read_point_inside(line, key, "from", domain),
                            read_point_inside(line, key, "to", domain), optional_at<int>(line, "points"),
                            line.value("reattachment", false)});
    if (line.at("from") == line.at("to")) throw InputError(key + " has no length: from and to are the same point.");
  }
  for (const Json& plane : object.value("planes", Json::array())) {
    const std::string key = fmt::format("output.planes.{}", output.planes.size());
    if (domain.dimensions != 3)
      throw InputError(key + " cuts through a 3D flow, but the case is 2D. Use output.lines.");
    output.planes.push_back({unique_name(plane, key), plane.at("normal").get<std::string>()[0] - 'x',
                             constant_of(plane.at("at"), key + ".at", formulas), plane.value("vortex", false)});
  }
  for (const Json& box : object.value("balances", Json::array())) {
    const std::string key = fmt::format("output.balances.{}", output.balances.size());
    Bounds bounds;
    for (const char* corner : {"from", "to"})
      bounds.include(Vector3::from(read_point_inside(box, key, corner, domain)));
    output.balances.push_back({unique_name(box, key), bounds});
  }
  output.energy = object.value("energy", false);
  output.reynolds_stress = object.value("reynolds_stress", false);
  for (const Json& sensor : object.value("sensors", Json::array())) {
    const std::string key = fmt::format("output.sensors.{}", output.sensors.size());
    unique_name(sensor, key);
    output.sensors.push_back(read_sensor(sensor, key, domain));
  }
  for (const Json& gauge : object.value("gauges", Json::array())) {
    const std::string key = fmt::format("output.gauges.{}", output.gauges.size());
    unique_name(gauge, key);
    output.gauges.push_back(read_gauge(gauge, key, domain));
  }
  output.peak_window = optional_at<double>(object, "peak_window");
  output.listening = read_listening(object);
  for (const Observer& observer : output.listening.observers) names.claim(observer.name, observer.key);
  for (const ObserverRing& ring : output.listening.rings) names.claim(ring.name, "output.observers");
  output.metrics = read_metrics(object.value("metrics", Json::object()));
  output.series_every = optional_at<double>(object, "series_every");
  output.fields = object.at("fields");
  output.fields_every = optional_at<double>(object, "fields_every");
  if (object.contains("window")) output.window = read_window(object.at("window"));
  output.pictures = object.at("pictures");
  output.checkpoint = object.at("checkpoint");
  output.checkpoint_every = optional_at<double>(object, "checkpoint_every");
  output.checkpoint_seconds = object.at("checkpoint_seconds");
  return output;
}

}  // namespace

Case::Case(const Case& other) = default;
Case::Case(Case&& other) noexcept = default;
Case& Case::operator=(const Case& other) = default;
Case& Case::operator=(Case&& other) noexcept = default;
Case::~Case() = default;

Case::Case(Json normalised) : document(std::move(normalised)) {
  title = document.at("title");
  solver = document.at("solver");
  precision = precision_named(document.at("precision"));
  domain = read_box(document);
  FormulaReader formulas{read_parameters(document), domain.dimensions, domain.axis.has_value()};
  flow = read_flow(document, formulas);
  sound = read_sound(document, flow, formulas);
  constants = formulas.constants;
  heat = read_heat(document, flow, domain.dimensions);
  scalars = read_scalars(document, flow, heat, formulas);
  const BoundaryReader reader{formulas, scalars};
  if (domain.bounded) read_walls_and_blocks(document.at("domain"), reader, domain);
  boundaries = read_boundaries(document.at("boundaries"), reader, domain);
  bodies = read_bodies(document, flow, reader);
  liquid = read_liquid(document, domain, formulas);
  tank = read_tank(document, domain, flow, formulas);
  cascade = read_cascade(document, flow, formulas, bodies);
  disturbance = read_disturbance(document, flow, bodies);
  vortex_patches = read_vortex_patches(document.at("initial").value("vortices", Json::array()));
  for (const char* key : {"angle_deg", "stream"}) {
    if (bodies.empty() && domain.bounded && document.at("flow").contains(key))
      throw InputError(fmt::format("flow.{} describes the stream round a body, and the case has no bodies.", key));
  }
  if (bodies.empty() && !domain.bounded && !document.at("flow").contains("stream") &&
      !document.at("flow").contains("angle_deg"))
    flow.stream = {};
  formulas.require_absolute(document.at("initial"), "initial");
  initial = formulas.flow_in(document.at("initial"), "initial");
  const Json& known = document.at("exact");
  exact = {formulas.flow_in(known, "exact"), known.contains("velocity"), known.contains("pressure")};
  time = read_time(document.at("time"),
                   document.contains("plate") || !value_at(document, "beamforming.recording").is_null());
  Names names;
  for (const char* taken : {"liquid", "tank", kSurfaceName}) names.claim(liquid ? taken : "", "");
  for (const Boundary* condition : conditions()) names.claim(condition->name, condition->key);
  output = read_output(document.at("output"), domain, formulas, names);
  survey = read_survey(document, domain, bodies, formulas);
  for (const Rake& rake : survey.rakes) {
    names.claim(rake.name, "output.rakes");
    for (std::size_t k = 0; k < rake.stations.size(); ++k)
      output.probes.push_back({rake.probe_name(k), rake.stations[k].at});
  }
  if (output.reynolds_stress && !time.average_from)
    throw InputError("output.reynolds_stress needs means. Set time.average_from.");
  if (time.periodic && bodies.empty() && !liquid && output.probes.empty())
    throw InputError("time.periodic needs a signal to judge by. Add a probe to output.probes.");
}

std::optional<double> Case::number_named(const std::string& name) const {
  if (const auto found = constants.find(name); found != constants.end()) return found->second;
  const Json value = value_at(document, name);
  return value.is_number() ? std::optional(value.get<double>()) : std::nullopt;
}

std::vector<const Boundary*> Case::conditions() const {
  std::vector<const Boundary*> all;
  all.reserve(bodies.size() + domain.blocks.size() + boundaries.faces.size());
  for (const Body& body : bodies) all.push_back(&body.surface);
  for (const Block& block : domain.blocks) all.push_back(&block.surface);
  for (const Boundary& face : boundaries.faces) {
    all.push_back(&face);
    for (const Boundary& segment : face.segments) all.push_back(&segment);
  }
  return all;
}

std::vector<std::string> Case::wall_names() const {
  std::vector<std::string> names;
  for (const Boundary* condition : conditions()) {
    if (!condition->name.empty() && !condition->is_open()) names.push_back(condition->name);
  }
  return names;
}

std::vector<std::string> Case::special_keys() const {
  const auto any_face = [&](const auto& test) { return std::ranges::any_of(boundaries.faces, test); };
  const auto any_body = [&](const auto& test) { return std::ranges::any_of(bodies, test); };
  const std::vector<std::pair<const char*, bool>> uses = {
      {"bodies", !bodies.empty()},
      {"a 3D shape", any_body([](const Body& body) { return body.solid.has_value(); })},
      {"a plate with no thickness",
       any_body([](const Body& body) { return !body.solid && body.sections.empty() && body.outline.area() == 0; })},
      {"the area of a body", any_body([](const Body& body) { return body.area.has_value(); })},
      {"jets", any_body([](const Body& body) { return !body.jets.empty(); })},
      {"rings, rows and casings", any_body([](const Body& body) { return !body.sections.empty(); })},
      {"a body that turns freely", any_body([](const Body& body) { return body.motion.freewheel.has_value(); })},
      {"the outflow of a body", any_body([](const Body& body) { return body.outflow != 0; })},
      {"output.planes", !output.planes.empty()},
      {"output.balances", !output.balances.empty()},
      {"output.energy", output.energy},
      {"output.reynolds_stress", output.reynolds_stress},
      {"the position or angle_deg of a body",
       any_body([](const Body& body) { return body.placed(0.0) != 0.0 || body.turn != 1.0; })},
      {"liquid", liquid.has_value()},
      {"tank", document.contains("tank")},
      {"the level of a boundary",
       std::ranges::any_of(conditions(), [](const Boundary* one) { return one->level.has_value(); })},
      {"output.sensors", !output.sensors.empty()},
      {"output.peak_window", output.peak_window.has_value()},
      {"output.gauges", !output.gauges.empty()},
      {"boundaries for sound", std::ranges::any_of(conditions(), &Boundary::is_for_sound)},
      {"sound.sources", !sound.sources.empty()},
      {"sound.microphones", !sound.microphones.empty()},
      {"sound.region or wall_impedance", sound.region || sound.wall_impedance},
      {"sound.density", !value_at(document, "sound.density").is_null()},
      {"beamforming", document.contains("beamforming")},
      {"plate", document.contains("plate")},
      {"output.pod", output.listening.pod.has_value()},
      {"cascade", cascade.has_value()},
      {"initial.vortices", !vortex_patches.empty()},
      {"heat", heat.has_value()},
      {"nanofluid in a gas", flow.gas && document.contains("nanofluid")},
      {"flow.mach or gas", flow.gas.has_value()},
      {"a body that pitches", any_body([](const Body& body) { return body.motion.pitches(); })},
      {"domain.walls that move", domain.has_moving_walls()},
      {"scalars", std::ssize(scalars) > (heat || flow.gas ? 1 : 0)},
      {"domain.axis", domain.axis.has_value()},
      {"domain.walls", domain.walls[0] || domain.walls[1]},
      {"domain.blocks", !domain.blocks.empty()},
      {"flow.magnetic_field", flow.magnetic_field.has_value()},
      {"a flow.acceleration that varies", flow.has_varying_acceleration()},
      {"segments of a boundary", any_face([](const Boundary& face) { return !face.segments.empty(); })},
      {"the name of a boundary", any_face([](const Boundary& face) { return !face.name.empty(); })}};
  std::vector<std::string> keys;
  for (const auto& [key, used] : uses) {
    if (used) keys.emplace_back(key);
  }
  return keys;
}

Json Case::identity() const {
  Json kept;
  for (const char* key : {"solver", "precision", "seed", "flow", "domain", "boundaries", "initial", "bodies", "cascade",
                          "disturbance", "heat", "nanofluid", "scalars", "parameters", "liquid", "tank", "gas"}) {
    if (document.contains(key)) kept[key] = document.at(key);
  }
  kept["numerics"][solver] = numerics();
  kept["output"]["probes"] = document.at("output").at("probes");
  for (const char* key :
       {"window", "sensors", "gauges", "peak_window", "energy", "reynolds_stress", "rakes", "phase"}) {
    if (document.at("output").contains(key)) kept["output"][key] = document.at("output").at(key);
  }
  // A flow's sound follows from its series, so its observers may change.
  if (!is_acoustic()) return kept;
  for (const char* key : {"sound", "beamforming", "plate"}) kept[key] = value_at(document, key);
  for (const char* key : {"observers", "pod"}) kept["output"][key] = value_at(document.at("output"), key);
  return kept;
}

}  // namespace karman
