#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "pwmstage/bench/scenario/scenario.hpp"
#include "pwmstage/probes/waveform_writers.hpp"

namespace pwmstage {

inline constexpr const char* cpu_scope = "pwmstage.cpu";

/// A column of the circuit's, and the signal of a network that fills it.
struct TracedSignal {
  WaveformColumn column;
  std::string signal;
};

/// The stage's, then those of each part on the link, then the motor's. With named axes, the link's
/// and then each axis's.
std::vector<TracedSignal> traced_signals(const Scenario& scenario);

/// A trace's columns: each axis's timer and gates, then the circuit's.
std::vector<WaveformColumn> trace_columns(const Scenario& scenario);

/// The place of a column that is known to be there.
std::size_t column_index(const std::vector<WaveformColumn>& columns, std::string_view name);

/// Those of a firmware image: whether its CPU is awake, whether in a handler and of which
/// exception, and its watched variables. They come before the circuit's.
std::vector<WaveformColumn> firmware_columns(const Scenario& scenario);

}  // namespace pwmstage
