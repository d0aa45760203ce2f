#include "pwmstage/network/network.hpp"

#include <algorithm>
#include <stdexcept>

#include "pwmstage/network/solver/bridge_legs.hpp"
#include "pwmstage/network/solver/stepper.hpp"

namespace pwmstage {

using network::Stepper;

Network::Network(const Board& board) : stepper_(std::make_unique<Stepper>(board)) {}
Network::Network(const Network& other) : stepper_(std::make_unique<Stepper>(*other.stepper_)) {}
Network::Network(Network&& other) noexcept = default;
Network& Network::operator=(const Network& other) { return *this = Network(other); }
Network& Network::operator=(Network&& other) noexcept = default;
Network::~Network() = default;

void Network::set_board(const Board& board) { stepper_->set_board(board); }

void Network::restart(const Board& board) {
  set_board(board);
  stepper_->rewind(stepper_->layout().initial_values(0));
}

void Network::set_legs(std::size_t axis, const LegStates& legs) { stepper_->set_legs(axis, legs); }

void Network::advance(Time span, const std::vector<NetworkProbe*>& probes) {
  stepper_->advance(span.value(), probes);
}

bool Network::has_failed(const NetworkProbe& probe) const { return stepper_->has_failed(&probe); }

Time Network::time() const { return stepper_->time() * si::seconds; }

std::size_t Network::axes() const { return stepper_->legs().size(); }

std::size_t Network::leg_count(std::size_t axis) const {
  return stepper_->layout().axes.at(axis).bridge.legs;
}

const LegStates& Network::legs(std::size_t axis) const { return stepper_->legs().at(axis); }

Current Network::leg_current(std::size_t axis, std::size_t leg) const {
  const bool is_missing = leg >= leg_count(axis) && leg < max_legs;
  return (is_missing ? 0 : stepper_->signal_on_arrival(leg_signal(axis, leg).index)) * si::amperes;
}

Voltage Network::link_voltage() const {
  return stepper_->signal_on_arrival(network::Description::link_voltage) * si::volts;
}

std::optional<ShaftState> Network::shaft(std::size_t axis) const {
  const std::optional<std::size_t> shaft = stepper_->layout().axes.at(axis).shaft;
  if (!shaft) {
    return std::nullopt;
  }
  return stepper_->shafts()[*shaft].state(stepper_->topology(), stepper_->values());
}

const std::vector<std::string>& Network::signal_names() const {
  return stepper_->layout().signal_names;
}

SignalId Network::signal(std::string_view name) const {
  const std::vector<std::string>& names = signal_names();
  const auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end()) {
    throw std::invalid_argument("the network has no signal " + std::string(name));
  }
  return {static_cast<std::size_t>(found - names.begin())};
}

SignalId Network::leg_signal(std::size_t axis, std::size_t leg) const {
  if (leg >= leg_count(axis)) {
    throw std::out_of_range("the axis has no such leg");
  }
  return {stepper_->layout().axes[axis].first_signal + network::BridgeLegs::first_leg_current +
          leg};
}

double Network::value(SignalId signal) const {
  stepper_->enter_legs();
  return stepper_->signal(signal.index);
}

}  // namespace pwmstage
