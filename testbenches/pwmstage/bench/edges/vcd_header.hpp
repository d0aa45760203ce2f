#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "pwmstage/bench/edges/gate_file.hpp"
#include "pwmstage/bench/edges/vcd_words.hpp"

namespace pwmstage {

/// What the definitions of a VCD say of its times and of the wanted pins.
struct VcdHeader {
  /// A signal's code, as a number.
  using Code = std::uint64_t;

  struct Pin {
    Code code;
    std::size_t bit;  ///< From the right of the signal's value
  };

  long double femtoseconds_a_unit = 0;
  std::vector<Code> codes;  ///< Of all signals, sorted
  std::array<std::optional<Pin>, pin_count> pins;

  static Code code_of(std::string_view word);
};

/// Reads up to the end of $enddefinitions. Throws UnknownPins or InputError.
VcdHeader read_vcd_header(VcdWords& words, const PinNames& names);

}  // namespace pwmstage
