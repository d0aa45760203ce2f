#include "pwmstage/bench/stm32/controller.hpp"

#include <algorithm>

namespace pwmstage {

Controller::Controller(const Start& start, std::size_t axis)
    : scenario_(start.scenario.axis(axis)),
      timeline_(scenario_.clock),
      conditions_(&scenario_.initial),
      audit_(start.timers[axis].audit) {
  if (scenario_.drive) {
    drive_.emplace(scenario_, scenario_.initial);
  }
  if (scenario_.firmware) {
    firmware_.emplace(scenario_, audit_);
  }
}

void Controller::add_warnings(const TimerCore& timer, Result& result) {
  audit_.add_warnings(scenario_, timer, result);
  if (firmware_) {
    firmware_->add_warnings(scenario_, result.warnings);
  }
}

Instant Controller::step(Instant now, Plant& plant) {
  const Clocks clock = plant.timer().now();
  const Instant next_event = apply_events(now, plant);
  Clocks next_clock = apply_writes(clock, plant);
  if (drive_) {
    next_clock = std::min(next_clock, apply_demands(clock, plant));
    next_clock = std::min(next_clock, drive_->service(plant, &plant));
  }
  if (firmware_) {
    const Clocks upcoming = timeline_.instant_of(clock) == now ? clock : clock + 1;
    next_clock =
        std::min(next_clock, firmware_->step(now, upcoming, conditions_->parameters, plant));
  }
  return std::min(next_event, timeline_.instant_of(next_clock));
}

Instant Controller::apply_events(Instant now, Plant& plant) {
  for (; next_event_ < scenario_.events.size(); ++next_event_) {
    const Event& event = scenario_.events[next_event_];
    if (const Instant due = timeline_.instant_of(event.at); due > now) {
      return due;
    }
    conditions_ = &event.after;
    plant.take_events(next_event_ + 1);
    if (drive_) {
      drive_->set_load(*conditions_);
    }
  }
  return no_instant;
}

Clocks Controller::apply_writes(Clocks clock, Plant& plant) {
  for (; next_write_ < scenario_.writes.size(); ++next_write_) {
    const auto& [due, write] = scenario_.writes[next_write_];
    if (due > clock) {
      return due;
    }
    audit_.write(plant, write.target, write.value);
  }
  return never;
}

Clocks Controller::apply_demands(Clocks clock, Plant& plant) {
  for (; next_demand_ < scenario_.events.size(); ++next_demand_) {
    const Event& event = scenario_.events[next_demand_];
    if (event.sets_demand) {
      // A clock early, so that an update at the event's very time takes the new duties.
      const Clocks due = timeline_.edge_at_or_after(timeline_.instant_of(event.at)) - 1;
      if (due > clock) {
        return due;
      }
      drive_->set_demand(event.after.demand, plant);
    }
  }
  return never;
}

}  // namespace pwmstage
