// A program with no sc_main() links, if it uses only the solver.

#include <cmath>

#include "pwmstage/network/network.hpp"
#include "pwmstage/parts/dc_supply.hpp"
#include "pwmstage/parts/winding.hpp"

int main() {
  using namespace pwmstage;
  Board board(48.0 * si::volts);
  board.add("supply", IdealLink{48.0 * si::volts});
  Load coil;
  coil.resistance = 2.0 * si::ohms;
  coil.inductance = 2e-3 * si::henrys;
  board.add_axis("coil", Bridge{}, Winding{coil});
  Network network(board);
  network.set_legs(0, {LegState::high, LegState::low});
  network.advance(1e-3 * si::seconds);
  return std::abs(network.leg_current(0, 0).value() - 24 * (1 - std::exp(-1))) < 1e-9 ? 0 : 1;
}
