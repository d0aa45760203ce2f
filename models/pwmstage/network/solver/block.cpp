#include "pwmstage/network/solver/block.hpp"

#include <algorithm>
#include <cmath>

#include "pwmstage/network/solver/equations.hpp"
#include "pwmstage/network/solver/topology_cache.hpp"

namespace pwmstage::network {
namespace {

SparseTable renumbered(const SparseTable& table, const std::vector<std::size_t>& places,
                       std::size_t first_row = 0, std::size_t most_rows = SIZE_MAX) {
  SparseTable moved;
  for (std::size_t row = first_row; row < table.rows() && moved.rows() < most_rows; ++row) {
    for (const auto& [column, weight] : table[row]) {
      moved.add(places[column], weight);
    }
    moved.end_row();
  }
  return moved;
}

std::vector<Topology::Change> renumbered(std::vector<Topology::Change> changes,
                                         const std::vector<std::size_t>& parts) {
  for (Topology::Change& change : changes) {
    change.part = parts[change.part];
  }
  return changes;
}

}  // namespace

Block::Block(const Description& layout, const Description& own,
             const std::vector<std::size_t>& parts)
    : topology(TopologyCache::derive_or_recall(own)), places(own.value_count()) {
  const std::size_t stores = layout.stores.size();
  places[own.stores.size()] = stores;
  for (std::size_t part = 0; part < parts.size(); ++part) {
    const Description::Part& here = own.parts[part];
    const Description::Part& next = own.parts[part + 1];
    const Description::Part& there = layout.parts[parts[part]];
    for (std::size_t store = here.first_store; store < next.first_store; ++store) {
      places[store] = there.first_store + store - here.first_store;
    }
    for (std::size_t source = here.first_source; source < next.first_source; ++source) {
      places[own.stores.size() + source] = stores + there.first_source + source - here.first_source;
    }
    for (std::size_t signal = here.first_signal; signal < next.first_signal; ++signal) {
      signals.emplace_back(there.first_signal + signal - here.first_signal,
                           topology->signals[signal]);
    }
  }
  const std::size_t port = layout.value_count() - Description::port_values;
  places.back() = port + (own.axes.empty() ? Description::port_source : Description::port_voltage);
  if (own.axes.empty()) {
    places[own.stores.size() - 1] = port + Description::port_current;
  }

  outputs = renumbered(topology->outputs.values, places, 1);
  fitting = renumbered(topology->fitting, places);
  for (Topology::Loss loss : topology->losses) {
    if (loss.part < parts.size()) {
      loss.part = parts[loss.part];
      losses.push_back(loss);
    }
  }
  guards = renumbered(topology->guards.values, places);
  guard_sizes = renumbered(topology->guard_sizes, places);
  changes = renumbered(topology->changes, parts);
  entry_guards = renumbered(topology->entry_guards, places);
  entry_changes = renumbered(topology->entry_changes, parts);
}

void Block::add_to(Topology& joined) const {
  const auto moved = [earlier = joined.outputs.values.rows() - 1](Topology::Tap tap) {
    return Topology::Tap{tap.output == Topology::Tap::zero ? tap.output : tap.output + earlier,
                         tap.sign};
  };
  joined.outputs.values.append(outputs);
  for (const auto& [signal, tap] : signals) {
    joined.signals[signal] = moved(tap);
  }
  for (const Topology::Loss& loss : losses) {
    Topology::Loss& copy = joined.losses.emplace_back(loss);
    copy.current = moved(loss.current);
    copy.drop = moved(loss.drop);
  }
  joined.guards.values.append(guards);
  joined.guard_sizes.append(guard_sizes);
  joined.changes.insert(joined.changes.end(), changes.begin(), changes.end());
  joined.entry_guards.append(entry_guards);
  joined.entry_changes.insert(joined.entry_changes.end(), entry_changes.begin(),
                              entry_changes.end());
}

LinkBlock::LinkBlock(const Description& layout, const Description& own,
                     const std::vector<std::size_t>& parts)
    : Block(layout, own, parts),
      port(own.stores.size() - 1),
      own_places(layout.value_count(), SIZE_MAX) {
  for (std::size_t value = 0; value < places.size(); ++value) {
    own_places[places[value]] = value;
  }
  for (std::size_t total = 0; total < Description::totals; ++total) {
    signals.emplace_back(total, topology->signals[total]);
  }
  // Being the first signal, it has an output of its own sign.
  voltage = renumbered(topology->outputs.values, places,
                       topology->signals[Description::link_voltage].output, 1);
}

// A fast mode's part in the port's current is left out of A·x, but for what the port's resistance
// stands for. That errs by the axes' rate times the port's share of the mode's energy: in each axis
// for a radian of the mode, and by a hundredth as much in the mode's damping, for all of its life.
// Where either would show, steps are so short that the mode is not fast.
double LinkBlock::longest_span(double axis_rate) const {
  constexpr double most_error = 3e-7;
  double rate = 4 * axis_rate;
  for (const Topology::Mode& mode : topology->modes) {
    const double* shape = topology->shapes[port] + mode.coordinate;
    const double share = topology->stores[port].size *
                         (shape[0] * shape[0] + (mode.rings ? shape[1] * shape[1] : 0));
    const double inverse_life =
        std::min(100 * std::max(-mode.eigenvalue.real(), axis_rate), mode.speed);
    rate = share * axis_rate > most_error * inverse_life ? std::max(rate, 1.01 * mode.speed) : rate;
  }
  return std::min(topology->longest_span, rate > 0 ? 1 / rate : HUGE_VAL);
}

AxisBlock::AxisBlock(const Description& layout, const Description& own, std::size_t axis)
    : Block(layout, own, {layout.axes[axis].load, layout.axes[axis].load + 1}) {
  const Equations equations(own);
  const Index stores = at(own.stores.size());
  const Index voltage = at(own.value_count()) - 1;
  const Matrix drawn = equations.row_of(own, own.signals[Description::supply_current]);
  is_separable = !topology->shorted_part && !drawn.rightCols(drawn.cols() - stores).any() &&
                 !equations.projection.col(voltage).head(stores).any();

  const Matrix rates = times(equations.basis, equations.rates);
  damping = -static_cast<double>(
      times(drawn.leftCols(stores), times(rates.leftCols(stores), rates.col(voltage))).sum());
  for (Index store = 0; store < stores; ++store) {
    movers.push_back({places[static_cast<std::size_t>(store)],
                      static_cast<double>(rates(store, voltage)),
                      static_cast<double>(drawn(0, store))});
    admittance += static_cast<double>(rates(store, voltage) * drawn(0, store));
    for (Index value = 0; value < voltage; ++value) {
      slopes.add(places[static_cast<std::size_t>(value)], static_cast<double>(rates(store, value)));
    }
    slopes.end_row();
  }
  for (const Description::Oscillator& oscillator : own.oscillators) {
    const std::size_t sine = places[own.stores.size() + oscillator.sine];
    movers.insert(movers.end(), {{sine, 0, 0}, {sine + 1, 0, 0}});
    slopes.add(sine + 1, oscillator.omega);
    slopes.end_row();
    slopes.add(sine, -oscillator.omega);
    slopes.end_row();
  }
  const auto moves = [&](std::size_t place) {
    const auto is_it = [place](const Coupling::Mover& mover) { return mover.place == place; };
    return std::any_of(movers.begin(), movers.end(), is_it) ||
           std::count(layout.driven.begin(), layout.driven.end(), place - layout.stores.size()) > 0;
  };
  for (std::size_t mover = 0; mover < movers.size(); ++mover) {
    for (const auto& [place, weight] : slopes[mover]) {
      higher_slopes.add(place, moves(place) ? weight : 0);
    }
    higher_slopes.end_row();
  }
  while (fitting.rows() < movers.size()) {
    fitting.end_row();
  }
}

}  // namespace pwmstage::network
