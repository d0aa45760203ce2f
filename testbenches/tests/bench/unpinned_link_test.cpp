// What a steady state does not show by itself: other mains, and how a brake came to be on. Runs
// that do show it say what is right.

#include <gmock/gmock.h>

#include "tests/support/links.hpp"

namespace pwmstage::test {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

TEST(OtherMains, InStepWithTheOutputAreJudgedAtTheirWorstPhase) {
  const Result locked = result_of(fault("mains-in-step"));
  const Result drifting =
      result_of(fault("mains-in-step", {"supply.frequency=50.05", "run.duration=11"}));
  const double worst = figure(drifting, "stress.worst_second_ripple");
  EXPECT_LT(figure(locked, "capacitor_current.rms"), 0.75 * worst);
  EXPECT_NEAR(figure(locked, "stress.ripple_per_part"), worst, 0.01 * worst);
  EXPECT_THAT(failures(locked), Contains(HasSubstr("worst phase")));
}

TEST(OtherMains, HoldALimitToTheirWorstPhaseToo) {
  EXPECT_THAT(failures(result_of(fault("mains-in-step", {"capacitor.rated_ripple=20",
                                                         "expect.capacitor_current.rms.max=7"}))),
              Contains(HasSubstr("worst phase")));
}

TEST(OtherMains, AreTriedAtEachPhaseWhereATransientKeepsInStep) {
  const auto failures_at = [](const char* output, const char* rating) {
    return failures(
        result_of(fault("mains-in-step", {rating, "run.duration=0.2",
                                          "capacitor.ripple_multipliers=[[100Hz, 1]]", output})));
  };
  EXPECT_THAT(failures_at("drive.frequency=50", "capacitor.rated_ripple=8.3"),
              Contains(HasSubstr("worst phase")));
  EXPECT_THAT(failures_at("drive.frequency=35", "capacitor.rated_ripple=8.3"), IsEmpty());
  EXPECT_THAT(failures_at("drive.frequency=50", "capacitor.rated_ripple=20"), IsEmpty());
}

TEST(OtherMains, WithNoInductanceGivenEarnNoPassThatAChokeWouldLose) {
  ASSERT_EQ(result_of(fault("slim-link", {"supply.inductance=0"})).verdict(), Verdict::pass);
  ASSERT_EQ(result_of(fault("slim-link", {"supply.inductance=2mH"})).verdict(), Verdict::fail);
  EXPECT_EQ(result_of(fault("slim-link")).verdict(), Verdict::fail);
  const Overrides roomy{"capacitor.rated_ripple=8.8", "capacitor.rated_voltage=700",
                        "capacitor.ripple_multipliers=[[100Hz, 1]]"};
  // Leads of 4 uH ring with it, and make that 8.97 A.
  EXPECT_THAT(failures(result_of(fault("slim-link", roomy))),
              ElementsAre(withheld_for("supply.inductance")));
  EXPECT_THAT(
      failures(result_of(fault("slim-link", roomy + Overrides{"capacitor.rated_ripple=16"}))),
      IsEmpty());
  // It loses 331 mW at 0.782 mH.
  EXPECT_THAT(
      failures(result_of(fault("slim-link", roomy + Overrides{"expect.power.esr_loss.max=0.3W"}))),
      Contains(HasSubstr("power.esr_loss")));
  EXPECT_THAT(failures(result_of(fault("slim-link", roomy + Overrides{"run.duration=0.1"}))),
              Contains(withheld_for("supply.inductance")));
}

TEST(OtherMains, CanBeDroppedByAnEvent) {
  const Result result = result_of(from_text(
      plain_drive + std::string(R"(event = [{ at = 0.02, set = { "supply.voltage" = "1 mV" } }])"),
      on_mains + Overrides{"run.duration=60ms"}));
  EXPECT_EQ(figure(result, "supply_current.max"), 0);
}

TEST(ABrake, IsNotBlamedWhereAPureInductorHasNoSteadyState) {
  const Overrides lossless{"drive.duty=1", "load.resistance=0", "bridge.on_resistance=0",
                           "supply.resistance=0"};
  EXPECT_THAT([&] { result_of(from_text(plain_drive, with_brake + lossless)); },
              testing::ThrowsMessage<SolverError>(HasSubstr("pure inductor")));
}

TEST(LatchedBrake, CountsTheVoltageThatSwitchedItOn) {
  const Overrides latched =
      with_brake + Overrides{"brake.on_voltage=66", "brake.off_voltage=55", "brake.resistance=8",
                             "load.current=-12", "capacitor.rated_voltage=63"};
  const Result steady = result_of(from_text(plain_drive, latched));
  const Result from_rest =
      result_of(from_text(plain_drive, latched + Overrides{"run.duration=0.1"}));
  EXPECT_LT(figure(steady, "link_voltage.max"), 63);
  EXPECT_NEAR(figure(steady, "stress.peak_voltage"), figure(from_rest, "stress.peak_voltage"), 0.3);
  EXPECT_EQ(steady.verdict(), Verdict::fail);
  EXPECT_THAT(from_rest.warnings, IsEmpty());
}

}  // namespace
}  // namespace pwmstage::test
