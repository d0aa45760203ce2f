#include "pwmstage/bench/results/check.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "pwmstage/bench/results/figures.hpp"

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
  is_withheld = true;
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

std::string Check::value_in_words() const {
  return figure != nullptr && figure->subject == Subject::life
             ? life_in_words(value.value() * si::seconds, true)
             : engineering(value.value(), unit);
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
  return fmt::format("{} is {}{}{}, and must be {}{}{}", name, value_in_words(),
                     basis.empty() ? "" : " ", basis, limits, cause.empty() ? "" : ": ", cause);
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

}  // namespace pwmstage
