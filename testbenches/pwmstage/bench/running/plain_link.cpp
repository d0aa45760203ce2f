#include "pwmstage/bench/running/plain_link.hpp"

#include <algorithm>

namespace pwmstage {
namespace {

Clamp clamp_like(const Brake& brake) {
  const Voltage gap = brake.on_voltage - brake.off_voltage;
  return {brake.off_voltage + gap / 4.0, gap / brake.on_voltage * brake.resistance / 2.0};
}

}  // namespace

Scenario on_a_plain_link(Scenario scenario) {
  const Voltage supply = scenario.initial.link.supply.voltage;
  const auto simplify = [&](Scenario& owner) {
    for (std::size_t events = 0; events <= owner.events.size(); ++events) {
      LinkParts& link = owner.conditions_after(events).link;
      for (NamedBank& each : link.banks) {
        each.bank = {each.bank.capacitance_at(supply), each.bank.esr};
      }
      if (link.brake && !scenario.duration) {
        link.clamp = clamp_like(*link.brake);
        link.brake.reset();
      }
    }
  };
  simplify(scenario);
  std::for_each(scenario.axes.begin(), scenario.axes.end(), simplify);
  return scenario;
}

}  // namespace pwmstage
