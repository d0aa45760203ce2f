// The figures of the switches' and the capacitors' heat.

#include "pwmstage/bench/results/figure_table.hpp"

namespace pwmstage::figure_table {

void add_heat(Table& table) {
  Group<CapacitorStress>(table, {"stress", Owner::each_bank, Span::whole_run, Figure::multipliers},
                         the_stress)
      .of(Subject::ripple_stress)
      .add("unweighted_ripple", Unit::ampere, &CapacitorStress::unweighted_ripple);
  Group<CapacitorStress>(table, {"stress", Owner::each_bank, Span::whole_run, Figure::core_heat},
                         the_stress)
      .of(Subject::ripple_stress)
      .add("core_temperature", Unit::celsius, &CapacitorStress::core_temperature);

  constexpr unsigned needs = Figure::switch_heat;
  const auto with_heat = [](const Scope& s) { return s.result.axes[0].heat ? &s : nullptr; };
  Group<Scope>(table, {"power", Owner::each_axis, Span::window, needs}, with_heat)
      .of(Subject::switching_loss)
      .add("switching_loss", Unit::watt, [](auto& s) {
        return s.axis ? s.axis->heat->switching_loss : *s.result.switching_loss();
      });
  Group<Result>(table, {"power", Owner::link, Span::window, needs}, the_result)
      .of(Subject::efficiency)
      .add("efficiency", Unit::ratio, &Result::efficiency);
  Group<Scope>(table, {"stress", Owner::each_axis, Span::whole_run, needs}, with_heat)
      .of(Subject::junction)
      .add("junction_temperature", Unit::celsius,
           [](auto& s) { return s.axis ? s.axis->heat->junction : s.result.junction(); });
  Group<Result>(table, {"stress", Owner::link, Span::whole_run, needs}, the_result)
      .of(Subject::overshoot)
      .add("overshoot", Unit::volt, &Result::overshoot);
  Group<Scope>(table, {"run", Owner::only_an_axis, Span::none, needs}, with_heat)
      .of(Subject::setting)
      .add("on_resistance", Unit::ohm, [](auto& s) { return s.axis->bridge.on_resistance; });
  for (std::size_t index = 0; index < 2 * max_legs; ++index) {
    const auto own = [index](const Scope& s) {
      return s.axis->heat ? element(s.axis->heat->switches, index) : nullptr;
    };
    Group<SwitchHeat>(table,
                      {"switches." + switch_name(index), Owner::only_an_axis, Span::whole_run,
                       index < 4 ? needs : needs | Figure::three_legs},
                      own)
        .of(Subject::conduction_loss)
        .add("conduction_loss", Unit::watt, &SwitchHeat::conduction)
        .of(Subject::diode_loss)
        .add("diode_loss", Unit::watt, &SwitchHeat::diode)
        .of(Subject::switching_loss)
        .add("switching_loss", Unit::watt, &SwitchHeat::switching)
        .of(Subject::junction)
        .add("junction_temperature", Unit::celsius, &SwitchHeat::junction);
  }
}

}  // namespace pwmstage::figure_table
