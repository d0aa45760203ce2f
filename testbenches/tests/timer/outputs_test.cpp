// Dead time, output enables, break and LOCK. Pictures have one character a clock.

#include <gtest/gtest.h>

#include "tests/timer/rigs/set_ups.hpp"

namespace pwmstage::test {
namespace {

constexpr std::uint32_t break_on_high = bdtr::bke() | bdtr::bkp();

PlainTimer leg(std::uint32_t ccr, std::uint32_t ccer_value, std::uint32_t bdtr_value) {
  PlainTimer timer = running_pwm(
      up, 9, ccr, {{Register::ccer, ccer_value}, {Register::bdtr, bdtr_value | bdtr::moe()}});
  timer.run_for(10);
  return timer;
}

std::string gates_after_break(PlainTimer timer) {
  timer.write(Register::egr, egr::bg());
  return timer.gates(5);
}

TEST(Outputs, DeadTimeDelaysEachTurnOn) {
  EXPECT_EQ(leg(5, both_pins, bdtr::dtg(2)).gates(10), "..HHH..LLL");
}

TEST(Outputs, APulseNoLongerThanTheDeadTimeNeverAppears) {
  EXPECT_EQ(leg(2, both_pins, bdtr::dtg(3)).gates(10), ".....LLLLL");
  EXPECT_EQ(leg(3, both_pins, bdtr::dtg(3)).gates(10), "......LLLL");
  EXPECT_EQ(leg(4, both_pins, bdtr::dtg(3)).gates(10), "...H...LLL");
  EXPECT_EQ(leg(7, both_pins, bdtr::dtg(3)).gates(10), "...HHHH...");
}

TEST(Outputs, DeadTimeIgnoresThePrescaler) {
  PlainTimer timer = running_pwm(up, 1, 1,
                                 {{Register::psc, 4},
                                  {Register::ccer, both_pins},
                                  {Register::bdtr, bdtr::moe() | bdtr::dtg(2)}});
  timer.run_for(10);
  EXPECT_EQ(timer.gates(10), "..HHH..LLL");
}

TEST(Outputs, OneEnabledAloneFollowsTheReferenceWithNoDeadTime) {
  EXPECT_EQ(leg(4, ccer::e[0](), bdtr::dtg(2)).gates(10), "HHHH......");
  EXPECT_EQ(leg(4, ccer::ne[0](), bdtr::dtg(2)).gates(10), "LLLL......");
}

TEST(Outputs, PolarityActsAfterTheDeadTime) {
  EXPECT_EQ(leg(5, both_pins | ccer::np[0](), bdtr::dtg(2)).gates(10), "LLXXXLL...");
  EXPECT_EQ(leg(5, both_pins | ccer::p[0]() | ccer::np[0](), bdtr::dtg(2)).gates(10), "XXLLLXXHHH");
}

TEST(Outputs, OssrDrivesTheDisabledOneInactive) {
  // Active low, so that inactive differs from released.
  const std::uint32_t pins = ccer::e[0]() | ccer::np[0]();
  EXPECT_EQ(forced_active(pins, 0).gates(1), "H");
  EXPECT_EQ(forced_active(pins, bdtr::ossr()).gates(1), "X");
  EXPECT_EQ(forced_active(ccer::np[0](), bdtr::ossr()).gates(1), ".");
}

TEST(Break, ClearsMoeAndSetsBifOnTheLevelThatBkpSelects) {
  for (const bool active_level : {false, true}) {
    PlainTimer timer = forced_active(both_pins, bdtr::bke() | bdtr::bkp(active_level ? 1 : 0));
    timer.set_break_pin(!active_level);
    EXPECT_EQ(timer.gates(1), "H");
    timer.set_break_pin(active_level);
    EXPECT_EQ(timer.gates(1), ".");
    EXPECT_FALSE(timer.is_set(Register::bdtr, bdtr::moe));
    EXPECT_TRUE(timer.is_set(Register::sr, sr::bif));
  }
}

TEST(Break, NeedsBkeUnlessItIsByBg) {
  PlainTimer timer = forced_active(both_pins, bdtr::bkp());
  timer.set_break_pin(true);
  timer.set_fault(true);
  EXPECT_EQ(timer.gates(1), "H");
  EXPECT_EQ(gates_after_break(timer), ".....");
}

TEST(Break, CannotBeUndoneWhileItLasts) {
  PlainTimer timer = forced_active(both_pins, break_on_high);
  const auto rearm = [&] {
    timer.write(Register::sr, 0);
    timer.write(Register::bdtr, break_on_high | bdtr::moe());
  };
  timer.set_fault(true);
  rearm();
  EXPECT_EQ(timer.gates(1), ".");
  EXPECT_TRUE(timer.is_set(Register::sr, sr::bif));
  timer.set_fault(false);
  rearm();
  EXPECT_EQ(timer.gates(1), "H");
  EXPECT_FALSE(timer.is_set(Register::sr, sr::bif));
}

TEST(Break, LatchesWithoutAoe) {
  PlainTimer timer = leg(5, both_pins, break_on_high);
  timer.set_break_pin(true);
  timer.set_break_pin(false);
  EXPECT_EQ(timer.gates(25), std::string(25, '.'));
}

TEST(Break, EndsAtTheFirstUpdateAfterItWithAoe) {
  PlainTimer timer = leg(5, both_pins, break_on_high | bdtr::aoe());
  timer.set_break_pin(true);
  EXPECT_EQ(timer.gates(17), std::string(17, '.'));
  timer.set_break_pin(false);
  EXPECT_EQ(timer.gates(10), "...HHHHHLL");
}

TEST(Break, ReachesTheIdleLevelsAfterTheDeadTimeWithOssi) {
  const std::uint32_t outputs = bdtr::ossi() | bdtr::dtg(3);
  EXPECT_EQ(gates_after_break(forced_active(both_pins, outputs, cr2::oisn[0]())), "...LL");
  EXPECT_EQ(gates_after_break(forced_active(both_pins, outputs, cr2::ois[0]())), "...HH");
}

TEST(Break, NeverMakesBothOutputsActive) {
  const std::uint32_t idle = cr2::ois[0]() | cr2::oisn[0]();
  EXPECT_EQ(gates_after_break(forced_active(both_pins, bdtr::ossi(), idle)), ".....");
}

TEST(Break, ReleasesThePinsWithoutOssi) {
  const std::uint32_t active_low = both_pins | ccer::p[0]() | ccer::np[0]();
  const std::uint32_t idle = cr2::ois[0]() | cr2::oisn[0]();
  EXPECT_EQ(gates_after_break(forced_active(active_low, bdtr::ossi(), idle)), "XXXXX");
  EXPECT_EQ(gates_after_break(forced_active(active_low, 0, idle)), ".....");
}

/// The bits of a register that a write of all ones still sets.
std::uint32_t writable(std::uint32_t lock_level, Register target) {
  return PlainTimer{{Register::bdtr, bdtr::lock(lock_level)}, {target, 0xFFFF}}.read(target);
}

TEST(Lock, Level1FreezesDeadTimeIdleLevelsAndBreak) {
  EXPECT_EQ(writable(0, Register::bdtr), 0xFFFF);
  EXPECT_EQ(writable(1, Register::bdtr), bdtr::lock(1) | bdtr::ossi() | bdtr::ossr() | bdtr::moe());
  EXPECT_EQ(writable(0, Register::cr2), 0x7FFD);
  EXPECT_EQ(writable(1, Register::cr2), 0x00FD);
}

TEST(Lock, Level2AddsPolaritiesAndOffStates) {
  EXPECT_EQ(writable(2, Register::bdtr), bdtr::lock(2) | bdtr::moe());
  EXPECT_EQ(writable(1, Register::ccer), 0xBFFF);
  EXPECT_EQ(writable(2, Register::ccer), 0x1555);
}

TEST(Lock, Level3AddsModesAndPreloadEnables) {
  for (const Register target : {Register::ccmr1, Register::ccmr2}) {
    EXPECT_EQ(writable(2, target), 0xFFFF);
    EXPECT_EQ(writable(3, target), 0x8787);
  }
}

}  // namespace
}  // namespace pwmstage::test
