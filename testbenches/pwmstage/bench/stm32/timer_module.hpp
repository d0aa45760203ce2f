#pragma once

#include <memory>
#include <optional>
#include <systemc>

#include "pwmstage/bench/stm32/timer_gates.hpp"
#include "pwmstage/power/dc_link.hpp"
#include "pwmstage/power/over_current_comparator.hpp"
#include "pwmstage/pwm_stage.hpp"
#include "pwmstage/timer/exact_clock.hpp"

namespace pwmstage {

/// A PwmStage on the link, with its comparator and its controller round it.
class TimerModule final : public sc_core::sc_module, public TimerGates {
 public:
  TimerModule(const sc_core::sc_module_name& name, const GateContext& context, const RunIn& initial,
              DcLink& link, TimerMode mode);

  Timeline timeline() override { return {stage_.grid(), last_clock_}; }
  const TimerCore& timer() override { return stage_.core(); }
  void write(Register target, std::uint32_t value) override;
  const Network& network() override { return link_.network(); }
  void assert_the_break(bool is_asserted) override { break_asserted_.write(is_asserted); }

  PwmStage& stage() { return stage_; }

 private:
  using SC_CURRENT_USER_MODULE = TimerModule;  // SC_HAS_PROCESS, which SystemC 3 deprecates

  [[nodiscard]] Instant now() const { return simcontext()->time_stamp().value(); }

  void control();
  void combine_faults();
  void follow_the_clock();
  void log_the_comparator() { log_->note_over_current(now(), over_current_.read()); }
  void log_the_state();

  DcLink& link_;
  TimerReplica* log_;  // Of causes. Under an image, a trace is told whole states instead.

  std::optional<ExactClock> clock_;
  PwmStage stage_;
  std::unique_ptr<OverCurrentComparator> comparator_;

  sc_core::sc_signal<bool> interrupt_{"interrupt"};
  sc_core::sc_signal<bool> trigger_{"trigger"};
  sc_core::sc_signal<bool> break_asserted_;
  sc_core::sc_signal<bool> over_current_{"over_current"};
  sc_core::sc_signal<bool> limiting_{"limiting"};
  sc_core::sc_signal<bool> fault_;

  sc_core::sc_event control_due_;
  Instant control_time_ = no_instant;
  bool has_waited_for_clock_ = false;
  Frequency last_clock_;  // Before any gating
};

}  // namespace pwmstage
