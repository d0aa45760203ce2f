#include "pwmstage/bench/stm32/controller.hpp"

#include <algorithm>

namespace pwmstage {

Controller::Controller(const Axis& axis, const RunIn& initial)
    : axis_(axis),
      timeline_(axis.clock),
      conditions_(&axis.initial),
      next_write_(initial.is_steady ? axis.timer->writes.size() : 0),
      audit_(initial.audit) {
  if (axis.drive) {
    drive_.emplace(axis);
  }
  if (axis.firmware) {
    firmware_.emplace(axis, audit_);
  }
}

void Controller::report(const TimerCore& timer, bool is_steady, AxisResult& result) {
  audit_.report(axis_, timer, is_steady, result);
  if (firmware_) {
    firmware_->add_warnings(axis_, result.warnings);
  }
}

void Controller::hush() {
  if (firmware_) {
    NativeLibrary::drop_its_output();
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
  for (; next_event_ < axis_.events.size(); ++next_event_) {
    const Event& event = axis_.events[next_event_];
    if (const Instant due = timeline_.instant_of(event.at); due > now) {
      return due;
    }
    conditions_ = &event.after;
    plant.assert_the_break(conditions_->break_asserted);
    if (drive_) {
      drive_->set_load(*conditions_);
    }
  }
  return no_instant;
}

Clocks Controller::apply_writes(Clocks clock, Plant& plant) {
  for (; next_write_ < axis_.timer->writes.size(); ++next_write_) {
    const auto& [due, write] = axis_.timer->writes[next_write_];
    if (due > clock) {
      return due;
    }
    audit_.write(plant, write.target, write.value);
  }
  return never;
}

Clocks Controller::apply_demands(Clocks clock, Plant& plant) {
  for (; next_demand_ < axis_.events.size(); ++next_demand_) {
    const Event& event = axis_.events[next_demand_];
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
