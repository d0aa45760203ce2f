#pragma once

// A run is one board over one stretch of time. Where the real board or a longer run may be worse,
// a leeway says by how much, and a check passes only if its margin covers that.

#include <string>
#include <vector>

#include "pwmstage/bench/checks/evidence.hpp"
#include "pwmstage/bench/results/figures.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"

namespace pwmstage {

/// Factors may be infinite, where nothing bounds them.
struct Leeway {
  std::string cause;  ///< With the key or the change that would settle it
  /// It is of what would come after the run's end, which a limit with `over` does not ask about.
  bool is_of_a_longer_run = false;

  double load = 1;                    ///< On the loads' currents
  double switch_loss = 1;             ///< On the bridges' losses
  double ripple = 1;                  ///< On the current of all banks together
  std::vector<double> bank_ripple{};  ///< On each bank's, if that differs
  std::vector<double> heating{};      ///< On each bank's stress, beyond that
  double swing = 1;                   ///< On the link's ripple voltage
  double cpu = 1;                     ///< On the time that code takes

  Voltage step{};    ///< Added to the link's ripple, from peak to peak
  Voltage rise{};    ///< Added to its highest voltage
  Voltage spike{};   ///< Likewise, but too brief to count in its ripple
  Voltage dip{};     ///< Taken from its lowest
  Voltage sag{};     ///< Taken from its lowest and its mean
  Voltage peak{};    ///< What it could reach
  Current inrush{};  ///< What the supply could charge it with
  Power loss{};      ///< Added to all losses together
  Power switching_loss{};
  Power shed{};                     ///< What a brake or a clamp could have to take
  std::vector<double> junctions{};  ///< What each axis's hottest could reach, in degrees Celsius
};

using Leeways = std::vector<Leeway>;

inline Leeway& add_for_a_longer_run(std::string cause, Leeways& leeways) {
  return leeways.emplace_back(Leeway{std::move(cause), true});
}

/// Withholds each rating and safety limit that holds as measured, and not with all the leeways.
void require_margins(const Leeways& leeways, const Scenario& scenario, const Evidence& evidence,
                     Result& result);

/// Whether a limit bounds a stress from its dangerous side, as opposed to stating what a run gives.
bool is_a_safety_limit(const LimitSettings& limit);

bool is_of_a_load_current(const Figure& figure);

/// The greatest size of one axis's load current, at any time in the run.
Current peak_load_current(const Result& axis);
/// The most that the current which all the bridges draw can have changed by.
Current greatest_load_step(const Result& result);

}  // namespace pwmstage
