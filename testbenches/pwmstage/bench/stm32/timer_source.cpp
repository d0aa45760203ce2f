#include "pwmstage/bench/stm32/timer_source.hpp"

#include <algorithm>

#include "pwmstage/bench/stm32/timer_gates.hpp"
#include "pwmstage/bench/support/errors.hpp"

namespace pwmstage {
namespace {

class TimerSource final : public GateSource {
 public:
  TimerSource(const Axis& axis, bool is_steady) : initial_(run_in(axis, is_steady)) {}

  [[nodiscard]] Clocks period() const override { return initial_.pwm.core().period(); }

  [[nodiscard]] Clocks cycle(const Axis& axis) const override {
    const TimerCore& timer = initial_.pwm.core();
    if (timer.period() == 0) {
      throw InputError(smcr::sms.is_set(timer.read(Register::smcr))
                           ? "the counter waits for another timer, by SMCR's slave mode, so there "
                             "is no steady state to solve for: clear SMS"
                           : "the registers leave the counter stopped, so there is no steady state "
                             "to solve for: set CEN in CR1, or give run.duration");
    }
    return gate_period(axis, timer);
  }

  [[nodiscard]] network::Recording record(const Axis& axis, Instant length) const override {
    return record_cycle(axis, initial_.pwm, length);
  }
  [[nodiscard]] std::optional<ShootThrough> shoot_through() const override {
    return initial_.is_steady ? initial_.shoot_through : std::nullopt;
  }
  [[nodiscard]] std::vector<WaveformColumn> columns(const Axis& axis) const override {
    return timer_columns(axis);
  }

  [[nodiscard]] std::unique_ptr<SteppedGates> start(const GateContext& context,
                                                    Sensors& sensors) const override {
    return step_a_timer(context, initial_, sensors);
  }
  [[nodiscard]] std::unique_ptr<Gates> elaborate(const GateContext& context, DcLink& link,
                                                 TimerMode mode) const override {
    return elaborate_a_timer(context, initial_, link, mode);
  }

 private:
  RunIn initial_;
};

}  // namespace

std::shared_ptr<const GateSource> timer_source_of(const Axis& axis, bool is_steady) {
  return std::make_shared<TimerSource>(axis, is_steady);
}

void drop_later_writes(Axis& axis) {
  if (axis.drive && !axis.timer->writes.empty()) {
    TimerProgram program = *axis.timer;
    std::vector<TimedWrite>& writes = program.writes;
    writes.erase(std::find_if(writes.begin(), writes.end(), [](auto& each) { return each.at > 0; }),
                 writes.end());
    axis.timer = std::make_shared<const TimerProgram>(std::move(program));
  }
}

}  // namespace pwmstage
