#include <gmock/gmock.h>

#include <cmath>

#include "tests/support/links.hpp"

namespace pwmstage::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

/// The bridge draws a square wave of 10 A at 1 kHz.
constexpr const char* square_wave = R"(
pwm = { frequency = "1 kHz" }
drive = { scheme = "sign-magnitude", duty = 0.5 }
supply = { voltage = "48 V" }
load = { inductance = "10 H", current = "10 A" }
capacitor = { rated_ripple = "5 A", ripple_multipliers = [["100 Hz", 0.4], ["100 kHz", 1]] }
)";

constexpr const char* inverter_text = R"(
pwm = { frequency = "20 kHz" }
drive = { scheme = "sine", modulation = 0.8, frequency = "50 Hz" }
supply = { voltage = "48 V" }
load = { resistance = "0.2 Ohm", inductance = "2 mH", current = "10 A" }
capacitor = { rated_ripple = "7 A", ripple_multipliers = [["120 Hz", 0.5], ["10 kHz", 1]] }
)";

TEST(WeightedRipple, OfASquareWaveIsTheSumOfItsHarmonics) {
  double square = 25;  // And then what each harmonic's factor adds.
  for (int order = 1; order < 100; order += 2) {
    const double factor = 0.4 + 0.6 * std::log(10.0 * order) / std::log(1000);
    square += 200 / std::pow(pi * order, 2) * (1 / (factor * factor) - 1);
  }
  const Result result = result_of(from_text(square_wave));
  EXPECT_NEAR(figure(result, "stress.ripple_per_part"), std::sqrt(square),
              1e-3 * std::sqrt(square));
  EXPECT_NEAR(figure(result, "stress.unweighted_ripple"), 5, 1e-6);
  EXPECT_THAT(failures(result), ElementsAre(HasSubstr("stress.ripple_per_part")));
}

TEST(WeightedRipple, OfAnInverterDoublesItsSlowPart) {
  const double all = 100 * 2 * 0.8 * (4 / (3 * pi) - 0.2);
  const double right = std::sqrt(all + 3 * 4 * 4);
  for (const Overrides& run :
       {Overrides{}, Overrides{"drive.frequency=47.3"},
        Overrides{"run.duration=1.3", "run.window=1.1"},
        // A stiff supply takes the slow part, but real leads might not.
        Overrides{"capacitor.capacitance=1mF", "capacitor.esr=20m", "supply.resistance=1m"}}) {
    const Result result = result_of(from_text(inverter_text, run));
    EXPECT_NEAR(figure(result, "stress.ripple_per_part"), right, 0.005 * right) << joined(run);
    EXPECT_EQ(result.verdict(), Verdict::fail);
  }
}

TEST(WeightedRipple, FindsTheSlowBurstInALongRun) {
  // Only the burst's ripple is slow, and it is not where the plain RMS is greatest.
  const std::string text = std::string(inverter_text) + R"(
[[event]]
at = 1.5
set = { "drive.modulation" = 0.3, "load.current" = 12 })";
  const Overrides run{"capacitor.ripple_multipliers=[[120,0.1],[1e3,1]]",
                      "pwm.frequency=4k",
                      "load.inductance=5mH",
                      "load.resistance=1",
                      "run.duration=6",
                      "capacitor.rated_ripple=35"};
  const Result result = result_of(from_text(text, run));
  EXPECT_NEAR(figure(result, "stress.worst_second_ripple"), 40.2, 0.4);
  EXPECT_THAT(failures(result), ElementsAre(HasSubstr("in the run's worst second")));
}

TEST(WeightedRipple, ALevelCurveIsAnotherRating) {
  for (const Overrides& link : {Overrides{}, with_ceramics, on_mains, with_brake + regenerating}) {
    const Result plain = result_of(from_text(plain_drive, link));
    const Result halved = result_of(
        from_text(plain_drive, link + Overrides{"capacitor.ripple_multipliers=[[100,0.5]]"}));
    EXPECT_NEAR(figure(halved, "stress.ripple_per_part"),
                2 * figure(plain, "stress.ripple_per_part"), 1e-9)
        << joined(link);
  }
}

TEST(CoreTemperature, StandsAboveTheAirByItsLossAndSetsTheLife) {
  const Overrides part{"capacitor.ripple_multipliers=[[100,0.5]]",
                       "capacitor.esr=40m",
                       "capacitor.count=4",
                       "capacitor.ambient=60",
                       "capacitor.rated_temperature=105",
                       "capacitor.rated_life=2000h"};
  const Result result =
      result_of(from_text(square_wave, part + Overrides{"capacitor.thermal_resistance=60"}));
  EXPECT_NEAR(figure(result, "stress.core_temperature"), 60 + 60 * 0.04 * 2.5 * 2.5, 1e-5);
  EXPECT_NEAR(figure(result, "stress.estimated_life") / 3600, 2000 * std::exp2((110 - 75) / 10.0),
              0.1);
  EXPECT_THAT(failures(result), IsEmpty());
  EXPECT_THAT(failures(result_of(
                  from_text(square_wave, part + Overrides{"capacitor.thermal_resistance=200"}))),
              ElementsAre(HasSubstr("stress.core_temperature is 110.0 C")));
  // A factor above 1 helps the rating, but not the heat.
  EXPECT_NEAR(
      figure(result_of(from_text(
                 square_wave, part + Overrides{"capacitor.thermal_resistance=60",
                                               "capacitor.ripple_multipliers=[[1Hz,1],[10Hz,2]]"})),
             "stress.core_temperature"),
      60 + 60 * 0.04 * 1.25 * 1.25, 1e-5);
}

TEST(CapacitorHeatKeys, SayWhatIsWrong) {
  EXPECT_THAT(complaint(plain_drive, {"capacitor.ripple_multipliers=[[0.12,0.5],[100,1]]"}),
              HasSubstr(R"("0.12 kHz", or "0.12 Hz")"));
  EXPECT_THAT(complaint(plain_drive, {"capacitor.thermal_resistance=30"}),
              HasSubstr("capacitor.ambient"));
  EXPECT_THAT(complaint(plain_drive, {"capacitor.ripple_multipliers=[[0,0.5]]"}),
              HasSubstr("is zero"));
  EXPECT_THAT(complaint(plain_drive, {"capacitor.ripple_multipliers=[[120,50]]"}),
              HasSubstr("for a percentage"));
  EXPECT_THAT(complaint(plain_drive, {"capacitor.ripple_multipliers=[[1k,1],[120,0.5]]"}),
              HasSubstr("rising order"));
  EXPECT_THAT(
      from_text(plain_drive, {"capacitor.ripple_multipliers=[[1k,1.3],[10k,1.4]]"}).warnings,
      Contains(warning("left_out", "ripple_multipliers")));
}

TEST(PartsInSeries, AreOnePartOfTwiceTheImpedanceAndTheVoltage) {
  const Result strings = result_of(
      from_text(plain_drive, {"capacitor.series=2", "capacitor.count=3", "capacitor.esl=10nH",
                              "capacitor.rated_voltage=25", "capacitor.bias=[[0,1],[30,0.5]]"}));
  const Result single = result_of(from_text(
      plain_drive,
      {"capacitor.capacitance=500uF", "capacitor.esr=30m", "capacitor.count=3",
       "capacitor.esl=20nH", "capacitor.rated_voltage=50", "capacitor.bias=[[0,1],[60,0.5]]"}));
  for (const char* path :
       {"link_voltage.peak_to_peak", "stress.ripple_per_part", "stress.voltage_ratio"}) {
    EXPECT_NEAR(figure(strings, path), figure(single, path), 1e-9) << path;
  }
  EXPECT_NEAR(2 * figure(strings, "stress.esr_loss_per_part"),
              figure(single, "stress.esr_loss_per_part"), 1e-9);
}

}  // namespace
}  // namespace pwmstage::test
