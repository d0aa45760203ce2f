// Each bound is about where a formula's error passes a fifth. docs/theory.md lists them.

#include "pwmstage/bench/estimates/assumptions.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "pwmstage/bench/estimates/stress.hpp"
#include "pwmstage/bench/results/figures.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

using Reach = FailedAssumption::Reach;

void note(Result& result, Reach reach, std::string_view assumed, const std::string& found) {
  result.predicted.failed_assumptions.push_back(
      {reach, fmt::format("the closed forms assume {}, but {}", assumed, found)});
}

std::string percent(double share) { return fmt::format("{:.0f} %", 100 * share); }

void test_load(Result& result) {
  const Bridge& bridge = result.axes[0].bridge;
  const Load& load = result.axes[0].load;
  const Resistance resistance =
      load.resistance + (bridge.legs == 2 ? 2.0 : 1.0) * bridge.on_resistance;
  if (resistance * result.axes[0].pwm.period() > load.inductance) {
    note(result, Reach::even_an_ideal_link, "that L/R is far above the period",
         fmt::format("it is {} against {}",
                     engineering((load.inductance / resistance).value(), Unit::second),
                     engineering(result.axes[0].pwm.period().value(), Unit::second)));
  } else if (const auto& output = result.measured.output; output && output->phases[0].thd > 0.5) {
    note(result, Reach::all, "a load current with little ripple",
         "its THD is " + percent(*output->phases[0].thd));
  }
}

/// Banks with one time constant, and no ESL, are one capacitor.
void test_banks(Result& result) {
  const auto& banks = result.link.banks;
  const Figures<Voltage>& link = result.measured.link_voltage;
  if (!result.predicted.link_voltage.peak_to_peak) {
    return;
  }
  const auto time_constant = [&](const CapacitorBank& bank) {
    return bank.esr * bank.capacitance_at(link.mean);
  };
  const auto differ = [](auto one, auto other) {
    return std::max(one, other) > 1.2 * std::min(one, other);
  };
  for (const auto& [name, bank] : banks) {
    const char* found = bank.esl.value() > 0 ? "a bank has an ESL"
                        : differ(time_constant(bank), time_constant(banks[0].bank))
                            ? "the banks differ"
                        : differ(bank.capacitance_at(link.min), bank.capacitance_at(link.max))
                            ? "its value changes with the ripple"
                            : nullptr;
    if (found != nullptr) {
      note(result, Reach::link_voltage, "a plain capacitor", found);
      return;
    }
  }
}

void test_link(Result& result) {
  if (const std::string foreign = foreign_current(result); !foreign.empty()) {
    note(result, Reach::all, "a steady supply alone", foreign);
    return;
  }
  const Figures<Voltage>& link = result.measured.link_voltage;
  const Voltage supply = result.link.supply.voltage;
  const bool has_sagged =
      result.predicted.fixed_point && std::abs((link.mean / supply).value() - 1) > 0.2;
  if (has_sagged || link.peak_to_peak > 0.3 * supply) {
    note(result, Reach::all, "a stiff link at the supply's voltage",
         fmt::format("it is between {} and {}", engineering(link.min.value(), Unit::volt),
                     engineering(link.max.value(), Unit::volt)));
  }
  if (const auto share = supply_ripple_share(result.measured); share > 0.25) {
    note(result, Reach::capacitor_and_link, "that the supply carries only the mean current",
         fmt::format("its ripple is {} of the bridge's", percent(*share)));
  }
  if (const Figures<Current>& banks = result.measured.capacitor_current;
      !result.is_steady_state &&
      std::abs(banks.mean.value()) > (0.5 * banks.rms + result.predicted.resolution).value()) {
    note(result, Reach::capacitor_and_link, "a settled link",
         "the capacitor's mean current is " + engineering(banks.mean.value(), Unit::ampere));
  }
  if (result.predicted.failed_assumptions.empty()) {
    test_banks(result);
  }
}

void test_fixed_duties(const theory::OperatingPoint& point, Result& result) {
  const double duty = std::abs(point.duty_a - point.duty_b);
  const bool is_bipolar = point.pulses == theory::Pulses::bipolar;
  const double pulse = is_bipolar ? 1 - duty : std::min(duty, 1 - duty);
  const auto switches = [](double leg) { return leg > 0 && leg < 1 ? 1 : 0; };
  const double dead = (switches(point.duty_a) + switches(point.duty_b)) *
                      std::abs(result.axes[0].pwm.lost_clocks()) /
                      static_cast<double>(result.axes[0].pwm.period_clocks);
  if (dead > 0.4 * pulse) {
    note(result, Reach::all, "no dead time",
         fmt::format("it takes {:.3g} % of the period, beside a pulse of {:.3g} %", 100 * dead,
                     100 * pulse));
  }
  const Current drift = result.axes[0].unsettled_voltage() * result.measured.duration /
                        result.axes[0].load.inductance;
  if (!result.is_steady_state &&
      std::abs(drift.value()) >
          (0.2 * *result.predicted.load_current.peak_to_peak + result.predicted.resolution)
              .value()) {
    note(result, Reach::all, "a settled load current",
         fmt::format("it moves by {} in the window", engineering(drift.value(), Unit::ampere)));
  }
}

/// The ramp and the pulse are the bridge's, whichever way they go from there.
bool is_of_the_link(const Figure& figure) {
  static const Figure* const ramp = find_figure("capacitor_current.ramp_rms");
  static const Figure* const pulse = find_figure("capacitor_current.pulse_rms");
  return figure.subject != Subject::load_current && &figure != ramp && &figure != pulse;
}

bool spoils(Reach reach, const Figure& figure) {
  return reach == Reach::link_voltage
             ? figure.unit == Unit::volt
             : reach != Reach::capacitor_and_link || is_of_the_link(figure);
}

}  // namespace

std::string foreign_current(const Result& result) {
  for (std::size_t index = 0; index < result.link.parts.size() && !result.link.mains; ++index) {
    const Part& part = result.link.parts[index];
    if (const PartRun run = result.run_of(index);
        part.kind->threshold(part) && (run.loss > Power() || part.kind->cycle(part, run))) {
      return fmt::format("the {} conducts", part.kind->section());
    }
  }
  return result.link.mains ? "the mains come in pulses" : "";
}

void test_assumptions(Result& result) {
  if (result.comparisons.empty()) {
    return;
  }
  test_load(result);
  test_link(result);
  if (const auto& point = result.predicted.fixed_point) {
    test_fixed_duties(*point, result);
  }
  for (const FailedAssumption& failed : result.predicted.failed_assumptions) {
    for (Comparison& comparison : result.comparisons) {
      comparison.is_in_range &= !spoils(failed.reach, *comparison.figure);
    }
  }
}

}  // namespace pwmstage
