#pragma once

#include <memory>
#include <optional>

#include "pwmstage/bench/gates/gate_source.hpp"
#include "pwmstage/bench/stm32/controller.hpp"
#include "pwmstage/bench/stm32/plant.hpp"
#include "pwmstage/bench/stm32/run_in.hpp"
#include "pwmstage/bench/stm32/timer_trace.hpp"

namespace pwmstage {

/// A timer during a run, with its controller. It is all that a run through the kernel and one
/// without have in common.
class TimerGates : public virtual Gates, public Plant {
 public:
  TimerGates(const GateContext& context, const RunIn& initial);

  Clocks period(Instant now) final { return timer_at(now).period(); }
  Instant next_period_start(Instant now) final;
  Outlook outlook(Instant now, Instant later) final;
  RealisedPwm realised(Instant now, Instant since) final;
  void report(Instant now, Instant window_start, AxisResult& result) final;
  void go_on(Instant /*now*/) final { controller_.hush(); }
  GateTrace* gate_trace() final { return trace_ ? &*trace_ : nullptr; }

  SensorReadings read_sensors() final;
  ShaftState read_shaft() final { return network().shaft(index_).value(); }

  Controller& controller() { return controller_; }

 protected:
  [[nodiscard]] const Axis& axis() const { return axis_; }
  [[nodiscard]] std::size_t index() const { return index_; }
  /// How far an over-current comparator looks ahead at a time.
  [[nodiscard]] Time comparator_horizon() const { return comparator_horizon_; }
  /// Null unless the run is traced.
  TimerReplica* replica() { return trace_ ? &trace_->replica() : nullptr; }

  void note_a_break(Instant now) { first_break_ = first_break_.value_or(now); }
  /// Of cycle-by-cycle limiting.
  void note_limiting(Instant now, bool is_limiting);

 private:
  TimerCore timer_at(Instant now);

  const Axis& axis_;
  std::size_t index_;
  bool is_steady_;
  bool has_a_window_;
  Time comparator_horizon_;
  Controller controller_;
  std::optional<TimerTrace> trace_;
  std::optional<Instant> first_break_;
  std::optional<Instant> first_chop_;
  Instant last_chop_end_ = 0;  // `no_instant` while it acts
};

// In stepped_timer.cpp and timer_module.cpp
std::unique_ptr<SteppedGates> step_a_timer(const GateContext& context, const RunIn& initial,
                                           Sensors& sensors);
std::unique_ptr<Gates> elaborate_a_timer(const GateContext& context, const RunIn& initial,
                                         DcLink& link, TimerMode mode);

}  // namespace pwmstage
