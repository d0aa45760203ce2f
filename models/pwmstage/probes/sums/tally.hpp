#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "pwmstage/probes/measurement.hpp"
#include "pwmstage/probes/sums/integrals.hpp"
#include "pwmstage/probes/sums/wave_record.hpp"

namespace pwmstage::sums {

/// The running figures of one of a network's signals.
struct Tally {
  std::size_t signal;
  WaveRecord record{};
  // About the record's origin
  Integrals total{};
  Integrals last{};

  /// The record must have seen the step.
  void add(const StepWaves::Means& means, double span) {
    const StepWaves::Means shifted{means.start - record.origin(), means.rise, means.rise_square};
    last = {shifted.plain() * span, shifted.square() * span};
    total.plain += last.plain;
    total.square += last.square;
  }

  /// Of the signal less `offset`.
  template <typename Quantity>
  [[nodiscard]] Figures<Quantity> figures(double duration, double offset = 0) const {
    const double drift = total.plain / duration;
    const double mean = record.origin() + drift - offset;
    const double ripple = std::sqrt(std::max(total.square / duration - drift * drift, 0.0));
    const auto quantity = Quantity::from_value;
    return {quantity(mean),
            quantity(std::hypot(mean, ripple)),
            quantity(ripple),
            quantity(record.max() - offset),
            quantity(record.min() - offset),
            quantity(record.peak_to_peak())};
  }
};

}  // namespace pwmstage::sums
