#include "pwmstage/bench/checks/damage.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "pwmstage/bench/checks/worse_values.hpp"

namespace pwmstage {
namespace {

struct Low {
  Voltage voltage;
  std::optional<Time> at;
};

/// The lowest that the link falls to. Where it starts low, that is no fall.
std::optional<Low> lowest_fall(const Scenario& scenario, const Result& result, Voltage supply) {
  const Low in_the_window{result.measured.link_voltage.min, std::nullopt};
  if (!result.whole_run) {
    return in_the_window;
  }
  const Extremes<Voltage>& run = result.whole_run->link_voltage;
  const std::optional<Voltage>& start = scenario.initial.link.initial_voltage;
  if (!start || *start >= 0.5 * supply || run.min < *start - 1e-3 * supply) {
    return Low{run.min, run.min_at};
  }
  return run.max_at < result.window_start ? std::optional(in_the_window) : std::nullopt;
}

void judge_fallen_link(const Scenario& scenario, Result& result) {
  Voltage supply = scenario.initial.link.supply.voltage;
  for (const Event& event : scenario.events) {
    supply = std::min(supply, event.after.link.supply.voltage);
  }
  const std::optional<Low> low = lowest_fall(scenario, result, supply);
  if (!low || low->voltage >= 0.5 * supply) {
    return;
  }
  const double volts = std::abs(low->voltage.value()) < 1e-9 ? 0 : low->voltage.value();
  const std::string fall =
      fmt::format("the link falls to {}{}", engineering(volts, Unit::volt),
                  low->at ? " at " + engineering(low->at->value(), Unit::second) : "");
  // Diodes with no drop hold it at zero itself.
  if (low->voltage > 1e-6 * supply) {
    result.warnings.push_back(
        {Topic::low_link,
         fall + ", under half of the supply's voltage, where few drives still work"});
    return;
  }
  const bool stays_down =
      result.is_steady_state && result.measured.link_voltage.mean < 0.05 * supply;
  result.checks.push_back(Check::outside_the_model(
      "link_voltage.min", Unit::volt,
      fmt::format(
          "{}, where only the bridge's diodes hold it{}. Polarised parts and gate drivers do not "
          "survive that, and their failure is outside the model",
          fall, stays_down ? ": the supply cannot give the load's current" : "")));
}

bool is_limited(const Scenario& scenario, std::string_view paths) {
  return std::any_of(
      scenario.limits.begin(), scenario.limits.end(),
      [&](const LimitSettings& limit) { return limit.max && is_among(*limit.figure, paths); });
}

/// A TVS is made for surges. The large leaded ones take about this much for good, and in one surge.
void judge_the_clamp(const Scenario& scenario, const Evidence& evidence, Result& result) {
  const Power most_power = 5.0 * si::watts;
  const Energy most_energy = 10.0 * si::joules;
  const auto fail = [&](std::string_view figure, Unit unit, double value, const char* when,
                        double most) {
    result.checks.push_back(Check::outside_the_model(
        figure, unit,
        fmt::format("the clamp takes {} {}, and a TVS stands about {}: raise clamp.voltage, add a "
                    "brake, or "
                    "give {} a max under [expect]",
                    engineering(value, unit), when, brief(most, unit), figure)));
  };
  if (!result.link.clamp || is_limited(scenario, "power.clamp_loss")) {
    return;
  }
  const Power power = last_period_of(evidence, result).parts.clamp_loss.value();
  const std::optional<Energy>& energy = result.link_records.clamp_energy;
  if (power > most_power) {
    fail("power.clamp_loss", Unit::watt, power.value(),
         result.is_steady_state ? "for ever" : "as the run ends", most_power.value());
  } else if (energy && *energy > most_energy + most_power * *scenario.duration &&
             !is_limited(scenario, "whole_run.clamp_energy")) {
    fail("whole_run.clamp_energy", Unit::joule, energy->value(), "in the run", most_energy.value());
  }
}

/// The supply itself keeps such a brake on, whatever the load does.
void judge_the_brake(const Scenario& scenario, Result& result) {
  const std::optional<Brake>& brake = result.link.brake;
  if (brake && result.link_measured.brake_loss > Power() &&
      brake->off_voltage < result.link.supply.voltage &&
      result.measured.supply_current.mean >
          0.5 * *result.link_measured.brake_loss / result.measured.link_voltage.rms &&
      !is_limited(scenario, "power.brake_loss")) {
    result.checks.push_back(Check::outside_the_model(
        "power.brake_loss", Unit::watt,
        fmt::format("the brake burns {} of the supply's power: raise its thresholds above the "
                    "supply's voltage, "
                    "or give power.brake_loss a max under [expect]",
                    engineering(result.link_measured.brake_loss->value(), Unit::watt))));
  }
}

}  // namespace

void judge_damage(const Scenario& scenario, const Evidence& evidence, Result& result) {
  judge_fallen_link(scenario, result);
  judge_the_clamp(scenario, evidence, result);
  judge_the_brake(scenario, result);
}

}  // namespace pwmstage
