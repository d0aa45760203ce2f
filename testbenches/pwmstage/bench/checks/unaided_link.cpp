#include "pwmstage/bench/checks/unaided_link.hpp"

#include <algorithm>
#include <cmath>

namespace pwmstage {

void UnaidedLink::extend(std::vector<Point>& hull, Point point, double side) {
  while (hull.size() >= 2) {
    const Point& first = hull[hull.size() - 2];
    const Point& middle = hull.back();
    const double bulge = (middle.drop - first.drop) * (point.time - first.time) -
                         (point.drop - first.drop) * (middle.time - first.time);
    if (side * bulge > 0) {
      break;
    }
    hull.pop_back();
  }
  hull.push_back(point);
}

UnaidedLink::UnaidedLink(const Start& start)
    : banks_(start.scenario.final_conditions().link.lumped().value_or(Capacitor{})),
      bridge_current_{start.network.signal("bridge_current")} {}

void UnaidedLink::observe(const NetworkStep& step) {
  step.for_each_piece(bridge_current_,
                      [this](Time, Time duration, const std::vector<Polynomial>& curves) {
                        add(curves.front(), duration.value());
                      });
}

void UnaidedLink::add(const Polynomial& current, double duration) {
  constexpr int steps = 16;
  const double elastance = duration / banks_.capacitance.value();
  for (int step = 0; step <= steps; ++step) {
    const double place = static_cast<double>(step) / steps;
    const Point point{time_ + place * duration, sag_ + elastance * current.integral_to(place) +
                                                    banks_.esr.value() * current.at(place)};
    extend(upper_, point, 1);
    extend(lower_, point, -1);
    const long double simpson = step % steps == 0 ? 1 : step % 2 == 0 ? 2 : 4;
    const long double part = simpson * duration / (3 * steps) * point.drop;
    sum_ += part;
    moment_ += part * point.time;
    square_ += part * point.drop;
  }
  time_ += duration;
  sag_ += elastance * current.mean();
}

Figures<Voltage> UnaidedLink::result() const {
  const double slope = sag_ / time_;
  const long double total = sag_;
  const long double mean = sum_ / time_ - total / 2;
  const long double mean_square =
      (square_ - 2 * total / time_ * moment_) / time_ + total * total / 3;
  double highest = 0;
  double lowest = 0;
  for (const auto* hull : {&upper_, &lower_}) {
    for (const auto& [time, drop] : *hull) {
      const double rise = static_cast<double>(mean) + slope * time - drop;
      highest = std::max(highest, rise);
      lowest = std::min(lowest, rise);
    }
  }
  const Voltage rms =
      std::sqrt(std::max(static_cast<double>(mean_square - mean * mean), 0.0)) * si::volts;
  return {{}, rms, rms, highest * si::volts, lowest * si::volts, (highest - lowest) * si::volts};
}

}  // namespace pwmstage
