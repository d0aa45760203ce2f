#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/support/scenarios.hpp"

namespace pwmstage::test {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

/// A sound drive, with some writes on top.
Result after(std::initializer_list<std::pair<const char*, unsigned>> writes,
             const Overrides& keys = {}) {
  std::string text = R"(
    pwm = { frequency = "20 kHz", dead_time = "1 us" }
    drive = { duty = 1 }
    supply = { voltage = "24 V" }
    load = { resistance = "1 Ohm", inductance = "1 mH" }
  )";
  for (const auto& [name, value] : writes) {
    text += fmt::format("[[write]]\nat = 100\nregister = '{}'\nvalue = {}\n", name, value);
  }
  return result_of(from_text(text, keys));
}

TEST(RegisterAudit, NamesEachSlipInASteadyStateAndInATransient) {
  for (const Overrides& keys : {Overrides{}, Overrides{"run.duration=1ms"}}) {
    const auto of = [&](const char* name) { return result_of(fault(name, keys)).warnings; };
    EXPECT_THAT(of("lock"), ElementsAre(AllOf(warning("dropped_bits", "0x31F5"),
                                              warning("dropped_bits", "LOCK in BDTR"))));
    EXPECT_THAT(of("dump-with-ccpc"), Contains(warning("timer_set_up", "CCPC")));
    EXPECT_THAT(of("ccus"), Contains(warning("timer_set_up", "CCUS")));
    EXPECT_THAT(of("third-channel"), ElementsAre(warning("timer_set_up", "channel 3")));
    EXPECT_THAT(failures(result_of(fault("no-dead-time", keys))), ElementsAre(HasSubstr("DTG")));
    EXPECT_THAT(after({{"RCR", 0x100}}, keys).warnings,
                ElementsAre(warning("dropped_bits", "RCR")));
    EXPECT_THAT(after({{"CCMR1", 0x6869}}, keys).warnings,
                Contains(warning("dropped_bits", "CCxS")));
    EXPECT_THAT(after({{"CCMR1", 0x6800}}, keys).warnings,
                ElementsAre(warning("timer_set_up", "CCR1")));
    EXPECT_THAT(after({{"CR1", 0xA3}, {"CCR1", 7}}, keys).warnings,
                ElementsAre(warning("timer_set_up", "UDIS")));
  }
}

TEST(RegisterAudit, IsQuietAboutWhatDriversDoOnPurpose) {
  EXPECT_THAT(after({{"SR", 0xFFFE}, {"CR1", 0xB1}, {"EGR", 1}}).warnings, IsEmpty());
  EXPECT_THAT(after({{"CCER", 0x1055}, {"CR2", 0x70}}).warnings, IsEmpty());
  EXPECT_THAT(after({{"CR2", 1}, {"CCER", 0x15}, {"EGR", 0x20}}).warnings, IsEmpty());
  // The dead time comes on the same clock as the outputs.
  EXPECT_THAT(after({{"BDTR", 0x8000}, {"BDTR", 0x8054}}, {"bridge.diode_drop=1"}).checks,
              IsEmpty());
}

TEST(RegisterAudit, WarnsOfALegThatNoChannelDrives) {
  EXPECT_THAT(result_of(example("register-dump", {"bridge.legs=3", "load.back_emf=0"})).warnings,
              ElementsAre(warning("timer_set_up", "leg C")));
}

TEST(Duties, AreThoseOfThePins) {
  const Result forced = result_of(fault("forced-to-pwm"));
  EXPECT_EQ(figure(forced, "pwm.duty_a"), 0);
  EXPECT_NEAR(figure(forced, "load_current.mean"), 0, 1e-9);
  // At full duty the comparison never changes, so PWM 2 never takes hold.
  const Result stuck = after({{"CCMR1", 0x6878}});
  EXPECT_EQ(figure(stuck, "pwm.duty_a"), 1);
  EXPECT_NEAR(figure(stuck, "load_current.mean"), 24, 1e-9);
}

}  // namespace
}  // namespace pwmstage::test
