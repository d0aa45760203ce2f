#pragma once

#include <optional>
#include <string>
#include <vector>

#include "pwmstage/bench/results/result.hpp"
#include "pwmstage/bench/scenario/image_setup.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"
#include "pwmstage/chip/stm32f4.hpp"

namespace pwmstage {

/// How a firmware image stands when its run ends or its CPU halts.
struct ImageEnding {
  const ElfImage& program;
  const chip::Bus& bus;
  const chip::Activity& activity;
  std::vector<chip::Remark> remarks;

  std::optional<std::string> storm;
  Frequency cpu_clock;
  Time at;
  bool has_switched = false;
  bool has_shown_something = false;  ///< Text, watched variables or a running timer
};

ImageEnding ending_of(const ImageSetup& setup, chip::Stm32f4& chip, Time at);

/// The cause and the place, and the chip's remarks, one of which may be the deeper cause.
std::string describe_halt(const chip::Cpu::Halt& halt, const ImageEnding& ending);

/// Gives the result its CPU figures and warnings. Throws std::runtime_error if the program is
/// stuck.
void judge_ending(const Scenario& scenario, const ImageEnding& ending, Result& result);

}  // namespace pwmstage
