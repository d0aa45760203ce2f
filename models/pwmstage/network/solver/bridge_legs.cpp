#include "pwmstage/network/solver/bridge_legs.hpp"

#include <stdexcept>
#include <string>

namespace pwmstage::network {
namespace {

// Each leg has four bits of the state, which say what conducts.
enum Bit : unsigned { high_switch, low_switch, high_diode, low_diode, bits_a_leg };

constexpr unsigned mask(Bit bit) { return 1U << bit; }
constexpr unsigned switches = mask(high_switch) | mask(low_switch);
constexpr unsigned upper_side = mask(high_switch) | mask(high_diode);
constexpr unsigned lower_side = mask(low_switch) | mask(low_diode);

constexpr unsigned first_bit(std::size_t leg) { return static_cast<unsigned>(leg) * bits_a_leg; }

unsigned bits_of(std::int32_t state, std::size_t leg) {
  return static_cast<unsigned>(state) >> first_bit(leg) & (upper_side | lower_side);
}

unsigned switched_leg(unsigned before, LegState leg, double current) {
  const unsigned closed = leg == LegState::high  ? mask(high_switch)
                          : leg == LegState::low ? mask(low_switch)
                                                 : 0;
  if (closed == (before & switches)) {
    return before;
  }
  const bool is_clamping = (before & upper_side) != 0 && (before & lower_side) != 0;
  const bool needs_high =
      closed != mask(high_switch) && (is_clamping || (closed == 0 && current < 0));
  const bool needs_low =
      closed != mask(low_switch) && (is_clamping || (closed == 0 && current > 0));
  return closed | (needs_high ? mask(high_diode) : 0) | (needs_low ? mask(low_diode) : 0);
}

}  // namespace

void BridgeLegs::describe(Netlist& net) const {
  if (!(bridge.diode_drop.value() >= 0)) {
    throw std::invalid_argument("a diode's drop must not be negative");
  }
  // From `anode` to `cathode` is the diode's way.
  const auto add_side = [&](std::size_t leg, Node anode, Node cathode, Bit closed, Bit diode) {
    Branch side(anode, cathode);
    return net.current(
        (bits_of(net.state(), leg) & mask(closed)) != 0
            ? net.add(side.resistance(bridge.on_resistance, Account::conduction))
            : net.add_diode(side.drop(bridge.diode_drop, Account::diodes), first_bit(leg) + diode));
  };
  Signal<Current> drawn;
  Signal<Voltage> neutral;
  std::array<Signal<Current>, max_legs> outputs;
  for (std::size_t leg = 0; leg < net.legs(); ++leg) {
    const Signal<Current> upper = add_side(leg, net.leg(leg), net.link(), high_switch, high_diode);
    const Signal<Current> lower = add_side(leg, net.ground(), net.leg(leg), low_switch, low_diode);
    drawn = drawn - upper;
    outputs.at(leg) = lower - upper;
    neutral = neutral + 1.0 / 3 * net.voltage(net.leg(leg));
  }
  net.report("bridge_current", drawn);
  net.report("load_voltage",
             net.voltage(net.leg(0)) - (net.legs() == 2 ? net.voltage(net.leg(1)) : neutral));
  for (std::size_t leg = 0; leg < net.legs(); ++leg) {
    net.report(std::string("leg_") + static_cast<char>('a' + leg) + "_current", outputs.at(leg));
  }
}

std::int32_t BridgeLegs::switched(std::int32_t state, const LegStates& legs,
                                  const std::array<double, max_legs>& currents) {
  unsigned after = 0;
  for (std::size_t leg = 0; leg < max_legs; ++leg) {
    after |= switched_leg(bits_of(state, leg), legs[leg], currents[leg]) << first_bit(leg);
  }
  return static_cast<std::int32_t>(after);
}

}  // namespace pwmstage::network
