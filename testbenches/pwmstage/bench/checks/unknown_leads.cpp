#include "pwmstage/bench/checks/unknown_leads.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "pwmstage/bench/checks/link_response.hpp"
#include "pwmstage/theory/link_impedance.hpp"

namespace pwmstage {
namespace {

double square(Current current) { return current.value() * current.value(); }

Capacitance capacitance_at(const LinkParts& link, Voltage voltage) {
  Capacitance whole;
  for (const NamedBank& each : link.banks) {
    whole += each.bank.capacitance_at(voltage);
  }
  return whole;
}

/// What a bank would take of the bridge's ripple, with no supply to help. The run cannot say, since
/// a stiff supply takes the low harmonics first, and damps the banks' anti-resonances.
class UnaidedShare {
 public:
  UnaidedShare(const LinkParts& link, std::size_t bank, const Result& result,
               const Measurement& measured, std::size_t axes) {
    const Voltage voltage = measured.link_voltage.mean;
    const Figures<Current>& bridge = measured.bridge_current;
    of_the_rms = greatest = capacitance_share(link, bank, voltage);
    if (result.pwm.period_clocks == 0 || bridge.peak_to_peak.value() == 0) {
      return;
    }
    theory::LinkPaths paths;
    for (const auto& [name, each] : link.banks) {
      paths.push_back({each.esr, each.esl, each.capacitance_at(voltage)});
    }
    for (std::size_t order = 1; order < squares_.size(); ++order) {
      const Frequency frequency = static_cast<double>(order) / result.pwm.period();
      squares_[order] = std::norm(theory::current_shares(paths, frequency)[bank]);
      greatest = std::max(greatest, std::sqrt(squares_[order]));
    }
    if (const auto point = bridge_point(result);
        point && theory::capacitor_rms(*point) > result.predicted.resolution) {
      of_the_rms = theory::path_ripples(*point, result.pwm.period(), paths)[bank] /
                   theory::capacitor_rms(*point);
      return;
    }
    // Pulses of width d have a mean square of d·(1 − d) times their height's. Near a resonance the
    // width matters, so its neighbours are tried too.
    const double crest = std::min(square(bridge.ripple_rms) / square(bridge.peak_to_peak), 0.25);
    const double width = std::max(0.5 - std::sqrt(0.25 - crest), 0.01);
    of_the_rms = result.pwm.output_frequency ? of_the_rms : 0;
    for (const double scale : {0.8, 0.9, 1.0, 1.1, 1.2}) {
      for (std::size_t pulses = 1; pulses <= 2 * axes; ++pulses) {
        of_the_rms = std::max(of_the_rms, of_pulses(pulses, scale * width));
      }
    }
  }

  double of_the_rms;
  double greatest;  ///< Of any one harmonic

 private:
  /// Of so many pulses in a period, which take this part of it.
  [[nodiscard]] double of_pulses(std::size_t pulses, double width) const {
    double own = 0;
    double all = 0;
    for (std::size_t count = 1; count * pulses < squares_.size(); ++count) {
      const auto order = static_cast<double>(count);
      const double power = std::pow(std::sin(order * pi * width) / order, 2);
      own += power * squares_[count * pulses];
      all += power;
    }
    return std::sqrt(own / all);
  }

  std::array<double, 400> squares_{};  // Of the share of each harmonic
};

}  // namespace

// There the leads have given back all that they stored.
Voltage top_of_the_ring(const LinkParts& link, Voltage before, Voltage after) {
  if (std::all_of(link.banks.begin(), link.banks.end(),
                  [](auto& each) { return each.bank.bias.empty(); })) {
    return 2.0 * after - before;
  }
  constexpr double steps = 1000;
  const Voltage step = (after - before) / steps;
  Energy in_the_leads;
  double taken = 0;
  do {
    const Voltage middle = before + (taken + 0.5) * step;
    in_the_leads += (after - middle) * capacitance_at(link, middle) * step;
    ++taken;
  } while (in_the_leads.value() > 0);
  return before + taken * step;
}

Voltage top_of_the_damped_ring(const LinkParts& link, Voltage before, Voltage after) {
  const double damping =
      (link.supply.resistance + link.lumped()->esr).value() / 2 *
      std::sqrt(link.lumped()->capacitance.value() / link.supply.inductance.value());
  if (!(damping < 1) || after <= before) {
    return after;
  }
  return after + std::exp(-pi * damping / std::sqrt(1 - damping * damping)) *
                     (top_of_the_ring(link, before, after) - after);
}

double capacitance_share(const LinkParts& link, std::size_t bank, Voltage voltage) {
  return link.banks.size() < 2
             ? 1
             : (link.banks[bank].bank.capacitance_at(voltage) / capacitance_at(link, voltage))
                   .value();
}

Current judged_ripple(const Scenario& scenario, const Measurement& measured) {
  const Current own = measured.capacitor_current.rms;
  if (!scenario.leaves_out(Key::supply_inductance)) {
    return own;
  }
  const Current bridge = measured.bridge_current.ripple_rms;
  if (!scenario.initial.link.mains) {
    return std::max(own, bridge);
  }
  // The charging pulses come on top, and they are no more than either of these.
  const Current pulses = std::min(measured.supply_current.ripple_rms, own);
  return std::max(own, std::hypot(bridge.value(), pulses.value()) * si::amperes);
}

Current judged_ripple(const Scenario& scenario, const Result& result, const Stretch& stretch,
                      std::size_t bank) {
  const LinkParts& link = scenario.initial.link;
  const Current all = stretch.whole.capacitor_current.rms;
  const Current judged = judged_ripple(scenario, stretch.whole);
  const Current own = stretch.bank_current(bank).rms;
  if (link.banks.size() < 2 || judged <= all) {
    return link.banks.size() < 2 ? judged : own;
  }
  double share = 0;
  double greatest = 0;
  for (std::size_t axis = 0; axis < result.axis_count(); ++axis) {
    const UnaidedShare unaided(link, bank, result.axis(axis), stretch.whole, result.axis_count());
    share = std::max(share, unaided.of_the_rms);
    greatest = std::max(greatest, unaided.greatest);
  }
  // What is slower than the PWM divides by capacitance.
  const Current slow =
      judged * std::min(all.value() > 0 ? (own / all).value() : 0,
                        capacitance_share(link, bank, stretch.whole.link_voltage.mean));
  const Current estimate =
      link.mains
          ? std::sqrt(square(own) + share * share * (square(judged) - square(all))) * si::amperes
          : share * judged;
  // A bank gains no more than its share of what the supply took.
  const Current most = own + greatest * stretch.whole.supply_current.ripple_rms;
  return std::min(std::max({own, slow, estimate}), most);
}

bool leans_on_unknown_leads(const Scenario& scenario, const Measurement& measured) {
  return judged_ripple(scenario, measured) >
         notable * measured.capacitor_current.rms + 1e-6 * measured.bridge_current.rms;
}

std::optional<Voltage> peak_through_unknown_leads(const Scenario& scenario) {
  std::optional<Voltage> peak;
  if (!scenario.leaves_out(Key::supply_inductance)) {
    return peak;
  }
  const LinkParts& link = scenario.initial.link;
  Voltage before = link.initial_voltage.value_or(scenario.initial.link.supply.voltage);
  const auto step_to = [&](const Conditions& conditions) {
    const Voltage after = conditions.link.supply.voltage;
    if (after > before) {
      peak = std::max(peak.value_or(after), top_of_the_ring(link, before, after));
    }
    before = after;
  };
  step_to(scenario.initial);
  for (const Event& event : scenario.events) {
    step_to(event.after);
  }
  return peak;
}

}  // namespace pwmstage
