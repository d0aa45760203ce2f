#include "pwmstage/bench/tracing/trace_columns.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "pwmstage/bench/gates/columns.hpp"
#include "pwmstage/bench/running/board.hpp"

namespace pwmstage {
namespace {

using Kind = WaveformColumn::Kind;
using Signals = std::vector<TracedSignal>;

char letter(std::size_t index) { return static_cast<char>('a' + index); }

void add_load(const Axis& axis, Signals& signals) {
  const std::string part = part_name_of(axis);
  signals.push_back({axis_column(axis, "bridge", "load_voltage"), part + ".load_voltage"});
  signals.push_back({axis_column(axis, "load_and_link", "load_current"), part + ".leg_a_current"});
}

void add_other_phases(const Axis& axis, Signals& signals) {
  for (std::size_t phase = 1; phase < axis.initial.bridge.phases(); ++phase) {
    signals.push_back(
        {axis_column(axis, "load_and_link", fmt::format("phase_{}_current", letter(phase))),
         fmt::format("{}.leg_{}_current", part_name_of(axis), letter(phase))});
  }
}

void add_motor(const Axis& axis, Signals& signals) {
  const auto add = [&](const std::string& name, Kind kind) {
    signals.push_back({axis_column(axis, "motor", name, kind), part_name_of(axis) + '.' + name});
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

void add_the_totals(Signals& signals) {
  for (const char* name : {"capacitor_current", "supply_current", "link_voltage"}) {
    add_of_the_link(name, name, signals);
  }
}

void add_parts(const Link& link, Signals& signals) {
  for (const NamedBank& bank : link.banks) {
    if (!bank.name.empty()) {
      add_of_the_link("capacitor_" + bank.name + "_current", bank.part_name() + ".current",
                      signals);
    }
  }
  for (const Part& part : link.parts) {
    const std::string& name = part.kind->section();
    add_of_the_link(name + "_current", name + ".current", signals);
    for (const std::string_view flag : part.kind->flags()) {
      add_of_the_link(fmt::format("{}_{}", name, flag), fmt::format("{}.{}", name, flag), signals,
                      Kind::bit);
    }
  }
  for (std::size_t line = 0; link.mains && line < link.mains->phases; ++line) {
    const std::string name = fmt::format("line_{}_current", letter(line));
    add_of_the_link(name, "supply." + name, signals);
  }
}

}  // namespace

std::vector<TracedSignal> traced_signals(const Scenario& scenario) {
  Signals signals;
  const Axis& first = scenario.axes.front();
  if (first.name.empty()) {
    add_load(first, signals);
    add_the_totals(signals);
    add_other_phases(first, signals);
    add_parts(scenario.link, signals);
    add_motor(first, signals);
    return signals;
  }
  add_the_totals(signals);
  add_of_the_link("bridge_current", "bridge_current", signals);
  add_parts(scenario.link, signals);
  for (const Axis& axis : scenario.axes) {
    add_load(axis, signals);
    add_other_phases(axis, signals);
    add_motor(axis, signals);
  }
  return signals;
}

std::vector<WaveformColumn> trace_columns(const Start& start) {
  std::vector<WaveformColumn> columns;
  for (std::size_t axis = 0; axis < start.sources.size(); ++axis) {
    const std::vector<WaveformColumn> own = start.sources[axis]->columns(start.scenario.axes[axis]);
    columns.insert(columns.end(), own.begin(), own.end());
  }
  const auto of_the_gates = static_cast<std::ptrdiff_t>(columns.size());
  for (TracedSignal& each : traced_signals(start.scenario)) {
    columns.push_back(std::move(each.column));
  }
  if (start.scenario.image) {
    const std::vector<WaveformColumn> own = image_columns(start.scenario, columns);
    columns.insert(columns.begin() + of_the_gates, own.begin(), own.end());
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
