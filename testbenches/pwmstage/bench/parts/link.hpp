#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "pwmstage/core/parameters.hpp"
#include "pwmstage/parts/capacitor_bank.hpp"
#include "pwmstage/parts/mains.hpp"

namespace pwmstage {

class PartKind;

/// A part across the link, with the values that its section gives.
struct Part {
  const PartKind* kind;
  std::vector<std::optional<double>> values;  ///< In SI units, in the order of its kind's keys
  /// A trial that is after the loads' currents alone lets it be something quicker to simulate.
  bool is_rough = false;

  /// Each takes a key's name within the section, and throws std::out_of_range for any other.
  [[nodiscard]] const std::optional<double>& given(std::string_view key) const;
  std::optional<double>& given(std::string_view key);
  /// Zero if it is left out.
  [[nodiscard]] double operator[](std::string_view key) const { return given(key).value_or(0); }
  template <typename Quantity>
  [[nodiscard]] Quantity get(std::string_view key) const {
    return Quantity::from_value((*this)[key]);
  }
};

struct NamedBank {
  /// Empty for a plain [capacitor] that is the only bank.
  std::string name;
  CapacitorBank bank;  ///< All of its parts together

  /// Its name on a Board, and the start of its figures' paths.
  [[nodiscard]] std::string part_name() const {
    return name.empty() ? "capacitor" : "capacitors." + name;
  }
};

/// What feeds a link. Events can change it.
struct Feed {
  Supply supply;  ///< On mains, the nearest DC one: their unloaded link voltage behind their lines
  std::optional<Mains> mains;

  /// Each is of one line on mains.
  void set_resistance(Resistance value);
  void set_inductance(Inductance value);
};

/// The DC link: its feed, its banks of capacitors, and any other parts across it.
struct Link : Feed {
  std::vector<NamedBank> banks;  ///< None on an ideal link
  std::vector<Part> parts;
  std::optional<Voltage> initial_voltage;

  [[nodiscard]] Capacitance capacitance_at(Voltage voltage) const;
  /// A bank's share of that, and so of a slow current.
  [[nodiscard]] double capacitance_share(std::size_t bank, Voltage voltage) const;
  /// The banks as one capacitor at the supply's voltage, for the closed forms. Empty if there is
  /// none.
  [[nodiscard]] std::optional<Capacitor> lumped() const;

  /// Whether a bank has an ESL or a bias curve, which make a period several times as dear.
  [[nodiscard]] bool rings_or_bends() const;
  /// Whether a bank has neither an ESR nor an ESL to hold a step of the link's voltage.
  [[nodiscard]] bool has_a_bare_bank() const;
  /// Whether there are banks, and no path through them that can take a step of the current.
  [[nodiscard]] bool has_an_esl_in_every_bank() const;
  /// Whether it has more than a DC supply and one plain capacitor that starts charged.
  [[nodiscard]] bool has_extra_parts() const {
    return banks.size() > 1 || rings_or_bends() || mains || !parts.empty() || initial_voltage;
  }
};

}  // namespace pwmstage
