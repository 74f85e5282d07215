#include <CLI/CLI.hpp>
#include <iostream>

#include "host/cli/options.hpp"
#include "host/core/version.hpp"
#include "host/core/words.hpp"
#include "host/io/hdf5.hpp"

namespace karman::cli {
namespace {

using Verb = int (*)(const Options&);

class CommandLine {
 public:
  explicit CommandLine(Options& options) : options_(options) {
    app_.set_version_flag("--version", std::string("karman ") + kVersion);
    app_.footer(
        "Exit codes: 0 success, 1 a verdict or some sweep points failed, 2 bad input, 3 diverged,\n"
        "4 no device, memory or disk, 128 + signal after a checkpoint.");
    add("run", "Run one simulation", run)->add_option("CASE", options.paths, "A case file")->required()->expected(1);
    CLI::App* dry_run = add("check", "Show what a run would do, without running", check);
    dry_run->add_option("CASE", options.paths, "A case file")->required()->expected(1);
    dry_run->add_option("--picture", options.picture, "A PNG file in which to draw the bodies on their lattice");
    add("sweep", "Run every point of a case's sweep block", sweep)
        ->add_option("CASE", options.paths, "A case file")
        ->required()
        ->expected(1);
    add("optimize", "Search as a case's optimize block asks", optimize)
        ->add_option("CASE", options.paths, "A case file")
        ->required()
        ->expected(1);
    add("compare", "Compare two back ends on a case, or two finished runs", compare)
        ->add_option("PATH", options.paths, "A case file, or two folders of results")
        ->required()
        ->expected(1, 2);
    add("validate", "Check cases against their expect blocks", validate)
        ->add_option("PATH", options.paths, "Case files or folders")
        ->required();
    add("analyse", "Phase-lock, traverse or vorticity budget of a run or a table", analyse)
        ->add_option("PATH", options.paths, "A run's folder, or a table")
        ->required()
        ->expected(1);
    add("bench", "Measure kernels against this machine's limits", bench)
        ->add_option("NAME", options.paths, "Part of a kernel's name")
        ->expected(0, 1);
    add("examples", "List the example cases, or copy one out", examples)
        ->add_option("NAME", options.paths, "Such as cavity/square")
        ->expected(0, 1);
    add("devices", "List what can run here", devices);
    add("schema", "Print the JSON Schema of case files", schema)
        ->add_flag("--markdown", options.markdown, "As a reference page");

    for (const char* verb : {"sweep", "validate"}) {
      app_.get_subcommand(verb)
          ->add_option("--batch", options.batch, "Points advanced together")
          ->check(CLI::Range(1, kLargestBatch));
    }
    app_.get_subcommand("sweep")
        ->add_option("--shard", options.shard, "I/N: run one of N parts, which share the folder")
        ->check([](const std::string& part) { return part.empty() ? "it is empty" : ""; });
    CLI::App* comparing = app_.get_subcommand("compare");
    comparing->add_option("--backends", options.backends, "A,B (default: auto,reference)");
    comparing->add_option("--tolerance", options.tolerance, "As a share of each field's scale (default: by precision)")
        ->check(CLI::Range(0.0, 1e6));
  }

  int execute(int count, char** arguments) {
    if (count > 1 && arguments[1][0] != '-' && std::ranges::count(names_, arguments[1]) == 0) {
      throw InputError(std::string("\"") + arguments[1] + "\" is not a command. " + suggestion(arguments[1], names_));
    }
    try {
      app_.parse(count, arguments);
    } catch (const CLI::ParseError& error) {
      if (error.get_exit_code() == 0) return app_.exit(error);
      throw InputError(unknown_flag().value_or(error.what() + std::string(". See karman --help.")));
    }
    if (app_.get_subcommands().empty()) {
      std::cerr << app_.help();
      return kBadInput;
    }
    return verbs_.at(app_.get_subcommands().front()->get_name())(options_);
  }

 private:
  /// Every verb takes the shared flags, so that a script can pass the same ones to each; help lists those that matter.
  CLI::App* add(const std::string& name, const std::string& help, Verb action) {
    CLI::App* verb = app_.add_subcommand(name, help);
    verbs_[name] = action;
    names_.push_back(name);
    const auto is_one_of = [&](std::initializer_list<std::string_view> verbs) {
      return std::ranges::count(verbs, name) > 0;
    };
    const std::string computing = is_one_of({"devices", "schema", "examples"}) ? "" : "Options";
    const std::string writing =
        is_one_of({"run", "sweep", "optimize", "validate", "analyse", "examples"}) ? "Options" : "";
    const auto once = [](CLI::Option* option, const std::string& group) { return option->take_last()->group(group); };
    once(verb->add_option("--out", options_.out, "The folder for results (default: under results/)"), writing)
        ->check([](const std::string& folder) { return folder.empty() ? "it is empty" : ""; });
    once(verb->add_option("--backend", options_.backend, "auto, cuda, cpu or reference"), computing);
    once(verb->add_option("--precision", options_.precision, "fp64, fp32 or fp16"), computing);
    once(verb->add_option("--threads", options_.threads, "CPU threads (default: all cores)"), computing)
        ->check(CLI::Range(1, kMostThreads));
    once(verb->add_option("--device", options_.device, "The GPU's number (default: the first, or for a study all)"),
         computing)
        ->check(CLI::Range(0, 1023));
    verb->add_option_function<std::string>(
            "--set", [this](const std::string& text) { options_.assignments.push_back(text); },
            "KEY=VALUE: change a key of the case (repeatable)")
        ->trigger_on_parse()
        ->group(computing);
    CLI::Option* resume = verb->add_flag("--resume", options_.resume, "Continue what is in the folder")->group(writing);
    verb->add_flag("--overwrite", options_.overwrite, "Replace earlier results")->excludes(resume)->group(writing);
    verb->add_flag("--quiet", options_.quiet, "Print only warnings and errors");
    verb->add_flag("--json", options_.json, "Print the result as JSON");
    return verb;
  }

  /// A misspelt flag makes its value look like a second case file, which is what the parser would complain of.
  std::optional<std::string> unknown_flag() {
    const std::vector<std::string> extras = app_.remaining(true);
    if (extras.empty() || !extras[0].starts_with("--") || app_.get_subcommands().empty()) return std::nullopt;
    std::vector<std::string> flags;
    for (const CLI::Option* option : app_.get_subcommands().front()->get_options()) {
      if (option->nonpositional() && !option->get_group().empty()) flags.push_back(option->get_name());
    }
    return "unknown flag " + extras[0] + ". " + suggestion(extras[0], flags);
  }

  Options& options_;
  CLI::App app_{"Karman: flow solvers for parameter sweeps on GPUs and CPUs", "karman"};
  std::map<std::string, Verb> verbs_;
  std::vector<std::string> names_;
};

int fail(bool as_json, ExitCode code, const std::string& message) {
  std::cerr << "error: " << message << '\n';
  if (as_json) std::cout << pretty({{"status", code == kBadInput ? "invalid" : "error"}, {"error", message}});
  return code;
}

int execute(int count, char** arguments) {
  const bool as_json = std::count(arguments, arguments + count, std::string_view("--json")) > 0;
  hdf5::skip_clean_up_at_exit();
  try {
    Options options;
    return CommandLine(options).execute(count, arguments);
  } catch (const InputError& error) {
    return fail(as_json, kBadInput, error.what());
  } catch (const ResourceError& error) {
    return fail(as_json, kNoResource, error.what());
  } catch (const std::filesystem::filesystem_error& error) {
    return fail(as_json, kNoResource, error.what());
  } catch (const std::bad_alloc&) {
    return fail(as_json, kNoResource, "out of memory. Use fewer cells, a smaller --batch or a lower --precision.");
  } catch (const std::exception& error) {
    return fail(as_json, kInternalError, std::string("a fault in Karman itself; please report it: ") + error.what());
  }
}

}  // namespace
}  // namespace karman::cli

int main(int count, char** arguments) { return karman::cli::execute(count, arguments); }
