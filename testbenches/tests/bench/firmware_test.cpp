#include <gmock/gmock.h>

#include <cmath>
#include <complex>

#include "pwmstage/bench/support/errors.hpp"
#include "tests/support/kernel_test.hpp"
#include "tests/support/traced_run.hpp"

namespace pwmstage::test {
namespace {

using testing::HasSubstr;

std::string library(const std::string& name) {
  return "firmware.library=" PWMSTAGE_TEST_FIRMWARE "/" + name + ".so";
}

KERNEL_TEST(Firmware, PiStepFollowsTheSampledDataPrediction) {
  const TracedRun run(example("pi-current-loop"));
  // The plant under a zero-order hold, with each duty acting one period after its sample.
  const double period = 50e-6;
  const double ohms = 0.5 + 2 * 0.005;
  const double pole = std::exp(-ohms * period / 500e-6);
  const double step = 8;
  double current = 0;
  double integral = 0;
  double applied = 0;
  for (int sample = 0; sample < 39; ++sample) {
    EXPECT_NEAR(run.at("load_current", 8e-3 + sample * period), 2 + current, 0.02 * step) << sample;
    const double error = step - current;
    integral += 2000 * period * error;
    current = pole * current + (1 - pole) * applied / ohms;
    applied = 2 * error + integral;
  }
}

TEST(Firmware, CompensationWinsBackTheDeadTimesVoltage) {
  const auto volts = [](const char* setting) {
    return figure(result_of(example("dead-time-compensation", {setting})), "load_voltage.mean");
  };
  EXPECT_NEAR(
      volts("firmware.parameters.compensation=1") - volts("firmware.parameters.compensation=0"),
      0.96, 0.015);
}

TEST(Firmware, OverCurrentNeverPassesItsLimitAndRecovers) {
  const Result whole = result_of(example("over-current-trip", {"run.window=10ms"}));
  EXPECT_NEAR(figure(whole, "load_current.max"), 25, 1e-7);
  EXPECT_EQ(result_of(example("over-current-trip")).verdict(), Verdict::pass);
}

TEST(Firmware, StartsAfreshInEachRun) {
  const Scenario scenario = example("pi-current-loop", {"run.duration=0.5ms", "run.window=0.5ms"});
  EXPECT_EQ(figure(result_of(scenario), "load_current.mean"),
            figure(result_of(scenario), "load_current.mean"));
}

Scenario echo(Overrides keys) {
  keys.push_back(library("adc-echo"));
  return from_text(R"(
    supply.voltage = "48 V"
    bridge.legs = 3
    load = { resistance = "1 Ohm", inductance = "100 uH", back_emf = "10 V", emf_frequency = "50 Hz" }
    firmware = { adc_bits = 8, current_range = "16 A", voltage_range = "64 V" }
    run = { duration = "4.04 ms", window = "10 us" })",
                   keys);
}

TEST(Firmware, ReadsEachPhaseAndTheLinkAtTheTriggerWithTheGivenResolution) {
  const auto code = [](int channel, const char* also = "firmware.adc_bits=8") {
    return figure(result_of(echo({setting("firmware.parameters.channel", channel), also})),
                  "pwm.ccr1") -
           1000;
  };
  const auto steps = [](int phase) {
    const auto current = -std::polar(10 * std::sqrt(2.0), 2 * pi * (50 * 4e-3 - phase / 3.0)) /
                         std::complex<double>(1, 0.01 * pi);
    return std::round(current.imag() * 8);
  };
  EXPECT_EQ(code(0), steps(0));
  EXPECT_EQ(code(1), 48 * 4);
  EXPECT_EQ(code(2), steps(1));
  EXPECT_EQ(code(3), steps(2));
  EXPECT_EQ(code(0, "firmware.current_range=1A"), -128);
  EXPECT_EQ(code(1, "firmware.voltage_range=40V"), 255);
}

KERNEL_TEST(Firmware, RunsItsHandlerOneLatencyAfterTheInterrupt) {
  // The UG in its set-up raises the flag at time zero.
  const TracedRun run(echo({"firmware.latency=2.5us"}));
  EXPECT_THAT(run.edges("reference_b", false),
              testing::ElementsAre(testing::DoubleNear(2.5e-6, 1e-12)));
}

TEST(Firmware, SamplesTheLinkBeforeTheSwitchingOfTheSameInstantInEveryMode) {
  const Scenario scenario =
      reference("link-drive", {library("link-sampler"), "pwm.alignment=edge", "capacitor.esr=0.2",
                               "run.duration=20.03ms", "run.window=25us"});
  const Result direct = result_of(scenario);
  // Between pulses the supply charges the capacitor, so the link stands above its mean.
  EXPECT_GT(figure(direct, "pwm.ccr2") * 96 / 4096, 48);
  for (const TimerMode mode : {TimerMode::event, TimerMode::clocked}) {
    in_own_process([&] {
      EXPECT_EQ(evaluate(prepare(scenario), on_the_kernel(mode)).axes[0].pwm.registers->compares,
                direct.axes[0].pwm.registers->compares);
    });
  }
}

TEST(Firmware, IsNotSilentlyGivenAParameterThatItNeverAsksFor) {
  EXPECT_THAT(result_of(example("pi-current-loop", {"firmware.parameters.kd=1"})).warnings,
              testing::ElementsAre(warning("firmware_input", "kd")));
}

Result misbehave(int fault) {
  return result_of(example("dead-time-compensation",
                           {library("misbehaving"), setting("firmware.parameters.fault", fault)}));
}

auto says(const char* words) {
  return testing::ThrowsMessage<std::runtime_error>(HasSubstr(words));
}

TEST(Firmware, ThatMisbehavesIsStoppedAndToldWhy) {
  EXPECT_THAT([] { misbehave(1); }, says("never clears its flag"));
  EXPECT_THAT([] { misbehave(2); }, says("pwmstage_interrupt did not return"));
  EXPECT_THAT([] { misbehave(3); }, says("pwmstage_interrupt crashed"));
  EXPECT_THAT([] { misbehave(4); }, says("offset 0x50"));
  EXPECT_THAT(misbehave(5).warnings, testing::Contains(warning("firmware_input", "MMS")));
}

TEST(Firmware, ThatCannotBeLoadedIsBadInput) {
  const auto refused = [](const char* words) {
    return testing::ThrowsMessage<InputError>(HasSubstr(words));
  };
  EXPECT_THAT([] { example("pi-current-loop", {library("absent")}); }, refused("there is no file"));
  EXPECT_THAT([] { result_of(example("pi-current-loop", {library("no-handler")})); },
              refused("does not define pwmstage_interrupt"));
  EXPECT_THAT([] { result_of(example("pi-current-loop", {"firmware.library=coast.toml"})); },
              refused("cannot load"));
}

}  // namespace
}  // namespace pwmstage::test
