#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <vector>

#include "pwmstage/bench/image/variable.hpp"
#include "pwmstage/chip/pin.hpp"
#include "pwmstage/units.hpp"

namespace pwmstage {

/// What is wired to one of the ADCs' inputs.
struct AnalogInput {
  /// In the order of adc.signal's words.
  enum class Signal : std::uint8_t {
    load_current,
    phase_b_current,
    phase_c_current,
    link_voltage,
    shunt_a,
    shunt_b,
    shunt_c,
  };

  Signal signal;
  std::size_t axis;
  double gain;
  Voltage offset;

  [[nodiscard]] bool is_shunt() const { return signal >= Signal::shunt_a; }
  /// Of a current.
  [[nodiscard]] std::size_t leg() const { return static_cast<std::size_t>(signal) % 4; }
};

struct VariableChange {
  Time at;  ///< One that is due before main begins waits for that.
  Variable variable;
  double value;
};

/// A firmware image, and how its chip is wired to the board.
struct ImageSetup {
  explicit ImageSetup(const std::filesystem::path& path) : program(path) {}

  ElfImage program;

  Frequency crystal;

  std::array<std::optional<AnalogInput>, 16> inputs;
  std::vector<chip::Pin> gate_pins;  ///< Empty if they are left to the program
  std::vector<chip::Pin> hall_pins;  ///< Three
  double encoder_lines = 0;
  /// One for each axis in turn. If there are none, every timer has the first axis's encoder.
  std::vector<unsigned> encoder_timers;
  std::vector<Variable> watched;
  std::vector<VariableChange> changes;  ///< By time
};

}  // namespace pwmstage
