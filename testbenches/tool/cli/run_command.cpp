#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <filesystem>
#include <map>
#include <optional>

#include "pwmstage/bench/support/output_file.hpp"
#include "pwmstage/bench/support/packing.hpp"
#include "pwmstage/bench/support/progress.hpp"
#include "pwmstage/bench/support/text.hpp"
#include "pwmstage/bench/support/workers.hpp"
#include "tool/cli/commands.hpp"
#include "tool/cli/single_run.hpp"
#include "tool/output/gtkwave.hpp"
#include "tool/output/json.hpp"
#include "tool/output/junit.hpp"
#include "tool/output/report.hpp"
#include "tool/output/summary.hpp"
#include "tool/output/trace_files.hpp"

namespace pwmstage {

namespace {

namespace fs = std::filesystem;

struct Outcome {
  TestCase test;
  std::string json;
  Findings warnings;
};

std::string packed_outcome(const Outcome& outcome) {
  const auto& [file, name, status, verdict, reason, screen, seconds] = outcome.test;
  return packed({file, name, std::to_string(status), verdict, reason, screen,
                 packed_number(seconds), outcome.json, packed_findings(outcome.warnings)});
}

Outcome unpacked_outcome(const std::string& bytes) {
  const std::vector<std::string> fields = unpacked(bytes);
  return {{fields[0], fields[1], static_cast<ExitStatus>(std::stoi(fields[2])), fields[3],
           fields[4], fields[5], unpacked_number(fields[6])},
          fields[7],
          unpacked_findings(fields[8])};
}

Outcome outcome_of(const std::string& file, const Result& result) {
  const Verdict verdict = result.verdict();
  return {{file, result.name, verdict == Verdict::fail ? exit_check_failed : exit_done,
           std::string(name_of(verdict)), verdict_reason(result), summary(result)},
          json_line(result),
          result.warnings};
}

Outcome outcome_of(const std::string& file, ExitStatus status, const std::string& error) {
  const std::string name = fs::path(file).stem().string();
  return {{file, name, status, "error", error, {}}, json_line_for_error(name, error), {}};
}

/// Runs a scenario, whatever comes of it. `deliver` gets a result before its files are committed.
Outcome attempt(const std::string& file, const RunCommand& command,
                const std::function<void(const Outcome&)>& deliver = {}) {
  const auto start = std::chrono::steady_clock::now();
  Outcome outcome;
  try {
    run_scenario(file, command, static_cast<bool>(deliver), [&](const Result& result) {
      outcome = outcome_of(file, result);
      if (deliver) {
        deliver(outcome);
      }
    });
  } catch (const std::exception& error) {
    outcome = outcome_of(file, status_of(error), error.what());
  }
  outcome.test.seconds =
      std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  return outcome;
}

/// A folder stands for the .toml files in and below it, in the order of their names.
std::vector<std::string> scenario_files(const std::vector<std::string>& arguments) {
  std::vector<std::string> files;
  for (const std::string& argument : arguments) {
    std::error_code error;
    if (!fs::is_directory(argument, error)) {
      files.push_back(argument);
      continue;
    }
    std::vector<std::string> found;
    for (const auto& entry : fs::recursive_directory_iterator(argument, error)) {
      const bool is_hidden = starts_with(entry.path().filename().string(), ".");
      if (lower_case(entry.path().extension().string()) == ".toml" && !is_hidden &&
          !entry.is_directory()) {
        found.push_back(entry.path().string());
      }
    }
    if (found.empty()) {
      throw InputError(fmt::format(
          "{}: {}", argument, error ? error.message() : "there is no .toml file in this folder"));
    }
    std::sort(found.begin(), found.end());
    files.insert(files.end(), found.begin(), found.end());
  }
  return files;
}

std::vector<TestCase> run_one(const std::string& file, const RunCommand& command) {
  const Outcome outcome = attempt(file, command, [&](const Outcome& finished) {
    tell_warnings(finished.warnings);
    print(command.json ? finished.json : finished.test.summary);
  });
  if (outcome.test.status > exit_check_failed) {
    tell(outcome.test.reason);
  }
  return {outcome.test};
}

void announce(const Outcome& outcome, bool as_json) {
  const TestCase& test = outcome.test;
  for (const Finding& warning : outcome.warnings) {
    tell_warnings({{warning.topic, (starts_with(warning.text, test.file) ? "" : test.file + ": ") +
                                       warning.text}});
  }
  if (test.status > exit_check_failed) {
    tell(fmt::format("{}{}",
                     test.reason.find(test.file) == std::string::npos ? test.file + ": " : "",
                     test.reason));
  }
  const std::string why =
      test.status == exit_done ? "" : ": " + printable(split(test.reason, '\n').front());
  print(as_json ? outcome.json
                : fmt::format("{:10}{}{}\n", test.verdict, printable(test.file), why));
}

std::vector<TestCase> run_many(const std::vector<std::string>& files, const RunCommand& command) {
  std::vector<TestCase> cases;
  std::map<std::string, int> verdicts;
  Progress progress("Running");
  Work work;
  work.end = files.size();
  work.jobs = command.jobs;
  work.fresh_process_each = true;
  work.task = [&](std::uint64_t index) { return packed_outcome(attempt(files[index], command)); };
  work.on_crash = [&](std::uint64_t index, const std::string& how) {
    return packed_outcome(outcome_of(files[index], exit_unfinished, how));
  };
  work.take = [&](std::uint64_t, const std::string& bytes) {
    const Outcome outcome = unpacked_outcome(bytes);
    progress.clear();
    announce(outcome, command.json);
    ++verdicts[cases.emplace_back(outcome.test).verdict];
    return true;
  };
  work.on_idle = [&] {
    progress.update(static_cast<double>(cases.size()) / static_cast<double>(files.size()));
  };
  run_in_workers(work);

  const std::string total =
      fmt::format("{} scenarios: {} pass, {} fail, {} unchecked, {} could not be run", cases.size(),
                  verdicts["pass"], verdicts["fail"], verdicts["unchecked"], verdicts["error"]);
  command.json ? tell(total) : print(total + '\n');
  return cases;
}

}  // namespace

ExitStatus execute(const RunCommand& command) {
  const std::vector<std::string> files = scenario_files(command.scenarios);
  const bool needs_one = command.wants_waveforms() || (command.explain && !command.json);
  if (files.size() > 1 && needs_one) {
    throw InputError(
        fmt::format("--vcd, --csv, --report and --explain are for one scenario, and there are {}",
                    files.size()));
  }
  require_distinct(
      {command.vcd, save_file_for(command.vcd), command.csv, command.report, command.junit},
      {files.begin(), files.end()});
  require_plain_waveforms(command.vcd, "VCD");
  require_plain_waveforms(command.csv, "CSV");
  // A refusal should not have to wait for the steady state.
  for (const Output& output :
       {command.vcd_output(), command.csv_output(), report_output(command.report, command.force)}) {
    require_replaceable(output);
  }
  std::optional<OutputFile> junit;
  if (!command.junit.empty()) {
    junit.emplace(Output{command.junit, OutputKind::junit, command.force});
  }
  const bool is_one = files == command.scenarios ? files.size() == 1 : needs_one;
  const std::vector<TestCase> cases =
      is_one ? run_one(files.front(), command) : run_many(files, command);
  if (junit) {
    junit->stream() << junit_xml(cases);
    junit->commit();
  }
  return std::max_element(cases.begin(), cases.end(),
                          [](auto& a, auto& b) { return a.status < b.status; })
      ->status;
}

}  // namespace pwmstage
