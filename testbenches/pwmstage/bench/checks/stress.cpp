#include "pwmstage/bench/checks/stress.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "pwmstage/bench/checks/bank_ripple.hpp"
#include "pwmstage/bench/checks/slow_cycles.hpp"
#include "pwmstage/bench/checks/unknown_leads.hpp"
#include "pwmstage/bench/results/figures.hpp"
#include "pwmstage/bench/support/text.hpp"
#include "pwmstage/theory/capacitor_life.hpp"

namespace pwmstage {
namespace {

/// While the bridges work, and less the spikes of their edges.
Voltage working_peak(const Scenario& scenario, const Evidence& evidence, const Result& result) {
  const Figures<Voltage>& link = result.measured.link_voltage;
  Voltage peak = link.max;
  if (result.whole_run) {
    peak = std::max(peak, result.whole_run->link_voltage.max);
  }
  if (evidence.whole_run) {
    peak = std::max(peak, evidence.whole_run->link_voltage.max);
  }
  if (result.link_measured.brake_loss > Power()) {  // A brake that stays on was once switched on.
    peak = std::max(peak, result.link.brake->on_voltage);
  }
  if (evidence.unaided_link && leans_on_unknown_leads(scenario, result.measured)) {
    peak = std::max(peak, link.mean + evidence.unaided_link->max);
  }
  return peak;
}

Voltage peak_of_the_link(const Scenario& scenario, const Evidence& evidence, const Result& result) {
  // Whenever the load stops, the link goes to the supply's voltage.
  Voltage peak =
      std::max({working_peak(scenario, evidence, result), scenario.initial.link.supply.voltage,
                scenario.initial.link.initial_voltage.value_or(Voltage())});
  for (const Event& event : scenario.events) {
    peak = std::max(peak, event.after.link.supply.voltage);
  }
  // A load that comes on quickly has its full spike before the link has sagged.
  return peak + result.overshoot.value_or(Voltage());
}

void warn_of_unknown_leads(const Scenario& scenario, const Evidence& evidence, Result& result) {
  const Measurement* worst = &result.measured;
  if (evidence.whole_run &&
      judged_ripple(scenario, *evidence.whole_run) > judged_ripple(scenario, *worst)) {
    worst = &*evidence.whole_run;
  }
  if (leans_on_unknown_leads(scenario, *worst)) {
    result.warnings.push_back(
        {Topic::left_out,
         fmt::format(
             "supply.inductance is left out, so the supply takes ripple that real leads would "
             "leave to "
             "the bank: it carries {} of the bridge's {}{}. Ratings and limits are judged on the "
             "bridge's whole ripple. Give the {}; write 0 if the value really is zero",
             engineering(worst->capacitor_current.rms.value(), Unit::ampere),
             engineering(judged_ripple(scenario, *worst).value(), Unit::ampere),
             scenario.initial.link.mains ? " with the charging pulses" : "",
             scenario.initial.link.mains ? "line's inductance"
                                         : "leads' inductance, about 1 uH a metre")});
  }
}

/// Judges one part of one bank.
class BankJudge {
 public:
  BankJudge(const Scenario& scenario, const Evidence& evidence, Result& result, std::size_t bank)
      : scenario_(scenario),
        evidence_(evidence),
        result_(result),
        bank_(bank),
        part_(scenario.parts[bank]),

        ripple_(assess_ripple(scenario, evidence, result, bank)) {}

  CapacitorStress judge(Voltage link_peak) {
    describe_ripple();
    const auto& peaks = result_.link_records.bank_peaks;
    stress_.peak_voltage =
        std::max(link_peak, bank_ < peaks.size() ? peaks[bank_].value_or(link_peak) : link_peak);
    if (part_.rated_ripple) {
      judge_ripple(*part_.rated_ripple);
    }
    if (part_.rated_voltage) {
      judge_voltage(*part_.rated_voltage, link_peak);
    }
    if (part_.thermal_resistance) {
      judge_the_core();
    }
    if (part_.ambient && part_.rated_temperature) {
      judge_temperature_and_life();
    }
    return std::move(stress_);
  }

 private:
  void describe_ripple() {
    const Current heating = ripple_.judged.heating();
    stress_.ripple_per_part = ripple_.judged.weighted;
    stress_.ripple_basis = ripple_.basis;
    stress_.esr_loss_per_part = part_.esr * heating * heating;
    if (!part_.multipliers.empty()) {
      stress_.unweighted_ripple = ripple_.judged.plain;
    }
    if (ripple_.worst_second) {
      stress_.worst_second_ripple = ripple_.worst_second->weighted;
    }
  }

  Check& add_rating(const Figure& general, double value, double rating, std::string basis) {
    const Figure& figure = bank_figure(part_.bank, general);
    return result_.checks.emplace_back(Check{
        Check::Kind::rating, figure.path, figure.unit, value, {}, rating, {}, std::move(basis)});
  }

  void judge_ripple(Current rating) {
    static const Figure& figure = *find_figure("stress.ripple_per_part");
    const Current ripple = stress_.ripple_per_part;
    stress_.ripple_ratio = ripple / rating;
    Check& check = add_rating(figure, ripple.value(), rating.value(), stress_.ripple_basis);
    const Current worst = stress_.worst_second_ripple.value_or(Current());
    if (worst > ripple && worst > std::min(rating, notable * ripple)) {
      check.value = worst.value();
      check.basis = worst_second_basis;
    }
  }

  [[nodiscard]] const char* basis_of(Voltage link_peak) const {
    if (link_peak <= result_.measured.link_voltage.max) {
      return "";
    }
    if (link_peak == result_.link.supply.voltage) {
      return "with no load";
    }
    if (result_.overshoot > Voltage()) {
      return spike_basis;
    }
    if (!result_.is_steady_state) {
      return "";
    }
    if (result_.link.brake && link_peak == result_.link.brake->on_voltage) {
      return brake_start_basis;
    }
    return evidence_.whole_run ? evidence_.whole_run_basis : "";
  }

  void judge_voltage(Voltage rating, Voltage link_peak) {
    static const Figure& figure = *find_figure("stress.peak_voltage");
    const Voltage peak = stress_.peak_voltage;
    stress_.voltage_ratio = peak / rating;
    Check& check = add_rating(figure, peak.value(), rating.value(),
                              peak > link_peak ? "behind its ESL" : basis_of(peak));
    if (const auto ringing = peak_through_unknown_leads(scenario_); ringing > peak) {
      check.value = ringing->value();
      check.basis = unknown_leads_basis;
    }
    if (check.passed() && !result_.link.lumped()) {
      check.withhold("an ideal link has no ripple or overshoot, so give capacitor.capacitance");
    }
  }

  static double celsius(Temperature value) { return value.value() - zero_celsius; }

  [[nodiscard]] Temperature core_rise(Current heating) const {
    return *part_.thermal_resistance * (part_.esr * heating * heating).value() * si::kelvins;
  }

  void judge_the_core() {
    static const Figure& figure = *find_figure("stress.core_temperature");
    const auto core_at = [this](Current heating) { return *part_.ambient + core_rise(heating); };
    const Current usual = ripple_.judged.heating();
    const Current worst = ripple_.worst_second ? ripple_.worst_second->heating() : usual;
    const bool is_too_hot = part_.rated_temperature && core_at(worst) > *part_.rated_temperature;
    const bool is_of_a_second = worst > (is_too_hot ? usual : notable * usual);
    stress_.core_temperature = celsius(core_at(is_of_a_second ? worst : usual));
    const std::string basis = is_of_a_second ? worst_second_basis : ripple_.basis;
    // Hardly any capacitor is rated for more.
    constexpr double hottest_core = 150;
    if (part_.rated_temperature) {
      add_rating(figure, *stress_.core_temperature, celsius(*part_.rated_temperature), basis);
    } else if (*stress_.core_temperature > hottest_core) {
      Check& check = add_rating(figure, *stress_.core_temperature, hottest_core, basis);
      check.remark = fmt::format("{} unless {} allows more", check.describe(),
                                 part_.name_of(Key::capacitor_rated_temperature));
    }
  }

  void judge_temperature_and_life() {
    // The formula's core then stands 20 K above the ambient, which is as far as makers take it.
    constexpr double most_ripple_ratio = 2;

    const bool is_too_hot = *part_.ambient > *part_.rated_temperature;
    if (is_too_hot) {
      result_.checks.push_back({Check::Kind::rating,
                                interned(part_.name_of(Key::capacitor_ambient)),
                                Unit::celsius,
                                celsius(*part_.ambient),
                                {},
                                celsius(*part_.rated_temperature),
                                {}});
    }
    if (part_.rated_life) {
      const theory::LifeRating rated{*part_.rated_life, *part_.rated_temperature,
                                     *part_.rated_ripple};
      stress_.estimated_life =
          part_.thermal_resistance
              ? theory::estimated_life(rated, *part_.ambient, stress_.ripple_per_part,
                                       core_rise(ripple_.judged.heating()))
              : theory::estimated_life(rated, *part_.ambient, stress_.ripple_per_part);
      stress_.life_is_in_range = !is_too_hot && *stress_.ripple_ratio <= most_ripple_ratio;
    }
  }

  const Scenario& scenario_;
  const Evidence& evidence_;
  Result& result_;
  std::size_t bank_;
  const CapacitorPart& part_;

  BankRipple ripple_;
  CapacitorStress stress_;
};

/// Each figure is that of the bank where it is worst.
CapacitorStress worst_of(const std::vector<CapacitorStress>& banks) {
  CapacitorStress worst = *std::max_element(banks.begin(), banks.end(), [](auto& a, auto& b) {
    return a.ripple_per_part < b.ripple_per_part;
  });
  for (const CapacitorStress& bank : banks) {
    worst.worst_second_ripple = std::max(worst.worst_second_ripple, bank.worst_second_ripple);
    worst.unweighted_ripple = std::max(worst.unweighted_ripple, bank.unweighted_ripple);
    worst.core_temperature = std::max(worst.core_temperature, bank.core_temperature);
    worst.esr_loss_per_part = std::max(worst.esr_loss_per_part, bank.esr_loss_per_part);
    worst.peak_voltage = std::max(worst.peak_voltage, bank.peak_voltage);
    worst.ripple_ratio = std::max(worst.ripple_ratio, bank.ripple_ratio);
    worst.voltage_ratio = std::max(worst.voltage_ratio, bank.voltage_ratio);
    worst.life_is_in_range &= bank.life_is_in_range;
    if (bank.estimated_life &&
        !(worst.estimated_life && worst.estimated_life < bank.estimated_life)) {
      worst.estimated_life = bank.estimated_life;
    }
  }
  return worst;
}

}  // namespace

std::optional<Current> ripple_while_braking(const Result& result, std::size_t bank) {
  const auto cycle = brake_cycle(result);
  if (!cycle || result.is_steady_state || result.measured.duration >= cycle->period) {
    return std::nullopt;
  }
  const Current fast = Stretch{result.measured, result.link_measured}.bank_current(bank).ripple_rms;
  const Current slow =
      capacitance_share(result.link, bank, result.link.brake->on_voltage) * cycle->ripple;
  return std::hypot(fast.value(), slow.value()) * si::amperes;
}

std::optional<double> supply_ripple_share(const Measurement& measured) {
  const Figures<Current>& bridge = measured.bridge_current;
  // An idle bridge has rounding noise in the place of a current.
  return bridge.ripple_rms.value() >
                 1e-9 * std::max(bridge.rms, measured.supply_current.rms).value() + 1e-12
             ? std::optional((measured.supply_current.ripple_rms / bridge.ripple_rms).value())
             : std::nullopt;
}

void judge_stress(const Scenario& scenario, const Evidence& evidence, Result& result) {
  warn_of_unknown_leads(scenario, evidence, result);
  const Voltage link_peak = peak_of_the_link(scenario, evidence, result);
  if (scenario.parts.front().bank.empty()) {
    result.stress = BankJudge(scenario, evidence, result, 0).judge(link_peak);
  } else {
    for (std::size_t bank = 0; bank < scenario.parts.size(); ++bank) {
      result.bank_stress.push_back(BankJudge(scenario, evidence, result, bank).judge(link_peak));
    }
    result.stress = worst_of(result.bank_stress);
  }
  result.stress.supply_ripple_share = supply_ripple_share(result.measured);
}

}  // namespace pwmstage
