// From a wish to register values, with the mistakes that other models and drivers have shipped.

#include <gmock/gmock.h>

#include <stdexcept>

#include "pwmstage/timer/timer_setup.hpp"
#include "tests/timer/rigs/set_ups.hpp"

namespace pwmstage::test {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

TimeBase time_base(double clock, double wanted, Alignment alignment) {
  return TimeBase::nearest(clock * si::hertz, wanted * si::hertz, alignment);
}

DeadTimeCode dead_time(double clock, double wanted) {
  return DeadTimeCode::at_least(clock * si::hertz, wanted * si::seconds);
}

TEST(SetUp, ArrOf99ComesRoundAfter10000Ticks) {
  PlainTimer timer = running_pwm(up, 99, 0);
  timer.run_for(9'999);
  EXPECT_EQ(timer.read(Register::cnt), 99);
  timer.run_for(1);
  EXPECT_EQ(timer.read(Register::cnt), 0);
}

TEST(SetUp, CenterArrIsHalfThePeriod) {
  const TimeBase base = time_base(1e6, 100e3, Alignment::center);
  EXPECT_EQ(base.prescaler, 0);
  EXPECT_EQ(base.auto_reload, 5);
}

TEST(SetUp, EdgeArrIsOneLessThanThePeriod) {
  const TimeBase base = time_base(48e6, 12e6, Alignment::edge);
  EXPECT_EQ(base.prescaler, 0);
  EXPECT_EQ(base.auto_reload, 3);
}

TEST(SetUp, FullDutyHasNoNotch) {
  const TimeBase edge = time_base(1e6, 100e3, Alignment::edge);
  EXPECT_EQ(edge.compare_for(1), edge.auto_reload + 1);
  EXPECT_EQ(running_pwm(up, edge.auto_reload, edge.compare_for(1)).reference(30),
            std::string(30, '#'));

  const TimeBase centered = time_base(1e6, 100e3, Alignment::center);
  EXPECT_EQ(centered.compare_for(1), centered.auto_reload);
  EXPECT_EQ(running_pwm(center, centered.auto_reload, centered.compare_for(1)).reference(30),
            std::string(30, '#'));
}

TEST(SetUp, FullDutyFitsInCcrAtAPeriodOf65536Clocks) {
  const TimeBase base = time_base(65.536e6, 1e3, Alignment::edge);
  EXPECT_EQ(base.period(), 65'536);
  EXPECT_GT(base.compare_for(1), base.auto_reload);
}

TEST(SetUp, AFrequencyOutOfReachIsRefusedWithTheLimit) {
  EXPECT_THAT([] { time_base(100e6, 60e6, Alignment::edge); },
              ThrowsMessage<std::out_of_range>(HasSubstr("50 MHz")));
  EXPECT_THAT([] { time_base(100e6, 0.01, Alignment::edge); },
              ThrowsMessage<std::out_of_range>(HasSubstr("0.0232")));
}

TEST(SetUp, DeadTimeOf120nsAt100MHzIs12Clocks) { EXPECT_EQ(dead_time(100e6, 120e-9).clocks(), 12); }

TEST(SetUp, DeadTimeOf400ClocksIsCode210) {
  const DeadTimeCode code = dead_time(100e6, 4e-6);
  EXPECT_EQ(code.ckd, 0);
  EXPECT_EQ(code.dtg, 210);
}

TEST(SetUp, DeadTimeBeyondDtgDividesTheClockAndDoesNotWrap) {
  const DeadTimeCode code = dead_time(168e6, 6100e-9);
  EXPECT_EQ(code.ckd, 1);
  EXPECT_EQ(code.clocks(), 1056);
}

TEST(SetUp, DeadTimeBeyond4032ClocksIsRefusedWithTheLimit) {
  EXPECT_EQ(dead_time(100e6, 40.32e-6).clocks(), 4032);
  EXPECT_THAT([] { dead_time(100e6, 40.33e-6); },
              ThrowsMessage<std::out_of_range>(HasSubstr("4032 clocks")));
}

}  // namespace
}  // namespace pwmstage::test
