#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <systemc>

#include "pwmstage/core/legs.hpp"
#include "pwmstage/power/bridge_output.hpp"

namespace pwmstage {

/// Turns the gate signals of two or three legs into leg states, and watches for shoot-through.
///
///     HBridge bridge{"bridge"};
///     bridge.gate_high[0](gate_a_high);  // And so on, for each gate
///     bridge.output(load_and_link);
class HBridge : public sc_core::sc_module {
 public:
  /// The message type of the warning given at the first shoot-through.
  static constexpr const char* shoot_through_report = "/pwmstage/bridge/shoot-through";

  struct ShootThrough {
    std::size_t leg;
    sc_core::sc_time start;
  };

  sc_core::sc_vector<sc_core::sc_in<bool>> gate_high;
  sc_core::sc_vector<sc_core::sc_in<bool>> gate_low;
  sc_core::sc_port<BridgeOutput> output{"output"};

  explicit HBridge(const sc_core::sc_module_name& name, std::size_t legs = 2);

  /// The first time that both of a leg's switches were closed. An overlap of mere delta cycles
  /// does not count.
  [[nodiscard]] const std::optional<ShootThrough>& shoot_through() const { return shoot_through_; }

  [[nodiscard]] const char* kind() const override { return "pwmstage::HBridge"; }

 private:
  using SC_CURRENT_USER_MODULE = HBridge;  // SC_HAS_PROCESS, which SystemC 3 deprecates

  void end_of_elaboration() override;
  void follow_gates();
  void confirm_shoot_through();

  // What the ports are bound to, which spares two look-ups a gate at every edge
  std::array<std::array<const sc_core::sc_signal_in_if<bool>*, 2>, max_legs> gates_{};
  std::optional<ShootThrough> overlap_;
  std::optional<ShootThrough> shoot_through_;
  sc_core::sc_event overlap_lasted_;
};

}  // namespace pwmstage
