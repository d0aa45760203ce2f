#include <gmock/gmock.h>

#include <cmath>
#include <numeric>

#include "pwmstage/bench/results/figures.hpp"
#include "tests/support/cases.hpp"
#include "tests/support/identical.hpp"
#include "tests/support/kernel_test.hpp"
#include "tests/support/motors.hpp"
#include "tests/support/traced_run.hpp"

namespace pwmstage::test {
namespace {

/// The first power is the sum of the rest, to a share of the greatest.
void expect_sum(const std::vector<Power>& powers, Power least) {
  double rest = 0;
  double greatest = least.value();
  for (const Power& each : powers) {
    rest += &each == powers.data() ? 0 : each.value();
    greatest = std::max(greatest, std::abs(each.value()));
  }
  EXPECT_NEAR(powers[0].value(), rest, 1e-4 * greatest);
}

void expect_balanced(const Result& result) {
  for (const Figure* each : figures_for(result)) {
    EXPECT_TRUE(std::isfinite(each->read(result).value_or(0))) << each->path;
  }
  const PowerFlow& power = result.measured.power;
  const Power rounding = 1e-6 * si::watts;
  expect_sum({power.source, power.leads, power.esr, power.conduction, power.diodes,
              power.load_resistance, power.back_emf, power.stored,
              std::accumulate(result.part_losses.begin(), result.part_losses.end(), Power())},
             rounding);
  for (const AxisResult& axis : result.axes) {
    if (const auto& shaft = axis.shaft) {
      expect_sum({axis.measured.power.back_emf, shaft->friction, shaft->load, shaft->kinetic},
                 std::max(rounding, axis.measured.power.load_resistance));
    }
  }
}

template <typename Check>
void for_each_board(std::uint64_t first_seed, int count, std::optional<double> periods,
                    const Check& check) {
  for (std::uint64_t seed = first_seed; count > 0; ++seed, --count) {
    Random random(seed);
    const Overrides keys = plausible_motors_and_axes(random, periods);
    SCOPED_TRACE("seed " + std::to_string(seed) + ": " + joined(keys));
    EXPECT_NO_THROW(check(from_text("", keys)));
  }
}

TEST(PlausibleMotors, BalanceTheirEnergyInATransient) {
  for_each_board(0, cases(900), 60,
                 [](const Scenario& scenario) { expect_balanced(result_of(scenario)); });
}

TEST(PlausibleMotors, FindASteadyStateWhoseTorquesBalance) {
  for_each_board(10'000, cases(100), std::nullopt, [](const Scenario& scenario) {
    const Result result = result_of(scenario);
    expect_balanced(result);
    for (std::size_t index = 0; index < result.axes.size(); ++index) {
      if (const AxisResult& axis = result.axes[index]; axis.rotor && axis.rotor->inertia) {
        const auto& [speed, torque, friction, load, kinetic] = *axis.shaft;
        const Torque needed = axis.rotor->load_torque + axis.rotor->friction * speed.mean;
        const double most =
            2 * axis.rotor->emf_constant.value() * axis.measured.phase_currents[0].rms.value();
        EXPECT_NEAR(torque.mean.value(), needed.value(), (result.spread ? 0.02 : 1e-6) * most);
      }
    }
  });
}

TEST(PlausibleMotors, GiveTheSameBitsThroughTheKernelTracedOrNot) {
  for_each_board(20'000, 30, 12, [](const Scenario& scenario) {
    const Result direct = result_of(scenario);
    in_own_process([&] { expect_identical(evaluate(prepare(scenario), on_the_kernel()), direct); });
    in_own_process([&] { expect_identical(TracedRun(scenario).result, direct); });
  });
}

}  // namespace
}  // namespace pwmstage::test
