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

/// At full duty nothing switches.
constexpr const char* straight_on_the_supply = R"(
pwm = { frequency = "20 kHz" }
drive = { duty = 1 }
supply = { voltage = "24 V" }
load = { resistance = "0.6 Ohm", inductance = "400 uH" }
motor = { emf_constant = 0.05, inertia = 2e-5, friction = 1e-4, load_torque = 0.1 }
)";

TEST(BrushedMotor, TakesAStepAsItsTwoPolesSay) {
  constexpr double r = 0.6;
  constexpr double l = 400e-6;
  constexpr double k = 0.05;
  constexpr double b = 1e-4;
  constexpr double load = 0.1;
  for (const double j : {2e-4, 2e-5, 1e-6}) {  // The last one rings.
    // L·J·ω″ + (R·J + L·b)·ω′ + (R·b + k²)·ω = k·V − R·load, from ω = 0 and ω′ = −load/J
    const double final = (k * 24 - r * load) / (r * b + k * k);
    const double half = (r * j + l * b) / (2 * l * j);
    const std::complex<double> root =
        std::sqrt(std::complex(half * half - (r * b + k * k) / (l * j)));
    const std::complex<double> one = -half + root;
    const std::complex<double> other = -half - root;
    const std::complex<double> first = (other * final - load / j) / (one - other);
    for (const double time : {0.3e-3, 2e-3, 15e-3}) {
      const auto mean_of = [time](std::complex<double> pole) {
        return (std::exp(pole * time) - 1.0) / (pole * time);
      };
      const double mean = final + (first * mean_of(one) - (first + final) * mean_of(other)).real();
      const double last =
          final + (first * std::exp(one * time) - (first + final) * std::exp(other * time)).real();
      const Result result = result_of(from_text(
          straight_on_the_supply, {setting("motor.inertia", j), setting("run.duration", time),
                                   setting("run.window", time)}));
      EXPECT_NEAR(figure(result, "speed.mean"), mean, 1e-9 * final);
      EXPECT_NEAR(figure(result, "torque.mean"), j * last / time + b * mean + load, 1e-9);
      EXPECT_NEAR(figure(result, "power.kinetic"), j * last * last / 2 / time, 1e-7);
    }
  }
}

TEST(BrushedMotor, SteadiesWhereItsTorqueMeetsItsLoad) {
  const Result result =
      result_of(from_text(straight_on_the_supply, {"drive.duty=-0.5", "motor.load_torque=-0.1"}));
  EXPECT_NEAR(figure(result, "speed.mean"), -(0.05 * 12 - 0.6 * 0.1) / (0.6 * 1e-4 + 0.05 * 0.05),
              1e-7);
  EXPECT_FALSE(result.spread);
  EXPECT_THAT(result.warnings, IsEmpty());
}

TEST(BrushedMotor, SteadiesWhereALongRunEnds) {
  for (const Overrides& link :
       {Overrides{}, on_mains + Overrides{"drive.duty=0.3"}, all_inductive}) {
    const Result steady = result_of(from_text(brushed_drive, link));
    const Result late = result_of(from_text(brushed_drive, link + Overrides{"run.duration=0.6"}));
    for (const char* path : {"speed.mean", "speed.peak_to_peak", "capacitor_current.rms"}) {
      EXPECT_NEAR(figure(steady, path), figure(late, path), 1e-5 * figure(late, path)) << path;
    }
  }
}

TEST(BrushedMotor, AtAHeldSpeedIsAPlainEmf) {
  const std::string plain = R"(motor = { kv = "200 rpm/V", speed = "4600 rpm" })";
  std::string text = plain_drive;
  text.erase(text.find(", back_emf"), std::string_view(", back_emf = \"23 V\"").size());
  const Result motor = result_of(from_text(text + plain));
  const Result emf = result_of(from_text(plain_drive));
  for (const char* path : {"capacitor_current.rms", "predicted.capacitor_current.rms",
                           "load_current.mean", "run.back_emf"}) {
    EXPECT_NEAR(figure(motor, path), figure(emf, path), 1e-7) << path;
  }
  EXPECT_NEAR(figure(motor, "power.shaft"), 23 * figure(emf, "load_current.mean"), 1e-5);
}

TEST(BrushedMotor, BrakingWithNoLossPutsItsEnergyIntoTheLink) {
  // With every switch open, the diodes end the braking where the current is zero.
  const Result result = result_of(from_text(R"(
pwm = { frequency = "20 kHz", break = true }
drive = { duty = 0 }
supply = { voltage = "24 V", sinks_current = false }
capacitor = { capacitance = "2 mF" }
load = { inductance = "400 uH" }
motor = { emf_constant = 0.05, inertia = 2e-5, speed = 900 }
run = { duration = "20 ms" }
)"));
  const double speed = figure(result, "speed.mean");
  EXPECT_LT(speed, 800);
  EXPECT_NEAR(figure(result, "link_voltage.mean"),
              std::sqrt(24 * 24 + 2e-5 * (900 * 900 - speed * speed) / 2e-3), 1e-8);
}

TEST(BrushedMotor, StoppedByItsCurrentLoopLeavesAllItsEnergyInTheLink) {
  const Result result = result_of(example("braking-energy"));
  const double joules = 8310e-7 * std::pow(100 * pi, 2) / 2;
  const double in_the_winding = 500e-6 * 10 * 10 / 2;
  EXPECT_NEAR(figure(result, "stress.peak_voltage"),
              std::sqrt(24 * 24 + 2 * (joules - in_the_winding) / 0.15), 2e-3);
}

TEST(BrushedMotor, FollowsAStepOfItsLoadAndIsTraced) {
  in_own_process([] {
    const TracedRun run(from_text(std::string(straight_on_the_supply) + R"(
run = { duration = "0.2 s" }
event = [{ at = "0.1 s", set = { "motor.load_torque" = "500 mNm" } }])",
                                  {"pwm.frequency=1k"}));
    const auto steady = [](double load) {
      return (0.05 * 24 - 0.6 * load) / (0.6 * 1e-4 + 0.05 * 0.05);
    };
    EXPECT_NEAR(run.at("speed", 0.1), steady(0.1), 1e-4);
    EXPECT_NEAR(run.at("speed", 0.2), steady(0.5), 1e-4);
    EXPECT_NEAR(run.at("torque", 0.2), 0.5 + 1e-4 * steady(0.5), 1e-6);
    EXPECT_NEAR(figure(run.result, "whole_run.speed.max"), steady(0.1), 1e-4);
  });
}

TEST(BrushedMotor, SaysWhenItStallsOrRunsAway) {
  EXPECT_THAT(result_of(from_text(brushed_drive, {"motor.load_torque=2"})).warnings,
              Contains(warning("motor_stalls")));
  try {
    result_of(from_text(brushed_drive, {"motor.load_torque=-0.2", "supply.sinks_current=false"}));
    ADD_FAILURE() << "nothing takes the load's power";
  } catch (const SolverError& error) {
    EXPECT_THAT(error.what(), HasSubstr("the motor runs away"));
  }
}

TEST(BrushedMotor, IsJudgedOnItsSpeedAndTorqueOverTheWholeRun) {
  const Overrides slowing{"run.duration=60ms", "motor.speed=450"};
  EXPECT_THAT(failures(result_of(
                  from_text(brushed_drive, slowing + Overrides{"expect.speed.max.max=3000rpm"}))),
              Contains(HasSubstr("4297 rpm over the whole run")));
  EXPECT_THAT(failures(result_of(
                  from_text(brushed_drive, slowing + Overrides{"expect.torque.min.min=-0.2"}))),
              Contains(HasSubstr("over the whole run")));
}

}  // namespace
}  // namespace pwmstage::test
