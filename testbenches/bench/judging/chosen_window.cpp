#include "bench/judging/chosen_window.hpp"

#include <algorithm>

#include "bench/judging/slow_cycles.hpp"

namespace pwmstage {

bool is_windowed(const Evidence& evidence, const Result& result) {
  return evidence.is_windowed && !misses_a_slow_cycle(result);
}

Evidence without_the_window(Evidence evidence) {
  evidence.is_windowed = false;
  for (Evidence& axis : evidence.axes) {
    axis.is_windowed = false;
  }
  return evidence;
}

void warn_of_hidden_failures(const Result& unwindowed, Result& result) {
  const std::vector<const Check*> known = result.failures();
  for (const Check* hidden : unwindowed.failures()) {
    const auto is_it = [hidden](const Check* check) {
      return check->kind == hidden->kind && check->name == hidden->name;
    };
    if (std::none_of(known.begin(), known.end(), is_it)) {
      result.warnings.push_back("run.window hides a failure: " + hidden->finding());
    }
  }
}

}  // namespace pwmstage
