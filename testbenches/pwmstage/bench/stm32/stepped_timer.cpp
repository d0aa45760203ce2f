// The timer's chain as plain classes, for a run with no kernel.

#include <algorithm>
#include <utility>

#include "pwmstage/bench/stm32/timer_gates.hpp"

namespace pwmstage {
namespace {

class SteppedTimer final : public SteppedGates, public TimerGates {
 public:
  SteppedTimer(const GateContext& context, const RunIn& initial, Sensors& sensors)
      : TimerGates(context, initial),
        sensors_(sensors),
        timeline_(axis().clock),
        pwm_(initial.pwm),
        limit_(axis().current_limit),
        limit_due_(limit_ ? 0 : no_instant),
        break_asserted_(axis().initial.break_asserted),
        fault_(break_asserted_) {
    if (fault_) {
      note_a_break(0);
    }
  }

  Timeline timeline() override { return timeline_; }
  const TimerCore& timer() override { return pwm_.core(); }
  void write(Register target, std::uint32_t value) override {
    pwm_.write(target, value);
    if (replica() != nullptr) {
      replica()->note_write(now_, {target, value});
    }
  }
  const Network& network() override { return sensors_.network(); }
  void assert_the_break(bool is_asserted) override { break_asserted_ = is_asserted; }

  Instant next_change() override {
    change_ = pwm_.next_change();
    change_due_ = timeline_.instant_of(change_);
    const Instant due = std::min({change_due_, controller_due_, limit_due_});
    return pwm_.driver() == nullptr
               ? due
               : static_cast<Instant>(std::min<Femtoseconds>(due, pwm_.next_gate_change()));
  }

  void advance_to(Instant now) override {
    now_ = now;
    pwm_.step_to(now == change_due_ ? change_ : timeline_.edge_at_or_before(now));
    if (pwm_.driver() != nullptr) {
      pwm_.pass_to(now);
    }
  }

  LegStates act(Instant now) override {
    if (now >= controller_due_ || axis().firmware) {
      controller_due_ = controller().step(now, *this);
    }
    return pwm_.legs();
  }

  bool react(Instant now) override {
    if (now >= limit_due_) {
      take_the_comparator(limit_->sense(network(), index()));
      const double quiet = limit_->quiet_time(network(), comparator_horizon(), index()).value() *
                           instants_per_second;
      limit_due_ = now + static_cast<Instant>(quiet) + 1;
    }
    if (axis().chops()) {
      note_limiting(now, pwm_.chopper()->is_limiting());
    }
    if (fault_ == (break_asserted_ || limit_asks_for_the_break())) {
      return false;
    }
    fault_ = !fault_;
    note_a_break(now);
    pwm_.set_fault(fault_, timeline_.edge_at_or_after(now));
    if (replica() != nullptr) {
      replica()->note_fault(now, fault_);
    }
    return true;
  }

  void note_a_disturbance(Instant now) override { limit_due_ = limit_ ? now : no_instant; }

 private:
  void take_the_comparator(bool is_tripped) {
    if (is_tripped != std::exchange(is_tripped_, is_tripped) && axis().chopping) {
      pwm_.set_over_current(is_tripped);
      if (replica() != nullptr) {
        replica()->note_over_current(now_, is_tripped);
      }
    }
  }
  [[nodiscard]] bool limit_asks_for_the_break() const {
    return axis().chopping ? !axis().chops() && pwm_.chopper()->is_limiting() : is_tripped_;
  }

  Sensors& sensors_;
  Timeline timeline_;
  PwmUnit pwm_;
  std::optional<CurrentLimit> limit_;

  Instant now_ = 0;
  Clocks change_ = 0;
  Instant change_due_ = 0;
  Instant controller_due_ = 0;
  Instant limit_due_;
  bool break_asserted_;
  bool is_tripped_ = false;
  bool fault_;
};

}  // namespace

std::unique_ptr<SteppedGates> step_a_timer(const GateContext& context, const RunIn& initial,
                                           Sensors& sensors) {
  return std::make_unique<SteppedTimer>(context, initial, sensors);
}

}  // namespace pwmstage
