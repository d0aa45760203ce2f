#include <gmock/gmock.h>

#include "pwmstage/bench/scenario/reader.hpp"
#include "pwmstage/bench/scenario/starter.hpp"
#include "pwmstage/bench/scenario/timer_program.hpp"
#include "pwmstage/bench/support/text.hpp"
#include "tests/support/scenarios.hpp"

namespace pwmstage::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

const std::string sound =
    "[pwm]\n"
    "frequency = \"20 kHz\"\n"
    "[drive]\n"
    "duty = 0.6\n"
    "[supply]\n"
    "voltage = \"48 V\"\n"
    "[load]\n"
    "inductance = \"500 \u00B5H\"\n";  // Line 8

std::string with(const char* from, const char* to) { return replaced(sound, from, to); }

std::string utf16(const std::string& latin1, bool is_big_endian) {
  std::string bytes;
  for (const char letter : latin1) {
    bytes += is_big_endian ? std::string{'\0', letter} : std::string{letter, '\0'};
  }
  return bytes;
}

TEST(Reader, GivesTheSameScenarioHoweverItWasSaved) {
  const std::string latin1 = with("\u00B5", "\xB5");
  for (const std::string& text :
       {"\xEF\xBB\xBF" + sound, with("\n", "\r\n"), with("\n", "\r"), latin1,
        "\xFF\xFE" + utf16(latin1, false), "\xFE\xFF" + utf16(latin1, true),
        with("[load]\nind", "[LOAD]\nInd"), with(" = ", "\u00A0=\u00A0"),
        with("\"48 V\"", "\u201C48 V\u201D"), with("\"48 V\"", "48")}) {
    const Scenario scenario = from_text(text);
    EXPECT_EQ(scenario.axes[0].initial.load.inductance.value(), 500e-6);
    EXPECT_EQ(scenario.link.supply.voltage.value(), 48);
  }
  EXPECT_THAT(complaint(utf16(latin1, false)), HasSubstr("save it as UTF-8"));
  EXPECT_EQ(from_text("name = '\xEB'\n" + latin1).name, "\u00EB");
  // In a file of two encodings the micro sign is lost, and must not be read as no prefix.
  EXPECT_THAT(complaint("name = '\xEB'\n" + sound), HasSubstr("load.inductance"));
  EXPECT_DOUBLE_EQ(from_text(with("0.6", "\u22120.6")).axes[0].initial.demand.duty_b, 0.8);
}

TEST(Reader, TakesWordsInAnyCaseAndSpelling) {
  EXPECT_EQ(from_text(sound, {"PWM.Alignment=EDGE"}).axes[0].timer->base.alignment,
            Alignment::edge);
  EXPECT_EQ(from_text(sound, {"pwm.alignment=Centre"}).axes[0].timer->base.alignment,
            Alignment::center);
  EXPECT_EQ(from_text(sound, {"drive.scheme=\"Sign_Magnitude\""}).axes[0].drive->scheme,
            Scheme::sign_magnitude);
}

TEST(Reader, NamesTheFileLineKeyAndMend) {
  EXPECT_THAT(complaint(with("0.6", "70")),
              AllOf(HasSubstr("test.toml:4: drive.duty: "), HasSubstr("\"70 %\" or 0.7")));
  EXPECT_THAT(
      complaint(with("inductance", "inductence")),
      HasSubstr(
          "test.toml:8: load.inductence: there is no such key; did you mean load.inductance?"));
  EXPECT_THAT(complaint("name = My drive\n" + sound),
              HasSubstr("test.toml:1: name: put the value in quotes: name = \"My drive\""));
  EXPECT_THAT(complaint(with("\"500 \u00B5H\"", "\"1 MH\"")), HasSubstr("did you mean \"1 mH\""));
  EXPECT_THAT(complaint(with("\"48 V\"", "nan")),
              HasSubstr("test.toml:6: supply.voltage: \"nan\" is not a number"));
  EXPECT_THAT(complaint(with("\"48 V\"", "0")), HasSubstr("is zero"));
  EXPECT_THAT(complaint(sound + "resistance = -1\n"),
              HasSubstr("test.toml:9: load.resistance: \"-1\" is negative"));
  EXPECT_THAT(complaint(sound + "INDUCTANCE = 1\n"), HasSubstr("given twice"));
  EXPECT_THAT(complaint(sound + "inductance = 1\n"),
              HasSubstr("test.toml:9: load.inductance: this is given twice"));
  EXPECT_THAT(complaint(with("voltage = \"48 V\"", "")),
              HasSubstr("test.toml:5: supply.voltage: this is missing"));
  EXPECT_THAT(complaint(sound + "[capacitor]\nesr = 0.1\n"),
              HasSubstr("capacitor.capacitance: this is missing"));
  EXPECT_THAT(complaint(sound + "[laod]\n"), HasSubstr("test.toml:9: laod: there is no such key"));
  EXPECT_THAT(complaint(sound + "current = 1\nback_emf = 2\n"), HasSubstr("not both"));
  EXPECT_THAT(complaint("format = 2\n" + sound), HasSubstr("test.toml:1: format"));
}

TEST(Reader, RefusesWhatTheTimerCannotMake) {
  EXPECT_THAT(complaint(sound, {"pwm.dead_time=25us"}),
              AllOf(HasSubstr("--set: pwm.dead_time"), HasSubstr("4032 clocks, 24 us")));
  EXPECT_THAT(complaint(with("20 kHz", "100 MHz")),
              AllOf(HasSubstr("test.toml:2: pwm.frequency"), HasSubstr("84 MHz")));
  EXPECT_THAT(complaint(with("20 kHz", "0.01 Hz")), HasSubstr("lowest frequency"));
}

TEST(Reader, ReportsEveryMistakeAtOnceAndNothingThatMerelyFollows) {
  const std::string text =
      "[pwm]\nfrequency = fast\ndead_time = \"1 ms\"\n[drive]\nduty = 70\n[supply]\nvoltage = "
      "high\n"
      "[load]\ninductance = \"1 uF\"\nresistence = 1\n";
  const std::string all = complaint(text);
  for (const char* place : {":2: pwm.frequency", ":3: pwm.dead_time", ":5: drive.duty",
                            ":7: supply.voltage", ":9: load.inductance", ":10: load.resistence"}) {
    EXPECT_THAT(all, HasSubstr(place));
  }
  EXPECT_EQ(std::count(all.begin(), all.end(), '\n'), 5) << all;
}

TEST(Reader, ChecksEventsWritesAndLimits) {
  const std::string timed = sound + "[run]\nduration = 1\n";  // Ends at line 10
  EXPECT_THAT(complaint(timed + "[[event]]\nat = 0.1\nset = { 'pwm.frequency' = 1 }\n"),
              HasSubstr(":13: pwm.frequency: an event cannot set"));
  EXPECT_THAT(complaint(timed + "[[event]]\nwhen = 0.1\n"),
              AllOf(HasSubstr(":12: event.when"), HasSubstr(":11: event.set: this is missing")));
  EXPECT_THAT(complaint(sound + "[[event]]\nat = 0.1\nset = { 'drive.duty' = 0 }\n"),
              HasSubstr("run.duration: this is missing"));
  EXPECT_THAT(complaint(timed + "[event]\nat = 1\n"), HasSubstr("double brackets"));
  EXPECT_THAT(complaint(timed + "[[write]]\nregister = 'AR'\nvalue = 1\n"),
              HasSubstr(":12: write.register: \"AR\" is not one of CR1"));
  EXPECT_THAT(complaint(timed + "[[write]]\nregister = 'ARR'\nvalue = 70000\n"),
              HasSubstr("16-bit"));
  EXPECT_THAT(complaint(timed + "[expect]\n'capacitor_current.rsm' = { max = 1 }\n"),
              HasSubstr("did you mean capacitor_current.rms?"));
  EXPECT_THAT(complaint(timed + "[expect]\n'capacitor_current.rms' = { max = '1 V' }\n"),
              HasSubstr("is a voltage"));
  EXPECT_THAT(complaint(timed + "[expect]\n'capacitor_current.rms' = 3\n"),
              HasSubstr("a limit is written as"));
  EXPECT_THAT(complaint(timed + "[expect]\n'capacitor_current.rms' = {}\n"),
              HasSubstr("a limit is written as"));
  EXPECT_THAT(complaint(timed + "window = 2\n"), HasSubstr("longer than run.duration"));
}

TEST(Reader, WarnsOfLikelySlips) {
  const auto warnings = [](const char* setting) { return from_text(sound, {setting}).warnings; };
  EXPECT_THAT(warnings("capacitor.capacitance=470 F"),
              testing::ElementsAre(warning("likely_slip", "470 uF")));
  EXPECT_THAT(from_text(sound, {"pwm.frequency=100k", "pwm.dead_time=20us"}).warnings,
              testing::ElementsAre(warning("pwm_timing", "pwm.dead_time")));
  EXPECT_THAT(warnings("supply.resistance=1"), testing::ElementsAre(warning("unused_key")));
  EXPECT_THAT(warnings("pwm.frequency=50MHz"),
              testing::ElementsAre(warning("pwm_timing", "42 MHz")));
  EXPECT_THAT(warnings("load.resistance=1"), testing::IsEmpty());
}

TEST(Reader, RefusesPastItsLimitsAtOnce) {
  EXPECT_THAT(complaint("a = " + std::string(100'000, '[')), HasSubstr("nests deeper"));
  EXPECT_THAT(complaint(replaced(std::string(100'000, 'x'), "x", "x.") + "x = 1"),
              HasSubstr("nests deeper"));
  EXPECT_THAT(complaint("write = [" + replaced(std::string(100'001, 'x'), "x", "{},") + "]"),
              HasSubstr("the limit is 100000"));
  EXPECT_THAT(complaint(sound, {"run.duration=2h"}), HasSubstr("to 3.6 ks"));
  EXPECT_THAT(complaint(sound, {"run.duration=1h", "pwm.frequency=1MHz"}),
              HasSubstr("the limit is 1e+09"));
  EXPECT_THAT(complaint(std::string("\x7F"
                                    "ELF\0\0\1",
                                    7)),
              HasSubstr("not text"));
}

TEST(Overrides, WinOverTheSpellingThatTheyExclude) {
  const auto duties = [](const Scenario& scenario) {
    return std::vector{scenario.axes[0].initial.demand.duty_a,
                       scenario.axes[0].initial.demand.duty_b};
  };
  const auto are = [](double a, double b) {
    return testing::Pointwise(testing::DoubleNear(1e-15), {a, b});
  };
  EXPECT_THAT(duties(reference("dead-motoring", {"drive.duty=0.2"})), are(0.6, 0.4));
  EXPECT_THAT(duties(reference("dead-motoring", {"drive.common_mode=0.6"})), are(0.9, 0.3));
  EXPECT_THAT(duties(from_text(sound, {"drive.duty_a=0.5"})), are(0.5, 0.2));
  EXPECT_THAT(duties(reference("dead-bipolar", {"drive.duty_a=0.9"})), are(0.9, 0.1));
  EXPECT_TRUE(reference("dead-motoring", {"load.current=3"}).axes[0].initial.target);
  EXPECT_FALSE(reference("ideal-edge", {"load.back_emf=3"}).axes[0].initial.target);
}

TEST(Starter, RunsAsItStandsAndHasEveryKey) {
  const std::string text = starter_scenario();
  EXPECT_NEAR(figure(result_of(from_text(text)), "load_current.mean"), 10, 1e-9);
  EXPECT_THAT(from_text(text).warnings, testing::IsEmpty());
  for (const KeyInfo& key : all_keys()) {
    const bool is_a_register = key.key >= Key::registers_cr1 && key.key <= Key::registers_dmar;
    EXPECT_THAT(
        text,
        HasSubstr(is_a_register ? "[registers]"
                                : std::string(key.name.substr(key.name.find('.') + 1)) + " = "));
    EXPECT_NO_THROW(parse_value(key.domain, key.sample)) << key.name;
  }
}

TEST(Variables, AreRealIfAnyOfTheirValuesIsWrittenAsAFloat) {
  Diagnostics diagnostics;
  Settings settings = read_settings(
      "[firmware.variables]\na = 5.0\nb = 5\nc = 1e3\nd = 5\ne = 0x10", "a.toml", diagnostics);
  apply_overrides(settings, {"firmware.variables.a=6", "firmware.variables.d=6.0"}, diagnostics);
  std::string reals;
  for (const auto& [name, entry] : settings.values.variables()) {
    reals += entry.is_real ? name : "";
  }
  EXPECT_EQ(reals, "acd");
}

}  // namespace
}  // namespace pwmstage::test
