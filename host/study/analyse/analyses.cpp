#include "host/study/analyse/analyses.hpp"

#include <fmt/core.h>

#include "host/case/normalise.hpp"
#include "host/core/version.hpp"
#include "host/io/table_cells.hpp"
#include "host/run/rake_output.hpp"

namespace karman {
namespace {

const Key& analysis_keys() {
  using enum Key::Kind;
  static const Key kKeys(
      object, "", "",
      {Key(object, "phase", "",
           {Key(number, "frequency", "").positive(), Key(text, "trigger", ""),
            Key(integer, "bins", "").from_to(2, 1000).defaulting_to(16), Key(number, "from", ""),
            Key::list("columns", "", Key(text, "", ""))}),
       Key(object, "traverse", "",
           {Key(number, "radius", "").positive(), Key(number, "density", "").positive().defaulting_to(1),
            Key(number, "blade_speed", ""), Key(path, "upstream", ""), Key(number, "upstream_radius", "").positive()}),
       Key(object, "vorticity", "",
           {Key(number, "viscosity", "").from_to(0, Key::kNoLimit), Key::vector("at", "", number)})});
  return kKeys;
}

}  // namespace

std::vector<double> measured_column(const Table& table, const std::string& name, const std::string& source) {
  std::vector<double> values = table.column(name, source);
  const double unit = table.unit_of_column(name, source);
  for (std::size_t row = 0; row < values.size(); ++row) {
    values[row] *= unit;
    if (std::isnan(values[row]))
      throw InputError(fmt::format("{}: row {} of the numbers has no {}.", source, row + 1, name));
  }
  return values;
}

Json analyse(const std::filesystem::path& input, const Overrides& settings, const std::filesystem::path& folder,
             Existing existing) {
  Json given = Json::object();
  for (const Override& change : settings) apply_override(given, change, analysis_keys());
  given = normalise(given, analysis_keys(), "");
  if (given.size() != 1)
    throw InputError(
        "say which one analysis to make: --set phase.frequency=F, --set 'traverse={}' or --set 'vorticity={}'.");
  const std::filesystem::path within =
      std::filesystem::weakly_canonical(std::filesystem::absolute(input))
          .lexically_relative(std::filesystem::weakly_canonical(std::filesystem::absolute(folder)));
  if (*within.begin() != "..")
    throw InputError(
        fmt::format("--out is {}, which holds what is to be analysed. Choose another folder.", folder.string()));
  const std::string kind = given.begin().key();
  const auto method = kind == "phase" ? analyse_phases : kind == "traverse" ? analyse_traverse : analyse_vorticity;
  Analysis analysis = method(input, given.front());
  std::erase_if(analysis.findings.metrics, [](const auto& metric) { return !std::isfinite(metric.second); });

  std::vector<std::string> names = {"summary.json"};
  for (const auto& table : analysis.findings.tables) names.push_back(table.first + ".csv");
  for (const PhaseMap& map : analysis.maps) names.push_back(map.name + ".png");
  ResultFolder results(folder, ResultFolder::Kind::run, existing == Existing::resume ? Existing::refuse : existing,
                       names);
  Json summary = {{"format", kResultFormat},  {"version", kVersion},           {"status", "ok"},
                  {"analysis", given},        {"warnings", analysis.warnings}, {"metrics", analysis.findings.metrics},
                  {"pictures", Json::array()}};
  for (const auto& [name, table] : analysis.findings.tables) results.write(name + ".csv", to_csv(table));
  for (const PhaseMap& map : analysis.maps) summary["pictures"].push_back(draw_phase_map(results, map));
  results.write("summary.json", pretty(summary));
  return summary;
}

}  // namespace karman
