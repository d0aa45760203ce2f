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
    EXPECT_EQ(scenario.link.lumped()->capacitance.value(), 2.2e-6);
    EXPECT_THAT(scenario.warnings, ElementsAre(warning("likely_slip"))) << typed;
  }
  EXPECT_THAT(from_text(without_slips + "resistance = 20.000").warnings,
              ElementsAre(warning("likely_slip", "20 Ohm")));
  EXPECT_THAT(from_text(without_slips, {"pwm.frequency=20.000 Hz"}).warnings,
              ElementsAre(warning("likely_slip", "20 Hz")));
  for (const char* plain : {"load.resistance=0.200", "load.resistance=4.224",
                            "load.resistance=2.20", "drive.duty=1.000"}) {
    EXPECT_THAT(from_text(without_slips, {plain}).warnings, IsEmpty()) << plain;
  }
}

TEST(Slips, ABareNumberThatIsUnlikelyInSiIsRefusedWithBothSpellings) {
  for (const auto& [key, typed, likely, same] : std::vector<std::array<std::string, 4>>{
           {"bridge.on_resistance", "5", "5 mOhm", "5 Ohm"},
           {"capacitor.capacitance", "470", "470 uF", "470 F"},
           {"capacitor.esl", "15", "15 nH", "15 H"},
           {"capacitor.rated_ripple", "2100", "2.1 A", "2100 A"},
           {"capacitor.rated_ripple", "850", "850 mA", "850 A"},
           {"capacitor.rated_life", "5000", "5000 h", "5000 s"},
           {"check.tolerance", "1", "1 %", "100 %"},
           {"expect.stress.estimated_life.min", "50000", "50000 h", "50000 s"},
           {"expect.stress.ripple_ratio.max", "80", "80 %", "8000 %"},
           {"expect.stress.core_temperature.max", "230", "230 C", "230 K"}}) {
    const auto with = [&, &name = key](const std::string& value) {
      const std::string assignment = std::string(name).append("=").append(value);
      return complaint(without_slips,
                       {"capacitor.capacitance=1mF", "capacitor.esr=40m", "capacitor.ambient=40",
                        "capacitor.rated_ripple=2", "capacitor.rated_temperature=105",
                        "capacitor.thermal_resistance=9", assignment});
    };
    EXPECT_THAT(with(typed), AllOf(HasSubstr('"' + likely + '"'), HasSubstr('"' + same + '"')));
    EXPECT_EQ(with(likely), "no complaint");
    EXPECT_EQ(with(same), "no complaint");
  }
}

TEST(Slips, ABareNumberThatSuitsItsBoardKeepsItsMeaning) {
  const Scenario fan = from_text(
      without_slips, {"supply.voltage=325", "load.resistance=12", "bridge.on_resistance=2.4",
                      "capacitor.capacitance=47u", "capacitor.esr=4", "capacitor.rated_ripple=6"});
  EXPECT_EQ(fan.axes[0].initial.bridge.on_resistance.value(), 2.4);
  EXPECT_THAT(complaint(without_slips,
                        {"supply.voltage=325", "load.resistance=0.1", "bridge.on_resistance=2.4"}),
              HasSubstr("2.4 mOhm"));
}

TEST(Slips, EveryOtherBareTemperatureKeepsItsMeaning) {
  for (const auto& [typed, kelvins] :
       {std::pair(-60.0, 213.15), std::pair(200.0, 473.15), std::pair(233.15, 233.15)}) {
    const Scenario scenario = fault("bank", {"capacitor.ambient=" + std::to_string(typed)});
    EXPECT_NEAR(scenario.capacitors[0].ambient->value(), kelvins, 1e-9);
  }
}

TEST(Slips, SwappedLettersAreOneSlip) {
  EXPECT_THAT(complaint(without_slips, {"capacitor.ers=1"}), HasSubstr("capacitor.esr?"));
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
  EXPECT_EQ(scenario.axes[0].initial.load.resistance.value(), 0.5e-3);
  EXPECT_EQ(scenario.axes[0].initial.load.back_emf.value(), -4700);
  EXPECT_EQ(scenario.limits.at(0).max, 2.5);
}

TEST(Slips, ARepeatedHeadingIsOneMistake) {
  EXPECT_EQ(complaint(without_slips + "[supply]\nsinks_current = true\n"),
            "test.toml:9: supply: this heading is given twice: put its keys under one");
}

TEST(Overrides, ReplaceAValueThatTheFileHasWrong) {
  const std::string text = without_slips + "resistance = -1\n";
  EXPECT_EQ(from_text(text, {"load.resistance=2"}).axes[0].initial.load.resistance.value(), 2);
  EXPECT_THAT(complaint(text, {"load.inductance=1"}), HasSubstr("is negative"));
}

TEST(Overrides, AreNotUndoneInSilenceByAnEventAtTimeZero) {
  const std::string text = without_slips + "[[event]]\nat = 0\nset = { 'drive.duty' = 0.1 }\n";
  EXPECT_THAT(from_text(text, {"run.duration=1ms", "drive.duty=0.9"}).warnings,
              ElementsAre(warning("not_simulated")));
}

}  // namespace
}  // namespace pwmstage::test
