#include "pwmstage/bench/checks/likely_cases.hpp"

#include <algorithm>
#include <cmath>

#include "pwmstage/bench/checks/doubts.hpp"
#include "pwmstage/bench/checks/likely.hpp"

namespace pwmstage {
namespace {

Inductance resonating(Capacitance capacitance, double hertz) {
  return 1 / (std::pow(2 * pi * hertz, 2) * capacitance.value()) * si::henrys;
}

/// A capacitance that a ripple current shares with an inductance across it.
struct Tank {
  Capacitance capacitance;
  Resistance own{};    // In series with the capacitance
  Resistance other{};  // In series with the inductance

  /// The inductance that leaves most of a line in the capacitance. Damping puts it above resonance.
  [[nodiscard]] Inductance worst_at(double hertz) const {
    const double reactance = 1 / (2 * pi * hertz * capacitance.value());
    const double sum = std::pow(reactance, 2) + (own * (own + 2.0 * other)).value();
    return (sum + std::hypot(sum, 2 * reactance * other.value())) / 2 * capacitance.value() *
           si::henrys;
  }
};

/// The worst inductances between two, for the bridges' strongest lines.
std::vector<Inductance> resonant_between(Inductance least, Inductance most, const Tank& tank,
                                         const Result& result) {
  constexpr std::size_t lines_an_axis = 3;
  std::vector<Inductance> found;
  for (const AxisResult& axis : result.axes) {
    std::vector<double> lines;
    if (const auto& output = axis.pwm.output_frequency) {
      lines.push_back((axis.bridge.legs == 2 ? 2 : 6) * output->value());
    }
    if (const double period = axis.pwm.period().value(); period > 0) {
      const double first =
          std::ceil(period / (2 * pi * std::sqrt((most * tank.capacitance).value())));
      for (std::size_t line = 0; line < lines_an_axis; ++line) {
        lines.push_back((first + static_cast<double>(line)) / period);
      }
    }
    for (const double hertz : lines) {
      const Inductance each = tank.worst_at(hertz);
      const auto is_alike = [&](Inductance other) {
        return std::abs((other / each).value() - 1) < 0.02;
      };
      if (each > least && each < most && std::none_of(found.begin(), found.end(), is_alike)) {
        found.push_back(each);
      }
    }
  }
  return found;
}

/// The longest comes first, and the shortest next.
std::vector<Inductance> likely_leads(const Result& result) {
  const Link& link = result.link;
  const Capacitance capacitance = link.capacitance_at(result.measured.link_voltage.mean);
  const Tank tank{capacitance, link.lumped()->esr, link.supply.resistance};
  if (!link.mains) {
    std::vector<Inductance> leads =
        resonant_between(likely::shortest_leads, likely::longest_leads, tank, result);
    leads.insert(leads.begin(), {likely::longest_leads, likely::shortest_leads});
    return leads;
  }
  // Those that resonate near the first harmonics of the charging pulses, up to a choke.
  const Mains& mains = *link.mains;
  const Current drawn =
      std::max((result.metered_run ? *result.metered_run : result).measured.supply_current.mean,
               1e-6 * si::amperes);
  const Inductance choke = likely::choke_drop * mains.voltage / (2 * pi * mains.frequency * drawn);
  const double lines_in_series = mains.phases == 3 ? 2 : 1;
  std::vector<Inductance> lines;
  for (const double order : {8.0, 5.0, 3.0, 2.0, 1.4, 1.0}) {
    if (lines.empty() || lines.front() < choke) {
      lines.insert(
          lines.begin(),
          std::min(resonating(capacitance, order / pulse_period(mains).value()) / lines_in_series,
                   choke));
    }
  }
  std::rotate(lines.begin() + 1, lines.end() - (lines.size() > 1 ? 1 : 0), lines.end());
  // A slim link rings with far less, on a line of the PWM.
  for (const Inductance& loop :
       resonant_between(likely::shortest_leads, lines_in_series * choke, tank, result)) {
    lines.push_back(loop / lines_in_series);
  }
  return lines;
}

/// Adds the tunings at which the smallest bank rings against the others on a line. It rings hardest
/// with no ESL of its own.
void add_resonant_esls(const Scenario& scenario, const Result& result, const Tuning& base,
                       std::vector<Tuning>& tunings) {
  const std::vector<NamedBank>& banks = scenario.link.banks;
  const std::size_t smallest = smallest_bank(scenario);
  const auto loop_at = [&](double share) {
    Tuning tuning = base;
    tuning.esl = share;
    double inverse = 0;
    for (std::size_t bank = 0; bank < banks.size(); ++bank) {
      inverse += bank == smallest ? 0 : 1 / tuned_esl(scenario, bank, tuning).value();
    }
    return tuned_esl(scenario, smallest, tuning) + 1 / inverse * si::henrys;
  };
  const Voltage voltage = result.measured.link_voltage.mean;
  const Capacitance small = banks[smallest].bank.capacitance_at(voltage);
  const Tank tank{small * (1 - (small / scenario.link.capacitance_at(voltage)).value())};
  for (const Inductance& loop : resonant_between(loop_at(0), loop_at(1), tank, result)) {
    tunings.emplace_back(base).esl = (loop - loop_at(0)) / (loop_at(1) - loop_at(0));
  }
}

}  // namespace

std::vector<Tuning> tunings_for(const std::vector<Assumption>& assumptions,
                                const Scenario& scenario, const Result& result) {
  using Knob = Assumption::Knob;
  const auto has = [&](Knob knob) {
    return std::any_of(assumptions.begin(), assumptions.end(),
                       [knob](const Assumption& each) { return each.knob == knob; });
  };
  if (assumptions.empty()) {
    return {};
  }
  const std::vector<Inductance> leads =
      has(Knob::leads) ? likely_leads(result) : std::vector<Inductance>(1);
  const double least_damping = has(Knob::damping) ? 0.1 : 1;
  std::vector<Tuning> tunings;
  for (std::size_t index = 0; index < leads.size(); ++index) {
    if (least_damping < 1 && index < 2) {
      tunings.push_back({leads[index]});
    }
    // With nothing else assumed, the design as it is written is the one that is least damped.
    if (std::any_of(assumptions.begin(), assumptions.end(),
                    [](const Assumption& each) { return each.knob != Knob::damping; })) {
      tunings.push_back({leads[index], least_damping});
    }
  }
  if (has(Knob::esl)) {
    add_resonant_esls(scenario, result, {leads.front(), least_damping}, tunings);
    if (scenario.capacitors[smallest_bank(scenario)].leaves_out_esl) {
      for (const Inductance& each : leads) {
        tunings.push_back({each, least_damping, 1, true});
      }
      add_resonant_esls(scenario, result, {leads.front(), least_damping, 1, true}, tunings);
    }
  }
  return tunings;
}

std::vector<Tuning> tunings_around(const Tuning& middle, double factor,
                                   const std::vector<Tuning>& all) {
  const Inductance longest = all.front().leads;
  if (middle.leads >= longest || middle.leads <= likely::shortest_leads) {
    return {};
  }
  std::vector<Tuning> around(2, middle);
  around[0].leads = std::min(factor * middle.leads, longest);
  around[1].leads /= factor;
  return around;
}

}  // namespace pwmstage
