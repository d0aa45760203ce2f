#include "pwmstage/bench/heat/junctions.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "pwmstage/bench/scenario/likely.hpp"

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

SwitchPart with_likely_values(const Scenario& axis) {
  SwitchPart part = *axis.switches;
  if (axis.leaves_out(Key::bridge_switching_time)) {
    part.switching_time = likely::switching_time;
  }
  if (axis.leaves_out(Key::bridge_resistance_tempco)) {
    part.tempco = likely::tempco;
  }
  return part;
}

double mean_square_of(const BoardWork& work, std::size_t axis) {
  double squares = 0;
  for (const SwitchWork& own : work.axes[axis]) {
    squares += own.square;
  }
  return squares / work.seconds;
}

}  // namespace

bool is_hotter(const BridgeHeat& one, const BridgeHeat& other) {
  return rank_of(one.switches[one.hottest]) > rank_of(other.switches[other.hottest]);
}

HeatRecords::HeatRecords(const Start& start) : start_(start), meter_(start), marks_{meter_.work()} {
  heat_.worst_pulse.resize(start.scenario.axis_count());
}

BridgeHeat HeatRecords::estimate(const BoardWork& work, std::size_t axis) const {
  const SwitchPart& part = *start_.scenario.axis(axis).switches;
  const Bridge& bridge = start_.scenario.axis(axis).initial.bridge;
  const SwitchPart likely_part = with_likely_values(start_.scenario.axis(axis));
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
    const SwitchHeat other =
        estimate_switch(likely_part, bridge.diode_drop, own, work.seconds).first;
    whole.likely.junction = std::max(
        whole.likely.junction, other.junction.value_or(other.runs_away ? HUGE_VAL : -HUGE_VAL));
    whole.likely.more_switching_loss += other.switching - heat.switching;
    whole.likely.more_loss += other.loss() - heat.loss();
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
  if (start_.cycle) {
    meter_.close_the_cycle();
  }
  heat_.window = estimate(meter_.work().since(window_start_));
}

void HeatRecords::mark() {
  constexpr double second = 1;
  const BoardWork& now = marks_.emplace_back(meter_.work());
  while (now.seconds - marks_[1].seconds >= second) {
    marks_.pop_front();
  }
  if (!start_.cycle) {
    mark_pulses();
  }
  if (now.seconds - marks_.front().seconds < second) {
    return;
  }
  std::vector<BridgeHeat> last = estimate(now.since(marks_.front()));
  for (std::size_t axis = 0; axis < heat_.worst_second.size(); ++axis) {
    if (is_hotter(heat_.worst_second[axis], last[axis])) {
      last[axis] = heat_.worst_second[axis];
    }
  }
  heat_.worst_second = std::move(last);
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
    if (auto& worst = heat_.worst_pulse[axis]; !worst || is_hotter(heat, worst->heat)) {
      worst = {std::move(heat), mean_square_of(work, axis), from->seconds * si::seconds,
               (from->seconds + work.seconds) * si::seconds};
    }
  }
}

HeatOfARun HeatRecords::result() const {
  HeatOfARun heat = heat_;
  heat.whole_run = estimate(meter_.work());
  heat.steepest = meter_.steepest();
  // A half-wave heats one switch more than its mean does, but not the bridge as a whole.
  constexpr double least_overload = 1.25;
  for (std::size_t axis = 0; axis < heat.worst_pulse.size(); ++axis) {
    const Scenario& own = start_.scenario.axis(axis);
    auto& pulse = heat.worst_pulse[axis];
    if (pulse && (own.initial.bridge.legs == 3 || own.is_modulated()) &&
        pulse->mean_square < least_overload * mean_square_of(meter_.work(), axis)) {
      pulse.reset();
    }
  }
  return heat;
}

}  // namespace pwmstage
