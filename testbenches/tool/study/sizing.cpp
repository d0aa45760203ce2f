#include "tool/study/sizing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/support/quantity.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

constexpr std::size_t values_a_decade = 12;

/// None where the candidate makes no scenario: each of its points then says why.
Findings common_warnings(const Study& study) {
  try {
    return study.common_warnings();
  } catch (const InputError&) {
    return {};
  }
}

class Search {
 public:
  Search(Study& study, Target target) : study_(study), target_(std::move(target)) {}

  void select(double value) {
    study_.set(Assignment::parse(target_, fmt::format("{}", value), "--find"));
  }

  /// Stops at the first failure unless `finds_worst`.
  Trial attempt(double value, bool finds_worst) {
    select(value);
    const Findings told_once = common_warnings(study_);
    // The point that failed last time is likely to fail again, so it goes first.
    const auto point_of = [this, first = finds_worst ? 0 : suspect_](std::uint64_t task) {
      return (first + task) % study_.size_with_corners();
    };
    const ValuesOf values_of = [&](std::uint64_t task) { return study_.values_at(point_of(task)); };
    Trial trial;
    trial.value = value;
    judge_points(study_, study_.size_with_corners(), values_of,
                 [&](std::uint64_t task, const Judgement& judgement) {
                   suspect_ = trial.add(judgement, study_, values_of(task), told_once)
                                  ? point_of(task)
                                  : suspect_;
                   return trial.holds() || finds_worst;
                 });
    return trial;
  }

 private:
  Study& study_;
  Target target_;
  std::uint64_t suspect_ = 0;
};

void add_warnings(const Study& study, Search& search, Sizing& sizing) {
  Findings& warnings = sizing.warnings;
  const Trial& trial = sizing.chosen ? *sizing.chosen : *sizing.rejected;
  search.select(trial.value);
  const auto add = [&](const Findings& more) {
    warnings.insert(warnings.end(), more.begin(), more.end());
  };
  add(common_warnings(study));
  add(trial.warnings);
  if (sizing.chosen) {
    add(warnings_of_ideal_parts(study));
  }
}

/// That of some sound candidate. Throws the largest one's InputError if a fair sample has none.
Scenario typical_scenario(Study& study, Search& search, const std::vector<double>& values) {
  constexpr std::size_t tries = 16;
  for (std::size_t step = 0; step <= tries; ++step) {
    try {
      search.select(values[(values.size() - 1) * step / tries]);
      return study.typical_scenario();
    } catch (const InputError&) {
      continue;
    }
  }
  return study.typical_scenario();
}

/// The whole numbers of a count, or the E12 values of a capacitance or an inductance.
std::vector<double> candidates_between(Unit unit, double from, double to) {
  std::vector<double> values;
  if (unit == Unit::count) {
    for (auto count = std::lround(from); count <= std::lround(to); ++count) {
      values.push_back(static_cast<double>(count));
    }
    return values;
  }
  for (auto decade = std::lround(std::log10(from)) - 2; std::pow(10, decade) <= to; ++decade) {
    for (const int digits : {10, 12, 15, 18, 22, 27, 33, 39, 47, 56, 68, 82}) {
      const double value = parse_quantity(fmt::format("{}e{}", digits, decade), unit);
      if (value >= from && value <= to) {
        values.push_back(value);
      }
    }
  }
  return values;
}

std::vector<double> parse_candidates(const Target& target, std::string_view range,
                                     Findings& warnings) {
  const Unit unit = target.domain.unit;
  const auto ends = split(range, ':');
  if (target.kind != Target::Kind::key || target.domain.kind != Domain::Kind::number ||
      (unit != Unit::count && unit != Unit::farad && unit != Unit::henry)) {
    throw InputError("only a count, a capacitance or an inductance can be sized");
  }
  if (ends.size() != 2) {
    throw InputError("write the range as FROM:TO");
  }
  const double from = parse_value(target.domain, ends[0]);
  if (from == 0 && unit != Unit::count) {
    throw InputError("the E12 series has no first value above zero: begin the range higher");
  }
  std::vector<double> values = candidates_between(unit, from, parse_value(target.domain, ends[1]));
  if (const std::string doubt = check_ends(ends[0], ends[1], target); !doubt.empty()) {
    warnings.push_back({Topic::likely_slip, fmt::format("--find: {}: {}", target.name, doubt)});
  }
  if (values.empty()) {
    throw InputError("there is no value to try from FROM up to TO");
  }
  return values;
}

}  // namespace

Sizing find_size(Study& study, const Target& target, std::string_view range, bool finds_each_worst,
                 const std::function<void(double)>& on_progress) {
  Sizing sizing;
  sizing.target = study.meant_by("--find", target);
  std::vector<double> values;
  try {
    values = parse_candidates(sizing.target, range, sizing.warnings);
    for (std::size_t index = 0; index < study.variations().size(); ++index) {
      if (study.keys()[index].identity() == sizing.target.identity()) {
        throw InputError("this cannot be varied as well");
      }
    }
  } catch (const InputError& error) {
    throw InputError(fmt::format("--find: {}: {}", sizing.target.name, error.what()));
  }
  Search search(study, sizing.target);
  if (!typical_scenario(study, search, values).has_a_rating_or_limit()) {
    throw InputError(
        "there is nothing to size by: give capacitor.rated_ripple, capacitor.rated_voltage or an "
        "[expect]");
  }

  study.require_an_effect();

  std::size_t place = 0;
  for (; place < values.size() && !sizing.chosen; place += sizing.chosen ? 0 : 1) {
    if (const Trial& trial =
            sizing.tried.emplace_back(search.attempt(values[place], finds_each_worst));
        trial.holds()) {
      sizing.chosen = trial;
    }
    on_progress(static_cast<double>(place + 1) / static_cast<double>(values.size()));
  }
  if (place > 0) {
    sizing.rejected =
        finds_each_worst ? sizing.tried[place - 1] : search.attempt(values[place - 1], true);
  }
  const std::size_t end = std::min(values.size(), place + 1 + values_a_decade);
  for (++place; place < end && !sizing.larger_failure; ++place) {
    if (const Trial& trial =
            sizing.tried.emplace_back(search.attempt(values[place], finds_each_worst));
        !trial.holds()) {
      sizing.larger_failure = trial;
    }
  }
  add_warnings(study, search, sizing);
  return sizing;
}

}  // namespace pwmstage
