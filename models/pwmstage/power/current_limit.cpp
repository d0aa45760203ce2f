#include "pwmstage/power/current_limit.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace pwmstage {
namespace {

/// Finds when a phase's current first leaves its band.
class BandWatch : public Probe {
 public:
  BandWatch(const std::array<Polynomial::Range, max_legs>& bands, Time horizon)
      : bands_(bands), first_exit_(horizon) {}

  void observe(const Segment& segment) override {
    for (std::size_t phase = 0; phase < segment.parameters().phases(); ++phase) {
      const Polynomial current = segment.leg_current(phase).si;
      for (const auto place :
           {current.first_below(bands_[phase].min), (-current).first_below(-bands_[phase].max)}) {
        if (place) {
          first_exit_ = std::min(first_exit_, elapsed_ + *place * segment.duration());
        }
      }
    }
    elapsed_ += segment.duration();
  }

  [[nodiscard]] Time first_exit() const { return first_exit_; }

 private:
  std::array<Polynomial::Range, max_legs> bands_;
  Time first_exit_;
  Time elapsed_;
};

}  // namespace

CurrentLimit::CurrentLimit(Current trip, Current release) : trip_(trip), release_(release) {
  if (!(release.value() > 0 && release < trip)) {
    throw std::invalid_argument("a current limit must release between zero and its trip level");
  }
}

bool CurrentLimit::sense(const Circuit& circuit) {
  for (std::size_t phase = 0; phase < circuit.parameters().phases(); ++phase) {
    const double current = circuit.leg_current(phase).value();
    if (std::abs(current) >= trip_.value()) {
      tripped_sign_[phase] = current > 0 ? 1 : -1;
    } else if (current * tripped_sign_[phase] <= release_.value()) {
      tripped_sign_[phase] = 0;
    }
  }
  return tripped_sign_ != decltype(tripped_sign_){};
}

Time CurrentLimit::quiet_time(const Circuit& circuit, Time horizon) const {
  // Aim a hair past each level, so that rounding cannot leave sense() just short of it.
  constexpr double hair = 1e-10;
  const double trip = trip_.value() * (1 + hair);
  const double release = release_.value() * (1 - hair);
  std::array<Polynomial::Range, max_legs> bands{};
  for (std::size_t phase = 0; phase < max_legs; ++phase) {
    const int sign = tripped_sign_[phase];
    bands[phase] = sign == 0  ? Polynomial::Range{-trip, trip}
                   : sign > 0 ? Polynomial::Range{release, HUGE_VAL}
                              : Polynomial::Range{-HUGE_VAL, -release};
  }
  BandWatch watch(bands, horizon);
  Circuit(circuit).advance(horizon, {&watch});
  return watch.first_exit();
}

}  // namespace pwmstage
