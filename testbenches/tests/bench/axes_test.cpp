#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "tests/support/kernel_test.hpp"
#include "tests/support/motors.hpp"
#include "tests/support/traced_run.hpp"
#include "tool/output/json.hpp"

namespace pwmstage::test {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

constexpr const char* ideal_pair = R"(
pwm = { frequency = "20 kHz" }
drive = { duty = 0.5 }
supply = { voltage = "48 V" }
load = { inductance = "1 mH", current = "10 A" }
axis = { left = {}, right = {} }
)";

/// Of ideal_pair's load, over a quarter period at half the supply.
constexpr double load_ripple = 24 * 12.5e-6 / 1e-3;

TEST(Axes, AQuarterPeriodApartCancelTheirPulses) {
  const double ramp = load_ripple / std::sqrt(12.0);
  EXPECT_NEAR(figure(result_of(from_text(ideal_pair)), "capacitor_current.rms"),
              2 * std::sqrt(10 * 10 / 4.0 + ramp * ramp / 2), 1e-7);
  const Result apart = result_of(from_text(ideal_pair, {"axis.right.pwm.phase=90deg"}));
  EXPECT_NEAR(figure(apart, "capacitor_current.rms"), ramp, 1e-7);
  EXPECT_NEAR(figure(apart, "supply_current.mean"), 10, 1e-7);
  EXPECT_NEAR(figure(apart, "axes.right.bridge_current.mean"), 5, 1e-7);
  EXPECT_NEAR(figure(apart, "axes.right.power.back_emf"), 240, 1e-5);
}

TEST(Axes, EightOfThemInterleavedLeaveASawtooth) {
  Overrides keys{"drive.duty=0.125", "axis.right.pwm.phase=22.5deg", "pwm.clock=160MHz"};
  for (int axis = 2; axis < 8; ++axis) {
    keys.push_back(fmt::format("axis.a{}.pwm.phase={}deg", axis, 22.5 * axis));
  }
  EXPECT_NEAR(figure(result_of(from_text(ideal_pair, keys)), "capacitor_current.peak_to_peak"),
              42 * 3.125e-6 / 1e-3, 1e-7);
}

TEST(Axes, OnUnlikeCarriersAddTheirRipplesAsSquares) {
  const Result both =
      result_of(from_text(ideal_pair, {"axis.right.pwm.frequency=23k", "load.inductance=1"}));
  EXPECT_NEAR(figure(both, "capacitor_current.rms"), 5 * std::sqrt(2.0), 0.01);
  EXPECT_FALSE(both.measured.harmonics);
}

TEST(Axes, OnCarriersThatHardlyDifferAreNotJudgedAtOnePhase) {
  const Overrides drifting{"axis.right.pwm.phase=90deg", "axis.right.pwm.clock=168.0001MHz",
                           "capacitor.rated_ripple=2", "load.resistance=1"};
  EXPECT_THROW(result_of(from_text(ideal_pair, drifting)), SolverError);
  EXPECT_THAT(failures(result_of(from_text(
                  ideal_pair, drifting + Overrides{"run.duration=20ms", "run.window=5ms"}))),
              Contains(withheld_for("drifting")));
}

TEST(Axes, LikeOnesInStepAreOneOfALowerImpedance) {
  for (const Overrides& link : {Overrides{}, with_ceramics, all_inductive}) {
    for (const int count : {2, 3, 8}) {
      Overrides many = link;
      for (int axis = 0; axis < count; ++axis) {
        many.push_back(fmt::format("axis.a{}.pwm.phase=0", axis));
      }
      const Result all = result_of(from_text(plain_drive, many));
      const Result one = result_of(
          from_text(plain_drive, link + Overrides{setting("load.resistance", 0.4 / count),
                                                  setting("load.inductance", 200e-6 / count),
                                                  setting("bridge.on_resistance", 5e-3 / count)}));
      for (const char* path : {"capacitor_current.rms", "link_voltage.peak_to_peak",
                               "power.conduction_loss", "bridge_current.rms"}) {
        EXPECT_NEAR(figure(all, path), figure(one, path), 1e-6 * figure(one, path))
            << path << ' ' << count;
      }
      EXPECT_NEAR(count * figure(all, "axes.a1.load_current.rms"), figure(one, "load_current.rms"),
                  1e-5);
    }
  }
}

TEST(Axes, OnAStiffLinkEachRunsAsIfAlone) {
  const Overrides six_step{"drive.scheme=six-step", "drive.duty=0.7", "motor.inertia=1e-5",
                           "pwm.frequency=16k", "pwm.dead_time=400ns"};
  const Overrides sine{"drive.modulation=0.9", "motor.speed=3000rpm", "pwm.clock=72MHz",
                       "protection.current_limit=9", "pwm.auto_restart=true"};
  const Overrides run{"run.duration=10ms", "run.window=10ms"};
  Overrides both = run;
  for (const auto& [name, own] : {std::pair("one", six_step), std::pair("two", sine)}) {
    for (const std::string& key : own) {
      both.push_back(fmt::format("axis.{}.{}", name, key));
    }
  }
  const Result whole = result_of(from_text(ideal_three_phase, both));
  for (const auto& [name, own] : {std::pair("one", six_step), std::pair("two", sine)}) {
    const Result alone = result_of(from_text(ideal_three_phase, own + run));
    for (const char* path : {"load_current.rms", "speed.mean", "torque.max",
                             "whole_run.load_current.max", "pwm.period_clocks"}) {
      EXPECT_NEAR(figure(whole, fmt::format("axes.{}.{}", name, path)), figure(alone, path),
                  1e-4 * std::abs(figure(alone, path)))
          << name << ' ' << path;
    }
  }
  EXPECT_FALSE(whole.axes[0].first_break);
  EXPECT_TRUE(whole.axes[1].first_break);
}

TEST(Axes, APhaseDelaysTheCarrierAndNotTheModulation) {
  in_own_process([] {
    const TracedRun run(board("axes-interleaved"));
    EXPECT_NEAR(std::fmod(run.edges("axis_right_gate_a_high", true).back() -
                              run.edges("axis_left_gate_a_high", true)[0],
                          50e-6),
                12.5e-6, 1e-11);
  });
  const Result sine = result_of(board("axes-three-phase"));
  EXPECT_NEAR(figure(sine, "axes.right.load_voltage.angle"),
              figure(sine, "axes.left.load_voltage.angle"), 1e-3);
}

TEST(Axes, AnEventReachesItsAxisOrAllThatHaveNoValueOfTheirOwn) {
  const Result result = result_of(from_text(std::string(plain_drive) + R"(
run = { duration = "2 ms" }
axis = { a = {}, b = {}, c = { drive = { duty = 0.5 } } }
event = [{ at = "0.5 ms", set = { "drive.duty" = 0.4 } }, { at = "1 ms", set = { "axis.b.drive.duty" = 0.2 } }]
)"));
  EXPECT_DOUBLE_EQ(figure(result, "axes.a.pwm.duty_a"), 0.7);
  EXPECT_DOUBLE_EQ(figure(result, "axes.b.pwm.duty_a"), 0.6);
  EXPECT_DOUBLE_EQ(figure(result, "axes.c.pwm.duty_a"), 0.75);
}

TEST(Axes, EachFindsTheEmfOfItsOwnCurrentInATransientToo) {
  const Overrides currents{"axis.a.load.current=4", "axis.b.load.current=-7",
                           "axis.c.load.current=12"};
  for (const Overrides& run : {Overrides{}, Overrides{"run.duration=20ms"}}) {
    const Result result = result_of(from_text(plain_drive, currents + run));
    EXPECT_NEAR(figure(result, "axes.a.load_current.mean"), 4, 1e-5);
    EXPECT_NEAR(figure(result, "axes.b.load_current.mean"), -7, 1e-5);
    EXPECT_NEAR(figure(result, "axes.c.load_current.mean"), 12, 1e-5);
  }
}

TEST(Axes, ALimitIsJudgedOnItsOwnAxisOverTheWholeRun) {
  const Overrides starting{"run.duration=0.1", "axis.right.motor.speed=2800rpm"};
  const auto failing = [&](const char* limit) {
    return failures(
        result_of(example("two-axes", starting + Overrides{"capacitor.rated_ripple=50", limit})));
  };
  EXPECT_THAT(failing("expect.axes.left.load_current.max.max=20"),
              Contains(HasSubstr("over the whole run")));
  EXPECT_THAT(failing("expect.axes.left.load_current.rms.max=12"),
              Contains(HasSubstr("over the whole run")));
  EXPECT_THAT(failing("expect.axes.right.load_current.max.max=20"), IsEmpty());
}

TEST(Axes, WithNoLeadsGivenTheBanksAreJudgedOnAllTheBridges) {
  const Result result = result_of(from_text(
      ideal_pair, {"capacitor.capacitance=1mF", "capacitor.esr=50m", "supply.resistance=1m"}));
  EXPECT_NEAR(figure(result, "stress.ripple_per_part"), 10, 0.01);
}

TEST(Axes, ThatTurnAlikeAreJudgedAtTheirWorstAngle) {
  // In line, half a carrier period apart, discontinuous drives fill each other's gaps.
  const Overrides servos{
      "drive.scheme=discontinuous", "motor.speed=3000rpm", "load.current=10",
      "capacitor.rated_ripple=7",   "axis.x.pwm.phase=0",  "axis.y.pwm.phase=180deg"};
  const Result steady = result_of(from_text(ideal_three_phase, servos));
  EXPECT_LT(figure(steady, "capacitor_current.rms"), 7);
  EXPECT_THAT(failures(steady), Contains(HasSubstr("at the worst angle between the axes")));
  const auto drifting = [&](const char* duration, const char* window) {
    return result_of(from_text(ideal_three_phase,
                               servos + Overrides{"axis.y.motor.speed=2985rpm", duration, window}));
  };
  // At 1 Hz of slip they are a sixth of a turn apart after 167 ms.
  EXPECT_NEAR(figure(steady, "stress.ripple_per_part"),
              figure(drifting("run.duration=172ms", "run.window=10ms"), "capacitor_current.rms"),
              0.3);
  EXPECT_THAT(failures(drifting("run.duration=15ms", "run.window=5ms")),
              Contains(HasSubstr("at the worst angle between the axes")));
}

TEST(Axes, WarnOfAMirroredWheelAndOfCarriersThatOnlySeemLocked) {
  for (const auto& [key, name] : {std::pair("axis.right.drive.duty=-0.5", "likely_slip"),
                                  std::pair("axis.right.pwm.clock=170MHz", "in_step"),
                                  std::pair("axis.right.pwm.frequency=20.001kHz", "in_step")}) {
    EXPECT_THAT(result_of(example("two-axes", {key})).warnings, Contains(warning(name))) << key;
  }
  EXPECT_THAT(failures(result_of(example("two-axes", {"motor.speed=3000rpm"}))),
              Contains(withheld_for("motor.speed")));
  EXPECT_THAT(failures(result_of(example("two-axes", {"axis.right.pwm.clock=170MHz"}))),
              Contains(withheld_for("pwm.clock")));
  const std::string drive = plain_drive;
  EXPECT_THAT(from_text(drive + "[axis.right]").warnings, Contains(warning("new_part")));
  EXPECT_THAT(from_text(drive + "[axis.right]\n[axis.rigth]").warnings,
              Contains(warning("new_part", "right?")));
  EXPECT_THAT(
      from_text(drive + "[axis.joint1]\n[axis.joint2]\n[axis.wheel_a]\n[axis.wheel_b]").warnings,
      IsEmpty());
}

TEST(Axes, KeepAllThatIsTheirOwnUnderTheirNames) {
  const Json json = to_json(result_of(example("two-axes")));
  EXPECT_FALSE(json.contains("pwm") || json["measured"].contains("load_current") ||
               json["measured"].contains("speed"));
  EXPECT_EQ(json["axes"]["left"]["pwm"]["alignment"], "center");
  EXPECT_NEAR(json["axes"]["right"]["torque"]["mean"].get<double>(), 0.6, 1e-8);
  EXPECT_THAT(result_of(example("two-axes", {"axis.right.motor.load_torque=9"})).warnings,
              testing::AllOf(Contains(warning("motor_stalls", "axis right")),
                             Not(Contains(warning("motor_stalls", "axis left")))));
}

}  // namespace
}  // namespace pwmstage::test
