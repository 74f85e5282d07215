// The step as a textbook has it: a loop over faces, one plain tridiagonal solve for each line, and a sparse Cholesky
// factor for the potential. It takes its geometry from the grid, and shares only the rules of boundaries and sources.
#include "host/core/sparse_cholesky.hpp"
#include "host/solvers/incompressible/plan.hpp"
#include "host/solvers/incompressible/stepper.hpp"

namespace karman::incompressible {
namespace {

using Values = std::vector<double>;

/// Thomas's algorithm.
Values solve_line(const Values& lower, Values diagonal, const Values& upper, Values x) {
  const std::size_t last = x.size() - 1;
  for (std::size_t k = 1; k <= last; ++k) {
    const double factor = lower[k] / diagonal[k - 1];
    diagonal[k] -= factor * upper[k - 1];
    x[k] -= factor * x[k - 1];
  }
  x[last] /= diagonal[last];
  for (std::size_t k = last; k-- > 0;) x[k] = (x[k] - upper[k] * x[k + 1]) / diagonal[k];
  return x;
}

/// The corners of a ring's matrix are a change of rank one (Sherman and Morrison).
Values solve_ring(const Values& lower, Values diagonal, const Values& upper, const Values& right_side) {
  Values corners(right_side.size());
  corners.front() = -diagonal.front();
  corners.back() = upper.back();
  const double ratio = lower.front() / corners.front();
  diagonal.front() -= corners.front();
  diagonal.back() -= corners.back() * ratio;
  Values x = solve_line(lower, diagonal, upper, right_side);
  const Values z = solve_line(lower, diagonal, upper, corners);
  const double factor = (x.front() + ratio * x.back()) / (1 + z.front() + ratio * z.back());
  for (std::size_t k = 0; k < x.size(); ++k) x[k] -= factor * z[k];
  return x;
}

/// Between cells `low` and `high`, which are places in the arrays.
struct InnerFace {
  int low;
  int high;
  int direction;
  Vector2 area;
  double conductance;
  double stiff;
  double slant;  ///< with the radius
};

class ReferenceMember {
 public:
  ReferenceMember(const Storage& storage, const FlowPlan& plan, int member)
      : grid_(*plan.mesh),
        member_(member),
        batch_(storage.batch<double>(&member_)),
        number_(Index{batch_.rows} * batch_.pitch, -1) {
    grid_.for_fluid_cells([&](int i, int j) {
      number_[batch_.index(i, j)] = static_cast<int>(cells_.size());
      cells_.push_back({i, j, 0});
      for (const int direction : {0, 1}) add_face(i, j, direction);
    });
    factorise();
  }

  void transport(int field) {
    Equations equations{Values(number_.size()), {}};
    equations.links.fill(equations.right_side);
    for (const InnerFace& face : faces_) add_exchange(face, field, equations);
    for (int f = 0; f < batch_.faces; ++f) {
      const FaceView<double> on(batch_, 0, f);
      const FaceTerms<double> terms = face_terms(on, field);
      equations.right_side[on.face.cell] += terms.right_side;
      equations.links.at(on.face.side)[on.face.cell] += terms.outer_link;
      equations.links.at(on.face.side ^ 1)[on.face.cell] += terms.inner_link;
    }
    for (const Cell& cell : cells_) complete(cell, field, equations);
    solve_lines(0, equations);
    for (int f = 0; f < batch_.faces; ++f) {
      const FaceView<double> on(batch_, 0, f);
      if (on.face.side >= 2)
        equations.right_side[on.face.cell] -=
            equations.links.at(on.face.side)[on.face.cell] * on(Layout::value_change(field));
    }
    solve_lines(1, equations);
    for (const Cell& cell : cells_) {
      const int at = place(cell);
      array(kChange + change_slot(field))[at] = equations.right_side[at];
      if (field >= 2) advance(cell, field, equations.right_side[at]);
    }
  }

  void project() {
    const Clock<double>& clock = batch_.clock(0);
    const double* pressure = array(kPressure);
    const auto provisional = [&](int at) {
      return Vector2(array(Layout::now(0))[at] + array(kChange)[at],
                     array(Layout::now(1))[at] + array(kChange + 1)[at]);
    };
    Values inflow(cells_.size());
    Values fluxes;
    for (const InnerFace& face : faces_) {
      const int step = batch_.step(2 * face.direction + 1);
      const double central =
          (pressure[face.high + step] - pressure[face.low] + pressure[face.high] - pressure[face.low - step]) / 4;
      const double coupling = clock.pressure_gain > 0 ? clock.weight * face.conductance : 0;
      fluxes.push_back(dot(face.area, provisional(face.low) + provisional(face.high)) / 2 +
                       coupling * (central - (pressure[face.high] - pressure[face.low])));
      inflow[number_[face.low]] -= fluxes.back();
      inflow[number_[face.high]] += fluxes.back();
    }
    for (int f = 0; f < batch_.faces; ++f)
      inflow[number_[batch_.face_list[f].cell]] += face_inflow(FaceView<double>(batch_, 0, f));

    const Values potential = cholesky_.solve(std::move(inflow));
    for (const Cell& cell : cells_) array(kPotential)[place(cell)] = potential[number_[place(cell)]];
    for (int ghost = 0; ghost < batch_.ghosts; ++ghost)
      FillGhosts<double>{batch_, FillGhosts<double>::Arrays::potential}(0, ghost);
    for (std::size_t k = 0; k < faces_.size(); ++k) {
      const InnerFace& face = faces_[k];
      const double flux = fluxes[k] - face.stiff * (potential[number_[face.high]] - potential[number_[face.low]]);
      const double ahead = flux + clock.extrapolation * (flux - array(kFlux + face.direction)[face.high]);
      // A seam's face is kept at both ends of its line.
      for (const int at : {face.high, face.low + batch_.step(2 * face.direction + 1)}) {
        array(kFlux + face.direction)[at] = flux;
        array(kFluxAhead + face.direction)[at] = ahead;
      }
    }
    for (const Cell& cell : cells_) {
      array(kPressure)[place(cell)] += clock.pressure_gain * array(kPotential)[place(cell)];
      for (const int field : {0, 1})
        advance(cell, field, array(kChange + field)[place(cell)] - component(gradient(kPotential, cell), field));
    }
  }

 private:
  struct Equations {
    Values right_side;
    std::array<Values, 4> links;
  };

  double* array(int number) const { return batch_.cells(0, number); }
  int place(const Cell& cell) const { return batch_.index(cell[0], cell[1]); }

  void add_face(int i, int j, int direction) {
    const std::optional<Cell> before = grid_.fluid_beyond(i, j, 2 * direction);
    if (!before) return;
    const FaceMetric metric(grid_, i, j, direction);
    const double depth = grid_.depth(grid_.edge(i, j, 2 * direction).middle());
    const double slant = batch_.slant != 0 ? metric.slant : 0;
    faces_.push_back({place(*before), batch_.index(i, j), direction, -depth * grid_.outward(i, j, 2 * direction),
                      metric.conductance, metric.conductance * (1 + std::min(std::abs(slant), 1.0)), slant * depth});
  }

  void factorise() {
    std::vector<MatrixEntry> entries;
    for (const InnerFace& face : faces_) {
      const int a = number_[face.low];
      const int b = number_[face.high];
      entries.insert(entries.end(), {{a, a, face.stiff}, {b, b, face.stiff}, {a, b, -face.stiff}, {b, a, -face.stiff}});
    }
    for (int f = 0; f < batch_.faces; ++f) {
      const FaceView<double> on(batch_, 0, f);
      if (on.face.kind == FaceKind::outlet)
        entries.push_back({number_[on.face.cell], number_[on.face.cell], on.conductance()});
    }
    // With no outlet the inflows sum to zero, so tying one cell to the ground only chooses the level.
    const int last = static_cast<int>(cells_.size()) - 1;
    if (batch_.level != Level::outlet) entries.push_back({last, last, faces_.back().stiff});
    cholesky_ = {last + 1, entries};
  }

  Vector2 gradient(int number, const Cell& cell) const {
    const double* here = array(number) + place(cell);
    Vector2 sum;
    for (int side = 0; side < 4; ++side) {
      const double depth = grid_.depth(grid_.edge(cell[0], cell[1], side).middle());
      sum += grid_.outward(cell[0], cell[1], side) * depth * (here[batch_.step(side)] - *here) / 2.0;
    }
    return sum / grid_.volume(cell[0], cell[1]);
  }

  void add_exchange(const InnerFace& face, int field, Equations& equations) const {
    const Parameters<double>& parameters = batch_.parameters(0);
    const Scheme scheme = scheme_of(batch_, field);
    const double* ahead = array(Layout::ahead(field));
    const double* now = array(Layout::now(field));
    const auto diffused = [&](int at) {
      return batch_.is_enthalpy(field) ? parameters.phase.potential(ahead[at]) : ahead[at];
    };
    const int step = batch_.step(2 * face.direction + 1);
    const int along = batch_.step(3 - 2 * face.direction);
    const double flux = array(kFluxAhead + face.direction)[face.high];

    const int upwind = flux > 0 ? face.low : face.high;
    const int downwind = flux > 0 ? face.high : face.low;
    const double on_face =
        ahead[upwind] + convected_slope<double>(scheme, ahead[upwind] - ahead[upwind + (flux > 0 ? -step : step)],
                                                ahead[downwind] - ahead[upwind]) /
                            2;
    const double sideways = (diffused(face.low + along) + diffused(face.high + along) - diffused(face.low - along) -
                             diffused(face.high - along)) /
                            4;
    const double diffusion = parameters.diffusivity[field] *
                             (face.conductance * (diffused(face.high) - diffused(face.low)) + face.slant * sideways);
    const double damping = implicit_upwinding<double>(scheme, batch_.steady) * std::abs(flux) / 2 +
                           implicit_diffusivity(batch_, parameters, field) * face.stiff;
    for (const int sign : {1, -1}) {
      const int own = sign > 0 ? face.low : face.high;
      const int other = sign > 0 ? face.high : face.low;
      const double link = sign * flux / 2 - damping;
      equations.links.at(2 * face.direction + (sign > 0 ? 1 : 0))[own] = link;
      equations.right_side[own] += sign * (diffusion - flux * (on_face - ahead[own])) +
                                   link * ((ahead[other] - now[other]) - (ahead[own] - now[own]));
    }
  }

  void complete(const Cell& cell, int field, Equations& equations) const {
    const Clock<double>& clock = batch_.clock(0);
    const int at = place(cell);
    const double volume = grid_.volume(cell[0], cell[1]);
    const double now = array(Layout::now(field))[at];
    const Lane<double> site{0, cell[0], cell[1]};
    const LocalRate<double> local = local_rate(Stencil(batch_, site), field);
    double rate = equations.right_side[at] / volume + local.push - local.drag * now;
    if (field < 2) rate += clock.acceleration[field] - component(gradient(kPressure, cell), field);
    const double diagonal = 1 + clock.weight * local.drag;
    equations.right_side[at] =
        (clock.history * (array(Layout::ahead(field))[at] - now) + clock.weight * rate) / diagonal;
    for (Values& links : equations.links) links[at] *= clock.weight / (volume * diagonal);
  }

  void solve_lines(int direction, Equations& equations) const {
    for (int line = 0; line < grid_.box[1 - direction]; ++line) {
      const auto at = [&](int k) { return direction == 0 ? batch_.index(k, line) : batch_.index(line, k); };
      Values lower;
      Values diagonal;
      Values upper;
      Values x;
      for (int k = 0; k < grid_.box[direction]; ++k) {
        lower.push_back(equations.links.at(2 * direction)[at(k)]);
        upper.push_back(equations.links.at(2 * direction + 1)[at(k)]);
        diagonal.push_back(1 - lower.back() - upper.back());
        x.push_back(equations.right_side[at(k)]);
      }
      x = grid_.periodic.at(direction) ? solve_ring(lower, diagonal, upper, x) : solve_line(lower, diagonal, upper, x);
      for (int k = 0; k < grid_.box[direction]; ++k) equations.right_side[at(k)] = x[k];
    }
  }

  void advance(const Cell& cell, int field, double change) const {
    const Lane<double> site{0, cell[0], cell[1]};
    Stencil(batch_, site).advance(field, change);
  }

  const StructuredGrid& grid_;
  int member_;
  Batch<double> batch_;
  std::vector<int> number_;  ///< of the unknown at each place
  std::vector<Cell> cells_;
  std::vector<InnerFace> faces_;
  SparseCholesky cholesky_;
};

class ReferenceStepper final : public Stepper {
 public:
  ReferenceStepper(Storage& storage, const FlowPlans& plans)
      : Stepper(storage), shared_(make_cpu_stepper<double>(storage)) {
    for (const FlowPlan* plan : plans)
      members_.push_back(std::make_unique<ReferenceMember>(storage, *plan, static_cast<int>(members_.size())));
  }

  void transport(const Roster& roster, int first, int count) override {
    for (const int member : roster.members) {
      for (int field = first; field < first + count; ++field) members_[member]->transport(field);
    }
  }
  void project(const Roster& roster) override {
    for (const int member : roster.members) members_[member]->project();
  }

  void begin(const Roster& roster, const Cue* cues, bool initial) override { shared_->begin(roster, cues, initial); }
  void end(const Roster& roster, bool initial) override { shared_->end(roster, initial); }
  void observe(const Roster& roster) override { shared_->observe(roster); }
  void record(const Roster& roster) override { shared_->record(roster); }
  void accumulate(const Roster& roster) override { shared_->accumulate(roster); }
  void measure_change(const Roster& roster) override { shared_->measure_change(roster); }

 private:
  std::unique_ptr<Stepper> shared_;
  std::vector<std::unique_ptr<ReferenceMember>> members_;
};

}  // namespace

std::unique_ptr<Stepper> make_reference_stepper(Storage& storage, const FlowPlans& plans) {
  return std::make_unique<ReferenceStepper>(storage, plans);
}

}  // namespace karman::incompressible
