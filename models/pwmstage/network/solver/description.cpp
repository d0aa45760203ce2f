#include "pwmstage/network/solver/description.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <stdexcept>

#include "pwmstage/network/solver/bridge_legs.hpp"

namespace pwmstage {

Board& Board::add_entry(Entry entry) {
  if (std::any_of(entries_.begin(), entries_.end(),
                  [&](const Entry& other) { return other.name == entry.name; })) {
    throw std::invalid_argument("a board has two parts named " + entry.name);
  }
  if (entry.bridge && entry.bridge->legs != 2 && entry.bridge->legs != 3) {
    throw std::invalid_argument(entry.name + ": a bridge has 2 or 3 legs");
  }
  entries_.push_back(std::move(entry));
  return *this;
}

namespace network {

Description::Description(const Board& board, const PartStates& states)
    : initial_link_voltage(board.initial_link_voltage_) {
  const std::size_t roomy = 4 * board.entries_.size() + 4;
  edges.reserve(roomy);
  guards.reserve(roomy);
  signals.reserve(roomy);
  signal_names.reserve(roomy);
  std::size_t legs = 0;
  for (const auto& [name, describe, bridge] : board.entries_) {
    is_of_an_axis = bridge.has_value();
    if (bridge) {
      axes.push_back({parts.size(), *bridge, nodes, 0});
      nodes += bridge->legs;
    }
    add_part(name, describe, states);
    if (bridge) {
      axes.back().first_signal = signals.size();
      add_part(name, Board::describer_of(BridgeLegs{*bridge}), states);
      const Terms& drawn = signals[axes.back().first_signal + BridgeLegs::bridge_current];
      signals[bridge_current].insert(signals[bridge_current].end(), drawn.begin(), drawn.end());
      legs += bridge->legs;
    }
  }
  constexpr std::size_t most_legs_whole = 5;
  is_split = legs > most_legs_whole;
  sources.resize(sources.size() + (is_split ? std::size_t{port_values} : 0));
}

Board Description::link_of(const Board& board, double admittance, double ohms) {
  Board link(board.initial_link_voltage_);
  std::copy_if(board.entries_.begin(), board.entries_.end(), std::back_inserter(link.entries_),
               [](const Board::Entry& entry) { return !entry.bridge; });
  const auto describe = [admittance, ohms](Netlist& net) {
    Description& made = net.description_;
    made.driven.push_back(made.sources.size());
    const double henrys = admittance > 0 ? 1 / admittance : 1;
    const BranchId port = net.add(Branch(net.link(), net.ground())
                                      .resistance(ohms * si::ohms)
                                      .inductance(henrys * si::henrys)
                                      .drop(net.add_source({})),
                                  admittance > 0);
    made.signals[bridge_current] = {{Term::Kind::branch_current, port.index, 1}};
  };
  link.entries_.push_back({"the bridges", describe, std::nullopt});
  return link;
}

Board Description::axis_of(const Board& board, std::size_t axis) {
  Board alone(board.initial_link_voltage_);
  std::size_t passed = 0;
  std::copy_if(board.entries_.begin(), board.entries_.end(), std::back_inserter(alone.entries_),
               [&](const Board::Entry& entry) { return entry.bridge && passed++ == axis; });
  const auto describe = [](Netlist& net) {
    const BranchId port = net.add(Branch(net.ground(), net.link()).drop(-net.add_source({})));
    net.report_current(net.current(port), Role::supply);
  };
  alone.entries_.push_back({"the link", describe, std::nullopt});
  return alone;
}

void Description::add_part(const std::string& name, const Board::Describer& describe,
                           const PartStates& states) {
  state = parts.size() < states.size() ? states[parts.size()] : 0;
  parts.push_back(
      {name, stores.size(), sources.size(), signals.size(), std::nullopt, std::nullopt});
  try {
    Netlist net(*this);
    describe(net);
  } catch (const std::invalid_argument& error) {
    throw std::invalid_argument(name + ": " + error.what());
  }
}

bool Description::has_layout_of(const Description& other) const {
  const auto is_like = [](const Store& a, const Store& b) {
    return a.is_capacitor == b.is_capacitor;
  };
  return std::equal(stores.begin(), stores.end(), other.stores.begin(), other.stores.end(),
                    is_like) &&
         sources.size() == other.sources.size() && parts.size() == other.parts.size() &&
         signal_names == other.signal_names;
}

void Description::require_layout_of(const Description& other) const {
  if (!has_layout_of(other)) {
    throw std::invalid_argument(
        "a part must add the same inductances, capacitances, sources and reports in every state");
  }
}

std::vector<double> Description::initial_values(double time,
                                                const std::vector<double>& phase_shifts) const {
  std::vector<double> values;
  values.reserve(value_count());
  for (const Store& store : stores) {
    values.push_back(store.initial);
  }
  values.insert(values.end(), sources.begin(), sources.end());
  for (std::size_t index = 0; index < oscillators.size(); ++index) {
    const auto& [sine, omega, peak, angle] = oscillators[index];
    const double phase = omega * time + angle + (phase_shifts.empty() ? 0 : phase_shifts[index]);
    values[stores.size() + sine] = peak * std::sin(phase);
    values[stores.size() + sine + 1] = peak * std::cos(phase);
  }
  return values;
}

}  // namespace network
}  // namespace pwmstage
