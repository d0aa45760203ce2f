#include "pwmstage/bench/checks/slow_cycles.hpp"

#include <algorithm>
#include <cmath>

namespace pwmstage {

std::optional<BrakeCycle> brake_cycle(const Result& result) {
  const std::optional<Brake>& brake = result.link.brake;
  const bool has_acted =
      result.link_measured.brake_loss > Power() || result.link_records.brake_energy > Energy();
  if (!brake || !has_acted) {
    return std::nullopt;
  }
  const Measurement& measured = result.measured;
  const Voltage link = (brake->on_voltage + brake->off_voltage) / 2.0;
  const Current charging = measured.supply_current.mean - measured.bridge_current.mean;
  const Current draining = link / brake->resistance - charging;
  // A supply below the thresholds takes the link back, unless it cannot sink what the load returns.
  const Supply& supply = result.link.supply;
  const bool rests_on_the_supply =
      brake->off_voltage > supply.voltage &&
      (measured.bridge_current.mean.value() >= 0 ||
       (supply.sinks_current &&
        supply.voltage - supply.resistance * measured.bridge_current.mean < brake->on_voltage));
  const Current when_on = measured.link_voltage.mean / brake->resistance;
  const bool stays_on = std::abs((charging / when_on).value() - 1) < 1e-3;
  if (rests_on_the_supply || stays_on || charging <= 1e-3 * draining || draining.value() <= 0) {
    return std::nullopt;
  }
  const auto charge = result.link.lumped()->capacitance * (brake->on_voltage - brake->off_voltage);
  return BrakeCycle{charge / charging + charge / draining,
                    std::sqrt((charging * draining).value()) * si::amperes, link * charging,
                    charging};
}

Time pulse_period(const Mains& mains) {
  return 1.0 / (2.0 * static_cast<double>(mains.phases) * mains.frequency);
}

bool misses_a_slow_cycle(const Result& result) {
  if (result.is_steady_state) {
    return false;
  }
  const Time window = 1.001 * result.measured.duration;
  const auto cycle = brake_cycle(result);
  return (result.link.mains && window < pulse_period(*result.link.mains)) ||
         (cycle && window < cycle->period);
}

bool sheds_power(const Result& result) {
  return result.link_measured.brake_loss > Power() || result.link_measured.clamp_loss > Power();
}

}  // namespace pwmstage
