// The figures of the switches' and the capacitors' heat.

#include "pwmstage/bench/results/figure_table.hpp"

namespace pwmstage::figure_table {

void add_heat(std::vector<Figure>& table) {
  const auto whole = [](const Result& r) { return r.heat ? &r : nullptr; };
  const auto bridge = [](const Result& r) { return if_any(r.heat); };
  constexpr unsigned needs = Figure::switch_heat;
  add_capacitor_heat(table, [](const Result& r) { return &r.stress; });
  Group<BridgeHeat>(table, "power", bridge, needs)
      .add("switching_loss", Unit::watt, &BridgeHeat::switching_loss);
  Group<Result>(table, "power", whole, needs).add("efficiency", Unit::ratio, &Result::efficiency);
  Group<BridgeHeat>(table, "stress", bridge, needs)
      .add("junction_temperature", Unit::celsius, &BridgeHeat::junction);
  Group<Result>(table, "stress", whole, needs).add("overshoot", Unit::volt, &Result::overshoot);
  Group<Result>(table, "run", whole, needs).add("on_resistance", Unit::ohm, [](const Result& r) {
    return r.bridge.on_resistance;
  });
  for (std::size_t index = 0; index < 2 * max_legs; ++index) {
    const auto own = [index](const Result& r) {
      return r.heat ? element(r.heat->switches, index) : nullptr;
    };
    Group<SwitchHeat>(table, "switches." + switch_name(index), own,
                      index < 4 ? needs : needs | Figure::three_legs)
        .add("conduction_loss", Unit::watt, &SwitchHeat::conduction)
        .add("diode_loss", Unit::watt, &SwitchHeat::diode)
        .add("switching_loss", Unit::watt, &SwitchHeat::switching)
        .add("junction_temperature", Unit::celsius, &SwitchHeat::junction);
  }
}

}  // namespace pwmstage::figure_table
