#pragma once

#include "tests/support/scenarios.hpp"

/// Overrides that put parts on a scenario's link.
namespace pwmstage::test {

/// A drive at fixed duty on one bank, for those overrides.
inline constexpr const char* plain_drive = R"(
pwm = { frequency = "20 kHz", dead_time = "500 ns" }
drive = { duty = 0.6 }
supply = { voltage = "48 V", resistance = "40 mOhm", inductance = "3 uH" }
capacitor = { capacitance = "1000 uF", esr = "15 mOhm" }
bridge = { on_resistance = "5 mOhm", diode_drop = "0.8 V" }
load = { resistance = "0.4 Ohm", inductance = "200 uH", back_emf = "23 V" }
)";

/// The plain bank is then named `main`.
inline const Overrides with_ceramics{"capacitor.esl=15nH", "capacitor.ceramic.capacitance=4uF",
                                     "capacitor.ceramic.esr=2mOhm"};
/// Every path from the bridge then has inductance.
inline const Overrides all_inductive = with_ceramics + Overrides{"capacitor.ceramic.esl=0.5nH"};
inline const Overrides with_brake{"supply.sinks_current=false", "brake.resistance=5",
                                  "brake.on_voltage=52", "brake.off_voltage=50"};
inline const Overrides with_clamp{"clamp.voltage=51", "clamp.resistance=2"};
inline const Overrides regenerating{"load.back_emf=35"};
inline const Overrides on_mains{"supply.frequency=50", "supply.voltage=36", "supply.diode_drop=1",
                                "capacitor.capacitance=10mF"};

}  // namespace pwmstage::test
