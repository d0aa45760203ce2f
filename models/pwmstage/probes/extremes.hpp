#pragma once

#include "pwmstage/units.hpp"

namespace pwmstage {

/// A waveform's greatest and least value, and when it first reached each.
template <typename Quantity>
struct Extremes {
  Quantity max;
  Quantity min;
  Time max_at;
  Time min_at;
};

struct StageExtremes {
  Extremes<Current> capacitor_current;  ///< On an ideal link, the bridge's
  Extremes<Current> supply_current;
  Extremes<Current> load_current;  ///< Over all the phases
  Extremes<Voltage> link_voltage;
};

}  // namespace pwmstage
