#include "pwmstage/network/solver/settling.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "pwmstage/network/solver/bridge_legs.hpp"
#include "pwmstage/network/solver/cycle_run.hpp"

namespace pwmstage::network {
namespace {

constexpr double wanted_spread = 2e-3;
// The spread that will do widens with the work, to a tenth after a quarter of a minute or so.
constexpr double most_work = 1e8;
constexpr double widest_spread = 0.1;

double energy_of(const Stepper& stepper) {
  double energy = 0;
  for (std::size_t store = 0; store < stepper.topology().stores.size(); ++store) {
    energy += stepper.topology().stores[store].size * std::pow(stepper.values()[store], 2) / 2;
  }
  return energy;
}

/// Some whole cycles, and what they showed.
class Stretch : private NetworkProbe {
 public:
  /// Runs until the end of the cycle with the last wanted round, or for `most_cycles`. A round is a
  /// turn-on of a part with hysteresis, or with no such part a cycle. `work` counts the values that
  /// are stepped.
  Stretch(Stepper& stepper, const Schedule& cycle, EmfAim& aim, std::size_t wanted_rounds,
          std::size_t most_cycles, double& work)
      : start(stepper),
        aim_(&aim),
        work_(&work),
        has_hysteresis_(stepper.layout().has_hysteresis()) {
    const Description& layout = stepper.layout();
    for (const Description::Axis& axis : layout.axes) {
      signals_.push_back(axis.first_signal + BridgeLegs::first_leg_current);
    }
    for (const Description::Part& part : layout.parts) {
      if (part.current) {
        signals_.push_back(*part.current);
      }
    }
    squares_.resize(signals_.size());
    aim.restart();
    for (; !is_whole && cycles < most_cycles && work < most_work; ++cycles) {
      run_cycle(stepper, cycle, {this});
      rounds = has_hysteresis_ ? stepper.turn_ons() - start.turn_ons() : cycles + 1;
      is_whole = rounds >= wanted_rounds;
    }
    duration = static_cast<double>(cycles) * cycle.duration;
    misses = aim.misses(start.values(), flow_, duration);
    // What is left in the stores has not been burnt, and an RMS value feels half of that share.
    imbalance_ = burnt_ > 0 ? std::abs(energy_of(stepper) - energy_of(start)) / burnt_ / 2 : 1;
  }

  [[nodiscard]] double spread_from(const Stretch& earlier) const {
    const double least =
        1e-2 * std::sqrt(*std::max_element(squares_.begin(), squares_.end()) / duration);
    double spread = imbalance_;
    for (std::size_t index = 0; index < squares_.size(); ++index) {
      spread =
          std::max(spread, std::abs(rms(index) - earlier.rms(index)) / std::max(rms(index), least));
    }
    return spread;
  }

  /// As a share of the load's current.
  [[nodiscard]] double miss() const {
    return std::sqrt(std::inner_product(misses.begin(), misses.end(), misses.begin(), 0.0)) /
           std::max(rms(0), aim_->wanted_amperes());
  }

  Stepper start;
  std::size_t cycles = 0;
  std::size_t rounds = 0;
  double duration = 0;
  bool is_whole = false;
  std::vector<double> misses;

 private:
  [[nodiscard]] double rms(std::size_t index) const {
    return std::sqrt(std::max(squares_[index], 0.0) / duration);
  }

  void observe(const NetworkStep& step) override {
    const Motion& motion = StepAccess::motion(step);
    const Topology& topology = motion.topology();
    *work_ += static_cast<double>(motion.start().size() + 5);
    for (std::size_t index = 0; index < signals_.size(); ++index) {
      squares_[index] +=
          motion.wave(topology.signals[signals_[index]]).mean_square() * motion.span();
    }
    for (const Topology::Loss& loss : topology.losses) {
      if (!has_hysteresis_ || start.layout().parts[loss.part].hysteresis) {
        burnt_ += loss.ohms * motion.wave(loss.current).mean_square() * motion.span();
      }
    }
    aim_->begin_step(motion.span());
    aim_->add(motion, flow_);
  }

  EmfAim* aim_;
  double* work_;
  bool has_hysteresis_;
  std::vector<std::size_t> signals_;
  std::vector<double> squares_;
  double burnt_ = 0;
  double imbalance_ = 0;
  EmfAim::Flows flow_ = aim_->no_flows();
};

/// Moves the EMF towards its aim between stretches, by a gain that follows how well that goes.
class EmfSteering {
 public:
  explicit EmfSteering(const EmfAim& aim) : aim_(aim) {}

  void steer(Stepper& stepper, const Stretch& stretch) {
    const std::vector<double>& misses = stretch.misses;
    if (last_) {
      const std::vector<double>& earlier = last_->misses;
      const double left = std::inner_product(misses.begin(), misses.end(), earlier.begin(), 0.0) /
                          std::inner_product(earlier.begin(), earlier.end(), earlier.begin(), 0.0);
      gain_ = std::min(gain_ / std::clamp(1 - left, 0.7, 2.0), 1.0);
    }
    last_ = stretch;
    before_ = stepper;
    correct(stepper, stretch);
  }

  /// After a stretch in which the brake did not turn on, this takes a shorter step than the last.
  /// If there was none, it keeps the current up while the link charges.
  void recover(Stepper& stepper, const Stretch& stretch) {
    if (last_) {
      gain_ /= 3;
      stepper = *before_;
    } else if (stretch.miss() > 0.3) {  // The link holds the current, and the brake does not move.
      ++stalls_;
    }
    correct(stepper, last_ ? *last_ : stretch);
  }

  [[nodiscard]] bool has_steered() const { return last_.has_value(); }
  [[nodiscard]] bool is_stuck() const { return gain_ < 1e-3 || stalls_ > 6; }

 private:
  void correct(Stepper& stepper, const Stretch& stretch) const {
    Values values = stepper.values();
    aim_.correct(values, stretch.start.values(), stretch.misses, stretch.duration, gain_);
    stepper.assume(values);
  }

  const EmfAim& aim_;
  double gain_ = 1;
  int stalls_ = 0;
  std::optional<Stretch> last_;
  std::optional<Stepper> before_;
};

class Settling {
 public:
  Settling(Stepper stepper, const Schedule& cycle, EmfAim& aim)
      : stepper_(std::move(stepper)),
        cycle_(cycle),
        aim_(aim),
        steering_(aim),
        has_hysteresis_(stepper_.layout().has_hysteresis()),
        steers_(!aim.unknowns().empty()),
        most_cycles_(1 + 1024 / cycle.switchings) {}

  Settled run() {
    while (work_ < most_work / (has_hysteresis_ ? 1 : 4) && !steering_.is_stuck()) {
      // With the wrong EMF the brake may never turn on, so a stretch cannot wait for good.
      Stretch stretch(stepper_, cycle_, aim_, rounds_,
                      steers_ && has_hysteresis_ ? most_cycles_ : SIZE_MAX, work_);
      if (!stretch.is_whole) {
        recover(stretch);
        continue;
      }
      miss_ = steers_ ? stretch.miss() : 0;
      const double spread = earlier_ ? std::max(stretch.spread_from(*earlier_), miss_) : HUGE_VAL;
      if (spread < std::max(widest_spread * work_ / most_work, rounds_ >= 4 ? wanted_spread : 0)) {
        return {std::move(stretch.start), stretch.cycles, spread};
      }
      plan_the_next(std::move(stretch), spread);
    }
    throw SolverError("no steady state was found: " + reason());
  }

 private:
  void recover(const Stretch& stretch) {
    most_cycles_ *= steering_.has_steered() ? 1U : 2U;
    if (steers_) {
      steering_.recover(stepper_, stretch);
    }
  }

  void plan_the_next(Stretch stretch, double spread) {
    // The first stretch is no whole cycle of the brake.
    const bool is_off_aim = earlier_ && miss_ > wanted_spread / 2;
    const bool lengthens = earlier_ && work_ < most_work / 5 &&
                           (!is_off_aim || spread > 3 * miss_ || stretch.cycles < 256);
    rounds_ = (lengthens ? 2U : 1U) * stretch.rounds;
    most_cycles_ = std::max(most_cycles_, 8 * stretch.cycles);
    if (is_off_aim) {
      steering_.steer(stepper_, stretch);
    }
    earlier_ = std::move(stretch);
  }

  [[nodiscard]] std::string reason() const {
    if (!has_hysteresis_) {
      return "the search did not settle, as when an undamped link resonates at a harmonic, or no "
             "EMF gives the wanted current";
    }
    if (steering_.is_stuck() || miss_ > widest_spread) {
      return "the load current follows the link as the brake chops it, and no steady EMF gave the "
             "wanted mean. Give the EMF instead of the current";
    }
    return "the brake's own cycle holds too many PWM periods to average over";
  }

  Stepper stepper_;
  const Schedule& cycle_;
  EmfAim& aim_;
  EmfSteering steering_;
  bool has_hysteresis_;
  bool steers_;
  std::size_t most_cycles_;
  std::size_t rounds_ = 1;
  std::optional<Stretch> earlier_;
  double miss_ = 0;
  double work_ = 0;
};

}  // namespace

Settled settle(Stepper stepper, const Schedule& cycle, EmfAim& aim) {
  return Settling(std::move(stepper), cycle, aim).run();
}

}  // namespace pwmstage::network
