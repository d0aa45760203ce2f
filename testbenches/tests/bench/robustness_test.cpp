#include <gmock/gmock.h>

#include <cfloat>
#include <cmath>

#include "tests/support/cases.hpp"
#include "tests/support/scenarios.hpp"

namespace pwmstage::test {
namespace {

/// Whether the load still returns power when the link is held at a thousand times the supply.
bool pumps_without_end(Scenario scenario) {
  Supply& supply = scenario.link.supply;
  scenario.link.banks.clear();
  supply = {supply.voltage * (scenario.axes[0].initial.target ? 1.0 : 1000.0), {}, {}};
  return figure(result_of(scenario), "supply_current.mean") < 0;
}

/// Whether physics leaves room for there to be no steady state. Anywhere else, a passive circuit
/// with loss in its load has one.
bool may_have_no_steady_state(const Scenario& scenario) {
  const Conditions& initial = scenario.axes[0].initial;
  const bool is_lossless = (initial.load.resistance + initial.bridge.on_resistance).value() == 0;
  return (is_lossless && !scenario.axes[0].initial.target) ||
         (!scenario.link.supply.sinks_current && pumps_without_end(scenario));
}

/// An idle link is at its supply's voltage only to the last digit, and that digit drives a current.
double rounding_in(const Link& link) {
  const std::optional<Capacitor> bank = link.lumped();
  if (!bank) {
    return 0;
  }
  const double ohms = (link.supply.resistance + bank->esr).value();
  const double ring = std::sqrt(link.supply.inductance.value() / bank->capacitance.value());
  const double volts = link.supply.voltage.value();
  return ohms + ring > 0 ? 4 * DBL_EPSILON * volts * volts / (ohms > 0 ? ohms : ring) : 0;
}

void expect_sound(const Result& result) {
  for (const Figure& each : all_figures()) {
    EXPECT_TRUE(std::isfinite(each.read(result).value_or(0))) << each.path;
  }
  constexpr double microampere = 1e-6;  // For runs in which no current flows at all
  const PowerFlow& power = result.measured.power;
  const Power used = power.leads + power.esr + power.conduction + power.diodes +
                     power.load_resistance + power.back_emf + power.stored;
  const double apparent =
      (figure(result, "link_voltage.rms") + std::abs(figure(result, "run.back_emf"))) *
      (figure(result, "load_current.rms") + figure(result, "supply_current.rms") + microampere);
  const bool is_idle = figure(result, "supply_current.rms") < 1e3 * microampere;
  EXPECT_NEAR(power.source.value(), used.value(),
              1e-8 * apparent + (is_idle ? rounding_in(result.link) : 0));
}

/// Says whether there was a steady state.
bool expect_solved_or_explained(const Overrides& keys) {
  SCOPED_TRACE(joined(keys));
  const Scenario scenario = from_text("", keys);
  try {
    const Result result = result_of(scenario);
    expect_sound(result);
    if (const auto& target = scenario.axes[0].initial.target) {
      EXPECT_NEAR(figure(result, "load_current.mean"), target->current.value(),
                  1e-6 * figure(result, "load_current.rms") + 1e-9);
    }
    return true;
  } catch (const SolverError& error) {
    EXPECT_TRUE(may_have_no_steady_state(scenario)) << error.what();
    EXPECT_THAT(error.what(), testing::StartsWith("no steady state exists"));
    return false;
  }
}

TEST(PlausibleScenarios, AtFixedDutiesFindEverySteadyStateAndBalanceTheirEnergy) {
  Random random(1);
  int solved = 0;
  for (int count = 0; count < cases(2000); ++count) {
    solved += expect_solved_or_explained(plausible_fixed_drive(random)) ? 1 : 0;
  }
  EXPECT_GE(solved, cases(1801));
}

TEST(PlausibleScenarios, UnderSineModulationFindEverySteadyStateAndBalanceTheirEnergy) {
  Random random(2);
  int solved = 0;
  for (int count = 0; count < cases(100); ++count) {
    solved += expect_solved_or_explained(plausible_sine_drive(random)) ? 1 : 0;
  }
  EXPECT_GE(solved, cases(94));
}

TEST(PlausibleScenarios, FromRestBalanceTheirEnergy) {
  Random random(3);
  for (int count = 0; count < 200; ++count) {
    const Overrides keys = plausible_transient(random, count % 4 == 0, 30);
    SCOPED_TRACE(joined(keys));
    expect_sound(result_of(from_text("", keys)));
  }
}

}  // namespace
}  // namespace pwmstage::test
