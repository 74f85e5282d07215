#include "host/run/pictures.hpp"

#include <fmt/core.h>

#include <bit>

#include "host/io/picture.hpp"

namespace karman {
namespace {

/// Even steps through the main vortex, and decades towards zero from both sides to show the weak corner eddies.
std::vector<double> streamline_levels(const std::vector<double>& psi, bool closed) {
  const auto [low, high] = std::ranges::minmax(psi);
  std::vector<double> levels;
  constexpr int kEvenLevels = 12;
  levels.reserve(kEvenLevels);
  for (int i = 0; i < kEvenLevels; ++i) levels.push_back(std::lerp(low, high, (i + 0.5) / kEvenLevels));
  const double main = -low > high ? low : high;
  if (closed) levels.insert(levels.end(), {main * 1e-2, main * -1e-4, main * -1e-3, main * -4e-3, main * -1e-2});
  std::ranges::sort(levels);
  return levels;
}

/// All of a box, or a body and its near wake.
Raster raster_for(const Plan& plan) {
  if (!plan.mesh) return Raster(plan.grid);
  const bool open = !plan.setup.domain.bounded;
  const std::vector<Vector2> points = open ? plan.setup.bodies[0].outline.sampled(32) : plan.mesh->nodes;
  const auto [left, right] = std::ranges::minmax(points, {}, [](Vector2 point) { return point.real(); });
  const auto [bottom, top] = std::ranges::minmax(points, {}, [](Vector2 point) { return point.imag(); });
  const Vector2 low(left.real(), bottom.imag());
  const Vector2 high(right.real(), top.imag());
  if (!open) return {*plan.mesh, low, high};
  const Vector2 heading = plan.setup.flow.heading;
  const double breadth = plan.setup.bodies[0].outline.breadth(heading);
  const double size = std::max(breadth, std::abs(high - low) / 4);
  const Vector2 middle = (low + high) / 2.0 + 4.5 * size * heading;
  const Vector2 reach = size * Vector2(3.5 + 3.5 * std::abs(heading.real()), 3.5 + 3.5 * std::abs(heading.imag()));
  return {*plan.mesh, middle - reach, middle + reach};
}

std::vector<double> part_of(const Field& field, int part) {
  std::vector<double> values(field.values.size() / field.components);
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = field.values[i * field.components + part];
  return values;
}

class Gallery {
 public:
  Gallery(ResultFolder& folder, const Plan& plan) : folder_(folder), raster_(raster_for(plan)) {
    const int layer = plan.grid.box[2] / 2;
    if (plan.grid.dimensions == 3) place_ = fmt::format(" at z = {:.4g}", plan.grid.coordinate(2, layer));
  }

  /// The values that the picture shows.
  std::vector<double> shown(const std::vector<double>& field) const {
    std::vector<double> pixels = raster_.resample(field);
    std::erase_if(pixels, [](double pixel) { return std::isnan(pixel); });
    if (pixels.empty()) pixels.push_back(0);
    return pixels;
  }

  void draw(const std::string& name, const std::string& title, const std::vector<double>& field,
            const ColourScale& scale, const Contours& contours = {}) {
    folder_.write(name + ".png", draw_png(raster_, field, scale, contours));
    pictures.push_back({{"file", name + ".png"},
                        {"title", title + place_},
                        {"low", scale.low},
                        {"high", scale.high},
                        {"diverging", scale.diverging}});
  }

  void draw_plain(const std::string& name, const std::string& title, const std::vector<double>& field) {
    const auto [low, high] = std::ranges::minmax(shown(field));
    draw(name, title, field, {low, high, false});
  }

  Json pictures = Json::array();

 private:
  ResultFolder& folder_;
  Raster raster_;
  std::string place_;
};

}  // namespace

std::vector<std::string> picture_files(const Case& setup) {
  std::vector<std::string> names = {"speed.png", "vorticity.png"};
  if (setup.domain.axis) names.emplace_back("swirl.png");
  if (setup.heat && setup.heat->freezing) names.emplace_back("liquid_fraction.png");
  for (const CarriedScalar& scalar : setup.scalars) names.push_back(scalar.name + ".png");
  return names;
}

Json draw_pictures(ResultFolder& folder, const Plan& plan, const std::vector<Field>& fields) {
  const Case& setup = plan.setup;
  Gallery gallery(folder, plan);
  const Field& velocity = field_named(fields, "velocity");
  std::vector<double> speed = part_of(velocity, 0);
  for (std::size_t i = 0; i < speed.size(); ++i)
    speed[i] = std::hypot(speed[i], velocity.values[3 * i + 1], setup.domain.axis ? 0 : velocity.values[3 * i + 2]);
  Contours streamlines;
  if (plan.grid.dimensions == 2) {
    const std::vector<double>& psi = field_named(fields, "stream_function").values;
    streamlines = {
        &psi, streamline_levels(gallery.shown(psi), std::popcount(setup.boundaries.of_type(BoundaryType::wall)) == 4)};
  }
  gallery.draw("speed", streamlines.field != nullptr ? "Speed and streamlines" : "Speed", speed,
               {0, std::ranges::max(speed), false}, streamlines);

  const Field& vorticity = field_named(fields, "vorticity");
  const std::vector<double> spin = part_of(vorticity, vorticity.components - 1);
  // Walls hold the extremes; a percentile leaves colours for the rest of the flow.
  std::vector<double> sizes = gallery.shown(spin);
  for (double& size : sizes) size = std::abs(size);
  const auto percentile = sizes.begin() + std::ssize(sizes) * (setup.domain.bounded ? 93 : 98) / 100;
  std::ranges::nth_element(sizes, percentile);
  const double limit = std::max(*percentile, 1e-9 * vorticity.scale);
  gallery.draw("vorticity", "Vorticity about z", spin, {-limit, limit, true});

  if (setup.domain.axis) gallery.draw_plain("swirl", "Swirl", part_of(velocity, 2));
  for (const CarriedScalar& scalar : setup.scalars)
    gallery.draw_plain(scalar.name, scalar.name == kTemperatureName ? "Temperature" : scalar.name,
                       field_named(fields, scalar.name).values);
  if (setup.heat && setup.heat->freezing)
    gallery.draw("liquid_fraction", "Liquid fraction", field_named(fields, "liquid_fraction").values, {0, 1, false});
  return gallery.pictures;
}

}  // namespace karman
