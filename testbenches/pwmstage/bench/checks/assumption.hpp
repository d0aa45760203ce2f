#pragma once

#include <functional>
#include <vector>

#include "pwmstage/bench/checks/case.hpp"
#include "pwmstage/bench/results/result.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"

namespace pwmstage {

/// What differs between the cases of likely values.
struct Tuning {
  Inductance leads;
  /// The share of a likely resistance that is taken. Less of it is worse for a ring, and more for a
  /// drop.
  double damping = 1;
  double esl = 1;                    ///< The share of a likely ESL that is taken
  bool spares_the_smallest = false;  ///< That bank keeps no ESL.
};

/// A likely value, in the place of one that is left out.
struct Assumption {
  /// Which member of a Tuning it goes by.
  enum class Knob : std::uint8_t { none, leads, damping, esl };

  Departure departure;
  /// Gives a variant the value, and returns it in words.
  std::function<std::string(const Tuning&, Scenario&)> apply;
  Knob knob = Knob::none;
  bool changes_the_circuit = true;  ///< If not, it changes only what is made of the currents.
};

/// One for each value that a design leaves out and that could matter in its run. Both must outlast
/// them.
std::vector<Assumption> assumptions_for(const Scenario& scenario, const Result& result);

std::size_t smallest_bank(const Scenario& scenario);

/// The one that is given, or else the likely one as it is tuned.
Inductance tuned_esl(const Scenario& scenario, std::size_t bank, const Tuning& tuning);

}  // namespace pwmstage
