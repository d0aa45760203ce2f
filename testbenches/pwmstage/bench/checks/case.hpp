#pragma once

#include <cmath>
#include <cstdint>
#include <string>
#include <vector>

#include "pwmstage/bench/results/figures.hpp"

namespace pwmstage {

/// Which figures a departure can move.
using Bears = bool (*)(Subject);

bool bears_on_the_circuit(Subject subject);
/// The banks' currents, and what follows from them.
bool bears_on_ripple(Subject subject);
bool bears_on_switch_heat(Subject subject);

/// One way in which a case differs from the design as it is written.
struct Departure {
  std::string what;               ///< Such as "10 uH of leads"
  std::vector<std::string> keys;  ///< Those that would settle it, and may be zero
  std::string remedy{};           ///< Any other way to settle it
  Bears bears_on = bears_on_the_circuit;
  double most_factor = HUGE_VAL;  ///< It cannot multiply those figures by more than this.
};

/// A variant of a design over some span, as a verdict tells of it.
struct Case {
  /// Whether the real design is sure to meet it. A requirement that is broken in such a case fails.
  /// In any other it cannot be judged.
  bool is_certain = true;
  std::vector<Departure> departures{};
  std::string phase{};  ///< Such as "at the mains' worst phase"
  std::string time{};   ///< Such as "after 30 ms", if it lies past the run's end
  bool is_of_a_recording = false;

  [[nodiscard]] bool bears_on(Subject subject) const;
  /// False only if a figure at this share of its upper limit cannot reach it.
  [[nodiscard]] bool may_break(Subject subject, double share) const;
  /// These two leave out what has no bearing on the subject.
  [[nodiscard]] std::string name_for(Subject subject) const;
  [[nodiscard]] std::string remedy_for(Subject subject) const;
};

/// Such as "give a and b, or 0 where one really is zero".
std::string give_them(std::vector<std::string> keys);

}  // namespace pwmstage
