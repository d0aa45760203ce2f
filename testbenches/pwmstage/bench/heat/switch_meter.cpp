#include "pwmstage/bench/heat/switch_meter.hpp"

#include <algorithm>
#include <cmath>

#include "pwmstage/network/solver/stepper.hpp"

namespace pwmstage {
namespace {

constexpr double no_current = 1e-9;  // Amperes

}  // namespace

BoardWork BoardWork::since(const BoardWork& earlier) const {
  BoardWork between = *this;
  between.seconds -= earlier.seconds;
  for (std::size_t axis = 0; axis < axes.size(); ++axis) {
    for (std::size_t index = 0; index < axes[axis].size(); ++index) {
      for (const auto member :
           {&SwitchWork::square, &SwitchWork::diode_charge, &SwitchWork::edge_volts,
            &SwitchWork::edge_power, &SwitchWork::jump_energy}) {
        between.axes[axis].at(index).*member -= earlier.axes[axis].at(index).*member;
      }
    }
  }
  return between;
}

SwitchMeter::SwitchMeter(const Scenario& scenario, const Network& network) : scenario_(scenario) {
  work_.axes.resize(scenario_.axes.size());
  for (std::size_t axis = 0; axis < scenario_.axes.size(); ++axis) {
    for (std::size_t leg = 0; leg < scenario_.axes[axis].initial.bridge.legs; ++leg) {
      legs_.push_back({axis, leg, network.leg_signal(axis, leg)});
    }
  }
}

void SwitchMeter::observe(const NetworkStep& step) {
  const network::Stepper& stepper = network::StepAccess::stepper(step);
  const double volts = stepper.signal(network::Description::link_voltage);
  const double span = step.duration().value();
  for (Leg& leg : legs_) {
    const network::Wave current = stepper.wave(leg.current.index);
    add(leg, step.legs(leg.axis).at(leg.number), current, current.start, volts, span);
  }
  end_instant(stepper.jump_loss());
  work_.seconds += span;
}

template <typename Curve>
void SwitchMeter::add(Leg& leg, LegState state, const Curve& current, double start, double volts,
                      double span) {
  const bool is_closed = state == LegState::high || state == LegState::low;
  const double mean = is_closed ? 0 : current.mean();
  if (!is_closed &&
      std::abs(mean) < no_current) {  // It floats, and stays by the rail that it left.
    if (leg.last) {
      leg.last->is_closed = false;
    }
    return;
  }
  const bool is_high = is_closed ? state == LegState::high : mean < 0;
  SwitchWork& own = work_.axes[leg.axis].at(2 * leg.number + (is_high ? 0 : 1));
  own.square += is_closed ? current.mean_square() * span : 0;
  own.diode_charge += std::abs(mean) * span;
  arrive(leg, {is_high, is_closed, start, std::abs(volts), work_.seconds});
}

void SwitchMeter::arrive(Leg& leg, const Stand& now) {
  const std::optional<Stand> before = std::exchange(leg.last, now);
  if (!before) {
    leg.first = now;
    return;
  }
  if (before->is_high == now.is_high || !(before->is_closed || now.is_closed)) {
    return;
  }
  const bool is_the_high_ones =
      std::abs(now.amperes) < no_current ? now.is_high == now.is_closed : now.amperes > 0;
  SwitchWork& driver = work_.axes[leg.axis].at(2 * leg.number + (is_the_high_ones ? 0 : 1));
  driver.edge_volts += now.volts;
  driver.edge_power += now.volts * std::abs(now.amperes);
  drivers_.push_back(&driver);
  if (const double length = scenario_.axes[leg.axis].switches->switching_time.value() / 2;
      length > 0) {
    edges_.push_back({now.time, length, (now.is_high ? now.amperes : -now.amperes) / length});
  }
}

void SwitchMeter::end_instant(double jump_energy) {
  first_jump_energy_ = first_jump_energy_.value_or(jump_energy);
  if (drivers_.empty()) {
    return;
  }
  for (SwitchWork* driver : drivers_) {
    driver->jump_energy += jump_energy / static_cast<double>(drivers_.size());
  }
  drivers_.clear();
  if (edges_.empty()) {
    return;
  }
  // Edges that overlap add. Those that oppose one another get no credit for it, since real ones
  // would not be so well matched.
  const auto is_over = [now = edges_.back().time](const Edge& edge) {
    return std::abs(now - edge.time) >= edge.length;
  };
  edges_.erase(std::remove_if(edges_.begin(), edges_.end(), is_over), edges_.end());
  std::array<double, 2> slopes{};
  for (const Edge& edge : edges_) {
    slopes.at(edge.slope > 0 ? 0 : 1) += std::abs(edge.slope);
  }
  steepest_ = std::max({steepest_, slopes[0], slopes[1]});
}

void SwitchMeter::close_the_cycle() {
  for (Leg& leg : legs_) {
    if (leg.first) {
      Stand again = *leg.first;
      again.time += work_.seconds;
      arrive(leg, again);
    }
  }
  end_instant(first_jump_energy_.value_or(0));
}

}  // namespace pwmstage
