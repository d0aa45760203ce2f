#include <fmt/core.h>
#include <gmock/gmock.h>

#include <cmath>
#include <fstream>
#include <nlohmann/json.hpp>

#include "tests/support/scenarios.hpp"
#include "tool/output/json.hpp"

namespace pwmstage::test {
namespace {

std::string path_of(const NamedBank& bank, std::string_view figure) {
  return fmt::format("{}.{}.rms", bank.part_name(), figure);
}

TEST(BankPrediction, GivesTheReferenceCasesCurrents) {
  for (const std::string name :
       {"link-mixed-bank", "link-esl", "link-all-inductive", "link-anti-resonance"}) {
    const Json right = Json::parse(std::ifstream(board_folder() / (name + ".json")));
    const Result result = result_of(board(name));
    for (const NamedBank& bank : result.link.banks) {
      const double expected = right["figures"].at(path_of(bank, "current"));
      EXPECT_NEAR(figure(result, path_of(bank, "predicted")), expected, 0.002 * expected)
          << name << ", " << bank.name;
    }
  }
}

Overrides seeded_link(Random& random) {
  const std::string scheme = random.one_of({"unipolar", "bipolar", "sign-magnitude"});
  const bool is_edge_aligned = scheme != "unipolar" && random.chance(0.5);
  Overrides keys{"drive.scheme=" + scheme,
                 std::string("pwm.alignment=") + (is_edge_aligned ? "edge" : "center"),
                 setting("pwm.frequency", random.decades(1e4, 1e5)),
                 setting("pwm.dead_time", random.zero_or_decades(5e-8, 3e-7)),
                 setting("drive.duty", random.between(0.2, 0.8) * random.one_of({-1, 1})),
                 setting("supply.voltage", 400),
                 setting("supply.resistance", random.decades(0.01, 1)),
                 setting("supply.inductance", random.zero_or_decades(1e-7, 1e-4)),
                 setting("load.inductance", random.decades(0.01, 0.1)),
                 setting("load.resistance", 1),
                 setting("load.current", random.between(2, 5) * random.one_of({-1, 1}))};
  for (int bank = random.one_of({2, 3, 5}); bank > 0; --bank) {
    const std::string start = fmt::format("capacitor.b{}.", bank);
    keys.push_back(setting(start + "capacitance", random.decades(bank == 1 ? 1e-4 : 1e-7, 1e-3)));
    keys.push_back(setting(start + "esr", random.decades(2e-3, 0.2)));
    keys.push_back(setting(start + "esl", random.zero_or_decades(2e-10, 5e-8)));
  }
  return keys;
}

TEST(BankPrediction, AgreesWithTheSimulatorOnSeededLinks) {
  Random random(4);
  for (int trial = 0; trial < 200; ++trial) {
    const Overrides keys = seeded_link(random);
    const Result result = result_of(from_text("", keys));
    for (const NamedBank& bank : result.link.banks) {
      const double measured = figure(result, path_of(bank, "current"));
      ASSERT_NEAR(figure(result, path_of(bank, "predicted")), measured, 0.003 * measured)
          << bank.name << " of " << joined(keys);
    }
  }
}

TEST(BankPrediction, IsWithheldWithItsReasonWhereItDoesNotHold) {
  const std::vector<std::pair<Overrides, std::string>> cases{
      {{"supply.frequency=50", "supply.voltage=36", "load.current=3"}, "mains"},
      {{"clamp.voltage=47.7", "clamp.resistance=1"}, "clamp conducts"},
      {{"supply.sinks_current=false", "supply.inductance=0", "supply.resistance=1m",
        "drive.scheme=bipolar"},
       "diode stops"},
      {{R"(capacitor.ceramic.bias=[["47.6 V", "100 %"], ["47.9 V", "50 %"]])"}, "capacitance"},
      {{"load.current=0.1"}, "dead time"},
      {{"pwm.alignment=edge"}, "dead time"}};
  for (const auto& [keys, reason] : cases) {
    const Json json = to_json(result_of(board("link-mixed-bank", keys)));
    EXPECT_FALSE(json["capacitors"]["bulk"].contains("predicted")) << joined(keys);
    EXPECT_THAT(json.value("out_of_range", Json()).dump(), testing::HasSubstr(reason))
        << joined(keys);
  }
}

TEST(BankPrediction, IsHeldToTheTolerance) {
  const auto check_of = [](const char* tolerance) {
    const Result result = result_of(board("link-esl", {tolerance}));
    const auto found = std::find_if(result.checks.begin(), result.checks.end(), [](auto& check) {
      return check.name == "capacitors.ceramic.current.rms";
    });
    return found == result.checks.end() ? std::nullopt : std::optional(found->passed());
  };
  EXPECT_EQ(check_of("check.tolerance=1%"), true);
  EXPECT_EQ(check_of("check.tolerance=1e-8"), false);
}

}  // namespace
}  // namespace pwmstage::test
