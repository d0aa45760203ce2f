#include "pwmstage/bench/tracing/trace_span.hpp"

#include <algorithm>
#include <utility>

#include "pwmstage/bench/running/gate_cycle.hpp"

namespace pwmstage {
namespace {

constexpr int periods_shown = 4;

class BrakeCounter : public NetworkProbe {
 public:
  explicit BrakeCounter(const Network& network) : flag_(network.signal("brake.on")) {}

  void observe(const NetworkStep& step) override {
    const bool is_on = step.mean(flag_) > 0.5;
    turn_ons_ += !std::exchange(was_on_, is_on) && is_on ? 1 : 0;
  }

  [[nodiscard]] int turn_ons() const { return turn_ons_; }

 private:
  SignalId flag_;
  bool was_on_ = true;
  int turn_ons_ = 0;
};

/// How long a state that does not repeat takes to show its pattern.
Instant chopping_span(const Start& start) {
  constexpr Clocks most_periods = 4000;
  const Scenario& scenario = start.scenario;
  const Timeline timeline(scenario.clock);
  const Clocks most =
      std::min(most_periods * start.timer().period(), timeline.edge_at_or_before(*start.cycle));
  if (!scenario.initial.link.brake || scenario.has_axes_or_a_rotor()) {
    return timeline.instant_of(most);
  }
  Network network = start.network;
  BrakeCounter counter(network);
  network::Recording::Reader gates(
      record_cycle(scenario, start.timers[0].pwm, timeline.instant_of(most)));
  for (const Dwell* dwell = gates.next(); dwell != nullptr && counter.turn_ons() < periods_shown;
       dwell = gates.next()) {
    network.set_legs(0, dwell->legs);
    network.advance(dwell->duration, {&counter});
  }
  return timeline.instant_of(network.time());
}

}  // namespace

Time slowest_output_period(const Scenario& scenario) {
  Time slowest;
  for (std::size_t axis = 0; axis < scenario.axis_count(); ++axis) {
    if (const Frequency output = scenario.axis(axis).output_frequency(); output.value() > 0) {
      slowest = std::max(slowest, 1.0 / output);
    }
  }
  return slowest;
}

Instant natural_trace_end(const Start& start) {
  const Scenario& scenario = start.scenario;
  const Timeline timeline(scenario.clock);
  if (scenario.duration) {
    return timeline.instant_of(*scenario.duration);
  }
  Instant end =
      timeline.instant_of(static_cast<double>(periods_shown) * slowest_output_period(scenario));
  for (std::size_t axis = 0;
       axis < scenario.axis_count() && slowest_output_period(scenario) == Time(); ++axis) {
    end = std::max(
        end,
        Timeline(scenario.axis(axis).clock).instant_of(periods_shown * start.timer(axis).period()));
  }
  if (const auto& mains = scenario.initial.link.mains) {
    end = std::max(end, timeline.instant_of(2.0 / mains->frequency));
  }
  const bool may_chop = !scenario.has_axes_or_a_rotor() || scenario.initial.link.brake;
  return start.spread && may_chop ? std::max(end, chopping_span(start)) : end;
}

}  // namespace pwmstage
