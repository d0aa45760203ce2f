// The capacitor's current is straight between its corners, so the link voltage is a chain of
// parabolas whose peaks and mean square follow in closed form.

#include <algorithm>
#include <cmath>
#include <vector>

#include "pwmstage/theory/fixed_duty.hpp"

namespace pwmstage::theory {
namespace {

struct Stretch {
  double share;     // Of the period
  double polarity;  // sA − sB
};

/// One period, from a place where the load's ripple passes through zero.
std::vector<Stretch> stretches(const OperatingPoint& point) {
  const double d = std::abs(point.duty_a - point.duty_b);
  const double sign = point.duty_a < point.duty_b ? -1 : 1;
  if (point.pulses == Pulses::bipolar) {
    return {{point.duty_a / 2, 1}, {point.duty_b, -1}, {point.duty_a / 2, 1}};
  }
  if (point.pulses == Pulses::edge_aligned) {
    return {{d / 2, sign}, {1 - d, 0}, {d / 2, sign}};
  }
  const double both_high = std::min(point.duty_a, point.duty_b);
  const double both_low = 1 - std::max(point.duty_a, point.duty_b);
  return {{both_high / 2, 0}, {d / 2, sign}, {both_low, 0}, {d / 2, sign}, {both_high / 2, 0}};
}

}  // namespace

LinkRipple link_ripple(const OperatingPoint& point, Time period, Capacitance capacitance,
                       Resistance esr) {
  const double elastance = period.value() / capacitance.value();
  double load = point.load_current.value();
  double sag = 0;  // Of the capacitance alone
  double lowest = HUGE_VAL;
  double highest = -HUGE_VAL;
  double mean = 0;
  double mean_square = 0;
  for (const auto& [share, polarity] : stretches(point)) {
    if (share <= 0) {
      continue;
    }
    const double load_rise =
        (polarity - (point.duty_a - point.duty_b)) * share * point.ripple_scale.value();
    const double current = polarity * load - supply_current(point).value();
    const double rise = polarity * load_rise;
    // The whole drop is a + b·s + c·s², for s from 0 to 1.
    const double a = sag + esr.value() * current;
    const double b = elastance * share * current + esr.value() * rise;
    const double c = elastance * share * rise / 2;
    const double vertex = c == 0 ? 0 : std::clamp(-b / (2 * c), 0.0, 1.0);
    for (const double s : {0.0, vertex, 1.0}) {
      lowest = std::min(lowest, a + s * (b + s * c));
      highest = std::max(highest, a + s * (b + s * c));
    }
    mean += share * (a + b / 2 + c / 3);
    mean_square += share * (a * a + a * b + (b * b + 2 * a * c) / 3 + b * c / 2 + c * c / 5);
    sag += elastance * share * (current + rise / 2);
    load += load_rise;
  }
  return {(highest - lowest) * si::volts,
          std::sqrt(std::max(mean_square - mean * mean, 0.0)) * si::volts};
}

}  // namespace pwmstage::theory
