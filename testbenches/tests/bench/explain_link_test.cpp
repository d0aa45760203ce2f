#include <gmock/gmock.h>

#include <cmath>

#include "tests/support/scenarios.hpp"
#include "tool/study/explain.hpp"

namespace pwmstage::test {
namespace {

using testing::HasSubstr;

Explanation explanation_of(const Scenario& scenario) {
  return explain(scenario, result_of(scenario));
}

double change_by(std::string_view effect, const Explanation& explanation) {
  for (const auto& contribution : explanation.contributions) {
    if (contribution.effect == effect) {
      return contribution.change.value();
    }
  }
  return NAN;
}

// 30 nH with 22 µF and 330 µF in series is 202 kHz, and the loop's 37.7 mΩ over its 12.4 mΩ is 3.
TEST(ExplainLink, NamesAnAntiResonanceBetweenBanks) {
  const Explanation explanation = explanation_of(board("link-anti-resonance"));
  EXPECT_THAT(explanation.resonance.value(),
              testing::MatchesRegex("the ESL of polymer and the capacitance of ceramic have an "
                                    "anti-resonance at 20. kHz, which multiplies harmonic 2, at "
                                    "200 kHz, by 3.0 in ceramic"));
  EXPECT_THAT(explanation.reason, HasSubstr("ESL of polymer"));
}

TEST(ExplainLink, NamesOneThatOnlyAWeakHarmonicMeetsAndDoesNotWarn) {  // 15 nH and 4 µF
  const Explanation explanation = explanation_of(board("link-all-inductive"));
  EXPECT_THAT(explanation.reason, HasSubstr("ESL of film and the capacitance of ceramic"));
  EXPECT_THAT(explanation_of(board("link-esl")).reason,
              testing::ContainsRegex("anti-resonance at 65. kHz"));
  EXPECT_FALSE(explanation_of(board("link-esl")).resonance);
  EXPECT_THAT(explanation_of(board("link-mixed-bank")).reason, Not(HasSubstr("resonance")));
}

TEST(ExplainLink, IsTheSameWhateverTheBanksRatings) {
  EXPECT_EQ(explanation_of(board("link-esl", {"capacitor.bulk.rated_ripple=1"})).reason,
            explanation_of(board("link-esl")).reason);
}

TEST(ExplainLink, NamesOneWhereNoClosedFormCoversTheRun) {
  const Explanation explanation =
      explanation_of(board("link-anti-resonance", {"drive.scheme=coast", "load.inductance=10uH"}));
  EXPECT_FALSE(explanation.closed_form);
  EXPECT_THAT(explanation.resonance.value(), HasSubstr("harmonic 2, at 200 kHz"));
}

TEST(ExplainLink, GivesTheChargingPulsesWhatTheyAddInSquares) {
  const Explanation explanation = explanation_of(board("link-mains"));
  const double bridge = 11.38 * std::sqrt(0.89 * 0.11);
  EXPECT_NEAR(change_by("the charging pulses", explanation), 16.7356 - bridge, 0.05);
  EXPECT_THAT(explanation.reason, HasSubstr("the rectifier charges it in pulses"));
}

TEST(ExplainLink, GivesABrakeAndAClampTheirOwnLines) {
  // The clamp's 0.5 Ω beside the ESR's 40 mΩ takes 7.4 % of the bridge's 1.476 A.
  EXPECT_NEAR(change_by("the clamp", explanation_of(board("link-clamp"))), -0.074 * 1.476, 0.005);
  const Explanation braking = explanation_of(board("link-brake"));
  EXPECT_GT(change_by("the brake", braking), 1);
  EXPECT_THAT(braking.reason, HasSubstr("because of the brake"));
}

}  // namespace
}  // namespace pwmstage::test
