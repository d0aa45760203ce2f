#pragma once

#include <array>
#include <cstddef>

#include "pwmstage/network/network.hpp"

namespace pwmstage {

/// An over-current comparator on every phase, with hysteresis, as a value with no kernel.
class CurrentLimit {
 public:
  /// Trips when a current's magnitude reaches `trip`, and lets go when all are back below
  /// `release`. Throws std::invalid_argument unless 0 < release < trip.
  CurrentLimit(Current trip, Current release);

  [[nodiscard]] Current trip() const { return trip_; }

  /// Takes the present currents, and says whether the limit is tripped.
  bool sense(const Network& network, std::size_t axis = 0);

  /// How long until sense() is next needed if nothing is switched, at most `horizon`.
  [[nodiscard]] Time quiet_time(const Network& network, Time horizon, std::size_t axis = 0) const;

 private:
  void take(std::size_t phase, Current current);
  [[nodiscard]] bool is_tripped() const { return tripped_sign_ != decltype(tripped_sign_){}; }
  /// For each phase, the currents at which nothing changes.
  [[nodiscard]] std::array<Polynomial::Range, max_legs> quiet_bands() const;

  Current trip_;
  Current release_;
  std::array<int, max_legs> tripped_sign_{};
};

}  // namespace pwmstage
