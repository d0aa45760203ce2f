// Ways of running a scenario that must not differ. A process elaborates once, so each is set
// against a run with no kernel, and thereby against the others.

#include <gmock/gmock.h>

#include "tests/support/identical.hpp"
#include "tests/support/kernel_test.hpp"
#include "tests/support/traced_run.hpp"

namespace pwmstage::test {
namespace {

/// Short periods, since the clocked timer visits every clock.
Overrides brisk_drive(Random& random, int count) {
  Overrides keys = count % 3 == 0 ? plausible_sine_drive(random) : plausible_fixed_drive(random);
  const double frequency =
      1 / (static_cast<double>(from_text("", keys).axes[0].drive->period) / 168e6);
  keys.insert(keys.end(), {setting("pwm.clock", frequency * random.between(20, 200)),
                           setting("pwm.dead_time", random.zero_or_decades(0.01, 0.3) / frequency),
                           setting("run.duration", random.between(3, 12) / frequency)});
  return keys;
}

TEST(KernelBench, GivesTheSameFiguresWithOrWithoutTracingInEitherTimerMode) {
  Random random(1);
  for (int count = 0; count < 60; ++count) {
    const Overrides keys = brisk_drive(random, count);
    SCOPED_TRACE(joined(keys));
    const Scenario scenario = from_text("", keys);
    const Result direct = result_of(scenario);
    for (const TimerMode mode : {TimerMode::event, TimerMode::clocked}) {
      in_own_process(
          [&] { expect_identical(evaluate(prepare(scenario), on_the_kernel(mode)), direct); });
      in_own_process([&] { expect_identical(TracedRun(scenario, mode).result, direct); });
    }
  }
}

TEST(KernelBench, GivesTheSameFiguresInSteadyStatesAndWithSoftware) {
  for (const char* name : {"motor-drive", "coast", "register-dump", "duty-step", "odrive",
                           "dead-time-compensation", "pi-current-loop", "over-current-trip"}) {
    SCOPED_TRACE(name);
    const Scenario scenario = example(name);
    const Result direct = result_of(scenario);
    for (const TimerMode mode : {TimerMode::event, TimerMode::clocked}) {
      in_own_process([&] { expect_identical(TracedRun(scenario, mode).result, direct); });
    }
  }
}

/// When a gate rises and falls, by the timing page's rule and no model: a pulse is the reference's,
/// less a dead time at its start.
void expect_edges_by_rule(const TracedRun& run, const char* gate, double rise, double width,
                          double dead, double period) {
  const auto within_run = [&](double first) {
    std::vector<double> times;
    for (double time = std::fmod(first, period); width > dead && time < run.times.back() - 1e-12;
         time += period) {
      if (time > 1e-12) {
        times.push_back(time);
      }
    }
    return testing::Pointwise(testing::DoubleNear(1e-12), times);
  };
  EXPECT_THAT(run.edges(gate, true), within_run(rise + dead)) << gate;
  EXPECT_THAT(run.edges(gate, false), within_run(rise + width)) << gate;
}

TEST(KernelBench, MakesIdenticalEdgesInBothTimerModesAndNeverOverlapsALegsGates) {
  Random random(2);
  for (int count = 0; count < 60; ++count) {
    const bool is_centered = random.chance(0.5);
    const double ticks = std::round(random.between(4, 60));
    const double compare = std::round(random.between(1, ticks - 1));
    const double clock = 1 / 168e6;
    const double period = ticks * clock * (is_centered ? 2 : 1);
    const double dead = std::round(random.between(0, 12)) * clock;
    const Overrides keys{is_centered ? "pwm.alignment=center" : "pwm.alignment=edge",
                         setting("pwm.frequency", 1 / period), setting("pwm.dead_time", dead),
                         setting("drive.duty_a", compare / ticks)};
    SCOPED_TRACE(joined(keys));
    const double width = compare / ticks * period;
    const double rise = is_centered ? period - width / 2 : 0;
    for (const TimerMode mode : {TimerMode::event, TimerMode::clocked}) {
      in_own_process([&] {
        const TracedRun run(reference("dead-motoring", keys), mode);
        expect_edges_by_rule(run, "gate_a_high", rise, width, dead + 1e-16, period);
        expect_edges_by_rule(run, "gate_a_low", rise + width, period - width, dead + 1e-16, period);
        EXPECT_THAT(run.result.checks, testing::Each(testing::Field(
                                           &Check::kind, testing::Ne(Check::Kind::shoot_through))));
      });
    }
  }
}

}  // namespace
}  // namespace pwmstage::test
