#include "pwmstage/driver/chopper.hpp"

#include <algorithm>
#include <stdexcept>

#include "pwmstage/timer/timer_core.hpp"

#include "pwmstage/timer/periods.hpp"

namespace pwmstage {
namespace {

bool begins_a_period(const TimerCore& timer) {
  return timer.period() > 0 && next_period_start(timer) - timer.now() == timer.period();
}

/// An update can change the period at any wrap, and software can start a stopped counter.
Clocks next_chance_of_a_period(const TimerCore& timer) {
  constexpr Clocks while_stopped = 1024;
  return timer.period() > 0 ? timer.next_wrap() : timer.now() + while_stopped;
}

}  // namespace

Chopper::Chopper(const Chopping& chopping, const GateDriverParameters& driver)
    : action_(chopping.action),
      blanking_(femtoseconds_of(chopping.blanking)),
      high_is_active_low_(driver.high_is_active_low),
      low_is_active_low_(driver.low_is_active_low) {
  if (action_ == LimitAction::fast_decay && driver.has_one_input) {
    throw std::invalid_argument("fast decay opens the legs, which a one-input driver cannot do");
  }
}

bool Chopper::advance_to(Femtoseconds now, const TimerCore& timer) {
  const Phase earlier = phase_;
  if (now > now_) {
    const bool acts = now >= next_change();
    last_edge_ = latest_.gates != settled_.gates ? now_ : last_edge_;
    settled_ = latest_;
    now_ = now;
    if (acts && is_limiting()) {
      phase_ = Phase::watching;
    } else if (acts) {
      phase_ = Phase::limiting;
      tripped_at_ = now;
      next_look_ = action_ == LimitAction::report ? never : next_chance_of_a_period(timer);
    }
  }
  if (timer.now() >= next_look_) {
    look_at(timer);
  }
  return phase_ != earlier;
}

void Chopper::look_at(const TimerCore& timer) {
  // With no blanking, a current that is still too high never lets the next pulse begin.
  if (is_limiting() && (!begins_a_period(timer) || now_ == tripped_at_ ||
                        (blanking_ == 0 && settled_.is_over_current))) {
    next_look_ = next_chance_of_a_period(timer);
    return;
  }
  const Clocks dead_time = timer.output_control(0).dead_time;
  const bool recovers = is_limiting() && action_ == LimitAction::slow_decay && dead_time > 0;
  phase_ = recovers ? Phase::recovering : Phase::watching;
  next_look_ = recovers ? timer.now() + dead_time : never;
}

Femtoseconds Chopper::blanked_until() const {
  if (blanking_ > 0 && (latest_.is_switching || phase_ == Phase::recovering)) {
    return end_of_time;
  }
  return (latest_.gates != settled_.gates ? now_ : last_edge_) + blanking_;
}

Femtoseconds Chopper::next_change() const {
  if (is_limiting()) {
    return action_ == LimitAction::report && !latest_.is_over_current ? now_ + 1 : end_of_time;
  }
  return latest_.is_over_current ? std::max(now_ + 1, blanked_until()) : end_of_time;
}

void Chopper::apply(bool& reference, OutputControl& control) const {
  if (phase_ == Phase::watching || action_ == LimitAction::report || !control.main_enabled) {
    return;
  }
  OutputControl::Pin& high = control.high;
  OutputControl::Pin& low = control.low;
  if (phase_ == Phase::recovering) {
    // The timer gives no dead time to a high output that is enabled alone.
    high.enabled = high.enabled && low.enabled;
  } else if (action_ == LimitAction::fast_decay) {
    high.enabled = low.enabled = false;
  } else if (high.enabled || low.enabled) {
    // Software has had no reason to set the polarity of a pin that it does not use.
    high = {true, high.enabled ? high.inverted : high_is_active_low_, high.idle_level};
    low = {true, low.enabled ? low.inverted : low_is_active_low_, low.idle_level};
    reference = false;
  }
}

}  // namespace pwmstage
