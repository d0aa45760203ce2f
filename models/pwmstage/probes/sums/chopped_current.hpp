#pragma once

#include <algorithm>
#include <cmath>

#include "pwmstage/probes/measurement.hpp"
#include "pwmstage/probes/sums/integrals.hpp"

namespace pwmstage::sums {

/// Splits s·i into ramp and pulse, where s is the bridge's polarity: 1, 0 or −1. The load's mean
/// is known only at the end, so the sums are about another origin, and moved then.
class ChoppedCurrent {
 public:
  void add(double polarity, const Integrals& load, double duration) {
    const double connected = polarity * polarity;
    duration_ += duration;
    signed_time_ += polarity * duration;
    connected_time_ += connected * duration;
    signed_load_ += polarity * load.plain;
    connected_load_.plain += connected * load.plain;
    connected_load_.square += connected * load.square;
  }

  template <typename Visit>
  void show_sums(const Visit& visit) {
    visit(duration_, signed_time_, connected_time_, signed_load_, connected_load_.plain,
          connected_load_.square);
  }

  [[nodiscard]] RippleParts result(double mean, double origin) const {
    const double shift = mean - origin;
    const double duty = signed_time_ / duration_;
    const double connected = connected_time_ / duration_;
    const double load_mean = connected_load_.plain / duration_;
    const double ramp_mean = signed_load_ / duration_ - shift * duty;
    const double ramp_square =
        connected_load_.square / duration_ - shift * (2 * load_mean - shift * connected);
    const double ramp = std::sqrt(std::max(ramp_square - ramp_mean * ramp_mean, 0.0));
    const double pulse = std::abs(mean) * std::sqrt(std::max(connected - duty * duty, 0.0));
    const double covariance = mean * (load_mean - shift * connected - duty * ramp_mean);
    return {ramp * si::amperes, pulse * si::amperes,
            ramp * pulse > 0 ? std::clamp(covariance / (ramp * pulse), -1.0, 1.0) : 0};
  }

 private:
  double duration_ = 0;
  double signed_time_ = 0;
  double connected_time_ = 0;
  double signed_load_ = 0;
  Integrals connected_load_;
};

}  // namespace pwmstage::sums
