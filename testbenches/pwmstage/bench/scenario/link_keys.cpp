#include "pwmstage/bench/scenario/link_keys.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "pwmstage/bench/scenario/banks.hpp"

namespace pwmstage {
namespace {

std::string in_volts(Voltage value) { return brief(value.value(), Unit::volt); }

std::optional<Mains> resolve_mains(const Lookup& in) {
  if (!in.mentions(Key::supply_frequency)) {
    for (const Key key : {Key::supply_phases, Key::supply_diode_drop}) {
      if (in.has(key)) {
        in.error(key, R"(this is for mains: give supply.frequency, such as "50 Hz")");
      }
    }
    return std::nullopt;
  }
  const Mains mains{in.get<Voltage>(Key::supply_voltage),
                    in.get<Frequency>(Key::supply_frequency),
                    static_cast<std::size_t>(in[Key::supply_phases]),
                    in.get<Resistance>(Key::supply_resistance),
                    in.get<Inductance>(Key::supply_inductance),
                    in.get<Voltage>(Key::supply_diode_drop)};
  if (mains.phases == 2) {
    in.error(Key::supply_phases,
             "mains have 1 phase or 3; two lines with a voltage between them are 1");
  }
  in.ignore({Key::supply_sinks_current}, "on mains: a rectifier never sinks current");
  return mains;
}

Supply nearest_supply(const Lookup& in, const std::optional<Mains>& mains) {
  if (!mains) {
    return {in.get<Voltage>(Key::supply_voltage), in.get<Resistance>(Key::supply_resistance),
            in.get<Inductance>(Key::supply_inductance), in[Key::supply_sinks_current] != 0};
  }
  const double lines_in_the_loop = mains->phases == 3 ? 2 : 1;
  const Voltage least = info(Key::supply_voltage).domain.min * si::volts;
  return {std::max(mains->link_voltage(), least), lines_in_the_loop * mains->resistance,
          lines_in_the_loop * mains->inductance, false};
}

/// Empty if a key that it needs has no value.
std::optional<Part> resolve_part(const Lookup& in, const PartKind& kind) {
  Part part{&kind, {}};
  bool is_whole = true;
  for (const PartKey& each : kind.keys()) {
    const Key key = key_of(kind, each.name);
    is_whole &= each.use != PartKey::Use::needed ||
                in.require(key, fmt::format("a {} needs it", kind.section()));
    part.values.push_back(in.has(key) ? std::optional(in[key]) : std::nullopt);
  }
  return is_whole ? std::optional(part) : std::nullopt;
}

void report_objections(const Lookup& in, const Link& link, bool warns) {
  for (const Part& part : link.parts) {
    for (const auto& [key, text, topic] : part.kind->check(part, link)) {
      if (!topic) {
        in.error(key_of(*part.kind, key), text);
      } else if (warns) {
        in.warn(*topic, key_of(*part.kind, key), text);
      }
    }
  }
}

void check_ideal_link(const Lookup& in, const Link& link) {
  std::vector<Key> keys{Key::supply_frequency, Key::capacitor_esl, Key::capacitor_bias};
  for (const Part& part : link.parts) {
    keys.push_back(key_of(*part.kind, part.kind->keys().front().name));
  }
  keys.push_back(Key::run_initial_link_voltage);
  for (const Key key : keys) {
    if (in.has(key)) {
      in.error(key, "this needs a real link: give capacitor.capacitance");
      return;
    }
  }
  // Ratings alone ask what an ideal link's ripple does to the parts.
  if (in.has_section("capacitor") && !in.mentions(Key::capacitor_rated_ripple) &&
      !in.mentions(Key::capacitor_rated_voltage)) {
    in.require(Key::capacitor_capacitance);
  }
  in.ignore({Key::supply_resistance, Key::supply_inductance},
            "on an ideal link: give capacitor.capacitance");
}

void warn_of_a_doubtful_link(const Lookup& in, const Link& link) {
  const Supply& supply = link.supply;
  // An event may take the mains that low, to drop them.
  if (link.mains && in.has(Key::supply_voltage) && link.mains->link_voltage().value() <= 0) {
    in.error(Key::supply_voltage,
             fmt::format("the peak of {} does not pass two diodes of {}",
                         in_volts(link.mains->voltage), in_volts(link.mains->diode_drop)));
  }
  if (supply.resistance.value() > 0 || supply.inductance.value() > 0) {
    return;
  }
  if (link.initial_voltage && *link.initial_voltage != supply.voltage && !link.mains) {
    in.warn(Topic::no_impedance, Key::run_initial_link_voltage,
            "with no supply.resistance or supply.inductance, only the capacitors themselves limit "
            "the inrush, and the figures leave out a charge that takes no time");
  } else if (link.mains) {
    in.warn(Topic::no_impedance, Key::supply_frequency,
            "with no supply.resistance or supply.inductance, only the capacitors themselves limit "
            "the charging pulses: give the line's or the transformer's impedance");
  }
}

}  // namespace

Feed resolve_feed(const Lookup& in) {
  const std::optional<Mains> mains = resolve_mains(in);
  return {nearest_supply(in, mains), mains};
}

void resolve_link(const Lookup& in, Scenario& scenario) {
  in.require(Key::supply_voltage);
  Link& link = scenario.link = {resolve_feed(in), resolve_banks(in), {}, {}};
  if (scenario.duration) {
    link.initial_voltage = in.given<Voltage>(Key::run_initial_link_voltage);
  }
  for (const PartKind* kind : part_kinds()) {
    if (const auto part =
            in.has_section(kind->section()) ? resolve_part(in, *kind) : std::nullopt) {
      link.parts.push_back(*part);
    }
  }
  if (link.banks.empty()) {
    check_ideal_link(in, link);
  }
  scenario.capacitors = resolve_capacitors(in, link.supply.voltage);
  report_objections(in, link, true);
  warn_of_a_doubtful_link(in, link);
}

void check_the_parts_again(const Lookup& in, const Link& link) {
  report_objections(in, link, false);
}

}  // namespace pwmstage
