#include "pwmstage/bench/stm32/timer_module.hpp"

#include <utility>

#include "pwmstage/bench/support/errors.hpp"

namespace pwmstage {

TimerModule::TimerModule(const sc_core::sc_module_name& name, const GateContext& context,
                         const RunIn& initial, DcLink& link, TimerMode mode)
    : sc_module(name),
      TimerGates(context, initial),
      link_(link),
      log_(axis().runs_the_image ? nullptr : replica()),
      stage_("stage", axis().clock, initial.pwm),
      break_asserted_("break_asserted", axis().initial.break_asserted),
      fault_("fault", axis().initial.break_asserted),
      // An image starts on its chip's own oscillator.
      last_clock_(axis().runs_the_image ? 16e6 * si::hertz : axis().clock) {
  const Axis& own = axis();
  stage_.output(link.axis[index()]);
  stage_.fault(fault_);
  if (mode == TimerMode::clocked) {
    stage_.clock(clock_.emplace("clock", own.clock).out);
  }
  if (own.current_limit) {
    comparator_ = std::make_unique<OverCurrentComparator>("comparator", *own.current_limit,
                                                          comparator_horizon(), index());
    comparator_->sense(link);
    comparator_->tripped(over_current_);
  }
  if (own.firmware) {
    stage_.interrupt(interrupt_);
    stage_.trigger(trigger_);
  }

  SC_METHOD(control);
  sensitive << control_due_ << interrupt_.posedge_event() << trigger_;
  SC_METHOD(combine_faults);
  sensitive << break_asserted_ << (own.chopping ? limiting_ : over_current_);
  if (own.chopping) {
    stage_.over_current(over_current_);
    stage_.limiting(limiting_);
  }
  if (own.chopping && log_ != nullptr) {
    SC_METHOD(log_the_comparator);
    sensitive << over_current_;
  }
  if (own.runs_the_image) {
    SC_METHOD(follow_the_clock);
    sensitive << stage_.frequency;
  }
  if (own.runs_the_image && replica() != nullptr) {
    SC_METHOD(log_the_state);
  }
}

void TimerModule::write(Register target, std::uint32_t value) {
  stage_.write(target, value);
  if (log_ != nullptr) {
    log_->note_write(now(), {target, value});
  }
}

void TimerModule::control() {
  // A real clock's edge at this same time shows only in the next delta cycle.
  has_waited_for_clock_ = clock_ && !has_waited_for_clock_;
  if (has_waited_for_clock_) {
    next_trigger(sc_core::SC_ZERO_TIME);
    return;
  }
  const Instant due = controller().step(now(), *this);
  if (due != std::exchange(control_time_, due)) {
    control_due_.cancel();
    if (due != no_instant) {
      control_due_.notify(sc_core::sc_time::from_value(due - now()));
    }
  }
}

void TimerModule::combine_faults() {
  const bool is_limiting = axis().chopping ? limiting_.read() : over_current_.read();
  note_limiting(now(), is_limiting && axis().chops());
  const bool fault = break_asserted_.read() || (is_limiting && !axis().chops());
  fault_.write(fault);
  if (fault) {
    note_a_break(now());
  }
  if (log_ != nullptr) {
    log_->note_fault(now(), fault);
  }
}

void TimerModule::follow_the_clock() {
  const Frequency clock = stage_.frequency->read();
  last_clock_ = clock.value() > 0 ? clock : last_clock_;
}

void TimerModule::log_the_state() {
  const GateDriver& driver = *stage_.driver();
  TimerState state{stage_.core(), timeline(), {limiting_.read()}};
  for (std::size_t leg = 0; leg < axis().initial.bridge.legs; ++leg) {
    state.driver.inputs[leg] = driver.input_levels(leg);
  }
  replica()->note_state(now(), state);
  if (axis().driver || axis().chopping) {
    next_trigger(stage_.disturbed() | driver.stepped() | limiting_.default_event());
  } else {
    next_trigger(stage_.disturbed());
  }
}

std::unique_ptr<Gates> elaborate_a_timer(const GateContext& context, const RunIn& initial,
                                         DcLink& link, TimerMode mode) {
  if (context.scenario.image && mode == TimerMode::clocked) {
    throw InputError("--timer clocked cannot run firmware.image, whose program changes the clock");
  }
  // The result says this itself.
  sc_core::sc_report_handler::set_actions(PwmTimer::unsupported_report, sc_core::SC_DO_NOTHING);
  return std::make_unique<TimerModule>(sc_core::sc_gen_unique_name("axis"), context, initial, link,
                                       mode);
}

}  // namespace pwmstage
