#include <fstream>

#include "host/study/validate.hpp"
#include "tests/support/support.hpp"

namespace karman::test {
namespace {

/// The energy of the Taylor-Green vortex at t = 1 is exp(-16 pi^2 / Re) / 4; the last row's is wrong.
class TableSweep : public testing::Test {
 protected:
  TableSweep() {
    std::ofstream(scratch.path() / "runs.csv") << "Runs\nRe,energy\n100,0.051538\n150,\n200,0.113510\n400,0.3\n";
  }

  CaseFile file(const std::string& expect, const std::string& more = "seed=0") const {
    return shipped("exact/taylor-green.json",
                   {"solver=incompressible", "numerics.incompressible.cells=32",
                    "sweep.table=" + (scratch.path() / "runs.csv").string(), R"(sweep.columns={"flow.reynolds": "re"})",
                    "expect=[" + expect + "]", more});
  }

  ScratchFolder scratch;
  Target target = cpu_target();
  Progress quiet{true};
};

constexpr const char* kEveryRow = R"({"metric": "kinetic_energy", "column": "energy", "rel": 0.03})";

TEST_F(TableSweep, RunsEachRowWithEachValueOfTheGridAndPlotsThePublishedValues) {
  const CaseFile swept = file(kEveryRow, R"(sweep.grid={"precision": ["fp32", "fp64"]})");
  std::vector<StudyPoint> points = sweep_points(swept, target);
  ASSERT_EQ(points.size(), 8);
  EXPECT_EQ(points[5].label(), "flow.reynolds = 200, precision = fp64");
  EXPECT_EQ(run_sweep(swept, points, {scratch.path() / "out", Existing::refuse, {}}, target, quiet).at("status"), "ok");
  EXPECT_THAT(contents(scratch.path() / "out/report.html"),
              HasSubstr(R"([[100.0,0.051538],[200.0,0.11351],[400.0,0.3]],"rings_for":1)"));
}

TEST_F(TableSweep, ValidatesTheRowsThatHaveAValue) {
  const auto verdicts = [&](const std::string& expect) {
    const Json result =
        Validation(file(expect), target).run({scratch.path() / "out", Existing::resume, {}}, target, quiet);
    std::vector<bool> passed;
    for (const Json& check : result.at("checks")) passed.push_back(check.at("passed"));
    return passed;
  };
  EXPECT_THAT(verdicts(kEveryRow), testing::ElementsAre(true, true, false));
  EXPECT_THAT(verdicts(R"({"metric": "kinetic_energy", "column": "energy", "rows": {"re": [120, 300]}, "rel": 0.03})"),
              testing::ElementsAre(true));
}

TEST_F(TableSweep, RefusesAnEmptyCellUnderAKeyAndAColumnThatIsNotThere) {
  EXPECT_THAT(refusal([&] { sweep_points(file(kEveryRow, R"(sweep.columns={"flow.speed": "energy"})"), target); }),
              HasSubstr("row 2"));
  EXPECT_THAT(refusal([&] { Validation(file(R"({"metric": "a", "column": "enrgy", "abs": 1})"), target); }),
              HasSubstr("energy"));
}

}  // namespace
}  // namespace karman::test
