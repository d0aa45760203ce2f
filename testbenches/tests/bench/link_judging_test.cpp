// Links of several parts that invite a wrong pass.

#include <gmock/gmock.h>

#include <cmath>

#include "pwmstage/bench/checks/verdict.hpp"
#include "tests/support/scenarios.hpp"

namespace pwmstage::test {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

Result mixed(const Overrides& keys = {}) { return result_of(fault("mixed-banks", keys)); }

/// Each list of keys overrides those before it.
Result run_with(std::initializer_list<Overrides> lists) {
  Overrides keys;
  for (const Overrides& list : lists) {
    keys.insert(keys.end(), list.begin(), list.end());
  }
  return result_of(from_text("pwm.frequency = 20e3\ndrive.duty = 0.5", keys));
}

const Overrides motoring{"supply.voltage=48", "load.resistance=0.2", "load.inductance=200u",
                         "load.current=15"};
const Overrides with_leads{"supply.resistance=20m", "supply.inductance=5u"};
const Overrides unlike{"capacitor.bulk.capacitance=2m", "capacitor.bulk.esr=10m",
                       "capacitor.ceramic.capacitance=50u", "capacitor.ceramic.esr=1m"};
const Overrides with_mains{"supply.voltage=27",         "supply.frequency=50",
                           "supply.resistance=0.1",     "supply.diode_drop=1",
                           "capacitor.capacitance=22m", "capacitor.esr=15m",
                           "load.resistance=1",         "load.inductance=3m",
                           "load.back_emf=0",           "pwm.frequency=5k"};
/// The load returns about 2.7 A to a link at 27.25 V, and the resistor takes 5.45 A.
const Overrides with_braking{
    "supply.voltage=24",          "supply.resistance=50m",    "supply.inductance=2u",
    "supply.sinks_current=false", "capacitor.capacitance=1m", "capacitor.esr=2m",
    "load.resistance=1",          "load.inductance=500u",     "load.back_emf=19",
    "brake.resistance=5",         "brake.on_voltage=28",      "brake.off_voltage=26.5"};
const Overrides hot_plug{"supply.voltage=12",
                         "supply.resistance=30m",
                         "capacitor.capacitance=10u",
                         "capacitor.esr=5m",
                         "drive.duty=0",
                         "load.inductance=1m",
                         "run.duration=200u",
                         "run.initial_link_voltage=0"};

TEST(BankVerdicts, AreEachBanksOwnAndTheTotalIsTheWorst) {
  const Result result = mixed();
  EXPECT_EQ(result.verdict(), Verdict::pass);
  EXPECT_THAT(result.warnings, IsEmpty());
  const double bulk = figure(result, "capacitors.bulk.current.rms") / 4;
  EXPECT_DOUBLE_EQ(figure(result, "capacitors.bulk.stress.ripple_ratio"), bulk / 2.1);
  EXPECT_DOUBLE_EQ(figure(result, "capacitors.ceramic.stress.ripple_ratio"),
                   figure(result, "capacitors.ceramic.current.rms") / 10);
  EXPECT_DOUBLE_EQ(figure(result, "stress.ripple_ratio"), bulk / 2.1);
  EXPECT_DOUBLE_EQ(figure(result, "stress.esr_loss_per_part"), bulk * bulk * 45e-3);
  EXPECT_NEAR(figure(result, "stress.voltage_ratio"), 48.0 / 50, 0.005);
  EXPECT_EQ(figure(result, "stress.estimated_life"),
            figure(result, "capacitors.bulk.stress.estimated_life"));
  for (const auto& [key, check] : std::map<std::string, std::string>{
           {"capacitor.ceramic.rated_ripple=0.1", "capacitors.ceramic.stress.ripple_per_part is"},
           {"capacitor.ceramic.rated_voltage=47", "capacitors.ceramic.stress.peak_voltage is"},
           {"capacitor.bulk.ambient=110", "capacitor.bulk.ambient is"},
           {"expect.capacitors.bulk.stress.estimated_life.min=130000h",
            "capacitors.bulk.stress.estimated_life is"}}) {
    EXPECT_THAT(failures(mixed({key})), ElementsAre(HasSubstr(check)));
  }
}

TEST(BankVerdicts, TakeInTheWholeRunUnlessAWindowIsChosen) {
  const std::string burst =
      "pwm.frequency = 20e3\ndrive.duty = 0.5\n[[event]]\nat = 0.01\nset = { 'load.current' = 1 }";
  Overrides keys = motoring;
  for (const Overrides& more : {with_leads,
                                unlike,
                                {"run.duration=20m", "capacitor.bulk.rated_ripple=3",
                                 "expect.capacitors.ceramic.current.max.max=3"}}) {
    keys.insert(keys.end(), more.begin(), more.end());
  }
  EXPECT_THAT(failures(result_of(from_text(burst, keys))),
              AllOf(testing::SizeIs(2), testing::Each(HasSubstr("over the whole run"))));
  keys.emplace_back("run.window=1m");
  const Result windowed = result_of(from_text(burst, keys));
  EXPECT_THAT(failures(windowed),
              AllOf(testing::SizeIs(2), testing::Each(HasSubstr("over the whole run"))));
}

TEST(BankVerdicts, SayWhatIsLeftOut) {
  EXPECT_THAT(run_with({motoring, with_leads, unlike}).warnings, IsEmpty());
  const Overrides rated{"capacitor.bulk.rated_ripple=20", "capacitor.bulk.rated_voltage=63"};
  EXPECT_THAT(run_with({motoring, with_leads, unlike, rated}).warnings,
              ElementsAre(warning("unrated", "capacitor.ceramic.rated_voltage"),
                          warning("unrated", "capacitor.ceramic.rated_ripple")));
  const auto with_a_bare_bank = [](double most) {
    return run_with(
        {motoring,
         with_leads,
         unlike,
         {"capacitor.third.capacitance=1m", setting("expect.power.esr_loss.max", most)}});
  };
  const Result roomy = with_a_bare_bank(9);
  EXPECT_THAT(failures(roomy), IsEmpty());
  EXPECT_THAT(failures(with_a_bare_bank(1.01 * figure(roomy, "power.esr_loss"))),
              ElementsAre(withheld_for("capacitor.third.esr")));
}

TEST(UnknownLeads, PassNoBankThatRealLeadsWouldFail) {
  Random random(4);
  for (int count = 0; count < 60; ++count) {
    Overrides keys{setting("drive.duty", random.between(0.1, 0.9)),
                   setting("supply.resistance", count % 10 == 0 ? 0 : random.decades(1e-3, 0.1)),
                   setting("capacitor.bulk.esr", random.decades(5e-3, 0.1)),
                   setting("capacitor.bulk.esl", count % 2 == 0 ? 0 : random.decades(2e-9, 2e-8)),
                   setting("capacitor.ceramic.capacitance", random.decades(1e-5, 5e-4))};
    SCOPED_TRACE(joined(keys));
    const Result real = run_with(
        {motoring, unlike, keys, {setting("supply.inductance", random.decades(0.5e-6, 10e-6))}});
    for (const std::string bank : {"bulk", "ceramic"}) {
      const double amperes = figure(real, "capacitors." + bank + ".current.rms");
      const Overrides rated{setting("capacitor." + bank + ".rated_ripple", 0.98 * amperes)};
      EXPECT_EQ(run_with({motoring, unlike, keys, rated}).verdict(), Verdict::fail) << bank;
    }
  }
}

TEST(UnknownLeads, OnMainsLeaveTheBankThePulsesAndTheWholeSwitchingRipple) {
  const Overrides stiff{"supply.resistance=0.3", "capacitor.esr=0.3", "load.back_emf=-3",
                        "drive.duty=0.1"};
  const double real =
      figure(run_with({with_mains, stiff, {"supply.inductance=50u"}}), "capacitor_current.rms");
  const Result unknown = run_with({with_mains, stiff});
  EXPECT_LT(figure(unknown, "capacitor_current.rms"), 0.97 * real);
  EXPECT_THAT(figure(unknown, "stress.ripple_per_part"),
              AllOf(testing::Ge(real), testing::Le(1.15 * real)));
}

TEST(UnknownLeads, RingAHotPlugToTwiceItsStepOrMoreOnABiasCurve) {
  for (const char* key : {"capacitor.rated_voltage=23", "expect.stress.peak_voltage.max=23",
                          "expect.link_voltage.max.max=23"}) {
    EXPECT_THAT(failures(run_with({hot_plug, {key}})),
                ElementsAre(withheld_for("supply.inductance")));
  }
  // A lossless ring doubles the step. With C = 1 − v/40, it turns where v² − 78·v + 1440 = 0.
  const Overrides biased{"capacitor.bias=[[0,1],[36,0.1]]"};
  EXPECT_THAT(failures(run_with({hot_plug, {"capacitor.rated_voltage=24.1"}})), IsEmpty());
  EXPECT_THAT(failures(run_with({hot_plug, biased, {"capacitor.rated_voltage=28"}})),
              ElementsAre(withheld_for("supply.inductance")));
  EXPECT_THAT(failures(run_with({hot_plug, biased, {"capacitor.rated_voltage=30.1"}})), IsEmpty());
}

TEST(UnknownLeads, RingForALimitOnTheVoltageRatioToo) {
  Scenario scenario =
      fault("plug-in", {"supply.inductance=0", "expect.stress.voltage_ratio.max=0.5"});
  EXPECT_EQ(result_of(scenario).verdict(), Verdict::pass);
  scenario.left_out.push_back(Key::supply_inductance);
  EXPECT_THAT(failures(result_of(scenario)), ElementsAre(withheld_for("stress.voltage_ratio")));
}

TEST(MainsVerdicts, CountTheUnloadedPeakAndDoubtAHighFrequencyRating) {
  EXPECT_THAT(failures(run_with({with_mains, {"capacitor.rated_voltage=36"}})),
              ElementsAre(HasSubstr("36.18 V with no load")));
  const double ripple = figure(run_with({with_mains}), "stress.ripple_per_part");
  EXPECT_THAT(failures(run_with({with_mains, {setting("capacitor.rated_ripple", 1.3 * ripple)}})),
              ElementsAre(withheld_for("capacitor.ripple_multipliers")));
  EXPECT_THAT(failures(run_with({with_mains, {setting("capacitor.rated_ripple", 2.1 * ripple)}})),
              IsEmpty());
}

TEST(MainsVerdicts, AreNeverTakenFromBetweenTwoPulses) {
  const Result steady = run_with({with_mains});
  const Overrides between{"run.duration=0.2", "run.window=1m"};
  for (const auto& [key, path] :
       {std::pair("capacitor.rated_ripple", "capacitor_current.rms"),
        std::pair("expect.link_voltage.peak_to_peak.max", "link_voltage.peak_to_peak")}) {
    EXPECT_EQ(run_with({with_mains, between, {setting(key, 0.8 * figure(steady, path))}}).verdict(),
              Verdict::fail)
        << key;
  }
  const std::string too_low =
      setting("capacitor.rated_ripple", 0.95 * figure(steady, "capacitor_current.rms"));
  EXPECT_THAT(failures(run_with({with_mains, {"run.duration=1m", too_low}})),
              Contains(withheld_for("run.duration")));
}

TEST(BrakeVerdicts, DoNotTurnOnWhereInItsCycleTheRunEnds) {
  const Result settled = run_with({with_braking, {"run.duration=0.2", "run.window=0.15"}});
  EXPECT_NEAR(figure(settled, "power.brake_loss"), 27.25 * (19 - 27.25 / 2) / 2, 1.5);
  for (int step = 0; step < 6; ++step) {
    const std::string duration = setting("run.duration", 4e-3 + step * 2e-4);
    for (const auto& [key, path] :
         {std::pair("capacitor.rated_ripple", "capacitor_current.rms"),
          std::pair("expect.capacitor_current.rms.max", "capacitor_current.rms"),
          std::pair("expect.power.brake_loss.max", "power.brake_loss"),
          std::pair("expect.link_voltage.peak_to_peak.max", "link_voltage.peak_to_peak")}) {
      const Result result =
          run_with({with_braking, {duration, setting(key, 0.9 * figure(settled, path))}});
      EXPECT_EQ(result.verdict(), Verdict::fail) << key << ' ' << duration;
      EXPECT_THAT(result.warnings, Contains(warning("short_window", "brake")));
    }
  }
}

TEST(BrakeVerdicts, DoubtAHighFrequencyRatingAndABrakeThatIsTooWeak) {
  const Overrides run{"run.duration=40m", "run.window=30m"};
  EXPECT_THAT(failures(run_with({with_braking, run, {"capacitor.rated_ripple=4.5"}})),
              ElementsAre(withheld_for("capacitor.ripple_multipliers")));
  EXPECT_THAT(run_with({with_braking, run, {"brake.resistance=50"}}).warnings,
              Contains(warning("brake_stays_on")));
}

TEST(AnAverage, ThatIsNearerItsLimitThanItsSpreadCannotPass) {
  const Scenario scenario = fault("bank");
  const Result measured = result_of(scenario);
  const double margin = 1 / figure(measured, "stress.ripple_ratio") - 1;
  for (const double share : {0.9, 1.1}) {
    Start rated = prepare(scenario);
    rated.scenario.limits.clear();
    rated.spread = share * margin;
    const Result result = evaluate(rated);
    EXPECT_EQ(result.verdict(), share < 1 ? Verdict::pass : Verdict::fail);
  }
}

TEST(AnEmptyLink, HasNotFallen) {
  const Result result =
      run_with({hot_plug, {"supply.inductance=300n", "capacitor.rated_voltage=35"}});
  EXPECT_EQ(result.verdict(), Verdict::pass);
  EXPECT_THAT(result.warnings, IsEmpty());
}

TEST(ClosedForms, AreNeitherShownNorCheckedWhereTheLinkIsNotTheirs) {
  const auto is_in_range = [](const Result& result, std::string_view path) {
    const auto& all = result.comparisons;
    return std::any_of(all.begin(), all.end(), [&](const Comparison& each) {
      return each.figure->short_path() == path && each.is_in_range;
    });
  };
  const Result banks = mixed({"check.tolerance=100%"});
  EXPECT_TRUE(is_in_range(banks, "capacitor_current.rms"));
  EXPECT_FALSE(is_in_range(banks, "link_voltage.peak_to_peak"));
  for (const Result& result :
       {run_with({with_mains, {"check.tolerance=100%"}}),
        run_with({with_braking, {"run.duration=20m", "check.tolerance=100%"}})}) {
    EXPECT_FALSE(is_in_range(result, "capacitor_current.rms"));
    EXPECT_THAT(failures(result),
                ElementsAre(HasSubstr("no closed form covers this run, since the")));
  }
  // Half of 400 µF is left, and takes 7.5 A for a quarter of a period.
  const Result biased =
      run_with({motoring,
                with_leads,
                {"capacitor.capacitance=400u", "capacitor.bias=[[0,1],[40,0.5],[60,0.5]]"}});
  EXPECT_TRUE(is_in_range(biased, "link_voltage.peak_to_peak"));
  EXPECT_NEAR(figure(biased, "predicted.link_voltage.peak_to_peak"), 7.5 * 12.5e-6 / 200e-6, 0.005);
}

}  // namespace
}  // namespace pwmstage::test
