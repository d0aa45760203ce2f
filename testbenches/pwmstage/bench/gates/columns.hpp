#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "pwmstage/bench/gates/gates.hpp"
#include "pwmstage/bench/scenario/axis.hpp"

namespace pwmstage {

// What the traces of all sources share.

/// A named axis has a scope of its own, and since a CSV has none, its name in each column's too.
WaveformColumn axis_column(const Axis& axis, std::string_view module, const std::string& name,
                           WaveformColumn::Kind kind = WaveformColumn::Kind::real);

/// Adds STEM_a_high, STEM_a_low and so on. The leg's letter takes the place of any {} in `module`.
void add_pin_columns(const Axis& axis, std::string_view module, std::string_view stem,
                     std::vector<WaveformColumn>& columns);

/// Writes the gates of so many legs, in that order.
GateTrace::Cell fill_gates(const LegStates& states, std::size_t legs, GateTrace::Cell cell);

}  // namespace pwmstage
