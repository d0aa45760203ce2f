// The modules' signals in simulated time.

#include <algorithm>
#include <array>
#include <random>

#include "tests/support/kernel_test.hpp"
#include "tests/timer/reference/tim1_bits.hpp"
#include "tests/timer/rigs/set_ups.hpp"
#include "tests/timer/rigs/timer_bench.hpp"

namespace pwmstage::test {
namespace {

using sc_core::sc_time;
using sc_core::sc_time_stamp;

/// Each test runs event-driven and clocked.
class PinTiming : public testing::TestWithParam<Stepping> {
 protected:
  static void run(const std::function<void(TimerBench&)>& software) {
    in_own_process([&] {
      TimerBench bench(GetParam());
      bench.run([&] { software(bench); });
    });
  }
};

INSTANTIATE_TEST_SUITE_P(Modules, PinTiming,
                         testing::Values(Stepping::event_driven, Stepping::clocked),
                         testing::PrintToStringParamName());

/// Forces channel 1's reference over, and times the gap between the one gate and the other.
sc_time gap_on_switching(TimerBench& bench, bool to_high) {
  bench.write(Register::ccmr1,
              in_mode(to_high ? CompareMode::force_active : CompareMode::force_inactive));
  sc_core::wait((to_high ? bench.low : bench.high)[0].negedge_event());
  const auto off = sc_time_stamp().value();
  if (const auto& other = (to_high ? bench.high : bench.low)[0]; !other) {
    sc_core::wait(other.posedge_event());
  }
  const sc_time gap = sc_time::from_value(sc_time_stamp().value() - off);
  sc_core::wait(bench.time_of(1));  // Lest the next write count as part of this clock
  return gap;
}

TEST_P(PinTiming, EveryDeadTimeCodeAtEveryDivision) {
  run([](TimerBench& bench) {
    bench.write({{Register::ccer, both_pins}, {Register::bdtr, bdtr::moe()}});
    bench.wait_until(1);
    for (unsigned ckd = 0; ckd <= 2; ++ckd) {
      for (unsigned dtg = 0; dtg <= 255; ++dtg) {
        bench.write({{Register::cr1, cr1::ckd(ckd)}, {Register::bdtr, bdtr::moe() | dtg}});
        const sc_time expected = bench.time_of(naive::dead_time_clocks(ckd, dtg));
        EXPECT_EQ(gap_on_switching(bench, true), expected) << "CKD " << ckd << ", DTG " << dtg;
        EXPECT_EQ(gap_on_switching(bench, false), expected) << "CKD " << ckd << ", DTG " << dtg;
      }
    }
  });
}

TEST_P(PinTiming, APulseAsLongAsTheDeadTimeMakesNoEdgeEvenForADeltaCycle) {
  run([](TimerBench& bench) {
    bench.write({{Register::arr, 9},
                 {Register::ccr1, 3},
                 {Register::ccmr1, in_mode(CompareMode::pwm1)},
                 {Register::ccer, both_pins},
                 {Register::cr1, cr1::cen()}});
    bench.wait_until(5);
    bench.write(Register::bdtr, bdtr::moe() | bdtr::dtg(3));
    sc_core::wait(bench.time_of(95), bench.high[0].posedge_event());
    EXPECT_EQ(sc_time_stamp(), bench.time_of(100));
  });
}

TEST_P(PinTiming, ABreakBetweenEdgesActsAtOnceAndItsDeadTimeCountsFromTheNext) {
  run([](TimerBench& bench) {
    bench.write({{Register::ccmr1, in_mode(CompareMode::force_active)},
                 {Register::ccer, both_pins},
                 {Register::cr2, cr2::oisn[0]()},
                 {Register::dier, dier::bie()},
                 {Register::bdtr, bdtr::moe() | bdtr::bke() | bdtr::ossi() | bdtr::bkp() | 12}});
    bench.wait_until(50.3);
    bench.break_pin = true;
    sc_core::wait(bench.high[0].negedge_event() & bench.interrupt.posedge_event());
    EXPECT_EQ(sc_time_stamp(), bench.time_of(50.3));
    sc_core::wait(bench.low[0].posedge_event());
    EXPECT_EQ(sc_time_stamp(), bench.time_of(51 + 12));
  });
}

TEST_P(PinTiming, ABreakThatNoEdgeSeesStillLatches) {
  run([](TimerBench& bench) {
    bench.write(Register::bdtr, bdtr::moe() | bdtr::bke() | bdtr::bkp());
    bench.wait_until(5.2);
    bench.fault = true;
    bench.wait_until(5.4);
    bench.fault = false;
    EXPECT_EQ(bench.read(Register::bdtr), bdtr::bke() | bdtr::bkp());
    EXPECT_EQ(bench.read(Register::sr), sr::bif());
  });
}

/// Checks every change of a leg's gates, those that last only a delta cycle too.
class LegWatcher : public sc_core::sc_module {
 public:
  LegWatcher(const sc_core::sc_module_name& name, const TimerBench& bench, const sc_time& dead_time)
      : sc_module(name), gates_{&bench.high[0], &bench.low[0]}, dead_time_(dead_time) {
    SC_METHOD(check);
    sensitive << *gates_[0] << *gates_[1];
  }

  [[nodiscard]] int turn_ons() const { return turn_ons_; }

 private:
  using SC_CURRENT_USER_MODULE = LegWatcher;

  void check() {
    EXPECT_FALSE(gates_[0]->read() && gates_[1]->read()) << sc_time_stamp();
    for (std::size_t gate = 0; gate < 2; ++gate) {
      if (gates_[gate]->negedge()) {
        free_from_[1 - gate] = sc_time_stamp() + dead_time_;
      }
    }
    for (std::size_t gate = 0; gate < 2; ++gate) {
      if (gates_[gate]->posedge()) {
        ++turn_ons_;
        EXPECT_GE(sc_time_stamp(), free_from_[gate]);
      }
    }
  }

  std::array<const sc_core::sc_signal<bool>*, 2> gates_;
  sc_time dead_time_;
  std::array<sc_time, 2> free_from_;
  int turn_ons_ = 0;
};

/// Anything that software or a fault can do to a leg that stays complementary and active high.
void disturb(TimerBench& bench, std::mt19937& random, std::uint32_t outputs) {
  const auto below = [&](std::uint32_t limit) {
    return static_cast<std::uint32_t>(random() % limit);
  };
  const std::array<RegisterWrite, 8> writes{{
      {Register::ccr1, below(24)},
      {Register::cnt, below(12)},
      {Register::arr, 12 + below(12)},
      {Register::ccmr1, ccmr::ocm[0](below(8))},
      {Register::cr1, cr1::cms(below(4)) | cr1::cen()},
      {Register::cr2, below(4) << 8},
      {Register::egr, below(256)},
      {Register::bdtr, outputs | bdtr::ossi(below(2)) | bdtr::moe(std::min(below(8), 1U))},
  }};
  sc_core::wait(bench.time_of(below(80) / 10.0));
  if (below(6) == 0) {
    bench.fault = below(4) == 0;
  } else {
    const RegisterWrite& write = writes.at(below(writes.size()));
    bench.write(write.target, write.value);
  }
}

TEST_P(PinTiming, AComplementaryLegNeverOverlapsAndAlwaysKeepsItsDeadTime) {
  for (const std::uint32_t dead_time : {0U, 1U, 2U, 5U}) {
    in_own_process([&] {
      TimerBench bench(GetParam());
      const LegWatcher watcher("watcher", bench, bench.time_of(dead_time));
      std::mt19937 random(dead_time);
      bench.run([&] {
        const std::uint32_t outputs = dead_time | bdtr::bke() | bdtr::bkp() | bdtr::aoe();
        bench.write({{Register::bdtr, outputs}, {Register::ccer, both_pins}});
        for (int step = 0; step < 20'000 && !HasFailure(); ++step) {
          disturb(bench, random, outputs);
        }
      });
      EXPECT_GT(watcher.turn_ons(), 1000);
    });
  }
}

KERNEL_TEST(ClockGrid, EdgesAt168MHzDoNotDriftAtOnePicosecond) {
  TimerBench bench(Stepping::event_driven, 168e6);
  ASSERT_EQ(sc_core::sc_get_time_resolution(), sc_time(1, sc_core::SC_PS));
  bench.run([&] {
    bench.write({{Register::arr, 8398},
                 {Register::ccr1, 4000},
                 {Register::ccmr1, in_mode(CompareMode::pwm2)},
                 {Register::ccer, both_pins},
                 {Register::bdtr, bdtr::moe() | bdtr::dtg(20)},
                 {Register::cr1, cr1::cen()}});
    for (std::uint64_t period = 0; period < 100'000; ++period) {
      sc_core::wait(bench.high[0].posedge_event());
      const std::uint64_t clock = 1 + 8399 * period + 4000 + 20;
      ASSERT_EQ(sc_time_stamp().value(), (clock * 1'000'000 + 84) / 168) << period;
    }
  });
}

}  // namespace
}  // namespace pwmstage::test
