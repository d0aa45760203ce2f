// The figures of the timer, the gate driver, the gates and the CPU.

#include <cmath>

#include "pwmstage/bench/results/figure_table.hpp"

namespace pwmstage::figure_table {
namespace {

const RealisedPwm* the_pwm(const Scope& scope) { return &scope.axis->pwm; }
const RealisedPwm* the_timers_pwm(const Scope& scope) {
  return scope.axis->pwm.registers ? the_pwm(scope) : nullptr;
}
const TimerRegisters* the_registers(const Scope& scope) {
  return if_any(scope.axis->pwm.registers);
}

}  // namespace

void add_pwm(Table& table) {
  const auto heading = [](unsigned needs) {
    return Heading{"pwm", Owner::only_an_axis, Span::none, needs};
  };
  Group<RealisedPwm>(table, heading(Figure::timer), the_timers_pwm)
      .of(Subject::setting)
      .add("period_clocks", Unit::count, &RealisedPwm::period_clocks)
      .add("dead_time_clocks", Unit::count, &RealisedPwm::dead_time_clocks);
  Group<RealisedPwm>(table, heading(Figure::nothing), the_pwm)
      .of(Subject::setting)
      .add("realised_frequency", Unit::hertz,
           [](auto& p) { return p.period_clocks > 0 ? number(1.0 / p.period()) : std::nullopt; });
  Group<RealisedPwm>(table, heading(Figure::timer), the_timers_pwm)
      .of(Subject::setting)
      .add("realised_dead_time", Unit::second, &RealisedPwm::timers_dead_time);
  Group<TimerRegisters>(table, heading(Figure::timer), the_registers)
      .of(Subject::setting)
      .add("psc", Unit::count, &TimerRegisters::prescaler)
      .add("arr", Unit::count, &TimerRegisters::auto_reload)
      .add("rcr", Unit::count, &TimerRegisters::repetition)
      .add("ckd", Unit::count, &TimerRegisters::clock_division)
      .add("dtg", Unit::count, &TimerRegisters::dead_time_code);
  for (std::size_t leg = 0; leg < max_legs; ++leg) {
    Group<RealisedPwm>(table,
                       heading(Figure::timer | (leg == 2 ? Figure::three_legs : Figure::nothing)),
                       the_timers_pwm)
        .of(Subject::setting)
        .add("ccr" + std::to_string(leg + 1), Unit::count,
             [leg](auto& p) { return p.registers->compares[leg]; })
        .add(leg_name("duty_", leg), Unit::ratio, [leg](auto& p) { return p.duties[leg]; });
  }
  Group<RealisedPwm>(table, heading(Figure::output_frequency), the_pwm)
      .of(Subject::setting)
      .add("output_frequency", Unit::hertz, &RealisedPwm::output_frequency);
}

void add_driver(Table& table) {
  Group<RealisedPwm>(table,
                     {"driver", Owner::only_an_axis, Span::none, Figure::driver | Figure::timer},
                     the_timers_pwm)
      .of(Subject::setting)
      .add("real_dead_time", Unit::second,
           [](auto& p) { return p.driver ? number(p.real_dead_time()) : std::nullopt; });
  Group<AxisResult>(table, {"driver", Owner::only_an_axis, Span::whole_run, Figure::bootstrap},
                    the_axis)
      .of(Subject::bootstrap)
      .add("longest_on_time", Unit::second, [](const AxisResult& axis) {
        const Value length = axis.bootstrap ? number(axis.longest_hold().length) : std::nullopt;
        return length == HUGE_VAL ? std::nullopt : length;
      });
  Group<AxisResult>(table, {"run", Owner::only_an_axis, Span::none, Figure::chopping}, the_axis)
      .of(Subject::setting)
      .add("first_chop", Unit::second, &AxisResult::first_chop);
}

void add_cpu(Table& table) {
  Group<CpuUse>(table, {"cpu", Owner::link, Span::none, Figure::image},
                [](auto& s) { return if_any(s.result.cpu); })
      .add("clock", Unit::hertz, &CpuUse::clock)
      .of(Subject::cpu)
      .add("load", Unit::ratio, &CpuUse::load)
      .add("handler_load", Unit::ratio, &CpuUse::handler_load)
      .add("longest_handler", Unit::second, [](const CpuUse& cpu) {
        return cpu.handlers.empty() ? Time() : cpu.handlers[0].longest;
      });
}

void add_gates(Table& table) {
  Group<GateTimes>(table, {"gates", Owner::only_an_axis, Span::whole_run},
                   [](auto& s) { return &s.axis->gates; })
      .of(Subject::setting)
      .add("shortest_high_side_pulse", Unit::second, &GateTimes::shortest_high_side_pulse)
      .add("shortest_low_side_pulse", Unit::second, &GateTimes::shortest_low_side_pulse)
      .add("shortest_dead_time", Unit::second, &GateTimes::shortest_dead_time);
}

}  // namespace pwmstage::figure_table
