#include <fmt/core.h>

#include "host/io/table.hpp"
#include "tests/support/arrangement.hpp"

namespace karman::test {
namespace {

struct Stepped {
  Arrangement arrangement;
  double step;
  const char* column;

  /// Up to the time of so many of the longer steps.
  CaseFile with(double share, int steps, std::vector<std::string> more = {}) const {
    more.insert(more.begin(),
                {fmt::format("N.time_step={}", share * step), "precision=fp64",
                 fmt::format(R"(time={{"end": {}}})", steps * step), fmt::format("output.series_every={}", step)});
    return arrangement.with(more);
  }
};

const std::vector<Stepped> kStepped = {
    {{"spring", "cylinder/resonance.json", {"N.cells=[16, 8]", "N.far_radius=4", "bodies.0.motion.free=x"}},
     0.0625,
     "cylinder.cd"},
    {{"explicit", "exact/sod.json", {"N.cells=[24, 4]"}, "compressible"}, 0.005, "left.u"},
    {{"dual time", "exact/sod.json", {"N.cells=[24, 4]", "N.mode=dual_time"}, "compressible"}, 0.005, "left.u"},
    {{"cloud",
      "exact/lamb-oseen.json",
      {R"(initial.vortices=[{"at": [0, 0], "circulation": 1}, {"at": [0.5, 0], "circulation": 1}])",
       "flow.reynolds=1e20", "output.window.cells=8", R"(output.probes=[{"name": "near", "at": [0.25, 0.5]}])"},
      "vortex"},
     0.05,
     "near.u"},
    {{"liquid", "free-surface/dam-break.json", {"N.spacing=0.012"}, "particles"}, 0.002, "liquid.front"}};

using ShorterStep = OnEachBackend;
KARMAN_ON_EACH_BACKEND(ShorterStep);

TEST_P(ShorterStep, GoesOnFromTheSavedTime) {
  for (const Stepped& flow : kStepped) {
    SCOPED_TRACE(flow.arrangement.name);
    const auto series = [&](const CaseFile& file, Existing existing) {
      EXPECT_EQ(run_in(folder(), file, target(), existing).at("status"), "ok");
      return read_table(folder() / "series.csv");
    };
    const std::vector<double> coarse = series(flow.with(1, 10), Existing::overwrite).column(flow.column);
    const Table fine = series(flow.with(0.5, 10), Existing::overwrite);
    series(flow.with(1, 6), Existing::overwrite);
    const Table joined = series(flow.with(0.5, 10), Existing::resume);
    ASSERT_THAT(joined.column("time"), testing::Pointwise(testing::DoubleNear(1e-12), fine.column("time")));

    // A jolt at the joint would exceed what the length of the step does to the result.
    const std::vector<double> wanted = fine.column(flow.column);
    const std::vector<double> found = joined.column(flow.column);
    double allowed = 0;
    for (std::size_t row = 6; row < wanted.size(); ++row)
      allowed = std::max(allowed, std::abs(coarse[row] - wanted[row]));
    for (std::size_t row = 6; row < wanted.size(); ++row) EXPECT_NEAR(found[row], wanted[row], 1.5 * allowed) << row;
    EXPECT_NE(found.back(), coarse.back());
  }
}

TEST(ShorterStepTest, RefusesWhatCannotGoOnAndLosesNothing) {
  const ScratchFolder scratch;
  const auto refused = [&](const CaseFile& file) {
    const std::string series = contents(scratch.path() / "series.csv");
    std::string message = refusal([&] { run_in(scratch.path(), file, cpu_target(), Existing::resume); });
    EXPECT_EQ(contents(scratch.path() / "series.csv"), series);
    return message;
  };
  const Stepped& flow = kStepped[0];
  run_in(scratch.path(), flow.with(1, 6));
  EXPECT_THAT(refused(flow.with(2, 10)), HasSubstr("only with shorter steps"));
  EXPECT_THAT(refused(flow.with(0.8, 10)), HasSubstr("time_step to 0.046875,"));
  EXPECT_THAT(refused(flow.with(0.5, 10, {"time.average_from=0"})), HasSubstr("average_from later than 0.375"));
  EXPECT_EQ(run_in(scratch.path(), flow.with(0.75, 9), cpu_target(), Existing::resume).at("steps"), 12);

  const Arrangement room = {"room", "acoustics/box.json", {"N.cells=11", R"(time={"steps": 4})"}, "acoustics"};
  run_in(scratch.path(), room.with({"N.courant=0.4"}), cpu_target(), Existing::overwrite);
  EXPECT_THAT(refused(room.with({"N.courant=0.2"})), HasSubstr("courant was 0.4 and is now 0.2"));
}

}  // namespace
}  // namespace karman::test
