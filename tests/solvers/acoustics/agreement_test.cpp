// The back ends against the reference, and runs against their own repeats.
#include "tests/solvers/acoustics/sound_cases.hpp"

namespace karman::test {
namespace {

const std::string kRipple = "initial.pressure=sin(7 * x + 1) * cos(5 * y + 3 * z)";
const std::string kProbe = R"(output.probes=[{"name": "p", "at": [0.12, 0.08]}])";
const std::string kSources = R"x(sound.sources=[{"at": [0.2, 0.1], "signal": "9 * sin(40 * t)", "force": [1, "t"]},
    {"at": [0.3, 0.2], "radius": 0.25, "shape": "300 * sin(9 * x - 20 * t)"}])x";

/// Between them they reach every kernel, kind of cell and kind of face.
const std::vector<Arrangement> kRooms = {
    room_case("plain", {"domain.size=[1.4, 0.38]", "N.cells=50", kRipple, kProbe, kSources}),
    room_case("layers", {"N={\"cells\": 11, \"layer_cells\": 17}", kRipple, kProbe, kSources, "sound.speed=1 + x * y",
                         "sound.region=1.1 - y - 0.3 * x",
                         R"(boundaries={"x_min": {"type": "absorbing"}, "x_max": {"type": "absorbing"},
                "y_min": {"type": "impedance", "impedance": {"resistance": 1, "mass": 0.1, "stiffness": 9},
                                        "segments": [{"from": 0.5, "to": 0.8, "type": "pressure_release"}]}})",
                         R"(output.pod={"every": 0.01, "snapshots": 4, "modes": 1})", "time.average_from=0"}),
    room_case("round", {"N={\"cells\": 13, \"layer_cells\": 5}", "domain.axis=y", kRipple, kProbe, kSources,
                        absorbing({"x_max", "y_min"}), R"(domain.blocks=[{"from": [0.4, 0.5], "to": [0.7, 0.8]}])",
                        "sound.wall_impedance=2"}),
    room_case(
        "solid",
        {"N={\"cells\": 10, \"layer_cells\": 4}", "domain.size=[0.7, 0.5, 3.1]", kRipple, kSources,
         R"(boundaries={"x_min": {"type": "periodic"}, "x_max": {"type": "periodic"}, "z_max": {"type": "absorbing"}})",
         R"(bodies=[{"name": "ball", "shape": {"type": "sphere", "diameter": 0.35}, "position": [0.4, 0.25, 1]}])"}),
    room_case("varied", {"N.cells=10", "domain.size=[0.7, 1.8, 0.3]", kRipple, "sound.speed=1 + x * y + z",
                         R"(boundaries={"z_min": {"type": "periodic"}, "z_max": {"type": "periodic"}})"})};

const Settings kSmallArray = {"sound.microphones.spiral.count=5", "beamforming.focus.spacing=0.1",
                              "beamforming.settle=0"};

Arrangement array_case(const Settings& more) {
  Arrangement made = sound_case("acoustics/rotating-source.json", kSmallArray);
  made.settings.insert(made.settings.end(), more.begin(), more.end());
  return made;
}

const std::vector<Arrangement> kArrays = {array_case({}), array_case({"N.interpolation=linear"}),
                                          array_case({"beamforming.turning=null"}),
                                          array_case({"beamforming.turning=null", "N.interpolation=linear"})};

const Arrangement kPropeller =
    sound_case("acoustics/propeller.json",
               {"output.observers.0.count=3", "flow.stream=[10, 0, -60]",
                R"x(sound.sources.1={"surface": {"type": "box", "size": [0.1, 0.2, 0.1]}, "at": [0.5, 0],
                "pressure": "9000 * x * sin(900 * t)", "turning": {"rpm": 2000}})x",
                "N.panels=2"});

using SoundAgreement = OnEachBackend;
KARMAN_ON_EACH_BACKEND(SoundAgreement);

TEST_P(SoundAgreement, WithTheReference) {
  for (const Arrangement& room : kRooms) expect_as_the_reference(room, target(), 19);
  for (const Arrangement& array : kArrays) expect_as_the_reference(array, target(), 75);
  expect_as_the_reference(kPropeller, target(), 3);
}

TEST_P(SoundAgreement, InWhatTheyHear) {
  const Target reference({Backend::reference, {}, {}});
  for (const Arrangement& arrangement : {kRooms[1], kArrays[0], kArrays[2]}) {
    const CaseFile file = arrangement.with({"time.steps=200", "precision=fp64"});
    const Json expected = run_in(folder("reference"), file, reference, Existing::overwrite).at("metrics");
    const Json found = run_in(folder(), file, target(), Existing::overwrite).at("metrics");
    ASSERT_EQ(found.size(), expected.size());
    for (const auto& metric : expected.items())
      EXPECT_NEAR(found.at(metric.key()), metric.value(), 1e-6 * std::abs(metric.value().get<double>()) + 1e-9)
          << metric.key();
  }
}

TEST_P(SoundAgreement, StoppedAndResumed) {
  for (const Arrangement& room : {kRooms[1], kRooms[2], kRooms[3]}) {
    const auto run = [&](const char* name, const char* steps, Existing existing) {
      return outcome(run_in(folder(name), room.with({"time.average_from=0.01", steps}), target(), existing));
    };
    run("broken", "time.steps=7", Existing::overwrite);
    EXPECT_EQ(run("broken", "time.steps=24", Existing::resume), run("straight", "time.steps=24", Existing::overwrite))
        << room.name;
  }
  for (const Arrangement& sampled : {kArrays[0], kArrays[2], kPropeller}) {
    const auto run = [&](const char* name, const char* steps, Existing existing) {
      return outcome(run_in(folder(name), sampled.with({steps}), target(), existing));
    };
    run("broken", "time.steps=37", Existing::overwrite);
    EXPECT_EQ(run("broken", "time.steps=230", Existing::resume), run("straight", "time.steps=230", Existing::overwrite))
        << sampled.name;
  }
}

TEST_P(SoundAgreement, BatchedAndAlone) {
  expect_batched_as_alone(
      kRooms[2].with(
          {R"(sweep={"grid": {"sound.speed": [1, 2, 3], "domain.blocks.0.to.0": [0.6, 0.9]}})", "time.end=0.2"}),
      GetParam());
  expect_batched_as_alone(
      kArrays[0].with({R"(sweep={"grid": {"beamforming.turning.rpm": [10, -3000, 6000], "time.steps": [20, 210]}})"}),
      GetParam());
  expect_batched_as_alone(
      kPropeller.with({R"(sweep={"grid": {"sound.sources.0.copies.count": [1, 2, 3], "time.steps": [9, 20]}})"}),
      GetParam());
}

TEST(SoundAgreement, AnyNumberOfThreads) {
  expect_same_on_any_threads(kRooms[1].with({"N.cells=150", "time.steps=21"}));
  expect_same_on_any_threads(kRooms[3].with({"N.cells=40", "time.steps=21"}));
  expect_same_on_any_threads(kArrays[0].with({"beamforming.focus.spacing=0.03", "time.steps=100"}));
}

}  // namespace
}  // namespace karman::test
