#include "host/solvers/vortex/storage.hpp"

#include "host/solvers/vortex/sheet_equations.hpp"
#include "host/solvers/vortex/wall_tables.hpp"

namespace karman::vortex {
namespace {

template <class Real>
void carve_vortices(Carver& carver, Vortices<Real>& vortices, int room) {
  for (Real** column : {&vortices.x, &vortices.y, &vortices.strength, &vortices.u, &vortices.v})
    carver.take(*column, room);
  carver.take(vortices.id, room);
}

template <class Real>
void carve_state(Carver& carver, Member<Real>& member, int room) {
  carve_vortices(carver, member.vortices, room);
  carver.take(member.drift_x, room);
  carver.take(member.drift_y, room);
}

template <class Real>
std::array<Real*, 7> columns_of(const Member<Real>& member) {
  const Vortices<Real>& all = member.vortices;
  return {all.x, all.y, all.strength, all.u, all.v, member.drift_x, member.drift_y};
}

template <class Real>
void carve_walls(Carver& carver, Member<Real>& member) {
  Sheet<Real>& sheet = member.sheet;
  for (Real** column : {&sheet.from_x, &sheet.from_y, &sheet.to_x, &sheet.to_y, &sheet.body, &sheet.given,
                        &sheet.corrected, &sheet.circulation})
    carver.take(*column, sheet.pitch + member.body_count);
  carver.take(member.ledger, 1);
  carver.take(member.bodies, member.body_count);
  carver.take(member.placements, member.body_count);
  carver.take(member.panel_states, member.panel_count);
  carver.take(member.tallies, member.panel_count);
  carver.take(member.means, member.panel_count + 1);
  carver.take(member.first_pieces, member.panel_count + 1);
  carver.take(member.site_places, member.sites());
}

template <class Real>
double bytes_of_place() {
  constexpr int kMany = 1 << 20;
  Carver carver;
  Member<Real> member{};
  Cloud<Real> cloud{};
  carve_state(carver, member, kMany);
  carve_vortices(carver, member.moved, kMany);
  carve_tree(carver, cloud, kMany);
  return static_cast<double>(carver.used()) / kMany + SortStorage::kBytesOfItem;
}

/// Up to so many vortices, the direct sum is the faster. A GPU's is a guess from the counts of its work.
int direct_limit_of(const Json& summation, Backend backend) {
  if (summation == "direct" || backend == Backend::reference) return INT_MAX;
  return summation == "multipole" ? 0 : backend == Backend::cuda ? 8192 : 1024;
}

Spring spring_of(const Mounting& mounting, const Flow& flow, const Contour& contour, int axis) {
  const double mass = flow.density * flow.length * flow.length;
  const double rate = flow.speed / flow.length;
  const auto [low, high] = box_round(contour.nodes);
  const double breadth = component(high - low, 1 - axis);
  // No less than the added mass of any common shape.
  return {mounting.mass / mass, mounting.damping / (mass * rate), mounting.stiffness / (mass * rate * rate),
          kPi * breadth * breadth / 4 + signed_area(contour.nodes) / 2};
}

}  // namespace

int room_for(Index needed, bool grows) {
  return static_cast<int>(std::min<Index>(grows ? needed + needed / 8 + 1024 : needed, INT_MAX - 2 * kPadding));
}

double bytes_of_vortex(Precision precision) {
  return precision == Precision::fp64 ? bytes_of_place<double>() : bytes_of_place<float>();
}

template <class Real>
Storage<Real>::Storage(const CloudPlan& plan, Device& device, Backend backend, Control* control)
    : DeviceTables(device), plan_(plan) {
  copy_settings(backend);
  member_.control = control;
  cloud_.count = &control->count;
  for (int body = 0; body < plan.bodies(); ++body) add_body(body);
  member_.panels = hold(panels_);
  member_.solids = hold(solids_);
  std::vector<Zone<Real>> zones(plan.zones.size());
  std::ranges::transform(plan.zones, zones.begin(), [](const Zone<double>& zone) {
    return Zone<Real>{complex_of<Real>(zone.low), complex_of<Real>(zone.high), static_cast<Real>(zone.spacing),
                      static_cast<Real>(zone.growth), static_cast<Real>(zone.strongest)};
  });
  member_.zones = hold(zones);
  std::vector<Complex<Real>> probes(plan.setup.output.probes.size());
  std::ranges::transform(plan.setup.output.probes, probes.begin(), [&](const Probe& probe) {
    return as_complex<Real>(plan.within_reach(in_plane(probe.at) / plan.setup.flow.length));
  });
  member_.probes = hold(probes);
  invert_equations();
  tables_.push_back(carved(device, [&](Carver& carver) { carve_walls(carver, member_); }));
}

template <class Real>
void Storage<Real>::copy_settings(Backend backend) {
  const Json& numerics = plan_.setup.numerics();
  const auto real = [](double value) { return static_cast<Real>(value); };
  const Plane<double>& plane = plan_.plane;
  const Coarsening<double>& coarsening = plan_.coarsening;
  member_.plane = {plane.row, real(plane.period), real(plane.middle), real(plane.inner_radius), real(plane.spin)};
  member_.coarsening = {{complex_of<Real>(coarsening.frame.centre), real(coarsening.frame.cells_per_length)},
                        real(coarsening.finest),
                        real(coarsening.core),
                        coarsening.merges,
                        coarsening.zone_count};
  member_.seed = plan_.setup.document.at("seed").template get<std::uint64_t>();
  member_.first_id = plan_.initial_count;
  member_.time_step = plan_.time_step;
  member_.viscosity = plan_.viscosity;
  member_.smoothing = plan_.time_step / (plan_.time_step + plan_.setting("smoothing"));
  member_.step = real(plan_.time_step);
  member_.walk_steps = numerics.at("walk_steps");
  member_.walk = real(std::sqrt(2 * plan_.viscosity * plan_.time_step / member_.walk_steps));
  member_.absorbs = numerics.at("wall") == "absorb";
  member_.release = real(member_.absorbs ? std::sqrt(4 * plan_.viscosity * plan_.time_step / 3) : 0);
  member_.last_x = real(plan_.last_x);
  member_.outlet = real(plan_.outlet);
  member_.potential = plan_.potential;
  member_.panel_count = plan_.panels;
  member_.body_count = plan_.bodies();
  member_.sub_elements = plan_.sub_elements;
  member_.hubs = plan_.hubs;
  member_.sheet.pitch = (plan_.panels + kPadding - 1) / kPadding * kPadding;
  cloud_.opening = real(plan_.opening());
  cloud_.direct_limit = direct_limit_of(numerics.at("summation"), backend);
}

template <class Real>
void Storage<Real>::add_body(int index) {
  const Contour& contour = plan_.contours[index];
  const Motion& motion = plan_.setup.bodies[index].motion;
  const int first = static_cast<int>(panels_.size());
  const bool spins = plan_.plane.spin != 0 || !motion.spin.is_zero();
  const std::vector<double> lining = spins ? lining_of(contour) : std::vector<double>(contour.count());
  Solid<Real> solid{};
  for (int k = 0; k < contour.count(); ++k) {
    const Vector2 along = contour.along(k);
    const Vector2 swept =
        plan_.plane.row == Row::radial ? plan_.plane.inner_radius * std::log(1.0 + along / contour.nodes[k]) : along;
    panels_.push_back({as_complex<Real>(contour.images[k]), as_complex<Real>(contour.images[(k + 1) % contour.count()]),
                       as_complex<Real>(contour.nodes[k] + along / 2.0), as_complex<Real>(along),
                       as_complex<Real>(swept), static_cast<Real>(lining[k]), index});
    solid.lining += lining[k];
    if (contour.trailing && (k == contour.trailing->first || k == contour.trailing->second))
      solid.kutta += lining[k] / std::abs(along);
  }
  const WallTables<Real> tables(contour, first);
  solid.first = first;
  solid.end = first + contour.count();
  solid.grid = tables.grid;
  solid.grid.cells = hold(tables.cells);
  solid.grid.listed = hold(tables.listed);
  solid.pole = as_complex<Real>(motion.spin.is_zero() ? pole_of(contour.images)
                                                      : plan_.setup.bodies[index].position / plan_.setup.flow.length);
  solid.pivot = as_complex<double>(contour.pivot);
  solid.strongest = static_cast<Real>(plan_.strongest_near(contour));
  solid.area = signed_area(contour.nodes);
  solid.has_kutta = contour.trailing.has_value();
  for (int axis = 0; axis < 2 && motion.mounting; ++axis) {
    solid.sprung[axis] = motion.mounting->free.at(axis);
    solid.springs[axis] = spring_of(*motion.mounting, plan_.setup.flow, contour, axis);
  }
  solids_.push_back(solid);
}

template <class Real>
void Storage<Real>::invert_equations() {
  if (plan_.panels == 0) return;
  const DenseMatrix inverse = inverse_of(sheet_matrix(plan_));
  const int pitch = member_.sheet.pitch;
  std::vector<Real> padded(Index{pitch} * inverse.columns);
  for (int column = 0; column < inverse.columns; ++column) {
    for (int row = 0; row < plan_.panels; ++row)
      padded[Index{column} * pitch + row] = static_cast<Real>(inverse(row, column));
  }
  member_.sheet.inverse = hold(padded);
}

template <class Real>
void Storage<Real>::resize(int room, int kept) {
  room_ = 0;
  scratch_ = Buffer();
  Member<Real> grown = member_;
  Buffer state = carved(device_, [&](Carver& carver) { carve_state(carver, grown, room); });
  const auto copy = [&](auto* target, const auto* source) {
    constexpr int kAtOnce = 1 << 16;
    for (Index first = 0; first < kept; first += kAtOnce)
      write(target + first, read(source + first, std::min<Index>(kAtOnce, kept - first)));
  };
  for (std::size_t k = 0; k < columns().size(); ++k) copy(columns_of(grown).at(k), columns().at(k));
  copy(grown.vortices.id, member_.vortices.id);
  member_ = grown;
  state_ = std::move(state);
  state = Buffer();

  scratch_ = carved(device_, [&](Carver& carver) {
    carve_vortices(carver, member_.moved, room);
    carve_tree(carver, cloud_, room);
  });
  cloud_.x = member_.moved.x;
  cloud_.y = member_.moved.y;
  cloud_.strength = member_.vortices.strength;
  cloud_.core_squared = member_.moved.strength;
  cloud_.sum_x = member_.moved.u;
  cloud_.sum_y = member_.moved.v;
  room_ = room;
}

template <class Real>
std::array<Real*, 7> Storage<Real>::columns() const {
  return columns_of(member_);
}

template <class Real>
HostCloud<Real> Storage<Real>::read_cloud(int first, int count) const {
  HostCloud<Real> cloud;
  for (std::size_t k = 0; k < cloud.numbers.size(); ++k) cloud.numbers.at(k) = read(columns().at(k) + first, count);
  cloud.ids = read(member_.vortices.id + first, count);
  return cloud;
}

template <class Real>
void Storage<Real>::write_cloud(const HostCloud<Real>& cloud, int first) {
  for (std::size_t k = 0; k < cloud.numbers.size(); ++k) write(columns().at(k) + first, cloud.numbers.at(k));
  write(member_.vortices.id + first, cloud.ids);
}

template class Storage<float>;
template class Storage<double>;

}  // namespace karman::vortex
