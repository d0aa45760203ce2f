// The exact solver against small Euler steps of the node equations, which know nothing of modes or
// events: at each step an open leg takes whichever diode its current selects.

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "tests/power/stages.hpp"
#include "tests/support/random.hpp"

namespace pwmstage::test {
namespace {

class NaiveCircuit {
 public:
  explicit NaiveCircuit(const StageParameters& stage)
      : capacitor_volts(stage.supply.voltage.value()), stage_(stage) {}

  void step(const LegStates& legs, double seconds) {
    const auto& [supply, capacitor, bridge, load] = stage_;
    std::array<bool, 3> is_up{};
    double drawn = 0;
    for (std::size_t leg = 0; leg < bridge.legs; ++leg) {
      is_up[leg] = legs[leg] == LegState::open ? currents[leg] < 0 : legs[leg] == LegState::high;
      drawn += is_up[leg] ? currents[leg] : 0;
    }
    const double link = capacitor_volts + capacitor->esr.value() * (lead_current - drawn);
    std::array<double, 3> across{};
    for (std::size_t leg = 0; leg < bridge.legs; ++leg) {
      const double drop = legs[leg] == LegState::open
                              ? (is_up[leg] ? -1 : 1) * bridge.diode_drop.value()
                              : bridge.on_resistance.value() * currents[leg];
      across[leg] = (is_up[leg] ? link : 0) - drop;
    }
    const double neutral = bridge.legs == 2 ? across[1] : (across[0] + across[1] + across[2]) / 3;
    for (std::size_t phase = 0; phase < stage_.bridge.phases(); ++phase) {
      const double angle =
          2 * pi * (load.sine_emf.frequency.value() * time_ - static_cast<double>(phase) / 3);
      const double emf = std::sqrt(2.0) * load.sine_emf.rms.value() *
                         std::sin(angle + load.sine_emf.angle.value());
      currents[phase] +=
          seconds / load.inductance.value() *
          (across[phase] - neutral - load.resistance.value() * currents[phase] - emf);
    }
    currents[1] = bridge.legs == 2 ? -currents[0] : currents[1];
    capacitor_volts += seconds * (lead_current - drawn) / capacitor->capacitance.value();
    lead_current += seconds / supply.inductance.value() *
                    (supply.voltage.value() - supply.resistance.value() * lead_current - link);
    lead_current = supply.sinks_current ? lead_current : std::max(lead_current, 0.0);
    time_ += seconds;
  }

  std::array<double, 3> currents{};
  double capacitor_volts;
  double lead_current = 0;

 private:
  StageParameters stage_;
  double time_ = 0;
};

TEST(PlainStage, MatchesSmallEulerStepsUnderRandomSwitching) {
  constexpr double step = 1e-10;
  // Euler's current chatters about zero by V·step/L, 20 µA, and its error is of that order.
  constexpr double tolerance = 3e-4;
  Random random(1);
  int stopped_phases = 0;
  for (int trial = 0; trial < 24; ++trial) {
    StageParameters stage =
        with_link(rl_stage(20, random.between(0, 2), 100e-6), 0.2, 20e-6, 10e-6, 0.05);
    stage.supply.sinks_current = trial % 4 < 2;
    stage.bridge = {trial % 2 == 0 ? 2U : 3U, 0.1 * si::ohms, 0.7 * si::volts};
    stage.load.sine_emf = {random.between(0, 16) * si::volts, 8e3 * si::hertz,
                           random.between(-3, 3) * si::radians};
    Network exact = network_of(stage);
    NaiveCircuit naive(stage);
    for (int dwell = 0; dwell < 12; ++dwell) {
      LegStates legs{};
      for (LegState& leg : legs) {
        leg = trial >= 20
                  ? LegState::open
                  : random.one_of({LegState::open, LegState::open, LegState::high, LegState::low});
      }
      const int steps = static_cast<int>(random.between(1e4, 1.5e5));
      exact.set_legs(0, legs);
      exact.advance(steps * step * si::seconds);
      for (int count = 0; count < steps; ++count) {
        naive.step(legs, step);
      }
      SCOPED_TRACE(testing::Message() << "trial " << trial << ", dwell " << dwell);
      for (std::size_t leg = 0; leg < stage.bridge.legs; ++leg) {
        ASSERT_NEAR(exact.leg_current(0, leg).value(), naive.currents[leg], tolerance);
        stopped_phases += exact.leg_current(0, leg).value() == 0 ? 1 : 0;
      }
      ASSERT_NEAR(exact.value("supply.current"), naive.lead_current, tolerance);
      ASSERT_NEAR(exact.value("capacitor.voltage") - 20, naive.capacitor_volts - 20, tolerance);
    }
  }
  EXPECT_GT(stopped_phases, 50);
}

}  // namespace
}  // namespace pwmstage::test
