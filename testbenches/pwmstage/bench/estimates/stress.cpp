#include "pwmstage/bench/estimates/stress.hpp"

#include <algorithm>
#include <utility>

#include "pwmstage/bench/support/text.hpp"
#include "pwmstage/theory/capacitor_life.hpp"

namespace pwmstage {
namespace {

/// With its basis.
std::pair<Voltage, const char*> peak_of_the_link(const Scenario& scenario, const Result& result) {
  std::pair<Voltage, const char*> peak{result.measured.link_voltage.max, ""};
  const auto weigh = [&peak](Voltage other, const char* basis) {
    peak = other > peak.first ? std::pair(other, basis) : peak;
  };
  weigh(highest_threshold_passed(result), "as the brake switches on");
  // Whenever the load stops, the link goes to the supply's voltage.
  for (std::size_t events = 0; events <= scenario.events.size(); ++events) {
    weigh(scenario.feed_after(events).supply.voltage, "with no load");
  }
  if (result.whole_run) {
    weigh(std::max(result.whole_run->link_voltage.max,
                   scenario.link.initial_voltage.value_or(Voltage())),
          "");
  }
  // A load that comes on quickly has its full spike before the link has sagged.
  weigh(peak.first + result.overshoot.value_or(Voltage()), spike_basis);
  return peak;
}

Temperature core_rise(const CapacitorPart& part, Current heating) {
  return *part.thermal_resistance * (part.esr * heating * heating).value() * si::kelvins;
}

/// A part wears by what lasts, and not by its worst second.
void estimate_life(const CapacitorPart& part, const PartRipple& lasting, CapacitorStress& stress) {
  // The formula's core then stands 20 K above the ambient, which is as far as makers take it.
  constexpr double most_ripple_ratio = 2;
  const theory::LifeRating rated{*part.rated_life, *part.rated_temperature, *part.rated_ripple};
  stress.estimated_life = part.thermal_resistance
                              ? theory::estimated_life(rated, *part.ambient, lasting.weighted,
                                                       core_rise(part, lasting.heating()))
                              : theory::estimated_life(rated, *part.ambient, lasting.weighted);
  stress.life_is_in_range = *part.ambient <= *part.rated_temperature &&
                            lasting.weighted <= most_ripple_ratio * *part.rated_ripple;
}

CapacitorStress stress_of_the_ripple(const CapacitorPart& part, const BankRipple& ripple) {
  CapacitorStress stress;
  PartRipple worst = ripple.lasting;
  stress.ripple_basis = ripple.basis;
  if (const std::optional<PartRipple>& second = ripple.worst_second) {
    stress.worst_second_ripple = second->weighted;
    const bool is_too_hot =
        part.thermal_resistance && part.rated_temperature &&
        *part.ambient + core_rise(part, second->heating()) > *part.rated_temperature;
    const bool matters =
        is_too_hot || second->weighted > std::min(notable * worst.weighted,
                                                  part.rated_ripple.value_or(second->weighted));
    if (matters && second->weighted > worst.weighted) {
      worst = *second;
      stress.ripple_basis = worst_second_basis;
    }
  }
  stress.ripple_per_part = worst.weighted;
  stress.esr_loss_per_part = part.esr * worst.heating() * worst.heating();
  if (!part.multipliers.empty()) {
    stress.unweighted_ripple = worst.plain;
  }
  if (part.rated_ripple) {
    stress.ripple_ratio = worst.weighted / *part.rated_ripple;
  }
  if (part.thermal_resistance) {
    stress.core_temperature =
        (*part.ambient + core_rise(part, worst.heating())).value() - zero_celsius;
  }
  if (part.rated_life) {
    estimate_life(part, ripple.lasting, stress);
  }
  return stress;
}

/// `where` is added to the basis of what is taken.
void take_the_worse(const CapacitorStress& other, const std::string& where,
                    CapacitorStress& worst) {
  const auto placed = [&](const std::string& basis) {
    return std::string(trimmed(basis + ' ' + where));
  };
  if (other.ripple_per_part > worst.ripple_per_part) {
    worst.ripple_per_part = other.ripple_per_part;
    worst.ripple_basis = placed(other.ripple_basis);
  }
  if (other.peak_voltage > worst.peak_voltage) {
    worst.peak_voltage = other.peak_voltage;
    worst.voltage_basis = placed(other.voltage_basis);
  }
  worst.worst_second_ripple = std::max(worst.worst_second_ripple, other.worst_second_ripple);
  worst.unweighted_ripple = std::max(worst.unweighted_ripple, other.unweighted_ripple);
  worst.core_temperature = std::max(worst.core_temperature, other.core_temperature);
  worst.esr_loss_per_part = std::max(worst.esr_loss_per_part, other.esr_loss_per_part);
  worst.ripple_ratio = std::max(worst.ripple_ratio, other.ripple_ratio);
  worst.voltage_ratio = std::max(worst.voltage_ratio, other.voltage_ratio);
  worst.life_is_in_range &= other.life_is_in_range;
  if (other.estimated_life) {
    worst.estimated_life =
        std::min(worst.estimated_life.value_or(*other.estimated_life), *other.estimated_life);
  }
}

}  // namespace

void estimate_stress(const Scenario& scenario, Ripple ripple, Result& result) {
  const auto [link_peak, basis] = peak_of_the_link(scenario, result);
  result.bank_stress.clear();
  for (std::size_t bank = 0; bank < scenario.capacitors.size(); ++bank) {
    const CapacitorPart& part = scenario.capacitors[bank];
    CapacitorStress& stress = result.bank_stress.emplace_back(
        stress_of_the_ripple(part, estimate_ripple(scenario, result, bank, ripple)));
    stress.peak_voltage = std::max(link_peak, result.bank_peaks[bank].value_or(link_peak));
    stress.voltage_basis = stress.peak_voltage > link_peak ? "behind its ESL" : basis;
    if (part.rated_voltage) {
      stress.voltage_ratio = stress.peak_voltage / *part.rated_voltage;
    }
  }
  result.stress = result.bank_stress.front();
  for (std::size_t bank = 1; bank < result.bank_stress.size(); ++bank) {
    take_the_worse(result.bank_stress[bank], {}, result.stress);
  }
  result.stress.supply_ripple_share = supply_ripple_share(result.measured);
}

void take_any_worse_stress(const Result& other, const std::string& its_name, Result& result) {
  for (std::size_t bank = 0; bank < result.bank_stress.size(); ++bank) {
    take_the_worse(other.bank_stress[bank], its_name, result.bank_stress[bank]);
  }
  take_the_worse(other.stress, its_name, result.stress);
  result.overshoot = std::max(result.overshoot, other.overshoot);
  for (std::size_t axis = 0; axis < result.axes.size(); ++axis) {
    std::optional<BridgeHeat>& heat = result.axes[axis].heat;
    if (const auto& theirs = other.axes[axis].heat;
        heat && heat->junction && (theirs->runs_away() || theirs->junction > heat->junction)) {
      // The losses stay the window's own, so that they still add up.
      for (std::size_t each = 0; each < heat->switches.size(); ++each) {
        heat->switches[each].junction = theirs->switches[each].junction;
        heat->switches[each].runs_away = theirs->switches[each].runs_away;
      }
      heat->junction = theirs->junction;
      heat->hottest = theirs->hottest;
      heat->basis = trimmed(theirs->basis + ' ' + its_name);
    }
  }
}

Voltage highest_threshold_passed(const Result& result) {
  Voltage highest;
  for (std::size_t index = 0; index < result.link.parts.size(); ++index) {
    if (const Part& part = result.link.parts[index]; result.part_losses[index] > Power()) {
      highest = std::max(highest, part.kind->threshold(part).value_or(Voltage()));
    }
  }
  return highest;
}

std::optional<double> supply_ripple_share(const Measurement& measured) {
  const Figures<Current>& bridge = measured.bridge_current;
  // An idle bridge has rounding noise in the place of a current.
  return bridge.ripple_rms.value() >
                 1e-9 * std::max(bridge.rms, measured.supply_current.rms).value() + 1e-12
             ? std::optional((measured.supply_current.ripple_rms / bridge.ripple_rms).value())
             : std::nullopt;
}

}  // namespace pwmstage
