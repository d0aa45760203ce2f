#pragma once

#include <algorithm>
#include <cstdint>
#include <stdexcept>
#include <utility>
#include <vector>

#include "pwmstage/network/network.hpp"
#include "pwmstage/units.hpp"

namespace pwmstage::detail {

/// A network with its probes, which lags behind a simulator until it is needed. Each
/// `now` is the simulator's count of time steps.
class LazyNetwork {
 public:
  LazyNetwork(Network network, Time time_step)
      : network_(std::move(network)), time_step_(time_step) {}

  /// Calls `action(network)` at `now`, even if a probe throws on the way there.
  template <typename Action>
  void catch_up_and(std::uint64_t now, const Action& action) {
    if (is_catching_up_) {
      throw std::logic_error("a probe must not call back into the module that it watches");
    }
    if (const std::uint64_t steps = now - std::exchange(caught_up_to_, now); steps != 0) {
      is_catching_up_ = true;
      try {
        network_.advance(static_cast<double>(steps) * time_step_, probes_);
      } catch (...) {
        is_catching_up_ = false;
        action(network_);
        throw;
      }
      is_catching_up_ = false;
    }
    action(network_);
  }

  const Network& at(std::uint64_t now) {
    catch_up_and(now, [](const Network&) {});
    return network_;
  }
  /// As it was when it last caught up.
  [[nodiscard]] const Network& last() const { return network_; }

  void attach(std::uint64_t now, NetworkProbe& probe) {
    catch_up_and(now, [&](const Network&) { probes_.push_back(&probe); });
  }
  void detach(std::uint64_t now, NetworkProbe& probe) {
    const auto drop = [&](const Network&) {
      probes_.erase(std::remove(probes_.begin(), probes_.end(), &probe), probes_.end());
    };
    // One that has just thrown gets no chance to do so again.
    if (!is_catching_up_ && network_.has_failed(probe)) {
      drop(network_);
    }
    catch_up_and(now, drop);
  }

 private:
  Network network_;
  std::vector<NetworkProbe*> probes_;
  Time time_step_;
  std::uint64_t caught_up_to_ = 0;
  bool is_catching_up_ = false;
};

}  // namespace pwmstage::detail
