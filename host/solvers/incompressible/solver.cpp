#include "host/solvers/incompressible/solver.hpp"

#include "host/solvers/incompressible/plan.hpp"

namespace karman::incompressible {
namespace {

Key numerics_keys() {
  using enum Key::Kind;
  const std::vector<std::string> schemes = {"central", "quick", "bounded"};
  Key pressure =
      Key::group("pressure", "",
                 {Key::choice("solver", "`auto` takes `fft` wherever the grid allows it.", {"auto", "fft", "multigrid"})
                      .defaulting_to("auto"),
                  Key(number, "tolerance", "Multigrid: the divergence left, as a share of that before the projection.")
                      .from_to(1e-15, 0.1)
                      .defaulting_to(1e-3),
                  Key(integer, "max_cycles", "Multigrid: the run stops if a step needs more.")
                      .from_to(1, 1000)
                      .defaulting_to(50)});
  return Key::group(
      "incompressible", "",
      {Key::one_or_pair("cells",
                        "A pair gives the cells along each index. One number is the cells round a body (256 if "
                        "absent), with 9/16 as many "
                        "outwards; or in a box the cells per reference length (64 if absent).",
                        Key(integer, "", "").from_to(1, kMostCellsAlongIndex)),
       Key::one_or_pair("stretch", "In a box: the size of cells far from walls over that of cells at them.",
                        Key(number, "", "").from_to(1, 1000))
           .defaulting_to(1),
       Key(number, "wall_spacing",
           "Round a body: the height of the first cells, in L. If absent, it follows the cells and the boundary layer.")
           .from_to(1e-7, 1),
       Key(number, "far_radius", "Round a body: how far the grid reaches, in L.").from_to(0.01, 1e5).defaulting_to(60),
       Key::choice("mode", "`steady` takes long, damped steps towards a steady flow.", {"transient", "steady"})
           .defaulting_to("transient"),
       Key::choice("convection", "`bounded` is QUICK with a limiter.", schemes).defaulting_to("quick"),
       Key::choice("scalar_convection", "For heat and scalars; `convection` if absent.", schemes),
       Key(number, "courant",
           "The time step, as the cells that the fastest given speed crosses in it. If absent: 1, or 2 round a body, "
           "or 0.3 if bounded, "
           "or 8 if steady.")
           .positive(),
       Key(number, "time_step", "The time step itself, instead.").from_to(1e-30, 1e30), std::move(pressure)});
}

/// The arrays that a step reads and writes, and its operations, counted from the kernels for one cell.
std::vector<Benchmark> benchmarks(Precision precision) {
  if (precision == Precision::fp16) return {};
  Json cylinder = {{"solver", "incompressible"}, {"precision", name_of(precision)}};
  cylinder["flow"]["reynolds"] = 100;
  cylinder["bodies"] = {{{"name", "cylinder"}, {"shape", {{"type", "circle"}}}}};
  cylinder["time"]["steps"] = 0;
  constexpr double kArrayPasses = 90;
  constexpr double kOperations = 338 + 40;  // the kernels, and two transforms of 256 points
  return {{"incompressible-cylinder",
           kArrayPasses * static_cast<double>(storage_bytes(precision)),
           kOperations,
           cylinder,
           {{"numerics.incompressible.cells", 32}}}};
}

}  // namespace

Solver solver() {
  return {numerics_keys(),
          [](Case setup) { return std::make_unique<FlowPlan>(std::move(setup)); },
          benchmarks,
          {"bodies", "heat", "scalars", "domain.axis", "domain.walls", "domain.blocks", "flow.magnetic_field",
           "a flow.acceleration that varies", "segments of a boundary", "the name of a boundary"},
          {{"numerics.incompressible.pressure.tolerance", 1e-13}}};
}

}  // namespace karman::incompressible
