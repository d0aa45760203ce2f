#pragma once

#include <cstddef>
#include <optional>

#include "pwmstage/units.hpp"

namespace pwmstage {

/// A source and its leads, in series, feeding the link.
struct Supply {
  Voltage voltage;
  Resistance resistance;
  Inductance inductance;
  bool sinks_current = true;  ///< False puts an ideal diode in series.
};

/// The link's whole capacitor bank.
struct Capacitor {
  Capacitance capacitance;
  Resistance esr;
};

struct Bridge {
  std::size_t legs = 2;  ///< 2 or 3
  Resistance on_resistance;
  Voltage diode_drop;

  /// The load's own currents: one for two legs, three for three.
  [[nodiscard]] std::size_t phases() const { return legs == 2 ? 1 : legs; }
};

/// √2·rms·sin(2π·frequency·t + angle) in phase A. Phases B and C lag by 120° and 240°.
struct SineEmf {
  Voltage rms;
  Frequency frequency;
  Angle angle;
};

/// In series from leg A to leg B, or with three legs each phase of a star with a floating neutral.
struct Load {
  Resistance resistance;
  Inductance inductance;
  Voltage back_emf;  ///< The steady part; with three legs, phase A's.
  SineEmf sine_emf;
  Voltage back_emf_b;  ///< With three legs, phase B's steady part. The three sum to zero.
};

}  // namespace pwmstage
