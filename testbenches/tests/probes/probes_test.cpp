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
      "#0\n$dumpvars\n1A\nr2.5 B\n$end\n#10\n#19\nr2.5 B\n#20\n0A\nr-1 B\n");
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
