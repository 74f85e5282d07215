// Rotors, rows and their metrics against exact results, and the back ends against each other.
#include "host/analysis/signal.hpp"
#include "host/solvers/registry.hpp"
#include "tests/support/arrangement.hpp"

namespace karman::test {
namespace {

Arrangement rotor_case(const char* file, Settings settings = {}) { return {file, file, std::move(settings), "lbm"}; }

TEST(Rotors, FeelTheTorqueOfCouetteFlow) {
  const Metrics found = rotor_case("rotors/couette.json", {"N.cells=16"}).metrics();
  const double exact = 2 * 4 * kPi * 0.1 * 2 * 0.25 / 0.75;
  EXPECT_NEAR(found.at("shaft.cm_mean"), exact, 0.01 * exact);
  EXPECT_NEAR(found.at("casing.cm_mean"), -exact, 0.01 * exact);
}

/// The slowest mode is u = (J1(k r) Y1(k) - Y1(k r) J1(k)) exp(-nu k^2 t), and its stress must slow the shaft alike.
double spin_down_rate(double inertia, double damping, double viscosity) {
  constexpr double kRadius = 0.5;
  const auto residual = [&](double k) {
    const auto mixed = [&](int order) {
      return std::cyl_bessel_j(order, k * kRadius) * std::cyl_neumann(1, k) -
             std::cyl_neumann(order, k * kRadius) * std::cyl_bessel_j(1, k);
    };
    return (inertia * viscosity * k * k - damping) * mixed(1) / kRadius -
           2 * kPi * kRadius * kRadius * viscosity * k * mixed(2);
  };
  double low = 0.01;
  while (residual(low) * residual(low + 0.01) > 0) low += 0.01;
  return viscosity * std::pow(low + 0.01 * residual(low) / (residual(low) - residual(low + 0.01)), 2);
}

TEST(Rotors, SpinDownAtTheExactRate) {
  for (const auto& [inertia, damping] : {std::pair(1.0, 0.0), {0.1, 0.0}, {1.0, 0.3}}) {
    const Json motion = {{"type", "free"}, {"inertia", inertia}, {"damping", damping}, {"spin", 2}};
    const auto rpm_at = [&](const char* end) {
      return rotor_case("rotors/couette.json", {"bodies.0.motion=" + motion.dump(), end}).metrics().at("shaft.rpm");
    };
    const double rate = std::log(rpm_at(R"(time={"end": 1})") / rpm_at(R"(time={"end": 2})"));
    const double exact = spin_down_rate(inertia, damping, 0.1);
    std::cout << "spin-down: " << rate / exact << " of the exact rate\n";
    EXPECT_NEAR(rate, exact, 0.02 * exact) << inertia;
  }
}

TEST(Rotors, SettleWhereTheirLoadBalances) {
  const Metrics found =
      rotor_case("rotors/couette.json",
                 {"N.cells=16", R"(bodies.0.motion={"type": "free", "inertia": 0.1, "load": -1, "drag": 0.2})"})
          .metrics();
  const double spin = found.at("shaft.rpm_mean") * kPi / 30;
  EXPECT_NEAR(4 * kPi * 0.1 / 3 * spin + 0.2 * spin * spin, 1, 0.01);
  EXPECT_NEAR(found.at("shaft.power_mean"), (1 - 0.2 * spin * spin) * spin, 0.01);
}

/// A thin wall makes a closed square. What leaks into it shows as pressure, since the lattice has p = c^2 rho.
TEST(Rotors, LeakNothingThroughAClosedBlade) {
  const ScratchFolder scratch;
  const Json summary =
      run_in(scratch.path(),
             rotor_case("rotors/couette.json",
                        {R"(bodies.0.shape={"type": "polyline", "vertices": [[0.5, 0], [0, 0.5], [-0.5, 0], [0, -0.5],
                [0.5, 0]], "thickness": 0.001})",
                         "flow.reynolds=100", "initial.pressure=abs(x) + abs(y) < 0.5 ? 1 : 0", R"(time={"end": 36})",
                         R"(output.probes=[{"name": "in", "at": [0, 0]}, {"name": "out", "at": [0.8, 0]}])"})
                 .with({}));
  const Table series = read_table(scratch.path() / "series.csv");
  const double sound =
      summary.at("derived").at("dx").get<double>() / summary.at("derived").at("dt").get<double>() / std::sqrt(3.0);
  const auto mean = [&](const char* column, double from) {
    return Signal(series, series.index_of(column, ""), {from, from + 2 * kPi}).mean();
  };
  const double lost = (mean("in.p", 10) - mean("in.p", 10 + 6 * kPi)) / (sound * sound);
  std::cout << "leak: " << lost / 6 << " of the enclosed fluid in a turn, across "
            << mean("in.p", 28) - mean("out.p", 28) << "\n";
  EXPECT_LT(std::abs(lost) / 6, 1e-3);
  EXPECT_GT(mean("in.p", 28) - mean("out.p", 28), 0.2);
}

const Arrangement kSmallPump =
    rotor_case("rotors/pump.json", {"N.cells=40", "N.mach=0.15", "flow.reynolds=20000", "bodies.1.shape.radius=0.62",
                                    "bodies.1.shape.spiral_deg=8", "output.rakes.1.radius=0.56",
                                    R"(domain={"origin": [-1.2, -1.4], "size": [2.4, 2.4]})",
                                    R"(output.rakes.2={"name": "outlet", "from": [1, -1.39], "to": [1, -0.6]})",
                                    R"(time={"end": 40, "average_from": 20})"});

TEST(Rotors, WorkAsEulerSaysAndTheirBladesShareTheForce) {
  const ScratchFolder scratch;
  const Json summary =
      run_in(scratch.path(), kSmallPump.with({R"(output.observers=[{"name": "far", "at": [30, 0]}])", "sound.speed=20",
                                              "output.harmonics=[\"7 / pi\"]", "output.tones=[2.23]"}));
  const Metrics found = summary.at("metrics");
  EXPECT_NEAR(found.at("euler_ratio"), 1, 0.03);
  EXPECT_NEAR(found.at("machine.flow"), 0.356, 0.01);
  EXPECT_NEAR(found.at("machine.power"), 2 * found.at("machine.torque"), 1e-6);
  EXPECT_THAT(found.at("machine.efficiency"), AllOf(testing::Gt(0.1), testing::Lt(1)));
  EXPECT_NEAR(found.at("far.tone_1"), 7 / kPi, 0.01);
  EXPECT_FALSE(found.contains("impeller_2.fy"));
  const Table series = read_table(scratch.path() / "series.csv");
  const auto mean_force = [&](const auto& of) {
    Vector2 sum;
    for (std::size_t row = series.rows() / 2; row < series.rows(); ++row)
      sum += of([&](const std::string& name) { return series.at(row, series.index_of(name, "")); });
    return sum;
  };
  const Vector2 whole = mean_force([](const auto& at) { return Vector2(at("impeller.cd"), at("impeller.cl")) / 2.0; });
  const Vector2 blades = mean_force([](const auto& at) {
    Vector2 sum;
    for (int k = 0; k < 7; ++k) {
      const std::string name = "impeller_" + std::to_string(k + 1);
      sum += Vector2(at(name + ".fx"), at(name + ".fy")) * std::polar(1.0, 2 * kPi * (at("impeller.turns") + k / 7.0));
    }
    return sum;
  });
  EXPECT_LT(std::abs(blades - whole), 0.1 * std::abs(whole));
}

const Arrangement kSmallStage =
    rotor_case("rotors/compressor-stage.json", {"N.cells=48", "N.mach=0.25", "flow.reynolds=1500",
                                                R"(time={"end": 20, "average_from": 10})", "output.phase.bins=8"});

TEST(Rotors, InARowFeelTheRowsThatTheyPass) {
  const Metrics found = kSmallStage.metrics();
  EXPECT_NEAR(found.at("euler_ratio"), 1, 0.03);
  EXPECT_NEAR(found.at("machine.flow_coefficient"), 0.55, 0.011);
  EXPECT_NEAR(3 * found.at("rotor_1.fy_mean"), -found.at("machine.power"), 0.03 * found.at("machine.power"));
  EXPECT_GT(found.at("rotor_1.fy_line_1"), 10 * found.at("rotor_1.fy_line_3"));
  EXPECT_GT(found.at("rotor_1.fy_line_2"), 10 * found.at("rotor_1.fy_line_3"));
  EXPECT_GT(found.at("wakes.periodic_speed"), 2 * found.at("wakes.random_speed"));
}

TEST(Rotors, WarnOfARakeInASolidAndOfALineThatTheSamplesCannotTell) {
  const ScratchFolder scratch;
  const Json summary = run_in(scratch.path(), kSmallPump.with({"output.rakes.0.radius=0.1", "output.harmonics=[1, 900]",
                                                               R"(time={"end": 4, "average_from": 3})"}));
  EXPECT_THAT(compact(summary.at("warnings")),
              AllOf(HasSubstr("figures are in doubt"), HasSubstr("output.harmonics.1 is left out")));
  EXPECT_TRUE(summary.at("metrics").contains("impeller.torque_line_1"));
  EXPECT_FALSE(summary.at("metrics").contains("impeller.torque_line_2"));
}

std::vector<Arrangement> small_rotors() {
  std::vector<Arrangement> all = {
      rotor_case("rotors/couette.json",
                 {"N.cells=16",
                  R"(bodies.0={"name": "fan", "shape": {"type": "ring", "blades": 3, "radii": [0.28, 0.6],
                "blade_deg": [10, 40]}, "motion": {"rpm": 20}})",
                  R"(bodies.2={"name": "eye", "shape": {"type": "circle", "diameter": 0.13}, "outflow": 0.01})",
                  R"(output.rakes=[{"name": "ring", "radius": 0.7, "points": 8}])"}),
      rotor_case("rotors/couette.json",
                 {"N.cells=16",
                  R"(bodies.0={"name": "fan", "shape": {"type": "ring", "blades": 2, "radii": [0.2], "naca": "4418",
                "chord": 0.5, "blade_deg": 30},
                "motion": {"type": "free", "inertia": 0.01, "spin": 1, "load": -0.1, "drag": 0.1}})"}),
      rotor_case("rotors/couette.json",
                 {"N.cells=8", R"(domain={"origin": [-1, -1, -0.5], "size": [2, 2, 1]})",
                  R"(bodies=[{"name": "fan", "shape": {"type": "ring", "blades": 2, "radii": [0.3, 0.55], "span": 0.2},
                "motion": {"spin": 1.5}}])"}),
      rotor_case("rotors/couette.json",
                 {"N.cells=16", R"(domain={"size": [2, 0.5]})",
                  R"(boundaries={"y_min": {"type": "periodic"}, "y_max": {"type": "periodic"}})",
                  R"(bodies=[{"name": "up", "shape": {"type": "row", "blades": 1, "chord": 0.4, "blade_deg": [-40, 0]},
                "position": [0.3, 0], "motion": {"slide": 1}},
                {"name": "down", "shape": {"type": "row", "blades": 1, "chord": 0.4}, "position": [1.1, 0.2],
                "motion": {"slide": -1}}])"})};
  for (Arrangement& one : all)
    one.settings.insert(one.settings.end(), {"N.smooth_start=0", "N.mach=0.25", "flow.reynolds=30"});
  return all;
}

using RotorAgreement = OnEachBackend;
KARMAN_ON_EACH_BACKEND(RotorAgreement);

TEST_P(RotorAgreement, WithTheReference) {
  const Target reference({Backend::reference, {}, {}});
  for (const Arrangement& rotor : small_rotors()) {
    const CaseFile file = rotor.with({R"(time={"steps": 90})"});
    const Json expected = run_in(folder("reference"), file, reference, Existing::overwrite).at("metrics");
    const Json found = run_in(folder(), file, target(), Existing::overwrite).at("metrics");
    for (const auto& metric : expected.items())
      EXPECT_NEAR(found.at(metric.key()), metric.value(), 1e-8 * std::max(1.0, std::abs(metric.value().get<double>())))
          << metric.key();
    expect_as_the_reference(rotor, target(), 12);
  }
}

TEST_P(RotorAgreement, StoppedAndResumed) {
  for (const Arrangement& rotor : small_rotors()) expect_resumed_as_unbroken(rotor, target(), 13, 30);
}

TEST_P(RotorAgreement, BatchedAndAlone) {
  expect_batched_as_alone(
      small_rotors()[0].with(
          {R"(sweep={"grid": {"bodies.0.motion.rpm": [5, -12, 20], "time.steps": [9, 20]}})", "time.average_from=0"}),
      GetParam());
}

TEST(RotorFaults, AreRefusedWithASettingThatWorks) {
  const auto plan = [](const char* file, const Settings& settings) {
    make_plan(rotor_case(file, settings).with({}).whole(), Backend::cpu);
  };
  const auto after = [](const std::string& message, const std::string& words) {
    return std::to_string(std::stod(message.substr(message.find(words) + words.size())));
  };
  const char* pump = "rotors/pump.json";
  const std::string coarse = refusal([&] { plan(pump, {"N.cells=40"}); });
  ASSERT_THAT(coarse,
              AllOf(HasSubstr("the gap between bodies.0 (impeller) and bodies.1 (volute)"), HasSubstr("at least ")));
  EXPECT_NO_THROW(plan(pump, {"N.cells=" + after(coarse, "at least ")}));
  const std::string fast = refusal([&] { plan(pump, {"N.mach=0.6"}); });
  ASSERT_THAT(fast, HasSubstr("the tips of bodies.0 (impeller) move at Mach 0.42"));
  EXPECT_NO_THROW(plan(pump, {"N.mach=" + after(fast, "mach to ")}));
  const char* stage = "rotors/compressor-stage.json";
  const std::vector<std::tuple<const char*, Settings, const char*>> faults = {
      {pump, {"bodies.0.shape.radii.1=0.56"}, "hit bodies.1 (volute)"},
      {pump, {"bodies.2.shape.diameter=0.7"}, "hit bodies.2 (eye)"},
      {pump, {"bodies.0.shape.blades=30"}, "the passage between the blades"},
      {pump, {"bodies.0.shape.blades=90"}, "overlap, and leave no passage"},
      {pump, {"bodies.0.shape.radii=[0.5, 0.3]"}, "inner radius"},
      {pump, {"bodies.1.shape.spiral_deg=0.1", "bodies.1.shape.tongue_radius=0.2"}, "closes the outlet"},
      {pump, {"bodies.1.motion.spin=1"}, "is fixed"},
      {pump, {"bodies.0.motion.rpm=1"}, "spin"},
      {pump, {"machine.outlet=exit"}, "not in output.rakes"},
      {pump, {"machine.outlet=inlet"}, "must be two rakes"},
      {pump, {"machine.rotor=volute"}, "no ring or row of that name moves"},
      {pump, {"time.average_from=null"}, "need means"},
      {pump, {"output.rakes.0.radius=5"}, "outside the domain"},
      {pump, {"solver=incompressible"}, "rings, rows and casings"},
      {stage, {"parameters.gap=-0.05"}, "hit bodies.2 (stator)"},
      {stage, {"boundaries.y_min=null", "boundaries.y_max=null"}, "must be periodic"}};
  for (const auto& fault : faults)
    EXPECT_THAT(refusal([&] { plan(std::get<0>(fault), std::get<1>(fault)); }), HasSubstr(std::get<2>(fault)));
}

}  // namespace
}  // namespace karman::test
