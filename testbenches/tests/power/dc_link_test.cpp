#include "pwmstage/power/dc_link.hpp"

#include <gmock/gmock.h>

#include <cmath>

#include "pwmstage/parts/capacitor_bank.hpp"
#include "pwmstage/parts/dc_supply.hpp"
#include "pwmstage/parts/winding.hpp"
#include "pwmstage/power/over_current_comparator.hpp"
#include "pwmstage/probes/network_meter.hpp"
#include "pwmstage/pwm_stage.hpp"
#include "tests/power/running_pwm.hpp"
#include "tests/power/stages.hpp"
#include "tests/support/kernel_test.hpp"

namespace pwmstage::test {
namespace {

using sc_core::SC_MS;
using sc_core::sc_start;
using sc_core::SC_US;

Winding coil(double ohms, double henrys) { return {rl_stage(0, ohms, henrys).load}; }

/// Two coils of 1 ms on a supply with no impedance.
Board two_coils(double volts) {
  Board board(volts * si::volts);
  board.add("supply", DcSupply{{volts * si::volts, {}, {}}});
  board.add_axis("left", Bridge{}, coil(1, 1e-3));
  board.add_axis("right", Bridge{}, coil(2, 2e-3));
  return board;
}

KERNEL_TEST(DcLink, RunsTwoStagesAtTheirOwnFrequencies) {
  DcLink link("link", two_coils(10));
  PwmStage left("left", hundred_megahertz, running_pwm(5000, 1500));
  PwmStage right("right", hundred_megahertz, running_pwm(12500, 10000));
  left.output(link.axis[0]);
  right.output(link.axis[1]);
  NetworkMeter meter(Frequency{});
  sc_start(30, SC_MS);
  link.attach(meter);
  sc_start(250, SC_US);
  link.detach(meter);

  const auto expect_chopper = [&](std::size_t axis, double full, double duty, double period_ms) {
    const Figures<Current> current = meter.result(axis).phase_currents.at(0);
    EXPECT_NEAR(current.mean.value(), duty * full, 1e-8);
    EXPECT_NEAR(current.max.value(), full * std::expm1(-duty * period_ms) / std::expm1(-period_ms),
                1e-8);
  };
  expect_chopper(0, 10, 0.3, 0.05);
  expect_chopper(1, 5, 0.8, 0.125);
  const auto square = [&](std::size_t axis) {
    return std::pow(meter.result(axis).phase_currents.at(0).rms.value(), 2);
  };
  EXPECT_NEAR(10 * meter.result().supply_current.mean.value(), square(0) + 2 * square(1), 1e-7);
}

KERNEL_TEST(DcLink, LetsOneAxisPullTheOthersLinkDown) {
  Board board(12.0 * si::volts);
  board.add("supply", DcSupply{{12.0 * si::volts, 1.0 * si::ohms, {}}});
  board.add("bank", CapacitorBank{100e-6 * si::farads});
  board.add_axis("left", Bridge{}, coil(2, 1e-3));
  board.add_axis("right", Bridge{}, coil(2, 1e-3));
  DcLink link("link", board);
  link.axis[0]->set_legs(forward);
  sc_start(20, SC_MS);
  EXPECT_NEAR(link.network().leg_current(0, 0).value(), 4, 1e-8);
  link.axis[1]->set_legs(forward);
  sc_start(20, SC_MS);
  EXPECT_NEAR(link.network().leg_current(0, 0).value(), 3, 1e-8);
}

/// A load of a user's own.
struct Tank {
  void describe(Netlist& net) const {
    const BranchId tank = net.add(Branch(net.leg(0), net.leg(1))
                                      .resistance(2.0 * si::ohms, Account::load_resistance)
                                      .inductance(1e-3 * si::henrys)
                                      .capacitance(10e-6 * si::farads));
    net.report("voltage", net.capacitor_voltage(tank));
  }
};

KERNEL_TEST(DcLink, GivesAUsersOwnLoadTheBridgesDiodes) {
  Board board(10.0 * si::volts);
  board.add("supply", DcSupply{{10.0 * si::volts, {}, {}}});
  board.add_axis("tank", Bridge{}, Tank{});
  DcLink link("link", board);
  link.axis[0]->set_legs(forward);
  const double decay = 1e3;
  const double ringing = std::sqrt(1e8 - decay * decay);
  sc_start(100, SC_US);
  EXPECT_NEAR(link.network().leg_current(0, 0).value(),
              10 / (ringing * 1e-3) * std::exp(-decay * 1e-4) * std::sin(ringing * 1e-4), 1e-9);

  // Opened in the second half cycle, the diodes let that one end, and block the third.
  sc_start(300, SC_US);
  link.axis[0]->set_legs({});
  sc_start(5, SC_MS);
  EXPECT_NEAR(link.network().value("tank.voltage"), 10 * -std::expm1(-decay * 2 * pi / ringing),
              1e-8);
}

/// A link part of a user's own: it latches a resistor across the link once that reaches 8 V.
struct Crowbar {
  void describe(Netlist& net) const {
    const bool has_fired = net.state() != 0;
    const BranchId resistor =
        net.add(Branch(net.link(), net.ground()).resistance(10.0 * si::ohms), has_fired);
    if (!has_fired) {
      net.hold_while(8.0 * si::volts - net.voltage(net.link()), 1);
    }
    net.report_current(net.current(resistor));
  }
};

KERNEL_TEST(DcLink, SwitchesAUsersOwnPartAtItsThreshold) {
  Board board(Voltage{});
  board.add("supply", DcSupply{{10.0 * si::volts, 10.0 * si::ohms, {}}});
  board.add("bank", CapacitorBank{100e-6 * si::farads});
  board.add("crowbar", Crowbar{});
  board.add_axis("idle", Bridge{}, coil(1, 1e-3));
  DcLink link("link", board);
  sc_start(2, SC_MS);
  const double volts = 5 + 3 * std::exp(-2 * (2 - std::log(5)));
  EXPECT_NEAR(link.network().link_voltage().value(), volts, 1e-7);
  EXPECT_NEAR(link.network().value("crowbar.current"), volts / 10, 1e-8);
}

KERNEL_TEST(DcLink, CarriesItsCurrentsOverToANewBoard) {
  DcLink link("link", two_coils(10));
  link.axis[0]->set_legs(forward);
  sc_start(1, SC_MS);
  link.set_board(two_coils(20));
  sc_start(1, SC_MS);
  EXPECT_NEAR(link.network().leg_current(0, 0).value(),
              20 - (10 + 10 * std::exp(-1)) * std::exp(-1), 1e-9);
}

KERNEL_TEST(DcLink, RefusesASecondBridgeOnAnAxis) {
  DcLink link("link", two_coils(10));
  PwmStage first("first", hundred_megahertz);
  PwmStage second("second", hundred_megahertz);
  first.output(link.axis[1]);
  second.output(link.axis[1]);
  EXPECT_THAT([] { sc_start(1, SC_MS); }, testing::ThrowsMessage<std::exception>(testing::HasSubstr(
                                              "link.axis_1 takes only one bridge")));
}

KERNEL_TEST(DcLink, LosesNothingWhenAProbeThrows) {
  struct Thrower : NetworkProbe {
    void observe(const NetworkStep& /*step*/) override { throw std::range_error("full"); }
  } thrower;
  DcLink link("link", two_coils(10));
  link.attach(thrower);
  link.axis[0]->set_legs(forward);
  sc_start(1, SC_MS);
  EXPECT_THROW(link.axis[0]->set_legs(shorting), std::range_error);
  link.detach(thrower);
  sc_start(1, SC_MS);
  EXPECT_NEAR(link.network().leg_current(0, 0).value(), -10 * std::expm1(-1) * std::exp(-1), 1e-9);
}

KERNEL_TEST(OverCurrentComparator, BreaksItsOwnAxisAtTheLimitAndLeavesTheOther) {
  DcLink link("link", two_coils(10));
  PwmStage left("left", hundred_megahertz, running_pwm(5000, 5000));
  PwmStage right("right", hundred_megahertz, running_pwm(5000, 5000));
  OverCurrentComparator comparator("comparator", {4.0 * si::amperes, 3.0 * si::amperes},
                                   50e-6 * si::seconds, 1);
  sc_core::sc_signal<bool> tripped("tripped");
  left.output(link.axis[0]);
  right.output(link.axis[1]);
  comparator.sense(link);
  comparator.tripped(tripped);
  right.fault(tripped);
  NetworkMeter meter(Frequency{});
  link.attach(meter);
  sc_start(std::log(5) - 1e-6, SC_MS);
  EXPECT_FALSE(tripped.read());
  sc_start(2e-6, SC_MS);
  EXPECT_TRUE(tripped.read());
  sc_start(30, SC_MS);
  link.detach(meter);
  EXPECT_FALSE(tripped.read());
  EXPECT_NEAR(meter.result(1).phase_currents.at(0).max.value(), 4, 1e-8);
  EXPECT_NEAR(link.network().leg_current(1, 0).value(), 0, 1e-9);
  EXPECT_NEAR(link.network().leg_current(0, 0).value(), 10, 1e-8);
}

}  // namespace
}  // namespace pwmstage::test
