#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "pwmstage/bench/running/start.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"
#include "pwmstage/bench/stm32/processor.hpp"
#include "pwmstage/probes/waveform_writers.hpp"

namespace pwmstage {

/// A column of the circuit's, and the signal of a network that fills it.
struct TracedSignal {
  WaveformColumn column;
  std::string signal;
};

/// The stage's, then those of each part on the link, then the motor's. With named axes, the link's
/// and then each axis's.
std::vector<TracedSignal> traced_signals(const Scenario& scenario);

/// A trace's columns: those of each axis's gates, then any processor's, then the circuit's.
std::vector<WaveformColumn> trace_columns(const Start& start);

/// The place of a column that is known to be there.
std::size_t column_index(const std::vector<WaveformColumn>& columns, std::string_view name);

}  // namespace pwmstage
