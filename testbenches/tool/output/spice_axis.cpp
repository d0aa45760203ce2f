#include "tool/output/spice_axis.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "pwmstage/bench/support/text.hpp"
#include "tool/output/spice_chain.hpp"

namespace pwmstage {
namespace {

/// The diodes that a link below zero turns on: one beside a closed switch, or both of an open leg.
constexpr std::string_view reverse_diodes =
    ".param rdiode={max(ron, 1e-4)}\n"
    "Bupper upper 0 V = v(low) * uramp(-v(rail) - drop - ron * i(Vout)) / rdiode\n"
    "Blower lower 0 V = v(high) * uramp(-v(rail) - drop + ron * i(Vout)) / rdiode\n"
    "Breverse 0 rail I = v(upper) + v(lower) + v(open) * uramp(-v(rail) - 2 * drop) * 1e4\n"
    "Bshift inner ideal V = ron * (v(lower) - v(upper))\n";

}  // namespace

std::string leg_subcircuit(bool link_reverses) {
  return fmt::format(
      "\n* A bridge's leg. A closed switch is a resistance, and an open leg follows the diode that "
      "its\n"
      "* current selects. It is behavioural, since diodes this near to ideal would stop ngspice.\n"
      ".subckt leg rail out high low params: ron=0 drop=0 knee=1\n"
      "Vout inner out 0\n"
      "Bsign sign 0 V = i(Vout) / sqrt(i(Vout) * i(Vout) + knee * knee)\n"
      "Bopen open 0 V = 1 - v(high) - v(low)\n"
      "Bshare share 0 V = v(high) + v(open) * (1 - v(sign)) / 2\n"
      "Bleg {} 0 V = v(share) * v(rail) - v(open) * v(sign) * drop - (1 - v(open)) * ron * "
      "i(Vout)\n"
      "Brail rail 0 I = v(share) * i(Vout)\n"
      "{}.ends\n"
      "Vbridge link rail 0\n",
      link_reverses ? "ideal" : "inner", link_reverses ? reverse_diodes : "");
}

SpiceAxis::SpiceAxis(const AxisResult& result, const Start& start, std::size_t index)
    : result_(result),
      start_(start),
      index_(index),
      tag_(result.name.empty() ? "" : "_axis_" + folded(result.name)) {}

std::string SpiceAxis::parts() const {
  const Bridge& bridge = result_.bridge;
  const Load& load = result_.load;
  std::string text =
      fmt::format("\n* Bridge and load{}{}\n", tag_.empty() ? "" : " of ", result_.name);
  double amperes = 1e-3;
  for (const Figures<Current>& phase : result_.measured.phase_currents) {
    amperes = std::max(amperes, phase.rms.value());
  }
  for (std::size_t index = 0; index < bridge.legs; ++index) {
    text += fmt::format(
        "X{0} rail {0} gate_{0}_high gate_{0}_low leg ron={1:.10g} drop={2:.10g} knee={3:.3g}\n",
        leg(index), bridge.on_resistance.value(), bridge.diode_drop.value(), 2e-4 * amperes);
  }

  const Current a = start_.network.leg_current(index_, 0);
  const Current b = start_.network.leg_current(index_, 1);
  const std::array currents{a, b, -a - b};
  for (std::size_t phase = 0; phase < result_.bridge.phases(); ++phase) {
    const std::string name = leg(phase);
    Chain winding(name, "load_" + name + '_');
    winding.resistor("Rload_" + name, load.resistance)
        .store("Lload_" + name, load.inductance, currents.at(phase));
    winding.add("Vemf_" + name, result_.rotor ? "0" : plain_emf(phase));
    if (result_.rotor) {
      winding.add("Bemf_" + name, fmt::format("V = v(speed{}) * {}", tag_, flux(phase)));
    }
    text += winding.to(result_.bridge.phases() == 1 ? leg(1) : "neutral" + tag_);
  }
  return result_.rotor ? text + shaft() : text;
}

std::string SpiceAxis::plain_emf(std::size_t phase) const {
  const Load& load = result_.load;
  const double offset = std::array{load.back_emf, load.back_emf_b, -load.back_emf - load.back_emf_b}
                            .at(phase)
                            .value();
  const SineEmf& sine = load.sine_emf;
  return sine.frequency.value() > 0
             ? fmt::format("sin({:.10g} {:.10g} {:.12g} 0 0 {:.10g})", offset,
                           std::sqrt(2.0) * sine.rms.value(), sine.frequency.value(),
                           sine.angle.value() * 180 / pi - 120 * static_cast<double>(phase))
             : fmt::format("{:.10g}", offset);
}

std::string SpiceAxis::flux(std::size_t phase) const {
  const Rotor& rotor = *result_.rotor;
  const double constant = rotor.emf_constant.value();
  if (result_.bridge.phases() == 1) {
    return fmt::format("{:.10g}", constant);
  }
  const std::string sine = fmt::format("sin({} * v(angle{}) - {:.12g})", rotor.pole_pairs, tag_,
                                       2 * pi / 3 * static_cast<double>(phase));
  // The arcsine of a sine is a triangle, and this cuts its tips off.
  return rotor.shape == EmfShape::sine
             ? fmt::format("{:.10g} * {}", constant / std::sqrt(3.0), sine)
             : fmt::format("{:.10g} * {:.10g} * asin(min(max({}, -0.5), 0.5))", constant / 2,
                           6 / pi, sine);
}

std::string SpiceAxis::shaft() const {
  const Rotor& rotor = *result_.rotor;
  const ShaftState first = start_.network.shaft(index_).value();
  std::vector<std::string> torques;
  for (std::size_t phase = 0; phase < result_.bridge.phases(); ++phase) {
    torques.push_back(fmt::format("i(Vemf_{}) * {}", leg(phase), flux(phase)));
  }
  const std::string text = fmt::format(
      "* Its shaft: a volt stands for a newton metre, a rad/s or a radian.\n"
      "Btorque{0} torque{0} 0 V = {1}\n"
      "Bturn{0} 0 angle{0} I = v(speed{0})\n"
      "Cangle{0} angle{0} 0 1 ic={2:.12g}\n",
      tag_, joined(torques, " + "), first.angle.value());
  if (!rotor.inertia) {
    return text + fmt::format("Vspeed{0} speed{0} 0 {1:.12g}\n", tag_, first.speed.value());
  }
  return text + fmt::format(
                    "Bshaft{0} 0 speed{0} I = v(torque{0}) - {1:.10g} * v(speed{0}) - ({2:.10g})\n"
                    "Cinertia{0} speed{0} 0 {3:.10g} ic={4:.12g}\n",
                    tag_, rotor.friction.value(), rotor.load_torque.value(), rotor.inertia->value(),
                    first.speed.value());
}

std::vector<SpiceLink::Measure> SpiceAxis::measures() const {
  const std::string own = tag_.empty() ? "" : "axes_" + folded(result_.name) + '_';
  const std::string current = fmt::format("i(Vemf_{})", leg(0));
  std::vector<SpiceLink::Measure> all{{own + "load_current_mean", "avg", current},
                                      {own + "load_current_rms", "rms", current},
                                      {own + "load_current_peak_to_peak", "pp", current}};
  if (result_.rotor) {
    all.push_back({own + "speed_mean", "avg", fmt::format("v(speed{})", tag_)});
    all.push_back({own + "torque_mean", "avg", fmt::format("v(torque{})", tag_)});
  }
  return all;
}

}  // namespace pwmstage
