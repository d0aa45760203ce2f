#include "pwmstage/driver/gate_driver_core.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace pwmstage {

Femtoseconds femtoseconds_of(Time span) {
  if (!(span.value() >= 0 && span.value() <= 3600)) {
    throw std::invalid_argument("a gate driver's times must be from zero to an hour");
  }
  return std::llround(span.value() * 1e15);
}

Time GateDriverParameters::real_dead_time(Time timers_dead_time) const {
  const Time sum = (has_one_input ? dead_time : timers_dead_time) + on_delay - off_delay;
  return std::round(sum.value() * 1e15) / 1e15 * si::seconds;  // So that a zero is one
}

GateDriverCore::GateDriverCore(const GateDriverParameters& parameters)
    : parameters_(parameters),
      dead_time_(parameters.has_one_input ? femtoseconds_of(parameters.dead_time) : 0),
      on_delay_(femtoseconds_of(parameters.on_delay)),
      off_delay_(femtoseconds_of(parameters.off_delay)) {}

GatePair GateDriverCore::input_levels(GatePair pins, GatePair driven) const {
  return {driven.high ? pins.high : parameters_.high_is_active_low,
          driven.low ? pins.low : parameters_.low_is_active_low};
}

GatePair GateDriverCore::wanted_gates(GatePair pins, GatePair driven) const {
  const GatePair levels = input_levels(pins, driven);
  const bool high = levels.high != parameters_.high_is_active_low;
  return {high, parameters_.has_one_input ? !high : levels.low != parameters_.low_is_active_low};
}

void GateDriverCore::take(Femtoseconds now, std::size_t leg, GatePair pins, GatePair driven) {
  const GatePair wanted = wanted_gates(pins, driven);
  request(switches_.at(2 * leg), now, wanted.high);
  request(switches_.at(2 * leg + 1), now, wanted.low);
}

void GateDriverCore::request(Requests& requests, Femtoseconds now, bool is_wanted) const {
  while (!requests.empty() && requests.front().end + off_delay_ < now) {
    requests.pop_front();
  }
  if (is_wanted == (!requests.empty() && requests.back().end == end_of_time)) {
    return;
  }
  if (!is_wanted) {
    requests.back().end = now;
    if (requests.back().start == now) {
      requests.pop_back();
    }
  } else if (!requests.empty() && requests.back().end == now) {
    requests.back().end = end_of_time;
  } else {
    if (!requests.empty() && !at_the_switch(requests.back())) {
      requests.pop_back();
    }
    requests.push_back({now});
  }
}

std::optional<GateDriverCore::Pulse> GateDriverCore::at_the_switch(const Pulse& request) const {
  const Femtoseconds start = request.start + dead_time_;
  const Pulse pulse{start + on_delay_, std::min(request.end + off_delay_, end_of_time)};
  return start < request.end && pulse.start < pulse.end ? std::optional(pulse) : std::nullopt;
}

GateDriverCore::Pulse GateDriverCore::next_pulse(const Requests& requests, Femtoseconds now) const {
  for (const Pulse& each : requests) {
    if (const auto pulse = at_the_switch(each); pulse && pulse->end > now) {
      return *pulse;
    }
  }
  return {end_of_time};
}

LegStates GateDriverCore::legs(Femtoseconds now) const {
  LegStates states{};
  for (std::size_t leg = 0; leg < max_legs; ++leg) {
    states[leg] = leg_state(next_pulse(switches_[2 * leg], now).start <= now,
                            next_pulse(switches_[2 * leg + 1], now).start <= now);
  }
  return states;
}

Femtoseconds GateDriverCore::next_change(Femtoseconds now) const {
  Femtoseconds next = end_of_time;
  for (const Requests& requests : switches_) {
    const Pulse pulse = next_pulse(requests, now);
    next = std::min(next, pulse.start > now ? pulse.start : pulse.end);
  }
  return next;
}

void BootstrapWatch::dwell(const LegStates& legs, Time span) {
  if (span.value() <= 0) {
    return;
  }
  elapsed_ += span;
  for (std::size_t index = 0; index < max_legs; ++index) {
    Leg& leg = legs_[index];
    leg.state = legs[index];
    const bool is_low = leg.state == LegState::low;
    leg.first_low = is_low ? leg.first_low : leg.first_low.value_or(leg.low_for);
    leg.low_for = is_low ? leg.low_for + span : Time();
    if (is_low && leg.low_for >= min_low_time_) {
      leg.held.reset();
      leg.has_had_low = true;
    } else if (!is_low && leg.state != LegState::open) {
      leg.held = leg.held.value_or(Time()) + span;
      leg.longest = std::max(leg.longest, *leg.held);
      leg.high_until = leg.has_had_low ? leg.high_until : elapsed_;
    } else if (leg.held) {
      *leg.held += span;
    }
  }
}

BootstrapWatch::Hold BootstrapWatch::longest() const {
  const auto* const worst = std::max_element(
      legs_.begin(), legs_.end(), [](const Leg& a, const Leg& b) { return a.longest < b.longest; });
  return {worst->longest, static_cast<std::size_t>(worst - legs_.begin())};
}

BootstrapWatch::Hold BootstrapWatch::longest_unfinished() const {
  Hold worst{};
  for (std::size_t index = 0; index < max_legs; ++index) {
    const Leg& leg = legs_[index];
    if (leg.state == LegState::high && leg.held >= leg.longest && leg.longest > worst.length) {
      worst = {leg.longest, index};
    }
  }
  return worst;
}

BootstrapWatch::Hold BootstrapWatch::longest_if_repeated() const {
  Hold worst = longest();
  for (std::size_t index = 0; index < max_legs; ++index) {
    const Leg& leg = legs_[index];
    // The cycle's end may cut a low pulse in two.
    const Time across = leg.low_for + leg.first_low.value_or(Time());
    if (leg.held && leg.high_until && !(across.value() > 0 && across >= min_low_time_)) {
      const Time joined = leg.has_had_low ? *leg.held + *leg.high_until : HUGE_VAL * si::seconds;
      worst = joined > worst.length ? Hold{joined, index} : worst;
    }
  }
  return worst;
}

}  // namespace pwmstage
