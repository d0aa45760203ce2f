#include "pwmstage/power/load_and_link.hpp"

#include <gmock/gmock.h>

#include <cmath>

#include "pwmstage/power/h_bridge.hpp"
#include "pwmstage/probes/meter.hpp"
#include "tests/power/stages.hpp"
#include "tests/support/kernel_test.hpp"

namespace pwmstage::test {
namespace {

using sc_core::SC_MS;
using sc_core::sc_start;

struct Thrower : NetworkProbe {
  void observe(const NetworkStep& /*step*/) override { throw std::range_error("full"); }
};

KERNEL_TEST(LoadAndLink, RefusesASecondBridge) {
  LoadAndLink power("power", rl_stage(10, 1, 1e-3));
  sc_core::sc_signal<bool> open("open");
  sc_core::sc_vector<HBridge> bridges("bridge", 2);
  for (HBridge& bridge : bridges) {
    for (std::size_t leg = 0; leg < 2; ++leg) {
      bridge.gate_high[leg](open);
      bridge.gate_low[leg](open);
    }
    bridge.output(power);
  }
  EXPECT_THAT([] { sc_start(1, SC_MS); },
              testing::ThrowsMessage<std::exception>(testing::HasSubstr("only one bridge")));
}

KERNEL_TEST(LoadAndLink, LosesNothingWhenAProbeThrows) {
  LoadAndLink power("power", rl_stage(10, 1, 1e-3));
  Thrower thrower;
  Meter meter({});
  power.attach(thrower);
  power.attach(meter);
  power.set_legs(forward);
  sc_start(1, SC_MS);
  EXPECT_THROW(power.set_legs(shorting), std::range_error);
  sc_start(1, SC_MS);
  power.detach(thrower);
  EXPECT_NEAR(power.network().leg_current(0, 0).value(), 10 * (1 - std::exp(-1)) * std::exp(-1),
              1e-12);
  EXPECT_NEAR(meter.result().duration.value(), 2e-3, 1e-15);
}

KERNEL_TEST(LoadAndLink, RefusesAProbeThatCallsBackAndCarriesOn) {
  struct Meddler : NetworkProbe {
    explicit Meddler(LoadAndLink& watched) : power(watched) {}
    void observe(const NetworkStep& /*step*/) override { power.detach(*this); }
    LoadAndLink& power;
  };
  LoadAndLink power("power", rl_stage(10, 1, 1e-3));
  Meddler meddler(power);
  power.attach(meddler);
  sc_start(1, SC_MS);
  EXPECT_THROW(power.network(), std::logic_error);
  EXPECT_EQ(power.network().time().value(), 1e-3);
}

TEST(PlainStage, KeepsTheEmfsPhaseWhenItsFrequencyChanges) {
  StageParameters stage = rl_stage(10, 1, 1e-3);
  stage.load.sine_emf = {1.0 * si::volts, 50.0 * si::hertz, 0.3 * si::radians};
  Network circuit = network_of(stage);
  double angle = 0.3;
  for (const double hertz : {50.0, 70.0, 0.0, 20.0}) {
    stage.load.sine_emf.frequency = hertz * si::hertz;
    circuit.set_board(board_of(stage));
    circuit.advance(3e-3 * si::seconds);
    angle += 2 * pi * hertz * 3e-3;
    EXPECT_NEAR(circuit.value("load.emf_sine"), std::sqrt(2.0) * std::sin(angle), 1e-12) << hertz;
  }
}

}  // namespace
}  // namespace pwmstage::test
