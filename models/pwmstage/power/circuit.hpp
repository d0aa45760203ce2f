#pragma once

#include <array>
#include <exception>
#include <memory>
#include <stdexcept>
#include <vector>

#include "pwmstage/power/legs.hpp"
#include "pwmstage/power/parameters.hpp"
#include "pwmstage/power/segment.hpp"
#include "pwmstage/units.hpp"

namespace pwmstage {

namespace solver {
class ModeCache;
struct Topology;
}  // namespace solver

/// The circuit could not be solved. The message says why.
class SolverError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// What the inductors and the capacitor hold. The default is rest.
struct CircuitState {
  Current current_a;  ///< The load current
  Current current_b;  ///< Three legs only
  Voltage link_rise;  ///< The capacitor's own voltage, less the supply's
  Current lead_current;
};

/// The bridge's switches and diodes, the load and the DC link, solved together and exactly, as a
/// value with no kernel. Copy one to look ahead; copies share a cache, so keep them to one thread.
///
///     Circuit circuit(stage);
///     circuit.set_legs({LegState::high, LegState::low});
///     circuit.advance(25e-6 * si::seconds, {&meter});
///     circuit.leg_current(0);
class Circuit {
 public:
  /// Starts at time zero with every leg open. Throws std::invalid_argument, naming the parameter,
  /// for one that makes no sense.
  explicit Circuit(const StageParameters& parameters, const CircuitState& state = {});

  /// Goes back to time zero.
  void restart(const CircuitState& state);
  /// The currents, the capacitor's voltage and the phase of the EMF carry over.
  void set_parameters(const StageParameters& parameters);
  void set_legs(const LegStates& legs);
  /// Finds each diode's turn-on and turn-off on the way. The probes do not affect the result.
  void advance(Time span, const std::vector<Probe*>& probes = {});

  [[nodiscard]] Time time() const { return time_ * si::seconds; }
  [[nodiscard]] const StageParameters& parameters() const { return parameters_; }
  [[nodiscard]] const LegStates& legs() const { return legs_; }
  [[nodiscard]] CircuitState state() const;
  /// Out of a leg and into the load. Leg 0's is the load current.
  [[nodiscard]] Current leg_current(std::size_t leg) const;
  /// As time arrived here, before any set_legs() of this instant made it step. So a sensor reads
  /// the same whether it runs before or after the bridge.
  [[nodiscard]] Voltage link_voltage() const;

 private:
  friend class LoadAndLink;

  void resume_from(const CircuitState& state);
  void load_emf();
  void choose_paths(bool supply_conducts);
  void enter(const solver::Topology& topology);
  double follow_mode(double span, const std::vector<Probe*>& probes);
  double walk(double span, const std::vector<Probe*>& probes, bool may_switch);
  void show(const Segment& segment, const std::vector<Probe*>& probes);
  void pass_time(double span);

  StageParameters parameters_;
  std::shared_ptr<solver::ModeCache> modes_;
  const solver::Mode* mode_ = nullptr;
  const solver::Mode* arrived_in_ = nullptr;
  LegStates legs_{};
  alignas(16) std::array<double, 9> state_{};  // So that no pair straddles a cache line
  double time_ = 0;
  double time_carry_ = 0;   // What rounding has dropped from time_
  double phase_shift_ = 0;  // Keeps the EMF continuous across changes of its frequency
  std::vector<Probe*> wanting_segments_;
  // Of the last advance()
  std::vector<const Probe*> failed_probes_;
  std::exception_ptr probe_failure_;
};

}  // namespace pwmstage
