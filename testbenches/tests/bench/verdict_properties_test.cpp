// What must hold of every verdict, over seeded designs that are near their limits.

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "tests/support/cases.hpp"
#include "tests/support/scenarios.hpp"

namespace pwmstage::test {
namespace {

struct Design {
  std::map<std::string, double> keys;
  double overload = 0;  // Seconds at full current, in a run of 20 ms; 0 for a steady state

  [[nodiscard]] Overrides settings() const {
    Overrides overrides;
    for (const auto& [key, value] : keys) {
      overrides.push_back(setting(key, value));
    }
    return overrides;
  }

  [[nodiscard]] Result run() const {
    const std::string text =
        overload == 0
            ? ""
            : fmt::format(
                  "run.duration = 0.02\n[[event]]\nat = {}\nset = {{ 'load.current' = 0.1 }}",
                  overload);
    return result_of(from_text(text, settings()));
  }
};

Design random_design(Random& random) {
  const double volts = random.decades(12, 400);
  const double amperes = random.decades(2, 50);
  const double ohms = volts / amperes;
  Design design{{{"pwm.frequency", 20e3},
                 {"pwm.dead_time", 2e-7},
                 {"drive.duty", random.between(0.2, 0.8)},
                 {"supply.voltage", volts},
                 {"supply.resistance", ohms * random.decades(1e-3, 0.02)},
                 {"supply.inductance", random.decades(1e-6, 2e-5)},
                 {"capacitor.capacitance", random.decades(1e-3, 4e-3) / ohms},
                 {"capacitor.esr", ohms * random.decades(3e-3, 0.03)},
                 {"capacitor.count", std::round(random.between(2, 6))},
                 {"capacitor.rated_ripple", amperes * random.between(0.08, 0.3)},
                 {"capacitor.rated_voltage", volts * random.between(1, 1.3)},
                 {"capacitor.rated_life", 5000 * 3600},
                 {"capacitor.rated_temperature", 105},
                 {"capacitor.ambient", random.between(40, 100)},
                 {"load.resistance", ohms * 0.1},
                 {"load.inductance", ohms * 1e-4},
                 {"load.current", amperes},
                 {"expect.link_voltage.peak_to_peak.max", volts * random.decades(0.005, 0.05)}}};
  if (random.chance(0.5)) {
    design.keys["expect.stress.estimated_life.min"] = 3600 * random.decades(5e3, 1e5);
  }
  design.overload = random.chance(0.5) ? 0 : random.between(3e-3, 12e-3);
  return design;
}

/// The same with ceramics beside its electrolytics, and now and then with no leads.
Design with_ceramics(Design design, Random& random) {
  auto& keys = design.keys;
  keys["capacitor.esl"] = random.decades(5e-9, 3e-8);
  keys["capacitor.ceramic.capacitance"] = keys["capacitor.capacitance"] * random.decades(0.01, 0.2);
  keys["capacitor.ceramic.esr"] = keys["capacitor.esr"] * random.decades(0.03, 0.3);
  keys["capacitor.ceramic.rated_ripple"] = keys["load.current"] * random.between(0.1, 0.5);
  keys["capacitor.ceramic.rated_voltage"] = keys["supply.voltage"] * random.between(1, 1.5);
  if (random.chance(0.5)) {
    keys["capacitor.ceramic.esl"] = random.decades(2e-10, 2e-9);
  }
  if (random.chance(0.3)) {
    keys.erase("supply.inductance");
  }
  return design;
}

TEST(Verdicts, AHarsherConditionNeverTurnsAFailIntoAPass) {
  const std::map<std::string, double> harsher{{"capacitor.ceramic.rated_ripple", 0.7},
                                              {"capacitor.ceramic.rated_voltage", 0.9},
                                              {"capacitor.ambient", 1.5},
                                              {"load.current", 1.2},
                                              {"capacitor.rated_ripple", 0.7},
                                              {"capacitor.rated_voltage", 0.9},
                                              {"capacitor.rated_life", 0.5},
                                              {"capacitor.rated_temperature", 0.8},
                                              {"expect.link_voltage.peak_to_peak.max", 0.5}};
  Random random(1);
  int failing = 0;
  int turned = 0;
  for (int count = 0; count < 150; ++count) {
    const Design design =
        count % 3 == 0 ? with_ceramics(random_design(random), random) : random_design(random);
    const bool fails = design.run().verdict() == Verdict::fail;
    failing += fails ? 1 : 0;
    std::vector<Design> others(1, design);
    others[0].overload *= 1.5;
    for (const auto& [key, factor] : harsher) {
      if (design.keys.count(key) != 0) {
        others.emplace_back(design).keys[key] *= factor;
      }
    }
    for (const Design& other : others) {
      const bool fails_too = other.run().verdict() == Verdict::fail;
      EXPECT_TRUE(fails_too || !fails) << count << ' ' << &other - others.data();
      turned += fails_too && !fails ? 1 : 0;
    }
  }
  EXPECT_THAT(failing, testing::AllOf(testing::Gt(30), testing::Lt(120)));
  EXPECT_GT(turned, 30);
}

/// The same with switches whose junctions are rated, and parts that have an ESL.
Design with_hot_switches(Design design, Random& random) {
  auto& keys = design.keys;
  const double amperes = keys["load.current"];
  keys["bridge.on_resistance"] = keys["supply.voltage"] / amperes * random.decades(1e-3, 1e-2);
  keys["bridge.thermal_resistance"] =
      random.between(30, 70) / (keys["bridge.on_resistance"] * amperes * amperes);
  keys["bridge.rated_temperature"] = 150;
  keys["bridge.ambient"] = 60;
  // A slower edge is worse for the heat, and a faster one for the spike.
  keys["bridge.switching_time"] = 100e-9;
  keys["bridge.resistance_tempco"] = random.between(0.002, 0.006);
  keys["capacitor.esl"] = random.between(2e-9, 15e-9);
  return design;
}

/// No parasitic is left worse than docs/verdicts.md calls likely.
Design with_likely_parasitics(Design design) {
  auto& keys = design.keys;
  const std::map<std::string, double> most{
      {"supply.inductance", 10e-6},
      {"supply.resistance", 20e-3},
      {"capacitor.esl", 15e-9},
      {"capacitor.esr", 0.1 / (2 * pi * 120 * keys["capacitor.capacitance"])}};
  for (const auto& [key, value] : most) {
    if (keys.count(key) != 0) {
      keys[key] = std::min(keys[key], value);
    }
  }
  return design;
}

bool is_withheld(const Check& check) {
  return testing::Matches(withheld_for(""))(check.describe());
}

/// Check by check, so that no failure hides behind another. Returns how many are now withheld.
int expect_each_failure_to_stay(const Result& given, const Result& result) {
  int withheld = 0;
  for (const Check& check : given.checks) {
    const auto same = std::find_if(result.checks.begin(), result.checks.end(),
                                   [&](const Check& each) { return each.name == check.name; });
    if (!check.passed() && !is_withheld(check) && same != result.checks.end()) {
      EXPECT_FALSE(same->passed()) << check.describe();
      withheld += is_withheld(*same) ? 1 : 0;
    }
  }
  return withheld;
}

TEST(Verdicts, LeavingOutALikelyParasiticNeverTurnsAFailIntoAPass) {
  Random random(2);
  int withheld = 0;
  int passing = 0;
  for (int count = 0; count < cases(400); ++count) {
    Design design = random_design(random);
    design = with_likely_parasitics(count % 3 == 0   ? with_ceramics(design, random)
                                    : count % 3 == 1 ? with_hot_switches(design, random)
                                                     : design);
    SCOPED_TRACE(fmt::format("{} s of {}", design.overload, joined(design.settings())));
    const Result given = design.run();
    for (const char* key :
         {"supply.inductance", "supply.resistance", "capacitor.esr", "capacitor.esl",
          "capacitor.ceramic.esl", "bridge.switching_time", "bridge.resistance_tempco"}) {
      Design without = design;
      if (without.keys.erase(key) == 0) {
        continue;
      }
      const Result result = without.run();
      passing += result.verdict() == Verdict::pass ? 1 : 0;
      SCOPED_TRACE(fmt::format("{} without {}", count, key));
      withheld += expect_each_failure_to_stay(given, result);
      EXPECT_TRUE(given.verdict() == Verdict::pass || result.verdict() == Verdict::fail)
          << failures(given).front();
    }
  }
  // Neither is the property met by failing everything, nor is it never put to the test.
  EXPECT_GT(passing, cases(400) / 4);
  EXPECT_GT(withheld, cases(400) / 10);
}

TEST(WholeRunExtremes, AreThoseOfAMeterOnTheWholeRun) {
  Random random(3);
  for (int count = 0; count < cases(300); ++count) {
    const Overrides keys = plausible_transient(random, count % 4 == 0, 150);
    SCOPED_TRACE(joined(keys));
    const Result result = result_of(from_text("", keys));
    const auto expect_same = [](const auto& found, const auto& metered) {
      const double slack = 3e-9 * std::max(metered.max, -metered.min).value() + 1e-11;
      EXPECT_NEAR(found.max.value(), metered.max.value(), slack);
      EXPECT_NEAR(found.min.value(), metered.min.value(), slack);
    };
    Figures<Current> load = result.measured.phase_currents[0];
    for (const Figures<Current>& phase : result.measured.phase_currents) {
      load.max = std::max(load.max, phase.max);
      load.min = std::min(load.min, phase.min);
    }
    expect_same(result.whole_run->load_current, load);
    expect_same(result.whole_run->link_voltage, result.measured.link_voltage);
    if (result.link.lumped()) {
      expect_same(result.whole_run->capacitor_current, result.measured.capacitor_current);
      expect_same(result.whole_run->supply_current, result.measured.supply_current);
    }
  }
}

}  // namespace
}  // namespace pwmstage::test
