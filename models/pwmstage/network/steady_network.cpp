#include "pwmstage/network/steady_network.hpp"

#include "pwmstage/network/solver/steady_state.hpp"

namespace pwmstage {
namespace {

network::Schedule schedule_of(const std::vector<SwitchingCycle>& cycles) {
  return network::Schedule(std::vector<network::Recording>(cycles.begin(), cycles.end()));
}

}  // namespace

SteadyNetwork solve_steady_state(const Network& guess, const SwitchingCycle& cycle,
                                 const std::optional<CurrentTarget>& target) {
  return network::find_steady_state(guess, schedule_of({cycle}), {target});
}

SteadyNetwork solve_steady_state(const Network& guess, const std::vector<SwitchingCycle>& cycles,
                                 const std::vector<std::optional<CurrentTarget>>& targets) {
  return network::find_steady_state(guess, schedule_of(cycles), targets);
}

}  // namespace pwmstage
