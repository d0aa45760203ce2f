// What the bridge makes of gates that overlap.

#include <gmock/gmock.h>

#include "pwmstage/power/h_bridge.hpp"
#include "tests/support/kernel_test.hpp"
#include "tests/timer/rigs/set_ups.hpp"
#include "tests/timer/rigs/timer_bench.hpp"
#include "tests/timer/rigs/warnings.hpp"

namespace pwmstage::test {
namespace {

using sc_core::SC_NS;
using sc_core::sc_start;
using sc_core::sc_time;
using sc_core::SC_ZERO_TIME;
using Signals = sc_core::sc_vector<sc_core::sc_signal<bool>>;

/// A two-leg bridge on the given gates, which notes the leg states that it passes on.
class WatchedBridge : public BridgeOutput {
 public:
  WatchedBridge(Signals& high, Signals& low) {
    for (std::size_t leg = 0; leg < 2; ++leg) {
      bridge.gate_high[leg](high[leg]);
      bridge.gate_low[leg](low[leg]);
    }
    bridge.output(*this);
  }

  [[nodiscard]] std::size_t legs() const override { return 2; }
  void set_legs(const LegStates& legs) override { states = legs; }

  ExpectedWarnings warnings{HBridge::shoot_through_report};
  HBridge bridge{"bridge"};
  LegStates states{};
};

struct GatesByHand {
  Signals high{"high", 2};
  Signals low{"low", 2};
  WatchedBridge watched{high, low};
};

KERNEL_TEST(ShootThrough, TheFirstIsReportedOnceWithItsLegAndTime) {
  GatesByHand gates;
  gates.high[1] = true;
  sc_start(70, SC_NS);
  for (int overlap = 0; overlap < 2; ++overlap) {
    gates.low[1] = true;
    sc_start(1, sc_core::SC_PS);
    gates.low[1] = false;
    sc_start(10, SC_NS);
  }
  const auto found = gates.watched.bridge.shoot_through().value_or(HBridge::ShootThrough{});
  EXPECT_EQ(found.leg, 1);
  EXPECT_EQ(found.start, sc_time(70, SC_NS));
  EXPECT_THAT(gates.watched.warnings.messages(),
              testing::ElementsAre(testing::ContainsRegex("leg B .* 70 ns")));
}

KERNEL_TEST(ShootThrough, AnOverlapOfDeltaCyclesIsNone) {
  GatesByHand gates;
  gates.high[0] = true;
  sc_start(70, SC_NS);
  gates.low[0] = true;
  sc_start(SC_ZERO_TIME);
  sc_start(SC_ZERO_TIME);
  ASSERT_EQ(gates.watched.states[0], LegState::shorted);
  gates.high[0] = false;
  sc_start(10, SC_NS);
  EXPECT_EQ(gates.watched.states[0], LegState::low);
  EXPECT_FALSE(gates.watched.bridge.shoot_through());
  EXPECT_THAT(gates.watched.warnings.messages(), testing::IsEmpty());
}

KERNEL_TEST(ShootThrough, AWrongPolarityCausesOneAtTheFirstTurnOn) {
  TimerBench bench;
  const WatchedBridge watched(bench.high, bench.low);
  bench.run([&] {
    bench.write({{Register::arr, 99},
                 {Register::ccr1, 40},
                 {Register::ccmr1, in_mode(CompareMode::pwm2)},
                 {Register::ccer, both_pins | ccer::np[0]()},
                 {Register::bdtr, bdtr::moe() | bdtr::dtg(12)},
                 {Register::cr1, cr1::cen()}});
    bench.wait_until(200);
  });
  const auto found = watched.bridge.shoot_through().value_or(HBridge::ShootThrough{});
  EXPECT_EQ(found.leg, 0);
  EXPECT_EQ(found.start, bench.time_of(1 + 40 + 12));
}

}  // namespace
}  // namespace pwmstage::test
