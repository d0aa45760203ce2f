#include <gmock/gmock.h>

#include "pwmstage/bench/support/quantity.hpp"
#include "tests/support/motors.hpp"

namespace pwmstage::test {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::IsEmpty;

TEST(MotorUnits, AreReadAsDataSheetsSpellThem) {
  const auto expect_all = [](Unit unit, double right,
                             std::initializer_list<const char*> spellings) {
    for (const char* text : spellings) {
      EXPECT_NEAR(parse_quantity(text, unit), right, 1e-5 * right) << text;
    }
  };
  expect_all(Unit::speed, 100 * pi,
             {"3000 rpm", "3000RPM", "3 krpm", "3000 min⁻¹", "3000 1/min", "3 000 r/min", "50 rps",
              "314.159 rad/s", "314.159"});
  expect_all(Unit::kv, 20.94395,
             {"200 rpm/V", "200 RPM / V", "200KV", "200 min-1/V", "20.94395 rad/s/V"});
  expect_all(Unit::emf_constant, 0.0477465,
             {"5 V/krpm", "5 mV/rpm", "58.4773 mNm/Arms", "3.535534 mVrms/rpm", "6.761472 oz-in/A",
              "47.7465 mNm/A", "0.0477465 V/(rad/s)", "47.7465 mV·s/rad", "3.535534 Vrms/krpm"});
  expect_all(Unit::torque, 0.05,
             {"0.05 N m", "0.05 Nm", "0.05 N·m", "0.05 N-m", "50 mNm", "50 mN m", "5 Ncm",
              "7.08060 oz-in", "509.858 g cm"});
  expect_all(Unit::inertia, 2e-5,
             {"2e-5 kg m^2", "2e-5 kg·m²", "2e-5 kg*m2", "200 g cm^2", "200 gcm²", "0.2 kg cm^2",
              "20 kg mm²"});
  expect_all(Unit::friction, 1e-5,
             {"1e-5 N m s", "1e-5 Nm/(rad/s)", "1.047198 mNm/krpm", "10 uNms/rad"});
}

TEST(MotorUnits, AreShownInAFormThatIsReadBack) {
  for (const Unit unit :
       {Unit::speed, Unit::torque, Unit::inertia, Unit::friction, Unit::emf_constant, Unit::kv}) {
    for (const double value : {3.7e-6, 0.042, 1234.0}) {
      EXPECT_NEAR(parse_quantity(brief(value, unit), unit), value, 1e-5 * value)
          << brief(value, unit);
    }
  }
}

TEST(MotorKeys, SayWhatIsWrong) {
  const std::vector<std::pair<Overrides, const char*>> mistakes{
      {{"load.back_emf=3"}, "give this or [motor], but not both"},
      {{"motor.kv=200rpm"}, "is a speed, but this is a speed constant, in rpm/V"},
      {{"motor.kv=5V/krpm"}, "give this as motor.emf_constant"},
      {{"motor.emf_constant=200rpm/V"}, "give this as motor.kv"},
      {{"motor.inertia=2Nm"}, "is a torque, but this is an inertia"},
      {{"motor.poles=14"}, "motor.pole_pairs"},
      {{"motor.resistance=1"}, "load.resistance"},
      {{"motor.lq=1uH"}, "saturation or saliency is not modelled"},
      {{"load.current=3"}, "follows from its load, so leave this out, and set motor.load_torque"},
      {{"drive.scheme=six-step"}, "needs bridge.legs = 3"},
      {{"drive.duty_c=0.2"}, "needs bridge.legs = 3"},
      {{"bridge.legs=3"}, "six-step, or drive.duty_c"}};
  for (const auto& [keys, message] : mistakes) {
    EXPECT_THAT(complaint(brushed_drive, keys), HasSubstr(message));
  }
  EXPECT_THAT(complaint(plain_drive, {"drive.scheme=six-step", "bridge.legs=3"}),
              HasSubstr("give a [motor]"));
  EXPECT_THAT(complaint(ideal_three_phase, {"drive.scheme=six-step", "drive.duty=0.5",
                                            "motor.speed=100", "load.current=3"}),
              HasSubstr("a motor's current follows from its duty"));
  EXPECT_THAT(complaint(plain_drive, {"motor.inertia=1"}), HasSubstr("motor.kv: this is missing"));
  EXPECT_THAT(complaint(plain_drive, {"expect.speed.max.max=1rpm"}),
              HasSubstr("there is no [motor]"));
}

TEST(MotorKeys, RefuseLikelySlips) {
  EXPECT_THAT(from_text(brushed_drive).warnings, IsEmpty());
  const std::vector<std::pair<Overrides, const char*>> slips{
      {{"motor.kv=200"}, R"("200 rpm/V", or "200 rad/s/V")"},
      {{"motor.speed=3000"}, R"("3000 rpm", or "3000 rad/s")"},
      {{"motor.inertia=200"}, R"("200 g cm^2", or "200 kg m^2")"},
      {{"expect.speed.max.max=3000"}, R"("3000 rpm", or "3000 rad/s")"}};
  for (const auto& [keys, spellings] : slips) {
    EXPECT_THAT(complaint(brushed_drive, keys), HasSubstr(spellings));
  }
  EXPECT_THAT(from_text(brushed_drive, {"motor.inertia=200 kg m^2"}).warnings,
              Contains(warning("likely_slip")));
  EXPECT_THAT(from_text(brushed_drive, {"motor.pole_pairs=7"}).warnings,
              Contains(warning("unused_key")));
  EXPECT_THAT(from_text(ideal_three_phase, {"drive.modulation=0.1"}).warnings,
              Contains(warning("motor_stalls")));
}

std::string with(const char* tables) { return plain_drive + std::string(tables); }

TEST(AxisKeys, OverrideTheTopLevelKeyByKey) {
  const Scenario scenario = from_text(with(R"(
[axis.Left]
[axis.right.load]
current = 3
[axis.spindle]
bridge = { legs = 3 }
drive = { scheme = "space-vector", modulation = 0.5 }
motor = { kv = "100 rpm/V", speed = "1000 rpm" }
)"),
                                      {"axis.left.load.inductance=1mH"});
  EXPECT_THAT(scenario.axis_names(), testing::ElementsAre("Left", "right", "spindle"));
  EXPECT_EQ(scenario.axes[0].initial.load.inductance.value(), 1e-3);
  EXPECT_EQ(scenario.axes[0].initial.load.back_emf.value(), 23);
  EXPECT_EQ(scenario.axes[1].initial.target->current.value(), 3);
  EXPECT_EQ(scenario.axes[2].initial.load.resistance.value(), 0.4);
  EXPECT_TRUE(scenario.axes[2].initial.rotor);
  EXPECT_THAT(scenario.warnings, IsEmpty());
}

TEST(AxisKeys, SayWhatIsWrongAndInWhichAxis) {
  const std::vector<std::pair<const char*, const char*>> mistakes{
      {"[axis.a.supply]\nvoltage = 3", "all axes share supply.voltage"},
      {"[axis.pwm]\nphase = 1", "the axis's name comes first"},
      {"[axis]\nphase = 1", "as in [axis.left.pwm]"},
      {"[axis.\"a.b\"]", "cannot name an axis"},
      {"[axis.a.pwm]\nphaze = 1", "did you mean axis.a.pwm.phase?"},
      {"[axis.a]\n[axis.b.drive]\nscheme = \"sine\"", "axis.b.drive.modulation: this is missing"},
      {"[axis.a]\n[axis.b.motor]\nkv = \"1 rpm/V\"\nemf_constant = 1", "but not both"},
      {"axis = { a = {}, b = {}, c = {}, d = {}, e = {}, f = {}, g = {}, h = {}, i = {} }",
       "the limit is 8 axes"},
      {"[axis.a]\n[expect]\n\"load_current.rms\" = { max = 1 }", "such as axes.a.load_current.rms"},
      {"[axis.left]\n[expect]\n\"axes.lft.load_current.rms\" = { max = 1 }", "did you mean left?"},
      {"run = { duration = 1 }\nevent = [{ at = 0.1, set = { \"axis.b.drive.duty\" = 0 } "
       "}]\n[axis.a]",
       "there is no such axis"}};
  for (const auto& [tables, message] : mistakes) {
    EXPECT_THAT(complaint(with(tables)), HasSubstr(message)) << tables;
  }
}

TEST(AxisKeys, WarnOfWhatReachesNoAxisOrAllAlike) {
  const std::string pair = with("[axis.left]\n[axis.right]");
  EXPECT_THAT(from_text(pair, {"pwm.phase=90deg"}).warnings, Contains(warning("in_step")));
  EXPECT_THAT(from_text(pair, {"axis.left.drive.duty=0", "axis.right.drive.duty=0"}).warnings,
              Contains(warning("unused_key", "drive.duty")));
  EXPECT_THAT(complaint(pair, {"axis.rigt.pwm.phase=1"}), HasSubstr("did you mean right?"));
  EXPECT_THAT(from_text(pair, {"drive.modulation=1"}).warnings,
              testing::ElementsAre(warning("unused_key", "drive.modulation")));
}

}  // namespace
}  // namespace pwmstage::test
