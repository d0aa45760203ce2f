#pragma once

#include <string>
#include <vector>

#include "pwmstage/bench/gates/gate_source.hpp"
#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/support/replacing.hpp"
#include "tool/study/choosing.hpp"
#include "tool/study/study.hpp"

namespace pwmstage {

struct RunCommand {
  std::vector<std::string> scenarios;
  ScenarioOptions loading;
  bool force = false;
  bool json = false;
  bool explain = false;
  std::string vcd;
  std::string csv;
  std::string report;
  std::string junit;
  TimerMode timer = TimerMode::event;
  unsigned jobs = 0;

  [[nodiscard]] Output vcd_output() const { return {vcd, OutputKind::vcd, force}; }
  [[nodiscard]] Output csv_output() const { return {csv, OutputKind::waveform_table, force}; }
  [[nodiscard]] bool wants_waveforms() const {
    return !vcd.empty() || !csv.empty() || !report.empty();
  }
};

struct SweepCommand {
  StudyOptions study;
  std::string out;
  std::string report;
  std::string shard = "1/1";
  bool resume = false;
  bool force = false;
  bool dry_run = false;
};

struct MergeCommand {
  std::vector<std::string> shards;
  std::string out;
  bool force = false;
};

struct SizeCommand {
  StudyOptions study;
  std::string find;
  bool json = false;
  std::string report;
  bool force = false;
};

struct ChooseCommand {
  StudyOptions study;
  std::string parts;
  ChoosingOptions choosing;
  bool json = false;
  std::string report;
  bool force = false;
};

/// Tells a study's warnings, and says whether --deny makes one of them a failure.
bool tell_and_deny(const Findings& warnings, const Study& study);
/// The line that says so, if a study runs a shipped example's firmware.
std::string example_line(const Study& study);

ExitStatus execute(const RunCommand& command);
ExitStatus execute(const SweepCommand& command);
ExitStatus execute(const MergeCommand& command);
ExitStatus execute(const SizeCommand& command);
ExitStatus execute(const ChooseCommand& command);

}  // namespace pwmstage
