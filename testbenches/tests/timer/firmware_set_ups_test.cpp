// The register values of real firmware, written over the bus and timed at the pins.

#include <cmath>

#include "tests/support/kernel_test.hpp"
#include "tests/timer/rigs/set_ups.hpp"
#include "tests/timer/rigs/timer_bench.hpp"

namespace pwmstage::test {
namespace {

using sc_core::sc_time;
using sc_core::sc_time_stamp;

struct Cycle {
  double kilohertz;
  double dead_nanoseconds;
  double high_clocks;
};

sc_time time_at(const sc_core::sc_event& event) {
  sc_core::wait(event);
  return sc_time_stamp();
}

/// Times channel 1 from the next turn-off of its low switch to the one after.
Cycle next_cycle(const TimerBench& bench) {
  const sc_time start = time_at(bench.low[0].negedge_event());
  const sc_time on = time_at(bench.high[0].posedge_event());
  const sc_time off = time_at(bench.high[0].negedge_event());
  const sc_time end = time_at(bench.low[0].negedge_event());
  return {1e-3 / (end - start).to_seconds(), 1e9 * (on - start).to_seconds(),
          std::round(1000 * ((off - on) / bench.time_of(1000)))};
}

KERNEL_TEST(FirmwareSetUp, ODrive3) {
  TimerBench bench(Stepping::event_driven, 168e6);
  bench.run([&] {
    bench.write({{Register::cr1, cr1::cms(3)},
                 {Register::arr, 3500},
                 {Register::rcr, 2},
                 {Register::ccr1, 1000},
                 {Register::ccmr1, in_mode(CompareMode::pwm2) | ccmr::pe[0]()},
                 {Register::ccer, both_pins},
                 {Register::egr, egr::ug()},
                 {Register::sr, 0},
                 {Register::dier, dier::uie()},
                 {Register::cnt, 1750},
                 {Register::bdtr, bdtr::dtg(20) | bdtr::ossi() | bdtr::ossr() | bdtr::aoe()},
                 {Register::cr1, cr1::cms(3) | cr1::cen()}});
    EXPECT_FALSE(bdtr::moe.is_set(bench.read(Register::bdtr)));

    // Every third wrap, so peaks and valleys take turns, and DIR tells them apart.
    for (int update = 0; update < 4; ++update) {
      EXPECT_EQ(time_at(bench.interrupt.posedge_event()),
                bench.time_of(1 - 1750 + 3 * 3500 * (update + 1)));
      EXPECT_EQ(cr1::dir.is_set(bench.read(Register::cr1)), update % 2 == 0);
      EXPECT_TRUE(bdtr::moe.is_set(bench.read(Register::bdtr)));
      bench.write(Register::sr, 0);
    }
    const Cycle cycle = next_cycle(bench);
    EXPECT_NEAR(cycle.kilohertz, 24, 1e-5);
    EXPECT_NEAR(cycle.dead_nanoseconds, 119.048, 2e-3);
    EXPECT_EQ(cycle.high_clocks, 2 * (3500 - 1000) - 20);
  });
}

KERNEL_TEST(FirmwareSetUp, Vesc) {
  TimerBench bench(Stepping::event_driven, 168e6);
  constexpr std::uint32_t running = center | cr1::arpe() | cr1::cen();
  bench.run([&] {
    bench.write({{Register::cr2, cr2::ccpc()},
                 {Register::arr, 6720},
                 {Register::ccr1, 3000},
                 {Register::ccmr1, in_mode(CompareMode::pwm1) | ccmr::pe[0]()},
                 {Register::ccer, both_pins},
                 {Register::bdtr, bdtr::dtg(60) | bdtr::moe()},
                 {Register::cr1, running}});
    bench.wait_until(20'000);
    EXPECT_FALSE(bench.high[0] || bench.low[0]);

    bench.write({{Register::egr, egr::comg()},
                 {Register::cr1, running | cr1::udis()},
                 {Register::ccr1, 5000}});
    const Cycle held = next_cycle(bench);
    EXPECT_NEAR(held.kilohertz, 12.5, 1e-5);
    EXPECT_NEAR(held.dead_nanoseconds, 357.143, 2e-3);
    EXPECT_EQ(held.high_clocks, 2 * 3000 - 60);

    bench.write(Register::cr1, running);
    EXPECT_EQ(next_cycle(bench).high_clocks, 2 * 5000 - 60);
  });
}

KERNEL_TEST(FirmwareSetUp, StBreakExample) {
  TimerBench bench;
  constexpr std::uint32_t outputs = bdtr::dtg(0xD2) | bdtr::bke() | bdtr::bkp() | bdtr::ossi();
  bench.run([&] {
    bench.write({{Register::psc, 9},
                 {Register::arr, 499},
                 {Register::ccr1, 250},
                 {Register::ccmr1, in_mode(CompareMode::pwm1)},
                 {Register::ccer, both_pins},
                 {Register::egr, egr::ug()},
                 {Register::bdtr, outputs},
                 {Register::bdtr, outputs | bdtr::lock(1)},
                 {Register::bdtr, bdtr::ossi() | bdtr::moe()},  // LOCK keeps the rest
                 {Register::cr1, center | cr1::cen()}});
    const Cycle cycle = next_cycle(bench);
    EXPECT_NEAR(cycle.kilohertz, 10.02004, 1e-5);
    EXPECT_DOUBLE_EQ(cycle.dead_nanoseconds, 4000);

    const sc_time on = time_at(bench.high[0].posedge_event());
    bench.break_pin = true;
    EXPECT_EQ(time_at(bench.high[0].negedge_event()), on);
    EXPECT_TRUE(sr::bif.is_set(bench.read(Register::sr)));
  });
}

}  // namespace
}  // namespace pwmstage::test
