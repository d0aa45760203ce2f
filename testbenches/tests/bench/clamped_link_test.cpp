// A simple link that is driven below zero, which only a network clamps.

#include <gmock/gmock.h>

#include <algorithm>

#include "tests/support/identical.hpp"
#include "tests/support/kernel_test.hpp"
#include "tests/support/links.hpp"
#include "tests/support/traced_run.hpp"

namespace pwmstage::test {
namespace {

/// The load's EMF draws far more than the supply can give.
const Overrides dragged_down{"drive.duty=1", "supply.resistance=20", "load.resistance=1",
                             "load.back_emf=-30", "bridge.on_resistance=0"};

TEST(ClampedLink, StandsOneDiodeDropBelowZeroInASteadyStateAndAfterATransient) {
  for (const Overrides& run : {Overrides{}, Overrides{"run.duration=20ms"}}) {
    const Result result = result_of(from_text(plain_drive, dragged_down + run));
    EXPECT_NEAR(figure(result, "link_voltage.mean"), -0.8, 1e-7);
    EXPECT_NEAR(figure(result, "load_current.mean"), 30 - 0.8, 1e-6);
    EXPECT_NEAR(figure(result, "supply_current.mean"), 48.8 / 20, 1e-7);
  }
}

TEST(ClampedLink, IsSeenBeforeTheWindowToo) {
  EXPECT_NEAR(result_of(fault("dip")).whole_run->link_voltage.min.value(), 0, 1e-7);
}

TEST(ClampedLink, GivesOneTraceAndTheSameFiguresThroughTheKernel) {
  for (const Scenario& scenario :
       {fault("dip", {"run.duration=20ms", "bridge.diode_drop=0.8"}),
        from_text(plain_drive, dragged_down + Overrides{"drive.duty=0.8"})}) {
    const Result direct = result_of(scenario);
    in_own_process([&] {
      const TracedRun run(scenario);
      expect_identical(run.result, direct);
      EXPECT_TRUE(std::is_sorted(run.times.begin(), run.times.end(), std::less_equal<>()));
      const std::vector<double> link = run.column("link_voltage");
      EXPECT_NEAR(*std::min_element(link.begin(), link.end()), -0.8, 1e-6);
    });
  }
}

}  // namespace
}  // namespace pwmstage::test
