// Cases that are refused, and runs that break.
#include "host/solvers/registry.hpp"
#include "tests/solvers/acoustics/sound_cases.hpp"

namespace karman::test {
namespace {

TEST(SoundFaults, AreRefusedByTheirCause) {
  const auto box = [](const Settings& settings) { return sound_case("acoustics/box.json", settings); };
  const auto open = [](const Settings& settings) { return sound_case("acoustics/propeller.json", settings); };
  const auto array = [](const Settings& settings) { return sound_case("acoustics/rotating-source.json", settings); };
  const auto flow = [](const Settings& settings) { return Arrangement{"flow", "cylinder/fixed.json", settings}; };
  const std::string far = R"(output.observers=[{"name": "p", "at": [0, 50]}])";
  const std::vector<std::pair<Arrangement, const char*>> faults = {
      {box({"N.courant=0.6"}), "numerics.acoustics.courant is 0.6, which is unstable"},
      {box({"N.time_step=0.02", "sound.speed=1 + x"}), "Use at most 0.0105"},
      {box({"sound=null"}), "sound.speed is missing"},
      {box({"sound.speed=x - 0.5"}), "must be above zero"},
      {box({"initial=null"}), "nothing makes a sound"},
      {box({"boundaries.x_max.type=outlet"}), "boundaries.x_max is for a flow"},
      {box({"boundaries.x_max.type=impedance"}), "boundaries.x_max.impedance is missing"},
      {box({"sound.region=0.5 - x"}), "corner is at (1, 0.73, 0.41), in a solid"},
      {box({R"(sound.sources=[{"at": [2, 0, 0], "signal": 1}])"}), "outside the domain"},
      {box({R"(sound.sources=[{"at": ["t", 0, 0], "signal": 1}])"}), "needs a case without a domain"},
      {box({R"(sound.sources=[{"at": [0, 0, 0]}])"}), "makes no sound"},
      {box({R"(sound.sources=[{"run": "nowhere"}])"}), "sound.sources.0.run"},
      {box({R"(output.pod={"every": 1})"}), "output.pod needs means"},
      {box({"time.steady=1e-3"}), "time.steady has no meaning for sound"},
      {box({R"(domain.blocks=[{"from": [0.51, 0], "to": [0.52, 0.73]}])", "domain.size=[1, 0.73]", "output={}"}),
       "sound would pass it"},
      {box({R"(bodies=[{"name": "b", "shape": {"type": "sphere", "diameter": 0.2}}])", "flow.stream=[1, 0, 0]"}),
       "to be at rest"},
      {box({"precision=fp16"}), "Use fp32 or fp64"},
      {open({"sound.sample_rate=null"}), "sound.sample_rate is missing"},
      {open({"sound.sources.0.turning.rpm=4500"}), "sound.sources.0 is supersonic"},
      {open({"flow.stream=[400, 0, 0]"}), "the stream is supersonic"},
      {open({R"(output.observers=[{"name": "p", "at": [0, 0.75, 0]}])"}), "is on the source sound.sources.0"},
      {open({R"(sound.sources=[{"surface": {"type": "sphere"}}])",
             R"(output.observers=[{"name": "p", "at": [0.5, 0, 0]}])"}),
       "the surface of sound.sources.0"},
      {open({R"(sound.sources=[{"surface": {"type": "sphere"}}])",
             R"(output.observers=[{"name": "p", "at": [0.1, 0, 0]}])"}),
       "within the surface"},
      {open({"output={}"}), "no one hears"},
      {array({"beamforming.channels=[1, 2, 3]"}), "has 3 channels, but sound.microphones has 32"},
      {array({"beamforming.turning.rpm=9000"}), "beamforming.focus is supersonic"},
      {array({"beamforming.bands.0.centre=23000"}), "below half the sample rate"},
      {array({"beamforming.focus.to=[0.3, -0.3]"}), "has no area"},
      {array({"sound.microphones=null"}), "needs sound.microphones"},
      {sound_case("acoustics/plate.json", {"sound=null"}), "needs the fluid's density"},
      {flow({far}), "sound.speed is missing"},
      {flow({far, "sound.speed=0.5"}), "supersonic"},
      {flow({R"(output.observers=[{"name": "p", "at": [0, 0.5]}])", "sound.speed=10"}),
       "on or within the surface of cylinder"},
      {flow({R"(sound.sources=[{"signal": 1}])"}), "lacks what this case uses: sound.sources"},
      {{"cavity", "cavity/square.json", {far, "sound.speed=10"}}, "this case has none"},
      {{"cavity", "cavity/square.json", {"boundaries.x_min.type=absorbing"}}, "boundaries for sound"}};
  for (const auto& fault : faults)
    EXPECT_THAT(refusal([&] { make_plan(fault.first.with({}).whole(), Backend::cpu); }), HasSubstr(fault.second));
}

TEST(SoundFaults, ASourceTooFastForItsSamplesIsWarnedOf) {
  const auto warnings = [](const char* rate) {
    return make_plan(sound_case("acoustics/rotating-source.json", {rate}).with({}).whole(), Backend::cpu)->warnings;
  };
  EXPECT_THAT(warnings("sound.sample_rate=4500"), testing::Contains(HasSubstr("samples a period, so its levels")));
  EXPECT_THAT(warnings("sound.sample_rate=12000"), testing::Each(testing::Not(HasSubstr("so its levels"))));
}

TEST(SoundFaults, OfAFormulaEndTheRunAndNameIt) {
  const ScratchFolder scratch;
  const Json summary = run_in(
      scratch.path(), room_case("root", {R"x(sound.sources=[{"signal": "sqrt(0.5 - t)"}])x", "N.cells=8"}).with({}));
  EXPECT_EQ(summary.at("status"), "diverged");
  EXPECT_THAT(summary.at("error").get<std::string>(), HasSubstr("sound.sources.0.signal"));
}

TEST(SoundFaults, OfTheGeometryAreFoundBeforeStepOne) {
  const ScratchFolder scratch;
  const auto refused = [&](const char* setting) {
    return refusal([&] {
      run_in(scratch.path() / "run", room_case("room", {"initial.pressure=x", "N.cells=8", setting}).with({}));
    });
  };
  EXPECT_THAT(refused("sound.region=-1"), HasSubstr("no fluid"));
  EXPECT_THAT(
      refused(R"(bodies=[{"name": "wire", "shape": {"type": "circle", "diameter": 0.01}, "position": [0.3, 0.3]}])"),
      HasSubstr("thinner than a cell"));
  EXPECT_FALSE(std::filesystem::exists(scratch.path() / "run"));
}

}  // namespace
}  // namespace karman::test
