#include "pwmstage/bench/estimates/bank_ripple.hpp"

#include <cmath>

#include "pwmstage/bench/estimates/link_response.hpp"
#include "pwmstage/bench/estimates/resonance.hpp"
#include "pwmstage/bench/heat/ripple_weigher.hpp"

namespace pwmstage {
namespace {

double square_of(Current current) { return current.value() * current.value(); }
Current root_of_square(double square) { return std::sqrt(std::max(square, 0.0)) * si::amperes; }

/// What one of several banks would take of the bridges' ripple, with no supply to help.
double unaided_share(const Result& result, std::size_t bank) {
  theory::LinkPaths paths = link_paths(result);
  paths.resize(result.link.banks.size());
  const Time period = result.axes[0].pwm.period();
  if (const auto point = bridge_point(result);
      point && theory::capacitor_rms(*point) > result.predicted.resolution) {
    return theory::path_ripples(*point, period, paths)[bank] / theory::capacitor_rms(*point);
  }
  return period.value() > 0
             ? std::abs(theory::current_shares(paths, strongest_harmonic(result))[bank])
             : result.link.capacitance_share(bank, result.measured.link_voltage.mean);
}

class RippleEstimate {
 public:
  RippleEstimate(const Scenario& scenario, const Result& result, std::size_t bank, Ripple ripple)
      : result_(result),
        bank_(bank),
        part_(scenario.capacitors[bank]),
        takes_it_whole_(ripple == Ripple::whole && scenario.leaves_out(Key::supply_inductance)) {}

  [[nodiscard]] BankRipple make() const {
    BankRipple ripple{part_ripple_in(result_), {}, worst_second()};
    const LinkStretch* stretch = &result_;
    const std::optional<PartRipple> slow = over_a_slow_cycle();
    if (const auto& run = result_.metered_run;
        run && part_ripple_in(*run).weighted > ripple.lasting.weighted) {
      stretch = &*run;
      ripple.lasting = part_ripple_in(*run);
      ripple.basis = whole_run_basis;
    } else if (slow) {
      ripple.basis = "in a window shorter than the brake's cycle";
    }
    if (slow && slow->weighted > ripple.lasting.weighted) {
      ripple.lasting = *slow;
      ripple.basis = "over the brake's cycle";
    } else if (part_.count * ripple.lasting.plain >
               notable * stretch->bank_currents[bank_].rms +
                   1e-6 * stretch->measured.bridge_current.rms) {
      ripple.basis += (ripple.basis.empty() ? "" : " ") + std::string(whole_ripple_basis);
    }
    return ripple;
  }

 private:
  [[nodiscard]] Current bank_ripple_in(const LinkStretch& stretch) const {
    const Current own = stretch.bank_currents[bank_].rms;
    const Current all = stretch.measured.capacitor_current.rms;
    const Current whole = takes_it_whole_ ? whole_ripple_of(result_.link, stretch.measured) : all;
    if (result_.link.banks.size() < 2 || whole <= all) {
      return result_.link.banks.size() < 2 ? whole : own;
    }
    const double share = unaided_share(result_, bank_);
    // On mains the charging pulses stay as they are. A bank gains no more than its share of what
    // the supply took.
    const Current unaided =
        result_.link.mains
            ? root_of_square(square_of(own) + share * share * (square_of(whole) - square_of(all)))
            : share * whole;
    return std::clamp(unaided, own, own + share * stretch.measured.supply_current.ripple_rms);
  }

  [[nodiscard]] PartRipple part_ripple_in(const LinkStretch& stretch) const {
    return weighed(bank_ripple_in(stretch), stretch.ripple_weights,
                   stretch.measured.bridge_current.ripple_rms);
  }

  /// Where the leads are left out, the supply has taken the slowest ripple first. The bank gets
  /// back its share of what that adds to the weight.
  [[nodiscard]] PartRipple weighed(Current plain, const std::vector<RippleWeight>& weights,
                                   Current bridge) const {
    Current weighted = plain;
    if (!part_.multipliers.empty()) {
      const auto [of_its_own, of_the_bridges] = weights.at(bank_);
      weighted *= of_its_own;
      if (takes_it_whole_) {
        const Current slow =
            result_.link.capacitance_share(bank_, result_.measured.link_voltage.mean) * bridge;
        weighted = std::max(
            weighted, root_of_square(square_of(plain) +
                                     (of_the_bridges * of_the_bridges - 1) * square_of(slow)));
      }
    }
    return {plain / part_.count, weighted / part_.count};
  }

  [[nodiscard]] std::optional<PartRipple> over_a_slow_cycle() const {
    const std::optional<Current> plain = ripple_over_a_slow_cycle(result_, bank_);
    if (!plain) {
      return std::nullopt;
    }
    Current weighted = *plain;
    if (!part_.multipliers.empty()) {
      const Current fast = result_.bank_currents[bank_].ripple_rms;
      const Current slow = root_of_square(square_of(*plain) - square_of(fast));
      const double least = multiplier_at(part_.multipliers, 1.0 / result_.slow_cycle()->period);
      const double of_the_pwm = multiplier_at(
          part_.multipliers, 1.0 / std::max(result_.axes[0].pwm.period(), 1e-9 * si::seconds));
      weighted = root_of_square(square_of(fast / of_the_pwm) + square_of(slow / least));
    }
    return PartRipple{*plain / part_.count, weighted / part_.count};
  }

  [[nodiscard]] std::optional<PartRipple> worst_second() const {
    if (!result_.worst_second) {
      return std::nullopt;
    }
    // That of all the banks has the bridges' whole ripple in it, and a bank's own has not.
    const auto& [all_banks, banks, weights] = *result_.worst_second;
    Current worst = result_.link.banks.empty() ? all_banks : banks[bank_];
    const LinkStretch& stretch = result_.metered_run ? *result_.metered_run : result_;
    if (const Current whole = whole_ripple_of(result_.link, stretch.measured);
        takes_it_whole_ && whole.value() > 0) {
      worst = std::max(worst, all_banks * (bank_ripple_in(stretch) / whole).value());
    }
    return weighed(worst, weights, all_banks);
  }

  const Result& result_;
  std::size_t bank_;
  const CapacitorPart& part_;
  bool takes_it_whole_;
};

}  // namespace

BankRipple estimate_ripple(const Scenario& scenario, const Result& result, std::size_t bank,
                           Ripple ripple) {
  return RippleEstimate(scenario, result, bank, ripple).make();
}

Current whole_ripple_of(const Link& link, const Measurement& measured) {
  const Current own = measured.capacitor_current.rms;
  // The mains' charging pulses come on top, and they are no more than either of these.
  const Current pulses = link.mains ? std::min(measured.supply_current.ripple_rms, own) : Current();
  return std::max(
      own, std::hypot(measured.bridge_current.ripple_rms.value(), pulses.value()) * si::amperes);
}

std::optional<Current> ripple_over_a_slow_cycle(const Result& result, std::size_t bank) {
  const std::optional<SlowCycle> cycle = result.slow_cycle();
  if (!cycle || result.is_steady_state || result.measured.duration >= cycle->period) {
    return std::nullopt;
  }
  const Current slow =
      result.link.capacitance_share(bank, lowest_threshold(result.link).value()) * cycle->ripple;
  return std::hypot(result.bank_currents[bank].ripple_rms.value(), slow.value()) * si::amperes;
}

}  // namespace pwmstage
