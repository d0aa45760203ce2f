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

std::optional<Brake> resolve_brake(const Lookup& in) {
  if (!in.has_section("brake")) {
    return std::nullopt;
  }
  for (const Key key : {Key::brake_resistance, Key::brake_on_voltage, Key::brake_off_voltage}) {
    in.require(key, "a brake needs it");
  }
  const Brake brake{in.get<Resistance>(Key::brake_resistance),
                    in.get<Voltage>(Key::brake_on_voltage),
                    in.get<Voltage>(Key::brake_off_voltage)};
  if (in.has(Key::brake_on_voltage) && brake.off_voltage >= brake.on_voltage) {
    in.error(Key::brake_off_voltage,
             fmt::format("{} must be below brake.on_voltage, {}: the brake switches on as the link "
                         "rises, and off once it has fallen",
                         in_volts(brake.off_voltage), in_volts(brake.on_voltage)));
  }
  return brake;
}

std::optional<Clamp> resolve_clamp(const Lookup& in, const Conditions& conditions) {
  if (!in.has_section("clamp")) {
    return std::nullopt;
  }
  const bool has_voltage = in.require(Key::clamp_voltage, "a clamp needs it");
  const bool has_resistance = in.require(Key::clamp_resistance, "a clamp needs it");
  const Clamp clamp{in.get<Voltage>(Key::clamp_voltage), in.get<Resistance>(Key::clamp_resistance)};
  if (!has_voltage || !has_resistance || clamp.resistance.value() > 0) {
    return clamp;
  }
  const Supply& supply = conditions.link.supply;
  const LinkParts& link = conditions.link;
  const bool has_a_bare_bank = std::any_of(link.banks.begin(), link.banks.end(), [](auto& each) {
    return each.bank.esr.value() == 0 && each.bank.esl.value() == 0;
  });
  const auto refuse = [&](std::string_view what, Voltage voltage) {
    in.error(Key::clamp_resistance,
             fmt::format("with no resistance, the clamp's {} shorts the {} {}: give its resistance",
                         in_volts(clamp.voltage), what, in_volts(voltage)));
  };
  if (supply.voltage > clamp.voltage && supply.resistance.value() == 0) {
    refuse("supply's", supply.voltage);
  } else if (link.initial_voltage > clamp.voltage && has_a_bare_bank) {
    refuse("capacitors'", *link.initial_voltage);
  }
  return clamp;
}

void check_ideal_link(const Lookup& in) {
  for (const Key key : {Key::supply_frequency, Key::capacitor_esl, Key::capacitor_bias,
                        Key::brake_resistance, Key::clamp_voltage, Key::run_initial_link_voltage}) {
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

}  // namespace

void resolve_link(const Lookup& in, Conditions& conditions) {
  LinkParts& link = conditions.link;
  in.require(Key::supply_voltage);
  link.mains = resolve_mains(in);
  link.supply = nearest_supply(in, link.mains);
  link.banks = resolve_banks(in);
  if (link.banks.empty()) {
    check_ideal_link(in);
  }
  if (in.mentions(Key::run_duration)) {
    link.initial_voltage = in.given<Voltage>(Key::run_initial_link_voltage);
  }
  link.brake = resolve_brake(in);
  link.clamp = resolve_clamp(in, conditions);
}

void warn_of_a_doubtful_link(const Lookup& in, const Conditions& initial) {
  const Supply& supply = initial.link.supply;
  const LinkParts& link = initial.link;
  // An event may take the mains that low, to drop them.
  if (link.mains && in.has(Key::supply_voltage) && link.mains->link_voltage().value() <= 0) {
    in.error(Key::supply_voltage,
             fmt::format("the peak of {} does not pass two diodes of {}",
                         in_volts(link.mains->voltage), in_volts(link.mains->diode_drop)));
  }
  const auto warn_if_low = [&](Key key, std::string_view outcome) {
    const bool is_low = in.has(key) && in.get<Voltage>(key) < supply.voltage;
    if (is_low) {
      in.warn(Topic::low_threshold, key,
              fmt::format("{} is below the {} that the supply charges the link to, so {} burn "
                          "the supply's power all the time",
                          in_volts(in.get<Voltage>(key)),
                          engineering(supply.voltage.value(), Unit::volt), outcome));
    }
    return is_low;
  };
  if (!warn_if_low(Key::brake_on_voltage, "the brake will")) {
    warn_if_low(Key::brake_off_voltage, "once it is on, the brake can");
  }
  warn_if_low(Key::clamp_voltage, "the clamp will");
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

}  // namespace pwmstage
