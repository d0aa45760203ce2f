#pragma once

#include <exception>
#include <memory>
#include <optional>
#include <vector>

#include "pwmstage/network/network.hpp"
#include "pwmstage/network/solver/chatter.hpp"
#include "pwmstage/network/solver/motion.hpp"
#include "pwmstage/network/solver/shaft.hpp"
#include "pwmstage/network/solver/topology_cache.hpp"

namespace pwmstage::network {

/// Is told what happens between steps, which a probe does not see.
class Follower {
 public:
  virtual ~Follower() = default;
  /// The stores have jumped, to fit a topology.
  virtual void follow_fit(const Topology& topology, const Values& jumps) = 0;
  /// A guard has been reached. Fits may follow, and then the topology that goes on from there.
  virtual void follow_guard(std::size_t guard) = 0;
  virtual void follow_entry() = 0;
};

/// What is inside a Network: it takes the values through time, and from topology to topology.
class Stepper {
 public:
  explicit Stepper(const Board& board);

  static Stepper& of(Network& network) { return *network.stepper_; }
  static const Stepper& of(const Network& network) { return *network.stepper_; }

  void set_board(const Board& board);
  /// Takes effect with enter_legs(), or with time.
  void set_legs(std::size_t axis, const LegStates& legs);
  /// Makes topology(), values() and signal() those of the legs as they now are.
  void enter_legs() { take_legs(true); }
  void advance(double span, const std::vector<NetworkProbe*>& probes);

  [[nodiscard]] bool has_failed(const NetworkProbe* probe) const {
    return std::find(failed_probes_.begin(), failed_probes_.end(), probe) != failed_probes_.end();
  }

  [[nodiscard]] const Description& layout() const { return cache_->layout(); }
  [[nodiscard]] const Topology& topology() const { return *now_.topology; }
  [[nodiscard]] const Values& values() const { return now_.values; }
  [[nodiscard]] const std::vector<LegStates>& legs() const { return legs_; }
  [[nodiscard]] double time() const { return static_cast<double>(time_); }
  [[nodiscard]] const std::vector<Shaft>& shafts() const { return shafts_; }
  [[nodiscard]] double signal(std::size_t index) const;
  /// Over the step that a probe is shown.
  [[nodiscard]] Wave wave(std::size_t signal) const;
  [[nodiscard]] double signal_on_arrival(std::size_t index) const {
    return (is_switched_ ? arrived_ : now_).signal(index);
  }
  /// What the inductors lost as they jumped, just before the step that a probe is shown.
  [[nodiscard]] double jump_loss() const { return now_.jump_loss; }

  // For finding steady states

  /// Goes back to time zero, with the sources of `values`, the rotors as the board starts them, and
  /// the stores as they are.
  void rewind(const Values& values);
  /// How fast each value is changing.
  [[nodiscard]] Values slopes() const;
  /// Takes all the values, and finds the diodes that suit them.
  void assume(const Values& values);
  /// Holds every part that has hysteresis in one state, or lets them go.
  void hold_hysteresis(std::optional<std::int32_t> state);
  /// How often such a part has switched on.
  [[nodiscard]] std::size_t turn_ons() const { return turn_ons_; }
  [[nodiscard]] std::size_t turn_offs() const { return turn_offs_; }
  void set_follower(Follower* follower) { follower_ = follower; }

 private:
  struct Moment {
    PartStates states;
    Values values;
    std::shared_ptr<const Topology> topology;
    double jump_loss = 0;
    std::size_t fitting_hash = 0;  // Of what the values last fitted

    [[nodiscard]] double signal(std::size_t index) const {
      return topology->value(topology->signals[index], values);
    }
  };
  struct Event {
    std::size_t guard;
    double place;
  };

  void take_legs(bool keeps_arrival);
  /// Says whether any has changed since time arrived here.
  bool switch_bridges();
  void switch_bridge(std::size_t axis);
  void start_shafts();
  void force(double span);
  void enter();
  [[nodiscard]] std::optional<Topology::Change> refusal() const;
  void find_margins();
  [[nodiscard]] std::optional<Topology::Change> failed_guard() const;
  void fit();
  void apply(Topology::Change change);
  [[nodiscard]] bool fits_already() const {
    const Topology& own = topology();
    return !own.coupling && (own.fitting.rows() == 0 || own.fitting_hash == now_.fitting_hash);
  }
  [[nodiscard]] bool heeds(std::size_t guard) const {
    return !holds_hysteresis_ || !now_.topology->changes[guard].is_hysteresis;
  }
  std::optional<Event> first_event();
  bool leap(double span, const std::vector<NetworkProbe*>& probes);
  void walk(double span, const std::vector<NetworkProbe*>& probes);
  void finish_step(double span, const std::vector<NetworkProbe*>& probes);
  double take_step(double left, const std::vector<NetworkProbe*>& probes);
  void show(const std::vector<NetworkProbe*>& probes);
  [[nodiscard]] std::string at_this_time() const;

  std::shared_ptr<TopologyCache> cache_;
  Moment now_;
  /// Gates that change at one instant may come one by one, in delta cycles. Each change starts
  /// again from the moment as it arrived, so that a state between them leaves no mark.
  Moment arrived_;
  std::vector<LegStates> arrived_legs_;
  bool has_new_legs_ = false;  // Since time arrived here
  bool are_legs_pending_ = false;
  bool is_switched_ = false;  // So that `arrived_` counts

  std::vector<LegStates> legs_;
  long double time_ = 0;
  std::vector<double> phase_shifts_;
  Chatter chatter_;
  bool holds_hysteresis_ = false;
  std::size_t turn_ons_ = 0;
  std::size_t turn_offs_ = 0;
  Follower* follower_ = nullptr;

  std::vector<Shaft> shafts_;
  Forcing forcing_;
  Motion motion_;
  Values jumps_;
  std::vector<double> margins_;  // Of the guards
  bool knows_margins_ = false;
  std::vector<double> reaches_;
  std::vector<const NetworkProbe*> failed_probes_;
  std::exception_ptr probe_failure_;
};

/// Lets the library's own code make a step, and work on its waves.
struct StepAccess {
  static NetworkStep make(const Stepper& stepper, const Motion& motion) {
    return {stepper, motion};
  }
  static const Stepper& stepper(const NetworkStep& step) { return step.stepper_; }
  static const Motion& motion(const NetworkStep& step) { return step.motion_; }
};

}  // namespace pwmstage::network
