#include <gmock/gmock.h>

#include <cmath>

#include "pwmstage/power/current_limit.hpp"
#include "pwmstage/probes/meter.hpp"
#include "tests/power/stages.hpp"

namespace pwmstage::test {
namespace {

/// Notes when each step ends in which the load has a current.
struct ConductionEnd : NetworkProbe {
  explicit ConductionEnd(SignalId watched) : current(watched) {}
  void observe(const NetworkStep& step) override {
    if (step.mean(current) != 0) {
      time = step.start() + step.duration();
    }
  }
  SignalId current;
  Time time;
};

TEST(PlainStage, FollowsAnRlStepOverAnyNumberOfTimeConstants) {
  for (const double time_constants : {1e-6, 0.3, 5.0, 1e3, 1e9}) {
    Network circuit = network_of(rl_stage(10, 2, 60e-9));
    circuit.set_legs(0, forward);
    circuit.advance(time_constants * 30e-9 * si::seconds);
    EXPECT_NEAR(circuit.leg_current(0, 0).value() / (-5 * std::expm1(-time_constants)), 1, 1e-14);
  }
}

TEST(PlainStage, RampsAPureInductor) {
  Network circuit = network_of(rl_stage(10, 0, 1e-3));
  circuit.set_legs(0, forward);
  circuit.advance(2.0 * si::seconds);
  EXPECT_DOUBLE_EQ(circuit.leg_current(0, 0).value(), 20'000);
}

TEST(PlainStage, RingsWithoutLossForThousandsOfCycles) {
  Network circuit =
      network_of(with_link(rl_stage(10, 1, 1), 0, 1e-6, 1e-6), {{}, {}, 1.0 * si::volts, {}});
  circuit.advance(0.01 * si::seconds);
  EXPECT_NEAR(circuit.value("capacitor.voltage") - 10, std::cos(1e4), 1e-10);
}

TEST(PlainStage, IntegratesAcrossWidelySeparateTimeConstants) {
  // A picosecond link behind a millisecond load, which so sees only the leads' resistance.
  Network circuit = network_of(with_link(rl_stage(10, 0.999, 1e-3), 1e-3, 0, 1e-9));
  circuit.set_legs(0, forward);
  Meter meter({});
  circuit.advance(1e-3 * si::seconds, {&meter});
  EXPECT_NEAR(circuit.leg_current(0, 0).value(), 10 * (1 - std::exp(-1)), 1e-8);
  EXPECT_NEAR(meter.result().phase_currents[0].mean.value(), 10 * std::exp(-1), 1e-8);
}

TEST(PlainStage, IntegratesASinusoidalEmfRatherThanHoldingIt) {
  StageParameters stage = rl_stage(10, 0, 1e-3);
  stage.load.sine_emf = {3.0 * si::volts, 50.0 * si::hertz, 0.4 * si::radians};
  Network circuit = network_of(stage);
  circuit.set_legs(0, shorting);
  circuit.advance(7e-3 * si::seconds);
  const double omega = 100 * pi;
  EXPECT_NEAR(circuit.leg_current(0, 0).value(),
              3 * std::sqrt(2.0) * (std::cos(omega * 7e-3 + 0.4) - std::cos(0.4)) / (omega * 1e-3),
              1e-12);
}

TEST(PlainStage, StopsTheCurrentWhereItsDiodesDo) {
  StageParameters stage = rl_stage(10, 2, 1e-3);
  stage.bridge.diode_drop = 1.0 * si::volts;
  Network circuit = network_of(stage, {3.0 * si::amperes, {}, {}, {}});
  ConductionEnd end(circuit.leg_signal(0, 0));
  circuit.advance(1.0 * si::seconds, {&end});
  EXPECT_NEAR(end.time.value(), 0.5e-3 * std::log(1 + 2 * 3 / 12.0), 1e-15);
  EXPECT_EQ(circuit.leg_current(0, 0).value(), 0);
}

TEST(PlainStage, StartsACurrentOnlyWhenAPathIsForwardBiased) {
  StageParameters stage = rl_stage(10, 2, 1e-6);
  stage.bridge.diode_drop = 1.0 * si::volts;
  for (const auto& [emf, amperes] :
       {std::pair(11.9, 0.0), std::pair(14.0, -1.0), std::pair(-14.0, 1.0)}) {
    stage.load.back_emf = emf * si::volts;
    Network circuit = network_of(stage);
    circuit.advance(1e-3 * si::seconds);
    EXPECT_NEAR(circuit.leg_current(0, 0).value(), amperes, 1e-12);
  }
}

TEST(PlainStage, ASupplyThatCannotSinkLeavesTheLinkAtItsOvershoot) {
  StageParameters stage = with_link(rl_stage(10, 1, 1), 0, 1e-6, 1e-6);
  stage.supply.sinks_current = false;
  Network circuit = network_of(stage, {{}, {}, -4.0 * si::volts, {}});
  circuit.advance(1e-3 * si::seconds);
  EXPECT_NEAR(circuit.link_voltage().value(), 14, 1e-12);
}

TEST(PlainStage, KeepsTheCapacitorsVoltageThroughASupplyStep) {
  StageParameters stage = with_link(rl_stage(10, 1, 1), 1, 0, 1e-3);
  Network circuit = network_of(stage);
  stage.supply.voltage = 20.0 * si::volts;
  circuit.set_board(board_of(stage));
  circuit.advance(1e-3 * si::seconds);
  EXPECT_NEAR(circuit.link_voltage().value(), 20 - 10 * std::exp(-1), 1e-12);
}

TEST(PlainStage, NamesAParameterThatMakesNoSense) {
  const auto names = [](const char* what) {
    return testing::ThrowsMessage<std::invalid_argument>(testing::HasSubstr(what));
  };
  EXPECT_THAT([] { return network_of(rl_stage(10, 1, 0)); }, names("inductance"));
  EXPECT_THAT([] { return network_of(rl_stage(NAN, 1, 1)); }, names("voltage"));
  EXPECT_THAT([] { return network_of(with_link(rl_stage(10, 1, 1), 0, 0, 0)); },
              names("capacitance"));
}

TEST(CurrentLimit, ForeseesItsTripAndReleasesWithHysteresis) {
  CurrentLimit limit(5.0 * si::amperes, 4.0 * si::amperes);
  Network circuit = network_of(rl_stage(10, 0, 1e-3));
  circuit.set_legs(0, {LegState::low, LegState::high});
  EXPECT_FALSE(limit.sense(circuit));
  const Time until_trip = limit.quiet_time(circuit, 1.0 * si::seconds);
  EXPECT_NEAR(until_trip.value(), 0.5e-3, 1e-12);
  circuit.advance(until_trip);
  EXPECT_TRUE(limit.sense(circuit));

  circuit.set_legs(0, all_open);
  EXPECT_NEAR(limit.quiet_time(circuit, 1.0 * si::seconds).value(), 0.1e-3, 1e-12);
  circuit.advance(0.09e-3 * si::seconds);
  EXPECT_TRUE(limit.sense(circuit));
  circuit.advance(0.02e-3 * si::seconds);
  EXPECT_FALSE(limit.sense(circuit));
}

TEST(Polynomial, FindsADipBetweenEndsThatAreBothAboveTheLevel) {
  const Polynomial bowl{{0.24, -1, 1}, 3};  // Zero at 0.4 and 0.6
  EXPECT_NEAR(bowl.first_below(0).value(), 0.4, 1e-14);
  EXPECT_FALSE(bowl.first_below(-0.011));
  EXPECT_NEAR(bowl.range().min, -0.01, 1e-15);
}

}  // namespace
}  // namespace pwmstage::test
