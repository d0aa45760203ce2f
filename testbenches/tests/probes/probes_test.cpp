#include <gmock/gmock.h>

#include <cmath>
#include <complex>
#include <sstream>

#include "pwmstage/probes/meter.hpp"
#include "pwmstage/probes/waveform_writers.hpp"
#include "tests/power/stages.hpp"

namespace pwmstage::test {
namespace {

using Kind = WaveformColumn::Kind;

TEST(Meter, FindsPeaksInsideAStep) {
  Network circuit =
      network_of(with_link(rl_stage(10, 1, 1), 0, 1e-6, 1e-6), {{}, {}, 1.0 * si::volts, {}});
  Meter meter({});
  circuit.advance(2e-6 * pi * si::seconds, {&meter});
  const Figures<Current> current = meter.result().capacitor_current;
  EXPECT_NEAR(current.max.value(), 1, 1e-14);
  EXPECT_NEAR(current.min.value(), -1, 1e-14);
  EXPECT_NEAR(current.rms.value(), std::sqrt(0.5), 1e-14);
}

TEST(Meter, KeepsTheDigitsOfATinyRippleOnALargeMean) {
  Network circuit =
      network_of(with_link(rl_stage(1000, 1, 1), 0, 1e-6, 1e-6), {{}, {}, 1e-6 * si::volts, {}});
  Meter meter({});
  circuit.advance(2e-6 * pi * si::seconds, {&meter});
  EXPECT_NEAR(meter.result().link_voltage.ripple_rms.value(), 1e-6 * std::sqrt(0.5), 1e-12);
}

TEST(Meter, GivesTheHarmonicsOfADecayHoweverFastItIs) {
  for (const double time_constant : {1e-9, 1e-6, 1e-5, 1e-4, 1e-2}) {
    Network circuit = network_of(with_link(rl_stage(10, 1, 1), 1, 0, time_constant),
                                 {{}, {}, 1.0 * si::volts, {}});
    Meter meter(1e4 * si::hertz);
    circuit.advance(1e-4 * si::seconds, {&meter});
    int order = 0;
    const Measurement measured = meter.result();
    for (const Current& amplitude : measured.harmonics.value()) {
      const double expected = -2e4 * std::expm1(-1e-4 / time_constant) /
                              std::hypot(1 / time_constant, 2e4 * pi * ++order);
      EXPECT_NEAR(amplitude.value() / expected, 1, 1e-11)
          << time_constant << ", harmonic " << order;
    }
  }
}

/// It has no memory of earlier steps, so it cannot reuse the integrals of those that repeat.
struct FreshMeters : NetworkProbe {
  void observe(const NetworkStep& step) override {
    Meter meter({});
    meter.observe(step);
    const Measurement measured = meter.result();
    const Figures<Current>& load = measured.phase_currents[0];
    charge += (load.mean * measured.duration).value();
    square += (load.rms * load.rms * measured.duration).value();
    heat += (measured.power.diodes * measured.duration).value();
    peak = std::max(peak, load.max.value());
  }
  double charge = 0;
  double square = 0;
  double heat = 0;
  double peak = 0;
};

/// Three thousand periods of 100 µs from rest, with a change of duty and then one of resistance.
void chop(StageParameters stage, const std::vector<NetworkProbe*>& probes) {
  Network circuit = network_of(stage);
  for (int period = 0; period < 3000; ++period) {
    if (period == 2000) {
      stage.load.resistance *= 2;
      circuit.set_board(board_of(stage));
    }
    const double on = period < 1000 ? 30e-6 : 60e-6;
    for (const auto& [legs, seconds] :
         {std::pair{forward, on}, {all_open, 1e-6}, {shorting, 98e-6 - on}, {all_open, 1e-6}}) {
      circuit.set_legs(0, legs);
      circuit.advance(seconds * si::seconds, probes);
    }
  }
}

TEST(Meter, GivesTheSameWhetherOrNotItKnowsASettledStepAgain) {
  StageParameters ideal = rl_stage(48, 2, 200e-6);
  ideal.bridge.diode_drop = 0.8 * si::volts;
  for (const StageParameters& stage : {ideal, with_link(ideal, 0.5, 2e-6, 100e-6, 0.02)}) {
    Meter quick(10e3 * si::hertz);
    FreshMeters thorough;
    chop(stage, {&quick, &thorough});
    const Figures<Current> load = quick.result().phase_currents[0];
    EXPECT_NEAR(load.mean.value(), thorough.charge / 0.3, 1e-9);
    EXPECT_NEAR(load.rms.value(), std::sqrt(thorough.square / 0.3), 1e-9);
    EXPECT_NEAR(load.max.value(), thorough.peak, 1e-9);
    EXPECT_NEAR(quick.result().power.diodes.value(), thorough.heat / 0.3, 1e-9);
  }
}

TEST(Meter, RefusesToMakeFiguresOfNothing) {
  EXPECT_THROW((void)Meter({}).result(), std::logic_error);
}

TEST(VcdWriter, RepeatsAFlatValueBeforeItMovesAndKeepsNamesHarmless) {
  std::ostringstream out;
  VcdWriter writer(out, {{"top.a", "gate", Kind::bit}, {"top.b", "x $end", Kind::real}});
  writer.write(Picoseconds(0), {1, 2.5});
  writer.write(Picoseconds(10), {1, 2.5});
  writer.write(Picoseconds(19), {1, 2.5});
  writer.write(Picoseconds(20), {0, -1});
  writer.finish();
  EXPECT_EQ(
      out.str(),
      "$version pwmstage $end\n$timescale 1 ps $end\n$scope module top $end\n$scope module a $end\n"
      "$var wire 1 A gate $end\n$upscope $end\n$scope module b $end\n$var real 64 B x__end $end\n"
      "$upscope $end\n$upscope $end\n$enddefinitions $end\n"
      "#0\n$dumpvars\n1A\nr2.5 B\n$end\n#10\n#19\nr2.4999999999999996 B\n#20\n0A\nr-1 B\n");
}

TEST(CsvWriter, WritesSecondsAndFullPrecision) {
  std::ostringstream out;
  CsvWriter writer(out, {{"top", "=x,y", Kind::real}});
  writer.write(Picoseconds(1500), {1.0 / 3});
  EXPECT_EQ(out.str(), "time,_x_y\n1.5e-09,0.3333333333333333\n");
  EXPECT_THROW(writer.write(Picoseconds(1600), {1, 2}), std::invalid_argument);
}

}  // namespace
}  // namespace pwmstage::test
