#include "pwmstage/bench/running/board.hpp"

#include <algorithm>
#include <cmath>

#include "pwmstage/parts/dc_supply.hpp"
#include "pwmstage/parts/motor.hpp"
#include "pwmstage/parts/winding.hpp"

namespace pwmstage {
namespace {

/// A tiny bank rings through its bands millions of times a second. It takes the energy of each edge
/// whatever its exact capacitance, so wide bands do for it.
CapacitorBank with_fitting_bands(CapacitorBank bank, Capacitance all) {
  if (bank.capacitance < 2e-3 * all) {
    bank.band_change = 0.03;
  }
  return bank;
}

}  // namespace

std::string part_name_of(const Axis& axis) {
  return axis.name.empty() ? "axis" : "axes." + axis.name;
}

Board link_board(const Link& link, Voltage link_voltage) {
  Board board(link_voltage);
  if (link.mains) {
    board.add("supply", *link.mains);
  } else if (link.banks.empty()) {
    board.add("supply", IdealLink{link.supply.voltage});
  } else {
    board.add("supply", DcSupply{link.supply});
  }
  Capacitance whole;
  for (const NamedBank& each : link.banks) {
    whole += each.bank.capacitance;
  }
  for (const NamedBank& each : link.banks) {
    board.add(each.part_name(), with_fitting_bands(each.bank, whole));
  }
  for (const Part& part : link.parts) {
    part.kind->place(part, link, board);
  }
  return board;
}

void add_axis(Board& board, const std::string& name, const Bridge& bridge, const Winding& winding,
              const std::optional<Rotor>& rotor) {
  const auto& [load, current_a, current_b] = winding;
  if (rotor) {
    board.add_axis(name, bridge,
                   Motor{load.resistance, load.inductance, *rotor, current_a, current_b});
  } else {
    board.add_axis(name, bridge, winding);
  }
}

Board board_of(const Scenario& scenario, std::size_t events) {
  const Link link = scenario.link_after(events);
  Board board = link_board(link, link.initial_voltage.value_or(link.supply.voltage));
  for (const Axis& axis : scenario.axes) {
    const Conditions& own = axis.conditions_after(events);
    add_axis(board, part_name_of(axis), own.bridge, {own.load}, own.rotor);
  }
  return board;
}

Load load_of(const Network& network, const std::string& axis, Load load) {
  load.back_emf = network.value(axis + ".emf_a") * si::volts;
  load.back_emf_b = network.value(axis + ".emf_b") * si::volts;
  const double sine = network.value(axis + ".emf_sine");
  const double cosine = network.value(axis + ".emf_cosine");
  if (sine != 0 || cosine != 0) {
    load.sine_emf.rms = std::hypot(sine, cosine) / std::sqrt(2.0) * si::volts;
    load.sine_emf.angle = std::atan2(sine, cosine) * si::radians;
  }
  return load;
}

}  // namespace pwmstage
