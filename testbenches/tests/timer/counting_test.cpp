// The counter, its updates and the trigger. Pictures have one character a clock.

#include <gtest/gtest.h>

#include <algorithm>

#include "tests/timer/rigs/set_ups.hpp"

namespace pwmstage::test {
namespace {

std::ptrdiff_t active_ticks(std::uint32_t control, std::uint32_t ccr) {
  const std::string period = running_pwm(control, 8, ccr).reference(control == center ? 16 : 9);
  return std::count(period.begin(), period.end(), '#');
}

TEST(Counting, RegistersResetToZeroButForArr) {
  const TimerCore timer;
  for (const RegisterInfo& info : register_map) {
    EXPECT_EQ(timer.read(info.id), info.id == Register::arr ? 0xFFFF : 0) << info.name;
  }
}

TEST(Counting, StartsOneClockAfterCen) {
  PlainTimer timer{{Register::cr1, cr1::cen()}};
  EXPECT_EQ(timer.counts(5), "00123");
}

TEST(Counting, UpHasArrPlusOneTicks) { EXPECT_EQ(running_pwm(up, 4, 0).counts(11), "01234012340"); }

TEST(Counting, DownHasArrPlusOneTicks) {
  EXPECT_EQ(running_pwm(down, 4, 0).counts(11), "43210432104");
}

TEST(Counting, CenterHasTwiceArrTicks) {
  EXPECT_EQ(running_pwm(center, 4, 0).counts(11), "01234321012");
}

TEST(Counting, UpIsActiveForCcrTicks) {
  EXPECT_EQ(active_ticks(up, 0), 0);
  EXPECT_EQ(active_ticks(up, 4), 4);
  EXPECT_EQ(active_ticks(up, 8), 8);
  EXPECT_EQ(active_ticks(up, 9), 9);
}

TEST(Counting, DownIsActiveForCcrPlusOneTicks) {
  EXPECT_EQ(active_ticks(down, 0), 1);
  EXPECT_EQ(active_ticks(down, 4), 5);
  EXPECT_EQ(active_ticks(down, 8), 9);
  EXPECT_EQ(active_ticks(down, 9), 9);
}

TEST(Counting, CenterIsActiveForTwiceCcrTicks) {
  EXPECT_EQ(active_ticks(center, 0), 0);
  EXPECT_EQ(active_ticks(center, 4), 8);
  EXPECT_EQ(active_ticks(center, 7), 14);
  EXPECT_EQ(active_ticks(center, 8), 16);
  EXPECT_EQ(active_ticks(center, 9), 16);
}

TEST(Counting, ATickIsPscPlusOneClocks) {
  EXPECT_EQ(running_pwm(up, 2, 0, {{Register::psc, 2}}).counts(12), "000111222000");
}

TEST(Counting, ArrOfZeroHoldsTheCounter) {
  PlainTimer timer = running_pwm(up, 8, 0);
  timer.run_for(3);
  timer.write(Register::arr, 0);
  EXPECT_EQ(timer.counts(4), "3333");
  EXPECT_EQ(timer.core().next_event(), never);
}

TEST(Counting, DirIsReadOnlyInCenterMode) {
  PlainTimer timer = running_pwm(center, 4, 0);
  timer.write(Register::cr1, center | cr1::dir() | cr1::cen());
  timer.run_for(3);
  EXPECT_FALSE(timer.is_set(Register::cr1, cr1::dir));
  timer.run_for(1);
  EXPECT_TRUE(timer.is_set(Register::cr1, cr1::dir));
}

TEST(Counting, WritingArrToACenterCountTurnsItWithNoUpdate) {
  PlainTimer timer = running_pwm(center, 6, 0);
  timer.write(Register::cnt, 6);
  EXPECT_EQ(timer.counts(4), "6543");
  EXPECT_FALSE(timer.is_set(Register::sr, sr::uif));
}

TEST(Counting, AnArrLoweredUnderTheCountIsMissed) {
  PlainTimer timer = running_pwm(up, 9, 0);
  timer.run_for(6);
  timer.write(Register::arr, 4);
  EXPECT_EQ(timer.counts(7), "6789ABC");
}

TEST(Update, ComesEveryRcrPlusOneWraps) {
  EXPECT_EQ(running_pwm(up, 1, 0, {{Register::rcr, 2}}).flags(13, sr::uif), "......^.....^");
  EXPECT_EQ(running_pwm(center, 3, 0).flags(10, sr::uif), "...^..^..^");
}

TEST(Update, LoadsRcr) {
  PlainTimer timer = running_pwm(up, 1, 0);
  timer.write(Register::rcr, 2);
  EXPECT_EQ(timer.flags(9, sr::uif), "..^.....^");
}

TEST(Update, LoadsPsc) {
  PlainTimer timer = running_pwm(up, 2, 0);
  timer.write(Register::psc, 1);
  EXPECT_EQ(timer.counts(9), "012001122");
}

TEST(Update, LoadsArrWithArpe) {
  PlainTimer timer = running_pwm(up | cr1::arpe(), 5, 0);
  timer.write(Register::arr, 2);
  EXPECT_EQ(timer.read(Register::arr), 2);
  EXPECT_EQ(timer.counts(12), "012345012012");
}

TEST(Update, IsNotNeededForArrWithoutArpe) {
  PlainTimer timer = running_pwm(up, 5, 0);
  timer.write(Register::arr, 2);
  EXPECT_EQ(timer.counts(6), "012012");
}

TEST(Update, LoadsArrBeforeACenterCountTurnsDown) {
  PlainTimer timer = running_pwm(center | cr1::arpe(), 3, 0);
  timer.write(Register::arr, 6);
  EXPECT_EQ(timer.counts(10), "0126543210");
}

TEST(Update, IsHeldBackByUdis) {
  PlainTimer timer = running_pwm(up | cr1::arpe(), 2, 0);
  timer.write(Register::cr1, cr1::arpe() | cr1::udis() | cr1::cen());
  timer.write(Register::arr, 4);
  EXPECT_EQ(timer.counts(7), "0120120");
  EXPECT_FALSE(timer.is_set(Register::sr, sr::uif));
  timer.write(Register::cr1, cr1::arpe() | cr1::cen());
  EXPECT_EQ(timer.counts(8), "12012340");
}

TEST(Update, ByUgClearsTheCounterAndThePrescaler) {
  PlainTimer timer = running_pwm(up, 9, 0, {{Register::psc, 2}});
  timer.run_for(7);
  timer.write(Register::egr, egr::ug());
  EXPECT_TRUE(timer.is_set(Register::sr, sr::uif));
  EXPECT_EQ(timer.read(Register::egr), 0);
  EXPECT_EQ(timer.counts(6), "000111");
}

TEST(Update, ByUgReloadsTheRepetitionCount) {
  PlainTimer timer = running_pwm(up, 1, 0, {{Register::rcr, 2}});
  timer.run_for(5);
  timer.write(Register::egr, egr::ug());
  EXPECT_EQ(timer.flags(7, sr::uif), "^.....^");
}

TEST(Update, ByUgSetsNoFlagWithUrs) {
  PlainTimer timer = running_pwm(up | cr1::urs(), 2, 0);
  timer.write(Register::egr, egr::ug());
  EXPECT_EQ(timer.flags(4, sr::uif), "...^");
}

TEST(Update, StopsTheCounterInOnePulseMode) {
  PlainTimer timer = running_in(CompareMode::pwm2, up | cr1::opm(), 5, 2);
  EXPECT_EQ(timer.reference(14), "__####________");
  EXPECT_FALSE(timer.is_set(Register::cr1, cr1::cen));
}

TEST(Flags, AreClearedByZerosAndNotSetByOnes) {
  PlainTimer timer{{Register::egr, egr::tg() | egr::ccg[2]()}};
  timer.write(Register::sr, ~sr::tif());
  EXPECT_EQ(timer.read(Register::sr), sr::ccif[2]());
}

TEST(Flags, EachInterruptsOnlyWithItsOwnEnable) {
  for (std::uint32_t flag = 1; flag <= 0x80; flag <<= 1) {
    PlainTimer timer{{Register::dier, 0xFF & ~flag}, {Register::egr, flag}};
    EXPECT_FALSE(timer.core().interrupt()) << flag;
    timer.write(Register::dier, flag);
    EXPECT_TRUE(timer.core().interrupt()) << flag;
  }
}

std::string trigger_of(TriggerSource source) {
  return running_pwm(up, 3, 2,
                     {{Register::cr2, triggering_on(source)},
                      {Register::ccr4, 1},
                      {Register::ccmr2, ccmr::ocm[1](6)}})
      .trigger(9);
}

TEST(Trigger, PulsesAtUg) {
  PlainTimer timer = running_pwm(up, 3, 2);
  timer.write(Register::egr, egr::ug());
  EXPECT_EQ(timer.trigger(9), "#________");
}

TEST(Trigger, ShowsTheCounterEnableAClockAfterCen) {
  PlainTimer timer{{Register::cr2, triggering_on(TriggerSource::enable)},
                   {Register::cr1, cr1::cen()}};
  EXPECT_EQ(timer.trigger(3), "_##");
  timer.write(Register::cr1, 0);
  EXPECT_EQ(timer.trigger(2), "__");
}

TEST(Trigger, PulsesAtEachUpdate) { EXPECT_EQ(trigger_of(TriggerSource::update), "____#___#"); }

TEST(Trigger, PulsesAtEachMatchThoughTheFlagStaysSet) {
  EXPECT_EQ(trigger_of(TriggerSource::compare_pulse), "__#___#__");
}

TEST(Trigger, ShowsAReference) {
  EXPECT_EQ(trigger_of(TriggerSource::reference1), "##__##__#");
  EXPECT_EQ(trigger_of(TriggerSource::reference4), "#___#___#");
}

}  // namespace
}  // namespace pwmstage::test
