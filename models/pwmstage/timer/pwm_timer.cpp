#include "pwmstage/timer/pwm_timer.hpp"

#include <algorithm>
#include <stdexcept>
#include <string>
#include <utility>

namespace pwmstage {
namespace {

template <typename T>
void drive(OptionalOut<T>& port, const T& value) {
  if (port.size() != 0) {
    port->write(value);
  }
}

}  // namespace

PwmTimer::PwmTimer(const sc_core::sc_module_name& name, Frequency clock_frequency,
                   const TimerCore& initial)
    : sc_module(name), core_(initial), edges_(clock_frequency, clock) {
  for (std::size_t index = 0; index < timer_channels; ++index) {
    channel[index].bind(channels_[index]);
  }
  socket.register_b_transport(this, &PwmTimer::b_transport);
  socket.register_transport_dbg(this, &PwmTimer::transport_dbg);
  report_unsupported();

  SC_METHOD(step);
  sensitive << alarm_.event << edges_.rising_edge();

  SC_METHOD(sense_break);
  sensitive << break_pin << fault;

  SC_METHOD(sense_reset_and_frequency);
  sensitive << reset << frequency;

  SC_METHOD(sense_triggers);
  sensitive << frequency;
  for (OptionalIn<bool>& input : internal_trigger) {
    sensitive << input;
  }
}

void PwmTimer::end_of_elaboration() {
  if (clock.size() != 0 && frequency.size() != 0) {
    throw std::invalid_argument(std::string(name()) + ": bind clock or frequency, but not both");
  }
  has_separate_interrupts_ = break_interrupt.size() + update_interrupt.size() +
                                 trigger_interrupt.size() + compare_interrupt.size() !=
                             0;
}

const TimerCore& PwmTimer::core() {
  core_.advance_to(edges_.now());
  return core_;
}

void PwmTimer::write(Register target, std::uint32_t value) {
  sense_reset_and_frequency();
  if (is_in_reset_ || edges_.is_gated()) {
    return;
  }
  core_.advance_to(edges_.now());
  core_.write(target, value);
  report_unsupported();
  disturb();
}

void PwmTimer::disturb() {
  if (is_watched_) {
    disturbed_.notify(sc_core::SC_ZERO_TIME);
  }
  // Only step() writes the outputs, since a signal has one writer. Running it in this same delta
  // cycle keeps a count and a write on one clock from making a glitch.
  if (std::exchange(is_disturbed_, true)) {
    return;
  }
  if (simcontext()->get_status() == sc_core::SC_RUNNING) {
    alarm_.ring();
  } else {
    edges_.set(alarm_, never);
    alarm_.event.notify(sc_core::SC_ZERO_TIME);
  }
}

void PwmTimer::step() {
  core_.advance_to(edges_.now(&alarm_));
  const bool was_disturbed = std::exchange(is_disturbed_, false);
  const bool has_lines = has_separate_interrupts_ || interrupt.size() + trigger.size() != 0;
  Clocks next = has_lines ? core_.next_line_change() : never;
  for (std::size_t index = 0; index < timer_channels; ++index) {
    if (reference[index].size() != 0) {
      reference[index]->write(core_.reference(index));
      next = core_.next_event();
    }
    if (edges_.is_real()) {
      channels_[index].wake();
    } else if (was_disturbed) {
      channels_[index].follow_disturbance();
    }
  }
  drive(interrupt, core_.interrupt());
  drive(trigger, core_.trigger());
  if (has_separate_interrupts_) {
    drive(break_interrupt, core_.break_interrupt());
    drive(update_interrupt, core_.update_interrupt());
    drive(trigger_interrupt, core_.trigger_interrupt());
    drive(compare_interrupt, core_.compare_interrupt());
  }
  edges_.set(alarm_, next);
}

ChannelOutput::Sample PwmTimer::Channel::sample() {
  TimerCore& core = timer_.core_;
  core.advance_to(timer_.edges_.now(&alarm_));
  sampled_reference_ = core.reference(index_);
  sampled_control_ = core.output_control(index_);
  return {core.now(), timer_.edges_.upcoming(), sampled_reference_, sampled_control_};
}

[[gnu::flatten]] void PwmTimer::Channel::wake_by(Clocks edge) {
  wanted_edge_ = edge;
  timer_.edges_.set(alarm_, std::min(edge, timer_.core_.next_channel_change(index_)));
}

void PwmTimer::Channel::register_port(sc_core::sc_port_base& port, const char* /*type*/) {
  if (std::exchange(is_bound_, true)) {
    throw std::invalid_argument(std::string(port.name()) + ": a timer channel feeds only one port");
  }
}

void PwmTimer::Channel::follow_disturbance() {
  const TimerCore& core = timer_.core_;
  if (!is_bound_) {
    return;
  }
  if (core.reference(index_) != sampled_reference_ ||
      core.output_control(index_) != sampled_control_ || wanted_edge_ <= core.now()) {
    wake();
  } else {
    wake_by(wanted_edge_);
  }
}

void PwmTimer::sense_break() {
  core_.advance_to(edges_.now());
  if (break_pin.size() != 0) {
    core_.set_break_pin(break_pin->read());
  }
  if (fault.size() != 0) {
    core_.set_fault(fault->read());
  }
  disturb();
}

// Whatever depends on these two calls this first, so that the order of processes does not matter.
void PwmTimer::sense_reset_and_frequency() {
  if (frequency.size() != 0 && frequency->read() != edges_.frequency()) {
    edges_.change_frequency(frequency->read());
    edges_.move(alarm_);
    for (Channel& output : channels_) {
      output.follow_frequency();
    }
    disturb();
  }
  if (reset.size() != 0 && reset->read() != is_in_reset_) {
    is_in_reset_ = !is_in_reset_;
    if (is_in_reset_) {
      core_.advance_to(edges_.now());
      core_.reset();
      features_reported_ = 0;
      disturb();
    }
  }
}

void PwmTimer::sense_triggers() {
  sense_reset_and_frequency();
  if (edges_.is_gated()) {
    return;
  }
  // Timers whose clocks were ungated at different times round the same edge differently. The slave
  // must not see on that edge what the master did on it.
  if (const sc_core::sc_time gap = edges_.rounding_gap(); gap != sc_core::SC_ZERO_TIME) {
    next_trigger(gap);
    return;
  }
  core_.advance_to(edges_.now());
  for (std::size_t index = 0; index < internal_triggers; ++index) {
    const OptionalIn<bool>& input = internal_trigger[index];
    if (input.size() == 0 || input->read() == core_.trigger_input(index)) {
      continue;
    }
    // Whether TRGO shows a level for a delta cycle depends on the order of processes.
    const sc_core::sc_time& present = sc_core::sc_time_stamp();
    if (std::exchange(trigger_set_at_[index], present) == present) {
      core_.amend_trigger_input(index, input->read());
    } else {
      core_.set_trigger_input(index, input->read());
    }
    if (core_.uses_trigger_input(index)) {
      disturb();
    }
  }
}

void PwmTimer::report_unsupported() {
  const auto features = core_.unsupported_features();
  for (; features_reported_ < features.size(); ++features_reported_) {
    const std::string message =
        std::string(name()) + " does not model " + std::string(features[features_reported_]);
    SC_REPORT_WARNING(unsupported_report, message.c_str());
  }
}

}  // namespace pwmstage
