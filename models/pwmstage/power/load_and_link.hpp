#pragma once

#include <optional>

#include "pwmstage/core/parameters.hpp"
#include "pwmstage/power/dc_link.hpp"

namespace pwmstage {

/// One winding on a supply and one capacitor.
struct StageParameters {
  Supply supply;
  /// Without one the link is ideal: its voltage is the supply's, and the leads play no part.
  std::optional<Capacitor> capacitor;
  Bridge bridge;
  Load load;
};

/// What the inductors and the capacitor hold. The default is rest.
struct CircuitState {
  Current current_a;  ///< The load current
  Current current_b;  ///< Three legs only
  Voltage link_rise;  ///< The capacitor's own voltage, less the supply's
  Current lead_current;
};

/// Its parts are named `supply`, `capacitor` and `load`.
Board board_of(const StageParameters& parameters, const CircuitState& initial = {});

/// The simplest DcLink: a plain RL load, a capacitor and a supply, to which one bridge binds.
///
///     LoadAndLink power{"power", stage};
///     bridge.output(power);
///     sc_start(settling_time);
///     power.attach(meter);
///     sc_start(period);
///     power.detach(meter);
class LoadAndLink : public DcLink, public BridgeOutput {
 public:
  LoadAndLink(const sc_core::sc_module_name& name, const StageParameters& parameters,
              const CircuitState& initial = {})
      : DcLink(name, board_of(parameters, initial)) {}

  /// The currents and the capacitor's voltage carry over. Throws std::invalid_argument if the
  /// circuit would gain or lose an inductance, the capacitor or a sinusoidal EMF.
  void set_parameters(const StageParameters& parameters) { set_board(board_of(parameters)); }

  [[nodiscard]] std::size_t legs() const override { return axis[0]->legs(); }
  void set_legs(const LegStates& legs) override { axis[0]->set_legs(legs); }

  /// Throws std::invalid_argument at a second bridge.
  void register_port(sc_core::sc_port_base& port, const char* type) override;
  [[nodiscard]] const char* kind() const override { return "pwmstage::LoadAndLink"; }
};

}  // namespace pwmstage
