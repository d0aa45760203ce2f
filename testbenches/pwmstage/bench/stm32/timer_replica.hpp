#pragma once

#include <algorithm>
#include <deque>
#include <optional>

#include "pwmstage/bench/stm32/plant.hpp"

namespace pwmstage {

/// What a gate driver's columns show.
struct DriverState {
  bool is_limiting = false;
  std::array<GatePair, max_legs> inputs{};
};

/// A timer that a chip runs, which more than its writes can disturb.
struct TimerState {
  TimerCore core;
  Timeline timeline;
  DriverState driver;
};

/// A copy of the timer that replays what was done to it. The circuit's waveforms arrive after the
/// fact, and this gives the timer as it was then, with no wake-ups in the bench.
class TimerReplica {
 public:
  /// One that `is_told_states` is given whole states instead of writes.
  TimerReplica(const PwmUnit& initial, const Timeline& timeline, bool is_told_states)
      : core_(initial.core()), timeline_(timeline) {
    if (initial.driver() != nullptr && !is_told_states) {
      unit_ = initial;
    }
  }

  void note_write(Instant now, const RegisterWrite& write) {
    log_.push_back({now, Cause::write, write, false});
  }
  void note_fault(Instant now, bool active) { log_.push_back({now, Cause::fault, {}, active}); }
  void note_over_current(Instant now, bool active) {
    log_.push_back({now, Cause::over_current, {}, active});
  }

  void note_state(Instant now, const TimerState& state) { states_.emplace_back(now, state); }

  /// Times only go forward.
  void advance_to(Instant time) {
    for (; !states_.empty() && states_.front().first <= time; states_.pop_front()) {
      const TimerState& state = states_.front().second;
      core_ = state.core;
      timeline_ = state.timeline;
      driver_ = state.driver;
    }
    for (; !log_.empty() && log_.front().time <= time; log_.pop_front()) {
      run_to(log_.front().time);
      replay(log_.front());
    }
    run_to(time);
  }
  [[nodiscard]] const TimerCore& core() const { return core_; }
  [[nodiscard]] const Timeline& timeline() const { return timeline_; }
  /// As of that time, where there is a driver.
  [[nodiscard]] DriverState driver() const {
    DriverState state = driver_;
    for (std::size_t leg = 0; unit_ && leg < unit_->leg_count(); ++leg) {
      state.is_limiting = unit_->chopper() != nullptr && unit_->chopper()->is_limiting();
      state.inputs[leg] = unit_->input_levels(leg);
    }
    return state;
  }

  /// When anything but the count may next change.
  [[nodiscard]] Instant next_change() const {
    return std::min({unit_ ? next_change_of_the_unit() : timeline_.instant_of(core_.next_event()),
                     log_.empty() ? no_instant : log_.front().time,
                     states_.empty() ? no_instant : states_.front().first});
  }

 private:
  enum class Cause : std::uint8_t { write, fault, over_current };

  struct Disturbance {
    Instant time;
    Cause cause;
    RegisterWrite write;
    bool active;
  };

  [[nodiscard]] Instant next_change_of_the_unit() const {
    return static_cast<Instant>(std::min<Femtoseconds>(timeline_.instant_of(unit_->next_change()),
                                                       unit_->next_gate_change()));
  }

  void run_to(Instant time) {
    core_.advance_to(timeline_.edge_at_or_before(time));
    for (Instant next = no_instant; unit_ && next != time;) {
      next = std::min(next_change_of_the_unit(), time);
      unit_->step_to(timeline_.edge_at_or_before(next));
      unit_->pass_to(next);
    }
  }

  void replay(const Disturbance& what) {
    if (what.cause == Cause::write) {
      core_.write(what.write.target, what.write.value);
      if (unit_) {
        unit_->write(what.write.target, what.write.value);
      }
    } else if (what.cause == Cause::fault) {
      core_.set_fault(what.active);
      if (unit_) {
        unit_->set_fault(what.active, timeline_.edge_at_or_after(what.time));
      }
    } else {
      unit_.value().set_over_current(what.active);
    }
  }

  TimerCore core_;
  std::optional<PwmUnit> unit_;
  Timeline timeline_;
  std::deque<Disturbance> log_;
  std::deque<std::pair<Instant, TimerState>> states_;
  DriverState driver_;
};

}  // namespace pwmstage
