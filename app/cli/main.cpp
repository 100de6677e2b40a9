#include <cstdio>
#include <exception>

#include <CLI/CLI.hpp>
#include <fmt/core.h>

#include "app/cli/commands.h"
#include "core/model/input_error.h"

namespace slamscope::cli {
namespace {

constexpr int kFailed = 1;
constexpr int kBadInput = 2;

/// Where the options of whichever command is given end up.
struct Arguments {
  RunRequest request;
  EvalRequest eval;
  std::string name;
  std::string out;
  int threads = 0;
  int seeds = 0;
  std::vector<std::string> series;
  std::filesystem::path unit_from;
  bool markdown = false;
};

/// An option that may be repeated, and takes one value each time.
void add_repeated(CLI::App& command, const std::string& option, std::vector<std::string>& values,
                  const std::string& form, const std::string& help) {
  command.add_option(option, values, help)->type_name(form)->allow_extra_args(false);
}

void add_path(CLI::App& command, const std::string& option, std::filesystem::path& path,
              const std::string& help) {
  command
      .add_option_function<std::string>(
          option, [&path](const auto& text) { path = text; }, help)
      ->type_name("FILE")
      ->required(!option.starts_with('-'));
}

void add_seed(CLI::App& command, RunRequest& request, const std::string& help) {
  command
      .add_option_function<std::string>(
          "--seed", [&request](const auto& text) { request.seed = parse_seed(text); }, help)
      ->type_name("N");
}

void add_out(CLI::App& command, Arguments& arguments) {
  command.add_option("--out", arguments.out, "The folder to write to")
      ->type_name("DIR")
      ->required()
      ->check([](const std::string& text) { return text.empty() ? "names no folder" : ""; });
}

void add_input(CLI::App& command, RunRequest& request) {
  command.add_option("INPUT", request.input, "A recording, a session file, or sim:SCENARIO")
      ->required();
  add_path(command, "--calibration", request.calibration, "Replaces the recording's calibration");
  add_path(command, "--truth", request.truth, "Replaces the recording's ground truth");
  add_path(command, "--poses", request.poses,
           "Another system's trajectory of the first camera, for fusion");
}

void add_run_options(CLI::App& command, Arguments& arguments) {
  RunRequest& request = arguments.request;
  add_input(command, request);
  add_repeated(command, "--estimator", request.estimators, "NAME", "'params' lists them");
  command.add_option("--preset", request.preset, "Named values, applied before --set")
      ->type_name("NAME");
  add_repeated(command, "--set", request.settings, "KEY=VALUE", "A parameter, for the whole run");
  add_repeated(command, "--at", request.changes, "FRAME:KEY=VALUE", "A parameter, from a frame on");
  add_repeated(command, "--fault", request.faults, "KIND@FROM:TO,KEY=VALUE",
               "A fault, with times in seconds; 'faults' lists the kinds");
  command.add_option("--frames", request.frames, "The frames to run, from 0, both ends included")
      ->type_name("FIRST:[LAST]");
  add_seed(command, request, "Seeds the estimator, and a simulated input");
  command.add_option("--threads", arguments.threads, "Default: one a core. Results are the same")
      ->type_name("N")
      ->check(CLI::Range(1, 1024).description(""));
}

void add_commands(CLI::App& app, Arguments& a) {
  CLI::App* command = app.add_subcommand("run", "Run an estimator and write its results");
  add_run_options(*command, a);
  add_out(*command, a);
  command->callback([&a] { run(a.request, a.threads, a.out); });

  command = app.add_subcommand("eval", "Compare a trajectory with the truth");
  add_path(*command, "ESTIMATE", a.eval.estimate, "A TUM, KITTI or EuRoC trajectory file");
  add_path(*command, "TRUTH", a.eval.truth, "Another, or a recording's folder");
  command->add_option("--align", a.eval.alignment, "Default: se3")
      ->type_name("se3|sim3|posyaw|none");
  command->add_flag("--json", a.eval.json, "Print JSON");
  command->callback([&a] { eval(a.eval); });

  command = app.add_subcommand("info", "Show an input's sensors and flaws, and what can run on it");
  add_input(*command, a.request);
  command->callback([&a] { info(a.request); });

  command = app.add_subcommand("params", "List an estimator's parameters and presets");
  command->add_option("NAME", a.name, "The estimator. Without it, they are listed");
  command->add_flag("--markdown", a.markdown, "Print the reference page");
  command->callback([&a] { params(a.name, a.markdown); });

  app.add_subcommand("faults", "List the kinds of fault and their settings")->callback(faults);

  command = app.add_subcommand("simulate", "Write a simulated recording in the EuRoC layout");
  command->add_option("SCENARIO", a.name, "A built-in scenario or a scenario file")->required();
  add_seed(*command, a.request, "Replaces the scenario's seed");
  add_out(*command, a);
  command->callback([&a] { simulate(a.name, a.request.seed, a.out); });

  command = app.add_subcommand("bench", "Measure time, memory and accuracy");
  add_run_options(*command, a);
  command->add_option("--seeds", a.seeds, "Instead: accuracy and consistency over N seeds")
      ->type_name("N")
      ->check(CLI::Range(1, 100'000).description(""));
  add_repeated(*command, "--mean", a.series, "SERIES",
               "With --seeds: also the mean of this column of frames.csv");
  add_path(*command, "--unit-from", a.unit_from, "The recording that the KLT unit is measured on");
  CLI::Option* map_size =
      command->add_flag("--map-size")
          ->description("Instead: time a frame as the map grows to 1,000 landmarks, with no INPUT");
  CLI::Option* alignment =
      command->add_flag("--alignment")
          ->description("Instead: direct alignment's vector path against its scalar one");
  alignment->excludes(map_size)->excludes("--seeds");
  CLI::Option* input = command->get_option("INPUT")->required(false);
  for (const char* other :
       {"INPUT", "--seeds", "--frames", "--threads", "--truth", "--calibration", "--poses"}) {
    map_size->excludes(other);
  }
  command->callback([&a, map_size, alignment, input] {
    if (*map_size) {
      bench_map_size(a.request);
    } else if (input->empty()) {
      throw CLI::RequiredError("INPUT");
    } else if (*alignment) {
      bench_alignment(a.request);
    } else if (a.seeds > 0) {
      bench_seeds(a.request, a.seeds, a.series, a.threads);
    } else {
      bench(a.request, a.threads, a.unit_from);
    }
  });
}

int fail(int status, const char* message) {
  std::fprintf(stderr, "slamscope-cli: %s\n", message);
  return status;
}

int execute(int argc, char** argv) {
  CLI::App app("slamscope without the window: run, evaluate and measure visual SLAM.",
               "slamscope-cli");
  app.set_version_flag("--version", "slamscope " SLAMSCOPE_VERSION);
  app.require_subcommand(0, 1);
  Arguments arguments;
  add_commands(app, arguments);
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : kBadInput;
  }
  if (app.get_subcommands().empty()) {
    fmt::print(stderr, "{}", app.help());
    return kBadInput;
  }
  return std::fflush(stdout) == 0 ? 0 : fail(kFailed, "cannot write to standard output");
}

}  // namespace
}  // namespace slamscope::cli

int main(int argc, char** argv) {
  namespace cli = slamscope::cli;
  try {
    return cli::execute(argc, argv);
  } catch (const slamscope::InputError& error) {
    return cli::fail(cli::kBadInput, error.what());
  } catch (const std::exception& error) {
    return cli::fail(cli::kFailed, error.what());
  }
}
