#include "pwmstage/bench/checks/likely_values.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "pwmstage/bench/checks/link_gain.hpp"
#include "pwmstage/bench/checks/link_response.hpp"
#include "pwmstage/bench/checks/slow_cycles.hpp"
#include "pwmstage/bench/checks/unknown_leads.hpp"
#include "pwmstage/bench/scenario/likely.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

class LikelyLink {
 public:
  LikelyLink(const Scenario& scenario, const Evidence& evidence, const Result& result,
             Leeways& leeways)
      : scenario_(scenario),
        evidence_(evidence),
        result_(result),
        leeways_(leeways),
        banks_(result.link.banks),
        judged_(link_paths(result)),
        capacitance_(result.link.lumped()->capacitance),
        load_step_(greatest_load_step(result)) {
    if (scenario.leaves_out(Key::supply_inductance)) {  // The banks are then given all the ripple.
      judged_.resize(banks_.size());
    }
  }

  void allow_for_the_leads() {
    if (!scenario_.leaves_out(Key::supply_inductance)) {
      return;
    }
    const Inductance least = likely::shortest_leads;
    const Inductance most = likely::longest_leads;
    std::vector<theory::LinkPaths> others;
    const auto add = [&](Inductance leads) {
      others.emplace_back(judged_).push_back({result_.link.supply.resistance, leads, std::nullopt});
    };
    for (const double share : {0.0, 0.1, 0.25, 0.5, 1.0}) {
      add(least * std::pow((most / least).value(), share));
    }
    // A resonance with a harmonic is too narrow for those to find.
    for (std::size_t axis = 0; axis < result_.axis_count(); ++axis) {
      const double radian = result_.axis(axis).pwm.period().value() / (2 * pi);
      for (int order = 1; order <= 12; ++order) {
        for (const double detuning : {1.0, 1.1, 1.3}) {
          const Inductance leads =
              detuning * std::pow(radian / order, 2) / capacitance_.value() * si::henrys;
          if (leads > least && leads < most) {
            add(leads);
          }
        }
      }
    }
    Leeway& leeway = leeways_.emplace_back(gain_among(others, judged_, result_));
    leeway.cause = are_left_out({"supply.inductance"});
    leeway.step = droop_through(least) + unseen_ring();
    leeway.switch_loss = loss_gain(leeway.step);
    if (may_step()) {
      leeway.rise = leeway.dip =
          load_step_ *
          (std::sqrt(most.value() / capacitance_.value()) * si::ohms + result_.link.lumped()->esr);
    }
    // A step down of the supply rings as far again.
    Voltage fall;
    for (std::size_t event = 0; event < scenario_.events.size(); ++event) {
      fall = std::max(fall, scenario_.conditions_after(event).link.supply.voltage -
                                scenario_.events[event].after.link.supply.voltage);
    }
    leeway.dip += result_.link.mains ? Voltage() : fall;
  }

  void allow_for_the_leads_resistance() {
    if (!scenario_.leaves_out(Key::supply_resistance)) {
      return;
    }
    theory::LinkPaths other = judged_;
    if (other.size() > banks_.size()) {
      other.back().resistance = likely::lead_resistance;
    }
    Leeway& leeway = leeways_.emplace_back(gain_among({other}, judged_, result_));
    leeway.cause = are_left_out({"supply.resistance"});
    const Current drawn = result_.measured.bridge_current.mean;
    const Current passing = may_step() ? load_step_ : Current();
    leeway.sag = likely::lead_resistance * std::max(drawn, Current());
    leeway.dip = likely::lead_resistance * passing;
    leeway.rise = result_.link.supply.sinks_current
                      ? likely::lead_resistance * std::max(-drawn, passing)
                      : Voltage();
    leeway.loss = likely::lead_resistance * result_.measured.supply_current.rms *
                  result_.measured.supply_current.rms;
  }

  void allow_for_the_esr() {
    const auto keys =
        keys_lacking(scenario_, Key::capacitor_esr, [](auto& part) { return part.leaves_out_esr; });
    if (keys.empty()) {
      return;
    }
    std::vector<theory::LinkPaths> others;
    Resistance more;
    for (const double scale : {0.01, 0.1, 1.0}) {
      theory::LinkPaths& paths = others.emplace_back(judged_);
      more = {};
      for (std::size_t bank = 0; bank < banks_.size(); ++bank) {
        if (scenario_.parts[bank].leaves_out_esr) {
          const Time period = is_ceramic(bank) ? result_.pwm.period() : 1.0 / 120 * si::seconds;
          paths[bank].resistance =
              scale * likely::tan_delta * period / (2 * pi * *paths[bank].capacitance);
          more +=
              std::pow(capacitance_share(result_.link, bank, result_.measured.link_voltage.mean),
                       2) *
              paths[bank].resistance;
        }
      }
    }
    Leeway& leeway = leeways_.emplace_back(gain_among(others, judged_, result_));
    leeway.cause = are_left_out(keys);
    const Figures<Current>& bridge = result_.measured.bridge_current;
    leeway.swing = 1;
    leeway.step = more * bridge.peak_to_peak;
    leeway.rise = leeway.dip = may_step() ? more * load_step_ : Voltage();
    leeway.loss = more * bridge.ripple_rms * bridge.ripple_rms;
  }

  /// An anti-resonance is between one part's ESL and a smaller part's capacitance.
  void allow_for_the_esl() {
    const auto keys = esls_left_out(scenario_);
    if (keys.empty() || banks_.size() < 2) {
      return;
    }
    const auto size_of = [&](std::size_t bank) {
      return *judged_[bank].capacitance / scenario_.parts[bank].count;
    };
    Capacitance smallest = size_of(0);
    for (std::size_t bank = 1; bank < banks_.size(); ++bank) {
      smallest = std::min(smallest, size_of(bank));
    }
    std::vector<theory::LinkPaths> others;
    for (const double scale : {0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0}) {
      // The smallest parts may be ceramics, or be mounted so as to have no ESL to speak of.
      for (const double of_the_smallest : {1.0, (likely::ceramic_esl / likely::esl).value(), 0.0}) {
        theory::LinkPaths& paths = others.emplace_back(judged_);
        for (std::size_t bank = 0; bank < banks_.size(); ++bank) {
          if (scenario_.parts[bank].leaves_out_esl) {
            paths[bank].inductance =
                scale * (size_of(bank) == smallest ? of_the_smallest : 1) * likely_esl(bank);
          }
        }
      }
    }
    Leeway& leeway = leeways_.emplace_back(gain_among(others, judged_, result_));
    leeway.cause = are_left_out(keys);
    for (const theory::LinkPaths& paths : others) {
      leeway.step = std::max(leeway.step, ring_of(paths) - ring_of(judged_));
    }
  }

  /// A scenario that has neither an ESL nor a word on its switches' edges asks nothing about it.
  void allow_for_the_spike() {
    std::vector<std::string> keys = esls_left_out(scenario_);
    bool lacks_a_time = false;
    bool tells_of_edges = keys.size() < banks_.size();
    for (std::size_t index = 0; index < scenario_.axis_count(); ++index) {
      const Scenario& axis = scenario_.axis(index);
      lacks_a_time |= axis.leaves_out(Key::bridge_switching_time);
      tells_of_edges |= !axis.leaves_out(Key::bridge_switching_time) ||
                        (axis.switches && axis.switches->rated_temperature);
    }
    if (!tells_of_edges || (keys.empty() && !lacks_a_time)) {
      return;
    }
    double slope = evidence_.heat ? evidence_.heat->steepest : 0;
    if (lacks_a_time) {
      keys.emplace_back(info(Key::bridge_switching_time).name);
      Current edge = result_.measured.bridge_current.peak_to_peak;
      for (std::size_t axis = 0; axis < result_.axis_count() && result_.whole_run; ++axis) {
        // Where both legs switch at once, an edge reverses the current.
        const Result& own = result_.axis(axis);
        const Figures<Current>& drawn = own.measured.bridge_current;
        const bool reverses =
            own.bridge.legs == 2 && drawn.min < -0.3 * drawn.max && drawn.max > -0.3 * drawn.min;
        edge = std::max(edge, (reverses ? 2.0 : 1.0) * peak_load_current(own));
      }
      slope = std::max(slope, edge.value() / (likely::switching_time.value() / 2));
    }
    double inverse = 0;
    for (std::size_t bank = 0; bank < banks_.size(); ++bank) {
      inverse +=
          1 /
          (scenario_.parts[bank].leaves_out_esl ? likely_esl(bank) : banks_[bank].bank.esl).value();
    }
    Leeway& leeway = leeways_.emplace_back();
    leeway.cause = "each edge makes a spike, and " + are_left_out(keys);
    leeway.spike =
        std::max(slope / inverse * si::volts - result_.overshoot.value_or(Voltage()), Voltage());
    leeway.switch_loss = lacks_a_time ? 1 : loss_gain(leeway.spike);
  }

  /// Past its last point a curve is held level, where a real part's goes on falling.
  void allow_for_short_bias_curves() {
    const Voltage highest =
        result_.whole_run ? result_.whole_run->link_voltage.max : result_.measured.link_voltage.max;
    theory::LinkPaths other = judged_;
    Capacitance held;
    Capacitance left;
    std::vector<std::string> keys;
    for (std::size_t bank = 0; bank < banks_.size(); ++bank) {
      const auto& curve = banks_[bank].bank.bias;
      held += *other[bank].capacitance;
      if (curve.size() > 1 && curve.back().voltage < highest) {
        const auto& [last_voltage, last] = curve.back();
        const auto& [earlier_voltage, earlier] = curve[curve.size() - 2];
        const double further = (highest - last_voltage) / (last_voltage - earlier_voltage);
        constexpr double least_left = 0.1;
        *other[bank].capacitance *=
            std::clamp(1 + further * (last - earlier) / last, least_left, 1.0);
        keys.push_back(scenario_.parts[bank].name_of(Key::capacitor_bias));
      }
      left += *other[bank].capacitance;
    }
    if (!keys.empty()) {
      Leeway& leeway = leeways_.emplace_back(gain_among({other}, judged_, result_));
      leeway.cause = fmt::format(
          "{} ends too soon, and a real part's capacitance goes on falling: give a point at {} or "
          "more",
          listed(keys), engineering(highest.value(), Unit::volt));
      const double fall = held / left;
      leeway.swing = std::max(leeway.swing, fall);
      leeway.rise = (fall - 1) * (highest - result_.measured.link_voltage.max);
    }
  }

  /// The model's brake switches the moment that the link crosses a threshold.
  void allow_for_the_brakes_delay() {
    if (!(result_.link_measured.brake_loss > Power() ||
          result_.link_records.brake_energy > Energy())) {
      return;
    }
    const Current charging =
        std::max(-result_.measured.bridge_current.min, result_.whole_run ? load_step_ : Current());
    Leeway& leeway = leeways_.emplace_back();
    leeway.cause = fmt::format(
        "the brake is simulated with no delay, and a real one takes about {}: add capacitance, or "
        "lower brake.on_voltage",
        brief(likely::brake_delay.value(), Unit::second));
    leeway.step = std::max(charging, Current()) * likely::brake_delay / capacitance_;
  }

 private:
  /// From peak to peak, since the edges go both ways.
  [[nodiscard]] Voltage ring_of(theory::LinkPaths paths) const {
    paths.resize(banks_.size());
    return 2.0 * result_.measured.bridge_current.peak_to_peak * ring_among(paths);
  }

  /// A supply with no leads damps the ring between banks.
  [[nodiscard]] Voltage unseen_ring() const {
    const Voltage measured = result_.measured.link_voltage.peak_to_peak;
    const Voltage seen =
        evidence_.unaided_link ? measured - evidence_.unaided_link->peak_to_peak : Voltage();
    return std::max(ring_of(judged_) - std::max(seen, Voltage()), Voltage());
  }

  /// Short leads take over from the ESR between edges, so each edge starts from nearer the mean and
  /// reaches further past it.
  [[nodiscard]] Voltage droop_through(Inductance leads) const {
    const Resistance esr = result_.link.lumped()->esr;
    const Resistance loop = esr + result_.link.supply.resistance;
    return esr.value() == 0
               ? Voltage()
               : result_.measured.bridge_current.peak_to_peak * esr * (esr / loop).value() *
                     std::tanh(result_.pwm.period().value() * loop.value() / (4 * leads.value()));
  }

  /// An edge loses more where the link is higher.
  [[nodiscard]] double loss_gain(Voltage more) const {
    return 1 + std::clamp((more / result_.link.supply.voltage).value(), 0.0, 0.02);
  }

  [[nodiscard]] bool is_ceramic(std::size_t bank) const { return !banks_[bank].bank.bias.empty(); }

  [[nodiscard]] Inductance likely_esl(std::size_t bank) const {
    const CapacitorPart& part = scenario_.parts[bank];
    return (is_ceramic(bank) ? likely::ceramic_esl : likely::esl) * part.series / part.count;
  }

  /// Whether the load can change at a stroke, or was at its greatest before the window.
  [[nodiscard]] bool may_step() const {
    return result_.whole_run &&
           (!scenario_.events.empty() || !scenario_.writes.empty() || scenario_.has_firmware() ||
            result_.first_break || result_.first_chop || result_.has_a_motor());
  }

  const Scenario& scenario_;
  const Evidence& evidence_;
  const Result& result_;
  Leeways& leeways_;
  const std::vector<NamedBank>& banks_;
  theory::LinkPaths judged_;  // The link that the checks' values are for
  Capacitance capacitance_;
  Current load_step_;
};

}  // namespace

std::string are_left_out(std::vector<std::string> keys) {
  const bool is_one = keys.size() == 1;
  if (constexpr std::size_t most = 3; keys.size() > most) {
    keys[most - 1] = fmt::format("{} more", keys.size() - most + 1);
    keys.resize(most);
  }
  return listed(keys) + (is_one ? " is left out: give it, or 0 if it really is zero"
                                : " are left out: give them, or 0 where one really is zero");
}

std::vector<std::string> esls_left_out(const Scenario& scenario) {
  return keys_lacking(scenario, Key::capacitor_esl, [](auto& part) { return part.leaves_out_esl; });
}

void allow_for_an_instant_charge(const Scenario& scenario, Leeways& leeways) {
  const Supply& supply = scenario.initial.link.supply;
  const LinkParts& link = scenario.initial.link;
  const bool has_a_bare_bank =
      std::any_of(link.banks.begin(), link.banks.end(), [](const NamedBank& each) {
        return each.bank.esr.value() == 0 && each.bank.esl.value() == 0;
      });
  const bool steps =
      link.initial_voltage.value_or(supply.voltage) != supply.voltage ||
      std::any_of(scenario.events.begin(), scenario.events.end(), [&](const Event& event) {
        return event.after.link.supply.voltage != supply.voltage;
      });
  if (has_a_bare_bank && steps && supply.resistance.value() == 0 &&
      supply.inductance.value() == 0) {
    Leeway& leeway = leeways.emplace_back();
    leeway.cause =
        "the supply charges the link in no time, and the figures leave that current out: give "
        "supply.resistance or capacitor.esr";
    leeway.ripple = HUGE_VAL;
    leeway.inrush = HUGE_VAL * si::amperes;
  }
}

void allow_for_likely_values(const Scenario& scenario, const Evidence& evidence,
                             const Result& result, Leeways& leeways) {
  if (scenario.leaves_out(Key::firmware_clocks_per_instruction)) {
    Leeway& leeway = leeways.emplace_back();
    leeway.cause =
        "a real chip takes more than a clock for an instruction: give "
        "firmware.clocks_per_instruction";
    leeway.cpu = likely::clocks_per_instruction;
  }
  if (!result.link.lumped()) {
    return;
  }
  LikelyLink link(scenario, evidence, result, leeways);
  link.allow_for_the_leads();
  link.allow_for_the_leads_resistance();
  link.allow_for_the_esr();
  link.allow_for_the_esl();
  link.allow_for_the_spike();
  link.allow_for_short_bias_curves();
  link.allow_for_the_brakes_delay();
}

}  // namespace pwmstage
