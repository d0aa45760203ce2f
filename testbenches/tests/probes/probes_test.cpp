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
  Circuit circuit(with_link(rl_stage(10, 1, 1), 0, 1e-6, 1e-6), {{}, {}, 1.0 * si::volts, {}});
  Meter meter({});
  circuit.advance(2e-6 * pi * si::seconds, {&meter});
  const Figures<Current> current = meter.result().capacitor_current;
  EXPECT_NEAR(current.max.value(), 1, 1e-14);
  EXPECT_NEAR(current.min.value(), -1, 1e-14);
  EXPECT_NEAR(current.rms.value(), std::sqrt(0.5), 1e-14);
}

TEST(Meter, KeepsTheDigitsOfATinyRippleOnALargeMean) {
  Circuit circuit(with_link(rl_stage(1000, 1, 1), 0, 1e-6, 1e-6), {{}, {}, 1e-6 * si::volts, {}});
  Meter meter({});
  circuit.advance(2e-6 * pi * si::seconds, {&meter});
  EXPECT_NEAR(meter.result().link_voltage.ripple_rms.value(), 1e-6 * std::sqrt(0.5), 1e-12);
}

TEST(Meter, GivesTheHarmonicsOfADecayHoweverFastItIs) {
  for (const double time_constant : {1e-9, 1e-6, 1e-5, 1e-4, 1e-2}) {
    Circuit circuit(with_link(rl_stage(10, 1, 1), 1, 0, time_constant),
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

class CountingMeter : public Meter {
 public:
  using Meter::Meter;

  void observe(const Segment& segment) override {
    seen += segment.duration();
    Meter::observe(segment);
  }

  Time seen;
};

/// Three thousand periods of 100 µs from rest, with a change of duty and then one of resistance.
void chop(StageParameters stage, const std::vector<Probe*>& probes) {
  Circuit circuit(stage);
  for (int period = 0; period < 3000; ++period) {
    if (period == 2000) {
      stage.load.resistance *= 2;
      circuit.set_parameters(stage);
    }
    const double on = period < 1000 ? 30e-6 : 60e-6;
    for (const auto& [legs, seconds] :
         {std::pair{forward, on}, {all_open, 1e-6}, {shorting, 98e-6 - on}, {all_open, 1e-6}}) {
      circuit.set_legs(legs);
      circuit.advance(seconds * si::seconds, probes);
    }
  }
}

std::vector<double> numbers_of(const Measurement& measured) {
  const auto& power = measured.power;
  std::vector numbers{measured.duration.value(),
                      measured.mean_load_voltage.value(),
                      measured.link_voltage.ripple_rms.value(),
                      measured.ripple_parts->ramp_rms.value(),
                      measured.ripple_parts->pulse_rms.value(),
                      power.source.value(),
                      power.diodes.value(),
                      power.load_resistance.value(),
                      power.stored.value()};
  for (const Figures<Current>& current : {measured.capacitor_current, measured.bridge_current,
                                          measured.supply_current, measured.phase_currents[0]}) {
    numbers.insert(numbers.end(), {current.mean.value(), current.rms.value(), current.max.value(),
                                   current.min.value()});
  }
  for (const Current& amplitude : measured.harmonics.value()) {
    numbers.push_back(amplitude.value());
  }
  return numbers;
}

// A subclass is shown every segment, so it cannot reuse the integrals of steps that repeat.
TEST(Meter, GivesTheSameWhetherOrNotItKnowsASettledStepAgain) {
  StageParameters ideal = rl_stage(48, 2, 200e-6);
  ideal.bridge.diode_drop = 0.8 * si::volts;
  for (const StageParameters& stage : {ideal, with_link(ideal, 0.5, 2e-6, 100e-6, 0.02)}) {
    for (const double hertz : {10e3, 5e3, 10.00001e3}) {
      Meter quick(hertz * si::hertz);
      CountingMeter thorough(hertz * si::hertz);
      chop(stage, {&quick, &thorough});
      EXPECT_NEAR(thorough.seen.value(), 0.3, 1e-12);
      EXPECT_THAT(numbers_of(quick.result()),
                  testing::Pointwise(testing::DoubleNear(1e-9), numbers_of(thorough.result())))
          << hertz;
    }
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
