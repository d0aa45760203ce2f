#pragma once

#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "pwmstage/core/parameters.hpp"
#include "pwmstage/network/netlist.hpp"

namespace pwmstage {

namespace network {
struct Description;
}

/// What is on a DC link: parts across it, and axes, each a bridge with its load. A part or a load
/// is any copyable type that has `void describe(Netlist&) const`.
///
///     Board board(48.0 * si::volts);
///     board.add("supply", DcSupply{supply});
///     board.add("bulk", CapacitorBank{470e-6 * si::farads, 45e-3 * si::ohms});
///     board.add_axis("left", bridge, Winding{load});
///
/// Names must differ, or std::invalid_argument is thrown.
class Board {
 public:
  /// The capacitors' voltage at time zero.
  explicit Board(Voltage initial_link_voltage) : initial_link_voltage_(initial_link_voltage) {}

  template <typename Part>
  Board& add(std::string name, Part part) {
    return add_entry({std::move(name), describer_of(std::move(part)), std::nullopt});
  }

  /// Axes are numbered from zero, in the order that they are added.
  template <typename Part>
  Board& add_axis(std::string name, const Bridge& bridge, Part load) {
    return add_entry({std::move(name), describer_of(std::move(load)), bridge});
  }

 private:
  friend struct network::Description;

  using Describer = std::function<void(Netlist&)>;

  struct Entry {
    std::string name;
    Describer describe;
    std::optional<Bridge> bridge;
  };

  template <typename Part>
  static Describer describer_of(Part part) {
    return [part = std::move(part)](Netlist& net) { part.describe(net); };
  }

  Board& add_entry(Entry entry);

  Voltage initial_link_voltage_;
  std::vector<Entry> entries_;
};

}  // namespace pwmstage
