#include <fmt/core.h>
#include <gmock/gmock.h>

#include <cmath>

#include "tests/support/scenarios.hpp"

namespace pwmstage::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

const std::string ideal = R"(
pwm.frequency = "20 kHz"
drive.duty = 0.6
load.inductance = "500 uH"
[supply]
voltage = "48 V"
)";
const std::string leads = ideal + "resistance = '20 mOhm'\ninductance = '2 uH'\n";
const std::string plain_bank = leads + "[capacitor]\ncapacitance = '470 uF'\nesr = '40 mOhm'\n";
const std::string named = leads + R"(
[capacitor.Z-bulk]
capacitance = "100 uF"
esr = "90 mOhm"
esl = "30 nH"
count = 3
[capacitor.ceramic]
capacitance = "20 uF"
esr = "40 mOhm"
count = 10
bias = [[0, 1], ["24 V", "70 %"], ["72 V", "30 %"]]
)";

std::vector<std::string> names_in(const Scenario& scenario) {
  std::vector<std::string> names;
  for (const NamedBank& each : scenario.link.banks) {
    names.push_back(each.name);
  }
  return names;
}

std::string with_banks(std::string text, int count) {
  for (int bank = 0; bank < count; ++bank) {
    text += fmt::format("[capacitor.c{}]\ncapacitance = 1e-6\n", bank);
  }
  return text;
}

TEST(Banks, KeepTheFilesOrderAndSpellingAndTakeTheirCount) {
  const Scenario scenario = from_text(named);
  EXPECT_THAT(names_in(scenario), ElementsAre("Z-bulk", "ceramic"));
  EXPECT_THAT(scenario.warnings, IsEmpty());
  const CapacitorBank& bulk = scenario.link.banks[0].bank;
  EXPECT_DOUBLE_EQ(bulk.capacitance.value(), 300e-6);
  EXPECT_DOUBLE_EQ(bulk.esr.value(), 30e-3);
  EXPECT_DOUBLE_EQ(bulk.esl.value(), 10e-9);
  // At 48 V the ceramics keep half, which is a quarter of the whole.
  EXPECT_DOUBLE_EQ(scenario.link.lumped()->capacitance.value(), 400e-6);
  EXPECT_DOUBLE_EQ(scenario.link.lumped()->esr.value(), 30e-3 * 9 / 16 + 4e-3 / 16);
}

TEST(Banks, APlainOneIsSimpleAloneAndIsMainBesideOthers) {
  EXPECT_THAT(names_in(from_text(plain_bank)), ElementsAre(""));
  EXPECT_FALSE(
      from_text(plain_bank, {"capacitor.esl=0", "capacitor.bias=[]"}).link.has_extra_parts());
  for (const char* count : {"capacitor.count=2", "capacitor.Main.count=2"}) {
    const Scenario scenario = from_text(plain_bank, {"capacitor.ceramic.capacitance=10u", count});
    EXPECT_THAT(names_in(scenario), ElementsAre("main", "ceramic"));
    EXPECT_EQ(scenario.capacitors[0].count, 2);
    EXPECT_EQ(scenario.capacitors[1].count, 1);
    EXPECT_THAT(scenario.warnings, IsEmpty());
  }
  EXPECT_THAT(complaint(named, {"capacitor.ambient=60"}), HasSubstr("put this in each bank"));
  EXPECT_THAT(complaint(plain_bank + "[capacitor.main]\ncapacitance = 1e-6"),
              HasSubstr("rename one"));
}

TEST(Banks, ASlipInANameNeverPassesInSilence) {
  EXPECT_EQ(from_text(named, {"CAPACITOR.z_BULK.Count=5"}).capacitors[0].count, 5);
  EXPECT_THAT(complaint(named, {"capacitor.ceramik.count=5"}),
              AllOf(HasSubstr("no bank ceramik"), HasSubstr("Z-bulk and ceramic"),
                    HasSubstr("did you mean ceramic")));
  for (const char* key : {"capacitor.ceramik.capacitance=1u", "capacitor.capacitance=1u"}) {
    EXPECT_THAT(complaint(named, {key}), HasSubstr("adds a new bank"));
  }
  EXPECT_THAT(complaint(named, {"capacitor.ceramik.capacitance=1u", "capacitor.ceramik.esr=1m"}),
              HasSubstr("did you mean ceramic"));
  EXPECT_THAT(from_text(named, {"capacitor.film.capacitance=1u", "capacitor.film.esr=1m"}).warnings,
              ElementsAre(warning("new_part")));
  EXPECT_THAT(complaint(named, {"expect.capacitors.ceramik.current.rms.max=1"}),
              HasSubstr("did you mean ceramic"));
  EXPECT_THAT(complaint(plain_bank, {"expect.capacitors.main.current.rms.max=1"}),
              HasSubstr("no bank"));
  EXPECT_THAT(complaint(named, {"capacitor.ceramic.cuont=1"}),
              HasSubstr("did you mean capacitor.ceramic.count"));
  EXPECT_EQ(from_text(named, {"expect.capacitors.z_bulk.current.rms.max=1"}).limits[0].figure->path,
            "capacitors.Z-bulk.current.rms");
}

TEST(Banks, HaveSoundNamesAndNumberSixteenAtMost) {
  for (const std::string& name :
       std::vector<std::string>{"'a b'", "'a.b'", "''", "'<b>'", "'\u00E9'", "esr", "Rated-Ripple",
                                std::string(33, 'x')}) {
    EXPECT_THAT(complaint(fmt::format("{}[capacitor.{}]\ncapacitance = 1e-6", leads, name)),
                HasSubstr("cannot name a bank"))
        << name;
  }
  EXPECT_THAT(complaint(named + "[capacitor.z_bulk]\ncount = 1"), HasSubstr("are one name"));
  EXPECT_THAT(complaint(named + "[capacitor.film]"),
              HasSubstr("capacitor.film.capacitance: this is missing"));
  EXPECT_EQ(from_text(with_banks(leads, 16)).capacitors.size(), 16);
  EXPECT_EQ(from_text(with_banks(plain_bank, 15)).capacitors.size(), 16);
  for (const std::string& message :
       {complaint(with_banks(leads, 17)), complaint(with_banks(plain_bank, 16)),
        complaint(with_banks(leads, 16), {"capacitor.x.capacitance=1u"})}) {
    EXPECT_THAT(message, HasSubstr("the limit is 16 banks"));
  }
}

TEST(Bias, IsSpeltOnTheCommandLineAsInAFile) {
  for (const char* curve :
       {R"([["0 V", "100 %"], ["50 V", "40,5 %"],])", "[[0 V,100 %],[50,0.405]]"}) {
    const auto bias =
        from_text(plain_bank, {std::string("capacitor.bias=") + curve}).link.banks[0].bank.bias;
    ASSERT_EQ(bias.size(), 2);
    EXPECT_EQ(bias[1].voltage.value(), 50);
    EXPECT_EQ(bias[1].share, 0.405);
  }
}

TEST(Bias, ABadCurveIsRefusedWithItsCause) {
  for (const auto& [curve, cause] :
       std::map<std::string, std::string>{{"0.4", "a list of pairs"},
                                          {"'0 V, 100 %'", "a list of pairs"},
                                          {"[0, 1]", "point 1: this is not a pair"},
                                          {"[[0, 1, 2]]", "not a pair"},
                                          {"[[25, 0.4], [0, 1]]", "point 2: 0 V is not above"},
                                          {"[[25, 0.4], [25, 0.3]]", "rising order"},
                                          {"[[-5, 1]]", "is negative"},
                                          {"[[0, 1], [25, 40]]", "write \"40 %\""},
                                          {"[[0, 1], [25, '-60 %']]", "the share that is left"},
                                          {"[[0, 1], [25, nan]]", "not a number"},
                                          {"[['100 %', '0 V']]", "give a voltage"},
                                          {"[['0 V', '10 uF']]", "is a capacitance"}}) {
    EXPECT_THAT(complaint(fmt::format("{}bias = {}", plain_bank, curve)),
                AllOf(HasSubstr("capacitor.bias: "), HasSubstr(cause)));
  }
}

TEST(Mains, AreTheirUnloadedLinkInTheSimpleStageAndFollowAnEvent) {
  const Scenario scenario =
      from_text(plain_bank + "[[event]]\nat = 0.1\nset = { 'supply.voltage' = 300 }",
                {"supply.voltage=400", "supply.frequency=50", "supply.phases=3",
                 "supply.diode_drop=1", "run.duration=1"});
  const Supply& supply = scenario.link.supply;
  EXPECT_DOUBLE_EQ(supply.voltage.value(), 400 * std::sqrt(2) - 2);
  EXPECT_DOUBLE_EQ(supply.resistance.value(), 40e-3);
  EXPECT_DOUBLE_EQ(supply.inductance.value(), 4e-6);
  EXPECT_FALSE(supply.sinks_current);
  EXPECT_DOUBLE_EQ(scenario.link.mains->resistance.value(), 20e-3);
  EXPECT_EQ(scenario.events[0].after.mains->voltage.value(), 300);
}

TEST(LinkKeys, WhatCannotBeBuiltIsRefusedWithItsCause) {
  for (const auto& [keys, cause] : std::map<Overrides, std::string>{
           {{"brake.resistance=5", "brake.on_voltage=52", "brake.off_voltage=54"},
            "must be below brake.on_voltage"},
           {{"brake.resistance=5", "brake.on_voltage=52", "brake.off_voltage=52"},
            "must be below brake.on_voltage"},
           {{"brake.resistance=5", "brake.on_voltage=52"}, "brake.off_voltage: this is missing"},
           {{"clamp.voltage=60"}, "clamp.resistance: this is missing"},
           {{"clamp.voltage=40", "clamp.resistance=0", "supply.resistance=0"}, "shorts the supply"},
           {{"supply.frequency=50", "supply.phases=2"}, "1 phase or 3"},
           {{"supply.phases=3"}, "give supply.frequency"},
           {{"supply.diode_drop=1"}, "give supply.frequency"},
           {{"supply.frequency=50", "supply.voltage=1", "supply.diode_drop=1"}, "two diodes"},
           {{"expect.power.brake_loss.max=1"}, "there is no [brake]"}}) {
    EXPECT_THAT(complaint(plain_bank, keys), HasSubstr(cause));
  }
  for (const char* key : {"supply.frequency=50", "capacitor.esl=1n", "capacitor.bias=[[0,1]]",
                          "run.initial_link_voltage=0"}) {
    EXPECT_THAT(complaint(ideal, {key}), HasSubstr("needs a real link"));
  }
  EXPECT_THAT(complaint(ideal, {"clamp.voltage=60", "clamp.resistance=1"}),
              HasSubstr("needs a real link"));
}

TEST(LinkKeys, WhatIsDoubtfulGetsAWarning) {
  for (const auto& [keys, doubt] : std::map<Overrides, std::string>{
           {{"brake.resistance=5", "brake.on_voltage=47", "brake.off_voltage=46"}, "low_threshold"},
           {{"brake.resistance=5", "brake.on_voltage=52", "brake.off_voltage=46"}, "low_threshold"},
           {{"clamp.voltage=60", "clamp.resistance=1", "supply.frequency=50"}, "low_threshold"},
           {{"supply.frequency=50", "supply.sinks_current=true"}, "unused_key"},
           {{"run.initial_link_voltage=0"}, "not_simulated"},
           {{"supply.frequency=50", "supply.resistance=0", "supply.inductance=0"}, "no_impedance"},
           {{"run.initial_link_voltage=0", "run.duration=1m", "supply.resistance=0",
             "supply.inductance=0"},
            "no_impedance"},
           {{"capacitor.esl=15 H"}, "likely_slip"},
           {{"capacitor.bias=[[0,1],[25,0.4]]"}, "left_out"}}) {
    EXPECT_THAT(from_text(plain_bank, keys).warnings, ElementsAre(warning(doubt)));
  }
  EXPECT_FALSE(from_text(plain_bank, {"run.initial_link_voltage=0"}).link.has_extra_parts());
}

}  // namespace
}  // namespace pwmstage::test
