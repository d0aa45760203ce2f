// What is typed in doubt, and what is said of it.

#include <gmock/gmock.h>

#include "tests/support/scenarios.hpp"

namespace pwmstage::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

const std::string without_slips =
    "[pwm]\nfrequency = 2e4\n[drive]\nduty = 0.6\n[supply]\nvoltage = 48\n[load]\ninductance = "
    "5e-4\n";

TEST(Slips, APointThatMaySeparateThousandsKeepsItsMeaningWithAWarning) {
  for (const char* typed : {"'2.200 uF'", "2.200uF", "'2.200u'"}) {
    const Scenario scenario = from_text(without_slips + "[capacitor]\ncapacitance = " + typed);
    EXPECT_EQ(scenario.initial.stage.capacitor->capacitance.value(), 2.2e-6);
    EXPECT_THAT(scenario.warnings, ElementsAre(HasSubstr("thousands"))) << typed;
  }
  EXPECT_THAT(from_text(without_slips + "resistance = 20.000").warnings,
              ElementsAre(HasSubstr("taken as 20 Ohm")));
  EXPECT_THAT(from_text(without_slips, {"pwm.frequency=20.000 Hz"}).warnings,
              ElementsAre(HasSubstr("taken as 20 Hz")));
  for (const char* plain : {"load.resistance=0.200", "load.resistance=4.224",
                            "load.resistance=2.20", "drive.duty=1.000"}) {
    EXPECT_THAT(from_text(without_slips, {plain}).warnings, IsEmpty()) << plain;
  }
}

TEST(Slips, AMissingPrefixOrUnitThatWouldEaseACheckIsWarnedOf) {
  for (const char* key :
       {"bridge.on_resistance=5", "capacitor.rated_ripple=2100", "capacitor.rated_ripple=85",
        "check.tolerance=1", "expect.stress.estimated_life.min=50000",
        "expect.stress.ripple_ratio.max=80"}) {
    EXPECT_THAT(fault("bank", {key}).warnings, ElementsAre(HasSubstr("--set"))) << key;
  }
}

TEST(Slips, WhatIsNotModelledIsSaidToBeSo) {
  for (const char* key :
       {"capacitor.tolerance", "capacitor.bulk.tolerance", "supply.current_limit", "bridge.snubber",
        "bridge.rated_voltage", "motor.cogging", "motor.ld", "capacitor.leakage"}) {
    EXPECT_THAT(complaint(without_slips, {std::string(key) + "=1"}),
                AllOf(HasSubstr("not modelled"), Not(HasSubstr("did you mean"))));
  }
  EXPECT_THAT(complaint(without_slips, {"load.esr=1"}), HasSubstr("only capacitor.esr"));
  EXPECT_THAT(complaint(without_slips, {"suply.voltage=1"}),
              HasSubstr("did you mean supply.voltage"));
  EXPECT_THAT(complaint(without_slips, {"capacitor.capacitance=4x470uF"}),
              HasSubstr("capacitor.count"));
}

TEST(Slips, AQuantityNeedsNoQuotes) {
  const Scenario scenario =
      from_text(without_slips +
                "resistance = 0,5 m\u03A9 # Cold\nback_emf=-4k7\n[expect]\n'load_current.max' = { "
                "min = 1A, max = 2.5 A }");
  EXPECT_EQ(scenario.initial.stage.load.resistance.value(), 0.5e-3);
  EXPECT_EQ(scenario.initial.stage.load.back_emf.value(), -4700);
  EXPECT_EQ(scenario.limits.at(0).max, 2.5);
}

TEST(Slips, ARepeatedHeadingIsOneMistake) {
  EXPECT_EQ(complaint(without_slips + "[supply]\nsinks_current = true\n"),
            "test.toml:9: supply: this heading is given twice: put its keys under one");
}

TEST(Slips, ANameInALegacyCodePageIsWarnedOfButAUnitIsNot) {
  EXPECT_THAT(from_text("name = '\xCF\xF0\xE8'\n" + without_slips).warnings,
              ElementsAre(HasSubstr("Windows-1252")));
  EXPECT_THAT(from_text("name = 'a'\n" + without_slips + "resistance = '5 \xB5Ohm'").warnings,
              IsEmpty());
}

TEST(Overrides, ReplaceAValueThatTheFileHasWrong) {
  const std::string text = without_slips + "resistance = -1\n";
  EXPECT_EQ(from_text(text, {"load.resistance=2"}).initial.stage.load.resistance.value(), 2);
  EXPECT_THAT(complaint(text, {"load.inductance=1"}), HasSubstr("is negative"));
}

TEST(Overrides, AreNotUndoneInSilenceByAnEventAtTimeZero) {
  const std::string text = without_slips + "[[event]]\nat = 0\nset = { 'drive.duty' = 0.1 }\n";
  EXPECT_THAT(from_text(text, {"run.duration=1ms", "drive.duty=0.9"}).warnings,
              ElementsAre(HasSubstr("time zero")));
}

}  // namespace
}  // namespace pwmstage::test
