#include "pwmstage/bench/steady/steady_link.hpp"

#include <gmock/gmock.h>

#include <cmath>

#include "pwmstage/probes/meter.hpp"
#include "tests/power/stages.hpp"

namespace pwmstage::test {
namespace {

const SwitchingCycle chopper{{forward, 0.5e-3 * si::seconds}, {shorting, 0.5e-3 * si::seconds}};

Network steady_state(const StageParameters& stage, const SwitchingCycle& cycle,
                     const std::optional<CurrentTarget>& target = std::nullopt) {
  Link link;
  link.supply = stage.supply;
  if (stage.capacitor) {
    link.banks = {{"", {stage.capacitor->capacitance, stage.capacitor->esr}}};
  }
  return solve_steady_link(link, {{"load", stage.bridge, stage.load, cycle, target}}).network;
}

auto says(const char* words) {
  return testing::ThrowsMessage<SolverError>(testing::HasSubstr(words));
}

TEST(SteadyState, GivesTheTextbookChoppersValley) {
  const double decay = std::exp(-0.5e-3 * 5 / 7.5e-3);
  EXPECT_NEAR(steady_state(rl_stage(220, 5, 7.5e-3), chopper).leg_current(0, 0).value(),
              44 * decay / (1 + decay), 1e-11);
}

TEST(SteadyState, NeedsNoSettlingHoweverSlowTheLoad) {
  // L/R is a million periods.
  EXPECT_NEAR(steady_state(rl_stage(2, 1e-3, 1), chopper).leg_current(0, 0).value(), 1000 - 0.25e-3,
              1e-5);
}

TEST(SteadyState, FindsTheEmfForACurrent) {
  const Network steady =
      steady_state(rl_stage(220, 5, 7.5e-3), chopper, CurrentTarget{-4.0 * si::amperes});
  EXPECT_NEAR(steady.value("load.emf_a"), 110 + 5 * 4, 1e-10);
}

TEST(SteadyState, TakesALosslessLoadThatWouldRepeatAtAnyCurrentAsCarryingNone) {
  StageParameters stage = rl_stage(20, 0, 1e-3);
  stage.load.back_emf = 10.0 * si::volts;
  EXPECT_NEAR(steady_state(stage, chopper).leg_current(0, 0).value(), -2.5, 1e-10);
}

TEST(SteadyState, SaysWhatMeanVoltageStandsAcrossAPureInductor) {
  StageParameters stage = rl_stage(20, 0, 1e-3);
  stage.load.back_emf = 9.75 * si::volts;
  EXPECT_THAT([&] { steady_state(stage, chopper); },
              says("a mean of 0.25 V stands across a pure inductor"));
}

TEST(SteadyState, FindsAPureInductorHeldBackByALinkThatItDrivesDownToZero) {
  StageParameters stage = with_link(rl_stage(20, 0, 1e-3), 0, 1e-6, 1e-3);
  stage.load.back_emf = 9.75 * si::volts;
  Network network = steady_state(stage, chopper);
  Meter meter(1e3 * si::hertz);
  for (const auto& [legs, duration] : chopper) {
    network.set_legs(0, legs);
    network.advance(duration, {&meter});
  }
  EXPECT_NEAR(meter.result().link_voltage.min.value(), 0, 1e-9);
  EXPECT_NEAR(meter.result().mean_load_voltage.value(), 9.75, 1e-9);
}

TEST(SteadyState, FindsALosslessLoadThatTheLeadsHoldBack) {
  // The leads drop R·I/2, and the load sees half of that: 0.25 V = 0.1 Ω·I/4.
  StageParameters stage = with_link(rl_stage(20, 0, 10), 0.1, 1, 10);
  stage.load.back_emf = 9.75 * si::volts;
  EXPECT_NEAR(steady_state(stage, chopper).leg_current(0, 0).value(), 10, 1e-3);
}

TEST(SteadyState, SaysThatBrakingAtAFixedCurrentPumpsWithoutEnd) {
  StageParameters stage = rl_stage(20, 1, 0.1);
  stage.supply.sinks_current = false;
  for (const StageParameters& each : {stage, with_link(stage, 0.1, 0, 1e-3)}) {
    EXPECT_THAT([&] { steady_state(each, chopper, CurrentTarget{-1.0 * si::amperes}); },
                says("cannot sink"));
  }
}

TEST(SteadyState, FindsWhereBrakingAtAFixedEmfStops) {
  StageParameters stage = with_link(rl_stage(20, 1, 1), 0.1, 1e-6, 0.1);
  stage.supply.sinks_current = false;
  stage.load.back_emf = 15.0 * si::volts;
  EXPECT_NEAR(steady_state(stage, chopper).value("capacitor.voltage"), 15 / 0.5, 1e-4);
}

TEST(SteadyState, FindsALosslessLoadThatOnlyThePumpedLinkHoldsBack) {
  StageParameters stage = with_link(rl_stage(20, 0, 1), 0, 0, 0.1);
  stage.supply.sinks_current = false;
  stage.load.back_emf = 15.0 * si::volts;
  EXPECT_NEAR(steady_state(stage, chopper).value("capacitor.voltage"), 15 / 0.5, 1e-4);
}

TEST(SteadyState, SaysThatABoostWithNoLoadPumpsWithoutEnd) {
  StageParameters stage = with_link(rl_stage(20, 1, 1e-3), 0.1, 0, 1e-3);
  stage.supply.sinks_current = false;
  stage.load.back_emf = 5.0 * si::volts;
  const SwitchingCycle boost{{shorting, 0.5e-3 * si::seconds}, {all_open, 0.5e-3 * si::seconds}};
  EXPECT_THAT([&] { steady_state(stage, boost); }, says("cannot sink"));
}

}  // namespace
}  // namespace pwmstage::test
