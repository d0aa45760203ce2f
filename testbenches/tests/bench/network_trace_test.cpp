#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <string>

#include "tests/support/kernel_test.hpp"
#include "tests/support/links.hpp"
#include "tests/support/traced_run.hpp"

namespace pwmstage::test {
namespace {

using testing::ElementsAre;

TEST(NetworkTrace, AddsEachPartsColumnsAfterTheStages) {
  const auto simple = trace_columns(start_from_rest(from_text(plain_drive)));
  const auto columns = trace_columns(
      start_from_rest(from_text(plain_drive, with_ceramics + with_brake + with_clamp + on_mains +
                                                 Overrides{"supply.phases=3"})));
  std::vector<std::string> added;
  for (std::size_t index = 0; index < columns.size(); ++index) {
    if (index < simple.size()) {
      EXPECT_EQ(columns[index].name, simple[index].name);
    } else {
      added.push_back(columns[index].name);
    }
  }
  EXPECT_THAT(added, ElementsAre("capacitor_main_current", "capacitor_ceramic_current",
                                 "brake_current", "brake_on", "clamp_current", "line_a_current",
                                 "line_b_current", "line_c_current"));
}

TEST(NetworkTrace, DrawnWithStraightLinesHasEachBanksFiguresAndPeaks) {
  for (const Overrides& link : {with_ceramics, all_inductive}) {
    SCOPED_TRACE(joined(link));
    in_own_process([&] {
      const TracedRun run(from_text(plain_drive, link));
      EXPECT_TRUE(std::is_sorted(run.times.begin(), run.times.end(), std::less_equal<>()));
      EXPECT_NEAR(run.times.back(), 200e-6, 1e-12);
      for (const auto& [column, path] :
           {std::pair<std::string, std::string>{"capacitor_main_current",
                                                "capacitors.main.current"},
            {"capacitor_ceramic_current", "capacitors.ceramic.current"},
            {"link_voltage", "link_voltage"}}) {
        const std::vector<double> values = run.column(column);
        const auto [least, most] = std::minmax_element(values.begin(), values.end());
        EXPECT_NEAR(run.rms_as_drawn(column) / figure(run.result, path + ".rms"), 1, 1e-2) << path;
        EXPECT_NEAR(*most, figure(run.result, path + ".max"), 1e-5) << path;
        EXPECT_NEAR(*least, figure(run.result, path + ".min"), 1e-5) << path;
      }
    });
  }
}

KERNEL_TEST(NetworkTrace, ShowsTwoPeriodsOfTheMains) {
  const TracedRun run(from_text(plain_drive, on_mains));
  EXPECT_NEAR(run.times.back(), 0.04, 1e-12);
  EXPECT_GT(run.at("line_a_current", 0.0245), 10);
  EXPECT_NEAR(run.at("line_a_current", 0.0245), run.at("supply_current", 0.0245), 1e-6);
  EXPECT_NEAR(run.at("line_a_current", 0.0345), -run.at("supply_current", 0.0345), 1e-6);
}

KERNEL_TEST(NetworkTrace, ShowsAFewCyclesOfABrakeBetweenItsThresholds) {
  const TracedRun run(from_text(plain_drive, with_brake + regenerating));
  const std::vector<double> turn_ons = run.edges("brake_on", true);
  EXPECT_GE(turn_ons.size(), 3U);
  EXPECT_LE(turn_ons.size(), 5U);
  for (const double time : turn_ons) {
    EXPECT_NEAR(run.at("brake_current", time), run.at("link_voltage", time) / 5, 1e-6);
    EXPECT_NEAR(run.at("brake_current", time - 2e-12), 0, 1e-6);
    EXPECT_NEAR(run.at("link_voltage", time), 52, 0.3);  // The ESR steps it.
  }
}

}  // namespace
}  // namespace pwmstage::test
