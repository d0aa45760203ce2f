#include <gmock/gmock.h>

#include <string>

#include "tests/support/scenarios.hpp"

namespace pwmstage::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

constexpr const char* stated_board = R"(
  pwm = { frequency = "20 kHz", dead_time = "500 ns" }
  drive = { duty = 0.6 }
  supply = { voltage = "48 V", resistance = "20 mOhm", inductance = "5 uH" }
  capacitor = { capacitance = "470 uF", esr = "25 mOhm" }
  bridge = { on_resistance = "8 mOhm", diode_drop = "0.8 V" }
  load = { resistance = "0.5 Ohm", inductance = "300 uH" }
)";

std::vector<std::string> failures_with(const Overrides& keys) {
  return failures(result_of(from_text(stated_board, keys)));
}

/// The short run shows nothing wrong, and must not pass, since the long one fails outright.
void expect_foreseen(const Overrides& keys, const std::string& soon, const std::string& late,
                     const std::string& subject) {
  SCOPED_TRACE(joined(keys));
  EXPECT_THAT(failures_with(keys + Overrides{"run.duration=" + soon}),
              Contains(withheld_for(subject)));
  EXPECT_THAT(failures_with(keys + Overrides{"run.duration=" + late}),
              Contains(HasSubstr(subject)));
}

const Overrides for_63_volts{"capacitor.rated_voltage=63"};
const Overrides blocking{"supply.sinks_current=false"};
const Overrides with_a_rotor{"motor.kv=200rpm/V", "motor.inertia=2e-3"};

TEST(ARunThatEndsEarly, IsNoPassForAMotorThatItsLoadWillOverhaul) {
  const Overrides lowering =
      for_63_volts + blocking + with_a_rotor + Overrides{"motor.load_torque=-0.3"};
  expect_foreseen(lowering, "5ms", "3s", "stress.peak_voltage");
  expect_foreseen(
      lowering + Overrides{"brake.resistance=30", "brake.on_voltage=56", "brake.off_voltage=54"},
      "5ms", "4s", "stress.peak_voltage");
  EXPECT_THAT(failures_with(lowering + Overrides{"motor.load_torque=0.3", "run.duration=5ms"}),
              IsEmpty());
}

TEST(ARunThatEndsEarly, IsNoPassWhileACurrentLimitHoldsAMotorBack) {
  expect_foreseen(
      with_a_rotor + Overrides{"protection.current_limit=20", "protection.action=slow-decay",
                               "expect.supply_current.mean.max=8"},
      "10ms", "0.75s", "supply_current.mean");
}

TEST(ARunThatEndsEarly, IsNoPassJustBeforeDamageOrATrip) {
  expect_foreseen(for_63_volts + blocking +
                      Overrides{"load.back_emf=40", "clamp.voltage=58", "clamp.resistance=0.1",
                                "capacitor.capacitance=4.7mF"},
                  "1ms", "0.2s", "power.clamp_loss");
  expect_foreseen(for_63_volts + Overrides{"load.back_emf=22", "protection.current_limit=9"},
                  "200us", "20ms", "run.first_break");
}

TEST(ARunThatEndsEarly, IsNoPassBeforeItsBrakeHasBegun) {
  // 10 A from an EMF of about 34 V is some 280 W.
  expect_foreseen(
      blocking + Overrides{"load.current=-10", "capacitor.capacitance=47mF", "brake.resistance=3",
                           "brake.on_voltage=56", "brake.off_voltage=54", "brake.rated_power=100W"},
      "5ms", "3s", "power.brake_loss");
}

TEST(CapacitorKind, ChoosesTheLikelyValues) {
  const auto with_kind = [](const std::string& kind, const char* limit) {
    std::string text = stated_board;
    const std::string esr = R"(, esr = "25 mOhm")";
    text.erase(text.find(esr), esr.size());
    return failures(
        result_of(from_text(text, {"load.current=10", "capacitor.kind=" + kind, limit})));
  };
  // 4.9 A loses some watts in the 0.28 Ω of a usual electrolytic, and 16 mW in a film part.
  EXPECT_THAT(with_kind("electrolytic", "expect.power.esr_loss.max=0.1"),
              ElementsAre(withheld_for("capacitor.esr")));
  EXPECT_THAT(with_kind("film", "expect.power.esr_loss.max=0.1"), IsEmpty());
  // 60 µC swings 470 µF by 0.13 V, and a ceramic keeps a third of that capacitance.
  EXPECT_THAT(with_kind("film", "expect.link_voltage.peak_to_peak.max=0.25"), IsEmpty());
  EXPECT_THAT(with_kind("ceramic", "expect.link_voltage.peak_to_peak.max=0.25"),
              ElementsAre(withheld_for("capacitor.bias")));
}

TEST(AFailure, HasTheValueOfItsFigure) {
  const Result result = result_of(fault("overload-1s"));
  ASSERT_EQ(result.failures().size(), 2);
  for (const Check* check : result.failures()) {
    EXPECT_EQ(check->value, figure(result, check->name));
  }
}

TEST(AFailure, NamesTheResonanceBehindIt) {
  const Result result = result_of(example("anti-resonance", {"capacitor.ceramic.rated_ripple=1"}));
  EXPECT_THAT(failures(result), ElementsAre(HasSubstr("anti-resonance at 210 kHz")));
}

TEST(Advice, IsGivenForACounterThatOverrunsButNotForOnePulse) {
  EXPECT_THAT(result_of(fault("reload-not-buffered")).warnings,
              ElementsAre(warning("pwm_timing", "ARPE")));
  EXPECT_THAT(result_of(fault("reload-not-buffered", {"registers.CR1=0x81"})).warnings, IsEmpty());
  EXPECT_THAT(result_of(fault("one-pulse")).warnings, Not(Contains(warning("idle_bridge"))));
}

}  // namespace
}  // namespace pwmstage::test
