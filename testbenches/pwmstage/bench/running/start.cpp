#include "pwmstage/bench/running/start.hpp"

#include <algorithm>
#include <utility>

#include "pwmstage/bench/gates/replay.hpp"
#include "pwmstage/bench/running/board.hpp"
#include "pwmstage/bench/stm32/timer_source.hpp"

namespace pwmstage {

Frequency Start::fastest_carrier() const {
  Frequency fastest;
  for (std::size_t axis = 0; axis < sources.size(); ++axis) {
    const auto clocks = static_cast<double>(sources[axis]->period());
    if (clocks == 0) {
      return {};
    }
    fastest = std::max(fastest, scenario.axes[axis].clock / clocks);
  }
  return fastest;
}

GateSources sources_of(const Scenario& scenario) {
  GateSources sources;
  for (const Axis& axis : scenario.axes) {
    sources.push_back(axis.gate_file ? replay_of(axis) : timer_source_of(axis, !scenario.duration));
  }
  return sources;
}

Start start_from_rest(Scenario scenario) {
  GateSources sources = sources_of(scenario);
  Network network(board_of(scenario));
  return {std::move(scenario), std::move(sources), std::move(network)};
}

}  // namespace pwmstage
