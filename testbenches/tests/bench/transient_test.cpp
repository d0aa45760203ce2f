#include <fmt/core.h>
#include <gmock/gmock.h>

#include <cmath>

#include "pwmstage/bench/support/errors.hpp"
#include "tests/support/kernel_test.hpp"
#include "tests/support/traced_run.hpp"

namespace pwmstage::test {
namespace {

using testing::DoubleNear;
using testing::HasSubstr;

/// 10 V into 1 Ω and 1 mH, on an ideal link.
const std::string plant = "[supply]\nvoltage = 10\n[load]\nresistance = 1\ninductance = 1e-3\n";
const std::string drive = plant + "[pwm]\nfrequency = 20e3\n[drive]\nduty = 1\n";

std::string event(const char* at, const char* changes) {
  return fmt::format("[[event]]\nat = '{}'\nset = {{ {} }}\n", at, changes);
}

std::string write(const char* name, unsigned value, const char* at = "0") {
  return fmt::format("[[write]]\nat = {}\nregister = '{}'\nvalue = {}\n", at, name, value);
}

/// 20 kHz, edge-aligned, with duties of 0.75 and 0.25.
std::string register_dump(unsigned enables = 0x55, unsigned outputs = 0x8000) {
  return plant + write("ARR", 8399) + write("CCMR1", 0x6060) + write("CCR1", 6300) +
         write("CCR2", 2100) + write("CCER", enables) + write("BDTR", outputs) + write("CR1", 1);
}

TEST(Window, IsTheLastWholePeriodUnlessGiven) {
  const Result last = result_of(from_text(drive, {"run.duration=1.03ms"}));
  EXPECT_NEAR(figure(last, "run.window_start"), 0.95e-3, 1e-15);
  EXPECT_NEAR(figure(last, "load_current.max"), 10 * (1 - std::exp(-1)), 1e-9);
  const Result whole = result_of(from_text(drive, {"run.duration=1ms", "run.window=1ms"}));
  EXPECT_NEAR(figure(whole, "load_current.mean"), 10 * std::exp(-1), 1e-9);
  EXPECT_EQ(figure(whole, "load_current.min"), 0);
}

TEST(Window, IsTheWholeOfARunOfOnePeriodOrLess) {
  EXPECT_THAT(result_of(from_text(drive, {"run.duration=50us"})).warnings, testing::IsEmpty());
  const Result brief = result_of(from_text(drive, {"run.duration=20us"}));
  EXPECT_NEAR(figure(brief, "run.window_length"), 20e-6, 1e-15);
  EXPECT_THAT(brief.warnings, testing::ElementsAre(warning("short_window")));
}

TEST(Window, FollowsAPeriodThatWritesChange) {
  // With ARPE and no UG, the first period is that of the reset ARR, and the rest are 2 × 4000
  // clocks.
  const std::string dump =
      plant + write("CR1", 0xA1) + write("PSC", 1) + write("ARR", 2000) + write("RCR", 1);
  for (const double duration : {2.1e-3, 3e-3, 0.1}) {
    const Result result = result_of(from_text(dump, {setting("run.duration", duration)}));
    EXPECT_NEAR(figure(result, "run.window_length"), 8000 / 168e6, 1e-14);
    EXPECT_GT(figure(result, "run.window_start"), duration - 2 * 8000 / 168e6);
  }
}

TEST(Window, TakesHarmonicsOfTheFinalPeriod) {
  const std::string text = drive + write("ARR", 5999) + write("EGR", 1);
  const Result result =
      result_of(from_text(text, {"pwm.alignment=edge", "drive.duty_a=0.25", "drive.duty_b=0",
                                 "run.duration=1s", "run.window=1s"}));
  EXPECT_NEAR(figure(result, "capacitor_current.harmonic_1"), 2 * 3.5 * std::sin(0.35 * pi) / pi,
              0.01);
}

TEST(Transient, HoldsTheVoltageRatingOverTheWholeRun) {
  const std::string text =
      drive + event("1ms", "'supply.voltage' = 70") + event("2ms", "'supply.voltage' = 10");
  const Result result =
      result_of(from_text(text, {"run.duration=5ms", "capacitor.rated_voltage=63V"}));
  EXPECT_EQ(figure(result, "stress.peak_voltage"), 70);
  EXPECT_EQ(result.verdict(), Verdict::fail);
}

TEST(Transient, SettlesOnTheSteadyState) {
  for (const char* name : {"dead-motoring", "dead-zero-clamp", "link-stiff-battery"}) {
    const Result steady = result_of(reference(name));
    const Result settled = result_of(reference(name, {"run.duration=0.1s"}));
    EXPECT_NEAR(figure(settled, "capacitor_current.rms"), figure(steady, "capacitor_current.rms"),
                1e-8)
        << name;
  }
}

TEST(Transient, PumpsTheLinkWhereBrakingHasNoSteadyState) {
  const Overrides braking{"supply.sinks_current=false", "load.current=-5A", "run.duration=20ms"};
  EXPECT_GT(figure(result_of(reference("dead-motoring", braking)), "link_voltage.mean"), 49);
}

TEST(Event, ChangesTheSupplyAndTheLoadAtItsVeryTime) {
  const std::string text =
      drive + event("1.0123ms", "'load.resistance' = 2") + event("0.5ms", "supply.voltage = 20");
  const double first = 10 * (1 - std::exp(-0.5));
  const double second = 20 + (first - 20) * std::exp(-0.5123);
  const Result result = result_of(from_text(text, {"run.duration=2ms", "run.window=1ps"}));
  EXPECT_NEAR(figure(result, "load_current.mean"), 10 + (second - 10) * std::exp(-2 * 0.9877),
              1e-8);
}

KERNEL_TEST(Event, ChangesADutyAtTheFirstUpdateAtOrAfterItsTime) {
  const std::string text =
      drive + event("100us", "'drive.duty' = 0") + event("160us", "'drive.duty_a' = 0.2");
  const TracedRun run(from_text(text, {"pwm.alignment=edge", "run.duration=300us"}));
  EXPECT_THAT(run.edges("gate_a_high", false),
              testing::Pointwise(DoubleNear(1e-12), {125e-6, 175e-6, 210e-6, 260e-6}));
  EXPECT_THAT(run.edges("gate_b_high", false),
              testing::Pointwise(DoubleNear(1e-12), {125e-6, 175e-6, 225e-6, 275e-6}));
}

TEST(Event, FindsANewEmfForANewCurrentAndOtherwiseKeepsIt) {
  const Overrides keys{"load.current=2", "run.duration=40ms"};
  EXPECT_NEAR(figure(result_of(from_text(drive + event("1ms", "'load.current' = 7"), keys)),
                     "load_current.mean"),
              7, 1e-9);
  EXPECT_NEAR(figure(result_of(from_text(drive + event("1ms", "'drive.duty' = 0.9"), keys)),
                     "load_current.mean"),
              1, 1e-8);
}

KERNEL_TEST(Event, ReversesCoastWithADeadTime) {
  const TracedRun run(from_text(drive + event("100us", "'drive.duty' = -1"),
                                {"drive.scheme=coast", "pwm.dead_time=1us", "run.duration=200us"}));
  EXPECT_THAT(run.edges("gate_a_high", false), testing::ElementsAre(DoubleNear(100e-6, 1e-12)));
  EXPECT_THAT(run.edges("gate_a_low", true), testing::ElementsAre(DoubleNear(101e-6, 1e-12)));
}

const std::string broken =
    drive + event("110.001us", "'pwm.break' = true") + event("160us", "'pwm.break' = false");

KERNEL_TEST(Break, OpensTheSwitchesAtOnceAndLatches) {
  const TracedRun run(from_text(broken, {"run.duration=300us"}));
  EXPECT_THAT(run.edges("gate_a_high", false), testing::ElementsAre(DoubleNear(110.001e-6, 1e-12)));
  EXPECT_THAT(run.edges("gate_a_high", true), testing::IsEmpty());
  EXPECT_THAT(run.result.warnings,
              testing::ElementsAre(warning("outputs_off", "pwm.auto_restart")));
}

KERNEL_TEST(Break, EndsAtTheNextUpdateWithAutoRestart) {
  const TracedRun run(from_text(broken, {"run.duration=300us", "pwm.auto_restart=true"}));
  EXPECT_THAT(run.edges("gate_a_high", true), testing::ElementsAre(DoubleNear(175e-6, 1e-12)));
}

KERNEL_TEST(Break, ComesFromTheComparatorAsTheCurrentReachesItsLimit) {
  const TracedRun run(from_text(drive, {"run.duration=5ms", "run.window=5ms",
                                        "protection.current_limit=5A", "pwm.auto_restart=true"}));
  EXPECT_NEAR(figure(run.result, "run.first_break"), 1e-3 * std::log(2), 1e-12);
  EXPECT_NEAR(figure(run.result, "load_current.max"), 5, 1e-8);
  EXPECT_GT(run.edges("gate_a_high", true).size(), 10);
}

TEST(Break, InASteadyStateIsNotPassedOffAsOne) {
  EXPECT_THAT([] { result_of(from_text(drive, {"protection.current_limit=5A"})); },
              testing::ThrowsMessage<SolverError>(HasSubstr("protection.current_limit")));
}

TEST(Writes, GiveTheResultAndPredictionsOfTheSameDrive) {
  const Overrides same{"pwm.alignment=edge", "drive.duty=0.5"};
  const Result wished = result_of(from_text(drive, same));
  for (const Overrides& keys : {Overrides{}, Overrides{"run.duration=50ms"}}) {
    const Result written = result_of(from_text(register_dump(), keys));
    EXPECT_EQ(written.axes[0].pwm.period_clocks, 8400);
    for (const char* path : {"capacitor_current.rms", "predicted.capacitor_current.rms",
                             "capacitor_current.harmonic_3"}) {
      EXPECT_NEAR(figure(written, path), figure(wished, path), 1e-8) << path;
    }
  }
}

KERNEL_TEST(Writes, LandOnTheirClockOrTimeGlitchesIncluded) {
  // Counting starts at clock 1, so the compare of 6300 is reached at clock 6301.
  const TracedRun run(
      from_text(register_dump() + write("CCR1", 8000, "7000") + write("CCR1", 0, "'45us'"),
                {"run.duration=49us"}));
  EXPECT_THAT(run.edges("gate_a_high", false),
              testing::Pointwise(DoubleNear(1e-12), {6301 / 168e6, 45e-6}));
  EXPECT_THAT(run.edges("gate_a_high", true),
              testing::ElementsAre(DoubleNear(7000 / 168e6, 1e-12)));
}

TEST(Writes, GetNoPredictionsWhileTheirDutiesChange) {
  const Result result = result_of(from_text(register_dump() + write("CCR1", 100, "'0.9ms'"),
                                            {"run.duration=1ms", "run.window=0.2ms"}));
  EXPECT_FALSE(result.predicted.capacitor_current.rms);
}

TEST(Writes, WithAWrongPolarityFailAndSayWhen) {
  const std::string text = register_dump() + write("CCER", 0xD5, "1000");
  for (const Overrides& keys : {Overrides{}, Overrides{"run.duration=1ms"}}) {
    in_own_process([&] {
      const Result result = evaluate(prepare(from_text(text, keys)), on_the_kernel());
      EXPECT_EQ(result.verdict(), Verdict::fail);
      EXPECT_THAT(result.tightest_check()->describe(),
                  HasSubstr("leg B are closed at 5.95238 us (clock 1000)"));
      EXPECT_EQ(take_kernel_warnings(), 1);
    });
  }
}

TEST(Writes, ThatNeverSwitchAreToldWhy) {
  const auto warnings = [](const std::string& text) {
    return result_of(from_text(text, {"run.duration=1ms"})).warnings;
  };
  EXPECT_THAT(warnings(register_dump(0x55, 0)),
              testing::ElementsAre(warning("idle_bridge", "MOE")));
  EXPECT_THAT(warnings(register_dump() + write("EGR", 0x80)),
              testing::ElementsAre(warning("outputs_off", "MOE")));
  EXPECT_THAT(warnings(register_dump() + write("CR1", 0)),
              testing::Contains(warning("outputs_off", "CEN")));
}

TEST(Writes, CannotGetRoundTheLimitOnPeriods) {
  EXPECT_THROW(result_of(from_text(register_dump() + write("ARR", 9), {"run.duration=1h"})),
               InputError);
}

TEST(Writes, AreWarnedOfWhatIsNotModelled) {
  EXPECT_THAT(result_of(from_text(register_dump() + write("SMCR", 3))).warnings,
              testing::ElementsAre(warning("not_modelled", "encoder")));
}

TEST(Writes, ThatLeaveTheCounterStoppedHaveNoSteadyStateButCanBeRun) {
  const std::string text = register_dump() + write("CR1", 0, "3000");
  EXPECT_THAT([&] { result_of(from_text(text)); },
              testing::ThrowsMessage<InputError>(HasSubstr("CEN")));
  EXPECT_NEAR(figure(result_of(from_text(text, {"run.duration=50ms"})), "load_current.max"), 10,
              1e-9);
}

}  // namespace
}  // namespace pwmstage::test
