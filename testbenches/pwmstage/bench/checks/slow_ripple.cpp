#include "pwmstage/bench/checks/slow_ripple.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "pwmstage/bench/checks/slow_cycles.hpp"
#include "pwmstage/bench/checks/stress.hpp"
#include "pwmstage/bench/checks/unknown_leads.hpp"
#include "pwmstage/bench/scenario/likely.hpp"

namespace pwmstage {
namespace {

bool is_slow(Time period) { return period.value() > 1e-3; }

bool has_stopped(const Evidence& evidence, const Result& result) {
  return evidence.whole_run &&
         result.measured.capacitor_current.rms < 0.3 * evidence.whole_run->capacitor_current.rms;
}

/// The share of a bank's RMS current that is below 1 kHz.
double slow_share(const Scenario& scenario, const Evidence& evidence, std::size_t bank,
                  const Result& result) {
  const LinkParts& link = scenario.initial.link;
  const Stretch window{result.measured, result.link_measured};
  const auto share_of = [&](Current slow, Current own) {
    const double part = capacitance_share(link, bank, result.measured.link_voltage.mean);
    return own.value() > 0 ? part * (slow / own).value() : 0;
  };
  const Current own = window.bank_current(bank).rms;
  if (is_slow(result.pwm.period())) {
    return own.value() > 0 ? 1 : 0;
  }
  double share = 0;
  const bool has_slow_pulses = link.mains && is_slow(pulse_period(*link.mains));
  bool has_an_output = false;
  for (std::size_t index = 0; index < result.axis_count(); ++index) {
    const Result& axis = result.axis(index);
    if (const auto& output = axis.measured.output;
        output && (has_slow_pulses || is_slow(0.5 / *axis.pwm.output_frequency))) {
      // That has the pulses in it. A window in which the bridge has stopped does not show them, nor
      // the swing of a single phase's power.
      const double unseen = has_slow_pulses || axis.bridge.legs == 2 ? 1 : 0;
      share = std::max(
          share, has_stopped(evidence, result) ? unseen : share_of(output->low_frequency_rms, own));
      has_an_output = true;
    }
  }
  if (has_slow_pulses && !has_an_output) {
    const Stretch stretch = misses_a_slow_cycle(result) && evidence.whole_run
                                ? Stretch{*evidence.whole_run, evidence.whole_run_link}
                                : window;
    const Current banks = stretch.whole.capacitor_current.rms;
    share = share_of(std::min(stretch.whole.supply_current.ripple_rms, banks),
                     stretch.bank_current(bank).rms);
  }
  if (const auto cycle = brake_cycle(result); cycle && is_slow(cycle->period)) {
    share = std::hypot(share,
                       share_of(cycle->ripple, ripple_while_braking(result, bank).value_or(own)));
  }
  return std::min(share, 1.0);
}

}  // namespace

void allow_for_slow_ripple(const Scenario& scenario, const Evidence& evidence, const Result& result,
                           Leeways& leeways) {
  constexpr double low = 400;  // Hertz
  for (std::size_t bank = 0; bank < scenario.parts.size(); ++bank) {
    const CapacitorPart& part = scenario.parts[bank];
    const CurvePoint first =
        part.multipliers.empty() ? CurvePoint{HUGE_VAL, 1} : part.multipliers.front();
    // Factors that are all above 1 belong to a rating for a frequency below any of theirs.
    const bool lacks_its_own =
        std::none_of(part.multipliers.begin(), part.multipliers.end(),
                     [](const CurvePoint& each) { return each.share <= 1; }) &&
        !part.multipliers.empty();
    if (!part.rated_ripple || (first.at <= low && !lacks_its_own)) {
      continue;
    }
    const double multiplier = lacks_its_own ? 1 : likely::slow_multiplier;
    const double share = lacks_its_own && first.at * result.pwm.period().value() > 1
                             ? 1
                             : slow_share(scenario, evidence, bank, result);
    const double more = std::pow(first.share / multiplier, 2) - 1;
    if (share > 0 && more > 0) {
      Leeway& leeway = leeways.emplace_back();
      leeway.cause = fmt::format(
          "up to {:.0f} % of the ripple is slower than any frequency that the rating is given for, "
          "and an electrolytic takes about half as much at 100 Hz: give {}, down to 120 Hz",
          100 * share, part.name_of(Key::capacitor_ripple_multipliers));
      leeway.heating.assign(scenario.parts.size(), 1);
      leeway.heating[bank] = std::sqrt(1 + more * share * share);
    }
  }
}

}  // namespace pwmstage
