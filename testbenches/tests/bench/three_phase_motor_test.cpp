#include <gmock/gmock.h>

#include <cmath>
#include <complex>

#include "tests/support/kernel_test.hpp"
#include "tests/support/motors.hpp"
#include "tests/support/traced_run.hpp"

namespace pwmstage::test {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::IsEmpty;

/// Of ideal_three_phase, by phasors, with its EMF leading the voltage by `lead`.
double phasor_torque(double modulation, double lead, double speed) {
  const double flux = 0.1 / std::sqrt(3.0);
  const std::complex<double> current =
      (std::polar(24 * modulation, -lead) - flux * speed) / std::complex(0.2, 4 * speed * 300e-6);
  return 1.5 * flux * current.real();
}

std::string complaint_of(const Scenario& scenario) {
  try {
    result_of(scenario);
  } catch (const SolverError& error) {
    return error.what();
  }
  return "no complaint";
}

TEST(ThreePhaseMotor, AtAHeldSpeedTakesItsFrequencyFromTheShaft) {
  for (const double speed : {100 * pi, 301.7, -301.7}) {
    const Result result =
        result_of(from_text(ideal_three_phase, {setting("motor.speed", speed),
                                                "drive.modulation=0.85", "load.emf_angle=-0.2"}));
    const double torque = std::copysign(1.0, speed) * phasor_torque(0.85, -0.2, std::abs(speed));
    EXPECT_NEAR(figure(result, "pwm.output_frequency"), 4 * std::abs(speed) / (2 * pi), 1e-9);
    EXPECT_NEAR(figure(result, "torque.mean"), torque, 2e-3 * std::abs(torque));
    EXPECT_EQ(result.spread.has_value(), speed != 100 * pi);
  }
}

TEST(ThreePhaseMotor, FindsTheModulationForACurrentThroughDeadTimeAndASaggingLink) {
  for (const double power_factor : {1.0, 0.8, -0.9}) {
    const Result result = result_of(from_text(
        ideal_three_phase,
        {"motor.speed=3000rpm", "load.current=8", setting("load.power_factor", power_factor),
         "pwm.dead_time=1us", "bridge.diode_drop=0.8", "capacitor.capacitance=1mF",
         "supply.resistance=0.3", "supply.inductance=20uH", "drive.scheme=space-vector"}));
    EXPECT_NEAR(figure(result, "load_current.fundamental"), 8, 0.02);
    EXPECT_NEAR(figure(result, "load_voltage.angle") - figure(result, "load_current.angle"),
                std::acos(power_factor), 3e-3);
    EXPECT_NEAR(figure(result, "run.back_emf"), 0.1 * 100 * pi / std::sqrt(6.0), 1e-9);
  }
}

TEST(ThreePhaseMotor, AnEventFindsItsModulationAnew) {
  const Result result =
      result_of(from_text(std::string(ideal_three_phase) +
                              R"(event = [{ at = "10 ms", set = { "load.current" = 3 } }])",
                          {"motor.speed=3000rpm", "load.current=8", "run.duration=40ms"}));
  EXPECT_NEAR(figure(result, "load_current.fundamental"), 3, 0.01);
}

TEST(ThreePhaseMotor, SaysWhyNoModulationWillDo) {
  EXPECT_THAT(complaint_of(from_text(ideal_three_phase, {"motor.speed=6000rpm", "load.current=8"})),
              HasSubstr("of the most that the link can give"));
  EXPECT_THAT(complaint_of(from_text(ideal_three_phase, {"motor.speed=300rpm", "load.current=60"})),
              HasSubstr("against an EMF of only"));
}

TEST(ThreePhaseMotor, UnderADriveThatFollowsItSteadiesWhereThePhasorsSay) {
  const Result result =
      result_of(from_text(ideal_three_phase, {"motor.inertia=1e-4", "motor.load_torque=0.3",
                                              "motor.friction=2e-4", "drive.modulation=0.8"}));
  const double speed = figure(result, "speed.mean");
  EXPECT_NEAR(phasor_torque(0.8, 0, speed), 0.3 + 2e-4 * speed, 1e-3);
  EXPECT_THAT(result.warnings, IsEmpty());
}

TEST(ThreePhaseMotor, InOpenLoopKeepsStepOrStalls) {
  const Overrides open_loop{"motor.inertia=1e-4", "drive.modulation=0.4", "drive.frequency=80"};
  const Result result =
      result_of(from_text(ideal_three_phase, open_loop + Overrides{"motor.load_torque=0.5"}));
  EXPECT_NEAR(figure(result, "speed.mean"), 2 * pi * 80 / 4, 0.02);
  EXPECT_NEAR(phasor_torque(0.4, figure(result, "run.emf_angle"), 2 * pi * 80 / 4), 0.5, 2e-3);
  EXPECT_THAT(result.warnings, Contains(warning("open_loop")));
  EXPECT_THAT(
      complaint_of(from_text(ideal_three_phase, open_loop + Overrides{"motor.load_torque=3"})),
      HasSubstr("the motor stalls"));
}

TEST(ThreePhaseMotor, AtFixedDutiesHoldsItsLoadStill) {
  const Overrides fixed{"drive.scheme=unipolar", "drive.duty_a=0.55", "drive.duty_b=0.45",
                        "drive.duty_c=0.5"};
  const Result held = result_of(from_text(ideal_three_phase, fixed + Overrides{"motor.speed=0"}));
  EXPECT_NEAR(figure(held, "phase_a_current.mean"), 0.05 * 48 / 0.2, 1e-6);
  EXPECT_NEAR(figure(held, "phase_c_current.mean"), 0, 1e-6);
  // At angle zero, B's EMF is −k/2 for each rad/s, and A's is none.
  EXPECT_NEAR(figure(held, "torque.mean"), 0.05 * 12, 1e-6);
  const Result free = result_of(from_text(
      ideal_three_phase, fixed + Overrides{"motor.inertia=1e-4", "motor.load_torque=0.4"}));
  EXPECT_NEAR(figure(free, "torque.mean"), 0.4, 1e-3);
  EXPECT_NEAR(figure(free, "speed.mean"), 0, 1e-2);
}

TEST(Standstill, DrawsOnePulseOfTheWholeCurrent) {
  const Result result = result_of(from_text(R"(
pwm = { frequency = "20 kHz" }
drive = { duty_a = 0.7, duty_b = 0.4, duty_c = 0.4 }
supply = { voltage = "48 V" }
bridge = { legs = 3 }
load = { resistance = 1, inductance = 1 }
)"));
  const double current = 2.0 / 3 * 0.3 * 48;
  EXPECT_NEAR(figure(result, "load_current.mean"), current, 1e-6);
  EXPECT_NEAR(figure(result, "capacitor_current.rms"), current * std::sqrt(0.3 * 0.7), 1e-6);
}

/// Each row's gates and Halls against the rule, away from the borders and the PWM's edges.
void expect_six_steps(const TracedRun& run, double speed, bool is_reversed) {
  int checked = 0;
  for (std::size_t row = 0; row < run.times.size(); ++row) {
    for (const char leg : {'a', 'b', 'c'}) {
      const double turns = (7 * speed * run.times[row] / (2 * pi)) - (leg - 'a') / 3.0;
      const double angle = 360 * (turns - std::floor(turns));
      const double driven = std::fmod(angle + (is_reversed ? 180 : 0), 360);
      if (std::abs(std::remainder(angle - 30, 60)) < 0.01) {
        continue;
      }
      const auto level = [&](const std::string& name) {
        return run.rows[row][column_index(run.columns, name)] != 0;
      };
      const bool high = level(std::string("gate_") + leg + "_high");
      const bool low = level(std::string("gate_") + leg + "_low");
      ASSERT_EQ(level(std::string("hall_") + leg), angle > 30 && angle < 210) << run.times[row];
      if (driven < 30 || driven > 150) {
        ASSERT_FALSE(high) << run.times[row];
        ASSERT_EQ(low, driven > 210 && driven < 330) << run.times[row];
      }
      checked += high ? 1 : 0;
    }
  }
  EXPECT_GT(checked, 100);
}

TEST(SixStep, CommutatesOnTheHallsEitherWay) {
  for (const double speed : {431.0, -431.0}) {
    for (const double duty : {0.6, 1.0, -0.6}) {
      in_own_process([&] {
        expect_six_steps(TracedRun(board("motor-six-step", {setting("motor.speed", speed),
                                                            setting("drive.duty", duty)})),
                         speed, duty < 0);
      });
    }
  }
}

TEST(SixStep, CommutatesAFreeRotorWithinAClockOfEachHallEdge) {
  in_own_process([] {
    const TracedRun run(board("motor-six-step-start"));
    const std::vector<double> lows = run.edges("gate_a_low", true);
    const std::vector<double> halls = run.edges("hall_a", false);
    ASSERT_GT(halls.size(), 4);
    for (const double hall : halls) {
      EXPECT_NEAR(*std::lower_bound(lows.begin(), lows.end(), hall - 1e-12), hall + 3e-9, 3.1e-9);
    }
  });
}

TEST(SixStep, ReversesAtAnEventWithNoShootThrough) {
  Scenario scenario = from_text(std::string(ideal_three_phase) +
                                    R"(event = [{ at = "20 ms", set = { "drive.duty" = -0.5 } }])",
                                {"drive.scheme=six-step", "drive.duty=0.5", "pwm.dead_time=500ns",
                                 "motor.inertia=1e-5", "motor.friction=1e-4", "run.duration=80ms"});
  const Result result = result_of(scenario);
  EXPECT_THAT(result.checks, IsEmpty());
  EXPECT_GT(figure(result, "whole_run.speed.max"), 200);
  EXPECT_LT(figure(result, "speed.mean"), -200);
}

TEST(SixStep, SteadiesWhereALongRunEnds) {
  for (const char* inertia : {"motor.inertia=5e-5", "motor.inertia=2e-6"}) {
    const Result steady = result_of(example("six-step", {inertia}));
    const Result late =
        result_of(example("six-step", {inertia, "run.duration=0.4", "run.window=0.25"}));
    for (const char* path : {"speed.mean", "capacitor_current.rms", "load_current.rms"}) {
      EXPECT_NEAR(figure(steady, path), figure(late, path),
                  (*steady.spread + 2e-3) * figure(late, path))
          << path << ' ' << inertia;
    }
  }
}

TEST(SixStep, TakesItsLastElectricalPeriodAsItsWindow) {
  const Result result = result_of(example("six-step", {"run.duration=50ms"}));
  EXPECT_NEAR(figure(result, "run.window_length") * figure(result, "speed.mean") * 7, 2 * pi, 0.13);
}

TEST(SixStep, WithALockedRotorIsJudgedOnThePhasesThatConduct) {
  const Result result =
      result_of(from_text(ideal_three_phase, {"drive.scheme=six-step", "drive.duty=0.1",
                                              "motor.speed=0", "expect.load_current.mean.max=5"}));
  EXPECT_NEAR(figure(result, "load_current.rms"), 0, 1e-9);
  EXPECT_THAT(failures(result), Contains(HasSubstr("12.00 A in another phase")));
}

TEST(SixStep, HasNoSteadyStateThatTheFreeRotorLeaves) {
  EXPECT_THROW(result_of(example("six-step", {"load.inductance=15mH", "motor.inertia=5e-6"})),
               SolverError);
}

TEST(SixStep, SaysWhenItStallsOrRunsAway) {
  EXPECT_THAT(result_of(example("six-step", {"drive.duty=0.05", "motor.load_torque=0.6"})).warnings,
              Contains(warning("motor_stalls")));
  EXPECT_THAT(result_of(example("six-step", {"drive.duty=0", "motor.load_torque=0"})).warnings,
              Contains(warning("motor_stalls")));
  EXPECT_THAT(complaint_of(example("six-step", {"motor.load_torque=-8"})),
              HasSubstr("the motor runs away"));
}

}  // namespace
}  // namespace pwmstage::test
