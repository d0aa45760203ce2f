#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <complex>
#include <numeric>
#include <vector>

#include "pwmstage/theory/capacitor_life.hpp"
#include "pwmstage/theory/fixed_duty.hpp"
#include "pwmstage/theory/sine.hpp"
#include "tests/support/random.hpp"

namespace pwmstage::theory {
namespace {

/// With I_R0 at 1 A, figures read as the article gives them.
OperatingPoint point(double duty_a, double duty_b, double amperes,
                     Pulses pulses = Pulses::center_aligned) {
  return {pulses, duty_a, duty_b, amperes * si::amperes, 1.0 * si::amperes};
}

TEST(FixedDutyTheory, GivesTheArticlesPublishedRamps) {
  EXPECT_NEAR(ramp_rms(point(0.2, 0.8, 0)).value(), 0.026833, 5e-7);
  EXPECT_NEAR(ramp_rms(point(0.1, 0.9, 0)).value(), 0.020656, 5e-7);
  EXPECT_NEAR(ramp_rms(point(0.7, 0.1, 0)).value(), 0.035496, 5e-7);
}

TEST(FixedDutyTheory, RampIsGreatestAtADutyOfSixTenths) {
  const auto ramp = [](double d) { return ramp_rms(point(0.5 + d / 2, 0.5 - d / 2, 0)); };
  EXPECT_GT(ramp(0.6), ramp(0.599));
  EXPECT_GT(ramp(0.6), ramp(0.601));
}

TEST(FixedDutyTheory, RampEqualsPulseAtTheLandmarkCurrents) {
  for (const OperatingPoint& at :
       {point(5. / 6, 1. / 6, 1. / 18), point(5. / 6, 1. / 6, 1. / 9, Pulses::edge_aligned)}) {
    EXPECT_NEAR(ramp_rms(at).value(), pulse_rms(at).value(), 1e-15);
  }
}

TEST(FixedDutyTheory, AtNoLoadTheSpanIsTwiceWhatTheArticleTabulates) {
  EXPECT_NEAR((capacitor_max(point(0.8, 0.2, 0)) - capacitor_min(point(0.8, 0.2, 0))).value(), 0.12,
              1e-15);
}

TEST(FixedDutyTheory, ThereIsNoCurrentAtZeroOrFullDuty) {
  for (const OperatingPoint& at :
       {point(0.3, 0.3, 5), point(1, 0, 5), point(0, 1, 5), point(1, 0, 5, Pulses::bipolar)}) {
    EXPECT_EQ(capacitor_rms(at).value(), 0);
    EXPECT_EQ(capacitor_max(at).value(), 0);
    EXPECT_EQ(capacitor_min(at).value(), 0);
  }
}

constexpr int slots = 20'000;

double mean_of(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / slots;
}

std::vector<double> about_mean(std::vector<double> values) {
  const double mean = mean_of(values);
  std::for_each(values.begin(), values.end(), [mean](double& value) { value -= mean; });
  return values;
}

double rms_of(const std::vector<double>& values) {
  return std::sqrt(std::inner_product(values.begin(), values.end(), values.begin(), 0.0) / slots);
}

/// The waveforms added up slot by slot, from nothing but the switching pattern.
struct Sampled {
  explicit Sampled(const OperatingPoint& at) {
    std::vector<double> polarity;
    double flux = 0;
    for (int slot = 0; slot < slots; ++slot) {
      const double time = (slot + 0.5) / slots;
      const double carrier = at.pulses == Pulses::edge_aligned ? time : 1 - std::abs(2 * time - 1);
      const int a = carrier < at.duty_a ? 1 : 0;
      const int b = at.pulses == Pulses::bipolar ? 1 - a : carrier < at.duty_b ? 1 : 0;
      const double rise = (a - b - (at.duty_a - at.duty_b)) / slots;
      polarity.push_back(a - b);
      load_ripple.push_back(flux + rise / 2);
      flux += rise;
    }
    load_ripple = about_mean(load_ripple);
    for (std::size_t slot = 0; slot < slots; ++slot) {
      capacitor.push_back(polarity[slot] * (at.load_current.value() + load_ripple[slot]));
    }
    capacitor = about_mean(capacitor);
  }

  [[nodiscard]] double harmonic(int order) const {
    std::complex<double> sum;
    for (std::size_t slot = 0; slot < slots; ++slot) {
      sum += capacitor[slot] *
             std::polar(2.0 / slots, 2 * pi * order * static_cast<double>(slot) / slots);
    }
    return std::abs(sum);
  }

  /// Over a period of 1 s.
  [[nodiscard]] std::vector<double> link_ripple(double farads, double ohms) const {
    std::vector<double> drop;
    double charge = 0;
    for (const double current : capacitor) {
      drop.push_back((charge + current / slots / 2) / farads + ohms * current);
      charge += current / slots;
    }
    return about_mean(drop);
  }

  std::vector<double> load_ripple;
  std::vector<double> capacitor;
};

TEST(FixedDutyTheory, MatchesWaveformsAddedUpSlotBySlot) {
  test::Random random(1);
  constexpr double slot_error = 1.0 / slots;  // A peak lies half a slot from the nearest sample.
  for (int count = 0; count < 60; ++count) {
    const auto pulses =
        random.one_of({Pulses::center_aligned, Pulses::edge_aligned, Pulses::bipolar});
    const double duty_a = std::round(random.between(1, 99)) / 100;
    const double duty_b =
        pulses == Pulses::bipolar ? 1 - duty_a : std::round(random.between(0, 100)) / 100;
    const OperatingPoint at = point(duty_a, duty_b, random.between(-0.3, 0.3), pulses);
    SCOPED_TRACE(testing::Message() << count << ": " << duty_a << ", " << duty_b);
    const Sampled sampled(at);
    const auto [min, max] = std::minmax_element(sampled.capacitor.begin(), sampled.capacitor.end());
    EXPECT_NEAR(load_ripple_rms(at).value(), rms_of(sampled.load_ripple), 1e-7);
    EXPECT_NEAR(load_ripple_peak(at).value(),
                *std::max_element(sampled.load_ripple.begin(), sampled.load_ripple.end()),
                slot_error);
    EXPECT_NEAR(capacitor_rms(at).value(), rms_of(sampled.capacitor), 1e-7);
    EXPECT_NEAR(capacitor_max(at).value(), *max, slot_error);
    EXPECT_NEAR(capacitor_min(at).value(), *min, slot_error);
    for (int order = 1; order <= 6; ++order) {
      EXPECT_NEAR(capacitor_harmonic(at, order).value(), sampled.harmonic(order), 1e-7);
    }
    const double ohms = random.zero_or_decades(0.01, 1);
    const LinkRipple link = link_ripple(at, 1.0 * si::seconds, 2.0 * si::farads, ohms * si::ohms);
    const std::vector<double> drop = sampled.link_ripple(2, ohms);
    const auto [lowest, highest] = std::minmax_element(drop.begin(), drop.end());
    EXPECT_NEAR(link.rms.value(), rms_of(drop), 1e-7);
    EXPECT_NEAR(link.peak_to_peak.value(), *highest - *lowest, 2 * slot_error);
  }
}

TEST(SineTheory, ThreePhaseRipplePeaksAsKolarAndRoundGive) {
  const auto ripple = [](double m) {
    return three_phase_capacitor_rms({m, 1, 1.0 * si::amperes}).value();
  };
  EXPECT_NEAR(ripple(0.6126), 0.6497, 5e-5);
  EXPECT_GT(ripple(0.6126), std::max(ripple(0.6124), ripple(0.6128)));
}

TEST(SineTheory, SinglePhaseRippleMatchesACountOfPulses) {
  const double modulation = 0.8;
  const double lag = 0.7;
  std::vector<double> mean_squares;
  std::vector<double> means;
  for (int slot = 0; slot < slots; ++slot) {
    const double angle = 2 * pi * (slot + 0.5) / slots;
    const double current = std::sqrt(2.0) * std::sin(angle - lag);
    means.push_back(modulation * std::sin(angle) * current);
    mean_squares.push_back(modulation * std::abs(std::sin(angle)) * current * current);
  }
  const SinePoint at{modulation, std::cos(lag), 1.0 * si::amperes};
  EXPECT_NEAR(single_phase_capacitor_rms(at).value(),
              std::sqrt(mean_of(mean_squares) - std::pow(mean_of(means), 2)), 1e-7);
  EXPECT_NEAR(single_phase_double_frequency_rms(at).value(), rms_of(about_mean(means)), 1e-7);
}

TEST(SineTheory, DeadTimeTakesItsShareOfTheLink) {
  EXPECT_NEAR(
      dead_time_voltage(48.0 * si::volts, 500e-9 * si::seconds, 50e-6 * si::seconds).value(), 0.48,
      1e-15);
}

TEST(CapacitorLife, DoublesEveryTenKelvinsAndAnswersToRipple) {
  const LifeRating rated{1000.0 * si::seconds, 378.0 * si::kelvins, 2.0 * si::amperes};
  const auto life = [&](double kelvins, double amperes) {
    return estimated_life(rated, kelvins * si::kelvins, amperes * si::amperes).value();
  };
  EXPECT_NEAR(life(378, 2), 1000, 1e-9);
  EXPECT_NEAR(life(348, 2), 8000, 1e-9);
  EXPECT_NEAR(life(378, 0), 1000 * std::sqrt(2.0), 1e-9);
  EXPECT_NEAR(life(378, 4), 1000.0 / 8, 1e-9);
}

}  // namespace
}  // namespace pwmstage::theory
