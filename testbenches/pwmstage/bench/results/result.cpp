#include "pwmstage/bench/results/result.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>

namespace pwmstage {

Current AxisResult::peak_load_current() const {
  Current peak;
  for (const Figures<Current>& phase : measured.phase_currents) {
    peak = std::max({peak, phase.max, -phase.min});
  }
  return whole_run ? std::max({peak, whole_run->load_current.max, -whole_run->load_current.min})
                   : peak;
}

BootstrapWatch::Hold AxisResult::longest_hold() const {
  return whole_run ? bootstrap.value().longest() : bootstrap.value().longest_if_repeated();
}

bool Result::has_a_motor() const {
  return std::any_of(axes.begin(), axes.end(),
                     [](const AxisResult& each) { return each.rotor.has_value(); });
}

PartRun Result::run_of(std::size_t part) const {
  Current returned = -measured.bridge_current.min;
  if (whole_run) {
    returned = {};
    for (const AxisResult& axis : axes) {
      returned += axis.peak_load_current();
    }
  }
  return {link,
          measured,
          part_losses[part],
          ending().part_losses[part],
          whole_run ? std::optional(part_energies[part]) : std::nullopt,
          duration,
          returned,
          std::accumulate(part_losses.begin(), part_losses.end(), -part_losses[part])};
}

bool Result::sheds_power() const {
  for (std::size_t index = 0; index < link.parts.size(); ++index) {
    if (const Part& part = link.parts[index];
        part.kind->threshold(part) && part_losses[index] > Power()) {
      return true;
    }
  }
  return false;
}

std::optional<SlowCycle> Result::slow_cycle() const {
  for (std::size_t index = 0; index < link.parts.size(); ++index) {
    if (auto cycle = link.parts[index].kind->cycle(link.parts[index], run_of(index))) {
      return cycle;
    }
  }
  return std::nullopt;
}

std::optional<Power> Result::switching_loss() const {
  std::optional<Power> loss;
  for (const AxisResult& axis : axes) {
    if (axis.heat) {
      loss = loss.value_or(Power()) + axis.heat->switching_loss;
    }
  }
  return loss;
}

std::optional<double> Result::junction() const {
  std::optional<double> hottest;
  for (const AxisResult& axis : axes) {
    if (!axis.heat || axis.heat->runs_away()) {
      return std::nullopt;
    }
    hottest = std::max(hottest, axis.heat->junction);
  }
  return hottest;
}

std::optional<double> Result::efficiency() const {
  const std::optional<Power> switching = switching_loss();
  const PowerFlow& power = measured.power;
  const double load = (power.load_resistance + power.back_emf).value();
  const double lost = std::accumulate(part_losses.begin(), part_losses.end(),
                                      power.leads + power.esr + power.conduction + power.diodes +
                                          switching.value_or(Power()))
                          .value();
  if (constexpr double no_power = 1e-9; !switching || std::abs(load) + lost < no_power) {
    return std::nullopt;
  }
  return load >= 0 ? load / (load + lost) : std::max(1 + lost / load, 0.0);
}

bool Result::can_be_explained() const {
  const auto& failed = predicted.failed_assumptions;
  return predicted.capacitor_current.rms &&
         std::none_of(failed.begin(), failed.end(), [](const FailedAssumption& each) {
           return each.reach == FailedAssumption::Reach::even_an_ideal_link;
         });
}

Verdict Result::verdict() const {
  if (checks.empty()) {
    return Verdict::unchecked;
  }
  const bool all_pass =
      std::all_of(checks.begin(), checks.end(), [](const Check& check) { return check.passed(); });
  return all_pass ? Verdict::pass : Verdict::fail;
}

const Check* Result::tightest_check() const {
  const auto found = std::max_element(checks.begin(), checks.end(),
                                      [](auto& a, auto& b) { return a.excess() < b.excess(); });
  return found == checks.end() ? nullptr : &*found;
}

std::vector<const Check*> Result::failures() const {
  std::vector<const Check*> failed;
  for (const Check& check : checks) {
    if (!check.passed()) {
      failed.push_back(&check);
    }
  }
  // Where neither has a bound, damage is the cause and a broken rating its effect.
  const auto rank = [](const Check* check) {
    return std::tuple(check->excess(), check->kind == Check::Kind::shoot_through,
                      check->kind == Check::Kind::model);
  };
  std::stable_sort(failed.begin(), failed.end(),
                   [&](auto* a, auto* b) { return rank(a) > rank(b); });
  return failed;
}

}  // namespace pwmstage
