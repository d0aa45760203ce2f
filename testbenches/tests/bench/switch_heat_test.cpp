#include <gmock/gmock.h>

#include <cmath>

#include "pwmstage/bench/estimates/estimates.hpp"
#include "pwmstage/bench/results/figures.hpp"
#include "tests/support/cases.hpp"
#include "tests/support/identical.hpp"
#include "tests/support/kernel_test.hpp"
#include "tests/support/motors.hpp"

namespace pwmstage::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

/// Leg A is high for 0.8 of the period and leg B for 0.2. The current hardly ripples.
constexpr const char* smooth_drive = R"(
pwm = { frequency = "20 kHz", dead_time = "500 ns" }
drive = { duty = 0.6 }
supply = { voltage = "48 V" }
load = { resistance = "0.2 Ohm", inductance = "100 mH", current = "10 A" }
[bridge]
on_resistance = "20 mOhm"
diode_drop = "0.8 V"
switching_time = "100 ns"
switching_charge = "200 nC"
)";
const Overrides in_air{"bridge.thermal_resistance=30 K/W", "bridge.ambient=40 C",
                       "bridge.rated_temperature=150 C"};
const Overrides on_a_bank{"capacitor.capacitance=10mF", "capacitor.esr=0", "supply.resistance=1m",
                          "supply.inductance=10uH"};

constexpr double leg_switching = 20e3 * 48 * (10 * 100e-9 / 2 + 200e-9);
constexpr double high_conduction = 0.02 * 100 * 0.79;  // Dead time takes 0.01 from each switch.

void expect_within(const Result& result, const std::string& path, double right, double share) {
  EXPECT_NEAR(figure(result, path), right, share * std::abs(right) + 1e-12) << path;
}

TEST(SwitchLosses, AtFixedDutyAreThoseOfHandArithmetic) {
  for (const Overrides& variant :
       {Overrides{}, Overrides{"pwm.alignment=edge"}, Overrides{"drive.scheme=bipolar"}, on_a_bank,
        on_a_bank + Overrides{"clamp.voltage=90", "clamp.resistance=1", "pwm.alignment=edge"}}) {
    SCOPED_TRACE(joined(variant));
    const Result result = result_of(from_text(smooth_drive, variant));
    expect_within(result, "power.switching_loss", 2 * leg_switching, 1e-3);
    for (const std::string driver : {"a_high", "b_low"}) {
      expect_within(result, "switches." + driver + ".switching_loss", leg_switching, 1e-3);
      expect_within(result, "switches." + driver + ".conduction_loss", high_conduction, 1e-3);
      expect_within(result, "switches." + driver + ".diode_loss", 0, 0);
    }
    for (const std::string other : {"a_low", "b_high"}) {
      expect_within(result, "switches." + other + ".switching_loss", 0, 0);
      expect_within(result, "switches." + other + ".conduction_loss", 0.02 * 100 * 0.19, 1e-3);
      expect_within(result, "switches." + other + ".diode_loss", 0.8 * 10 * 0.02, 1e-3);
    }
  }
}

TEST(SwitchLosses, FollowTheSchemeAndTheCurrentsDirection) {
  const Result one_leg = result_of(from_text(smooth_drive, {"drive.scheme=sign-magnitude"}));
  expect_within(one_leg, "power.switching_loss", leg_switching, 1e-3);
  expect_within(one_leg, "switches.b_low.conduction_loss", 2, 1e-3);
  const Result braking = result_of(from_text(smooth_drive, {"load.current=-10"}));
  expect_within(braking, "switches.a_low.switching_loss", leg_switching, 1e-3);
  expect_within(braking, "switches.a_high.switching_loss", 0, 0);
  expect_within(result_of(from_text(smooth_drive, {"drive.duty=1"})), "power.switching_loss", 0, 0);
}

TEST(SwitchLosses, TakeTheCurrentAtEachEdge) {
  // It ripples by 24 V · 25 us / 100 uH = 6 A about zero, so each switch turns 3 A off.
  const Result result = result_of(from_text(
      smooth_drive,
      {"drive.scheme=sign-magnitude", "drive.duty=0.5", "pwm.dead_time=0", "load.current=0",
       "load.inductance=100uH", "load.resistance=1m", "bridge.on_resistance=0"}));
  for (const char* path : {"switches.a_high.switching_loss", "switches.a_low.switching_loss"}) {
    expect_within(result, path, 20e3 * 48 * (3 * 100e-9 / 4 + 200e-9 / 2), 1e-3);
  }
  // In coast the current dies in each period, and is turned on from zero.
  const Result coast = result_of(from_text(
      smooth_drive, {"drive.scheme=coast", "drive.duty=0.2", "load.back_emf=8",
                     "load.inductance=100uH", "load.resistance=0", "bridge.on_resistance=0"}));
  expect_within(coast, "power.switching_loss", 2 * 20e3 * 48 * (4 * 100e-9 / 4 + 200e-9), 1e-3);
}

TEST(SwitchLosses, UnderSineAreTheTextbookIntegrals) {
  const double peak = 10 * std::sqrt(2.0);
  for (const char* legs : {"bridge.legs=2", "bridge.legs=3"}) {
    for (const double power_factor : {1.0, 0.5, -0.8}) {
      const Result result = result_of(from_text(
          smooth_drive, {legs, "drive.scheme=sine", "drive.modulation=0.8", "drive.frequency=50",
                         "load.inductance=2mH", setting("load.power_factor", power_factor)}));
      for (const std::string each : {"switches.a_high.", "switches.b_low."}) {
        expect_within(result, each + "switching_loss",
                      20e3 * 48 * (peak / pi * 100e-9 / 2 + 200e-9 / 2), 0.01);
        expect_within(result, each + "conduction_loss", 0.02 * peak * peak / 4 * 0.98, 0.01);
        expect_within(result, each + "diode_loss", 0.8 * peak / pi * 0.02, 0.01);
      }
    }
  }
}

TEST(SwitchLosses, AddUpToTheCircuitsOwn) {
  const Overrides heat =
      in_air + Overrides{"bridge.switching_time=50ns", "bridge.resistance_tempco=0.5%"};
  for (const Scenario& scenario :
       {example("six-step", heat), from_text(plain_drive, all_inductive + heat),
        example("field-oriented", heat + Overrides{"run.duration=0.1", "run.window=20ms"})}) {
    const Result result = result_of(scenario);
    Power conduction;
    Power diodes;
    for (const SwitchHeat& each : result.axes[0].heat->switches) {
      conduction += each.conduction;
      diodes += each.diode;
    }
    expect_within(result, "power.conduction_loss", conduction.value(), 3e-3);
    expect_within(result, "power.diode_loss", diodes.value(), 1e-6);
    EXPECT_GT(result.axes[0].bridge.on_resistance,
              1.075 * scenario.axes[0].initial.bridge.on_resistance);
  }
}

TEST(SwitchLosses, AddUpOnPlausibleBoardsToo) {
  for (std::uint64_t seed = 0; seed < static_cast<std::uint64_t>(cases(150)); ++seed) {
    Random random(seed);
    const Overrides keys =
        plausible_motors_and_axes(random, 40) +
        Overrides{"bridge.switching_time=50ns", "bridge.thermal_resistance=2", "bridge.ambient=25",
                  "capacitor.rated_ripple=1", "capacitor.ripple_multipliers=[[100,0.5],[1e5,1]]"};
    SCOPED_TRACE("seed " + std::to_string(seed) + ": " + joined(keys));
    const Start start = prepare(from_text("", keys));
    Result result = Simulation(start).run();
    estimate(start.scenario, Ripple::whole, result);
    for (const Figure* each : figures_for(result)) {
      EXPECT_TRUE(std::isfinite(each->read(result).value_or(0))) << each->path;
    }
    Power diodes;
    for (const AxisResult& axis : result.axes) {
      for (const SwitchHeat& each : axis.heat->switches) {
        diodes += each.diode;
      }
    }
    if (result.measured.link_voltage.min.value() > 0) {  // Else the diodes clamp the link too.
      EXPECT_NEAR(diodes.value(), result.measured.power.diodes.value(),
                  1e-5 * diodes.value() + 1e-7);
    }
    const CapacitorStress& stress = result.bank_stress[0];
    EXPECT_GE(stress.ripple_per_part.value(), 0.999 * stress.unweighted_ripple->value());
    EXPECT_LE(stress.ripple_per_part.value(), 2.001 * stress.unweighted_ripple->value());
  }
}

TEST(Efficiency, IsWhatArrivesOverWhatIsSentEitherWay) {
  const double lost = 2 * leg_switching + 2 * (0.02 * 100 * 0.98 + 0.8 * 10 * 0.02);
  const double drawn = 48 * 0.58 * 10;
  expect_within(result_of(from_text(smooth_drive)), "power.efficiency",
                1 - lost / (drawn + 2 * leg_switching), 1e-5);
  const double returned = 48 * 0.62 * 10 - 2 * leg_switching;
  expect_within(result_of(from_text(smooth_drive, {"load.current=-10"})), "power.efficiency",
                returned / (returned + lost), 1e-5);
}

TEST(Junction, StandsAboveTheAirByItsLoss) {
  const Result result = result_of(from_text(smooth_drive, in_air));
  expect_within(result, "stress.junction_temperature", 40 + 30 * (high_conduction + leg_switching),
                1e-4);
  EXPECT_EQ(result.verdict(), Verdict::pass);
  EXPECT_THAT(failures(result_of(
                  from_text(smooth_drive, in_air + Overrides{"bridge.rated_temperature=100"}))),
              ElementsAre(HasSubstr("must be at most 100 C")));
}

TEST(Junction, AgreesWithTheResistanceThatItGives) {
  // At full duty two switches carry it all, so the circuit's resistance is theirs.
  const Overrides warming = in_air + Overrides{"bridge.resistance_tempco=0.006", "drive.duty=1"};
  const double gain = 30 * 2 * 0.006;
  const double celsius = 25 + (15 + 30 * 2) / (1 - gain);
  const Result fixed = result_of(from_text(smooth_drive, warming));
  expect_within(fixed, "stress.junction_temperature", celsius, 1e-6);
  expect_within(fixed, "power.conduction_loss", 4 * (1 + 0.006 * (celsius - 25)), 2e-4);

  // Against a given EMF the current falls as they warm. Cold, it would run away.
  const Result limited = result_of(
      from_text(smooth_drive, warming + Overrides{"load.back_emf=47.2", "load.resistance=0"}));
  const double ohms = 0.02 * (1 + 0.006 * (figure(limited, "stress.junction_temperature") - 25));
  expect_within(limited, "load_current.mean", 0.8 / (2 * ohms), 2e-3);
  expect_within(limited, "stress.junction_temperature", 40 + 30 * 0.4 * 0.4 / ohms, 2e-3);
}

TEST(Junction, NamesARunawayAndFailsWithNoRating) {
  const Overrides unrated{"bridge.thermal_resistance=30", "bridge.ambient=40", "drive.duty=1",
                          "load.current=25"};
  const Result result =
      result_of(from_text(smooth_drive, unrated + Overrides{"bridge.resistance_tempco=0.006"}));
  EXPECT_THAT(failures(result), ElementsAre(HasSubstr("thermal runaway")));
  EXPECT_FALSE(find_figure("stress.junction_temperature")->read(result));
  EXPECT_THAT(failures(result_of(from_text(smooth_drive, unrated))),
              ElementsAre(HasSubstr("is 415.0 C")));
}

TEST(Junction, IsJudgedOnTheWholeRunAndItsWorstSecond) {
  const std::string burst =
      std::string(smooth_drive) + "[[event]]\nat = 1.2\nset = { \"load.current\" = 1 }";
  const Overrides run = in_air + Overrides{"load.inductance=1mH", "load.current=20",
                                           "run.duration=5", "pwm.frequency=5k"};
  const Result result = result_of(from_text(burst, run));
  EXPECT_THAT(failures(result), ElementsAre(HasSubstr("in the run's worst second")));
  expect_within(result, "stress.junction_temperature",
                40 + 30 * (0.02 * 400 * 0.7975 + 5e3 * 48 * 1.2e-6), 0.01);
  const Result windowed = result_of(from_text(burst, run + Overrides{"run.window=1"}));
  EXPECT_EQ(failures(windowed), failures(result));
  EXPECT_THAT(failures(result_of(from_text(
                  smooth_drive, in_air + Overrides{"run.duration=10us", "load.current=20"}))),
              Contains(withheld_for("run.duration")));
}

TEST(Junction, OfEachAxisIsItsOwn) {
  const Result result = result_of(from_text(
      smooth_drive, in_air + Overrides{"axis.light.load.current=10", "axis.heavy.load.current=20",
                                       "axis.heavy.pwm.frequency=10k"}));
  expect_within(result, "axes.light.stress.junction_temperature",
                40 + 30 * (high_conduction + leg_switching), 1e-4);
  expect_within(result, "stress.junction_temperature", 40 + 30 * (8 * 0.795 + 10e3 * 48 * 1.2e-6),
                1e-4);
  expect_within(result, "power.switching_loss", 2 * leg_switching + 2 * 10e3 * 48 * 1.2e-6, 1e-3);
  EXPECT_THAT(failures(result), ElementsAre(HasSubstr("axes.heavy.stress.junction_temperature")));
}

TEST(Overshoot, IsTheBanksInductanceTimesTheEdgesSlope) {
  const Overrides leads = on_a_bank + Overrides{"capacitor.esl=40nH", "capacitor.count=2"};
  const double spike = 20e-9 * 10 / 50e-9;
  const Result result =
      result_of(from_text(smooth_drive, leads + Overrides{"capacitor.rated_voltage=50",
                                                          "expect.link_voltage.max.max=50"}));
  expect_within(result, "stress.overshoot", spike, 1e-3);
  expect_within(result, "stress.peak_voltage", 48 + spike, 1e-4);
  EXPECT_THAT(failures(result), ElementsAre(HasSubstr("with the spike of an edge"),
                                            HasSubstr("with the spike of an edge")));
  expect_within(result_of(from_text(smooth_drive, leads + Overrides{"drive.scheme=bipolar"})),
                "stress.overshoot", 2 * spike, 1e-3);
  expect_within(result_of(from_text(smooth_drive,
                                    leads + Overrides{"axis.a.pwm.phase=0", "axis.b.pwm.phase=0"})),
                "stress.overshoot", 2 * spike, 1e-3);
  expect_within(
      result_of(from_text(smooth_drive,
                          leads + Overrides{"capacitor.film.capacitance=1uF",
                                            "capacitor.film.esl=5nH", "capacitor.film.esr=50m"})),
      "stress.overshoot", spike / 5, 1e-3);
}

TEST(JunctionRating, CannotBeJudgedOnAStartThatALongerRunAveragesAway) {
  const auto hoist = [](const char* duration, const Overrides& more = {}) {
    return result_of(example("hoist", Overrides{"protection.current_limit=20A",
                                                "protection.action=slow-decay", duration} +
                                          more));
  };
  const auto of_a_pulse = withheld_for("thermal capacity");
  EXPECT_THAT(failures(hoist("run.duration=100ms")), Contains(HasSubstr("junction_temperature")));
  for (const Overrides& window : {Overrides{}, Overrides{"run.window=10ms"}}) {
    const Result longer = hoist("run.duration=400ms", window);
    EXPECT_THAT(failures(longer), ElementsAre(of_a_pulse));
  }
  EXPECT_THAT(failures(hoist("run.duration=400ms", {"bridge.thermal_resistance=20"})), IsEmpty());
}

TEST(JunctionRating, TellsAThreePhaseStartFromAHalfWave) {
  const auto of_a_pulse = withheld_for("thermal capacity");
  const Overrides heat =
      in_air + Overrides{"bridge.switching_time=80ns", "bridge.resistance_tempco=0"};
  const Result start = result_of(example("six-step", heat + Overrides{"run.duration=150ms"}));
  EXPECT_LT(figure(start, "stress.junction_temperature"), 150);
  EXPECT_THAT(failures(start), Contains(of_a_pulse));

  // At 20 Hz a switch's half-wave lasts 25 ms, and the rating here leaves only 15 % to spare.
  const Overrides slow = heat + Overrides{"drive.frequency=20"};
  const double rise = figure(result_of(example("bldc", slow)), "stress.junction_temperature") - 40;
  const Result running = result_of(
      example("bldc", slow + Overrides{"run.duration=200ms",
                                       setting("bridge.rated_temperature", 40 + 1.15 * rise)}));
  EXPECT_THAT(failures(running), IsEmpty());
}

TEST(HeatKeys, GiveNoCreditForWhatIsLeftOut) {
  EXPECT_THAT(failures(result_of(from_text(smooth_drive, {"expect.stress.estimated_life.min=1h"}))),
              ElementsAre(HasSubstr("needs the capacitor's rated_life")));
  EXPECT_THAT(failures(result_of(
                  from_text(smooth_drive, on_a_bank + Overrides{"expect.stress.overshoot.max=1"}))),
              ElementsAre(withheld_for("capacitor.esl")));
  for (const auto& [rating, holds] : {std::pair("capacitor.rated_voltage=50", false),
                                      std::pair("capacitor.rated_voltage=100", true)}) {
    EXPECT_EQ(failures(result_of(from_text(smooth_drive, on_a_bank + Overrides{rating}))).empty(),
              holds)
        << rating;
  }
  const double junction =
      figure(result_of(from_text(plain_drive, in_air)), "stress.junction_temperature");
  EXPECT_THAT(
      failures(result_of(from_text(
          plain_drive, in_air + Overrides{setting("bridge.rated_temperature", junction + 5)}))),
      ElementsAre(withheld_for("bridge.switching_time")));
  EXPECT_THAT(failures(result_of(
                  from_text(plain_drive, in_air + Overrides{"expect.power.switching_loss.max=1"}))),
              ElementsAre(withheld_for("bridge.switching_time")));
  EXPECT_THAT(complaint(plain_drive, {"expect.power.efficiency.min=90%"}),
              HasSubstr("needs bridge.switching_time"));
  EXPECT_THAT(complaint(plain_drive, {"bridge.rated_temperature=150"}),
              HasSubstr("bridge.thermal_resistance"));
  EXPECT_THAT(complaint(plain_drive, {"bridge.thermal_resistance=30"}),
              HasSubstr("bridge.ambient"));
  EXPECT_THAT(complaint(plain_drive, in_air + Overrides{"bridge.resistance_tempco=0.6"}),
              HasSubstr(R"(write "0.6 %/K")"));
  EXPECT_THAT(complaint(plain_drive, {"bridge.qrr=50nC"}), HasSubstr("bridge.switching_charge"));
}

TEST(HeatKeys, AreReadAsDataSheetsSpellThem) {
  for (const char* tempco : {"0.4 %/\u00B0C", "4000 ppm/K", "0.004", "0.004 /K", "0.4%"}) {
    const SwitchPart part =
        *from_text(smooth_drive, {"bridge.thermal_resistance=62 \u00B0C/W", "bridge.ambient=25",
                                  "bridge.switching_charge=0.1 \u00B5C",
                                  std::string("bridge.resistance_tempco=") + tempco})
             .axes[0]
             .switches;
    EXPECT_EQ(part.tempco, 0.004) << tempco;
    EXPECT_EQ(part.thermal_resistance, 62);
    EXPECT_EQ(part.switching_charge, 1e-7);
  }
}

TEST(HeatKeys, LeaveTheCircuitAsItIsAndGiveTheSameThroughTheKernel) {
  const Overrides heat = in_air + Overrides{"bridge.switching_time=50ns",
                                            "capacitor.ripple_multipliers=[[100,0.5],[1e5,1]]"};
  for (const Overrides& run : {Overrides{}, Overrides{"run.duration=2ms"}, all_inductive}) {
    const Scenario scenario = from_text(plain_drive, heat + run);
    const Result result = result_of(scenario);
    const Result plain = result_of(from_text(plain_drive, run));
    EXPECT_FALSE(plain.axes[0].heat || plain.stress.core_temperature ||
                 plain.stress.unweighted_ripple);
    EXPECT_EQ(figure(result, "capacitor_current.rms"), figure(plain, "capacitor_current.rms"));
    in_own_process([&] { expect_identical(evaluate(prepare(scenario), on_the_kernel()), result); });
  }
}

}  // namespace
}  // namespace pwmstage::test
