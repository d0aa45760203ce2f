#include "pwmstage/bench/results/result.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {

std::string life_in_words(Time life, bool is_in_range) {
  return !is_in_range          ? "outside the formula's range"
         : life > longest_life ? "over 15 years"
                               : engineering(life.value(), Unit::second);
}

Check Check::outside_the_model(std::string_view name, Unit unit, std::string why) {
  return {Kind::model, name, unit, {}, {}, {}, std::move(why)};
}

void Check::withhold(std::string_view why) {
  remark = fmt::format("{} cannot be judged: {}", name, why);
}

bool Check::passed() const {
  return remark.empty() && value && (!min || *value >= *min) && (!max || *value <= *max);
}

double Check::excess() const {
  if (!value || std::isnan(*value) || kind == Kind::shoot_through) {
    return HUGE_VAL;
  }
  const auto share = [](double beyond, double limit) {
    return limit == 0 ? beyond : beyond / std::abs(limit);
  };
  constexpr double no_limit = std::numeric_limits<double>::lowest();
  return std::max({min ? share(*min - *value, *min) : no_limit,
                   max ? share(*value - *max, *max) : no_limit, remark.empty() ? no_limit : 1e-9});
}

std::string Check::describe() const {
  if (!remark.empty()) {
    return remark;
  }
  if (!value) {
    return fmt::format("{} has a limit, but this run has no such figure", name);
  }
  if (kind == Kind::closed_form) {
    return fmt::format("{} is {:.3g} % from its closed form; the tolerance is {:.3g} %", name,
                       100 * *value, 100 * max.value_or(0));
  }
  std::string limits = min ? "at least " + brief(*min, unit) : "";
  if (max) {
    limits += (min ? " and at most " : "at most ") + brief(*max, unit);
  }
  const std::string shown = ends_with(name, "stress.estimated_life")
                                ? life_in_words(*value * si::seconds, true)
                                : engineering(*value, unit);
  return fmt::format("{} is {}{}{}, and must be {}", name, shown, basis.empty() ? "" : " ", basis,
                     limits);
}

std::string_view name_of(Verdict verdict) {
  constexpr std::array<std::string_view, 3> names{"unchecked", "pass", "fail"};
  return names.at(static_cast<std::size_t>(verdict));
}

std::string_view name_of(Check::Kind kind) {
  constexpr std::array<std::string_view, 5> names{"shoot_through", "closed_form", "rating",
                                                  "expect", "model"};
  return names.at(static_cast<std::size_t>(kind));
}

bool Result::has_a_motor() const {
  return rotor || std::any_of(axes.begin(), axes.end(),
                              [](const Result& each) { return each.rotor.has_value(); });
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
  std::stable_sort(failed.begin(), failed.end(),
                   [](auto* a, auto* b) { return a->excess() > b->excess(); });
  return failed;
}

}  // namespace pwmstage
