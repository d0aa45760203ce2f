#include "pwmstage/bench/tracing/trace_span.hpp"

#include <algorithm>
#include <utility>

namespace pwmstage {
namespace {

constexpr int periods_shown = 4;

class FlagCounter : public NetworkProbe {
 public:
  explicit FlagCounter(SignalId flag) : flag_(flag) {}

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

/// The flag of the first part that switches at a rate of its own, or nothing.
std::string flag_of_a_chopper(const Link& link) {
  for (const Part& part : link.parts) {
    if (const auto flags = part.kind->flags(); !flags.empty()) {
      return part.kind->section() + '.' + std::string(flags.front());
    }
  }
  return {};
}

/// How long a state that does not repeat takes to show its pattern.
Instant chopping_span(const Start& start, const std::string& flag) {
  constexpr double most_periods = 4000;
  const Scenario& scenario = start.scenario;
  const Instant most =
      scenario.instant_of(std::min(most_periods * start.period(0), time_of(*start.cycle)));
  if (flag.empty() || scenario.has_axes_or_a_rotor()) {
    return most;
  }
  Network network = start.network;
  FlagCounter counter(network.signal(flag));
  network::Recording::Reader gates(start.sources[0]->record(scenario.axes[0], most));
  for (const Dwell* dwell = gates.next(); dwell != nullptr && counter.turn_ons() < periods_shown;
       dwell = gates.next()) {
    network.set_legs(0, dwell->legs);
    network.advance(dwell->duration, {&counter});
  }
  return scenario.instant_of(network.time());
}

}  // namespace

Time slowest_output_period(const Scenario& scenario) {
  Time slowest;
  for (const Axis& axis : scenario.axes) {
    if (const Frequency output = axis.output_frequency(); output.value() > 0) {
      slowest = std::max(slowest, 1.0 / output);
    }
  }
  return slowest;
}

Instant natural_trace_end(const Start& start) {
  const Scenario& scenario = start.scenario;

  if (scenario.duration) {
    return scenario.instant_of(*scenario.duration);
  }
  Instant end =
      scenario.instant_of(static_cast<double>(periods_shown) * slowest_output_period(scenario));
  for (std::size_t axis = 0;
       axis < scenario.axes.size() && slowest_output_period(scenario) == Time(); ++axis) {
    end = std::max(end, Timeline(scenario.axes[axis].clock)
                            .instant_of(periods_shown * start.sources[axis]->period()));
  }
  if (const auto& mains = scenario.link.mains) {
    end = std::max(end, scenario.instant_of(2.0 / mains->frequency));
  }
  const std::string flag = flag_of_a_chopper(scenario.link);
  const bool may_chop = !scenario.has_axes_or_a_rotor() || !flag.empty();
  return start.spread && may_chop ? std::max(end, chopping_span(start, flag)) : end;
}

}  // namespace pwmstage
