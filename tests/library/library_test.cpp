#include <karman/karman.hpp>

#include "tests/support/support.hpp"

namespace karman::test {
namespace {

using testing::ElementsAre;
using testing::ThrowsMessage;

api::Case decaying_vortex() {
  return api::Case::load(KARMAN_SOURCE_DIR "/cases/exact/taylor-green.json")
      .set("numerics.lbm.cells", 32)
      .set("time.end", 0.25)
      .set("output", R"({"pictures": false, "probes": [{"name": "a", "at": [0.25, 0]}],
                         "lines": [{"name": "cut", "from": [0, 0], "to": [1, 0]}]})");
}

api::Options on_cpu(api::Existing existing = api::Existing::refuse) {
  api::Options options;
  options.backend = "cpu";
  options.existing = existing;
  return options;
}

double decay(double reynolds, double time) { return std::exp(-8 * kPi * kPi * time / reynolds); }

TEST(Library, RunsACaseAndReadsEveryKindOfResult) {
  const ScratchFolder scratch;
  const api::Results results = api::run(decaying_vortex().set("output.fields_every", 0.125), scratch.path(), on_cpu());
  const double left = decay(100, 0.25);
  EXPECT_EQ(results.status(), "ok");
  EXPECT_NEAR(results.metric("kinetic_energy"), left * left / 4, 0.003);
  EXPECT_NEAR(results.series().numbers("a.u").back(), left, 0.02);
  EXPECT_EQ(results.series().numbers("time").size(), results.series().rows());
  EXPECT_NEAR(std::ranges::max(results.line("cut").numbers("u")), left, 0.02);

  const api::Field velocity = results.field("velocity");
  EXPECT_THAT(velocity.shape, ElementsAre(1, 32, 32, 3));
  const double x = results.field("x").values[5];
  const double y = results.field("y").values[2];
  const double start = std::sin(2 * kPi * x) * std::cos(2 * kPi * y);
  EXPECT_NEAR(velocity.values[3 * (2 * 32 + 5)], start * left, 0.01);
  EXPECT_NEAR(results.field("velocity", 0).values[3 * (2 * 32 + 5)], start * decay(100, results.snapshot_times()[0]),
              0.01);
  EXPECT_LT(results.snapshot_times()[0], results.snapshot_times().back());
  EXPECT_EQ(api::Results::open(scratch.path()).metrics(), results.metrics());
}

TEST(Library, SweepsAndSearches) {
  const ScratchFolder scratch;
  api::Case setup = decaying_vortex().set("sweep", R"({"grid": {"flow.reynolds": [50, 200]}})");
  const api::Results swept = api::sweep(setup, scratch.path() / "sweep", on_cpu());
  const api::Table table = swept.table();
  EXPECT_THAT(table.texts("status"), ElementsAre("ok", "ok"));
  EXPECT_THAT(table.numbers("flow.reynolds"), ElementsAre(50, 200));
  double sum = 0;
  for (const double reynolds : swept.table().numbers("flow.reynolds")) sum += reynolds;
  EXPECT_EQ(sum, 250);
  EXPECT_NEAR(table.numbers("kinetic_energy")[0], std::pow(decay(50, 0.25), 2) / 4, 0.003);
  EXPECT_EQ(swept.point(1).metric("kinetic_energy"), table.numbers("kinetic_energy")[1]);

  setup.set("optimize", R"({"find": {"metric": "kinetic_energy", "equals": 0.125},
                            "variables": {"flow.reynolds": {"from": 30, "to": 90}}})");
  const api::Results found = api::optimize(setup, scratch.path() / "search", on_cpu());
  EXPECT_NEAR(api::Case::load(found.folder() / "best.json").number("flow.reynolds"), 4 * kPi * kPi / std::log(2), 2);
}

TEST(Library, KeepsCopiesApartAndEarlierResults) {
  const api::Case first = decaying_vortex().set("output.fields", false);
  EXPECT_EQ(api::Case(first).set("flow.reynolds", 7).number("flow.reynolds"), 7);
  EXPECT_EQ(api::Case::parse(first.json()).number("flow.reynolds"), 100);
  EXPECT_FALSE(api::Case(first).set("flow.reynolds", 1e4).check(on_cpu()).empty());

  const ScratchFolder scratch;
  const double early = api::run(first, scratch.path(), on_cpu()).metric("kinetic_energy");
  EXPECT_THROW(api::run(first, scratch.path(), on_cpu()), api::InputError);
  EXPECT_LT(api::run(api::Case(first).set("time.end", 0.5), scratch.path(), on_cpu(api::Existing::resume))
                .metric("kinetic_energy"),
            early);
}

TEST(Library, NamesWhatIsWrong) {
  const auto refused = [](const char* words) { return ThrowsMessage<api::InputError>(HasSubstr(words)); };
  EXPECT_THAT([] { api::Case::load("missing.json"); }, refused("missing.json"));
  EXPECT_THAT([] { decaying_vortex().set("flow.reynold", 1); }, refused("Did you mean \"reynolds\""));
  EXPECT_THAT([] { decaying_vortex().set("flow.reynolds", NAN); }, refused("cannot set flow.reynolds"));
  EXPECT_THAT([] { decaying_vortex().set("flow.reynolds", -1).check(); }, refused("flow.reynolds is -1"));
  const ScratchFolder scratch;
  api::Options options = on_cpu();
  options.threads = 0;
  EXPECT_THAT([&] { api::run(decaying_vortex(), scratch.path(), options); }, refused("threads is 0"));
  EXPECT_THAT([&] { api::Results::open(scratch.path()); }, refused("summary.json"));

  const api::Results results = api::run(decaying_vortex(), scratch.path(), on_cpu());
  EXPECT_THAT([&] { results.metric("kinetic_energi"); }, refused("Did you mean \"kinetic_energy\""));
  EXPECT_THAT([&] { results.field("presure"); }, refused("Did you mean \"pressure\""));
  EXPECT_THAT([&] { results.field("pressure", 9); }, refused("has 1 snapshot"));
  EXPECT_THAT([&] { results.series().texts("time"); }, refused("holds numbers"));
  EXPECT_THAT([&] { results.table(); }, refused("no table of points"));
}

TEST(Library, OpensTheStoredResultsOfEverySolver) {
  for (const char* solver :
       {"lbm", "lbm-bodies", "incompressible", "compressible", "vortex", "particles", "acoustics"}) {
    const api::Results stored =
        api::Results::open(std::string(KARMAN_SOURCE_DIR "/tests/fixtures/") + solver + "-format-1");
    EXPECT_FALSE(stored.metrics().empty()) << solver;
    EXPECT_EQ(stored.series().columns().at(0), "time") << solver;
    EXPECT_FALSE(stored.field("x").values.empty()) << solver;
  }
  const api::Results sweep = api::Results::open(KARMAN_SOURCE_DIR "/tests/fixtures/sweep-format-1");
  EXPECT_EQ(sweep.table().rows(), 2);
  EXPECT_EQ(sweep.point(1).status(), "ok");
}

}  // namespace
}  // namespace karman::test
