#include <gmock/gmock.h>

#include <cmath>
#include <complex>

#include "pwmstage/theory/sine.hpp"
#include "tests/support/scenarios.hpp"

namespace pwmstage::test {
namespace {

/// Ideal switches on an ideal link, with little ripple.
Result inverter(const Overrides& keys) {
  return result_of(from_text(R"(
    pwm.frequency = "10 kHz"
    drive = { scheme = "sine", modulation = 0.8, frequency = "50 Hz" }
    supply.voltage = "400 V"
    bridge.legs = 3
    load = { resistance = "0.5 Ohm", inductance = "10 mH", current = "20 A" })",
                             keys));
}

TEST(Sine, CapacitorRmsIsWithinHalfAPercentOfTheFormulasOverAGrid) {
  for (const std::string scheme : {"sine", "space-vector", "discontinuous", "single-phase"}) {
    const bool is_single = scheme == "single-phase";
    for (const double modulation :
         {0.1, 0.4, 0.7, 1.0, is_single || scheme == "sine" ? 0.9 : 1.15}) {
      for (const double power_factor : {1.0, 0.8, 0.3, 0.0, -0.6, -1.0}) {
        const Overrides keys{is_single ? "bridge.legs=2" : "drive.scheme=" + scheme,
                             setting("drive.modulation", modulation),
                             setting("load.power_factor", power_factor)};
        const theory::SinePoint point{modulation, power_factor, 20.0 * si::amperes};
        const Current formula =
            is_single ? single_phase_capacitor_rms(point) : three_phase_capacitor_rms(point);
        const Result result = inverter(keys);
        EXPECT_NEAR(figure(result, "capacitor_current.rms") / formula.value(), 1, 0.005)
            << joined(keys);
        EXPECT_NEAR(figure(result, "predicted.capacitor_current.rms") / formula.value(), 1, 1e-3)
            << joined(keys);
      }
    }
  }
}

TEST(Sine, SetsTheOperatingPointAgainstTheBridgesOwnFundamental) {
  const Result result = inverter({"pwm.dead_time=3us", "load.power_factor=-0.6"});
  EXPECT_NEAR(figure(result, "load_current.fundamental"), 20, 1e-7);
  EXPECT_NEAR(figure(result, "load_voltage.angle") - figure(result, "load_current.angle"),
              std::acos(-0.6), 1e-8);
  EXPECT_LT(figure(result, "supply_current.mean"), 0);
  EXPECT_NEAR(figure(result, "phase_b_current.fundamental"), 20, 0.02);
  EXPECT_NEAR(std::remainder(
                  figure(result, "phase_a_current.angle") - figure(result, "phase_b_current.angle"),
                  2 * pi),
              2 * pi / 3, 1e-3);
}

// The search takes the fundamental from the ends of each step, and the meter from its waveform.
TEST(Sine, FindsTheWantedCurrentOnARealLinkHoweverSlowTheOutput) {
  for (const char* output : {"drive.frequency=400", "drive.frequency=33", "drive.frequency=0.5"}) {
    for (const char* bridge : {"drive.scheme=discontinuous", "bridge.legs=2"}) {
      const Result result =
          inverter({output, bridge, "pwm.frequency=4k", "pwm.dead_time=2us",
                    "load.power_factor=0.7", "supply.resistance=0.15", "supply.inductance=2uH",
                    "capacitor.capacitance=1mF", "capacitor.esr=20m", "bridge.diode_drop=1"});
      EXPECT_NEAR(figure(result, "load_current.fundamental"), 20, 1e-7) << output << bridge;
      EXPECT_NEAR(figure(result, "load_voltage.angle") - figure(result, "load_current.angle"),
                  std::acos(0.7), 1e-8)
          << output << bridge;
    }
  }
}

TEST(Sine, DrivesThePhasorCurrentAgainstAGivenEmf) {
  const Result result = inverter({"load.back_emf=100V", "load.emf_angle=-20deg"});
  const std::complex<double> current =
      (160 / std::sqrt(2.0) - std::polar(100.0, -pi / 9)) / std::complex<double>(0.5, pi);
  EXPECT_NEAR(figure(result, "load_current.fundamental") / std::abs(current), 1, 2e-4);
  EXPECT_NEAR(figure(result, "load_current.angle"), std::arg(current), 2e-4);
}

TEST(Sine, NeedsNoEvenRatioOfFrequenciesAndNoLoadResistance) {
  const double even = figure(inverter({}), "capacitor_current.rms");
  for (const char* frequency : {"47.3", "60", "49.987654"}) {
    for (const char* resistance : {"load.resistance=0.5", "load.resistance=0"}) {
      const Result result = inverter({std::string("drive.frequency=") + frequency, resistance});
      EXPECT_NEAR(figure(result, "pwm.output_frequency") / std::stod(frequency), 1, 1e-4);
      EXPECT_NEAR(figure(result, "capacitor_current.rms") / even, 1, 1e-3);
      EXPECT_NEAR(figure(result, "load_current.mean"), 0, 0.01);
    }
  }
}

TEST(Sine, ARunFromRestSettlesOnTheSteadyState) {
  const Result settled = inverter({"pwm.dead_time=2us", "run.duration=0.51s"});
  EXPECT_NEAR(figure(settled, "run.window_start"), 0.48, 1e-12);
  EXPECT_NEAR(figure(settled, "capacitor_current.rms"),
              figure(inverter({"pwm.dead_time=2us"}), "capacitor_current.rms"), 1e-7);
}

TEST(Sine, TakesFundamentalAndThdOverWholePeriodsOfAnyWindow) {
  const Result odd = inverter({"run.duration=0.5s", "run.window=47ms"});
  EXPECT_NEAR(figure(odd, "load_current.fundamental"), 20, 1e-6);
  EXPECT_NEAR(figure(odd, "load_current.thd"), figure(inverter({}), "load_current.thd"), 1e-6);
  const Result brief =
      inverter({"run.duration=0.5s", "run.window=12ms", "expect.load_current.thd.max=1"});
  EXPECT_EQ(brief.verdict(), Verdict::fail);
  EXPECT_THAT(brief.warnings, testing::ElementsAre(warning("short_window")));
}

TEST(Sine, SplitsOffThePartAtTwiceTheLineFrequency) {
  const Result single = inverter({"bridge.legs=2"});
  EXPECT_NEAR(figure(single, "capacitor_current.low_frequency_rms"), 0.8 * 20 / 2, 0.01);
  EXPECT_LT(figure(inverter({}), "capacitor_current.low_frequency_rms"), 0.02);
}

TEST(Sine, DeadTimeMakesTheFifthAndSeventhHarmonicsOfASquareWave) {
  const Result result = inverter({"pwm.dead_time=2us"});
  const double error =
      theory::dead_time_voltage(400.0 * si::volts, 2e-6 * si::seconds, 1e-4 * si::seconds).value();
  for (const int order : {5, 7}) {
    const double expected = 4 * error / (pi * order) / std::hypot(0.5, order * pi);
    EXPECT_NEAR(figure(result, "load_current.harmonic_" + std::to_string(order)) / expected, 1,
                0.05)
        << order;
  }
  EXPECT_GT(figure(result, "load_current.thd"), figure(inverter({}), "load_current.thd"));
}

TEST(Sine, OvermodulationClampsWithAWarning) {
  const Result result = inverter({"drive.modulation=2"});
  // The fundamental of a sine of amplitude 2, clipped at 1.
  EXPECT_NEAR(figure(result, "load_voltage.fundamental") /
                  (200 / std::sqrt(2.0) * (2.0 / 3 + std::sqrt(3.0) / pi)),
              1, 1e-3);
  EXPECT_THAT(result.warnings, testing::ElementsAre(warning("overmodulation")));
  EXPECT_THAT(inverter({"drive.modulation=1.15", "drive.scheme=space-vector"}).warnings,
              testing::IsEmpty());
}

TEST(Sine, WithEverySwitchOpenRectifiesOnlyAboveTheLink) {
  const auto rectified = [](double line_peak) {
    return figure(inverter({"pwm.break=true", "load.inductance=1nH",
                            setting("load.back_emf", line_peak / std::sqrt(6.0))}),
                  "supply_current.mean");
  };
  EXPECT_EQ(rectified(399), 0);
  // Six pulses of (420 V·cos θ − 400 V)/1 Ω, while that is positive.
  const double half_width = std::acos(400.0 / 420);
  EXPECT_NEAR(rectified(420), -6 / pi * (420 * std::sin(half_width) - 400 * half_width), 1e-6);
}

TEST(Sine, FindsTheEmfDownToCurrentsFarBelowTheRipple) {
  for (const char* scheme :
       {"drive.scheme=sine", "drive.scheme=space-vector", "drive.scheme=discontinuous"}) {
    for (const double amperes : {0.0, 0.1, 0.5, 1.0, 2.0, 4.0}) {
      for (const double power_factor : {1.0, 0.2, -0.8}) {
        const Overrides keys{scheme, setting("load.current", amperes),
                             setting("load.power_factor", power_factor)};
        SCOPED_TRACE(joined(keys));
        EXPECT_NEAR(
            figure(result_of(example("three-phase-drive", keys)), "load_current.fundamental"),
            amperes, 1e-6);
      }
    }
  }
}

TEST(Sine, BalancesItsEnergyOnARealLink) {
  for (const char* current : {"load.current=50A", "load.current=1A"}) {
    const PowerFlow power = result_of(example("three-phase-drive", {current})).measured.power;
    const Power used = power.leads + power.esr + power.conduction + power.diodes +
                       power.load_resistance + power.back_emf;
    EXPECT_NEAR(used / power.source, 1, 1e-6) << current;
  }
}

}  // namespace
}  // namespace pwmstage::test
