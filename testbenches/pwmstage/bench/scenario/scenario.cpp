#include "pwmstage/bench/scenario/scenario.hpp"

namespace pwmstage {

std::vector<std::string> Scenario::axis_names() const {
  std::vector<std::string> names(axes.size());
  std::transform(axes.begin(), axes.end(), names.begin(),
                 [](const Axis& each) { return each.name; });
  return names;
}

Link Scenario::link_after(std::size_t count) const {
  Link later = link;
  static_cast<Feed&>(later) = feed_after(count);
  return later;
}

Scenario Scenario::standing_after(std::size_t count) const {
  Scenario steady;
  steady.link = link_after(count);
  steady.link.initial_voltage.reset();
  steady.capacitors = capacitors;
  steady.left_out = left_out;
  steady.ratings = ratings;
  steady.limits = limits;
  // The axes are not copied whole, since each may have a great many events.
  for (const Axis& axis : axes) {
    Axis& own = steady.axes.emplace_back();
    own.name = axis.name;
    own.clock = axis.clock;
    own.carrier_delay = axis.carrier_delay;
    own.drive = axis.drive;
    own.timer = axis.timer;
    own.gate_file = axis.gate_file;
    own.repeats_its_file = true;
    own.driver = axis.driver;
    own.min_low_time = axis.min_low_time;
    own.switches = axis.switches;
    own.initial = axis.conditions_after(count);
    own.left_out = axis.left_out;
  }
  return steady;
}

bool Scenario::leaves_out(Key key) const {
  return std::find(left_out.begin(), left_out.end(), key) != left_out.end() ||
         any_axis([key](const Axis& axis) { return axis.leaves_out(key); });
}

void Scenario::drop_checks() {
  wants_spectra = false;
  ratings.clear();
  limits.clear();
  tolerance.reset();
  for (CapacitorPart& part : capacitors) {
    part.multipliers.clear();
    part.thermal_resistance.reset();
  }
  for (Axis& axis : axes) {
    if (axis.driver) {
      axis.driver->max_on_time.reset();
    }
  }
}

}  // namespace pwmstage
