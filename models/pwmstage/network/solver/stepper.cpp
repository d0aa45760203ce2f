// From topology to topology, at an instant. stepper_time.cpp has the steps between.

#include "pwmstage/network/solver/stepper.hpp"

#include <algorithm>
#include <sstream>
#include <utility>

#include "pwmstage/network/solver/bridge_legs.hpp"

namespace pwmstage::network {
namespace {

// Far beyond any real circuit, yet soon reached by one that would otherwise never finish.
constexpr long most_switchings_at_once = 1'000'000;

/// The arrays' own comparison is a call of memcmp.
bool are_alike(const LegStates& one, const LegStates& other) {
  return one[0] == other[0] && one[1] == other[1] && one[2] == other[2];
}

}  // namespace

Stepper::Stepper(const Board& board)
    : cache_(std::make_shared<TopologyCache>(board)),
      arrived_legs_(layout().axes.size()),
      legs_(arrived_legs_) {
  now_.states.resize(layout().parts.size());
  now_.values.resize(layout().value_count());
  start_shafts();
  assume(layout().initial_values(0));
}

void Stepper::assume(const Values& values) {
  now_.values = values;
  now_.fitting_hash = 0;
  for (const Shaft& shaft : shafts_) {
    shaft.put_emfs(now_.values);
  }
  for (const Description::Axis& axis : layout().axes) {
    now_.states[axis.load + 1] = BridgeLegs::all_low();
  }
  cache_->look_up(now_.states, now_.topology);
  has_new_legs_ = are_legs_pending_ = is_switched_ = false;
  chatter_ = {};
  for (std::size_t axis = 0; axis < legs_.size(); ++axis) {
    switch_bridge(axis);
  }
  enter();
  now_.jump_loss = 0;
}

void Stepper::start_shafts() {
  shafts_.clear();
  for (const Description::Shaft& shaft : layout().shafts) {
    shafts_.emplace_back(layout(), shaft).put_emfs(now_.values);
  }
  forcing_.rises.resize(layout().driven.size());
}

void Stepper::rewind(const Values& values) {
  enter_legs();
  const auto stores = static_cast<std::ptrdiff_t>(layout().stores.size());
  std::copy(values.begin() + stores, values.end(), now_.values.begin() + stores);
  start_shafts();
  now_.fitting_hash = 0;
  knows_margins_ = false;
  time_ = 0;
  chatter_.rewind();
  phase_shifts_.clear();
  if (!shafts_.empty() || layout().is_split) {  // What follows from the sources has moved too.
    enter();
  }
}

void Stepper::hold_hysteresis(std::optional<std::int32_t> state) {
  enter_legs();
  holds_hysteresis_ = state.has_value();
  for (std::size_t part = 0; part < now_.states.size() && state; ++part) {
    now_.states[part] = layout().parts[part].hysteresis ? *state : now_.states[part];
  }
  enter();
}

void Stepper::set_board(const Board& board) {
  auto cache = std::make_shared<TopologyCache>(board);
  if (!cache->layout().has_layout_of(layout())) {
    throw std::invalid_argument(
        "a running network can take new values, but not gain or lose a part, an inductance, a "
        "capacitance or a source");
  }
  // A sine goes on from the phase that it has reached, even at a new frequency.
  phase_shifts_.resize(layout().oscillators.size());
  for (std::size_t sine = 0; sine < phase_shifts_.size(); ++sine) {
    phase_shifts_[sine] +=
        (layout().oscillators[sine].omega - cache->layout().oscillators.at(sine).omega) * time();
  }
  cache_ = std::move(cache);
  if (std::exchange(is_switched_, false)) {
    now_ = arrived_;
    are_legs_pending_ = true;
  }
  const Values fresh = layout().initial_values(time(), phase_shifts_);
  const auto stores = static_cast<std::ptrdiff_t>(layout().stores.size());
  std::copy(fresh.begin() + stores, fresh.end(), now_.values.begin() + stores);
  now_.fitting_hash = 0;
  const std::vector<Shaft> earlier = shafts_;
  start_shafts();
  for (std::size_t shaft = 0; shaft < shafts_.size(); ++shaft) {
    shafts_[shaft].carry_on_from(earlier[shaft]);
    shafts_[shaft].put_emfs(now_.values);
  }
  enter();
}

void Stepper::set_legs(std::size_t axis, const LegStates& legs) {
  if (are_alike(legs, legs_.at(axis))) {
    return;
  }
  if (!std::exchange(has_new_legs_, true)) {
    for (std::size_t each = 0; each < legs_.size(); ++each) {
      arrived_legs_[each] = legs_[each];
    }
  }
  legs_[axis] = legs;
  are_legs_pending_ = true;
}

void Stepper::take_legs(bool keeps_arrival) {
  if (!std::exchange(are_legs_pending_, false)) {
    return;
  }
  if (is_switched_) {
    now_ = arrived_;
    knows_margins_ = false;
  } else if (keeps_arrival) {
    arrived_ = now_;
    is_switched_ = true;
  }
  if (switch_bridges()) {
    enter();
  }
}

bool Stepper::switch_bridges() {
  bool has_changed = false;
  for (std::size_t axis = 0; axis < legs_.size(); ++axis) {
    if (!are_alike(legs_[axis], arrived_legs_[axis])) {
      switch_bridge(axis);
      has_changed = true;
    }
  }
  if (has_changed) {
    chatter_.note_progress(true);
  }
  return has_changed;
}

void Stepper::switch_bridge(std::size_t axis) {
  const Description::Axis& own = layout().axes[axis];
  LegStates legs{};
  std::array<double, max_legs> currents{};
  for (std::size_t leg = 0; leg < own.bridge.legs; ++leg) {
    legs[leg] = legs_[axis][leg];
    if (legs[leg] != LegState::high && legs[leg] != LegState::low) {
      currents[leg] = now_.signal(own.first_signal + BridgeLegs::first_leg_current + leg);
    }
  }
  std::int32_t& state = now_.states[own.load + 1];
  state = BridgeLegs::switched(state, legs, currents);
}

/// Goes on from the parts' states until no guard fails.
[[gnu::noinline]] void Stepper::enter() {
  for (long switchings = 0; switchings < most_switchings_at_once; ++switchings) {
    cache_->look_up(now_.states, now_.topology);
    std::optional<Topology::Change> change = refusal();
    if (!change) {
      if (!fits_already()) {
        fit();
      }
      now_.fitting_hash = topology().fitting_hash;
      find_margins();
      change = failed_guard();
    }
    if (!change) {
      return;
    }
    apply(*change);
  }
  throw SolverError("no state of the parts is consistent " + at_this_time());
}

std::optional<Topology::Change> Stepper::refusal() const {
  const Topology& topology = *now_.topology;
  const double noise = topology.shorted_part ? 0 : 1e-12 * chatter_.tolerance();
  for (std::size_t guard = 0; guard < topology.entry_changes.size(); ++guard) {
    if (topology.entry_guards.dot(guard, now_.values) <
        -noise * topology.entry_guards.gross(guard, now_.values)) {
      return topology.entry_changes[guard];
    }
  }
  if (topology.shorted_part) {
    throw SolverError(layout().parts[*topology.shorted_part].name + " shorts a source " +
                      at_this_time() + ": give one of them a resistance");
  }
  return std::nullopt;
}

void Stepper::fit() {
  const Topology& topology = *now_.topology;

  topology.find_jumps(now_.values, jumps_);
  for (std::size_t store = 0; store < jumps_.size(); ++store) {
    now_.values[store] += jumps_[store];
    if (store < topology.stores.size() && !topology.stores[store].is_capacitor) {
      now_.jump_loss += topology.stores[store].size * jumps_[store] * jumps_[store] / 2;
    }
  }
  if (follower_ != nullptr && !jumps_.empty()) {
    follower_->follow_fit(topology, jumps_);
  }
}

void Stepper::find_margins() {
  knows_margins_ = true;
  if (!topology().coupling) {
    topology().guard_margins.apply(now_.values, margins_);
    return;
  }
  const SparseTable& guards = topology().guards.values;
  margins_.resize(guards.rows());
  for (std::size_t guard = 0; guard < margins_.size(); ++guard) {
    margins_[guard] = guards.dot(guard, now_.values);
  }
}

std::optional<Topology::Change> Stepper::failed_guard() const {
  const Topology& topology = *now_.topology;
  for (std::size_t guard = 0; guard < topology.changes.size(); ++guard) {
    const double margin = margins_[guard];
    if (margin < 0 && heeds(guard) &&
        margin < -chatter_.tolerance() * topology.guard_noise(guard, now_.values)) {
      return topology.changes[guard];
    }
  }
  return std::nullopt;
}

void Stepper::apply(Topology::Change change) {
  now_.states[change.part] = change.next;
  if (change.is_hysteresis) {
    ++(change.next == 1 ? turn_ons_ : turn_offs_);
  }
  chatter_.note_switching(now_.states);
  if (chatter_.is_endless() || (change.is_hysteresis && chatter_.note_a_chop(time()))) {
    const Description::Part& part = layout().parts[change.part];
    throw UnsolvableError(part.name + " switches back and forth without end " + at_this_time() +
                          (part.hysteresis ? ": " + *part.hysteresis : ""));
  }
}

std::string Stepper::at_this_time() const {
  std::ostringstream text;
  text << "at " << time() << " s";
  return text.str();
}

}  // namespace pwmstage::network
