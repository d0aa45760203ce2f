#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>

#include "tests/support/kernel_test.hpp"
#include "tests/support/traced_run.hpp"

namespace pwmstage::test {
namespace {

TEST(Trace, DrawnWithStraightLinesHasTheResultsFiguresAndPeaks) {
  for (const char* name :
       {"dead-motoring", "dead-zero-clamp", "link-resonant", "ideal-slow-chopper", "ideal-edge"}) {
    SCOPED_TRACE(name);
    in_own_process([&] {
      const TracedRun run(reference(name));
      EXPECT_TRUE(std::is_sorted(run.times.begin(), run.times.end(), std::less_equal<>()));
      EXPECT_NEAR(run.times.back(), 4 * run.result.axes[0].pwm.period().value(), 1e-12);
      for (const std::string signal :
           {"capacitor_current", "load_current", "supply_current", "link_voltage"}) {
        const std::vector<double> values = run.column(signal);
        EXPECT_NEAR(run.rms_as_drawn(signal) / figure(run.result, signal + ".rms"), 1, 4e-3)
            << signal;
        EXPECT_NEAR(*std::max_element(values.begin(), values.end()),
                    figure(run.result, signal + ".max"), 1e-6)
            << signal;
        EXPECT_NEAR(*std::min_element(values.begin(), values.end()),
                    figure(run.result, signal + ".min"), 1e-6)
            << signal;
      }
    });
  }
}

KERNEL_TEST(Trace, ShowsAnExponentialAsACurveAndAStepAsAStep) {
  const TracedRun run(reference("ideal-slow-chopper"));
  for (int step = 1; step < 50; ++step) {
    const double time = step * 1e-5;
    EXPECT_NEAR(run.at("load_current", time), 44 - (44 - 18.3669109) * std::exp(-time / 1.5e-3),
                0.002 * 7.27);
  }
  EXPECT_NEAR(run.at("load_voltage", 0.5e-3 - 2e-12), 220, 1e-9);
  EXPECT_NEAR(run.at("load_voltage", 0.5e-3), 0, 1e-3);
}

KERNEL_TEST(Trace, ShowsTheCenterAlignedCounterAsATriangle) {
  const TracedRun run(reference("dead-motoring"));
  for (int step = 0; step < 200; ++step) {
    EXPECT_NEAR(run.at("counter", step * 1e-6), 4200 - std::abs(step * 168 % 8400 - 4200), 1);
  }
}

KERNEL_TEST(Trace, ShowsTheEdgeAlignedCounterAsASawtooth) {
  const TracedRun run(reference("ideal-edge"));
  EXPECT_NEAR(run.at("counter", 50e-6 - 2e-12), 8399, 0.01);
  EXPECT_NEAR(run.at("counter", 50e-6), 0, 0.01);
}

KERNEL_TEST(Trace, CanBeNarrowed) {
  const TracedRun run(reference("link-startup", {"trace.from=1.01ms", "trace.to=1.2ms"}));
  EXPECT_DOUBLE_EQ(run.times.front(), 1.01e-3);
  EXPECT_DOUBLE_EQ(run.times.back(), 1.2e-3);
}

KERNEL_TEST(Trace, GivesAnIdealLinksSupplyEachPeriodsMeanInATransient) {
  const TracedRun run(reference("ideal-slow-chopper", {"run.duration=3ms"}));
  // The first pulse is 44 A·(1 − exp(−t/1.5 ms)) for half of the millisecond.
  EXPECT_NEAR(run.at("supply_current", 0.7e-3), 44 * (0.5 + 1.5 * std::expm1(-1.0 / 3)), 1e-9);
  EXPECT_NEAR(run.at("supply_current", 2.7e-3), figure(run.result, "supply_current.mean"), 1e-9);
  EXPECT_NEAR(run.at("capacitor_current", 2.7e-3), -figure(run.result, "supply_current.mean"),
              1e-9);
}

}  // namespace
}  // namespace pwmstage::test
