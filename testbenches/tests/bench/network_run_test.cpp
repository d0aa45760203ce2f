// Runs on a link that is not the simple one: the rigs, events, firmware, and what is measured when.

#include <gmock/gmock.h>

#include <cmath>
#include <string>

#include "pwmstage/bench/steady/common_span.hpp"
#include "pwmstage/bench/stm32/run_in.hpp"
#include "tests/support/identical.hpp"
#include "tests/support/kernel_test.hpp"
#include "tests/support/links.hpp"
#include "tests/support/traced_run.hpp"

namespace pwmstage::test {
namespace {

using testing::IsEmpty;

Scenario drive_with(const Overrides& overrides, const std::string& more_text = "") {
  return from_text(plain_drive + more_text, overrides);
}

void expect_both_rigs_agree(const Scenario& scenario,
                            std::initializer_list<TimerMode> modes = {TimerMode::event}) {
  const Result direct = result_of(scenario);
  for (const TimerMode mode : modes) {
    in_own_process([&] { expect_identical(TracedRun(scenario, mode).result, direct); });
  }
}

TEST(NetworkRigs, AgreeInSteadyStates) {
  for (const Overrides& link :
       {with_ceramics, all_inductive, all_inductive + Overrides{"drive.scheme=bipolar"},
        all_inductive + Overrides{"drive.duty=1"},
        with_clamp + regenerating + Overrides{"supply.sinks_current=0"}}) {
    SCOPED_TRACE(joined(link));
    expect_both_rigs_agree(drive_with(link), {TimerMode::event, TimerMode::clocked});
  }
  expect_both_rigs_agree(drive_with(on_mains));
  expect_both_rigs_agree(drive_with(with_brake + regenerating));
}

TEST(NetworkRigs, AgreeThroughEventsAndBreaks) {
  const std::string events = R"(
    event = [{ at = "0.5 ms", set = { "supply.voltage" = "40 V", "drive.duty" = -0.3 } },
             { at = "0.7123 ms", set = { "pwm.break" = true } },
             { at = "0.8 ms", set = { "pwm.break" = false, "load.back_emf" = "-30 V" } }])";
  for (const Overrides& link : {with_ceramics + with_brake, all_inductive + with_clamp}) {
    SCOPED_TRACE(joined(link));
    expect_both_rigs_agree(
        drive_with(link + Overrides{"run.duration=1.5ms", "protection.current_limit=20",
                                    "pwm.auto_restart=true"},
                   events),
        {TimerMode::event, TimerMode::clocked});
  }
}

TEST(NetworkRigs, AgreeWithFirmware) {
  for (const char* name : {"pi-current-loop", "over-current-trip"}) {
    SCOPED_TRACE(name);
    expect_both_rigs_agree(example(name, with_ceramics + with_brake + Overrides{"trace.to=1ms"}));
    expect_both_rigs_agree(example(name, all_inductive + Overrides{"trace.to=0.1ms"}));
  }
}

const Overrides three_phase_mains{"supply.frequency=50", "supply.phases=3", "supply.voltage=290",
                                  "supply.inductance=200uH", "supply.diode_drop=1"};

TEST(NetworkRigs, AgreeWithThreeLegsOnMains) {
  expect_both_rigs_agree(
      example("three-phase-drive", with_ceramics + three_phase_mains + Overrides{"trace.to=1ms"}));
}

TEST(NetworkRun, LetsFirmwareHoldItsSetPointWhileABrakeTakesThePower) {
  const Result result = result_of(example(
      "pi-current-loop",
      with_ceramics + with_brake +
          Overrides{"firmware.parameters.setpoint=-20", "load.back_emf=30", "run.duration=7.9ms"}));
  EXPECT_NEAR(figure(result, "load_current.mean"), -20, 0.2);
  const double ring = 20 * std::sqrt(15e-9 / 4e-6);  // Of an edge, on top of the threshold
  EXPECT_NEAR(result.whole_run->link_voltage.max.value(), 52 + ring, 0.2 * ring);
  EXPECT_GT(result.part_energies.at(0).value(), 1);
}

TEST(NetworkRun, FollowsAnEventThatRaisesTheSupplyUnderABiasedBank) {
  const Result result = result_of(
      drive_with({"drive.duty=0", "load.back_emf=0", "supply.voltage=10", "run.duration=5ms",
                  "run.window=5ms", R"(capacitor.bias=[["0 V", "100 %"], ["50 V", "50 %"]])"},
                 R"(event = [{ at = "1 ms", set = { "supply.voltage" = "40 V" } }])"));
  // The charge is the area under the curve from 10 V to 40 V.
  EXPECT_NEAR(figure(result, "supply_current.mean") * 5e-3, 1e-3 * 30 * 0.75, 1e-5);
}

TEST(NetworkRun, KeepsTheEnergyThatAClampTakesFromAChargedBank) {
  const Result result = result_of(
      drive_with(Overrides{"drive.duty=0", "load.back_emf=0", "supply.sinks_current=false",
                           "capacitor.esr=0", "run.initial_link_voltage=70", "run.duration=60ms"} +
                 with_clamp));
  EXPECT_NEAR(result.part_energies.at(0).value(), 0.5e-3 * (70 * 70 - 51 * 51), 1e-6);
}

TEST(NetworkRun, KeepsThePeakOfACapacitanceBehindItsEsl) {
  const Result result = result_of(
      drive_with({"drive.duty=0", "load.back_emf=0", "supply.resistance=0", "capacitor.esr=0",
                  "capacitor.esl=3uH", "run.initial_link_voltage=0", "run.duration=1ms"}));
  EXPECT_NEAR(result.bank_peaks.at(0)->value(), 96, 1e-6);
  EXPECT_NEAR(result.whole_run->link_voltage.max.value(), 72, 1e-6);
}

TEST(NetworkRun, FindsATransientsEmfOnTheRealLink) {
  // The nearest simple stage stands at the mains' peak, several volts above the real link.
  const Overrides held{"load.current=15", "load.inductance=2mH", "run.duration=0.3s"};
  EXPECT_NEAR(figure(result_of(drive_with(on_mains + held)), "load_current.mean"), 15, 1e-3);
}

TEST(NetworkRun, HoldsEachBankToItsOwnWorstSecond) {
  // Like banks but for their size share in proportion. The load runs for the first of 2.5 s.
  const Overrides keys{"pwm.frequency=5kHz", "capacitor.small.capacitance=250uF",
                       "capacitor.small.esr=60mOhm", "capacitor.small.rated_ripple=10"};
  const double steady = figure(result_of(drive_with(keys)), "capacitor_current.rms");
  const Result result =
      result_of(drive_with(keys + Overrides{"run.duration=2.5s"},
                           R"(event = [{ at = "1.2 s", set = { "pwm.break" = true } }])"));
  EXPECT_NEAR(figure(result, "capacitors.small.stress.worst_second_ripple"), steady / 5,
              0.002 * steady);
}

TEST(MainsCycle, IsTheShortestThatHoldsWholePeriodsOfEverything) {
  const auto cycle = [](const Overrides& keys) {
    Scenario scenario = drive_with(on_mains + keys);
    GateSources sources = sources_of(scenario);
    const double seconds =
        static_cast<double>(find_common_span(scenario, sources, Care::full).length) /
        instants_per_second;
    const double periods = seconds * scenario.link.mains->frequency.value();
    EXPECT_NEAR(periods, std::max(std::round(periods), 1.0), 1e-9);
    return seconds;
  };
  EXPECT_NEAR(cycle({}), 0.02, 1e-12);
  EXPECT_NEAR(cycle({"supply.frequency=60"}), 0.05, 1e-12);
  EXPECT_NEAR(cycle({"pwm.frequency=2MHz", "pwm.dead_time=0"}), 0.02, 1e-5);
  EXPECT_NEAR(cycle({"pwm.frequency=20"}), 0.1, 1e-5);
}

TEST(MainsCycle, SaysSoIfTheMainsHadToMove) {
  const auto start_at = [](const char* output) {
    return prepare(
        example("single-phase-inverter", {"supply.frequency=50", "pwm.frequency=5kHz", output}));
  };
  EXPECT_THAT(start_at("drive.frequency=30").scenario.warnings, IsEmpty());
  // 5 kHz / 47.03 Hz repeats after a length of which no early multiple suits 50 Hz.
  const Start start = start_at("drive.frequency=47.03");
  const double mains = start.scenario.link.mains->frequency.value();
  EXPECT_EQ(std::abs(mains / 50 - 1) > 1e-3, !start.scenario.warnings.empty());
}

TEST(MainsTransient, MeasuresItsLastWholeMainsPeriodAsTheSteadyStateDoes) {
  const Overrides keys = on_mains + Overrides{"supply.frequency=60"};
  const Result steady = result_of(drive_with(keys));
  const Result settled = result_of(drive_with(keys + Overrides{"run.duration=0.21s"}));
  EXPECT_NEAR(settled.window_start.value(), 11 / 60.0, 1e-12);
  EXPECT_NEAR(settled.measured.duration.value(), 1 / 60.0, 1e-12);
  // The window holds 333⅓ PWM periods.
  for (const char* path : {"capacitor_current.rms", "capacitor_current.harmonic_2"}) {
    EXPECT_NEAR(figure(settled, path) / figure(steady, path), 1, 1e-3) << path;
  }
}

TEST(MainsTransient, CannotPassARippleRatingOnLessThanAMainsPeriod) {
  const Overrides rated = on_mains + Overrides{"capacitor.rated_ripple=12"};
  EXPECT_EQ(result_of(drive_with(rated + Overrides{"run.duration=2ms"})).verdict(), Verdict::fail);
  // This window lies between two charging pulses.
  const Result between =
      result_of(drive_with(rated + Overrides{"run.duration=100ms", "run.window=1ms"}));
  EXPECT_LT(figure(between, "capacitor_current.rms"), 12);
  EXPECT_EQ(between.verdict(), Verdict::fail);
}

}  // namespace
}  // namespace pwmstage::test
