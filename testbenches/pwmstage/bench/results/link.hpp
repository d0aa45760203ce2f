#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "pwmstage/core/parameters.hpp"
#include "pwmstage/parts/brake.hpp"
#include "pwmstage/parts/capacitor_bank.hpp"
#include "pwmstage/parts/clamp.hpp"
#include "pwmstage/parts/mains.hpp"
#include "pwmstage/probes/extremes.hpp"
#include "pwmstage/probes/measurement.hpp"
#include "pwmstage/probes/network_meter.hpp"

namespace pwmstage {

struct NamedBank {
  /// Empty for a plain [capacitor] that is the only bank.
  std::string name;
  CapacitorBank bank;  ///< All of its parts together

  /// Its name on a Board, and the start of its figures' paths.
  [[nodiscard]] std::string part_name() const {
    return name.empty() ? "capacitor" : "capacitors." + name;
  }
};

/// What is on the link.
struct LinkParts {
  Supply supply;  ///< On mains, the nearest DC one: their unloaded link voltage behind their lines
  std::optional<Mains> mains;
  std::vector<NamedBank> banks;  ///< None on an ideal link
  std::optional<Brake> brake;
  std::optional<Clamp> clamp;
  std::optional<Voltage> initial_voltage;

  /// The banks as one capacitor at the supply's voltage, for the closed forms. Empty if there is
  /// none.
  [[nodiscard]] std::optional<Capacitor> lumped() const {
    Capacitor whole{};
    for (const NamedBank& each : banks) {
      whole.capacitance += each.bank.capacitance_at(supply.voltage);
    }
    for (const NamedBank& each : banks) {
      const double share = each.bank.capacitance_at(supply.voltage) / whole.capacitance;
      whole.esr += share * share * each.bank.esr;
    }
    return banks.empty() ? std::nullopt : std::optional(whole);
  }

  /// Whether a bank has an ESL or a bias curve, which make a period several times as dear.
  [[nodiscard]] bool rings_or_bends() const {
    return std::any_of(banks.begin(), banks.end(), [](const NamedBank& each) {
      return each.bank.esl.value() > 0 || !each.bank.bias.empty();
    });
  }

  /// Whether it has more than a DC supply and one plain capacitor that starts charged.
  [[nodiscard]] bool has_extra_parts() const {
    return banks.size() > 1 || rings_or_bends() || mains || brake || clamp || initial_voltage;
  }
};

/// What a bank's multipliers make of a current: √Σ(I_f / k_f)² over its RMS.
struct RippleWeight {
  double own = 1;
  double bridge = 1;  ///< Of the bridges' ripple, where supply.inductance is left out
};

/// What a window showed of the link's parts and of a rotor, beside a Measurement's totals.
struct LinkMeasurement {
  std::vector<Figures<Current>> bank_currents;  ///< One for each bank
  std::optional<Power> brake_loss;
  std::optional<Power> clamp_loss;
  std::optional<ShaftMeasurement> shaft;
  std::vector<RippleWeight> ripple_weights;  ///< One for each bank, if any has multipliers
};

/// What a whole run, or a steady state's whole cycle, showed of them.
struct LinkRecords {
  /// For each bank, the greatest voltage of its capacitance where an ESL lets that pass the link's.
  std::vector<std::optional<Voltage>> bank_peaks;
  std::optional<Energy> brake_energy;    ///< Of a transient
  std::optional<Energy> clamp_energy;    ///< Likewise
  std::optional<Extremes<Speed>> speed;  ///< Likewise, of a rotor
};

}  // namespace pwmstage
