#include "pwmstage/bench/checks/judge.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>

#include "pwmstage/bench/checks/doubts.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

/// A steady state has no extremes of a whole run. Those of its window stand for them.
Requirement on_a_window(Requirement requirement) {
  const Figure& own = requirement.figure();
  for (const Figure& other : own.axis.empty() ? all_figures() : axis_figures(own.axis)) {
    if (other.subject == own.subject && other.whole_run_twin() == &own) {
      requirement.limit.figure = &other;
    }
  }
  return requirement;
}

std::string why_it_is_turned(const Check& written, const Check& other, const Case& which) {
  const Subject subject = written.figure->subject;
  return fmt::format("it is {}, but {} {}: {}", written.value_in_words(),
                     other.value ? other.value_in_words() : "has no bound", which.name_for(subject),
                     which.remedy_for(subject));
}

}  // namespace

bool Judge::Standing::is_tried_in(const Case& which) const {
  // A limit that names its span asks nothing of what comes after the run.
  return requirement.keeps_a_part_safe() && which.bears_on(requirement.figure().subject) &&
         !(requirement.limit.over && !which.time.empty());
}

Judge::Judge(const Scenario& scenario, const Result& result) : scenario_(scenario) {
  for (const Requirement& requirement : requirements_of(scenario)) {
    Check check = requirement.check_on(scenario, result);
    if (const std::string why = why_it_means_nothing(requirement, scenario, result); !why.empty()) {
      check.withhold(why);
    }
    std::string doubt = check.passed() && requirement.keeps_a_part_safe()
                            ? why_it_may_not_hold(check, scenario, result)
                            : "";
    standings_.push_back({requirement, check, std::move(doubt), check.excess()});
  }
}

bool Judge::may_be_turned_by(const Case& next) const {
  return std::any_of(standings_.begin(), standings_.end(), [&](const Standing& each) {
    return each.is_tried_in(next) &&
           next.may_break(each.requirement.figure().subject, 1 + each.worst_excess) &&
           (next.is_certain ? !each.check.is_withheld : each.holds());
  });
}

bool Judge::all_hold() const {
  return std::all_of(standings_.begin(), standings_.end(),
                     [](const Standing& each) { return each.holds(); });
}

std::vector<double> Judge::worst_excesses() const {
  std::vector<double> all(standings_.size());
  std::transform(standings_.begin(), standings_.end(), all.begin(),
                 std::mem_fn(&Standing::worst_excess));
  return all;
}

void Judge::take(const Case& which, const Scenario& variant, const Result& result) {
  for (Standing& each : standings_) {
    if (!each.is_tried_in(which) || each.check.is_withheld) {
      continue;
    }
    const bool lacks_a_whole_run = result.is_steady_state && scenario_.duration;
    Check check = (lacks_a_whole_run ? on_a_window(each.requirement) : each.requirement)
                      .check_on(variant, result);
    if (!check.value && check.remark.empty()) {  // This case has no such figure.
      continue;
    }
    const Subject subject = each.requirement.figure().subject;
    each.last_growth = check.excess() - each.worst_excess;
    each.worst_excess = std::max(each.worst_excess, check.excess());
    if (which.is_certain && check.excess() > each.check.excess()) {
      check.basis = trimmed(check.basis + ' ' + which.name_for(subject));
      each.check = check;
    }
    if (!each.holds()) {
      continue;
    }
    if (!check.passed()) {
      each.doubt = why_it_is_turned(each.check, check, which);
    } else if (const std::string why = why_it_may_not_hold(check, variant, result); !why.empty()) {
      each.doubt = fmt::format("{}, {}{}", which.name_for(subject), why,
                               which.is_certain ? "" : "; or " + which.remedy_for(subject));
    }
  }
}

void Judge::take_unsolved(const Case& which) {
  for (Standing& each : standings_) {
    if (const Subject subject = each.requirement.figure().subject;
        each.is_tried_in(which) && each.holds()) {
      each.doubt = fmt::format("the design has no solution {}: {}", which.name_for(subject),
                               which.remedy_for(subject));
    }
  }
}

void Judge::doubt_what_still_grows(const Case& last) {
  constexpr double times_as_long = 100;
  for (Standing& each : standings_) {
    if (const Subject subject = each.requirement.figure().subject;
        each.is_tried_in(last) && each.holds() &&
        each.worst_excess + times_as_long * each.last_growth > 0) {
      each.doubt =
          fmt::format("it is {}, and is still getting worse {}: {}", each.check.value_in_words(),
                      last.name_for(subject), last.remedy_for(subject));
    }
  }
}

std::vector<Check> Judge::checks(const Result& shown) const {
  std::vector<Check> all;
  for (const Standing& each : standings_) {
    Check& check = all.emplace_back(each.check);
    const Subject subject = each.requirement.figure().subject;
    if (!check.is_withheld && (subject == Subject::ripple_stress || subject == Subject::life)) {
      check = each.requirement.check_on(scenario_, shown);
    }
    if (each.check.passed() && !each.doubt.empty()) {
      check.withhold(each.doubt);
    }
  }
  return all;
}

}  // namespace pwmstage
