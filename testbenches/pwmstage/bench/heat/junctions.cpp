#include "pwmstage/bench/heat/junctions.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace pwmstage {
namespace {

/// Rounded, so that of two like switches the first is named.
auto rank_of(const SwitchHeat& heat) {
  return std::pair(heat.runs_away, std::round(1e5 * heat.junction.value_or(heat.loss().value())));
}

/// Returns its resistance too, over the cold one.
std::pair<SwitchHeat, double> estimate_switch(const SwitchPart& part, Voltage diode_drop,
                                              const SwitchWork& work, double seconds) {
  SwitchHeat heat;
  heat.diode = diode_drop.value() * work.diode_charge / seconds * si::watts;
  // Each edge has half of the time and half of the charge.
  heat.switching = (work.edge_power * part.switching_time.value() / 4 +
                    work.edge_volts * part.switching_charge / 2) /
                   seconds * si::watts;
  const double cold = part.cold_resistance.value() * work.square / seconds;
  const double jumps = work.jump_energy / seconds;
  double warming = 1;
  if (part.thermal_resistance) {
    // Each kelvin of rise makes the loss for this much more.
    const double feedback = *part.thermal_resistance * cold * part.tempco;
    const double watts =
        cold * part.resistance_at(part.ambient) + jumps + (heat.diode + heat.switching).value();
    const double celsius =
        feedback < 1 ? part.ambient + *part.thermal_resistance * watts / (1 - feedback) : HUGE_VAL;
    heat.runs_away = feedback > 0.5 && celsius > hottest_junction;
    if (!heat.runs_away) {
      heat.junction = celsius;
    }
    warming =
        part.resistance_at(std::min(heat.junction.value_or(hottest_junction), hottest_junction));
  }
  heat.conduction = (cold * warming + jumps) * si::watts;
  return {heat, warming};
}

double mean_square_of(const BoardWork& work, std::size_t axis) {
  double squares = 0;
  for (const SwitchWork& own : work.axes[axis]) {
    squares += own.square;
  }
  return squares / work.seconds;
}

/// Whether one has the hotter junction, or with no thermal resistance the greater loss.
bool is_hotter(const BridgeHeat& one, const BridgeHeat& other) {
  return rank_of(one.switches[one.hottest]) > rank_of(other.switches[other.hottest]);
}

/// An edge is too fast for anything but the banks' ESLs, in parallel.
Voltage spike_of(const Link& link, double slope) {
  double inverse = 0;
  for (const auto& [name, bank] : link.banks) {
    inverse += 1 / bank.esl.value();
  }
  return slope / inverse * si::volts;
}

}  // namespace

HeatRecords::HeatRecords(const Scenario& scenario, const Network& network)
    : scenario_(scenario),
      meter_(scenario, network),
      marks_{meter_.work()},
      worst_pulses_(scenario.axes.size()) {}

BridgeHeat HeatRecords::estimate(const BoardWork& work, std::size_t axis) const {
  const SwitchPart& part = *scenario_.axes[axis].switches;
  const Bridge& bridge = scenario_.axes[axis].initial.bridge;
  BridgeHeat whole;
  double squares = 0;
  double warmed = 0;
  for (std::size_t index = 0; index < 2 * bridge.legs; ++index) {
    const SwitchWork& own = work.axes[axis].at(index);
    const auto [heat, warming] = estimate_switch(part, bridge.diode_drop, own, work.seconds);
    whole.switches.push_back(heat);
    whole.switching_loss += heat.switching;
    whole.hottest = rank_of(heat) > rank_of(whole.switches[whole.hottest]) ? index : whole.hottest;
    squares += own.square;
    warmed += own.square * warming;
  }
  whole.junction = whole.switches[whole.hottest].junction;
  whole.on_resistance =
      squares > 0 ? warmed / squares * part.cold_resistance : bridge.on_resistance;
  return whole;
}

std::vector<BridgeHeat> HeatRecords::estimate(const BoardWork& work) const {
  std::vector<BridgeHeat> axes;
  for (std::size_t axis = 0; axis < work.axes.size(); ++axis) {
    axes.push_back(estimate(work, axis));
  }
  return axes;
}

void HeatRecords::end_window() {
  if (!scenario_.duration) {
    meter_.close_the_cycle();
  }
  window_ = estimate(meter_.work().since(window_start_));
}

void HeatRecords::mark() {
  constexpr double second = 1;
  const BoardWork& now = marks_.emplace_back(meter_.work());
  while (now.seconds - marks_[1].seconds >= second) {
    marks_.pop_front();
  }
  if (scenario_.duration) {
    mark_pulses();
  }
  if (now.seconds - marks_.front().seconds < second) {
    return;
  }
  std::vector<BridgeHeat> last = estimate(now.since(marks_.front()));
  for (std::size_t axis = 0; axis < worst_second_.size(); ++axis) {
    if (is_hotter(worst_second_[axis], last[axis])) {
      last[axis] = worst_second_[axis];
    }
  }
  worst_second_ = std::move(last);
}

void HeatRecords::mark_pulses() {
  constexpr double length = 0.01;
  const BoardWork& now = marks_.back();
  const auto from = std::find_if(marks_.rbegin(), marks_.rend() - 1, [&](const BoardWork& mark) {
    return now.seconds - mark.seconds >= length;
  });
  BoardWork work = now.since(*from);
  work.seconds = std::max(work.seconds, length);  // Or the run's very start would go unseen
  for (std::size_t axis = 0; axis < work.axes.size(); ++axis) {
    BridgeHeat heat = estimate(work, axis);
    if (auto& worst = worst_pulses_[axis]; !worst || is_hotter(heat, worst->heat)) {
      worst = {std::move(heat), mean_square_of(work, axis), from->seconds * si::seconds,
               (from->seconds + work.seconds) * si::seconds};
    }
  }
}

void HeatRecords::fill(Result& result) const {
  for (std::size_t index = 0; index < result.axes.size(); ++index) {
    BridgeHeat& heat = result.axes[index].heat.emplace(window_[index]);
    const auto weigh = [&](const BridgeHeat& other, const char* basis) {
      if (is_hotter(other, heat)) {
        heat = other;
        heat.basis = basis;
      }
    };
    if (scenario_.duration) {
      weigh(estimate(meter_.work(), index), whole_run_basis);
    }
    if (!worst_second_.empty()) {
      weigh(worst_second_[index], worst_second_basis);
    }
    heat.switching_loss = window_[index].switching_loss;
    // A half-wave heats one switch more than its mean does, but not the bridge as a whole.
    constexpr double least_overload = 1.25;
    const Axis& axis = scenario_.axes[index];
    const bool alternates = axis.initial.bridge.legs == 3 || axis.output_frequency().value() > 0;
    if (const std::optional<Pulse>& pulse = worst_pulses_[index];
        pulse && (!alternates ||
                  pulse->mean_square >= least_overload * mean_square_of(meter_.work(), index))) {
      heat.worst_pulse = {pulse->start, pulse->end, pulse->heat.hottest,
                          pulse->heat.switches[pulse->heat.hottest]};
    }
  }
  if (!result.link.banks.empty() && scenario_.any_axis([](const Axis& axis) {
        return axis.switches->switching_time.value() > 0;
      })) {
    result.overshoot = spike_of(result.link, meter_.steepest());
  }
}

}  // namespace pwmstage
