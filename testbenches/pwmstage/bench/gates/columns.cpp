#include "pwmstage/bench/gates/columns.hpp"

#include <fmt/core.h>

#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {

WaveformColumn axis_column(const Axis& axis, std::string_view module, const std::string& name,
                           WaveformColumn::Kind kind) {
  if (axis.name.empty()) {
    return {fmt::format("pwmstage.{}", module), name, kind};
  }
  const std::string own = "axis_" + axis.name;
  return {fmt::format("pwmstage.{}.{}", own, module), own + '_' + name, kind};
}

void add_pin_columns(const Axis& axis, std::string_view module, std::string_view stem,
                     std::vector<WaveformColumn>& columns) {
  for (std::size_t leg = 0; leg < axis.initial.bridge.legs; ++leg) {
    const std::string letter(1, static_cast<char>('a' + leg));
    for (const char* side : {"high", "low"}) {
      columns.push_back(axis_column(axis, replaced(module, "{}", letter),
                                    fmt::format("{}_{}_{}", stem, letter, side),
                                    WaveformColumn::Kind::bit));
    }
  }
}

GateTrace::Cell fill_gates(const LegStates& states, std::size_t legs, GateTrace::Cell cell) {
  for (std::size_t leg = 0; leg < legs; ++leg) {
    for (const LegState side : {LegState::high, LegState::low}) {
      *cell++ = states[leg] == side || states[leg] == LegState::shorted ? 1 : 0;
    }
  }
  return cell;
}

}  // namespace pwmstage
