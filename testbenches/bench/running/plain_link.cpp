#include "bench/running/plain_link.hpp"

#include <algorithm>

namespace pwmstage {
namespace {

bool rings_or_bends(const NamedBank& each) {
  return each.bank.esl.value() > 0 || !each.bank.bias.empty();
}

Clamp clamp_like(const Brake& brake) {
  const Voltage gap = brake.on_voltage - brake.off_voltage;
  return {brake.off_voltage + gap / 4.0, gap / brake.on_voltage * brake.resistance / 2.0};
}

}  // namespace

std::optional<Scenario> on_a_plain_link(const Scenario& scenario) {
  const LinkParts& real = scenario.initial.link;
  const bool drops_the_brake = real.brake && !scenario.duration;
  if (!drops_the_brake && std::none_of(real.banks.begin(), real.banks.end(), rings_or_bends)) {
    return std::nullopt;
  }
  const auto simplify = [&](Scenario& owner) {
    for (std::size_t events = 0; events <= owner.events.size(); ++events) {
      LinkParts& link = owner.conditions_after(events).link;
      for (NamedBank& each : link.banks) {
        each.bank = {each.bank.capacitance_at(real.supply.voltage), each.bank.esr};
      }
      if (drops_the_brake) {
        link.clamp = clamp_like(*real.brake);
        link.brake.reset();
      }
    }
  };
  Scenario plain = scenario;
  simplify(plain);
  std::for_each(plain.axes.begin(), plain.axes.end(), simplify);
  return plain;
}

}  // namespace pwmstage
