#include "pwmstage/bench/stm32/timer_trace.hpp"

#include <fmt/core.h>

#include "pwmstage/bench/gates/columns.hpp"
#include "pwmstage/timer/periods.hpp"

namespace pwmstage {
namespace {

bool has_a_driver(const Axis& axis) { return axis.driver || axis.chopping; }

}  // namespace

std::vector<WaveformColumn> timer_columns(const Axis& axis) {
  using Kind = WaveformColumn::Kind;
  std::vector<WaveformColumn> columns{axis_column(axis, "timer", "counter", Kind::count)};
  for (const char* line : {"interrupt", "trigger", "break_active"}) {
    columns.push_back(axis_column(axis, "timer", line, Kind::bit));
  }
  for (std::size_t leg = 0; leg < axis.initial.bridge.legs; ++leg) {
    columns.push_back(axis_column(
        axis, "timer", fmt::format("reference_{}", static_cast<char>('a' + leg)), Kind::bit));
  }
  add_pin_columns(axis, has_a_driver(axis) ? "driver" : "dead_time_{}", "gate", columns);
  if (axis.chopping) {
    columns.push_back(axis_column(axis, "driver", "limiting", Kind::bit));
  }
  if (has_a_driver(axis)) {
    add_pin_columns(axis, "dead_time_{}", "pin", columns);
  }
  return columns;
}

Instant TimerTrace::follow(Instant time) {
  replica_.advance_to(time);
  return replica_.next_change();
}

Instant TimerTrace::period_end() const {
  return replica_.timeline().instant_of(next_period_start(replica_.core()));
}

GateTrace::Cell TimerTrace::fill(const std::vector<LegStates>& legs, Cell cell) const {
  const auto add_bit = [&cell](bool bit) { *cell++ = bit ? 1 : 0; };
  const TimerCore& timer = replica_.core();
  const std::size_t count = axis_.initial.bridge.legs;
  *cell++ = timer.read(Register::cnt);
  for (const bool line : {timer.interrupt(), timer.trigger(), timer.break_active()}) {
    add_bit(line);
  }
  for (std::size_t leg = 0; leg < count; ++leg) {
    add_bit(timer.reference(leg));
  }
  cell = fill_gates(legs[index_], count, cell);
  if (has_a_driver(axis_)) {
    const DriverState driver = replica_.driver();
    if (axis_.chopping) {
      add_bit(driver.is_limiting);
    }
    for (std::size_t leg = 0; leg < count; ++leg) {
      add_bit(driver.inputs[leg].high);
      add_bit(driver.inputs[leg].low);
    }
  }
  return cell;
}

}  // namespace pwmstage
