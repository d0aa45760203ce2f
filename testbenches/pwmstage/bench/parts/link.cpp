#include "pwmstage/bench/parts/link.hpp"

#include <stdexcept>

#include "pwmstage/bench/parts/part_kind.hpp"

namespace pwmstage {
namespace {

std::size_t place_of(std::string_view key, const PartKind& kind) {
  const std::vector<PartKey>& keys = kind.keys();
  return static_cast<std::size_t>(
      std::find_if(keys.begin(), keys.end(), [key](auto& each) { return each.name == key; }) -
      keys.begin());
}

double lines_in_the_loop(const std::optional<Mains>& mains) {
  return mains && mains->phases == 3 ? 2 : 1;
}

}  // namespace

const std::optional<double>& Part::given(std::string_view key) const {
  return values.at(place_of(key, *kind));
}

std::optional<double>& Part::given(std::string_view key) { return values.at(place_of(key, *kind)); }

void Feed::set_resistance(Resistance value) {
  supply.resistance = lines_in_the_loop(mains) * value;
  if (mains) {
    mains->resistance = value;
  }
}

void Feed::set_inductance(Inductance value) {
  supply.inductance = lines_in_the_loop(mains) * value;
  if (mains) {
    mains->inductance = value;
  }
}

Capacitance Link::capacitance_at(Voltage voltage) const {
  Capacitance whole;
  for (const NamedBank& each : banks) {
    whole += each.bank.capacitance_at(voltage);
  }
  return whole;
}

double Link::capacitance_share(std::size_t bank, Voltage voltage) const {
  return banks.size() < 2
             ? 1
             : (banks[bank].bank.capacitance_at(voltage) / capacitance_at(voltage)).value();
}

std::optional<Capacitor> Link::lumped() const {
  Capacitor whole{capacitance_at(supply.voltage), {}};
  for (const NamedBank& each : banks) {
    const double share = each.bank.capacitance_at(supply.voltage) / whole.capacitance;
    whole.esr += share * share * each.bank.esr;
  }
  return banks.empty() ? std::nullopt : std::optional(whole);
}

bool Link::rings_or_bends() const {
  return std::any_of(banks.begin(), banks.end(), [](const NamedBank& each) {
    return each.bank.esl.value() > 0 || !each.bank.bias.empty();
  });
}

bool Link::has_a_bare_bank() const {
  return std::any_of(banks.begin(), banks.end(), [](const NamedBank& each) {
    return each.bank.esr.value() == 0 && each.bank.esl.value() == 0;
  });
}

bool Link::has_an_esl_in_every_bank() const {
  return !banks.empty() && std::all_of(banks.begin(), banks.end(), [](const NamedBank& each) {
    return each.bank.esl.value() > 0;
  });
}

}  // namespace pwmstage
