#include "pwmstage/bench/running/gate_watch.hpp"

#include <algorithm>
#include <cmath>

#include "pwmstage/bench/support/timeline.hpp"

namespace pwmstage {
namespace {

bool is_closed(LegState state, std::size_t side) {
  return (static_cast<unsigned>(state) >> side & 1U) != 0;
}

/// Edges lie on femtoseconds, so this takes the rounding of the steps' sum away.
std::optional<Time> known_time(long double seconds) {
  const auto exact =
      static_cast<double>(std::round(seconds * instants_per_second) / instants_per_second);
  return std::isinf(exact) ? std::nullopt : std::optional(exact * si::seconds);
}

}  // namespace

GateWatch::GateWatch(const Scenario& scenario) : axes_(scenario.axes.size()) {
  for (std::size_t index = 0; index < axes_.size(); ++index) {
    if (const Axis& axis = scenario.axes[index]; axis.rates_a_bootstrap()) {
      axes_[index].bootstrap.emplace(axis.min_low_time);
    }
  }
}

inline void GateWatch::change(Watched& axis, Leg& leg, LegState state, Seconds now) {
  for (std::size_t side = 0; side < 2; ++side) {
    if (is_closed(leg.state, side) && !is_closed(state, side)) {
      axis.shortest_pulses[side] = std::min(axis.shortest_pulses[side], now - leg.changed_at[side]);
      if (const Seconds overlap = now - std::max(leg.changed_at[0], leg.changed_at[1]);
          leg.state == LegState::shorted && std::isfinite(overlap)) {
        axis.shortest_dead_time = std::min(axis.shortest_dead_time, -overlap);
      }
      leg.changed_at[side] = now;
    }
  }
  for (std::size_t side = 0; side < 2; ++side) {
    if (!is_closed(leg.state, side) && is_closed(state, side)) {
      if (state != LegState::shorted && leg.last_closed != state) {
        axis.shortest_dead_time = std::min(axis.shortest_dead_time, now - leg.changed_at[1 - side]);
      }
      leg.changed_at[side] = now;
    }
  }
  leg.last_closed = state == LegState::open ? leg.last_closed : state;
  leg.state = state;
}

inline void GateWatch::note(Watched& axis, std::size_t number, LegState state,
                            const NetworkStep& step) const {
  Leg& leg = axis.legs[number];
  if (leg.changes < leg.first.size()) {
    leg.state = leg.changes == 0 ? state : leg.state;
    leg.first[leg.changes++] = {elapsed_, state};
  }
  if (state == LegState::shorted && !axis.shoot_through) {
    axis.shoot_through = {number, step.start()};
  }
  change(axis, leg, state, elapsed_);
}

void GateWatch::observe(const NetworkStep& step) {
  const bool is_first = axes_.front().legs.front().changes == 0;
  for (std::size_t index = 0; index < axes_.size(); ++index) {
    Watched& axis = axes_[index];
    const LegStates& states = step.legs(index);
    if (axis.bootstrap) {
      axis.bootstrap->dwell(states, step.duration());
    }
    for (std::size_t number = 0; number < max_legs; ++number) {
      if (states[number] != axis.legs[number].state || is_first) {
        note(axis, number, states[number], step);
      }
    }
  }
  elapsed_ += step.duration().value();
}

void GateWatch::finish(bool is_a_cycle, std::vector<AxisResult>& results) {
  for (std::size_t index = 0; index < axes_.size(); ++index) {
    Watched& axis = axes_[index];
    for (Leg& leg : axis.legs) {
      for (std::size_t early = 0; is_a_cycle && early < leg.changes; ++early) {
        change(axis, leg, leg.first[early].second, elapsed_ + leg.first[early].first);
      }
    }
    AxisResult& result = results[index];
    result.gates = {known_time(axis.shortest_pulses[0]), known_time(axis.shortest_pulses[1]),
                    known_time(axis.shortest_dead_time)};
    result.shoot_through = axis.shoot_through;
    result.bootstrap = axis.bootstrap;
  }
}

}  // namespace pwmstage
