#include "study/sizing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "bench/simulate.hpp"
#include "scenario/quantity.hpp"
#include "scenario/reader.hpp"
#include "support/errors.hpp"
#include "support/text.hpp"
#include "support/workers.hpp"

namespace pwmstage {
namespace {

constexpr std::size_t values_a_decade = 12;

/// How a point fares, as text for the way from a worker: excess, limit and message.
std::string judgement(double excess, std::string_view limit, std::string_view message) {
  return fmt::format("{}\n{}\n{}", excess, limit, printable(message));
}

std::string judge(const Study& study, std::uint64_t point) {
  try {
    Result result = evaluate(prepare(study.scenario_with(study.values_at(point))));
    if (result.is_outside_model()) {
      return judgement(HUGE_VAL, "", "the link falls below zero, which is outside the model");
    }
    // How near a closed form is says nothing of a part's size.
    auto& checks = result.checks;
    checks.erase(
        std::remove_if(checks.begin(), checks.end(),
                       [](const Check& check) { return check.kind == Check::Kind::closed_form; }),
        checks.end());
    const Check& tightest = *result.tightest_check();
    return judgement(tightest.excess(), tightest.name, tightest.describe());
  } catch (const std::exception& error) {
    return judgement(HUGE_VAL, "", error.what());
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
    Trial trial;
    trial.value = value;
    double worst = -HUGE_VAL;
    // The point that failed last time is likely to fail again, so it goes first.
    const std::uint64_t first = finds_worst ? 0 : suspect_;
    const auto point_of = [&](std::uint64_t task) { return (first + task) % study_.size(); };
    Work work;
    work.end = study_.size();
    work.jobs = study_.jobs();
    work.task = [&](std::uint64_t task) { return judge(study_, point_of(task)); };
    work.on_crash = [](std::uint64_t, const std::string& how) {
      return judgement(HUGE_VAL, "", how);
    };
    work.take = [&](std::uint64_t task, const std::string& answer) {
      if (const double excess = std::strtod(answer.c_str(), nullptr); excess > worst) {
        const auto lines = split(answer, '\n');
        worst = excess;
        suspect_ = point_of(task);
        trial = {value, excess <= 0, std::string(lines[1]), std::string(lines[2]),
                 study_.values_at(suspect_)};
      }
      return trial.holds || finds_worst;
    };
    run_in_workers(work);
    return trial;
  }

 private:
  Study& study_;
  Target target_;
  std::uint64_t suspect_ = 0;
};

std::vector<double> parse_candidates(const Target& target, std::string_view range) {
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
  if (values.empty()) {
    throw InputError("there is no value to try from FROM up to TO");
  }
  return values;
}

}  // namespace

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

Sizing find_size(Study& study, std::string_view argument,
                 const std::function<void(double)>& on_progress) {
  Sizing sizing;
  std::string range;
  std::tie(sizing.target, range) = split_option("--find", argument);
  std::vector<double> values;
  try {
    values = parse_candidates(sizing.target, range);
    for (const Axis& axis : study.axes()) {
      if (axis.target().name == sizing.target.name) {
        throw InputError("this cannot be varied as well");
      }
    }
  } catch (const InputError& error) {
    throw InputError(fmt::format("--find: {}: {}", sizing.target.name, error.what()));
  }
  Search search(study, sizing.target);
  search.select(values.back());
  if (const Scenario typical = study.typical_scenario();
      typical.limits.empty() && !typical.part.rated_ripple && !typical.part.rated_voltage) {
    throw InputError(
        "there is nothing to size by: give capacitor.rated_ripple, capacitor.rated_voltage or an "
        "[expect]");
  }

  std::size_t place = 0;
  for (; place < values.size() && !sizing.chosen; place += sizing.chosen ? 0 : 1) {
    if (const Trial trial = search.attempt(values[place], false); trial.holds) {
      sizing.chosen = trial;
    }
    on_progress(static_cast<double>(place + 1) / static_cast<double>(values.size()));
  }
  if (place > 0) {
    sizing.rejected = search.attempt(values[place - 1], true);
  }
  const std::size_t end = std::min(values.size(), place + 1 + values_a_decade);
  for (++place; place < end && !sizing.larger_failure; ++place) {
    if (const Trial trial = search.attempt(values[place], false); !trial.holds) {
      sizing.larger_failure = trial;
    }
  }
  return sizing;
}

}  // namespace pwmstage
