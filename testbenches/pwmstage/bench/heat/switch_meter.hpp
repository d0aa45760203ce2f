#pragma once

#include <array>
#include <optional>
#include <vector>

#include "pwmstage/bench/scenario/scenario.hpp"
#include "pwmstage/network/network.hpp"

namespace pwmstage {

/// What one switch and its diode have been through.
struct SwitchWork {
  double square = 0;        ///< ∫ i² dt, while it is closed
  double diode_charge = 0;  ///< ∫ |i| dt, while its diode conducts
  double edge_volts = 0;    ///< Σ V, over the edges that it drives
  double edge_power = 0;    ///< Σ V·|I|, likewise
  double jump_energy = 0;   ///< What the link's inductances lost at those edges
};

/// Of each axis's switches, in the order of BridgeHeat's.
struct BoardWork {
  double seconds = 0;
  std::vector<std::array<SwitchWork, 2 * max_legs>> axes;

  [[nodiscard]] BoardWork since(const BoardWork& earlier) const;
};

/// Follows each leg from rail to rail. An edge belongs to the switch that carries the current
/// forward: the high one if it flows out of the leg. The other turns on and off across its diode.
class SwitchMeter : public NetworkProbe {
 public:
  /// It keeps a reference to the scenario.
  SwitchMeter(const Scenario& scenario, const Network& network);

  void observe(const NetworkStep& step) override;

  /// Adds the edges from a steady state's end back to its start.
  void close_the_cycle();

  [[nodiscard]] const BoardWork& work() const { return work_; }
  /// The fastest that edges have changed the link's current, in A/s.
  [[nodiscard]] double steepest() const { return steepest_; }

 private:
  /// A leg as a step begins.
  struct Stand {
    bool is_high;
    bool is_closed;  // By a switch, not a diode
    double amperes;
    double volts;
    double time;
  };
  struct Leg {
    std::size_t axis;
    std::size_t number;
    SignalId current;
    std::optional<Stand> first{};
    std::optional<Stand> last{};
  };
  struct Edge {
    double time;
    double length;
    double slope;
  };

  template <typename Curve>
  void add(Leg& leg, LegState state, const Curve& current, double start, double volts, double span);
  void arrive(Leg& leg, const Stand& now);
  void end_instant(double jump_energy);

  const Scenario& scenario_;
  std::vector<Leg> legs_;
  BoardWork work_;
  std::vector<Edge> edges_;           // Those that may still be under way
  std::vector<SwitchWork*> drivers_;  // Of this instant's edges
  std::optional<double> first_jump_energy_;
  double steepest_ = 0;
};

}  // namespace pwmstage
