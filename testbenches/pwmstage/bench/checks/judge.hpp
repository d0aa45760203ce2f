#pragma once

#include <string>
#include <vector>

#include "pwmstage/bench/checks/case.hpp"
#include "pwmstage/bench/checks/requirement.hpp"

namespace pwmstage {

/// Holds a design's requirements to the results of its cases. It never simulates.
///
/// A requirement passes if it holds in every case, and fails if it is broken in a certain one.
/// Otherwise it cannot be judged.
class Judge {
 public:
  /// The result is of the design as it is written. The scenario must outlast it.
  Judge(const Scenario& scenario, const Result& result);

  /// Whether a requirement that such a case bears on has held so far.
  [[nodiscard]] bool may_be_turned_by(const Case& next) const;
  [[nodiscard]] bool all_hold() const;
  /// Of each requirement, in all the cases so far.
  [[nodiscard]] std::vector<double> worst_excesses() const;

  void take(const Case& which, const Scenario& variant, const Result& result);
  void take_unsolved(const Case& which);
  /// For a run that was given up before it had settled: what its last case made worse may go on so.
  void doubt_what_still_grows(const Case& last);

  /// A check on a stress has that figure's value in the result that is `shown`.
  [[nodiscard]] std::vector<Check> checks(const Result& shown) const;

 private:
  struct Standing {
    Requirement requirement;
    Check check;        // In the worst of the certain cases
    std::string doubt;  // The first reason that it cannot be judged
    double worst_excess;
    double last_growth = 0;  // Of that

    [[nodiscard]] bool holds() const { return doubt.empty() && check.passed(); }
    [[nodiscard]] bool is_tried_in(const Case& which) const;
  };

  const Scenario& scenario_;
  std::vector<Standing> standings_;
};

}  // namespace pwmstage
