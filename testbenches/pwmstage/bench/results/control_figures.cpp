// The figures of the timer, the gate driver and the CPU.

#include "pwmstage/bench/results/figure_table.hpp"

namespace pwmstage::figure_table {

void add_pwm(std::vector<Figure>& table) {
  const auto pwm = [](const Result& r) { return &r.pwm; };
  Group<RealisedPwm>(table, "pwm", pwm)
      .add("period_clocks", Unit::count, &RealisedPwm::period_clocks)
      .add("dead_time_clocks", Unit::count, [](auto& p) { return p.dead_time.clocks(); })
      .add("realised_frequency", Unit::hertz,
           [](auto& p) { return p.period_clocks > 0 ? number(1.0 / p.period()) : std::nullopt; })
      .add("realised_dead_time", Unit::second, [](auto& p) { return p.timers_dead_time(); })
      .add("psc", Unit::count, [](auto& p) { return p.base.prescaler; })
      .add("arr", Unit::count, [](auto& p) { return p.base.auto_reload; })
      .add("rcr", Unit::count, &RealisedPwm::repetition)
      .add("ckd", Unit::count, [](auto& p) { return p.dead_time.ckd; })
      .add("dtg", Unit::count, [](auto& p) { return p.dead_time.dtg; });
  for (std::size_t leg = 0; leg < max_legs; ++leg) {
    Group<RealisedPwm>(table, "pwm", pwm, leg == 2 ? Figure::three_legs : Figure::nothing)
        .add("ccr" + std::to_string(leg + 1), Unit::count,
             [leg](auto& p) { return p.compares[leg]; })
        .add(leg_name("duty_", leg), Unit::ratio, [leg](auto& p) { return p.duties[leg]; });
  }
  Group<RealisedPwm>(table, "pwm", pwm, Figure::output_frequency)
      .add("output_frequency", Unit::hertz, &RealisedPwm::output_frequency);
}

void add_driver(std::vector<Figure>& table) {
  const auto whole = [](const Result& r) { return &r; };
  Group<RealisedPwm>(
      table, "driver", [](auto& r) { return r.pwm.driver ? &r.pwm : nullptr; }, Figure::driver)
      .add("real_dead_time", Unit::second, [](auto& p) { return p.real_dead_time(); });
  Group<Result>(table, "driver", whole, Figure::bootstrap)
      .add("longest_on_time", Unit::second, &Result::longest_on_time);
  Group<Result>(table, "run", whole, Figure::chopping)
      .add("first_chop", Unit::second, &Result::first_chop);
}

void add_cpu(std::vector<Figure>& table) {
  Group<CpuUse>(
      table, "cpu", [](auto& r) { return if_any(r.cpu); }, Figure::image)
      .add("clock", Unit::hertz, &CpuUse::clock)
      .add("load", Unit::ratio, &CpuUse::load)
      .add("handler_load", Unit::ratio, &CpuUse::handler_load)
      .add("longest_handler", Unit::second, [](const CpuUse& cpu) {
        return cpu.handlers.empty() ? Time() : cpu.handlers[0].longest;
      });
}

}  // namespace pwmstage::figure_table
