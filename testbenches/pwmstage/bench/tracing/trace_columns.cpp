#include "pwmstage/bench/tracing/trace_columns.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "pwmstage/bench/running/board.hpp"
#include "pwmstage/bench/scenario/image_setup.hpp"

namespace pwmstage {
namespace {

using Kind = WaveformColumn::Kind;
using Signals = std::vector<TracedSignal>;

char letter(std::size_t index) { return static_cast<char>('a' + index); }

/// A named axis has a scope of its own, and since a CSV has none, its name in each column's too.
WaveformColumn column_of(const Scenario& axis, std::string_view module, const std::string& name,
                         Kind kind = Kind::real) {
  if (axis.axis_name.empty()) {
    return {fmt::format("pwmstage.{}", module), name, kind};
  }
  const std::string own = "axis_" + axis.axis_name;
  return {fmt::format("pwmstage.{}.{}", own, module), own + '_' + name, kind};
}

void add_load(const Scenario& axis, Signals& signals) {
  const std::string part = part_name_of(axis);
  signals.push_back({column_of(axis, "bridge", "load_voltage"), part + ".load_voltage"});
  signals.push_back({column_of(axis, "load_and_link", "load_current"), part + ".leg_a_current"});
}

void add_other_phases(const Scenario& axis, Signals& signals) {
  for (std::size_t phase = 1; phase < axis.initial.bridge.phases(); ++phase) {
    signals.push_back(
        {column_of(axis, "load_and_link", fmt::format("phase_{}_current", letter(phase))),
         fmt::format("{}.leg_{}_current", part_name_of(axis), letter(phase))});
  }
}

void add_motor(const Scenario& axis, Signals& signals) {
  const auto add = [&](const std::string& name, Kind kind) {
    signals.push_back({column_of(axis, "motor", name, kind), part_name_of(axis) + '.' + name});
  };
  if (axis.initial.rotor) {
    add("speed", Kind::real);
    add("torque", Kind::real);
  }
  for (std::size_t phase = 0; axis.initial.has_three_phase_rotor() && phase < max_legs; ++phase) {
    add(fmt::format("hall_{}", letter(phase)), Kind::bit);
  }
}

void add_of_the_link(std::string name, std::string signal, Signals& signals,
                     Kind kind = Kind::real) {
  signals.push_back({{"pwmstage.load_and_link", std::move(name), kind}, std::move(signal)});
}

void add_parts(const LinkParts& link, Signals& signals) {
  for (const NamedBank& bank : link.banks) {
    if (!bank.name.empty()) {
      add_of_the_link("capacitor_" + bank.name + "_current", bank.part_name() + ".current",
                      signals);
    }
  }
  if (link.brake) {
    add_of_the_link("brake_current", "brake.current", signals);
    add_of_the_link("brake_on", "brake.on", signals, Kind::bit);
  }
  if (link.clamp) {
    add_of_the_link("clamp_current", "clamp.current", signals);
  }
  for (std::size_t line = 0; link.mains && line < link.mains->phases; ++line) {
    const std::string name = fmt::format("line_{}_current", letter(line));
    add_of_the_link(name, "supply." + name, signals);
  }
}

void add_timer_and_gates(const Scenario& axis, std::vector<WaveformColumn>& columns) {
  const std::size_t legs = axis.initial.bridge.legs;
  columns.push_back(column_of(axis, "timer", "counter", Kind::count));
  for (const char* line : {"interrupt", "trigger", "break_active"}) {
    columns.push_back(column_of(axis, "timer", line, Kind::bit));
  }
  for (std::size_t leg = 0; leg < legs; ++leg) {
    columns.push_back(
        column_of(axis, "timer", fmt::format("reference_{}", letter(leg)), Kind::bit));
  }
  const auto add_pairs = [&](const char* stem, bool is_the_drivers) {
    for (std::size_t leg = 0; leg < legs; ++leg) {
      for (const char* side : {"high", "low"}) {
        columns.push_back(
            column_of(axis, is_the_drivers ? "driver" : fmt::format("dead_time_{}", letter(leg)),
                      fmt::format("{}_{}_{}", stem, letter(leg), side), Kind::bit));
      }
    }
  };
  const bool has_a_driver = axis.driver || axis.chopping;
  add_pairs("gate", has_a_driver);
  if (axis.chopping) {
    columns.push_back(column_of(axis, "driver", "limiting", Kind::bit));
  }
  if (has_a_driver) {
    add_pairs("pin", false);
  }
}

}  // namespace

std::vector<TracedSignal> traced_signals(const Scenario& scenario) {
  Signals signals;
  const bool is_plain = scenario.axes.empty();
  if (is_plain) {
    add_load(scenario, signals);
  }
  for (const char* name : {"capacitor_current", "supply_current", "link_voltage"}) {
    add_of_the_link(name, name, signals);
  }
  is_plain ? add_other_phases(scenario, signals)
           : add_of_the_link("bridge_current", "bridge_current", signals);
  add_parts(scenario.initial.link, signals);
  if (is_plain) {
    add_motor(scenario, signals);
  }
  for (const Scenario& axis : scenario.axes) {
    add_load(axis, signals);
    add_other_phases(axis, signals);
    add_motor(axis, signals);
  }
  return signals;
}

std::vector<WaveformColumn> firmware_columns(const Scenario& scenario) {
  if (!scenario.image) {
    return {};
  }
  std::vector<WaveformColumn> columns{{cpu_scope, "cpu_awake", Kind::bit},
                                      {cpu_scope, "cpu_in_handler", Kind::bit},
                                      {cpu_scope, "cpu_exception", Kind::count}};
  std::vector<WaveformColumn> taken = columns;
  taken.push_back({"", "time"});
  for (std::size_t axis = 0; axis < scenario.axis_count(); ++axis) {
    add_timer_and_gates(scenario.axis(axis), taken);
  }
  for (const TracedSignal& each : traced_signals(scenario)) {
    taken.push_back(each.column);
  }
  for (const Variable& variable : scenario.image->watched) {
    std::string name = variable.name;
    name.erase(std::remove(name.begin(), name.end(), ']'), name.end());
    std::replace_if(
        name.begin(), name.end(), [](unsigned char c) { return std::isalnum(c) == 0; }, '_');
    while (column_index(taken, name) != taken.size()) {  // A CSV has no scopes.
      name += "_variable";
    }
    taken.push_back(columns.emplace_back(WaveformColumn{cpu_scope, name}));
  }
  return columns;
}

std::vector<WaveformColumn> trace_columns(const Scenario& scenario) {
  std::vector<WaveformColumn> columns;
  for (std::size_t axis = 0; axis < scenario.axis_count(); ++axis) {
    add_timer_and_gates(scenario.axis(axis), columns);
  }
  for (WaveformColumn& each : firmware_columns(scenario)) {
    columns.push_back(std::move(each));
  }
  for (TracedSignal& each : traced_signals(scenario)) {
    columns.push_back(std::move(each.column));
  }
  return columns;
}

std::size_t column_index(const std::vector<WaveformColumn>& columns, std::string_view name) {
  const auto found =
      std::find_if(columns.begin(), columns.end(),
                   [name](const WaveformColumn& column) { return column.name == name; });
  return static_cast<std::size_t>(found - columns.begin());
}

}  // namespace pwmstage
