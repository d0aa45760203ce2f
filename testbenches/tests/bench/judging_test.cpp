// Inputs that invite a wrong pass, or a number that means nothing.

#include <gmock/gmock.h>

#include <cmath>

#include "tests/support/scenarios.hpp"

namespace pwmstage::test {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

Result judged(const char* name, const Overrides& keys = {}) { return result_of(fault(name, keys)); }

/// 15 A at half duty on 48 V, with no link, ratings or limits.
const std::string bare_text = R"(
  pwm = { frequency = "20 kHz" }
  drive = { duty = 0.5 }
  supply = { voltage = "48 V" }
  load = { resistance = "0.2 Ohm", inductance = "200 uH", current = "15 A" }
)";

TEST(Leads, ThatAreLeftOutGetNoCreditUnlessTheyAreGivenAsZero) {
  const Result unknown = judged("no-leads");
  EXPECT_NEAR(figure(unknown, "stress.ripple_per_part"), 15 * 0.5 / 4, 0.005);
  EXPECT_THAT(unknown.warnings, ElementsAre(warning("left_out", "supply.inductance")));
  const Result zero = judged("no-leads", {"supply.inductance=0"});
  EXPECT_NEAR(figure(zero, "stress.ripple_per_part"), 0, 1e-12);
  EXPECT_THAT(zero.warnings, IsEmpty());
}

TEST(Leads, ThatAreLeftOutLeaveTheLinkWithTheRippleOfLongOnes) {
  const Overrides sine{"drive.scheme=sine", "drive.modulation=0.8", "drive.frequency=200"};
  for (Overrides keys : {Overrides{}, sine, Overrides{"run.duration=50ms"}}) {
    keys.insert(keys.end(), {"capacitor.capacitance=4.7mF", "capacitor.rated_ripple=9A"});
    const Result real =
        judged("no-leads", keys + Overrides{"supply.inductance=10u", "supply.resistance=20m"});
    for (const std::string path : {"link_voltage.peak_to_peak", "link_voltage.ripple_rms"}) {
      const auto at = [&](double share) {
        return failures(judged("no-leads", keys + Overrides{setting("expect." + path + ".max",
                                                                    share * figure(real, path))}));
      };
      EXPECT_THAT(at(0.99), Contains(AllOf(HasSubstr(path), withheld_for("supply.inductance"))))
          << joined(keys);
      EXPECT_THAT(at(10), Not(Contains(HasSubstr(path)))) << joined(keys);
    }
  }
}

TEST(WholeRun, RippleAndLifeAreTheWorseOfItAndTheLastPeriod) {
  const Result result = judged("burst");
  EXPECT_NEAR(figure(result, "stress.ripple_ratio"), 7.5 * std::sqrt(0.95) / 2.1, 0.03);
  EXPECT_LT(figure(result, "capacitor_current.rms"), 0.6);
  EXPECT_THAT(failures(result), ElementsAre(HasSubstr("over the whole run"), HasSubstr("life"),
                                            withheld_for("run.window")));
}

TEST(WholeRun, IsRatedWhateverTheWindow) {
  EXPECT_THAT(failures(judged("burst", {"run.window=10ms"})),
              ElementsAre(HasSubstr("stress.ripple_per_part is 7.342 A"),
                          HasSubstr("stress.estimated_life")));
  EXPECT_EQ(judged("burst", {"run.window=1us"}).verdict(), Verdict::fail);
  EXPECT_THAT(failures(judged("bank", {"run.duration=20us", "capacitor.count=3"})),
              Contains(withheld_for("run.duration")));
  EXPECT_THAT(failures(judged("bank", {"run.duration=20us"})), IsEmpty());
}

/// 15 A for 50 ms, and then 1 A for as long.
Result short_burst(Overrides keys) {
  const std::string text = bare_text + "[[event]]\nat = 0.05\nset = { 'load.current' = 1 }";
  keys.insert(keys.end(),
              {"run.duration=100ms", "supply.resistance=20m", "supply.inductance=5u",
               "capacitor.capacitance=470u", "capacitor.esr=45m", "bridge.on_resistance=5m",
               "bridge.diode_drop=0.8", "pwm.dead_time=500n"});
  return result_of(from_text(text, keys));
}

TEST(WholeRun, ThatFailsAnyRatingOrLimitFailsThoughTheWindowPasses) {
  const std::vector<std::pair<std::string, Overrides>> cases{
      {"stress.core_temperature",
       {"capacitor.thermal_resistance=30", "capacitor.ambient=70",
        "capacitor.rated_temperature=85"}},
      {"stress.core_temperature",
       {"capacitor.thermal_resistance=30", "capacitor.ambient=70",
        "expect.stress.core_temperature.max=85"}},
      {"stress.junction_temperature",
       {"bridge.thermal_resistance=60", "bridge.ambient=70", "bridge.switching_time=0",
        "expect.stress.junction_temperature.max=80"}},
      {"stress.estimated_life",
       {"capacitor.rated_ripple=6", "capacitor.rated_life=2000h", "capacitor.ambient=70",
        "capacitor.rated_temperature=105", "expect.stress.estimated_life.min=30000h"}},
      {"stress.esr_loss_per_part", {"expect.stress.esr_loss_per_part.max=0.5"}},
      {"measured.load_current.max", {"expect.load_current.max.max=10"}},
      {"measured.capacitor_current.rms", {"expect.capacitor_current.rms.max=2"}},
      {"measured.link_voltage.min", {"expect.link_voltage.min.min=47.7"}}};
  for (auto [name, keys] : cases) {
    EXPECT_THAT(failures(short_burst(keys)), ElementsAre(HasSubstr(name)));
    keys.emplace_back("run.window=1ms");
    EXPECT_THAT(failures(short_burst(keys)), ElementsAre(HasSubstr(name)));
  }
}

TEST(Over, ChoosesTheSpanOfALimit) {
  const auto verdict = [](const std::string& path, const char* bound, const char* over) {
    return short_burst({"expect." + path + '.' + bound, "expect." + path + ".over=" + over})
        .verdict();
  };
  // The mean is 8 A over the whole run, and 1 A at its end.
  for (const char* path : {"load_current.max", "load_current.mean", "load_current.ripple_rms"}) {
    EXPECT_EQ(verdict(path, "max=5", "window"), Verdict::pass) << path;
    EXPECT_EQ(verdict(path, "max=5", "whole_run"), Verdict::fail) << path;
    EXPECT_EQ(verdict(path, "min=5", "window"), Verdict::fail) << path;
    EXPECT_EQ(verdict(path, "min=5", "whole_run"), Verdict::pass) << path;
  }
  EXPECT_THAT(complaint(bare_text, {"expect.stress.ripple_per_part.max=1",
                                    "expect.stress.ripple_per_part.over=window"}),
              HasSubstr("always of the whole run"));
}

TEST(About, IsOfTheWindowWithinAShareOrAnAmount) {
  const auto verdict = [](const char* about, const char* within) {
    return short_burst({std::string("expect.load_current.mean.about=") + about,
                        std::string("expect.load_current.mean.within=") + within})
        .verdict();
  };
  EXPECT_EQ(verdict("1.009 A", "1 %"), Verdict::pass);
  EXPECT_EQ(verdict("1.011 A", "1 %"), Verdict::fail);
  EXPECT_EQ(verdict("0", "1.1 A"), Verdict::pass);
  EXPECT_EQ(verdict("0", "900 mA"), Verdict::fail);
  for (const Overrides& keys :
       {Overrides{"expect.load_current.max.about=0"},
        Overrides{"expect.load_current.max.within=1%"},
        Overrides{"expect.load_current.max.about=1", "expect.load_current.max.within=5"},
        Overrides{"expect.load_current.max.about=1", "expect.load_current.max.max=2"}}) {
    EXPECT_THAT(complaint(bare_text, keys), HasSubstr("load_current.max")) << joined(keys);
  }
}

TEST(WholeRun, IsGuardedByABandAboutZeroUnlessThatIsOnAMean) {
  const auto within = [](const std::string& path, double size) {
    return short_burst(
        {setting("expect." + path + ".min", -size), setting("expect." + path + ".max", size)});
  };
  for (const char* path : {"load_current.max", "load_current.rms", "capacitor_current.min",
                           "stress.ripple_per_part"}) {
    EXPECT_THAT(failures(within(path, 3)), ElementsAre(HasSubstr("over the whole run"))) << path;
    EXPECT_EQ(within(path, 30).verdict(), Verdict::pass) << path;
  }
  const Result mean = within("capacitor_current.mean", 1e-3);
  EXPECT_EQ(mean.verdict(), Verdict::pass);
  EXPECT_THAT(mean.warnings, IsEmpty());
}

TEST(WholeRun, FailsACoreThatIsTooHotInASecondThatIsHardlyWorse) {
  const auto core = [](double rating) {
    return result_of(
        from_text(bare_text + "[[event]]\nat = 1.5\nset = { 'load.current' = 14.6 }",
                  {"run.duration=3s", "pwm.frequency=2kHz", "load.inductance=2mH",
                   "capacitor.capacitance=10m", "capacitor.esr=20m", "supply.resistance=0.1",
                   "supply.inductance=50u", "capacitor.thermal_resistance=30",
                   "capacitor.ambient=70", setting("capacitor.rated_temperature", rating)}));
  };
  const double usual = figure(core(150), "stress.core_temperature");
  EXPECT_THAT(failures(core(usual + 0.1)), ElementsAre(HasSubstr("worst second")));
}

TEST(WholeRun, DoesNotHideAnOverloadInALongRest) {
  const Result result =
      judged("burst", {"run.duration=40s", "pwm.frequency=2kHz", "load.inductance=2mH"});
  EXPECT_EQ(figure(result, "stress.ripple_per_part"), figure(result, "stress.worst_second_ripple"));
  EXPECT_THAT(failures(result), Contains(HasSubstr("worst second")));
}

TEST(WholeRun, HasThePeakOfAHotPlugWithOrWithoutARating) {
  // A series RLC's step.
  const double damping = 0.035 / 2 * std::sqrt(9e-6 / 300e-9);
  const double undamped = std::sqrt(1 - damping * damping);
  Scenario scenario = fault("plug-in");
  scenario.capacitors.front().rated_voltage.reset();
  const Result result = result_of(scenario);
  EXPECT_NEAR(figure(result, "stress.peak_voltage"), 12 * (1 + std::exp(-pi * damping / undamped)),
              0.01);
  EXPECT_NEAR(figure(result, "whole_run.link_voltage.max_at"),
              10e-6 + pi * std::sqrt(9e-6 * 300e-9) / undamped, 0.1e-6);
}

TEST(WholeRun, IsWhatALimitOnOneSideGuards) {
  for (const char* limit : {"link_voltage.max.max=15V", "supply_current.max.max=1A",
                            "capacitor_current.min.min=-1A", "capacitor_current.rms.max=1A"}) {
    const std::string key = std::string("expect.") + limit;
    EXPECT_THAT(failures(judged("plug-in", {key})), ElementsAre(HasSubstr("over the whole run")));
    EXPECT_EQ(judged("plug-in", {key, "run.window=0.1ms"}).verdict(), Verdict::fail);
    const std::string over = key.substr(0, key.rfind('.', key.find('='))) + ".over=window";
    EXPECT_EQ(judged("plug-in", {key, over}).verdict(), Verdict::pass);
  }
  EXPECT_THAT(failures(judged(
                  "plug-in", {"expect.link_voltage.max.min=11", "expect.link_voltage.max.max=13"})),
              ElementsAre(HasSubstr("20.87 V over the whole run")));
  EXPECT_EQ(judged("plug-in", {"expect.link_voltage.max.about=12"}).verdict(), Verdict::pass);
}

TEST(WholeRun, IsGuardedByAWideBandAndByAWindowThatIsTooShort) {
  EXPECT_EQ(judged("plug-in", {"expect.link_voltage.max.min=0", "expect.link_voltage.max.max=14"})
                .verdict(),
            Verdict::fail);
  EXPECT_EQ(judged("plug-in", {"expect.link_voltage.max.min=15", "expect.link_voltage.max.max=30"})
                .verdict(),
            Verdict::fail);
  EXPECT_EQ(judged("plug-in", {"expect.link_voltage.max.max=14", "run.window=1us"}).verdict(),
            Verdict::fail);
  EXPECT_EQ(judged("bank", {"expect.load_current.min.min=0", "run.duration=30ms"}).verdict(),
            Verdict::pass);
}

TEST(WholeRun, HasNoWindowInASteadyState) {
  EXPECT_THAT(judged("bank", {"run.window=1ms", "expect.link_voltage.max.max=50"}).warnings,
              ElementsAre(warning("unused_key")));
}

TEST(WholeRun, HasAWorstSecondInASlowSteadyStateToo) {
  // At the crest the bridge is a chopper at half duty, with √2 times the RMS current.
  const Result result =
      judged("bank", {"drive.scheme=sine", "drive.modulation=0.5", "drive.frequency=0.05",
                      "pwm.frequency=1kHz", "load.inductance=20mH", "capacitor.capacitance=0.01",
                      "capacitor.esr=1m", "supply.inductance=1mH", "supply.resistance=0.1"});
  EXPECT_NEAR(figure(result, "stress.worst_second_ripple"), 15 * std::sqrt(2.0) * 0.5 / 4, 0.1);
  EXPECT_THAT(failures(result), Contains(HasSubstr("worst second")));
}

TEST(Leads, ThatAreLeftOutMayRingAndMayHeatTheBank) {
  const std::string step = bare_text + "[[event]]\nat = 0.01\nset = { 'supply.voltage' = 60 }";
  Overrides keys{"run.duration=20ms", "capacitor.capacitance=1mF", "supply.resistance=0.05",
                 "capacitor.rated_voltage=63"};
  EXPECT_THAT(failures(result_of(from_text(step, keys))),
              ElementsAre(withheld_for("supply.inductance")));
  keys.insert(keys.end(), {"supply.inductance=0", "capacitor.esr=10m"});
  EXPECT_EQ(result_of(from_text(step, keys)).verdict(), Verdict::pass);
  // 7.5 A in 45 mΩ / 4.
  EXPECT_THAT(failures(judged("no-leads", {"expect.power.esr_loss.max=0.3"})),
              ElementsAre(withheld_for("but 63")));
  EXPECT_EQ(judged("no-leads", {"expect.capacitor_current.harmonic_2.max=5"}).verdict(),
            Verdict::fail);
}

TEST(Limits, OnTheLoadCurrentTakeInEveryPhase) {
  const Result result =
      result_of(example("three-phase-drive", {"run.duration=50ms", "run.window=50ms",
                                              "expect.load_current.min.min=-85"}));
  EXPECT_GT(figure(result, "load_current.min"), -85);
  EXPECT_THAT(failures(result), Contains(HasSubstr("in another phase")));
}

TEST(Ratings, AreNotPassedShortOfTheAskedCurrent) {
  for (const Overrides& keys : {Overrides{"run.duration=0.2ms", "capacitor.count=1"},
                                Overrides{"run.duration=3ms", "capacitor.rated_ripple=1.82"},
                                Overrides{"run.duration=0.1s", "protection.current_limit=14"}}) {
    EXPECT_THAT(
        failures(judged("bank", keys)),
        Contains(testing::AnyOf(withheld_for("run.duration"), withheld_for("run.first_break"))));
  }
}

TEST(OperatingPoint, WithTheLinkBelowZeroNeverPasses) {
  EXPECT_THAT(judged("bank", {"supply.resistance=5"}).warnings, ElementsAre(warning("low_link")));
  EXPECT_THAT(failures(judged("dip")), ElementsAre(HasSubstr("outside the model")));
  EXPECT_THAT(failures(judged("bank", {"supply.resistance=20"})),
              ElementsAre(HasSubstr("the supply cannot give")));
}

TEST(OperatingPoint, ThatNoMotorHasIsWarnedOf) {
  for (const char* key : {"load.resistance=20", "load.resistance=5", "load.current=-400"}) {
    EXPECT_THAT(judged("bank", {key}).warnings, Contains(warning("impossible_emf"))) << key;
  }
  EXPECT_THAT(judged("bank", {"drive.duty=0.99", "load.current=-15"}).warnings, IsEmpty());
}

TEST(OperatingPoint, ThatIsNotTheOneAskedForIsWarnedOfWithTheCause) {
  EXPECT_THAT(judged("braking").warnings, ElementsAre(warning("current_not_held", "cannot sink")));
  EXPECT_THAT(judged("bank", {"run.duration=0.2ms"}).warnings,
              ElementsAre(warning("current_not_held", "run.duration")));
  // It tends to 19 A, which is too much, and with more EMF to 9.5 A.
  EXPECT_THAT(failures(judged("bank", {"run.duration=0.2ms", "load.back_emf=19"})),
              Contains(withheld_for("run.duration")));
  EXPECT_THAT(failures(judged("bank", {"run.duration=0.2ms", "load.back_emf=21"})), IsEmpty());
  EXPECT_THAT(judged("bank", {"run.duration=50ms"}).warnings, IsEmpty());
}

TEST(OperatingPoint, ThatNeedsABrakeWithNoDelayCannotBeJudged) {
  Overrides keys{"motor.load_torque=-1.8",
                 "motor.speed=2818rpm",
                 "run.duration=3ms",
                 "run.window=1ms",
                 "capacitor.bulk.capacitance=19.8uF",
                 "capacitor.bulk.esr=6m",
                 "capacitor.bulk.esl=18n",
                 "capacitor.bulk.count=1",
                 "capacitor.bulk.rated_ripple=7.5",
                 "capacitor.bulk.rated_voltage=58",
                 "capacitor.bulk.ripple_multipliers=[]"};
  const Result film = result_of(example("hoist", keys));
  // ngspice gives 6.908 A.
  EXPECT_NEAR(figure(film, "capacitors.bulk.current.rms"), 6.9, 0.05);
  EXPECT_THAT(failures(film), Contains(withheld_for("brake.on_voltage")));
  keys.insert(keys.end(), {"capacitor.bulk.capacitance=200uF", "run.duration=6ms"});
  EXPECT_THAT(failures(result_of(example("hoist", keys))),
              Not(Contains(withheld_for("brake.on_voltage"))));
}

TEST(Ratings, TakeInTheLinkWithNoLoadAndTheAmbient) {
  EXPECT_THAT(failures(judged("bank", {"capacitor.rated_voltage=47V", "supply.resistance=0.2"})),
              ElementsAre(HasSubstr("48.00 V with no load")));
  EXPECT_THAT(failures(result_of(from_text(
                  bare_text, {"capacitor.rated_ripple=9A", "capacitor.rated_temperature=105",
                              "capacitor.ambient=106"}))),
              ElementsAre(HasSubstr("capacitor.ambient")));
}

TEST(Ratings, NeedTheirMultipliersAtALowFrequency) {
  EXPECT_THAT(failures(judged("inverter", {"capacitor.count=6"})),
              Contains(withheld_for("capacitor.ripple_multipliers")));
  EXPECT_THAT(failures(judged("inverter",
                              {"capacitor.count=6", "capacitor.ripple_multipliers=[[1kHz, 1]]"})),
              Contains(withheld_for("capacitor.ripple_multipliers")));
  EXPECT_THAT(failures(judged("inverter",
                              {"capacitor.count=6", "capacitor.ripple_multipliers=[[100Hz, 1]]"})),
              IsEmpty());
  EXPECT_THAT(failures(judged("inverter", {"capacitor.count=12"})), IsEmpty());
}

TEST(Limits, ThatCannotBeJudgedDoNotPass) {
  for (const char* limit : {"link_voltage.peak_to_peak.max=0.5", "link_voltage.min.min=40",
                            "supply_current.ripple_rms.max=1", "power.esr_loss.max=1",
                            "power.conduction_loss.max=1", "power.diode_loss.max=1"}) {
    EXPECT_THAT(failures(result_of(from_text(bare_text, {std::string("expect.") + limit}))),
                ElementsAre(HasSubstr("cannot be judged")));
  }
  EXPECT_THAT(failures(judged(
                  "bank", {"capacitor.ambient=25", "expect.stress.estimated_life.min=20 years"})),
              ElementsAre(HasSubstr("15 years")));
  EXPECT_THAT(failures(judged("heater", {"expect.predicted.load_current.max.min=1"})),
              Contains(HasSubstr("L/R")));
}

TEST(Limits, ThatAMissingParasiticCouldBreakCannotBeJudged) {
  Overrides keys{"capacitor.capacitance=1mF", "supply.inductance=5uH",
                 "expect.link_voltage.peak_to_peak.max=0.5"};
  EXPECT_THAT(failures(result_of(from_text(bare_text, keys))),
              ElementsAre(withheld_for("capacitor.esr")));
  keys.emplace_back("capacitor.esr=0");
  EXPECT_THAT(failures(result_of(from_text(bare_text, keys))), IsEmpty());
}

TEST(ClosedForms, AreNotCheckedOnWhatTheyTakeAsGiven) {
  const Result result = result_of(example("motor-drive"));
  EXPECT_EQ(result.checks.size(), 21);
  EXPECT_THAT(result.checks,
              Not(Contains(testing::Field(&Check::name, "measured.load_current.mean"))));
  EXPECT_NEAR(figure(result, "predicted.load_current.mean"), 10, 1e-9);
}

TEST(ClosedForms, NameTheAssumptionThatFails) {
  const auto failed = [](const Scenario& scenario) {
    std::string text;
    for (const FailedAssumption& each : result_of(scenario).predicted.failed_assumptions) {
      text += each.text;
    }
    return text;
  };
  EXPECT_THAT(failed(fault("heater")), HasSubstr("L/R"));
  EXPECT_THAT(failed(fault("no-leads")), HasSubstr("only the mean current"));
  EXPECT_THAT(failed(fault("bank", {"supply.resistance=3"})), HasSubstr("stiff link"));
  EXPECT_THAT(failed(fault("bank", {"drive.duty=0.02"})), HasSubstr("no dead time"));
  EXPECT_THAT(failed(fault("bank", {"run.duration=0.2ms"})), HasSubstr("settled"));
  EXPECT_THAT(failed(example("three-phase-drive", {"load.current=0.5"})), HasSubstr("THD"));
  EXPECT_EQ(failed(fault("bank")), "");
}

}  // namespace
}  // namespace pwmstage::test
