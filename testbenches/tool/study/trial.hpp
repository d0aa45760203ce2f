#pragma once

#include <cmath>
#include <cstdint>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "tool/study/study.hpp"

namespace pwmstage {

/// How one point fares.
struct Judgement {
  double excess = HUGE_VAL;  ///< Of its tightest check, as in Check
  std::string limit;         ///< That one's figure, or empty where the point could not be run
  std::string message;
  std::vector<std::string> failed{};  ///< The figures of all that fail
  Findings warnings{};
  bool is_withheld = false;  ///< The tightest check cannot be judged.
};

/// Firmware is given a process of its own.
Judgement judge_point(const Study& study, const std::vector<std::string>& values);

/// The limit that is nearest to failing, or furthest past it, over some points of a study.
struct Trial {
  double value = 0;  ///< Of what is being searched
  double excess = -HUGE_VAL;
  std::string limit;
  std::string message;
  std::vector<std::string> point;  ///< The values of the study's keys
  Findings warnings{};             ///< Those of the first point that has each topic

  [[nodiscard]] bool holds() const { return excess <= 0; }
  /// Says whether it is the worst so far. Warnings among `told_once` are left out.
  bool add(const Judgement& judgement, const Study& study, const std::vector<std::string>& values,
           const Findings& told_once);
};

using ValuesOf = std::function<std::vector<std::string>(std::uint64_t)>;

/// Judges so many points on all cores, and gives each in turn to `take`, until that returns false.
void judge_points(const Study& study, std::uint64_t count, const ValuesOf& values_of,
                  const std::function<bool(std::uint64_t, const Judgement&)>& take);

/// Names the losses that an answer was found without.
Findings warnings_of_ideal_parts(const Study& study);

}  // namespace pwmstage
