#include "pwmstage/bench/scenario/events.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "pwmstage/bench/scenario/conditions.hpp"
#include "pwmstage/bench/scenario/link_keys.hpp"
#include "pwmstage/bench/scenario/slips.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

bool overrides(const Values& own, Key key) {
  return std::any_of(all_keys().begin(), all_keys().end(), [&](const KeyInfo& other) {
    return own.has(other.key) && (other.key == key || exclude_each_other(other.key, key));
  });
}

/// The values of one axis, as the events change them.
class ChangingValues {
 public:
  ChangingValues(const Settings& settings, const PartSettings* axis)
      : settings_(settings),
        shared_(settings.values),
        axis_(axis != nullptr ? std::optional(*axis) : std::nullopt) {}

  /// Returns the changes that reach this axis.
  Values apply(const EventSettings& event, Diagnostics& diagnostics) {
    Values reaching;
    for (const Assignment& change : event.changes) {
      const Target& target = change.target;
      const bool is_shared = target.part.kind == nullptr;
      if (!is_shared && !(axis_ && axis_->part.is(target.part))) {
        continue;
      }
      const Values& given = is_shared ? settings_.values : settings_.find(target.part)->values;
      if (const Entry* asked = given.find(target.key);
          event.at == 0 && asked != nullptr && asked->is_from_an_option) {
        diagnostics.warn(
            Topic::not_simulated, asked->where, target.name,
            "this has no effect, since an event at time zero sets it: change that event");
      }
      if (!is_shared || !axis_ || !overrides(axis_->values, target.key)) {
        reaching.add(change);
      }
      (is_shared ? shared_ : axis_->values).override_with(change);
    }
    if (axis_) {
      layered_ = shared_.under(axis_->values);
    }
    return reaching;
  }

  [[nodiscard]] Lookup lookup(Diagnostics& diagnostics) const {
    return lookup_of(axis_ ? layered_ : shared_, diagnostics);
  }
  [[nodiscard]] Lookup lookup_of(const Values& values, Diagnostics& diagnostics) const {
    return Lookup(settings_, values, diagnostics).of_axis(axis_ ? &*axis_ : nullptr);
  }

 private:
  const Settings& settings_;
  Values shared_;
  std::optional<PartSettings> axis_;
  Values layered_;
};

std::vector<const EventSettings*> in_order(const Settings& settings) {
  std::vector<const EventSettings*> events;
  events.reserve(settings.events.size());
  for (const EventSettings& event : settings.events) {
    events.push_back(&event);
  }
  std::stable_sort(events.begin(), events.end(), [](auto* a, auto* b) { return a->at < b->at; });
  return events;
}

bool is_too_late(const EventSettings& event, const std::optional<Time>& duration) {
  return duration && event.at >= duration->value();
}

void check_the_events_axes(const Settings& settings, Diagnostics& diagnostics) {
  for (const EventSettings& event : settings.events) {
    for (const auto& [target, entry] : event.changes) {
      const auto has_its_own = [key = target.key](const PartSettings& axis) {
        return overrides(axis.values, key);
      };
      if (target.part.kind != nullptr && settings.find(target.part) == nullptr) {
        diagnostics.error(entry.where, target.name,
                          "there is no such axis: " + settings.advice_on(target.part));
      } else if (target.part.kind == nullptr && !settings.axes.empty() &&
                 std::all_of(settings.axes.begin(), settings.axes.end(), has_its_own)) {
        diagnostics.warn(Topic::not_simulated, entry.where, target.name,
                         "this has no effect, since every axis has its own: name the axis");
      }
    }
  }
}

void check_a_step_of_the_supply(const Lookup& in, const EventSettings& event, const Link& link,
                                Diagnostics& diagnostics) {
  check_the_parts_again(in, link);
  if (const std::optional<Capacitor> banks = link.lumped();
      banks &&
      (link.supply.resistance + banks->esr).value() + link.supply.inductance.value() == 0) {
    diagnostics.warn(Topic::no_impedance, event.where, "event.set",
                     "with no ESR and no leads, a supply step charges the capacitor in no time, "
                     "and the figures leave that current out");
  }
}

}  // namespace

void resolve_link_events(const Settings& settings, Diagnostics& diagnostics, Scenario& scenario) {
  check_the_events_axes(settings, diagnostics);
  Values values = settings.values;
  const Lookup in(settings, values, diagnostics);
  Link link = scenario.link;
  Feed& feed = link;
  for (const EventSettings* event : in_order(settings)) {
    for (const Assignment& change : event->changes) {
      if (change.target.key == Key::supply_voltage) {
        values.override_with(change);
        feed = resolve_feed(in);
        check_a_step_of_the_supply(in, *event, link, diagnostics);
      }
    }
    if (event->at == 0) {
      scenario.link = link;
    } else if (is_too_late(*event, scenario.duration)) {
      diagnostics.warn(Topic::not_simulated, event->where, "event.at",
                       "this is not before the run's end, so it never happens: check its unit, or "
                       "lengthen run.duration");
    } else {
      scenario.events.push_back({event->at * si::seconds, feed});
    }
  }
}

void resolve_events(const Settings& settings, const PartSettings* named,
                    const std::optional<Time>& duration, Diagnostics& diagnostics, Axis& axis) {
  if (settings.events.empty()) {
    return;
  }
  const auto scheme = axis.drive ? std::optional(axis.drive->scheme) : std::nullopt;
  ChangingValues values(settings, named);
  for (const EventSettings* typed : in_order(settings)) {
    const Values own = values.apply(*typed, diagnostics);
    check_spellings(values.lookup_of(own, diagnostics));
    doubt_unlikely_values(values.lookup_of(own, diagnostics));
    Event event{typed->at * si::seconds, resolve_conditions(values.lookup(diagnostics), scheme)};
    event.sets_target = own.has(Key::load_current) || own.has(Key::load_power_factor);
    event.sets_demand =
        own.has_any_in("drive") ||
        (scheme && event.after.rotor && (event.sets_target || own.has(Key::load_emf_angle)));
    if (!scheme && (event.sets_demand || event.sets_target)) {
      diagnostics.error(typed->where, "event.set", "duties and load.current need a [drive]");
    }
    if (axis.gate_file && own.has(Key::pwm_break)) {
      diagnostics.error(typed->where, "event.set", "a file of gates has no break to assert");
    }
    if (event.after.rotor.has_value() != axis.initial.rotor.has_value()) {
      diagnostics.error(
          typed->where, "event.set",
          "an event cannot put a motor in the place of a plain load, or take one away");
    }
    if (typed->at == 0) {
      axis.initial = event.after;
    } else if (!is_too_late(*typed, duration)) {
      axis.events.push_back(std::move(event));
    }
  }
}

}  // namespace pwmstage
