#include "pwmstage/bench/running/kernel_rig.hpp"

#include <exception>
#include <optional>
#include <systemc>
#include <utility>

#include "pwmstage/bench/running/board.hpp"
#include "pwmstage/bench/stm32/image_host.hpp"
#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/power/dc_link.hpp"
#include "pwmstage/power/over_current_comparator.hpp"
#include "pwmstage/pwm_stage.hpp"
#include "pwmstage/timer/exact_clock.hpp"

namespace pwmstage {
namespace {

using sc_core::sc_module_name;
using sc_core::sc_signal;
using sc_core::sc_time;

/// The kernel turns an exception from a process into a report, which loses its type. It is kept
/// here from within the kernel's own catch block.
std::exception_ptr process_failure;

void keep_failures(const sc_core::sc_report& report, const sc_core::sc_actions& actions) {
  if (report.get_severity() >= sc_core::SC_ERROR) {
    process_failure = std::current_exception();
  }
  sc_core::sc_report_handler::default_handler(report, actions);
}

void run_kernel_for(Instant span) {
  try {
    sc_core::sc_start(sc_time::from_value(span));
  } catch (const sc_core::sc_report&) {
    if (process_failure) {
      std::rethrow_exception(process_failure);
    }
    throw;
  }
}

/// A stage on the link, with its comparator and its controller round it.
class Axis final : public sc_core::sc_module, public Plant {
 public:
  Axis(const sc_module_name& name, const Start& start, std::size_t index, DcLink& power,
       Controller& controller, TimerMode mode, TimerLog* log)
      : sc_module(name),
        scenario_(start.scenario),
        index_(index),
        own_(scenario_.axis(index)),
        power_(power),
        controller_(controller),
        log_(own_.image ? nullptr : log),
        state_log_(own_.image ? log : nullptr),
        stage_("stage", own_.clock, start.timers[index].pwm),
        break_asserted_("break_asserted", own_.initial.break_asserted),
        fault_("fault", own_.initial.break_asserted) {
    stage_.output(power_.axis[index]);
    stage_.fault(fault_);
    if (mode == TimerMode::clocked) {
      stage_.clock(clock_.emplace("clock", own_.clock).out);
    }
    if (own_.current_limit) {
      comparator_ = std::make_unique<OverCurrentComparator>("comparator", *own_.current_limit,
                                                            start.comparator_horizon(index), index);
      comparator_->sense(power_);
      comparator_->tripped(over_current_);
    }
    if (own_.firmware) {
      stage_.interrupt(interrupt_);
      stage_.trigger(trigger_);
    }

    SC_METHOD(control);
    sensitive << control_due_ << interrupt_.posedge_event() << trigger_;
    SC_METHOD(combine_faults);
    sensitive << break_asserted_ << (own_.chopping ? limiting_ : over_current_);
    if (own_.chopping) {
      stage_.over_current(over_current_);
      stage_.limiting(limiting_);
    }
    if (own_.chopping && log_ != nullptr) {
      SC_METHOD(log_the_comparator);
      sensitive << over_current_;
    }
    if (own_.image) {
      SC_METHOD(follow_the_clock);
      sensitive << stage_.frequency;
    }
    if (state_log_ != nullptr) {
      SC_METHOD(log_the_state);
    }
  }

  const TimerCore& timer() override { return stage_.core(); }
  void write(Register target, std::uint32_t value) override {
    stage_.write(target, value);
    if (log_ != nullptr) {
      log_->note_write(index_, now(), {target, value});
    }
  }
  Timeline timeline() override { return {stage_.grid(), last_clock_}; }
  void catch_up() override { power_.network(); }
  SensorReadings read_sensors() override { return sensors_of(power_.network(), index_); }
  ShaftState read_shaft() override { return power_.network().shaft(index_).value(); }
  void take_events(std::size_t count) override {
    if (index_ == 0) {
      power_.set_board(board_of(scenario_, count));
    }
    break_asserted_.write(own_.conditions_after(count).break_asserted);
  }

  PwmStage& stage() { return stage_; }
  [[nodiscard]] std::optional<ShootThrough> shoot_through() const {
    const auto& seen = stage_.shoot_through();
    return seen ? std::optional(ShootThrough{seen->leg, seen->start.value()}) : std::nullopt;
  }
  [[nodiscard]] std::optional<Instant> first_break() const { return first_break_; }
  [[nodiscard]] const Chops& chops() const { return chops_; }

 private:
  using SC_CURRENT_USER_MODULE = Axis;

  [[nodiscard]] Instant now() const { return simcontext()->time_stamp().value(); }

  void control() {
    // A real clock's edge at this same time shows only in the next delta cycle.
    has_waited_for_clock_ = clock_ && !has_waited_for_clock_;
    if (has_waited_for_clock_) {
      next_trigger(sc_core::SC_ZERO_TIME);
      return;
    }
    const Instant due = controller_.step(now(), *this);
    if (due != std::exchange(control_time_, due)) {
      control_due_.cancel();
      if (due != no_instant) {
        control_due_.notify(sc_time::from_value(due - now()));
      }
    }
  }

  void combine_faults() {
    const bool is_limiting = own_.chopping ? limiting_.read() : over_current_.read();
    chops_.note(now(), is_limiting && own_.chops());
    const bool fault = break_asserted_.read() || (is_limiting && !own_.chops());
    fault_.write(fault);
    if (fault && !first_break_) {
      first_break_ = now();
    }
    if (log_ != nullptr) {
      log_->note_fault(index_, now(), fault);
    }
  }

  void log_the_comparator() { log_->note_over_current(index_, now(), over_current_.read()); }

  void follow_the_clock() {
    const Frequency clock = stage_.frequency->read();
    last_clock_ = clock.value() > 0 ? clock : now() == 0 ? chip::hsi : last_clock_;
  }

  void log_the_state() {
    const GateDriver& driver = *stage_.driver();
    TimerState state{stage_.core(), timeline(), {limiting_.read()}};
    for (std::size_t leg = 0; leg < own_.initial.bridge.legs; ++leg) {
      state.driver.inputs[leg] = driver.input_levels(leg);
    }
    state_log_->note_state(index_, now(), state);
    if (own_.driver || own_.chopping) {
      next_trigger(stage_.disturbed() | driver.stepped() | limiting_.default_event());
    } else {
      next_trigger(stage_.disturbed());
    }
  }

  const Scenario& scenario_;
  std::size_t index_;
  const Scenario& own_;
  DcLink& power_;
  Controller& controller_;
  TimerLog* log_;
  TimerLog* state_log_;

  std::optional<ExactClock> clock_;
  PwmStage stage_;
  std::unique_ptr<OverCurrentComparator> comparator_;

  sc_signal<bool> interrupt_{"interrupt"};
  sc_signal<bool> trigger_{"trigger"};
  sc_signal<bool> break_asserted_;
  sc_signal<bool> over_current_{"over_current"};
  sc_signal<bool> limiting_{"limiting"};
  sc_signal<bool> fault_;

  sc_core::sc_event control_due_;
  Instant control_time_ = no_instant;
  bool has_waited_for_clock_ = false;
  std::optional<Instant> first_break_;
  Chops chops_;
  Frequency last_clock_ = own_.clock;  // Before any gating
};

/// The link with its loads, and the axes that drive them.
class Bench final : public sc_core::sc_module, public Rig {
 public:
  Bench(const sc_module_name& name, const Start& start, std::deque<Controller>& controllers,
        TimerMode mode, TimerLog* log, bool shows_output)
      : sc_module(name), power_("link", start.network) {
    axes_.init(controllers.size(), [&](const char* own_name, std::size_t index) {
      return new Axis(own_name, start, index, power_, controllers[index], mode, log);
    });
    if (start.scenario.image) {
      std::vector<ImageHost::Axis> axes;
      for (std::size_t index = 0; index < axes_.size(); ++index) {
        axes.push_back({axes_[index], axes_[index].stage(), controllers[index]});
      }
      image_ = std::make_unique<ImageHost>("image", start.scenario, axes, log, shows_output);
    }
  }

  Plant& axis(std::size_t index) override { return axes_[index]; }
  void run_until(Instant end) override {
    if (const Instant now = sc_core::sc_time_stamp().value(); end > now) {
      run_kernel_for(end - now);
    }
  }
  void attach(NetworkProbe& probe) override { power_.attach(probe); }
  void detach(NetworkProbe& probe) override { power_.detach(probe); }
  [[nodiscard]] std::optional<ShootThrough> shoot_through(std::size_t axis) const override {
    return axes_[axis].shoot_through();
  }
  [[nodiscard]] std::optional<Instant> first_break(std::size_t axis) const override {
    return axes_[axis].first_break();
  }
  [[nodiscard]] Chops chops(std::size_t axis) const override { return axes_[axis].chops(); }
  void describe_any_image(Result& result) override {
    if (image_) {
      image_->describe(result);
    }
  }

 private:
  DcLink power_;
  sc_core::sc_vector<Axis> axes_{"axis"};
  std::unique_ptr<ImageHost> image_;
};

}  // namespace

std::unique_ptr<Rig> make_kernel_rig(const Start& start, std::deque<Controller>& controllers,
                                     TimerMode mode, TimerLog* log, bool shows_output) {
  if (start.scenario.image && mode == TimerMode::clocked) {
    throw InputError("--timer clocked cannot run firmware.image, whose program changes the clock");
  }
  sc_core::sc_set_time_resolution(1, sc_core::SC_FS);
  sc_core::sc_report_handler::set_handler(keep_failures);
  // The result says these things itself.
  for (const char* type : {PwmTimer::unsupported_report, HBridge::shoot_through_report}) {
    sc_core::sc_report_handler::set_actions(type, sc_core::SC_DO_NOTHING);
  }
  return std::make_unique<Bench>("pwmstage", start, controllers, mode, log, shows_output);
}

}  // namespace pwmstage
