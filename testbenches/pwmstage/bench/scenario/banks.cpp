#include "pwmstage/bench/scenario/banks.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "pwmstage/bench/scenario/heat_keys.hpp"
#include "pwmstage/bench/scenario/slips.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

/// Calls `visit` with each bank's keys and its name.
template <typename Visit>
void for_each_bank(const Lookup& in, const Visit& visit) {
  const std::vector<PartSettings>& named = in.settings().banks;
  if (in.mentions(Key::capacitor_capacitance)) {
    visit(in, named.empty() ? std::string_view() : bank_kind.plain_name);
  }
  for (const PartSettings& bank : named) {
    visit(in.within(bank), bank.part.name);
  }
}

CapacitorBank resolve_bank(const Lookup& in) {
  const double series = in[Key::capacitor_series];
  const double count = in[Key::capacitor_count] / series;
  CapacitorBank bank{in.get<Capacitance>(Key::capacitor_capacitance) * count,
                     in.get<Resistance>(Key::capacitor_esr) / count,
                     in.get<Inductance>(Key::capacitor_esl) / count};
  if (const Entry* bias = in.values().find(Key::capacitor_bias)) {
    for (const auto& [voltage, share] : bias->curve) {
      bank.bias.push_back({series * voltage * si::volts, share});
    }
  }
  return bank;
}

CapacitorPart resolve_capacitor(const Lookup& in, std::string_view name) {
  const auto kelvins = [&](Key key) {
    return in.has(key) ? std::optional((in[key] + zero_celsius) * si::kelvins) : std::nullopt;
  };
  if (in.has(Key::capacitor_rated_life)) {
    for (const Key key :
         {Key::capacitor_rated_ripple, Key::capacitor_rated_temperature, Key::capacitor_ambient}) {
      in.require(key, "the life estimate needs it");
    }
  } else if (in.has(Key::capacitor_rated_temperature) && !in.mentions(Key::capacitor_ambient)) {
    in.ignore({Key::capacitor_rated_temperature}, "without " + in.name_of(Key::capacitor_ambient));
  } else if (in.has(Key::capacitor_ambient) && !in.mentions(Key::capacitor_rated_temperature) &&
             !in.mentions(Key::capacitor_thermal_resistance)) {
    in.ignore({Key::capacitor_ambient}, "without " + in.name_of(Key::capacitor_rated_temperature));
  }
  CapacitorPart part{std::string(name),
                     in[Key::capacitor_count],
                     in.get<Resistance>(Key::capacitor_esr),
                     in.given<Current>(Key::capacitor_rated_ripple),
                     in.given<Voltage>(Key::capacitor_rated_voltage),
                     in.given<Time>(Key::capacitor_rated_life),
                     kelvins(Key::capacitor_rated_temperature),
                     kelvins(Key::capacitor_ambient),
                     !in.has(Key::capacitor_esr),
                     !in.has(Key::capacitor_esl)};
  part.series = in[Key::capacitor_series];
  if (in.has(Key::capacitor_kind)) {
    part.kind = static_cast<CapacitorKind>(in[Key::capacitor_kind]);
  }
  if (part.rated_voltage) {
    *part.rated_voltage *= part.series;
  }
  resolve_heat(in, part);
  return part;
}

void warn_of_a_short_curve(const Lookup& in, Voltage link) {
  const Entry* bias = in.values().find(Key::capacitor_bias);
  if (bias != nullptr && bias->curve.size() > 1 &&
      in[Key::capacitor_series] * bias->curve.back().at < link.value()) {
    in.warn(Topic::left_out, Key::capacitor_bias,
            fmt::format("this ends at {}, and is taken as level from there to the link's {}, where "
                        "a real part may have less left",
                        brief(bias->curve.back().at, Unit::volt),
                        engineering(link.value(), Unit::volt)));
  }
}

bool is_from_the_file(const PartSettings& bank) { return !bank.is_from_an_option; }

/// A slip in a name on the command line would otherwise make a bank, and leave the one that was
/// meant as it is.
void check_new_bank(const Lookup& in, const PartName& bank) {
  const Settings& settings = in.settings();
  if (!in.mentions(Key::capacitor_capacitance)) {
    in.error(Key::capacitor_capacitance,
             fmt::format("there is no bank {}, and a new one needs this: {}", bank.name,
                         settings.advice_on(bank)));
    return;
  }
  if (std::none_of(settings.banks.begin(), settings.banks.end(), is_from_the_file)) {
    return;
  }
  const std::string news =
      fmt::format("this adds a new bank, {}: {}", bank.name, settings.advice_on(bank));
  const auto is_meant = [&](const PartSettings& other) {
    return is_from_the_file(other) && is_a_slip_for(bank.name, other.part.name);
  };
  if (std::any_of(settings.banks.begin(), settings.banks.end(), is_meant)) {
    in.error(Key::capacitor_capacitance, news + " To add it, write it in the scenario");
  } else if (!in.mentions(Key::capacitor_esr)) {
    in.error(Key::capacitor_capacitance,
             fmt::format("{}. To add it, give {} too", news, in.name_of(Key::capacitor_esr)));
  } else {
    in.warn(Topic::new_part, Key::capacitor_capacitance, news);
  }
}

void check_plain_beside_named(const Lookup& in) {
  const Settings& settings = in.settings();
  const PartName plain{&bank_kind, std::string(bank_kind.plain_name)};
  if (!in.mentions(Key::capacitor_capacitance)) {
    for (const KeyInfo& key : all_keys()) {
      if (starts_with(key.name, bank_kind.key_start) && in.has(key.key)) {
        in.error(key.key, fmt::format("named banks take nothing from [capacitor], which has no "
                                      "capacitance of its own: put this in each bank, as {}",
                                      settings.banks.front().part.spell(key.name)));
      }
    }
  } else if (settings.find(plain) != nullptr) {
    in.error(
        Key::capacitor_capacitance,
        "beside named banks [capacitor] is the bank main, and so is [capacitor.main]: rename one");
  } else if (settings.banks.size() == bank_kind.most) {
    in.error(Key::capacitor_capacitance,
             fmt::format("this is one bank too many: the limit is {} banks", bank_kind.most));
  } else if (in.has(Key::capacitor_capacitance) &&
             settings.given_at.count(in.name_of(Key::capacitor_capacitance)) == 0) {
    check_new_bank(in, plain);
  }
}

void check_named_banks(const Lookup& in) {
  check_plain_beside_named(in);
  for (const PartSettings& bank : in.settings().banks) {
    const Lookup own = in.within(bank);
    if (is_from_the_file(bank)) {
      own.require(Key::capacitor_capacitance);
    } else {
      check_new_bank(own, bank.part);
    }
    doubt_unlikely_values(own);
  }
}

}  // namespace

std::vector<NamedBank> resolve_banks(const Lookup& in) {
  std::vector<NamedBank> banks;
  for_each_bank(in, [&](const Lookup& own, std::string_view name) {
    banks.push_back({std::string(name), resolve_bank(own)});
  });
  return banks;
}

std::vector<CapacitorPart> resolve_capacitors(const Lookup& in, Voltage link) {
  if (!in.settings().banks.empty()) {
    check_named_banks(in);
  }
  std::vector<CapacitorPart> parts;
  for_each_bank(in, [&](const Lookup& own, std::string_view name) {
    parts.push_back(resolve_capacitor(own, name));
    warn_of_a_short_curve(own, link);
  });
  if (parts.empty()) {
    parts.push_back(resolve_capacitor(in, {}));
  }
  return parts;
}

}  // namespace pwmstage
