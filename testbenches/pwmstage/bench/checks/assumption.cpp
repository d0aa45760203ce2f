#include "pwmstage/bench/checks/assumption.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "pwmstage/bench/checks/doubts.hpp"
#include "pwmstage/bench/checks/likely.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

/// A bank that names no kind is of ceramics if it has a bias curve.
const likely::CapacitorValues& usual_values(const Scenario& scenario, std::size_t bank) {
  const bool has_a_curve =
      bank < scenario.link.banks.size() && !scenario.link.banks[bank].bank.bias.empty();
  const CapacitorKind kind = scenario.capacitors[bank].kind.value_or(
      has_a_curve ? CapacitorKind::ceramic : CapacitorKind::electrolytic);
  return likely::capacitors.at(static_cast<std::size_t>(kind));
}

bool bears_on_the_spike(Subject subject) {
  return subject == Subject::peak_voltage || subject == Subject::overshoot ||
         subject == Subject::link_voltage;
}
bool bears_on_the_edges(Subject subject) {
  return bears_on_the_spike(subject) || bears_on_switch_heat(subject);
}
bool bears_on_the_rated_ripple(Subject subject) {
  return subject == Subject::ripple_stress || subject == Subject::life;
}

class Omissions {
  using Knob = Assumption::Knob;

 public:
  Omissions(const Scenario& scenario, const Result& result)
      : scenario_(scenario), result_(result) {}

  std::vector<Assumption> find() && {
    add_the_leads();
    if (!scenario_.link.banks.empty()) {
      add_the_esr();
      add_the_esl();
    }
    for (std::size_t bank = 0; bank < scenario_.capacitors.size(); ++bank) {
      add_a_bias_curve(bank);
      add_multipliers(bank);
    }
    add_the_switching_time();
    add_the_tempco();
    add_the_least_low_time();
    add_the_cpus_speed();
    add_the_parts();
    return std::move(found_);
  }

 private:
  static Departure of_key(Key key, Bears bears_on = bears_on_the_circuit) {
    return {{}, {std::string(info(key).name)}, {}, bears_on};
  }

  void add_the_leads() {
    const std::string of_what = scenario_.link.mains ? " in the line" : " of leads";
    const auto for_each_feed = [](Scenario& variant, const auto& change) {
      for (std::size_t events = 0; events <= variant.events.size(); ++events) {
        change(variant.feed_after(events));
      }
    };
    if (scenario_.leaves_out(Key::supply_inductance)) {
      found_.push_back({of_key(Key::supply_inductance),
                        [=](const Tuning& tuning, Scenario& variant) {
                          for_each_feed(variant,
                                        [&](Feed& feed) { feed.set_inductance(tuning.leads); });
                          variant.left_out.clear();
                          return roughly(tuning.leads.value(), Unit::henry) + of_what;
                        },
                        Knob::leads});
    }
    if (scenario_.leaves_out(Key::supply_resistance)) {
      found_.push_back({of_key(Key::supply_resistance),
                        [=](const Tuning& tuning, Scenario& variant) {
                          const Resistance resistance = tuning.damping * likely::lead_resistance;
                          for_each_feed(variant,
                                        [&](Feed& feed) { feed.set_resistance(resistance); });
                          return roughly(resistance.value(), Unit::ohm) + " in the supply";
                        },
                        Knob::damping});
    }
  }

  void add_the_esr() {
    const auto apply = [](const Tuning& tuning, Scenario& variant) {
      for (std::size_t index = 0; index < variant.capacitors.size(); ++index) {
        if (CapacitorPart& part = variant.capacitors[index]; part.leaves_out_esr) {
          CapacitorBank& bank = variant.link.banks[index].bank;
          const likely::CapacitorValues& usual = usual_values(variant, index);
          bank.esr = tuning.damping * usual.tan_delta /
                     (2 * pi * usual.at_hertz * bank.capacitance.value()) * si::ohms;
          part.esr = bank.esr * part.count / part.series;
        }
      }
      return std::string(tuning.damping < 1 ? "a low ESR" : "a usual ESR");
    };
    if (scenario_.any_capacitor(&CapacitorPart::leaves_out_esr)) {
      found_.push_back(
          {{{}, keys_lacking(scenario_, Key::capacitor_esr, &CapacitorPart::leaves_out_esr)},
           apply,
           Knob::damping});
    }
  }

  /// A scenario with one bank that has neither an ESL nor a word on its switches' edges asks
  /// nothing of their spike.
  [[nodiscard]] bool tells_of_edges() const {
    return scenario_.link.banks.size() > 1 ||
           scenario_.any_capacitor(
               [](const CapacitorPart& part) { return !part.leaves_out_esl; }) ||
           scenario_.any_axis([](const Axis& axis) {
             return !axis.leaves_out(Key::bridge_switching_time) || axis.rates_a_junction();
           });
  }

  void add_the_esl() {
    const bool has_several = scenario_.link.banks.size() > 1;
    if (!scenario_.any_capacitor(&CapacitorPart::leaves_out_esl) || !tells_of_edges()) {
      return;
    }
    const auto apply = [&written = scenario_](const Tuning& tuning, Scenario& variant) {
      for (std::size_t bank = 0; bank < variant.capacitors.size(); ++bank) {
        variant.link.banks[bank].bank.esl = tuned_esl(written, bank, tuning);
      }
      return std::string(tuning.esl < 1 ? "an ESL that resonates" : "a usual ESL");
    };
    found_.push_back({{{},
                       keys_lacking(scenario_, Key::capacitor_esl, &CapacitorPart::leaves_out_esl),
                       {},
                       has_several ? bears_on_the_circuit : bears_on_the_edges},
                      apply,
                      has_several ? Knob::esl : Knob::none});
  }

  /// The model holds a curve level past its last point, where a real part's goes on falling.
  void add_a_bias_curve(std::size_t bank) {
    if (scenario_.link.banks.empty()) {
      return;
    }
    const CapacitorPart& part = scenario_.capacitors[bank];
    const Voltage highest =
        result_.whole_run ? result_.whole_run->link_voltage.max : result_.measured.link_voltage.max;
    std::vector<BiasPoint> curve = scenario_.link.banks[bank].bank.bias;
    if (const double left = usual_values(scenario_, bank).left_under_bias;
        curve.empty() && left < 1) {
      curve = {{Voltage(), 1}, {part.rated_voltage.value_or(highest), left}};
    } else if (curve.size() > 1 && curve.back().voltage < highest &&
               curve.back().share < curve[curve.size() - 2].share) {
      const auto [last_voltage, last] = curve.back();
      const auto [earlier_voltage, earlier] = curve[curve.size() - 2];
      constexpr double least_left = 0.1;
      curve.push_back({last_voltage + (last_voltage - earlier_voltage) *
                                          ((1 - least_left) * last / (earlier - last)),
                       least_left * last});
    } else {
      return;
    }
    const std::string remedy =
        fmt::format("give {}, up to {} or more", part.name_of(Key::capacitor_bias),
                    engineering(highest.value(), Unit::volt));
    found_.push_back({{{}, {}, remedy}, [bank, curve](const Tuning&, Scenario& variant) {
                        variant.link.banks[bank].bank.bias = curve;
                        return std::string("a capacitance that goes on falling");
                      }});
  }

  /// Ratings are mostly for 100 kHz, and a part takes less at the mains' or a brake's frequency.
  void add_multipliers(std::size_t bank) {
    const CapacitorPart& part = scenario_.capacitors[bank];
    std::vector<CurvePoint> points = part.multipliers;
    // Factors that are all above 1 belong to a rating for a frequency below any of theirs.
    const bool are_all_credits =
        !points.empty() && std::all_of(points.begin(), points.end(),
                                       [](const CurvePoint& each) { return each.share > 1; });
    constexpr double slow = 120;
    constexpr double low_enough = 400;
    if (!part.rated_ripple ||
        !(are_all_credits
              ? points.front().at > slow
              : has_slow_ripple() && (points.empty() || points.front().at > low_enough))) {
      return;
    }
    if (points.empty()) {
      points.push_back({10e3, 1});
    }
    const double factor = std::min(
        are_all_credits ? 1 : usual_values(scenario_, bank).slow_multiplier, points.front().share);
    points.insert(points.begin(), {slow, factor});
    const std::string remedy =
        fmt::format("give {}, down to 120 Hz", part.name_of(Key::capacitor_ripple_multipliers));
    found_.push_back({{{}, {}, remedy, bears_on_the_rated_ripple},
                      [bank, points, factor](const Tuning&, Scenario& variant) {
                        variant.capacitors[bank].multipliers = points;
                        return fmt::format("{:.0f} % of its rating at 120 Hz", 100 * factor);
                      },
                      Knob::none,
                      false});
  }

  [[nodiscard]] bool has_slow_ripple() const {
    const Time slow = 1e-3 * si::seconds;
    const std::optional<SlowCycle> cycle = result_.slow_cycle();
    return (scenario_.link.mains && pulse_period(*scenario_.link.mains) > slow) ||
           (cycle && cycle->period > slow) ||
           std::any_of(result_.axes.begin(), result_.axes.end(), [&](const AxisResult& axis) {
             // Three phases draw a steady power, unless their duties clamp or they commutate.
             const auto& output = axis.measured.output;
             const bool swings = axis.bridge.legs == 2 ? axis.pwm.output_frequency.has_value()
                                                       : output && output->low_frequency_rms >
                                                                       0.1 * output->switching_rms;
             return axis.pwm.period() > slow || (swings && 0.5 / *axis.pwm.output_frequency > slow);
           });
  }

  void add_the_switching_time() {
    const bool has_a_spike =
        !scenario_.link.banks.empty() && tells_of_edges() &&
        !scenario_.any_capacitor([this](const CapacitorPart& part) {
          return !part.leaves_out_esl &&
                 scenario_.link.banks[static_cast<std::size_t>(&part - scenario_.capacitors.data())]
                         .bank.esl.value() == 0;
        });
    if (!scenario_.leaves_out(Key::bridge_switching_time) ||
        !(has_a_spike || scenario_.heats_its_switches())) {
      return;
    }
    found_.push_back(
        {of_key(Key::bridge_switching_time,
                has_a_spike ? bears_on_the_edges : bears_on_switch_heat),
         [](const Tuning&, Scenario& variant) {
           for (Axis& axis : variant.axes) {
             if (!axis.switches) {
               axis.switches.emplace().cold_resistance = axis.initial.bridge.on_resistance;
             }
             if (axis.leaves_out(Key::bridge_switching_time)) {
               axis.switches->switching_time = likely::switching_time;
             }
           }
           return "a switching time of " + brief(likely::switching_time.value(), Unit::second);
         },
         Knob::none,
         // Its loss warms a switch, and that changes its resistance.
         scenario_.heats_its_switches()});
  }

  void add_the_tempco() {
    if (scenario_.leaves_out(Key::bridge_resistance_tempco)) {
      found_.push_back({of_key(Key::bridge_resistance_tempco, bears_on_switch_heat),
                        [](const Tuning&, Scenario& variant) {
                          for (Axis& axis : variant.axes) {
                            if (axis.leaves_out(Key::bridge_resistance_tempco)) {
                              axis.switches->tempco = likely::tempco;
                            }
                          }
                          return fmt::format("a tempco of {:.3g} %/K", 100 * likely::tempco);
                        }});
    }
  }

  void add_the_least_low_time() {
    for (std::size_t index = 0; index < scenario_.axes.size(); ++index) {
      const Axis& axis = scenario_.axes[index];
      if (const auto& shortest = result_.axes[index].gates.shortest_low_side_pulse;
          axis.leaves_out(Key::driver_min_low_time) && shortest &&
          *shortest < likely::min_low_time) {
        found_.push_back({{{},
                           {axis.name_of(Key::driver_min_low_time)},
                           {},
                           [](Subject subject) { return subject == Subject::bootstrap; }},
                          [index](const Tuning&, Scenario& variant) {
                            variant.axes[index].min_low_time = likely::min_low_time;
                            return fmt::format("a bootstrap that needs {} to recharge",
                                               brief(likely::min_low_time.value(), Unit::second));
                          },
                          Knob::none,
                          false});
      }
    }
  }

  void add_the_cpus_speed() {
    if (scenario_.leaves_out(Key::firmware_clocks_per_instruction)) {
      found_.push_back({{{},
                         {},
                         "give firmware.clocks_per_instruction",
                         [](Subject subject) { return subject == Subject::cpu; },
                         likely::clocks_per_instruction},
                        [](const Tuning&, Scenario& variant) {
                          variant.clocks_per_instruction = likely::clocks_per_instruction;
                          return fmt::format("{} clocks for an instruction",
                                             likely::clocks_per_instruction);
                        }});
    }
  }

  void add_the_parts() {
    for (std::size_t index = 0; index < scenario_.link.parts.size(); ++index) {
      const Part& part = scenario_.link.parts[index];
      if (const std::optional<PartKind::Likely> real =
              part.kind->likely(part, result_.run_of(index))) {
        found_.push_back({{{}, {}, real->remedy}, [index, real](const Tuning&, Scenario& variant) {
                            variant.link.parts[index] = real->part;
                            return real->difference;
                          }});
      }
    }
  }

  const Scenario& scenario_;
  const Result& result_;
  std::vector<Assumption> found_;
};

}  // namespace

std::vector<Assumption> assumptions_for(const Scenario& scenario, const Result& result) {
  return Omissions(scenario, result).find();
}

std::size_t smallest_bank(const Scenario& scenario) {
  const std::vector<NamedBank>& banks = scenario.link.banks;
  const auto is_smaller = [voltage = scenario.link.supply.voltage](const NamedBank& a,
                                                                   const NamedBank& b) {
    return a.bank.capacitance_at(voltage) < b.bank.capacitance_at(voltage);
  };
  return static_cast<std::size_t>(std::min_element(banks.begin(), banks.end(), is_smaller) -
                                  banks.begin());
}

Inductance tuned_esl(const Scenario& scenario, std::size_t bank, const Tuning& tuning) {
  const CapacitorPart& part = scenario.capacitors[bank];
  if (!part.leaves_out_esl || (tuning.spares_the_smallest && bank == smallest_bank(scenario))) {
    return scenario.link.banks[bank].bank.esl;
  }
  return tuning.esl * usual_values(scenario, bank).esl * part.series / part.count * si::henrys;
}

}  // namespace pwmstage
