// Scenarios with a [driver].

#include <gmock/gmock.h>

#include "tests/support/identical.hpp"
#include "tests/support/kernel_test.hpp"
#include "tests/support/traced_run.hpp"
#include "tool/study/explain.hpp"

namespace pwmstage::test {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

/// The current keeps its sign, so its mean is V·(D − 2·lost·f)/R, where each leg loses `lost`.
constexpr const char* bridge = R"(
  pwm = { clock = "100 MHz", frequency = "20 kHz" }
  drive = { duty = 0.5 }
  supply = { voltage = "24 V" }
  load = { resistance = "1 Ohm", inductance = "1 mH" }
)";

double current_after_losing(double lost) { return 24 * (0.5 - 2 * lost * 20e3); }

Result run(const Overrides& keys) { return result_of(from_text(bridge, keys)); }

TEST(Polarity, MakesAnInvertedLowPinRightAndIsNamedWhereItIsMissing) {
  const Result right = result_of(fault("active-low", {"driver.low_input=active-low"}));
  EXPECT_NEAR(figure(right, "load_current.mean"), 24 * (0.2 - 2 * 48 / 4000.0), 1e-7);
  EXPECT_EQ(figure(right, "pwm.duty_a"), 0.6);
  EXPECT_THAT(right.warnings, IsEmpty());
  EXPECT_THAT(failures(result_of(fault("active-low"))),
              ElementsAre(AllOf(HasSubstr("shoot-through"),
                                HasSubstr(R"(driver.low_input = "active-low")"))));
  EXPECT_THAT(failures(result_of(fault(
                  "active-low", {"driver.low_input=active-low", "driver.high_input=active-low"}))),
              ElementsAre(HasSubstr("driver.high_input is active-low, but CC2P in CCER is clear")));
}

TEST(Polarity, ChangesNoFigureOfADriveThroughBreaksAndReversals) {
  for (const char* name : {"motor-drive", "bipolar", "coast", "duty-step", "six-step"}) {
    for (const char* broken : {"pwm.break=false", "pwm.break=true"}) {
      SCOPED_TRACE(name + std::string(broken));
      const Overrides keys{broken, "run.duration=12ms"};
      const Result plain = result_of(example(name, keys + Overrides{"driver.inputs=2"}));
      for (const char* side : {"driver.high_input=active-low", "driver.low_input=active-low"}) {
        const Result inverted = result_of(example(name, keys + Overrides{side}));
        expect_identical(inverted, plain);
        EXPECT_EQ(failures(inverted), failures(plain));
      }
    }
  }
}

TEST(Delays, ChangeTheMeanCurrentByTheRealDeadTimeOnBothSolvers) {
  const Overrides delays{"pwm.dead_time=500ns", "driver.on_delay=123.4ns",
                         "driver.off_delay=301ns"};
  for (const Overrides& more : {Overrides{}, Overrides{"run.duration=30ms"},
                                Overrides{"capacitor.capacitance=1mF", "capacitor.esl=5nH"}}) {
    const Result result = run(delays + more);
    EXPECT_NEAR(figure(result, "load_current.mean"), current_after_losing(322.4e-9), 1e-7);
    EXPECT_NEAR(figure(result, "driver.real_dead_time"), 322.4e-9, 1e-16);
  }
}

TEST(Delays, AreEachAxissOwn) {
  const Result result = run({"pwm.dead_time=500ns", "driver.off_delay=100ns",
                             "axis.left.pwm.phase=0", "axis.right.driver.on_delay=777ns"});
  EXPECT_NEAR(figure(result, "axes.left.load_current.mean"), current_after_losing(400e-9), 1e-7);
  EXPECT_NEAR(figure(result, "axes.right.load_current.mean"), current_after_losing(1177e-9), 1e-7);
}

TEST(Delays, ThatAreEqualLeaveAnIdealCaseIdealEvenIfLongerThanAPeriod) {
  for (const double delay : {33e-9, 120.003e-6}) {
    const Result result = result_of(example(
        "ideal-ramp", {setting("driver.on_delay", delay), setting("driver.off_delay", delay)}));
    EXPECT_EQ(result.verdict(), Verdict::pass);
    EXPECT_LT(figure(result, "deviation.worst"), 1e-6);
  }
}

TEST(Delays, ShootThroughByAPicosecondTooMuch) {
  const Overrides keys{"pwm.dead_time=100ns", "driver.on_delay=20ns", "bridge.diode_drop=1"};
  const Result exact = run(keys + Overrides{"driver.off_delay=120ns"});
  EXPECT_THAT(exact.checks, ElementsAre(testing::Field(&Check::name, "short_dead_time")));
  EXPECT_THAT(failures(run(keys + Overrides{"driver.off_delay=119.999ns"})), IsEmpty());
  for (const Overrides& more : {Overrides{}, Overrides{"run.duration=1ms"}}) {
    EXPECT_THAT(failures(run(keys + more + Overrides{"driver.off_delay=120.001ns"})),
                ElementsAre(AllOf(HasSubstr("shoot-through"), HasSubstr("driver.off_delay"))));
  }
}

TEST(Delays, SwallowAPulseShorterThanTheirDifference) {
  const Overrides keys{"drive.scheme=sign-magnitude", "drive.duty=0.01", "driver.off_delay=100ns"};
  EXPECT_NEAR(figure(run(keys + Overrides{"driver.on_delay=590ns"}), "load_current.mean"),
              24 * 10e-9 * 20e3, 1e-9);
  EXPECT_NEAR(figure(run(keys + Overrides{"driver.on_delay=610ns"}), "load_current.rms"), 0, 1e-12);
}

TEST(Delays, AreExplainedAsDeadTime) {
  const auto share_of_dead_time = [](const Overrides& keys) {
    const Scenario scenario = from_text(bridge, keys);
    return explain(scenario, result_of(scenario)).contributions.at(1).change.value();
  };
  EXPECT_NEAR(share_of_dead_time({"driver.on_delay=2us", "driver.off_delay=0"}),
              share_of_dead_time({"pwm.dead_time=2us"}), 1e-6);
}

TEST(OneInput, MakesTheComplementWithItsOwnDeadTime) {
  const Overrides keys{"driver.inputs=1", "driver.dead_time=523ns", "pwm.dead_time=2us"};
  for (const char* polarity : {"driver.high_input=active-high", "driver.high_input=active-low"}) {
    const Result result = run(keys + Overrides{polarity});
    EXPECT_NEAR(figure(result, "load_current.mean"), current_after_losing(523e-9), 1e-7);
    EXPECT_THAT(result.warnings, ElementsAre(warning("unused_key", "pwm.dead_time")));
  }
  EXPECT_THAT(run({"driver.inputs=1", "bridge.diode_drop=1"}).warnings,
              ElementsAre(warning("left_out", "driver.dead_time")));
}

TEST(OneInput, CannotOpenALeg) {
  EXPECT_THAT(complaint(bridge, {"driver.inputs=1", "drive.scheme=coast"}),
              HasSubstr("coast leaves a leg open"));
  EXPECT_THAT(complaint(bridge, {"driver.inputs=1", "protection.current_limit=1A",
                                 "protection.action=fast-decay"}),
              HasSubstr("fast-decay opens every leg"));
  const Result braked = run({"driver.inputs=1", "pwm.break=true", "load.back_emf=5V"});
  EXPECT_NEAR(figure(braked, "load_current.mean"), -5, 1e-9);
  EXPECT_THAT(braked.warnings, Contains(warning("one_input_break")));
}

TEST(Bootstrap, IsHeldToThePulseThatSpansASteadyStatesEnds) {
  const Overrides keys{"pwm.dead_time=500ns"};
  const Result holds = run(keys + Overrides{"driver.max_on_time=37.1us"});
  EXPECT_NEAR(figure(holds, "driver.longest_on_time"), 0.75 * 50e-6 - 500e-9, 1e-14);
  EXPECT_EQ(holds.verdict(), Verdict::pass);
  EXPECT_EQ(run(keys + Overrides{"driver.max_on_time=36.9us"}).verdict(), Verdict::fail);
}

TEST(Bootstrap, FailsWhereNoLowPulseComes) {
  for (const Overrides& keys :
       {Overrides{"drive.duty=1"}, Overrides{"drive.scheme=coast", "drive.duty=0.7"},
        Overrides{"drive.duty=0.99", "pwm.dead_time=500ns"}}) {
    SCOPED_TRACE(joined(keys));
    const Overrides rated = keys + Overrides{"driver.max_on_time=2ms"};
    EXPECT_THAT(failures(run(rated)), ElementsAre(HasSubstr("never its low one")));
    EXPECT_EQ(run(rated + Overrides{"run.duration=2.1ms"}).verdict(), Verdict::fail);
    EXPECT_THAT(failures(run(rated + Overrides{"run.duration=1.9ms"})),
                ElementsAre(withheld_for("run.duration")));
  }
}

TEST(Bootstrap, IsNotRechargedByTooShortAPulse) {
  // Leg A's low switch is closed for 0.75 % of 50 us, less 275 ns.
  const Overrides keys{"drive.duty=0.985", "pwm.frequency=20kHz", "pwm.dead_time=275ns",
                       "driver.max_on_time=2ms"};
  for (const Overrides& run_of : {keys, keys + Overrides{"run.duration=1ms"}}) {
    EXPECT_THAT(failures(run(run_of)), ElementsAre(withheld_for("driver.min_low_time")));
    EXPECT_THAT(failures(run(run_of + Overrides{"driver.min_low_time=80ns"})), IsEmpty());
    EXPECT_EQ(run(run_of + Overrides{"driver.min_low_time=120ns"}).verdict(), Verdict::fail);
  }
}

TEST(Bootstrap, MustLastTheSixtyDegreesOfAClampedLeg) {
  const Result result = run({"bridge.legs=3", "drive.scheme=discontinuous", "drive.modulation=0.8",
                             "drive.frequency=50Hz", "driver.max_on_time=1s"});
  EXPECT_NEAR(figure(result, "driver.longest_on_time"), 20e-3 / 6, 100e-6);
}

TEST(DriverTrace, ShowsThePinsBeforeTheGates) {
  in_own_process([] {
    const TracedRun traced(
        from_text(bridge, {"pwm.dead_time=500ns", "driver.on_delay=33ns", "driver.off_delay=0",
                           "driver.high_input=active-low"}));
    EXPECT_NEAR(traced.edges("pin_a_high", false).at(0), 31.25e-6 + 500e-9, 1e-12);
    EXPECT_NEAR(traced.edges("gate_a_high", true).at(0), 31.25e-6 + 533e-9, 1e-12);
  });
}

/// Its times are often whole clocks, so that edges, blanking and periods coincide.
Overrides random_driver(Random& random) {
  const auto some_time = [&] {
    return random.one_of({0.0, 0.0, 1e-6, 2e-6, 5e-6, random.between(0, 4e-6)});
  };
  const bool has_one_input = random.chance(0.3);
  Overrides keys{
      "pwm.clock=1MHz",
      "load.inductance=100uH",
      "bridge.diode_drop=0.7",
      "run.duration=0.5ms",
      random.chance(0.5) ? "pwm.alignment=edge" : "pwm.alignment=center",
      setting("drive.duty", random.between(-1, 1)),
      setting("pwm.dead_time", some_time()),
      setting("driver.inputs", has_one_input ? 1 : 2),
      setting("driver.dead_time", some_time()),
      setting("driver.on_delay", some_time()),
      setting("driver.off_delay", random.chance(0.5) ? some_time() : 0),
      "driver.max_on_time=1ms",
      random.chance(0.5) ? "driver.low_input=active-low" : "driver.high_input=active-low",
      random.one_of({"drive.scheme=bipolar", "drive.scheme=sign-magnitude",
                     has_one_input ? "drive.scheme=unipolar" : "drive.scheme=coast"})};
  if (random.chance(0.7)) {
    keys =
        keys + Overrides{setting("protection.current_limit", random.between(0.3, 8)),
                         setting("protection.blanking", some_time()), "pwm.auto_restart=true",
                         random.one_of({"protection.action=break", "protection.action=slow-decay",
                                        has_one_input ? "protection.action=slow-decay"
                                                      : "protection.action=fast-decay"})};
  }
  if (random.chance(0.4)) {
    keys = keys + Overrides{"capacitor.capacitance=100uF", "capacitor.esl=20nH",
                            "capacitor.esr=20m", "supply.resistance=0.1"};
  }
  if (random.chance(0.2)) {
    keys = keys + Overrides{"axis.a.pwm.phase=0", "axis.b.driver.on_delay=1us"};
  }
  return keys;
}

void expect_the_kernel_to_agree(const Scenario& scenario) {
  const Result direct = result_of(scenario);
  for (const TimerMode mode : {TimerMode::event, TimerMode::clocked}) {
    in_own_process([&] {
      const Result found = TracedRun(scenario, mode).result;
      expect_identical(found, direct);
      EXPECT_EQ(failures(found), failures(direct));
      EXPECT_EQ(take_kernel_warnings(),
                std::count_if(direct.checks.begin(), direct.checks.end(), [](const Check& check) {
                  return check.kind == Check::Kind::shoot_through;
                }));
    });
  }
}

TEST(DriverRigs, GiveIdenticalBitsOnRandomDriversAndChoppers) {
  Random random(3);
  for (int count = 0; count < 150 && !HasFailure(); ++count) {
    const Overrides keys = random_driver(random);
    SCOPED_TRACE(joined(keys));
    expect_the_kernel_to_agree(from_text(bridge, keys));
  }
}

TEST(DriverRigs, GiveIdenticalBitsInSteadyStatesAndWithSoftware) {
  const Overrides delays{"driver.on_delay=141ns", "driver.off_delay=97ns"};
  for (const char* name : {"motor-drive", "register-dump", "two-axes", "over-current-trip"}) {
    SCOPED_TRACE(name);
    expect_the_kernel_to_agree(example(name, delays));
  }
  expect_the_kernel_to_agree(
      example("over-current-trip",
              delays + Overrides{"protection.action=slow-decay", "protection.blanking=1us"}));
}

}  // namespace
}  // namespace pwmstage::test
