#include "pwmstage/power/load_and_link.hpp"

#include <string_view>
#include <typeinfo>

#include "pwmstage/parts/capacitor_bank.hpp"
#include "pwmstage/parts/dc_supply.hpp"
#include "pwmstage/parts/winding.hpp"

namespace pwmstage {

Board board_of(const StageParameters& parameters, const CircuitState& initial) {
  const auto& [supply, capacitor, bridge, load] = parameters;
  Board board(supply.voltage + initial.link_rise);
  if (capacitor) {
    board.add("supply", DcSupply{supply, initial.lead_current});
    board.add("capacitor", CapacitorBank{capacitor->capacitance, capacitor->esr});
  } else {
    board.add("supply", IdealLink{supply.voltage});
  }
  board.add_axis("load", bridge, Winding{load, initial.current_a, initial.current_b});
  return board;
}

void LoadAndLink::register_port(sc_core::sc_port_base& port, const char* type) {
  if (std::string_view(type) == typeid(BridgeOutput).name()) {
    axis[0]->register_port(port, type);
  }
}

}  // namespace pwmstage
