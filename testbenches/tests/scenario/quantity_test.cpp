#include "pwmstage/bench/support/quantity.hpp"

#include <gmock/gmock.h>

#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/units.hpp"

namespace pwmstage {
namespace {

void expect_all(Unit unit, double value, std::initializer_list<const char*> spellings) {
  for (const char* spelling : spellings) {
    EXPECT_EQ(parse_quantity(spelling, unit), value) << spelling;
  }
}

void expect_refusal(const char* text, Unit unit, const char* mend) {
  EXPECT_THAT([&] { parse_quantity(text, unit); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr(mend)))
      << text;
}

TEST(Quantity, ThatIsACountMayBeInHexOrBinary) {
  expect_all(Unit::count, 161, {"0xA1", " 0Xa1 ", "0b10100001"});
  for (const char* text : {"0x", "0b12", "0x-1", "0x1 2"}) {
    expect_refusal(text, Unit::count, "whole number");
  }
}

TEST(Quantity, IsTheSameDoubleHoweverItIsTyped) {
  expect_all(Unit::farad, 470e-6,
             {"470uF", "470 \u00B5F", "470 \u03BCF", "470uf", "470 UF", "470u", "0.47 mF", "4.7e-4",
              "470\u00A0uF", "470\u202FuF", " 470 microfarads ", "0,47mF", ".00047 F"});
  expect_all(Unit::ohm, 15e-3,
             {"15 m\u03A9", "15 m\u2126", "15 mohms", "15mOhm", "15m", "15 mR", "0R015", "R015",
              "15 milliohm"});
  expect_all(Unit::ohm, 4.7, {"4R7", "4r7", "4,7", "4R7 Ohm", "+4.7 ohm"});
  expect_all(Unit::ohm, 4700, {"4k7", "4K7", "4k7 \u03A9", "4 700", "4_700", "4.7 kOhm"});
  expect_all(Unit::hertz, 20e3, {"20k", "20 KHz", "20 khz", "20000", "2e4 Hz", "0.02 MHz"});
  expect_all(Unit::hertz, 2e6, {"2meg", "2 MEG", "2M", "2 MHZ", "2 mhz", "2 megahertz"});
  expect_all(Unit::henry, 0.5e-3, {"0,5 mH", "0,500 mH", "500 uh", "0m5"});
  expect_all(Unit::ratio, 0.7, {"70 %", "70%", "0.7", "0,7"});
  expect_all(Unit::volt, -3.3, {"\u22123.3 V", "\u20133,3V", "-3V3", "-3300 mV"});
  expect_all(Unit::second, 7200, {"2 h", "2 hours", "120 min", "7.2 ks"});
  expect_all(Unit::celsius, 105, {"105", "105 \u00B0C", "105 C", "105degC", "105\u2103"});
}

TEST(Quantity, ConvertsAnglesAndTemperatures) {
  EXPECT_DOUBLE_EQ(parse_quantity("-90\u00B0", Unit::radian), -pi / 2);
  EXPECT_NEAR(parse_quantity("378.15 K", Unit::celsius), 105, 1e-12);
  EXPECT_NEAR(parse_quantity("378.15", Unit::celsius), 105, 1e-12);
}

TEST(Quantity, KeepsMilliAndMegaApart) {
  EXPECT_EQ(parse_quantity("50 mHz", Unit::hertz), 0.05);
  EXPECT_EQ(parse_quantity("1 MOhm", Unit::ohm), 1e6);
}

TEST(Quantity, RefusesWhatIsAmbiguousOrWrongWithTheMend) {
  expect_refusal("1,000 uF", Unit::farad, "write 1000 uF or 1 uF");
  expect_refusal("1,000.5", Unit::farad, "thousands");
  expect_refusal("500 uF", Unit::henry, "is a capacitance, but this is an inductance, in H");
  expect_refusal("20 kHz", Unit::second, "is a frequency");
  expect_refusal("3 A", Unit::ratio, "is a current");
  expect_refusal("5 furlongs", Unit::volt, "give a voltage, in V");
  expect_refusal("1 2 V", Unit::volt, "not known");
  expect_refusal("1e999", Unit::volt, "too large");
  for (const char* text : {"", "nan", "inf", "-", "V", ".", "true"}) {
    expect_refusal(text, Unit::volt, "is not a number");
  }
}

TEST(Quantity, ReadsWhatTheProgramPrints) {
  EXPECT_EQ(engineering(0.0051874, Unit::ampere), "5.187 mA");
  EXPECT_EQ(engineering(999.97, Unit::volt), "1.000 kV");
  EXPECT_EQ(brief(20e3, Unit::hertz), "20 kHz");
  for (const Unit unit : {Unit::ohm, Unit::second, Unit::radian, Unit::watt, Unit::ratio}) {
    for (const double value : {-4.7e-9, 0.25, 1.5e7}) {
      EXPECT_NEAR(parse_quantity(brief(value, unit), unit) / value, 1, 1e-5) << brief(value, unit);
    }
  }
}

}  // namespace
}  // namespace pwmstage
