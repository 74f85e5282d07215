#include "host/solvers/lbm/rotor_advice.hpp"

#include <fmt/core.h>

#include "host/solvers/lbm/body_rules.hpp"

namespace karman::lbm {
namespace {

constexpr double kLeastGap = 2;
/// The flow round a blade's tip is up to twice as fast as the tip.
constexpr double kFastestTipMach = 0.3;

/// All that some blades pass through, in cells.
class Sweep {
 public:
  Sweep(const LatticePlan& plan, const Obstacle& obstacle, const Blading& blading)
      : obstacle_(obstacle), is_ring_(blading.is_ring) {
    const auto [least, most] = blading.extent();
    const double origin = is_ring_ ? 0 : obstacle.pivot[0];
    inner = origin + least / plan.grid.spacing;
    outer = origin + most / plan.grid.spacing;
  }

  double coordinate(const Vector3& point) const {
    return is_ring_ ? std::hypot(point[0] - obstacle_.pivot[0], point[1] - obstacle_.pivot[1]) : point[0];
  }

  double gap_to(const Vector3& point) const {
    const double along = obstacle_.endless
                             ? -HUGE_VAL
                             : std::max(obstacle_.bounds.low[2] - point[2], point[2] - obstacle_.bounds.high[2]);
    return std::max({inner - coordinate(point), coordinate(point) - outer, along});
  }

  double inner;
  double outer;

 private:
  const Obstacle& obstacle_;
  bool is_ring_;
};

/// `gap` is in cells, before the blades are thickened.
void require_gap(const LatticePlan& plan, const std::string& what, double gap, double thickening,
                 const std::string& remedy) {
  if (gap - thickening >= kLeastGap) return;
  const double cells = plan.setup.flow.length / plan.grid.spacing;
  throw InputError(
      fmt::format("{} is {:.3g}, which leaves {:.2g} cells open, and it takes {}. Set numerics.lbm.cells to at least "
                  "{:.0f}, or {}.",
                  what, gap * plan.grid.spacing, std::max(gap - thickening, 0.0), kLeastGap,
                  std::ceil(1.02 * cells * (kLeastGap + thickening) / gap), remedy));
}

void require_clearance(const LatticePlan& plan, const Obstacle& obstacle, const Blading& blading) {
  const Sweep sweep(plan, obstacle, blading);
  double gap = HUGE_VAL;
  Vector3 place{};
  std::string other;
  const auto offer = [&](const Vector3& point, double thickening, const auto& title) {
    if (sweep.gap_to(point) - thickening >= gap) return;
    gap = sweep.gap_to(point) - thickening;
    place = point;
    other = title();
  };
  for (const CutLink& link : plan.walls.links)
    offer(wall_point(plan, link), 0, [&] { return plan.obstacles[link.obstacle].title(); });
  for (const Obstacle& rival : plan.obstacles) {
    // Parts that turn together may touch.
    const bool apart = &rival != &obstacle && rival.moves() &&
                       rival.body.motion.slide.is_zero() == obstacle.body.motion.slide.is_zero();
    if (!apart || (length_of(rival.pivot - obstacle.pivot) < 0.01 &&
                   rival.body.motion.spin({}, 1) == obstacle.body.motion.spin({}, 1) && blading.is_ring))
      continue;
    for (const Vector3& vertex : rival.surface.vertices)
      offer(vertex, thickening_of(plan, rival), [&] { return rival.title(); });
  }
  for (int face = 0; face < (blading.is_ring ? 4 : 2); ++face) {
    Vector3 point = obstacle.pivot;
    point[face / 2] = face % 2 * plan.grid.box[face / 2] - 0.5;
    offer(point, 0, [&] { return std::string("the face ") + kFaceNames[face]; });
  }
  const std::string at = describe(in_case(plan.grid, place), plan.grid.dimensions);
  if (gap <= 0.01) {
    throw InputError(fmt::format("the blades of {} hit {} at {}. Make them shorter, or move it by at least {:.3g}.",
                                 obstacle.title(), other, at,
                                 1.05 * (kLeastGap + thickening_of(plan, obstacle) - gap) * plan.grid.spacing));
  }
  require_gap(plan, fmt::format("the gap between {} and {}, at {},", obstacle.title(), other, at), gap,
              thickening_of(plan, obstacle), "widen it");
  const SolidCells& own = obstacle.voxels.cells;
  if (!own.runs().empty() && plan.walls.solid.contains(own.runs().front().first))
    throw InputError(
        fmt::format("the blades of {} lie within a fixed body. Check the positions of both.", obstacle.title()));
}

/// In the case's units; a free rotor's is that at which it starts.
double tip_speed(const Obstacle& obstacle, const Blading& blading, double time) {
  const Motion& motion = obstacle.body.motion;
  return std::abs(blading.is_ring ? motion.spin({}, time) * blading.tip_radius : motion.slide({}, time));
}

}  // namespace

void require_sound_blades(const LatticePlan& plan, const Obstacle& obstacle) {
  const Body& body = obstacle.body;
  const std::optional<Blading>& blading = body.blading;
  if (!blading) return;
  const double spacing = plan.grid.spacing;
  if (!blading->is_ring &&
      (!plan.grid.periodic[1] || std::abs(blading->blades * blading->pitch / spacing - plan.grid.box[1]) > 1e-3))
    throw InputError(obstacle.title() +
                     " is a row, so y_min and y_max must be periodic, and a whole number of cells apart.");
  const double throat = blading->throat();
  if (throat == 0)
    throw InputError("the blades of " + obstacle.title() +
                     " overlap, and leave no passage. Use fewer or thinner ones.");
  require_gap(plan, "the passage between the blades of " + obstacle.title(), throat / spacing,
              2 * thickening_of(plan, obstacle), "use fewer blades");
  if (!body.has_moving_blades()) return;
  require_clearance(plan, obstacle, *blading);
  const double end = plan.setup.time.end.value_or(0);
  const double mach = plan.mach_of(std::max(
      {tip_speed(obstacle, *blading, 0), tip_speed(obstacle, *blading, end / 2), tip_speed(obstacle, *blading, end)}));
  if (mach <= kFastestTipMach) return;
  throw InputError(fmt::format(
      "the tips of {} move at Mach {:.2g} on the lattice, and the limit is {}. Set numerics.lbm.mach to {:.2g}.",
      obstacle.title(), mach, kFastestTipMach, 0.1 * plan.mach_of(plan.prescribed.peak_speed) / mach));
}

std::optional<double> blade_sample_steps(const LatticePlan& plan) {
  constexpr double kSamplesOfPassing = 12;
  for (const Obstacle& obstacle : plan.obstacles) {
    const std::optional<Blading>& blading = obstacle.body.blading;
    if (!blading || !obstacle.body.has_moving_blades()) continue;
    const double pitch = blading->is_ring ? 2 * kPi * blading->tip_radius / blading->blades : blading->pitch;
    const double speed = obstacle.body.motion.freewheel ? 0 : tip_speed(obstacle, *blading, 0);
    const double steps = pitch / (speed > 0 ? speed : plan.setup.flow.speed) * plan.steps_per_time / kSamplesOfPassing;
    return std::clamp(8 * std::floor(steps / 8), 8.0, 48.0);
  }
  return std::nullopt;
}

}  // namespace karman::lbm
