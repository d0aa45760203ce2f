#include "pwmstage/power/load_and_link.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

namespace pwmstage {

LoadAndLink::LoadAndLink(const sc_core::sc_module_name& name, const StageParameters& parameters,
                         const CircuitState& initial)
    : sc_module(name),
      circuit_(parameters, initial),
      time_step_(si::seconds / std::round(1 / sc_core::sc_get_time_resolution().to_seconds())) {}

void LoadAndLink::attach(Probe& probe) {
  catch_up();
  probes_.push_back(&probe);
}

void LoadAndLink::detach(Probe& probe) {
  catch_up();
  probes_.erase(std::remove(probes_.begin(), probes_.end(), &probe), probes_.end());
}

void LoadAndLink::set_parameters(const StageParameters& parameters) {
  catch_up();
  circuit_.set_parameters(parameters);
  announce();
}

void LoadAndLink::set_legs(const LegStates& legs) {
  catch_up();
  circuit_.set_legs(legs);
  announce();
}

const Circuit& LoadAndLink::circuit() {
  catch_up();
  return circuit_;
}

void LoadAndLink::catch_up() {
  const std::uint64_t now = simcontext()->time_stamp().value();
  if (now != caught_up_to_) {
    if (std::exchange(is_catching_up_, true)) {
      throw std::logic_error("a probe must not call back into the LoadAndLink that it watches");
    }
    circuit_.advance(static_cast<double>(now - caught_up_to_) * time_step_, probes_);
    caught_up_to_ = now;
    is_catching_up_ = false;
  }
}

void LoadAndLink::announce() {
  if (is_watched_) {
    disturbed_.notify(sc_core::SC_ZERO_TIME);
  }
}

}  // namespace pwmstage
