#pragma once

#include <vector>

#include "pwmstage/bench/results/result.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"

namespace pwmstage {

/// A rating or a limit: what a design is required to meet, in every case.
struct Requirement {
  Check::Kind kind;
  Limit limit;

  [[nodiscard]] const Figure& figure() const { return *limit.figure; }
  /// Whether it bounds a stress from its dangerous side, as opposed to stating what a run gives.
  /// Only such a one is tried in other cases than the design as it is written.
  [[nodiscard]] bool keeps_a_part_safe() const {
    return kind == Check::Kind::rating || is_a_safety_limit(limit);
  }

  /// The part of a run that it covers.
  [[nodiscard]] Span span(const Scenario& scenario) const;
  /// On the worst value that one run gives over that span.
  [[nodiscard]] Check check_on(const Scenario& scenario, const Result& result) const;

  static bool is_a_safety_limit(const Limit& limit);
};

std::vector<Requirement> requirements_of(const Scenario& scenario);

/// Whether it is a current of a load, by any phase.
inline bool is_of_a_load_current(const Figure& figure) {
  return figure.subject == Subject::load_current || figure.subject == Subject::phase_current;
}

}  // namespace pwmstage
