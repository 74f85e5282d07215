// Far fields, beams and plates against theory.
#include <numbers>

#include "host/io/table.hpp"
#include "tests/solvers/acoustics/sound_cases.hpp"

namespace karman::test {
namespace {

constexpr double kAirSpeed = 343.2;
constexpr double kAirDensity = 1.204;

double level_of(double amplitude) { return 20 * std::log10(std::abs(amplitude) / std::sqrt(2.0) / 2e-5); }

TEST(FarField, OfARotatingForceIsGutins) {
  const Metrics heard = sound_case("acoustics/propeller.json").metrics();
  const double spin = 100 * kPi;
  double worst = 0;
  for (const int observer : {4, 5, 7, 8, 9, 10}) {
    const double angle = 2 * kPi * (observer - 1) / 24;
    for (const int harmonic : {1, 2, 3}) {
      const int order = 2 * harmonic;
      const double exact = order * spin / (2 * kPi * kAirSpeed * 200) *
                           (-2000 * std::cos(angle) + 400 * kAirSpeed / (spin * 0.75)) *
                           std::cyl_bessel_j(order, order * spin * 0.75 * std::sin(angle) / kAirSpeed);
      const double found = heard.at("ring_" + std::to_string(observer) + ".tone_" + std::to_string(harmonic) + "_db");
      worst = std::max(worst, std::abs(found - level_of(exact)));
    }
  }
  std::cout << "Gutin: within " << worst << " dB\n";
  EXPECT_LT(worst, 0.2);
}

TEST(FarField, OfAMonopoleHasItsDopplerShiftAndItsConvection) {
  const Arrangement open =
      sound_case("acoustics/dipole.json", {R"(output.observers=[{"name": "p", "at": [1000, 0, 0]}])"});
  const Metrics coming = open.metrics(
      {R"x(sound.sources=[{"at": ["0.4 * c * t", 0], "signal": "sin(1000 * pi * t)"}])x", "time.end=0.012"});
  EXPECT_NEAR(coming.at("p.frequency"), 500 / 0.6, 0.5);
  // The distance at emission, times 1 - M, is the present one.
  EXPECT_NEAR(coming.at("p.spl_db"), level_of(1 / (4 * kPi * (1000 - 0.4 * kAirSpeed * 0.006))), 0.05);
  const Metrics blown =
      open.metrics({R"x(sound.sources=[{"signal": "sin(1000 * pi * t)"}])x", R"(flow.stream=[0, 205.92, 0])"});
  EXPECT_NEAR(blown.at("p.frequency"), 500, 0.01);
  EXPECT_NEAR(blown.at("p.spl_db"), level_of(1 / (4 * kPi * 800)), 0.01);
}

/// Its thickness is a dipole of twice the strength of its loading.
TEST(FarField, OfAnOscillatingSphereIsThatOfItsSurface) {
  const double frequency = 2 * kPi * 500;
  const double ka = frequency / kAirSpeed * 0.1;
  const std::complex<double> i(0, 1);
  // The pressure on it for a velocity cos(w t), over rho c cos(angle).
  const std::complex<double> impedance = i * ka * (1.0 + i * ka) / (2 - ka * ka + 2.0 * i * ka);
  const Json sphere = {{"surface", {{"type", "sphere"}, {"diameter", 0.2}}},
                       {"at", {"0.01 * sin(w * t) / w", 0, 0}},
                       {"pressure", "0.01 * rho * c * x / 0.1 * (real * cos(w * t) - imaginary * sin(w * t))"}};
  const Json parameters = {{"w", frequency}, {"real", impedance.real()}, {"imaginary", impedance.imag()}};
  const Metrics heard =
      sound_case("acoustics/dipole.json", {"sound.sources=[" + sphere.dump() + "]", "parameters=" + parameters.dump(),
                                           "time.end=0.008", "N.panels=10", "output.observers.0.count=6"})
          .metrics();
  const double exact =
      0.01 * kAirDensity * kAirSpeed * std::abs(impedance * (1.0 + i * (10 * ka)) / (1.0 + i * ka)) / 100;
  std::cout << "sphere: off by " << heard.at("ring_1.spl_db") - level_of(exact) << " dB\n";
  EXPECT_NEAR(heard.at("ring_1.spl_db"), level_of(exact), 0.2);
  EXPECT_NEAR(heard.at("ring_2.spl_db"), level_of(exact / 2), 0.2);
}

TEST(SoundStudies, ACylinderSingsAtItsSheddingFrequencyAsADipole) {
  const Metrics heard = metrics_of(
      "cylinder/fixed.json", {"numerics.incompressible.cells=[48, 40]", R"(time={"end": 130, "average_from": 80})",
                              "sound.speed=20", R"(output.observers=[{"name": "ring", "radius": 500, "count": 12}])"});
  const double shedding = heard.at("cylinder.strouhal");
  EXPECT_NEAR(heard.at("ring_4.frequency"), shedding, 0.005 * shedding);
  EXPECT_NEAR(heard.at("ring_1.frequency"), 2 * shedding, 0.01 * shedding);
  const double curle = 0.5 * heard.at("cylinder.cl_rms") * 2 * kPi * shedding / (4 * kPi * 20 * 500);
  EXPECT_NEAR(heard.at("ring_4.p_rms"), curle, 0.03 * curle);
  EXPECT_NEAR(heard.at("ring_10.p_rms"), curle, 0.03 * curle);
  EXPECT_NEAR((heard.at("ring_2.p_rms") + heard.at("ring_6.p_rms")) / 2, curle / 2, 0.03 * curle);
  EXPECT_LT(heard.at("ring_1.p_rms"), 0.1 * curle);
}

TEST(FarField, OfEveryFlowSolverFollowsFromItsForces) {
  const std::string observers = R"(output.observers=[{"name": "p", "at": [0, 40]}])";
  // A cylinder that is shaken in still fluid radiates by its added mass and by the fluid that it displaces.
  const std::string shaken = R"(bodies.0.motion={"type": "harmonic", "amplitude": [0, 0.02], "frequency": 1})";
  const double added_mass = 1 + 4 / std::sqrt(kPi * 1000);  // Stokes
  const double exact =
      (1 + added_mass) * (kPi / 4) * 0.02 * std::pow(2 * kPi, 2) * std::hypot(2 * kPi / 50, 1.0 / 40) / (4 * kPi * 40);
  const Metrics heard = metrics_of(
      "cylinder/fixed.json",
      {"flow.reynolds=1000", "numerics.incompressible.cells=[48, 48]", "flow.stream=[0, 0]", "disturbance.amplitude=0",
       shaken, R"(time={"end": 8, "average_from": 1})", "sound.speed=50", observers, "output.tones=[1]"});
  EXPECT_NEAR(heard.at("p.tone_1_db"), level_of(exact), 0.2);
  for (const Settings& flow : std::vector<Settings>{
           {"solver=vortex", "numerics.vortex.panels=24"},
           {"solver=lbm", R"(numerics.lbm={"cells": 8, "margins": [3, 4, 3]})", "flow.reynolds=20"},
           {"solver=compressible", "flow.mach=0.3", R"(numerics.compressible={"cells": [24, 10], "far_radius": 6})"}}) {
    Settings settings = {R"(time={"end": 8})", "sound.speed=1000", observers};
    settings.insert(settings.end(), flow.begin(), flow.end());
    EXPECT_GT(metrics_of("cylinder/fixed.json", settings).at("p.p_rms"), 0) << flow[0];
  }
  EXPECT_GT(metrics_of("free-surface/dam-break.json", {"numerics.particles.spacing=0.0057", R"(time={"end": 0.05})",
                                                       "output.series_every=0.001", "sound.speed=1500", observers})
                .at("p.p_rms"),
            0);
}

TEST(Beams, LoseTheSourceWithoutItsTurningAsTheoryHasIt) {
  const Arrangement array =
      sound_case("acoustics/rotating-source.json", {"beamforming.focus.spacing=0.1", "time.end=0.05"});
  const auto loss = [&](const char* name, const Settings& settings) {
    return array.metrics(settings).at(name) - 93.979;
  };
  EXPECT_NEAR(loss("source.spl_db", {}), 0, 0.01);
  EXPECT_NEAR(loss("source.spl_db", {"beamforming.doppler=false"}), 0.06, 0.02);
  EXPECT_NEAR(loss("source.spl_db", {"beamforming.turning=null"}), -6.4, 0.1);
  EXPECT_NEAR(loss("source.spl_db", {"beamforming.turning.rpm=-6000"}), -6.4, 0.1);
  EXPECT_NEAR(loss("opposite.spl_db", {}), -15.5, 0.1);
}

TEST(Beams, PartTwoSourcesByTheirBands) {
  const Metrics found =
      sound_case("acoustics/rotating-source.json",
                 {R"x(sound.sources=[{"at": [0.5, 0.1, -0.15], "signal": "4 * pi * sqrt(2) * sin(4000 * pi * t)",
                "turning": {"rpm": 3000, "axis": "x", "centre": [0, 0.1, 0]}},
                {"at": [0.5, 0, 0.1], "signal": "0.4 * pi * sqrt(2) * sin(12000 * pi * t)",
                "turning": {"rpm": 3000, "axis": "x", "centre": [0, 0.1, 0]}}])x",
                  R"(sound.microphones={"positions": [[0, 0, 0], [0, 0.4, 0.1], [0, -0.3, 0.2], [0, 0.1, -0.45],
                [0, -0.2, -0.25], [0, 0.25, 0.35], [0, 0.5, -0.2], [0, -0.1, 0.5]]})",
                  R"(beamforming={"focus": {"from": [0.5, -0.1, -0.2], "to": [0.5, 0.3, 0.2], "spacing": 0.025},
                "turning": {"rpm": 3000, "axis": "x", "centre": [0, 0.1, 0]},
                "bands": [{"centre": 2000}, {"from": 5000, "to": 7000}, {"name": "edge", "from": 2000, "to": 2600}]})",
                  "time.end=0.05", "output.probes=[]"})
          .metrics();
  EXPECT_NEAR(found.at("band_1.peak_1_db"), 93.98, 0.05);
  EXPECT_NEAR(found.at("band_1.peak_1_z"), -0.15, 0.01);
  EXPECT_NEAR(found.at("band_2.peak_1_db"), 73.98, 0.2);
  EXPECT_NEAR(found.at("band_2.peak_1_y"), 0, 0.01);
  EXPECT_NEAR(found.at("band_2.peak_1_z"), 0.1, 0.01);
  EXPECT_NEAR(found.at("edge.peak_1_db"), 93.98 - 3.01, 0.1);
}

TEST(Plates, MatchAnIndependentGalerkinSolution) {
  const std::string panel =
      R"(plate={"radius": 1, "thickness": 0.01, "density": 139, "youngs_modulus": 9e9, "edge": "clamped"})";
  const std::string air = R"(sound={"density": 1.225, "speed": 340})";
  const std::vector<std::pair<Settings, std::array<double, 3>>> plates = {
      {{}, {570.5, 2779, 7026}},
      {{"plate.radius=0.1", "plate.edge=clamped"}, {212.2, 1218, 3284}},
      {{panel, air}, {29.32, 132.7, 312.9}},
      {{panel, air, "plate.compressible=true"}, {28.97, 132.8, 309.7}},
      {{panel, air, "plate.compressible=true", "plate.edge=free"}, {29.99, 133.1, 309.6}}};
  for (const auto& [settings, frequencies] : plates) {
    const Metrics found = sound_case("acoustics/plate.json", settings).metrics({"N.rings=60"});
    for (int k = 0; k < 3; ++k)
      EXPECT_NEAR(found.at("frequency_" + std::to_string(k + 1)), frequencies.at(k), 0.005 * frequencies.at(k));
  }
  const Metrics dry = sound_case("acoustics/plate.json", {panel, air}).metrics();
  EXPECT_NEAR(dry.at("vacuum_frequency_1"), 39.6, 0.002 * 39.6);
  EXPECT_NEAR(dry.at("vacuum_frequency_3"), 345.3, 0.002 * 345.3);
  const auto error = [](const char* rings) {
    return sound_case("acoustics/plate.json").metrics({rings}).at("added_mass_ratio") - 8.0 / 3;
  };
  EXPECT_GT(std::abs(error("N.rings=20") / error("N.rings=40")), 3);
}

}  // namespace
}  // namespace karman::test
