#include "pwmstage/power/current_limit.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <stdexcept>

#include "pwmstage/network/network.hpp"

namespace pwmstage {
namespace {

using Bands = std::array<Polynomial::Range, max_legs>;

/// With two legs, both carry the one load current.
std::size_t phases_of(const Network& network, std::size_t axis) {
  return network.leg_count(axis) == 2 ? 1 : network.leg_count(axis);
}

/// Finds when a phase's current first leaves its band.
class BandWatch : public NetworkProbe {
 public:
  BandWatch(const Bands& bands, Time horizon) : bands_(bands), first_exit_(horizon) {}

  Time first_exit(Network network, std::size_t axis) {
    for (std::size_t phase = 0; phase < phases_of(network, axis); ++phase) {
      signals_.at(phase) = network.leg_signal(axis, phase);
    }
    network.advance(first_exit_, {this});
    return first_exit_;
  }

 private:
  void observe(const NetworkStep& step) override {
    for (std::size_t phase = 0; phase < max_legs && signals_[phase]; ++phase) {
      if (const auto exit = step.first_outside(*signals_[phase], bands_[phase])) {
        first_exit_ = std::min(first_exit_, elapsed_ + *exit);
      }
    }
    elapsed_ += step.duration();
  }

  Bands bands_;
  std::array<std::optional<SignalId>, max_legs> signals_;
  Time first_exit_;
  Time elapsed_;
};

}  // namespace

CurrentLimit::CurrentLimit(Current trip, Current release) : trip_(trip), release_(release) {
  if (!(release.value() > 0 && release < trip)) {
    throw std::invalid_argument("a current limit must release between zero and its trip level");
  }
}

bool CurrentLimit::sense(const Network& network, std::size_t axis) {
  for (std::size_t phase = 0; phase < phases_of(network, axis); ++phase) {
    take(phase, network.leg_current(axis, phase));
  }
  return is_tripped();
}

Time CurrentLimit::quiet_time(const Network& network, Time horizon, std::size_t axis) const {
  return BandWatch(quiet_bands(), horizon).first_exit(network, axis);
}

void CurrentLimit::take(std::size_t phase, Current current) {
  if (std::abs(current.value()) >= trip_.value()) {
    tripped_sign_[phase] = current.value() > 0 ? 1 : -1;
  } else if (current.value() * tripped_sign_[phase] <= release_.value()) {
    tripped_sign_[phase] = 0;
  }
}

Bands CurrentLimit::quiet_bands() const {
  // Aim a hair past each level, so that rounding cannot leave sense() just short of it.
  constexpr double hair = 1e-10;
  const double trip = trip_.value() * (1 + hair);
  const double release = release_.value() * (1 - hair);
  Bands bands{};
  for (std::size_t phase = 0; phase < max_legs; ++phase) {
    const int sign = tripped_sign_[phase];
    bands[phase] = sign == 0  ? Polynomial::Range{-trip, trip}
                   : sign > 0 ? Polynomial::Range{release, HUGE_VAL}
                              : Polynomial::Range{-HUGE_VAL, -release};
  }
  return bands;
}

}  // namespace pwmstage
