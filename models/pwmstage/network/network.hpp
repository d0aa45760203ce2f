#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "pwmstage/core/legs.hpp"
#include "pwmstage/core/solver_error.hpp"
#include "pwmstage/network/board.hpp"
#include "pwmstage/network/step.hpp"

namespace pwmstage {

namespace network {
class Stepper;
}

/// A board's parts, bridges and loads, solved together and exactly, as a value with no kernel. Copy
/// one to look ahead; copies share a cache, so keep them to one thread.
///
///     Network network(board);
///     network.set_legs(0, {LegState::high, LegState::low});
///     network.advance(25e-6 * si::seconds, {&meter});
///     network.value("bulk.current");
///
/// Besides what its parts report, it has the signals `link_voltage`, `supply_current`,
/// `capacitor_current` and `bridge_current`, and for each axis `AXIS.bridge_current`,
/// `AXIS.load_voltage` and `AXIS.leg_a_current`, `_b_` and `_c_`.
class Network {
 public:
  /// Starts at time zero with every leg open. Throws std::invalid_argument, naming the part, for
  /// one that makes no sense. Any call that switches or advances may throw SolverError.
  explicit Network(const Board& board);
  Network(const Network& other);
  Network(Network&& other) noexcept;
  Network& operator=(const Network& other);
  Network& operator=(Network&& other) noexcept;
  ~Network();

  /// The same parts with other values. Currents, voltages and states carry over, as does every
  /// SignalId. Throws std::invalid_argument if the parts differ.
  void set_board(const Board& board);
  /// The same, and back to time zero. Sines and rotors start again as this board has them, but a
  /// free brushed rotor keeps its speed.
  void restart(const Board& board);
  void set_legs(std::size_t axis, const LegStates& legs);
  /// Finds each switching of a part on the way. The probes do not affect the result.
  void advance(Time span, const std::vector<NetworkProbe*>& probes = {});

  /// Whether that probe threw in the last advance().
  [[nodiscard]] bool has_failed(const NetworkProbe& probe) const;

  [[nodiscard]] Time time() const;
  [[nodiscard]] std::size_t axes() const;
  [[nodiscard]] std::size_t leg_count(std::size_t axis) const;
  [[nodiscard]] const LegStates& legs(std::size_t axis) const;
  /// Out of a leg and into the load. Leg 0's is the load current.
  [[nodiscard]] Current leg_current(std::size_t axis, std::size_t leg) const;
  /// As time arrived here, before any set_legs() of this instant made it step. So a sensor reads
  /// the same whether it runs before or after the bridge.
  [[nodiscard]] Voltage link_voltage() const;

  /// Empty unless the axis has a rotor.
  [[nodiscard]] std::optional<ShaftState> shaft(std::size_t axis) const;

  [[nodiscard]] const std::vector<std::string>& signal_names() const;
  /// Throws std::invalid_argument if there is none of that name.
  [[nodiscard]] SignalId signal(std::string_view name) const;
  [[nodiscard]] SignalId leg_signal(std::size_t axis, std::size_t leg) const;
  /// Now, in SI units.
  [[nodiscard]] double value(SignalId signal) const;
  [[nodiscard]] double value(std::string_view name) const { return value(signal(name)); }

 private:
  friend class network::Stepper;

  std::unique_ptr<network::Stepper> stepper_;
};

}  // namespace pwmstage
