#include "pwmstage/bench/checks/bank_ripple.hpp"

#include <algorithm>
#include <cmath>

#include "pwmstage/bench/checks/slow_cycles.hpp"
#include "pwmstage/bench/checks/stress.hpp"
#include "pwmstage/bench/checks/unknown_leads.hpp"
#include "pwmstage/bench/heat/ripple_weigher.hpp"

namespace pwmstage {
namespace {

class Assessor {
 public:
  Assessor(const Scenario& scenario, const Evidence& evidence, const Result& result,
           std::size_t bank)
      : scenario_(scenario),
        evidence_(evidence),
        result_(result),
        bank_(bank),
        part_(scenario.parts[bank]) {}

  [[nodiscard]] BankRipple assess() const {
    BankRipple ripple{part_ripple_in(window()), {}, worst_second(), {}};
    if (evidence_.whole_run) {
      ripple.whole_run = part_ripple_in(whole_run());
    }
    const bool is_of_the_run =
        ripple.whole_run && ripple.whole_run->weighted > ripple.judged.weighted;
    const Stretch stretch = is_of_the_run ? whole_run() : window();
    const std::optional<PartRipple> braking = while_braking();
    if (is_of_the_run) {
      ripple.judged = *ripple.whole_run;
      ripple.basis = evidence_.whole_run_basis;
    } else if (braking) {
      ripple.basis = part_of_a_brake_cycle_basis;
    }
    if (braking && braking->weighted > ripple.judged.weighted) {
      ripple.judged = *braking;
      ripple.basis = brake_cycle_basis;
    } else if (part_.count * ripple.judged.plain > notable * stretch.bank_current(bank_).rms +
                                                       1e-6 * stretch.whole.bridge_current.rms) {
      ripple.basis += ripple.basis.empty() ? "" : " ";
      ripple.basis += whole_ripple_basis;
    }
    return ripple;
  }

 private:
  [[nodiscard]] Stretch window() const { return {result_.measured, result_.link_measured}; }
  [[nodiscard]] Stretch whole_run() const {
    return {*evidence_.whole_run, evidence_.whole_run_link};
  }
  [[nodiscard]] Current ripple_in(const Stretch& stretch) const {
    return judged_ripple(scenario_, result_, stretch, bank_);
  }
  [[nodiscard]] PartRipple part_ripple_in(const Stretch& stretch) const {
    return weighed(ripple_in(stretch), stretch.parts.ripple_weights,
                   stretch.whole.bridge_current.ripple_rms);
  }

  /// Where the leads are left out, the supply has taken the slowest ripple first. The bank gets
  /// back its share of what that adds to the weight.
  [[nodiscard]] PartRipple weighed(Current plain, const std::vector<RippleWeight>& weights,
                                   Current bridge) const {
    Current weighted = plain;
    if (!part_.multipliers.empty()) {
      const auto [of_its_own, of_the_bridges] = weights.at(bank_);
      weighted *= of_its_own;
      if (scenario_.leaves_out(Key::supply_inductance)) {
        const double slow =
            capacitance_share(result_.link, bank_, result_.measured.link_voltage.mean) *
            bridge.value();
        const double square =
            std::pow(plain.value(), 2) + (of_the_bridges * of_the_bridges - 1) * slow * slow;
        weighted = std::max(weighted, std::sqrt(std::max(square, 0.0)) * si::amperes);
      }
    }
    return {plain / part_.count, weighted / part_.count};
  }

  [[nodiscard]] std::optional<PartRipple> while_braking() const {
    const std::optional<Current> plain = ripple_while_braking(result_, bank_);
    if (!plain) {
      return std::nullopt;
    }
    Current weighted = *plain;
    if (!part_.multipliers.empty()) {
      const double fast = window().bank_current(bank_).ripple_rms.value();
      const double slow = std::sqrt(std::max(std::pow(plain->value(), 2) - fast * fast, 0.0));
      const double least = multiplier_at(part_.multipliers, 1.0 / brake_cycle(result_)->period);
      const double of_the_pwm = multiplier_at(
          part_.multipliers, 1.0 / std::max(result_.pwm.period(), 1e-9 * si::seconds));
      weighted = std::hypot(fast / of_the_pwm, slow / least) * si::amperes;
    }
    return PartRipple{*plain / part_.count, weighted / part_.count};
  }

  [[nodiscard]] std::optional<PartRipple> worst_second() const {
    if (!evidence_.worst_second) {
      return std::nullopt;
    }
    Current worst = *evidence_.worst_second;
    if (scenario_.parts.size() > 1) {
      const Stretch stretch = evidence_.whole_run ? whole_run() : window();
      const Current all = judged_ripple(scenario_, stretch.whole);
      const bool needs_more =
          scenario_.leaves_out(Key::supply_inductance) && all > stretch.whole.capacitor_current.rms;
      // The total's worst second has the bridge's whole ripple in it, and the bank's own has not.
      worst = std::max(evidence_.banks_worst_second.at(bank_),
                       needs_more ? worst * (ripple_in(stretch) / all).value() : Current());
    }
    return weighed(worst, evidence_.worst_second_weights, *evidence_.worst_second);
  }

  const Scenario& scenario_;
  const Evidence& evidence_;
  const Result& result_;
  std::size_t bank_;
  const CapacitorPart& part_;
};

}  // namespace

BankRipple assess_ripple(const Scenario& scenario, const Evidence& evidence, const Result& result,
                         std::size_t bank) {
  return Assessor(scenario, evidence, result, bank).assess();
}

}  // namespace pwmstage
