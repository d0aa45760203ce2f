#include "tool/output/spice_link.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "pwmstage/bench/support/text.hpp"
#include "tool/output/spice_chain.hpp"

namespace pwmstage {
namespace {

/// A diode as two straight lines, since one this near to ideal would stop ngspice. A source
/// that floats between diodes needs them further from ideal still.
std::string diode(std::string_view name, std::string_view from, std::string_view to, Voltage drop,
                  bool floats) {
  return fmt::format("B{0} {1} {2} I = max(v({1},{2}) - {3:.10g}, 0) * {4} + v({1},{2}) * {5}\n",
                     name, from, to, drop.value(), floats ? "1e4" : "1e5",
                     floats ? "1e-6" : "1e-8");
}

/// The integral of a bias curve, in volts: the charge, over the nominal capacitance. It is a line,
/// and a parabola from each point at which the curve bends.
class Charge {
 public:
  explicit Charge(const std::vector<BiasPoint>& bias) : first_share_(bias.front().share) {
    double earlier_slope = 0;
    for (auto point = bias.begin(); point != bias.end(); ++point) {
      const auto next = point + 1;
      const double slope = next == bias.end() ? 0
                                              : (next->share - point->share) /
                                                    (next->voltage - point->voltage).value();
      bends_.emplace_back(point->voltage.value(),
                          (slope - std::exchange(earlier_slope, slope)) / 2);
    }
  }

  [[nodiscard]] double at(double volts) const {
    double charge = first_share_ * volts;
    for (const auto& [from, factor] : bends_) {
      charge += factor * std::pow(std::max(volts - from, 0.0), 2);
    }
    return charge;
  }

  [[nodiscard]] std::string of(std::string_view node) const {
    std::string text = fmt::format("{:.12g} * v({})", first_share_, node);
    for (const auto& [from, factor] : bends_) {
      text += fmt::format("\n+ + ({:.12g}) * uramp(v({}) - ({:.12g}))^2", factor, node, from);
    }
    return text;
  }

 private:
  double first_share_;
  std::vector<std::pair<double, double>> bends_;
};

/// Resolves the ring of a series loop, or if it has none, its decay.
double step_for(Resistance resistance, Inductance inductance, Capacitance capacitance) {
  const double step = std::max(2 * pi * std::sqrt((inductance * capacitance).value()) / 400,
                               (resistance * capacitance).value() / 20);
  return step > 0 ? step : HUGE_VAL;
}

Capacitance least_capacitance(const CapacitorBank& bank, Voltage low, Voltage high) {
  Capacitance least = std::min(bank.capacitance_at(low), bank.capacitance_at(high));
  for (const BiasPoint& point : bank.bias) {
    least = std::min(least, bank.capacitance_at(std::clamp(point.voltage, low, high)));
  }
  return least;
}

/// The least and the greatest of the whole run.
std::pair<Voltage, Voltage> link_span(const Result& result) {
  return result.whole_run
             ? std::pair(result.whole_run->link_voltage.min, result.whole_run->link_voltage.max)
             : std::pair(result.measured.link_voltage.min, result.measured.link_voltage.max);
}

}  // namespace

SpiceLink::SpiceLink(const Result& result, const Start& start)
    : result_(result), start_(start), supply_(result.link.supply), link_(start.scenario.link) {}

std::string SpiceLink::parts() const {
  if (!result_.link.lumped()) {
    return fmt::format("\n* An ideal link\nVsource link 0 {:.10g}\n", supply_.voltage.value());
  }
  std::string text = (link_.mains ? rectified(*link_.mains) : dc_supply()) +
                     "\n* Capacitors\nVcapacitor banks link 0\n";
  for (std::size_t index = 0; index < link_.banks.size(); ++index) {
    text += bank(index);
  }
  return text + (has_spikes() ? calm_voltage() : "") + other_parts();
}

Resistance SpiceLink::shunt_for(Inductance inductance) const {
  const Time step =
      std::min(needed_step() * si::seconds, result_.axes.front().pwm.period() / 100.0);
  const Current banks = std::max(result_.measured.capacitor_current.rms, 1e-6 * si::amperes);
  return link_.has_extra_parts() || result_.has_a_motor() || result_.names_its_axes() ||
                 link_reverses(result_)
             ? std::min<Resistance>(200.0 * inductance / step, 300.0 * supply_.voltage / banks)
             : Resistance();
}

std::string SpiceLink::dc_supply() const {
  const Current current = start_.network.value("supply.current") * si::amperes;
  return fmt::format("\n* Supply and leads\nVsource source 0 {:.10g}\n", supply_.voltage.value()) +
         (supply_.sinks_current ? "" : diode("blocking", "source", "fed", {}, false)) +
         Chain(supply_.sinks_current ? "source" : "fed", "lead")
             .resistor("Rlead", supply_.resistance)
             .coil("Llead", supply_.inductance, current, shunt_for(supply_.inductance))
             .add("Vsupply", "0")
             .to("link");
}

std::string SpiceLink::rectified(const Mains& mains) const {
  std::string text = "\n* Mains and rectifier\nVsupply fed link 0\n";
  if (has_spikes()) {  // A floating source beside so many inductors needs careful pivots.
    text += ".options pivrel=0.5\n";
  }
  const auto rectify = [&](const std::string& node) {
    text += diode("upper_" + node, node, "fed", mains.diode_drop, true) +
            diode("lower_" + node, "0", node, mains.diode_drop, true);
  };
  const double peak = std::sqrt(mains.phases == 1 ? 2.0 : 2.0 / 3) * mains.voltage.value();
  for (std::size_t phase = 0; phase < mains.phases; ++phase) {
    const std::string line = fmt::format("line_{}", static_cast<char>('a' + phase));
    text += fmt::format("V{0} source_{0} star sin(0 {1:.10g} {2:.12g} 0 0 {3})\n", line, peak,
                        mains.frequency.value(), -120 * static_cast<int>(phase)) +
            Chain("source_" + line, line + "_")
                .resistor("R" + line, mains.resistance)
                .coil("L" + line, mains.inductance,
                      start_.network.value("supply." + line + "_current") * si::amperes,
                      shunt_for(mains.inductance))
                .add("Vmeter_" + line, "0")
                .to(line);
    rectify(line);
  }
  if (mains.phases == 1) {
    rectify("star");
  }
  return text;
}

std::string SpiceLink::bank(std::size_t index) const {
  const NamedBank& named = link_.banks[index];
  const CapacitorBank& values = named.bank;
  const double volts = start_.network.value(named.part_name() + ".voltage");
  const double amperes = start_.network.value(named.part_name() + ".current");
  const std::string id = fmt::format("bank{}", index + 1);
  const std::string text =
      (named.name.empty() ? "" : "* Bank " + in_quotes(named.name) + '\n') +
      Chain(id, id + "_")
          .resistor("R" + id, values.esr)
          .coil("L" + id, values.esl, amperes * si::amperes, shunt_for(values.esl))
          .add("V" + id, "0")
          .to("banks");
  if (values.bias.empty()) {
    return text +
           fmt::format("C{0} {0} 0 {1:.10g} ic={2:.10g}\n", id, values.capacitance.value(), volts);
  }
  const Charge charge(values.bias);
  return text + fmt::format(
                    "* It draws the current of a plain capacitor that holds the same charge.\n"
                    "B{0} {0}_charge 0 V = {1}\n"
                    "C{0} {0}_charge {0}_meter {2:.10g} ic={3:.12g}\n"
                    "V{0}_meter {0}_meter 0 0\n"
                    "F{0} {0} 0 V{0}_meter 1\n",
                    id, charge.of(id), values.capacitance.value(), charge.at(volts));
}

bool SpiceLink::has_spikes() const {
  const bool supply_takes_steps = supply_.sinks_current && supply_.inductance.value() == 0;
  return !link_.banks.empty() && !supply_takes_steps &&
         std::all_of(link_.banks.begin(), link_.banks.end(),
                     [](const NamedBank& each) { return each.bank.esl.value() > 0; });
}

std::string SpiceLink::calm_voltage() const {
  std::string terms;
  double total = 0;
  const auto add = [&](std::string_view node, std::string_view meter, Resistance resistance,
                       Inductance inductance) {
    terms += fmt::format("\n+ + (v({}) - {:.10g} * i({})) / {:.10g}", node, resistance.value(),
                         meter, inductance.value());
    total += 1 / inductance.value();
  };
  for (std::size_t index = 0; index < link_.banks.size(); ++index) {
    const std::string id = fmt::format("bank{}", index + 1);
    add(id, "V" + id, link_.banks[index].bank.esr, link_.banks[index].bank.esl);
  }
  if (supply_.sinks_current) {
    add("source", "Vsupply", supply_.resistance, supply_.inductance);
  }
  return fmt::format(
      "\n* Every path has inductance, so v(link) has a spike at each edge, as tall as the edge is\n"
      "* fast. v(calm) leaves it out: it weighs the voltage behind each inductance by 1/L.\n"
      "Bcalm calm 0 V = (0{}) / {:.14g}\n",
      terms, total);
}

std::string SpiceLink::other_parts() const {
  const SpiceContext context{has_spikes() ? "calm" : "link", needed_step(), start_.network};
  std::string text;
  for (const Part& part : link_.parts) {
    text +=
        fmt::format("\n* {0}\nV{1} link {1} 0\n{2}B{1}_power {1}_power 0 V = v(link) * i(V{1})\n",
                    part.kind->title(), part.kind->section(), part.kind->spice(part, context));
  }
  return text;
}

std::string SpiceLink::voltage_probe() const {
  // A part that conducts without ever switching is a path with no inductance.
  bool is_bridged = false;
  for (std::size_t index = 0; index < link_.parts.size(); ++index) {
    is_bridged |= result_.part_losses[index] > Power() && link_.parts[index].kind->flags().empty();
  }
  return !has_spikes() || is_bridged ? "v(link)" : "v(calm)";
}

std::vector<SpiceLink::Measure> SpiceLink::measures() const {
  std::vector<Measure> list;
  for (std::size_t index = 0; index < link_.banks.size(); ++index) {
    if (const std::string& name = link_.banks[index].name; !name.empty()) {
      list.push_back({fmt::format("capacitors_{}_current_rms", folded(name)), "rms",
                      fmt::format("i(Vbank{})", index + 1)});
    }
  }
  for (const Part& part : link_.parts) {
    const std::string& section = part.kind->section();
    list.push_back({"power_" + section + "_loss", "avg", "v(" + section + "_power)"});
  }
  return list;
}

double SpiceLink::needed_step() const {
  const auto [low, high] = link_span(result_);
  double step = HUGE_VAL;
  for (auto one = link_.banks.begin(); one != link_.banks.end(); ++one) {
    const CapacitorBank& bank = one->bank;
    const Capacitance own = least_capacitance(bank, low, high);
    step =
        std::min(step, step_for(supply_.resistance + bank.esr, supply_.inductance + bank.esl, own));
    for (auto other = link_.banks.begin(); other != one; ++other) {
      const Capacitance theirs = least_capacitance(other->bank, low, high);
      step = std::min(step, step_for(bank.esr + other->bank.esr, bank.esl + other->bank.esl,
                                     own * theirs / (own + theirs)));
    }
  }
  return step;
}

bool link_reverses(const Result& result) { return link_span(result).first.value() < 0; }

}  // namespace pwmstage
