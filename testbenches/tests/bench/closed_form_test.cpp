#include <gmock/gmock.h>

#include <cmath>

#include "pwmstage/bench/checks/formula_checks.hpp"
#include "pwmstage/bench/checks/verdict.hpp"
#include "pwmstage/bench/estimates/estimates.hpp"
#include "tests/support/kernel_test.hpp"
#include "tests/support/scenarios.hpp"
#include "tool/study/explain.hpp"

namespace pwmstage::test {
namespace {

Overrides random_ideal_point(Random& random) {
  const double volts = random.decades(1, 1000);
  const double frequency = random.decades(100, 1e6);
  const double henrys = random.decades(1e-6, 1);
  const double ripple = volts / frequency / henrys;
  Overrides keys{
      setting("pwm.clock", random.one_of({48e6, 100e6, 168e6, 170e6})),
      setting("pwm.frequency", frequency),
      random.chance(0.5) ? "pwm.alignment=center" : "pwm.alignment=edge",
      setting("supply.voltage", volts),
      setting("load.inductance", henrys),
      setting("load.current",
              random.one_of({-1, 1}) * std::min(ripple * random.zero_or_decades(1e-3, 1e2), 1e6))};
  const auto duty = [&] {
    return random.chance(0.1) ? random.one_of({0.0, 0.5, 1.0}) : random.between(0, 1);
  };
  if (random.chance(0.7)) {
    keys.insert(keys.end(), {setting("drive.duty_a", duty()), setting("drive.duty_b", duty())});
  } else {
    keys.insert(keys.end(),
                {random.chance(0.5) ? "drive.scheme=bipolar" : "drive.scheme=sign-magnitude",
                 setting("drive.duty", 2 * duty() - 1)});
  }
  return keys;
}

TEST(IdealPoints, AgreeWithTheClosedFormsOnTheSystemCBench) {
  Random random(1);
  for (int count = 0; count < 1200 && !HasFailure(); ++count) {
    const Overrides keys = random_ideal_point(random);
    SCOPED_TRACE(joined(keys));
    in_own_process([&] {
      const Result result = evaluate(prepare(from_text("", keys)), on_the_kernel());
      EXPECT_EQ(result.verdict(), Verdict::pass);
      EXPECT_EQ(result.comparisons.size(), 22);
      for (const Comparison& comparison : result.comparisons) {
        EXPECT_LE(std::abs(comparison.deviation), 1e-6) << comparison.figure->path;
      }
    });
  }
}

TEST(IdealPoints, HaveOrthogonalRampAndPulseParts) {
  Random random(2);
  int with_both_parts = 0;
  for (int count = 0; count < 300; ++count) {
    const Overrides keys = random_ideal_point(random);
    const Result result = result_of(from_text("", keys));
    const auto [ramp, pulse, correlation] = result.measured.ripple_parts.value();
    if (std::min(ramp, pulse) > result.predicted.resolution) {
      ++with_both_parts;
      EXPECT_NEAR(correlation, 0, 1e-6) << joined(keys);
      EXPECT_NEAR(std::hypot(ramp.value(), pulse.value()) / figure(result, "capacitor_current.rms"),
                  1, 1e-6);
    }
  }
  EXPECT_GT(with_both_parts, 150);
}

TEST(RampAndPulse, AreNotOrthogonalOnceTheLoadsTimeConstantIsNearThePeriod) {
  EXPECT_GT(result_of(reference("ideal-slow-chopper")).measured.ripple_parts.value().correlation,
            0.05);
}

TEST(WrongModel, WithACompareOffByOneClockFailsTheCheck) {
  const Start right = prepare(reference("ideal-motoring"));
  const Start wrong =
      prepare(reference("ideal-motoring", {setting("drive.duty_a", 2941.0 / 4200)}));
  ASSERT_EQ(evaluate(right).verdict(), Verdict::pass);

  // The waveforms of a timer that switches a clock late, judged by the registers that it was given.
  Result result = evaluate(wrong);
  result.axes[0].pwm = evaluate(right).axes[0].pwm;
  estimate(right.scenario, Ripple::whole, result);
  result.checks = formula_checks(right.scenario, result);
  EXPECT_EQ(result.verdict(), Verdict::fail);
}

TEST(Verdict, IsUncheckedForARealCircuitUntilItIsGivenACheck) {
  EXPECT_EQ(result_of(reference("dead-motoring")).verdict(), Verdict::unchecked);
  EXPECT_EQ(result_of(reference("dead-motoring", {"check.tolerance=10%"})).verdict(),
            Verdict::pass);
  EXPECT_EQ(result_of(reference("dead-motoring", {"check.tolerance=0.5%"})).verdict(),
            Verdict::fail);
  EXPECT_EQ(
      result_of(reference("dead-motoring", {"expect.capacitor_current.rms.max=5.19A"})).verdict(),
      Verdict::pass);
  EXPECT_EQ(
      result_of(reference("dead-motoring", {"expect.capacitor_current.rms.max=5.18A"})).verdict(),
      Verdict::fail);
  EXPECT_EQ(
      result_of(reference("dead-motoring", {"expect.capacitor_current.rms.min=5.19A"})).verdict(),
      Verdict::fail);
}

TEST(Verdict, FailsACheckThatHasNothingToGoOn) {
  EXPECT_EQ(result_of(example("coast", {"check.tolerance=100%"})).verdict(), Verdict::fail);
  EXPECT_EQ(result_of(reference("dead-motoring", {"expect.load_current.thd.max=1"})).verdict(),
            Verdict::fail);
}

TEST(Coast, IsBipolarWhileItsCurrentFlows) {
  for (const double sign : {1, -1}) {
    const Result result = result_of(reference(
        "ideal-motoring",
        {"drive.scheme=coast", setting("drive.duty", sign * 0.75), setting("load.current", sign)}));
    EXPECT_EQ(result.verdict(), Verdict::pass);
    EXPECT_NEAR(figure(result, "load_voltage.mean"), sign * 10, 1e-8);
  }
}

TEST(LinkRipple, MatchesItsClosedFormWhenTheLeadsPassOnlyTheMean) {
  for (const char* scheme :
       {"drive.scheme=unipolar", "drive.scheme=bipolar", "pwm.alignment=edge"}) {
    const Result result = result_of(
        reference("ideal-motoring", {"drive.duty=0.4", scheme, "capacitor.capacitance=2mF",
                                     "capacitor.esr=2mOhm", "supply.inductance=0.1H"}));
    for (const std::string name : {"link_voltage.peak_to_peak", "link_voltage.ripple_rms"}) {
      EXPECT_NEAR(figure(result, name) / figure(result, "predicted." + name), 1, 1e-3) << scheme;
    }
  }
}

TEST(Stress, ThreePartsFailAHalfDutyChopperAndFourPass) {
  Overrides keys{"drive.duty=0.5", "capacitor.rated_ripple=1.5A", "capacitor.count=3",
                 "supply.inductance=1mH", "load.current=10A"};
  const Result three = result_of(reference("link-drive", keys));
  EXPECT_NEAR(figure(three, "capacitor_current.rms"), 5.0, 0.01);
  EXPECT_NEAR(figure(three, "stress.esr_loss_per_part"), 0.015 * 25 / 9, 1e-4);
  EXPECT_EQ(three.verdict(), Verdict::fail);
  keys.emplace_back("capacitor.count=4");
  EXPECT_EQ(result_of(reference("link-drive", keys)).verdict(), Verdict::pass);
  keys.emplace_back("capacitor.rated_voltage=47.9V");
  EXPECT_EQ(result_of(reference("link-drive", keys)).verdict(), Verdict::fail);
}

TEST(Stress, GivesTheBridgesLossesAndTheSupplysShare) {
  // Four dead times a period, each with one diode in place of a switch.
  const Result result = result_of(reference("dead-motoring"));
  const double amperes = 10.4827707;
  EXPECT_NEAR(figure(result, "power.diode_loss") / (0.04 * 0.8 * amperes), 1, 1e-3);
  EXPECT_NEAR(figure(result, "power.conduction_loss") / (1.96 * 0.005 * amperes * amperes), 1,
              1e-3);
  // 10 mΩ beside 20 mΩ and a little reactance.
  EXPECT_NEAR(figure(result_of(reference("link-stiff-battery")), "stress.supply_ripple_share"),
              2.0 / 3, 0.01);
}

Explanation explained(const Scenario& scenario) {
  const Result result = result_of(scenario);
  Explanation explanation = explain(scenario, result);
  Current sum = explanation.closed_form.value();
  for (const auto& contribution : explanation.contributions) {
    sum += contribution.change;
  }
  EXPECT_NEAR(sum.value(), figure(result, "capacitor_current.rms"), 1e-12);
  return explanation;
}

TEST(Explain, TellsAResonantLinkWhy) {
  const Explanation explanation = explained(reference("link-resonant"));
  EXPECT_NEAR(explanation.closed_form->value(), 0.9, 0.01);
  EXPECT_THAT(explanation.reason,
              testing::HasSubstr(
                  "resonate with the capacitor at 41.1 kHz, near the strong harmonic at 40 kHz"));
  EXPECT_TRUE(explanation.resonance);
}

TEST(Explain, TellsAStiffBatteryWhy) {
  const Explanation explanation = explained(reference("link-stiff-battery"));
  EXPECT_NEAR(explanation.closed_form->value(), 4.9, 0.01);
  EXPECT_THAT(explanation.reason, testing::HasSubstr("the supply takes a share of the ripple"));
  EXPECT_FALSE(explanation.resonance);
}

TEST(Explain, GivesDeadTimeWhatTheLostDutyIsWorth) {
  const auto pulse = [](double duty) { return 10.4827707 * std::sqrt(duty * (1 - duty)); };
  const Explanation explanation = explained(reference("dead-motoring"));
  EXPECT_EQ(explanation.contributions[1].effect, "dead time");
  EXPECT_NEAR(explanation.contributions[1].change.value(), pulse(0.58) - pulse(0.6), 5e-4);
}

TEST(Explain, ShowsDutyRounding) {
  // Ten ticks turn a duty of 0.24 into 0.2.
  const Explanation explanation = explained(
      reference("ideal-edge", {"pwm.frequency=16.8MHz", "drive.duty_a=0.24", "drive.duty_b=0"}));
  EXPECT_NEAR(explanation.duty_rounding.value().value(), 0.4 - std::sqrt(0.24 * 0.76), 1e-6);
}

TEST(Explain, CoversTransientsFirmwareAndSineModulation) {
  EXPECT_NE(explained(example("over-current-trip")).contributions.at(1).change.value(), 0);
  EXPECT_EQ(explained(reference("link-startup")).contributions.back().effect, "the transient");
  EXPECT_EQ(explained(example("three-phase-drive")).contributions.front().effect, "load ripple");
}

}  // namespace
}  // namespace pwmstage::test
