// A measured traverse as a rake.
#include <numeric>

#include "host/analysis/traverse.hpp"
#include "host/study/analyse/analyses.hpp"

namespace karman {
namespace {

/// The width that each of some rising places stands for. Round a ring, the last has the first for its neighbour.
std::vector<double> widths_of(const std::vector<double>& places, bool closes) {
  const std::size_t last = places.size() - 1;
  std::vector<double> widths(places.size(), 1);
  for (std::size_t k = 0; k <= last && last > 0; ++k) {
    const double across = closes   ? places[0] + 360 - places[last]
                          : k == 0 ? places[1] - places[0]
                                   : places[last] - places[last - 1];
    widths[k] = ((k > 0 ? places[k] - places[k - 1] : across) + (k < last ? places[k + 1] - places[k] : across)) / 2;
  }
  return widths;
}

std::vector<double> distinct(std::vector<double> values) {
  std::ranges::sort(values);
  values.erase(std::unique(values.begin(), values.end()), values.end());
  return values;
}

/// Its stations' axes are those of the table: x is across it, and y along it.
struct MeasuredRake {
  Rake rake;
  std::vector<FlowSample> flows;

  MeasuredRake(const std::string& source, std::optional<double> radius) {
    const Table table = read_table(source);
    const auto column = [&](const char* name) {
      return table.has_column(name) ? measured_column(table, name, source) : std::vector<double>(table.rows());
    };
    const bool is_ring = table.has_column("theta_deg");
    const std::vector<double> along = measured_column(table, is_ring ? "theta_deg" : "s", source);
    const std::vector<double> heights = column("z");
    const std::array<std::vector<double>, 4> parts = {measured_column(table, "normal", source),
                                                      measured_column(table, "tangential", source), column("w"),
                                                      column("p")};
    const std::vector<double> places = distinct(along);
    const std::vector<double> layers = distinct(heights);
    if (is_ring && places.back() - places[0] > 360)
      throw InputError(source + ": its theta_deg covers more than a turn.");
    rake = {"traverse", is_ring, static_cast<int>(places.size()), std::vector<RakeStation>(table.rows())};
    flows.resize(table.rows());
    const std::vector<double> widths = widths_of(places, is_ring && places.back() - places[0] > 180);
    const std::vector<double> depths = widths_of(layers, false);
    const double per_width = is_ring ? radius.value_or(1) * kPi / 180 : 1;
    for (std::size_t row = 0; row < table.rows(); ++row) {
      const std::size_t point = std::ranges::lower_bound(places, along[row]) - places.begin();
      const std::size_t layer = std::ranges::lower_bound(layers, heights[row]) - layers.begin();
      const std::size_t k = layer * places.size() + point;
      if (places.size() * layers.size() != table.rows() || rake.stations[k].area > 0)
        throw InputError(source + ": it needs one row for each place along it, at each of its z.");
      rake.stations[k] = {
          {0, 0, heights[row]}, 1, per_width * widths[point] * depths[layer], along[row], radius.value_or(1)};
      flows[k] = {parts[0][row], parts[1][row], parts[2][row], parts[3][row]};
    }
  }
};

}  // namespace

Analysis analyse_traverse(const std::filesystem::path& input, const Json& settings) {
  const std::optional<double> radius = optional_at<double>(settings, "radius");
  MeasuredRake own(input, radius);
  if (radius && !own.rake.is_ring)
    throw InputError(input.string() + " has no theta_deg, so it is a line, and traverse.radius has no meaning for it.");
  own.rake.blade_speed = optional_at<double>(settings, "blade_speed");
  std::optional<MeasuredRake> upstream;
  if (settings.contains("upstream")) {
    const double inner = settings.value("upstream_radius", radius.value_or(1));
    upstream.emplace(settings.at("upstream"), inner).rake.blade_speed =
        settings.value("blade_speed", 0.0) * inner / radius.value_or(1);
  }
  Analysis analysis;
  Metrics& metrics = analysis.findings.metrics;
  const double density = settings.at("density");
  analysis.findings.tables["traverse"] =
      add_traverse(metrics, own.rake, own.flows, density, upstream ? &upstream->rake : nullptr,
                   upstream ? upstream->flows : own.flows);
  const TraverseMeans means(own.rake, own.flows, density);
  metrics["traverse.flow"] = means.flow;
  metrics["traverse.p"] = means.pressure;
  if (upstream) {
    const TraverseMeans before(upstream->rake, upstream->flows, density);
    metrics["traverse.total_rise"] = means.total_pressure - before.total_pressure;
    metrics["traverse.euler_rise"] = density * (own.rake.blade_speed.value_or(0) * means.tangential -
                                                upstream->rake.blade_speed.value_or(0) * before.tangential);
  }
  return analysis;
}

}  // namespace karman
