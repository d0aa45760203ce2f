#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "pwmstage/bench/scenario/scenario.hpp"
#include "pwmstage/network/board.hpp"
#include "pwmstage/network/network.hpp"
#include "pwmstage/parts/winding.hpp"

// A scenario as a Board. Its parts are `supply`, each bank's part_name(), each other part's
// section, and each axis's part_name_of().

namespace pwmstage {

/// `axis`, or for a named one `axes.NAME`.
std::string part_name_of(const Axis& axis);

/// With no axis yet, and its capacitors at `link_voltage`.
Board link_board(const Link& link, Voltage link_voltage);

/// The winding's EMF is that of the rotor, if there is one.
void add_axis(Board& board, const std::string& name, const Bridge& bridge, const Winding& winding,
              const std::optional<Rotor>& rotor);

/// At rest, with the values that it has after so many events.
Board board_of(const Scenario& scenario, std::size_t events = 0);

/// A plain load with the EMF that a network has for it at time zero.
Load load_of(const Network& network, const std::string& axis, Load load);

}  // namespace pwmstage
