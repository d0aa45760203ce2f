#include "bench/judging/rating_doubts.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "bench/judging/limits.hpp"
#include "bench/judging/slow_cycles.hpp"
#include "bench/judging/stress.hpp"
#include "bench/judging/unknown_leads.hpp"
#include "support/text.hpp"

namespace pwmstage {
namespace {

bool is_slow(Time period) { return period.value() > 1e-3; }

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
      share =
          std::max(share, share_of(output->low_frequency_rms, own));  // That has the pulses in it.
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

/// The key's full name for each bank that lacks it.
template <typename Lacks>
std::vector<std::string> keys_lacking(const Scenario& scenario, Key key, const Lacks& lacks) {
  std::vector<std::string> names;
  for (const CapacitorPart& part : scenario.parts) {
    if (lacks(part)) {
      names.push_back(part.name_of(key));
    }
  }
  return names;
}

std::string are_left_out(std::vector<std::string> keys) {
  const bool is_one = keys.size() == 1;
  if (constexpr std::size_t most = 3; keys.size() > most) {
    keys[most - 1] = fmt::format("{} more", keys.size() - most + 1);
    keys.resize(most);
  }
  return listed(keys) + (is_one ? " is left out" : " are left out");
}

/// An anti-resonance is between a larger part's ESL and a smaller part's capacitance.
std::vector<std::string> esls_that_could_ring(const Scenario& scenario) {
  const auto& parts = scenario.parts;
  const auto size_of = [&](const CapacitorPart& part) {
    const auto bank = static_cast<std::size_t>(&part - parts.data());
    return scenario.initial.link.banks[bank].bank.capacitance / part.count;
  };
  const CapacitorPart& least = *std::min_element(
      parts.begin(), parts.end(), [&](auto& a, auto& b) { return size_of(a) < size_of(b); });
  return keys_lacking(scenario, Key::capacitor_esl, [&](const CapacitorPart& part) {
    const bool is_unlike = size_of(part) > notable * size_of(least) ||
                           part.esr > notable * least.esr || least.esr > notable * part.esr ||
                           !least.leaves_out_esl;
    return part.leaves_out_esl && is_unlike;
  });
}

}  // namespace

std::string banks_without_an_esl(const Scenario& scenario) {
  const auto keys =
      keys_lacking(scenario, Key::capacitor_esl, [](auto& part) { return part.leaves_out_esl; });
  return keys.empty() ? "" : are_left_out(keys);
}

void warn_of_low_frequencies(const Scenario& scenario, const Evidence& evidence, std::size_t bank,
                             double ratio, Result& result) {
  const double share = slow_share(scenario, evidence, bank, result);
  if (const double weighted = ratio * std::sqrt(1 + 3 * share * share); weighted > notable) {
    result.warnings.push_back(fmt::format(
        "up to {:.0f} % of the bank's RMS current is below 1 kHz. If {} is for a high frequency, "
        "an electrolytic part is nearer {:.0f} % of its rating: give the rating for the low "
        "frequency, or {}",
        100 * share, scenario.parts[bank].name_of(Key::capacitor_rated_ripple), 100 * weighted,
        scenario.parts[bank].name_of(Key::capacitor_ripple_multipliers)));
  }
}

void warn_of_a_flattered_voltage(const Scenario& scenario, const CapacitorPart& part, double ratio,
                                 Result& result) {
  const auto warn = [&](std::string_view doubt) {
    result.warnings.push_back(
        fmt::format("{} holds{}", part.name_of(Key::capacitor_rated_voltage), doubt));
  };
  if (scenario.leaves_out(Key::supply_inductance) &&
      (!scenario.events.empty() || result.first_break || result.first_chop)) {
    warn(
        ", but supply.inductance is left out, and real leads make the link overshoot when the load "
        "falls; write 0 if the value really is zero");
  }
  for (const Key key : {Key::capacitor_esr, Key::supply_resistance}) {
    if (constexpr double narrow = 0.95; scenario.leaves_out(key) && ratio > narrow) {
      warn(
          fmt::format(" narrowly, but {} is left out, and can make it worse; write 0 if the value "
                      "really is zero",
                      scenario.name_left_out(key)));
    }
  }
  if (const auto lacking = banks_without_an_esl(scenario); result.overshoot && !lacking.empty()) {
    const std::string doubt = lacking +
                              ", so an edge makes no spike against the voltage ratings; write 0 if "
                              "the value really is zero";
    if (std::find(result.warnings.begin(), result.warnings.end(), doubt) == result.warnings.end()) {
      result.warnings.push_back(doubt);
    }
  }
  const LinkParts& link = scenario.initial.link;
  if (link.mains && link.mains->phases == 1 && link.initial_voltage &&
      link.mains->inductance.value() > 0 &&
      2.0 * scenario.initial.stage.supply.voltage - *link.initial_voltage > *part.rated_voltage) {
    warn(
        ", but the mains are switched on as they pass zero, and at their crest the link can ring "
        "higher: try a DC supply of their peak voltage");
  }
}

void warn_of_doubts_among_banks(const Scenario& scenario, Result& result) {
  if (scenario.parts.size() < 2) {
    return;
  }
  const auto warn = [&](const std::vector<std::string>& keys, std::string_view outcome) {
    if (!keys.empty()) {
      result.warnings.push_back(fmt::format("{}, {}", are_left_out(keys), outcome));
    }
  };
  if (scenario.rates_voltage()) {
    warn(keys_lacking(scenario, Key::capacitor_rated_voltage,
                      [](auto& part) { return !part.rated_voltage; }),
         "so the voltage there is not checked");
  }
  if (scenario.rates_ripple()) {
    warn(keys_lacking(scenario, Key::capacitor_rated_ripple,
                      [](auto& part) { return !part.rated_ripple; }),
         "so the ripple current there is not checked");
  }
  if (judges_a_banks_ripple(scenario)) {
    warn(
        keys_lacking(scenario, Key::capacitor_esr, [](auto& part) { return part.leaves_out_esr; }),
        "and a bank with no ESR takes ripple from the others; write 0 if the value really is zero");
    warn(esls_that_could_ring(scenario),
         "and among unlike banks an ESL moves the ripple, or rings with the smaller parts; write 0 "
         "if the value really is zero");
  }
}

}  // namespace pwmstage
