#include "pwmstage/bench/running/direct_rig.hpp"

#include <algorithm>
#include <vector>

#include "pwmstage/bench/running/board.hpp"
#include "pwmstage/power/current_limit.hpp"
#include "pwmstage/power/detail/lazy_network.hpp"

namespace pwmstage {
namespace {

class DirectRig final : public Rig {
 public:
  DirectRig(const Start& start, std::deque<Controller>& controllers, TimerLog* log)
      : scenario_(start.scenario), log_(log), power_(start.network, time_of(1)) {
    axes_.reserve(controllers.size());
    for (Controller& controller : controllers) {
      axes_.emplace_back(*this, start, axes_.size(), controller);
    }
  }

  Plant& axis(std::size_t index) override { return axes_[index]; }

  void run_until(Instant end) override {
    while (now_ < end) {
      settle();
      now_ = end;
      for (Axis& each : axes_) {
        now_ = std::min(now_, each.next_due());
      }
      for (Axis& each : axes_) {
        each.arrive();
      }
    }
  }

  void attach(NetworkProbe& probe) override { power_.attach(now_, probe); }
  void detach(NetworkProbe& probe) override { power_.detach(now_, probe); }
  [[nodiscard]] std::optional<ShootThrough> shoot_through(std::size_t axis) const override {
    return axes_[axis].shoot_through;
  }
  [[nodiscard]] std::optional<Instant> first_break(std::size_t axis) const override {
    return axes_[axis].first_break;
  }
  [[nodiscard]] Chops chops(std::size_t axis) const override { return axes_[axis].chops; }

 private:
  class Axis final : public Plant {
   public:
    Axis(DirectRig& rig, const Start& start, std::size_t index, Controller& controller)
        : rig_(rig),
          index_(index),
          own_(start.scenario.axis(index)),
          timeline_(own_.clock),
          controller_(controller),
          pwm_(start.timers[index].pwm),
          limit_(own_.current_limit),
          horizon_(start.comparator_horizon(index)),
          limit_due_(limit_ ? 0 : no_instant),
          break_asserted_(own_.initial.break_asserted),
          fault_(break_asserted_) {
      if (fault_) {
        first_break = 0;
      }
    }

    const TimerCore& timer() override { return pwm_.core(); }
    void write(Register target, std::uint32_t value) override {
      pwm_.write(target, value);
      if (rig_.log_ != nullptr) {
        rig_.log_->note_write(index_, rig_.now_, {target, value});
      }
    }
    Timeline timeline() override { return timeline_; }
    void catch_up() override { network(); }
    SensorReadings read_sensors() override { return sensors_of(network(), index_); }
    ShaftState read_shaft() override { return network().shaft(index_).value(); }
    void take_events(std::size_t count) override {
      if (index_ == 0) {
        rig_.disturb([&](Network& network) { network.set_board(board_of(rig_.scenario_, count)); });
      }
      break_asserted_ = own_.conditions_after(count).break_asserted;
    }

    Instant next_due() {
      change_ = pwm_.next_change();
      change_due_ = timeline_.instant_of(change_);
      const Instant due = std::min({change_due_, controller_due_, limit_due_});
      return pwm_.driver() == nullptr
                 ? due
                 : static_cast<Instant>(std::min<Femtoseconds>(due, pwm_.next_gate_change()));
    }
    /// At a time no later than next_due().
    void arrive() {
      pwm_.step_to(rig_.now_ == change_due_ ? change_ : timeline_.edge_at_or_before(rig_.now_));
      if (pwm_.driver() != nullptr) {
        pwm_.pass_to(rig_.now_);
      }
    }

    void control() {
      if (rig_.now_ >= controller_due_ || controller_.firmware() != nullptr) {
        controller_due_ = controller_.step(rig_.now_, *this);
      }
      if (const LegStates legs = pwm_.legs(); legs != rig_.power_.last().legs(index_)) {
        rig_.disturb([&](Network& network) { network.set_legs(index_, legs); });
      }
    }

    void void_the_look_ahead() { limit_due_ = limit_ ? rig_.now_ : no_instant; }

    /// Says whether the fault has changed.
    bool protect() {
      const Instant now = rig_.now_;
      if (now >= limit_due_) {
        take_the_comparator(limit_->sense(network(), index_));
        const double quiet =
            limit_->quiet_time(network(), horizon_, index_).value() * instants_per_second;
        limit_due_ = now + static_cast<Instant>(quiet) + 1;
      }
      if (own_.chops()) {
        chops.note(now, pwm_.chopper()->is_limiting());
      }
      if (fault_ == (break_asserted_ || limit_asks_for_the_break())) {
        return false;
      }
      fault_ = !fault_;
      first_break = first_break.value_or(now);
      pwm_.set_fault(fault_, timeline_.edge_at_or_after(now));
      if (rig_.log_ != nullptr) {
        rig_.log_->note_fault(index_, now, fault_);
      }
      return true;
    }

    void note_any_short() {
      if (const auto leg = shorted_leg(rig_.power_.last().legs(index_)); leg && !shoot_through) {
        shoot_through = {*leg, rig_.now_};
      }
    }

    std::optional<ShootThrough> shoot_through;
    std::optional<Instant> first_break;
    Chops chops;

   private:
    void take_the_comparator(bool is_tripped) {
      if (is_tripped != std::exchange(is_tripped_, is_tripped) && own_.chopping) {
        pwm_.set_over_current(is_tripped);
        if (rig_.log_ != nullptr) {
          rig_.log_->note_over_current(index_, rig_.now_, is_tripped);
        }
      }
    }
    [[nodiscard]] bool limit_asks_for_the_break() const {
      return own_.chopping ? !own_.chops() && pwm_.chopper()->is_limiting() : is_tripped_;
    }

    const Network& network() { return rig_.power_.at(rig_.now_); }

    DirectRig& rig_;
    std::size_t index_;
    const Scenario& own_;
    Timeline timeline_;
    Controller& controller_;
    PwmUnit pwm_;
    std::optional<CurrentLimit> limit_;
    Time horizon_;

    Clocks change_ = 0;
    Instant change_due_ = 0;
    Instant controller_due_ = 0;
    Instant limit_due_;
    bool break_asserted_;
    bool is_tripped_ = false;
    bool fault_;
  };

  /// Does what the kernel's delta cycles do.
  void settle() {
    for (bool has_moved = true; std::exchange(has_moved, false);) {
      for (Axis& each : axes_) {
        each.control();
      }
      for (Axis& each : axes_) {
        has_moved |= each.protect();
      }
    }
    for (Axis& each : axes_) {
      each.note_any_short();
    }
  }

  template <typename Change>
  void disturb(const Change& change) {
    power_.catch_up_and(now_, change);
    for (Axis& each : axes_) {
      each.void_the_look_ahead();
    }
  }

  const Scenario& scenario_;
  TimerLog* log_;
  detail::LazyNetwork power_;
  Instant now_ = 0;
  std::vector<Axis> axes_;
};

}  // namespace

std::unique_ptr<Rig> make_direct_rig(const Start& start, std::deque<Controller>& controllers,
                                     TimerLog* log) {
  return std::make_unique<DirectRig>(start, controllers, log);
}

}  // namespace pwmstage
