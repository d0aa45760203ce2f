#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "pwmstage/network/board.hpp"

namespace pwmstage::network {

using detail::Term;
using detail::Terms;

/// Each part's Netlist::state(). An axis has two: its load's, then its bridge's.
using PartStates = std::vector<std::int32_t>;

/// A whole board in one state of its parts, as they have described themselves.
///
/// The solver's values are the stores, which are the inductors' currents and the capacitors'
/// voltages, and then the sources. With sources among them, the network has no forcing term.
struct Description {
  /// The signals that every network has. The parts' reports follow.
  enum Total : std::size_t {
    link_voltage,
    supply_current,
    capacitor_current,
    bridge_current,
    totals
  };

  struct Edge {
    std::size_t from;
    std::size_t to;
    bool conducts;
    double ohms;
    std::optional<std::size_t> inductor;  ///< Its place among the stores
    std::optional<std::size_t> capacitor;
    Terms drop;
    Account heat_account;
    Account drop_account;
    std::size_t part;
    std::optional<std::size_t> diode_guard;
  };

  struct Store {
    bool is_capacitor;
    double size;  ///< In farads or henrys
    double initial;
    bool is_rotor = false;  ///< A brushed one, whose voltage is its EMF
    double leak = 0;        ///< A capacitor loses this current for each volt.
    /// And as many amperes besides as this source has volts, so that a new load derives nothing.
    std::optional<std::size_t> drain{};
  };

  struct Shaft {
    /// Its signals, in their order. A brushed rotor has only the first two.
    enum Report : std::size_t {
      speed,
      torque,
      first_hall,
      alpha_current = first_hall + 3,
      beta_current,
      alpha_slope,
      beta_slope
    };

    Rotor rotor;
    std::size_t part;
    std::size_t first_signal;
    double ohms;  ///< Of a winding
    double henrys;
    /// With three phases, the place of its α EMF among the driven sources. The β one is next.
    std::optional<std::size_t> first_driven{};
  };

  /// Two sources that turn: `sine`, and its cosine in the next place.
  struct Oscillator {
    std::size_t sine;
    double omega;
    double peak;
    double angle;
  };

  struct Guard {
    Terms margin;
    std::size_t part;
    std::int32_t next;
  };

  struct Part {
    std::string name;
    std::size_t first_store;
    std::size_t first_source;
    std::size_t first_signal;
    std::optional<std::size_t> current;     ///< Its place among the signals
    std::optional<std::string> hysteresis;  ///< Its advice
  };

  struct Axis {
    std::size_t load;  ///< Its place among the parts. The bridge is next.
    Bridge bridge;
    std::size_t first_node;
    std::size_t first_signal;  ///< See BridgeLegs::Report
    std::optional<std::size_t> shaft{};
  };

  /// The sources that a board has last, if it is split. Split says what they are.
  enum PortValue : std::size_t { port_current, port_source, port_voltage, port_values };

  /// Empty `states` are all zero.
  Description(const Board& board, const PartStates& states);

  /// A board with no axes, and last a part in their place: an inductance of 1/`admittance`, if that
  /// is above zero, in series with a resistance and a driven source.
  static Board link_of(const Board& board, double admittance, double ohms);
  /// One axis of a board, and last a bare source in the link's place.
  static Board axis_of(const Board& board, std::size_t axis);

  [[nodiscard]] std::size_t value_count() const { return stores.size() + sources.size(); }
  [[nodiscard]] bool has_hysteresis() const {
    return std::any_of(parts.begin(), parts.end(), [](auto& part) { return part.hysteresis; });
  }
  /// Whether the same values, parts and signals mean the same in both.
  [[nodiscard]] bool has_layout_of(const Description& other) const;
  /// Throws std::invalid_argument unless they do, for another state of the same board.
  void require_layout_of(const Description& other) const;
  /// The values at a time, with the stores as they start.
  [[nodiscard]] std::vector<double> initial_values(
      double time, const std::vector<double>& phase_shifts = {}) const;

  std::size_t nodes = 2;
  std::vector<Edge> edges;
  std::vector<Store> stores;
  std::vector<double> sources{1};
  std::vector<Oscillator> oscillators;
  std::vector<std::size_t> driven;  ///< The sources that a Forcing moves

  std::vector<Guard> guards;
  std::vector<std::string> signal_names{"link_voltage", "supply_current", "capacitor_current",
                                        "bridge_current"};
  std::vector<Terms> signals{{{Term::Kind::node_voltage, Netlist::link().index, 1}}, {}, {}, {}};
  std::vector<Part> parts;
  std::vector<Axis> axes;
  std::vector<Shaft> shafts;
  bool has_an_ideal_link = false;
  /// It has so many legs that its topologies are too many to derive whole.
  bool is_split = false;

  // For the part that is describing itself
  Voltage initial_link_voltage;
  std::int32_t state = 0;
  bool is_of_an_axis = false;

 private:
  void add_part(const std::string& name, const Board::Describer& describe,
                const PartStates& states);
};

}  // namespace pwmstage::network
