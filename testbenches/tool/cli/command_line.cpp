#include "tool/cli/command_line.hpp"

#include <CLI/CLI.hpp>
#include <algorithm>
#include <cctype>
#include <functional>
#include <sstream>

#include "pwmstage/bench/scenario/resolve.hpp"
#include "pwmstage/bench/scenario/starter.hpp"
#include "pwmstage/bench/support/limits.hpp"
#include "pwmstage/bench/support/output_file.hpp"
#include "pwmstage/bench/support/resources.hpp"
#include "tool/cli/commands.hpp"
#include "tool/output/report_inputs.hpp"
#include "tool/output/set_up_summary.hpp"
#include "tool/output/spice_deck.hpp"

namespace pwmstage {
namespace {

/// What the chosen command does, once all its arguments have been parsed.
using Action = std::function<ExitStatus()>;

template <typename Command>
Command& state_of(CLI::App& command, Action& action) {
  auto state = std::make_shared<Command>();
  command.callback([state, &action] { action = [state] { return execute(*state); }; });
  return *state;
}

void add_repeatable(CLI::App& command, const char* name, std::vector<std::string>& values,
                    const char* form, const char* meaning) {
  command.add_option(name, values, meaning)->type_name(form)->allow_extra_args(false);
}

void add_set(CLI::App& command, std::vector<std::string>& values) {
  add_repeatable(command, "--set", values, "KEY=VALUE", "Override a key of the scenario");
}

void add_loading(CLI::App& command, ScenarioOptions& loading) {
  add_set(command, loading.set);
  command
      .add_option_function<std::vector<std::string>>(
          "--deny",
          [&loading](const std::vector<std::string>& names) {
            loading.denied = topics_named(names);
          },
          "Fail on the warning of this name, or on all")
      ->type_name("NAME")
      ->delimiter(',')
      ->allow_extra_args(false);
  command.add_flag("--trust-firmware", loading.trusts_firmware,
                   "Run the native library that the scenario names");
}

void add_force(CLI::App& command, bool& force) {
  command.add_flag("--force", force,
                   "Replace a file that is not pwmstage's own, or an unfinished sweep");
}

CLI::Option* add_file(CLI::App& command, const char* name, std::string& path, const char* meaning) {
  const CLI::Validator is_named(
      [](const std::string& text) { return text.empty() ? "a file needs a name" : ""; }, "");
  return command.add_option(name, path, meaning)->type_name("FILE")->check(is_named);
}

void add_report(CLI::App& command, std::string& path) {
  add_file(command, "--report", path, "Write a page (.html) or its main picture (.png)");
}

/// The parser would take a leading zero for octal.
std::string in_decimal(std::string text) {
  const std::size_t sign = text.find_first_not_of("+- ");
  while (sign != std::string::npos && sign + 1 < text.size() && text[sign] == '0' &&
         std::isdigit(static_cast<unsigned char>(text[sign + 1])) != 0) {
    text.erase(sign, 1);
  }
  return text;
}

template <typename Number>
void add_count(CLI::App& command, const char* name, Number& value, std::uint64_t max,
               const char* meaning) {
  command.add_option(name, value, meaning)
      ->type_name("N")
      ->transform(in_decimal)
      ->check(CLI::Range(1.0, static_cast<double>(max)).description(""));
}

void add_study(CLI::App& command, StudyOptions& study) {
  add_file(command, "scenario", study.scenario, "The scenario")->required();
  add_loading(command, study.loading);
  add_repeatable(command, "--vary", study.vary, "KEY=VALUES",
                 "FROM:TO:COUNT[:log] or A,B,C; several make a grid");
  add_repeatable(command, "--spread", study.spread, "KEY=20%",
                 "Scatter a value evenly, this far either way");
  add_count(command, "--samples", study.samples, limits::sweep_points,
            "Monte Carlo samples at each point (1000)");
  command.add_option("--seed", study.seed, "Of those samples (1)")
      ->type_name("S")
      ->transform(in_decimal);
  add_count(command, "--jobs", study.jobs, limits::jobs, "Processes to use (one a core)");
}

void add_run(CLI::App& app, Action& action) {
  CLI::App& command = *app.add_subcommand("run", "Simulate scenarios and check them");
  auto& run = state_of<RunCommand>(command, action);
  command.add_option("scenarios", run.scenarios, "Scenario files, or folders of them")
      ->type_name("FILE")
      ->required();
  add_loading(command, run.loading);
  command.add_flag("--json", run.json, "Print one JSON object a scenario");
  command.add_flag("--explain", run.explain, "Account for the distance from the closed form");
  add_file(command, "--vcd", run.vcd, "Write waveforms, and a GTKWave save file beside them");
  add_file(command, "--csv", run.csv, "Write waveforms as a table");
  add_report(command, run.report);
  add_force(command, run.force);
  add_file(command, "--junit", run.junit, "Write JUnit XML");
  command
      .add_option_function<std::string>(
          "--timer",
          [&run](const std::string& mode) {
            run.timer = mode == "clocked" ? TimerMode::clocked : TimerMode::event;
          },
          "Sleep between events, or step on every clock (event)")
      ->type_name("")
      ->transform(CLI::IsMember({"event", "clocked"}, CLI::ignore_case));
  add_count(command, "--jobs", run.jobs, limits::jobs, "Scenarios to run at once (one a core)");
  command.footer(R"(Examples:
  pwmstage run drive.toml --set pwm.frequency=40kHz --vcd drive.vcd
  pwmstage run drive.toml --explain --report drive.html
  pwmstage run scenarios --junit results.xml)");
}

void add_sweep(CLI::App& app, Action& action) {
  CLI::App& command =
      *app.add_subcommand("sweep", "Run a scenario over a grid or a Monte Carlo spread");
  auto& sweep = state_of<SweepCommand>(command, action);
  add_study(command, sweep.study);
  add_file(command, "--out", sweep.out, "The CSV file (standard output)");
  add_report(command, sweep.report);
  add_force(command, sweep.force);
  command.add_option("--shard", sweep.shard, "Run only the K-th of N parts, from 1")
      ->type_name("K/N");
  command.add_flag("--resume", sweep.resume, "Carry on from the rows in the --out file");
  command.add_flag("--dry-run", sweep.dry_run,
                   "Check the options and any rows to resume, and stop");
  command.footer(R"(Examples:
  pwmstage sweep drive.toml --vary drive.duty=0:1:21 --vary pwm.frequency=10k:100k:5:log --out grid.csv
  pwmstage sweep drive.toml --spread capacitor.capacitance=20% --samples 500 --out spread.csv)");
}

void add_merge(CLI::App& app, Action& action) {
  CLI::App& command = *app.add_subcommand("merge", "Join the shards of a sweep");
  auto& merge = state_of<MergeCommand>(command, action);
  command.add_option("shards", merge.shards, "The shards' CSV files, in any order")
      ->type_name("FILE")
      ->required();
  add_file(command, "--out", merge.out, "The whole sweep's CSV file")->required();
  add_force(command, merge.force);
  command.footer("Example:\n  pwmstage merge shard-*.csv --out grid.csv");
}

void add_size(CLI::App& app, Action& action) {
  CLI::App& command =
      *app.add_subcommand("size", "Find the smallest part that meets every rating and limit");
  auto& size = state_of<SizeCommand>(command, action);
  command.add_option("--find", size.find, "A count, or an E12 capacitance or inductance")
      ->type_name("KEY=FROM:TO")
      ->required();
  add_study(command, size.study);
  command.add_flag("--json", size.json, "Print the answer as JSON");
  add_report(command, size.report);
  add_force(command, size.force);
  command.footer(
      "Example:\n  pwmstage size drive.toml --find capacitor.count=1:10 --vary drive.duty=0:1:21");
}

void add_choose(CLI::App& app, Action& action) {
  CLI::App& command = *app.add_subcommand(
      "choose", "Rank the banks of a parts list that meet every rating and limit");
  auto& choose = state_of<ChooseCommand>(command, action);
  add_file(command, "--parts", choose.parts, "The capacitors on offer, as CSV")->required();
  command.add_option("--bank", choose.choosing.bank, "The bank to choose, where there are several")
      ->type_name("NAME");
  command
      .add_option_function<std::string>(
          "--minimise,--minimize",
          [&choose](const std::string& aim) {
            choose.choosing.aim = aim == "price"    ? Aim::price
                                  : aim == "volume" ? Aim::volume
                                                    : Aim::count;
          },
          "What to rank by (price)")
      ->type_name("")
      ->transform(CLI::IsMember({"price", "volume", "count"}, CLI::ignore_case));
  add_count(command, "--max-count", choose.choosing.most_parts, 10'000,
            "The most parts in the bank (100)");
  add_count(command, "--top", choose.choosing.most_choices, limits::listed_parts,
            "How many banks to rank (100)");
  add_study(command, choose.study);
  command.add_flag("--json", choose.json, "Print the answer as JSON");
  add_report(command, choose.report);
  add_force(command, choose.force);
  command.footer(
      "Example:\n  pwmstage choose drive.toml --parts parts.csv --vary drive.duty=0:1:21 --report "
      "bank.html");
}

struct SpiceCommand {
  std::string scenario;
  std::vector<std::string> set;
};

ExitStatus execute(const SpiceCommand& command) {
  const Scenario scenario = load_scenario(command.scenario, command.set);
  tell_warnings(scenario.warnings);
  print(spice_deck(scenario));
  return exit_done;
}

void add_spice(CLI::App& app, Action& action) {
  CLI::App& command = *app.add_subcommand("spice", "Print an ngspice deck of the same circuit");
  auto& spice = state_of<SpiceCommand>(command, action);
  add_file(command, "scenario", spice.scenario, "The scenario")->required();
  add_set(command, spice.set);
  command.footer("Example:\n  pwmstage spice drive.toml > drive.cir && ngspice -b drive.cir");
}

struct NewCommand {};

ExitStatus execute(const NewCommand& /*command*/) {
  print(starter_scenario());
  return exit_done;
}

void add_new(CLI::App& app, Action& action) {
  CLI::App& command =
      *app.add_subcommand("new", "Print a commented starter scenario with every key");
  state_of<NewCommand>(command, action);
  command.footer("Example:\n  pwmstage new > drive.toml");
}

ExitStatus parse_and_execute(int argc, char** argv) {
  CLI::App app("A cycle-accurate model of a PWM timer, dead time, bridge, load and DC link.",
               "pwmstage");
  app.set_version_flag("--version", "pwmstage " PWMSTAGE_VERSION);
  app.require_subcommand(0, 1);
  note_invocation(PWMSTAGE_VERSION, {argv, argv + argc});
  Action action;
  for (const auto add : {add_run, add_sweep, add_merge, add_size, add_choose, add_spice, add_new}) {
    add(app, action);
  }
  app.footer(R"(Examples:
  pwmstage new > drive.toml
  pwmstage run drive.toml --vcd drive.vcd
  pwmstage sweep drive.toml --vary drive.duty=0:1:21 --out duty.csv
  pwmstage size drive.toml --set capacitor.rated_ripple=2A --find capacitor.count=1:10
  pwmstage choose drive.toml --parts parts.csv --vary drive.duty=0:1:21

Exit status: 0 done, 1 a check failed, 2 bad input or usage, 3 could not finish.)");
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    std::ostringstream text;
    app.exit(request, text, text);
    print(text.str());
    return exit_done;
  } catch (const CLI::ParseError& error) {
    throw InputError(std::string(error.what()) + "; see --help");
  }
  if (!action) {
    throw InputError("give a command: run, sweep, merge, size, choose, spice or new; see --help");
  }
  return action();
}

}  // namespace

bool tell_and_deny(const Findings& warnings, const Study& study) {
  tell_warnings(warnings);
  const bool is_denied = has_any(warnings, study.base().denied);
  if (is_denied) {
    tell("this fails, since --deny names one of those warnings");
  }
  return is_denied;
}

std::string example_line(const Study& study) {
  const std::vector<std::filesystem::path> files = study.firmware_files();
  const auto example = std::find_if(files.begin(), files.end(), [](const auto& file) {
    return file.parent_path() == shipped_firmware_folder();
  });
  return example_line(example == files.end() ? "" : example->filename().string());
}

ExitStatus run_command_line(int argc, char** argv) {
  try {
    return parse_and_execute(argc, argv);
  } catch (const std::exception& error) {
    tell(error.what());
    return status_of(error);
  }
}

}  // namespace pwmstage
