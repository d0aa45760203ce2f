#include "tests/network/random_drive.hpp"
#include "pwmstage/bench/parts/part_kind.hpp"
#include "pwmstage/bench/running/board.hpp"
#include "pwmstage/parts/winding.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace pwmstage::test {
namespace {

using Duties = std::array<double, max_legs>;

/// One center-aligned period, with `dead` as a share of it before each switch closes.
void add_period(SwitchingCycle& cycle, const Duties& duties, std::size_t legs, double dead,
                Time period) {
  std::vector<double> edges{0, 1};
  for (std::size_t leg = 0; leg < legs; ++leg) {
    for (const double edge : {(1 - duties[leg]) / 2, (1 + duties[leg]) / 2}) {
      edges.insert(edges.end(), {edge, std::min(edge + dead, 1.0)});
    }
  }
  std::sort(edges.begin(), edges.end());
  for (std::size_t index = 1; index < edges.size(); ++index) {
    const double middle = (edges[index - 1] + edges[index]) / 2;
    LegStates states{};
    for (std::size_t leg = 0; leg < legs; ++leg) {
      const auto is_up = [&](double at) { return std::abs(at - 0.5) < duties[leg] / 2; };
      states[leg] =
          leg_state(is_up(middle) && is_up(middle - dead), !is_up(middle) && !is_up(middle - dead));
    }
    if (edges[index] > edges[index - 1]) {
      cycle.push_back({states, (edges[index] - edges[index - 1]) * period});
    }
  }
}

}  // namespace

RandomDrive::RandomDrive(Random& random, bool is_sine)
    : volts(random.decades(3, 1500)),
      amperes(random.decades(0.01, 1e3)),
      pwm(random.decades(500, 1e6) * si::hertz) {
  const Resistance ohms = volts / amperes * si::ohms;
  const Time period = 1.0 / pwm;
  bridge = {is_sine && random.chance(0.7) ? 3U : 2U, ohms * random.zero_or_decades(1e-5, 0.02),
            random.zero_or_decades(0.2, 2) * si::volts};
  load.resistance = ohms * random.decades(1e-3, 1);
  load.inductance = ohms * period * random.decades(0.03, 300);
  link.supply = {volts * si::volts, ohms * random.zero_or_decades(1e-4, 0.05),
                 ohms * period * random.zero_or_decades(1e-4, 10), random.chance(0.7)};
  link.banks = {
      {"", {period / ohms * random.decades(3, 1e5), ohms * random.zero_or_decades(1e-4, 0.05)}}};

  const double dead = random.zero_or_decades(1e-4, 0.05);
  const double depth = random.between(is_sine ? 0.2 : -1, 1);
  const double direction = random.chance(0.7) ? 1 : -1;
  const int periods = is_sine ? static_cast<int>(random.between(9, 20)) : 1;
  for (int count = 0; count < periods; ++count) {
    Duties duties{};
    for (std::size_t leg = 0; leg < bridge.legs; ++leg) {
      const double lag = static_cast<double>(leg) / static_cast<double>(bridge.legs);
      const double turn = is_sine ? (count + 0.5) / periods : 0.25;
      duties[leg] = (1 + depth * std::sin(2 * pi * (turn - lag))) / 2;
    }
    add_period(cycle, duties, bridge.legs, dead, period);
  }
  const Current current = direction * amperes * random.decades(1e-2, 1) * si::amperes;
  const Voltage drop = load.resistance * current;
  if (is_sine) {
    const double share = bridge.legs == 3 ? std::sqrt(0.125) : std::sqrt(0.5);
    load.sine_emf = {share * std::max(depth * link.supply.voltage - drop, Voltage()),
                     pwm / static_cast<double>(periods), random.between(-0.2, 0.2) * si::radians};
  } else if (random.chance(0.5)) {
    target = {std::copysign(1.0, depth) * current};
  } else {
    load.back_emf = depth * link.supply.voltage - std::copysign(1.0, depth) * drop;
  }
}

void RandomDrive::draw_a_real_link(Random& random) {
  const Resistance ohms = volts / amperes * si::ohms;
  const Time period = 1.0 / pwm;
  const auto esl = [&] { return ohms * period * random.zero_or_decades(1e-7, 1e-2); };
  link.banks[0].name = "0";
  link.banks[0].bank.esl = esl();
  for (int more = random.one_of({0, 1, 1, 1, 2, 2, 3, 5}); more > 0; --more) {
    CapacitorBank bank = link.banks.back().bank;
    if (!random.chance(0.25)) {
      bank = {period / ohms * random.decades(1e-3, 1e3), ohms * random.zero_or_decades(1e-5, 0.1),
              esl()};
    }
    link.banks.push_back({std::to_string(link.banks.size()), bank});
  }
  if (random.chance(0.1)) {
    const Voltage knee = volts * random.between(0.5, 2) * si::volts;
    link.banks.back().bank.bias = {{{}, 1}, {knee, random.between(0.3, 0.9)}};
  }
  if (random.chance(0.2)) {
    link.parts.push_back({part_kinds()[1],
                          {link.supply.voltage.value() * random.between(1.05, 1.5),
                           ohms.value() * random.decades(1e-3, 1)}});
  }
  if (random.chance(0.2)) {
    const SwitchingCycle once = cycle;
    const std::size_t repeats = load.sine_emf.frequency.value() > 0 ? 1 : 12;
    Time length;
    cycle.clear();
    for (std::size_t count = 0; count < repeats * once.size(); ++count) {
      length += cycle.emplace_back(once[count % once.size()]).duration;
    }
    const Voltage drop = random.zero_or_decades(1e-3, 0.1) * link.supply.voltage;
    link.mains = {(link.supply.voltage + 2.0 * drop) / std::sqrt(2.0),
                  1.0 / length,
                  random.one_of({1U, 3U}),
                  link.supply.resistance,
                  link.supply.inductance / 10.0,
                  drop};
    link.supply.sinks_current = false;
  }
}

void RandomDrive::draw_a_brake(Random& random) {
  const Voltage on = link.supply.voltage * random.between(1.15, 1.4);
  link.parts.insert(link.parts.begin(), Part{part_kinds()[0],
                                             {volts / amperes * random.between(1, 3), on.value(),
                                              on.value() * random.between(0.9, 0.94)}});
  link.supply.sinks_current = false;
}

Board RandomDrive::board() const {
  return link_board(link, link.initial_voltage.value_or(link.supply.voltage))
      .add_axis("axis", bridge, Winding{load});
}

std::string RandomDrive::describe() const {
  const Supply& supply = link.supply;
  std::string text = fmt::format(
      "{:.3g} V, {:.3g} A, {:.3g} Hz, {} dwells; leads {:.3g} Ohm, {:.3g} H, sinks {}; {} legs, "
      "{:.3g} Ohm, {:.3g} V; load {:.3g} Ohm, {:.3g} H, {:.3g} V, {:.3g} V RMS, wanted {:.3g} A",
      volts, amperes, pwm.value(), cycle.size(), supply.resistance.value(),
      supply.inductance.value(), supply.sinks_current, bridge.legs, bridge.on_resistance.value(),
      bridge.diode_drop.value(), load.resistance.value(), load.inductance.value(),
      load.back_emf.value(), load.sine_emf.rms.value(), target ? target->current.value() : 0);
  for (const auto& [name, bank] : link.banks) {
    text += fmt::format("; {:.3g} F, {:.3g} Ohm, {:.3g} H{}", bank.capacitance.value(),
                        bank.esr.value(), bank.esl.value(), bank.bias.empty() ? "" : ", biased");
  }
  for (const Part& part : link.parts) {
    text += "; " + part.kind->section();
  }
  return text + (link.mains ? fmt::format("; mains of {}", link.mains->phases) : "");
}

SteadyNetwork RandomDrive::solve() const {
  return solve_steady_link(link, {{"axis", bridge, load, cycle, target}});
}

void RandomDrive::play(Network& network, NetworkProbe& probe, std::size_t cycles) const {
  for (std::size_t index = 0; index < cycles * cycle.size(); ++index) {
    network.set_legs(0, cycle[index % cycle.size()].legs);
    network.advance(cycle[index % cycle.size()].duration, {&probe});
  }
}

}  // namespace pwmstage::test
