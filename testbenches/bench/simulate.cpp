#include "bench/simulate.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "bench/assessment.hpp"
#include "bench/direct_rig.hpp"
#include "bench/realised_pwm.hpp"
#include "bench/tracer.hpp"
#include "pwmstage/probes/meter.hpp"

namespace pwmstage {
namespace {

struct Window {
  Instant start;
  Instant end;
};

/// Takes a rig through a scenario, and measures it.
class Run {
 public:
  Run(const Start& start, Rig& rig, const RunOptions& options)
      : start_(start),
        scenario_(start.scenario),
        timeline_(scenario_.clock),
        rig_(rig),
        options_(options) {
    end_ = start.cycle ? *start.cycle : timeline_.instant_of(*scenario_.duration);
    last_ = std::max(end_, options.tracer != nullptr ? options.tracer->end() : 0);
  }

  Result measure() {
    Result result;
    result.name = scenario_.name;
    result.warnings = scenario_.warnings;
    result.is_steady_state = start_.cycle.has_value();
    if (options_.tracer != nullptr) {
      rig_.attach(*options_.tracer);
    }
    const Window window = start_.cycle ? Window{0, end_} : approach_window(result);
    run_to(window.start);
    const Clocks period = timer_now().period();
    Meter meter(period > 0 ? scenario_.clock / static_cast<double>(period) : Frequency(),
                scenario_.output_frequency());
    rig_.attach(meter);
    run_to(window.end);
    rig_.detach(meter);

    const TimerCore timer = timer_now();
    result.window_start = time_of(window.start);
    result.measured = meter.result();
    result.stage = rig_.circuit().parameters();
    result.pwm = realised_pwm(timer, scenario_.clock, result.stage.bridge.legs,
                              timeline_.edge_at_or_before(window.start));
    if (result.measured.output) {
      result.pwm.output_frequency = scenario_.output_frequency();
    }
    if (start_.cycle) {
      require_repetition(result);
    }
    require_a_sink(result);
    run_to(last_);
    if (const auto instant = rig_.first_break()) {
      result.first_break = time_of(*instant);
    }
    assess(scenario_, timer,
           start_.earlier_shoot_through ? start_.earlier_shoot_through : rig_.shoot_through(),
           result);
    return result;
  }

 private:
  /// Goes in slices that do not depend on tracing, so that probes never lag far behind.
  void run_to(Instant target) {
    constexpr Clocks periods_a_slice = 256;
    while (now_ < target) {
      const Clocks period = timer_now().period();
      const Instant slice =
          period > 0 ? timeline_.instant_of(periods_a_slice * period) : end_ / 256 + 1;
      now_ += std::min(slice, target - now_);
      rig_.run_until(now_);
      rig_.circuit();
      if (options_.on_progress) {
        options_.on_progress(static_cast<double>(now_) / static_cast<double>(last_));
      }
    }
  }

  /// A clocked timer has not yet seen an edge at the present instant, so this takes it there.
  TimerCore timer_now() {
    TimerCore timer = rig_.timer();
    timer.advance_to(timeline_.edge_at_or_before(now_));
    return timer;
  }

  Window approach_window(Result& result) {
    if (scenario_.window) {
      const Instant start = end_ - std::min(timeline_.instant_of(*scenario_.window), end_);
      // The timer's period is needed for the harmonics, and writes at time zero may set it.
      return {std::max<Instant>(start, start_.pwm.core().period() == 0 ? 1 : 0), end_};
    }
    const std::optional<Window> period = scenario_.output_frequency().value() > 0
                                             ? last_output_period()
                                             : approach_last_pwm_period();
    if (!period) {
      result.warnings.push_back(fmt::format(
          "the run does not end with a whole period, so the figures are for its last {}",
          engineering(time_of(end_ - now_).value(), Unit::second)));
    }
    return period.value_or(Window{now_, end_});
  }

  [[nodiscard]] std::optional<Window> last_output_period() const {
    const Time period = 1.0 / scenario_.output_frequency();
    const double whole = std::floor(time_of(end_) / period + 1e-9);
    return whole < 1 ? std::nullopt
                     : std::optional(Window{timeline_.instant_of((whole - 1) * period),
                                            std::min(timeline_.instant_of(whole * period), end_)});
  }

  /// Software may change the period at any time, so this goes half the way and looks again.
  std::optional<Window> approach_last_pwm_period() {
    const Clocks last_edge = timeline_.edge_at_or_before(end_);
    if (start_.pwm.core().period() == 0) {
      run_to(1);
    }
    while (true) {
      const TimerCore timer = timer_now();
      const Clocks period = timer.period();
      const auto write =
          std::partition_point(scenario_.writes.begin(), scenario_.writes.end(),
                               [&](auto& each) { return timeline_.instant_of(each.at) < now_; });
      if (period == 0) {
        if (write == scenario_.writes.end()) {
          return std::nullopt;
        }
        run_to(timeline_.instant_of(write->at) + 1);
      } else if (last_edge - timer.now() > 4 * period) {
        run_to(timeline_.instant_of(timer.now() + (last_edge - timer.now()) / 2));
      } else {
        const Clocks first = next_period_start(timer) - period;
        const Clocks end = first + (last_edge - first) / period * period;
        return end - period >= 0 && timeline_.instant_of(end - period) >= now_
                   ? std::optional(
                         Window{timeline_.instant_of(end - period), timeline_.instant_of(end)})
                   : std::nullopt;
      }
    }
  }

  /// The solver says that it repeats. The bench has now shown whether it does.
  void require_repetition(const Result& result) {
    if (rig_.first_break() && !scenario_.initial.break_asserted) {
      throw SolverError(
          "no steady state was found: the current reaches protection.current_limit and trips the "
          "break. Give run.duration to see a run from rest");
    }
    const CircuitState& before = start_.circuit;
    const CircuitState after = rig_.circuit().state();
    const Measurement& measured = result.measured;
    const Load& load = result.stage.load;
    const Voltage volts = std::max(measured.link_voltage.rms, result.stage.supply.voltage);
    const Current amperes = measured.phase_currents[0].rms + measured.supply_current.rms +
                            0.1 * volts / (load.resistance + load.inductance / measured.duration);
    const double drift =
        std::max({std::abs(((after.current_a - before.current_a) / amperes).value()),
                  std::abs(((after.current_b - before.current_b) / amperes).value()),
                  std::abs(((after.lead_current - before.lead_current) / amperes).value()),
                  std::abs(((after.link_rise - before.link_rise) / volts).value())});
    if (!(drift < 1e-7)) {
      throw SolverError(fmt::format(
          "no steady state was found: the state that was solved for drifts by {:.1e} in a cycle",
          drift));
    }
  }

  static void require_a_sink(const Result& result) {
    const Figures<Current>& bridge = result.measured.bridge_current;
    if (!result.stage.capacitor && !result.stage.supply.sinks_current &&
        bridge.mean < -1e-6 * bridge.rms) {
      throw SolverError(
          "the load returns power to a supply that cannot sink current, and an ideal link has "
          "nowhere "
          "to put it: give capacitor.capacitance");
    }
  }

  const Start& start_;
  const Scenario& scenario_;
  Timeline timeline_;
  Rig& rig_;
  const RunOptions& options_;
  Instant now_ = 0;
  Instant end_;
  Instant last_;  // A steady state's trace may go on past the end.
};

Result measure(const Start& start, Rig& rig, const Controller& controller,
               const RunOptions& options) {
  Result result = Run(start, rig, options).measure();
  if (controller.firmware() != nullptr && controller.firmware()->read_idle_adc()) {
    result.warnings.emplace_back(
        "the firmware read the ADC, but the trigger output never rose: select it with MMS in CR2");
  }
  return result;
}

}  // namespace

Result simulate(const Start& start, const RunOptions& options) {
  Controller controller(start.scenario);
  const auto rig = make_kernel_rig(start, controller, options.timer, options.tracer);
  Result result = measure(start, *rig, controller, options);
  if (options.tracer != nullptr) {
    options.tracer->finish();
  }
  return result;
}

Result evaluate(const Start& start) {
  Controller controller(start.scenario);
  DirectRig rig(start, controller);
  return measure(start, rig, controller, {});
}

Instant natural_trace_end(const Start& start) {
  constexpr Clocks periods = 4;
  const Scenario& scenario = start.scenario;
  const Timeline timeline(scenario.clock);
  if (scenario.duration) {
    return timeline.instant_of(*scenario.duration);
  }
  return scenario.output_frequency().value() > 0
             ? timeline.instant_of(static_cast<double>(periods) / scenario.output_frequency())
             : timeline.instant_of(periods * start.pwm.core().period());
}

}  // namespace pwmstage
