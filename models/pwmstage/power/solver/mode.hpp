#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "pwmstage/power/legs.hpp"
#include "pwmstage/power/parameters.hpp"
#include "pwmstage/power/solver/propagator.hpp"
#include "pwmstage/power/solver/state.hpp"

namespace pwmstage::solver {

/// What conducts.
struct Topology {
  static constexpr std::size_t path_kinds = 5;
  static constexpr std::size_t count = 2 * path_kinds * path_kinds * path_kinds;

  std::array<Path, max_legs> paths{};
  bool supply_conducts = true;

  [[nodiscard]] std::size_t index() const {
    std::size_t index = supply_conducts ? 1 : 0;
    for (const Path path : paths) {
      index = index * path_kinds + static_cast<std::size_t>(path);
    }
    return index;
  }
};

/// A condition under which a topology holds: a diode's current, or its reverse voltage, is not
/// negative.
struct Guard {
  Row margin;
  double floor;  // The least overshoot that counts
  Topology next;

  /// A little below zero, so that rounding noise cannot make a diode chatter.
  [[nodiscard]] double trip_level(const State& state) const {
    return -floor - 1e-14 * margin.cwiseAbs().dot(state.cwiseAbs());
  }
};

/// A mode's waveforms. Those that a meter integrates come first, with phases B and C last.
enum Output : Eigen::Index {
  capacitor_out,
  supply_out,
  link_out,
  phase_a_out,
  phase_b_out,
  phase_c_out,
  bridge_out,
  load_voltage_out
};

/// The linear circuit of one topology.
struct Mode {
  Mode(const StageParameters& stage, const Topology& conducting);

  /// Sets exactly what the topology fixes, such as the zero current of a leg that has no path.
  void constrain(Eigen::Map<State> state) const;

  /// Whether it is sure, at a glance, that no guard fails within `span`.
  [[nodiscard, gnu::always_inline]] bool surely_holds(const State& state, const Motion& rates,
                                                      double span) const {
    if (guards.empty() || !propagator.is_short(span)) {
      return guards.empty();
    }
    const Motion reach = propagator.reach(rates, span);
    bool holds = true;
    for (const Guard& guard : guards) {
      holds &= guard.margin.dot(state) > guard.margin.head<moving_size>().cwiseAbs().dot(reach);
    }
    return holds;
  }

  std::uint64_t serial;  // No two modes share one, as they may an address.
  Topology topology;
  /// Every leg and the supply conduct, so nothing is fixed, and the currents' signs settle the
  /// diodes.
  bool is_plain = false;
  Propagator propagator;
  std::vector<Guard> guards;

  std::array<Row, max_legs> leg_current;
  std::array<Row, max_legs> back_emf;  // By phase
  Eigen::Matrix<double, load_voltage_out + 1, state_size> outputs;
  /// The bridge draws this many times, 1, 0 or −1, the current of one phase.
  int polarity = 0;
  Output drawn_phase = phase_a_out;
  StorageSquare energy;  // See energy_weights()

 private:
  void solve_bridge();
  void solve_link(const StageParameters& stage, Dynamics& dynamics);
  void solve_load(const StageParameters& stage, Dynamics& dynamics);
  void guard_leg(const StageParameters& stage, std::size_t leg, const Row& floating_voltage);
  void guard_open_bridge(const StageParameters& stage, const std::array<Row, max_legs>& emf);

  std::size_t legs_;
  std::size_t conducting_legs_ = 0;
  bool link_is_pinned_ = false;  // Nothing at all stands between the supply and the capacitor.
};

}  // namespace pwmstage::solver
