// Blanking, and cycle-by-cycle current limiting.

#include <gmock/gmock.h>

#include <cmath>

#include "tests/support/kernel_test.hpp"
#include "tests/support/traced_run.hpp"

namespace pwmstage::test {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::IsEmpty;

// Of that example
constexpr double volts = 24;
constexpr double ohms = 2;
constexpr double tau = 1e-3;
constexpr double pwm_period = 25e-6;

Result run_floor(const Overrides& keys) { return result_of(example("blanking-floor", keys)); }

TEST(SlowDecay, CannotGoUnderTheFloorThatBlankingSets) {
  for (const double blanking : {0.2e-6, 1.5e-6, 3.21e-6}) {  // One is under the dead time.
    for (const char* alignment : {"pwm.alignment=edge", "pwm.alignment=center"}) {
      const Result result = run_floor(
          {setting("protection.blanking", blanking), "protection.current_limit=10mA", alignment});
      EXPECT_NEAR(figure(result, "load_current.mean"), volts * blanking / pwm_period / ohms, 1e-5);
    }
  }
}

TEST(SlowDecay, HasAFloorThatTheDriversOffDelayRaises) {
  const Result result = run_floor({"driver.on_delay=90ns", "driver.off_delay=200ns"});
  EXPECT_NEAR(figure(result, "load_current.mean"), volts * 1.7e-6 / pwm_period / ohms, 1e-5);
}

TEST(SlowDecay, HoldsThePeakAtTheLimitAboveThatFloor) {
  constexpr double limit = 2;
  // The pulse whose periodic peak is the limit
  const double pulse =
      -tau * std::log(1 - limit * ohms / volts * (1 - std::exp(-pwm_period / tau)));
  for (const Overrides& more : {Overrides{}, Overrides{"protection.blanking=0"},
                                Overrides{"capacitor.capacitance=1mF", "capacitor.esl=5nH"},
                                Overrides{"driver.inputs=1", "driver.dead_time=300ns"}}) {
    Overrides keys = more;
    keys.push_back(setting("protection.current_limit", limit));
    const Result result = run_floor(keys);
    EXPECT_NEAR(figure(result, "whole_run.load_current.max"), limit, 1e-6) << joined(keys);
    EXPECT_NEAR(figure(result, "load_current.mean"), volts * pulse / pwm_period / ohms, 1e-6);
    EXPECT_FALSE(result.axes[0].first_break);
    EXPECT_THAT(result.comparisons, IsEmpty()) << "the timer's duties are not the bridge's";
  }
}

TEST(SlowDecay, FailsACurrentThatItCannotHoldUnlessThatIsExpected) {
  const auto failures_with = [](const Overrides& keys) {
    Scenario scenario = example("blanking-floor", keys);
    scenario.limits.clear();
    return failures(result_of(scenario));
  };
  // A back EMF of 12 V drives 6 A through the low switches.
  for (const char* limit : {"protection.current_limit=2A", "protection.current_limit=5.5A"}) {
    EXPECT_THAT(failures_with({"load.back_emf=12V", "drive.duty=0", limit, "run.duration=20ms"}),
                Contains(HasSubstr("load current reaches -6.000 A")));
  }
  EXPECT_THAT(failures_with({}), Contains(HasSubstr("protection.current_limit")));
  EXPECT_THAT(failures_with({"protection.action=fast-decay"}), IsEmpty());
  EXPECT_THAT(failures(result_of(example("blanking-floor"))), IsEmpty());
}

TEST(FastDecay, HasNoSuchFloor) {
  constexpr double limit = 0.1;
  const double rise = -tau * std::log(1 - limit * ohms / volts);
  const double fall = tau * std::log(1 + limit * ohms / volts);
  const Result result = run_floor({"protection.action=fast-decay"});
  EXPECT_NEAR(figure(result, "load_current.max"), limit, 1e-8);
  EXPECT_NEAR(figure(result, "load_current.mean"), volts * (rise - fall) / pwm_period / ohms, 1e-8);
  EXPECT_NEAR(figure(result, "run.first_chop"), 250e-9 + rise, 1e-12);
}

TEST(Blanking, PutsOffTheBreak) {
  const Result result = run_floor({"protection.action=break", "protection.blanking=12us"});
  EXPECT_NEAR(figure(result, "run.first_break"), 250e-9 + 12e-6, 1e-12);
  EXPECT_NEAR(figure(result, "whole_run.load_current.max"),
              volts / ohms * (1 - std::exp(-12e-6 / tau)), 1e-8);
}

TEST(SlowDecay, KeepsTheDeadTimeEvenWhereTheSchemeHasNone) {
  for (const char* scheme : {"drive.scheme=bipolar", "drive.scheme=coast"}) {
    const Result result =
        run_floor({scheme, "driver.off_delay=240ns", "driver.low_input=active-low",
                   "expect.load_current.mean.max=9"});
    EXPECT_TRUE(result.axes[0].first_chop);
    EXPECT_THAT(failures(result), IsEmpty()) << scheme;
  }
}

TEST(Chopping, IsTraced) {
  in_own_process([] {
    const TracedRun traced(example("blanking-floor", {"trace.from=10.01ms", "trace.to=10.1ms"}));
    EXPECT_NEAR(traced.edges("limiting", false).at(0), 10.025e-3, 1e-12);
    EXPECT_NEAR(traced.edges("limiting", true).at(0), 10.025e-3 + 1.75e-6, 1e-12);
    EXPECT_EQ(traced.edges("pin_a_high", false), traced.edges("gate_a_high", false));
  });
}

TEST(Chopping, LeavesNoSteadyStateToPass) {
  for (const char* action : {"break", "slow-decay", "fast-decay"}) {
    const auto steady = [&](double limit) {
      return result_of(example(
          "motor-drive", {setting("protection.current_limit", limit), "protection.blanking=1us",
                          std::string("protection.action=") + action}));
    };
    EXPECT_THROW(steady(10.2), SolverError) << action;  // The peak is 10.29 A.
    EXPECT_EQ(steady(10.4).verdict(), Verdict::pass) << action;
  }
}

// The peak is 11.345 A on the mains as given, and more on the worst likely ones, where it fails.
TEST(CurrentLimit, ThatTripsOnlyOnOtherMainsDoesNotHideThem) {
  const Result unlimited = result_of(fault("slim-link"));
  for (const char* action : {"protection.action=break", "protection.action=slow-decay"}) {
    const Result result =
        result_of(fault("slim-link", {"protection.current_limit=11.37A", action}));
    EXPECT_EQ(result.verdict(), Verdict::fail);
    EXPECT_EQ(failures(result), failures(unlimited));
  }
}

TEST(Chopping, AsksForAWindow) {
  EXPECT_THAT(result_of(example("motor-drive", {"protection.current_limit=5A", "run.duration=5ms",
                                                "protection.action=slow-decay"}))
                  .warnings,
              Contains(warning("short_window")));
}

}  // namespace
}  // namespace pwmstage::test
