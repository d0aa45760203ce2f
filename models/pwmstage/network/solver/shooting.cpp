// Diodes make the cycle's map linear in pieces, with flats and sharp kinks between them. A Newton
// step that would go far past a kink stops just beyond it, and the next goes on with the slopes
// there. A passive network never widens the energy between two states, so with the unknowns scaled
// to energy that path leads to the answer, as in Katzenelson's method.

#include "pwmstage/network/solver/shooting.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "pwmstage/network/solver/cycle_run.hpp"

namespace pwmstage::network {
namespace {

using Eigen::Index;
using Eigen::VectorXd;

VectorXd vector_of(const std::vector<double>& numbers) {
  return VectorXd::Map(numbers.data(), static_cast<Index>(numbers.size()));
}

/// The greatest of the capacitors' voltages, the sources and the drops.
double volts_of(const Description& layout, const Values& values) {
  double volts = 1e-3;
  for (std::size_t index = 0; index < values.size(); ++index) {
    const std::size_t stores = layout.stores.size();
    if (index < stores ? layout.stores[index].is_capacitor : index > stores) {
      volts = std::max(volts, std::abs(values[index]));
    }
  }
  for (const Description::Edge& edge : layout.edges) {
    for (const Term& term : edge.drop) {
      volts = std::max(volts, term.index == 0 ? std::abs(term.weight) : 0);
    }
  }
  return volts;
}

/// Each of these is faster on most networks and stalls on a few, so the search takes turns.
struct Manner {
  /// A miss counts only by the step that it would take to mend it.
  bool forgives_fast_modes;
  /// A shortened step goes on for a cycle, though that may take it back over the kink.
  bool settles;
};

/// The unknowns and the residual of a start. It is empty before the first.
struct Secant {
  std::vector<double> unknowns;
  std::vector<double> residual;
};

/// One step of Newton's method.
class NewtonStep {
 public:
  using Slopes = std::vector<std::vector<double>>;

  /// If `slopes` are empty it works them out, and otherwise takes them to hold still.
  /// Given the `last` step, it first mends them to fit what that did, by Broyden's rule.
  NewtonStep(const Stepper& start, const Schedule& cycle, EmfAim& aim, Manner manner,
             Slopes& slopes, Secant* last = nullptr);

  /// How far the start is from the answer, in tolerances.
  [[nodiscard]] double error() const { return error_; }
  /// Goes only as far as the map stays nearly linear. Clears the slopes unless that is all the way.
  Stepper take();
  [[nodiscard]] Stepper take_on_trust() const { return start_at(1); }
  /// The whole step, from the states in which the cycle has left the parts.
  [[nodiscard]] Stepper take_from_the_end() const {
    Stepper stepper = run_.end();
    stepper.assume(values_at(1));
    return stepper;
  }

  /// How many steps the network has taken for this.
  [[nodiscard]] std::size_t work() const { return work_; }

 private:
  struct Trial {
    double share;
    double surprise;  // How far the residual is from its prediction, as a share of the first
    std::unique_ptr<CycleRun> run;
  };

  void weigh();
  void learn_from(Secant& last);
  void solve();
  void judge();
  [[nodiscard]] Values values_at(double share) const;
  [[nodiscard]] Stepper start_at(double share) const;
  Trial attempt(double share);
  [[nodiscard]] VectorXd scaled(const std::vector<double>& residual) const {
    return vector_of(residual).cwiseProduct(residual_scales_);
  }
  [[nodiscard]] bool is_current(Index unknown) const {
    const auto index = static_cast<std::size_t>(unknown);
    return index < stores_.size() && !stores_[index].is_capacitor;
  }

  const Stepper& start_;
  const Schedule& cycle_;
  EmfAim& aim_;
  const std::vector<Description::Store>& stores_;
  Slopes& slopes_;
  CycleRun run_;
  double duration_;
  double volts_;
  double amperes_;
  std::vector<std::size_t> places_;
  VectorXd scales_;  // To the root of an energy
  VectorXd residual_scales_;
  // All scaled
  VectorXd residual_;
  VectorXd step_;
  VectorXd fall_;  // Of the residual over the step, if all were linear
  Eigen::PartialPivLU<Eigen::MatrixXd> solver_;
  double full_step_ = 0;
  double error_ = 0;
  Manner manner_;
  std::size_t work_;
};

NewtonStep::NewtonStep(const Stepper& start, const Schedule& cycle, EmfAim& aim, Manner manner,
                       Slopes& slopes, Secant* last)
    : start_(start),
      cycle_(cycle),
      aim_(aim),
      stores_(start.topology().stores),
      slopes_(slopes),
      run_(start, nullptr, cycle, aim, slopes.empty()),
      duration_(cycle.duration),
      volts_(volts_of(start.layout(), start.values())),
      amperes_(std::max({run_.peak_amperes(), aim.wanted_amperes(), 1e-6})),
      manner_(manner),
      work_(run_.steps()) {
  if (slopes.empty()) {
    slopes = run_.slopes();
  }
  weigh();
  if (last != nullptr) {
    learn_from(*last);
  }
  solve();
  judge();
}

void NewtonStep::learn_from(Secant& last) {
  Secant now{{}, run_.residual()};
  for (const std::size_t place : places_) {
    now.unknowns.push_back(start_.values()[place]);
  }
  const Secant earlier = std::exchange(last, now);
  if (earlier.unknowns.empty()) {
    return;
  }
  const VectorXd move = vector_of(now.unknowns) - vector_of(earlier.unknowns);
  VectorXd surprise = vector_of(now.residual) - vector_of(earlier.residual);
  for (Index unknown = 0; unknown < move.size(); ++unknown) {
    surprise -= vector_of(slopes_[static_cast<std::size_t>(unknown)]) * move[unknown];
  }
  const double energy = move.cwiseProduct(scales_).squaredNorm();
  for (Index unknown = 0; unknown < move.size() && energy > 0; ++unknown) {
    VectorXd::Map(slopes_[static_cast<std::size_t>(unknown)].data(), move.size()) +=
        surprise * (move[unknown] * scales_[unknown] * scales_[unknown] / energy);
  }
}

void NewtonStep::weigh() {
  std::vector<double> scales;
  for (const Description::Store& store : stores_) {
    places_.push_back(places_.size());
    scales.push_back(std::sqrt(store.size));
  }
  std::vector<double> residual_scales = scales;
  for (std::size_t unknown = 0; unknown < aim_.unknowns().size(); ++unknown) {
    const double ohms = aim_.ohms(unknown, duration_);
    places_.push_back(aim_.unknowns()[unknown]);
    scales.push_back(std::sqrt(duration_ / ohms));
    residual_scales.push_back(std::sqrt(duration_ * ohms));
  }
  scales_ = vector_of(scales);
  residual_scales_ = vector_of(residual_scales);
}

void NewtonStep::solve() {
  const Index size = scales_.size();
  Eigen::MatrixXd stiffness(size, size);
  Index column = 0;
  for (const std::vector<double>& slope : slopes_) {
    stiffness.col(column) = -scaled(slope) / scales_[column];
    ++column;
  }
  residual_ = scaled(run_.residual());
  // A trace of damping keeps the step finite where nothing holds a store, as on a floating link.
  solver_.compute(stiffness + 1e-15 * Eigen::MatrixXd::Identity(size, size));
  step_ = solver_.solve(residual_);
  full_step_ = step_.norm();
  fall_ = stiffness * step_;
}

void NewtonStep::judge() {
  double energy = 0;
  for (std::size_t store = 0; store < stores_.size(); ++store) {
    energy += stores_[store].size * start_.values()[store] * start_.values()[store];
  }
  double reach = 0;
  for (Index unknown = 0; unknown < step_.size(); ++unknown) {
    const auto index = static_cast<std::size_t>(unknown);
    const double step = std::abs(step_[unknown] / scales_[unknown]);
    const double residual = std::abs(run_.residual()[index]);
    const bool is_store = index < stores_.size();
    const double rounding = is_store ? 1e-14 * std::sqrt(energy) / scales_[unknown] : 0;
    const double tolerance = (is_current(unknown) ? 1e-10 * amperes_ : 1e-12 * volts_) + rounding;
    // Where nothing holds a store the step is noise, but its charge or flux still shows a drift.
    const double drift = is_current(unknown) ? 1e-13 * volts_ : 1e-11 * amperes_;
    const double least_residual =
        is_store ? std::min(tolerance, drift * duration_ / stores_[index].size) + rounding / 1000
                 : 1e-11 * amperes_;
    // An aim may be missed with its EMF right, where a lossless load's current is wrong.
    const double distance =
        std::max(step / tolerance, residual / (is_store ? tolerance : 1e-9 * amperes_));
    error_ = std::max(error_, std::min(distance, residual / least_residual));
    reach = std::max(reach, is_current(unknown) ? 0 : step / (10 * volts_));
  }
  step_ /= std::max(reach, 1.0);
  fall_ /= std::max(reach, 1.0);
}

Values NewtonStep::values_at(double share) const {
  Values values = start_.values();
  Index unknown = 0;
  for (const std::size_t place : places_) {
    values[place] += share * step_[unknown] / scales_[unknown];
    ++unknown;
  }
  return values;
}

Stepper NewtonStep::start_at(double share) const {
  Stepper stepper = start_;
  stepper.assume(values_at(share));
  return stepper;
}

NewtonStep::Trial NewtonStep::attempt(double share) {
  try {
    const Values values = values_at(share);
    auto run = std::make_unique<CycleRun>(start_, &values, cycle_, aim_, false);
    work_ += run->steps();
    const VectorXd residual = scaled(run->residual());
    const VectorXd miss = residual - residual_ + share * fall_;
    double surprise = miss.norm() / residual_.norm();
    if (manner_.forgives_fast_modes) {
      surprise = std::min(surprise, solver_.solve(miss).norm() / full_step_);
    }
    return {share, surprise, std::move(run)};
  } catch (const SolverError&) {  // A wild trial says only that the step is too long.
    return {share, HUGE_VAL, nullptr};
  }
}

Stepper NewtonStep::take() {
  const auto allowed = [](double share) { return std::max(0.7 * share, 0.1); };
  Trial far = attempt(1);
  if (far.surprise > 0.02) {
    slopes_.clear();
  }
  if (far.surprise <= allowed(1)) {
    return far.run->end();
  }
  Trial near{0, 0, nullptr};
  for (int trials = 0; trials < 60 && far.share - near.share > 1e-12 * far.share; ++trials) {
    // The kink may lie many decades short of the step.
    const double share = near.share > 0 ? std::sqrt(near.share * far.share)
                                        : far.share / (far.share < 0.2 ? 32 : 2.5);
    Trial middle = attempt(share);
    if (middle.surprise <= allowed(share) && middle.surprise >= allowed(share) / 30) {
      return manner_.settles ? middle.run->end() : start_at(share);
    }
    (middle.surprise < allowed(share) ? near : far) = std::move(middle);
  }
  return far.run ? far.run->end() : run_.end();
}

void require_bounds(const Stepper& stepper, double first_volts, double first_amperes) {
  constexpr double roomy = 1e3;
  const auto& stores = stepper.topology().stores;
  for (std::size_t store = 0; store < stores.size(); ++store) {
    const double value = std::abs(stepper.values()[store]);
    if (stores[store].is_capacitor && value > roomy * first_volts) {
      for (std::size_t other = 0; other < stores.size(); ++other) {
        if (stores[other].is_rotor && std::abs(stepper.values()[other]) > 10 * first_volts) {
          throw SolverError(
              "no steady state exists: the motor runs away, since nothing takes the power that its "
              "load gives");
        }
      }
      throw SolverError(
          "no steady state exists: the load returns power to a supply that cannot sink current, so "
          "the link voltage rises without end");
    }
    if (!stores[store].is_capacitor && value > roomy * first_amperes) {
      throw SolverError(
          "no steady state exists: a mean voltage stands across a pure inductor, so its current "
          "grows without end");
    }
  }
}

/// True slopes cost a cycle for each unknown. In a long cycle most stores forget their start, so a
/// rough guess at them will do, if it is mended at each step. Leaves the nearest start in `guess`,
/// and says whether that is within so many tolerances.
bool refine_by_secants(Stepper& guess, const Schedule& cycle, EmfAim& aim, double wanted) {
  NewtonStep::Slopes slopes = aim.estimate_slopes(guess.layout().stores.size());
  Stepper trial = guess;
  for (std::size_t axis = 0; axis < cycle.axes.size(); ++axis) {
    trial.set_legs(axis, cycle.axes[axis].last_legs());
  }
  trial.enter_legs();
  Secant last;
  double least_error = HUGE_VAL;
  double last_error = HUGE_VAL;
  try {
    for (int stalls = 0; stalls < 3 && !slopes.empty();) {
      const NewtonStep step(trial, cycle, aim, {}, slopes, &last);
      const double error = step.error();
      stalls = error < least_error / 2 ? 0 : stalls + 1;
      // Where the errors fall steadily, the last step needs no cycle to confirm it.
      const bool is_done =
          error < wanted || (error < 100 * wanted && error * error < wanted * last_error / 3 &&
                             std::isfinite(last_error));
      Stepper next = step.take_from_the_end();
      if (is_done || error < least_error) {
        least_error = error;
        guess = is_done ? next : trial;
      }
      if (is_done) {
        return true;
      }
      last_error = error;
      trial = std::move(next);
    }
  } catch (const SolverError&) {  // A wild trial says only that the slopes were wrong.
    return false;
  }
  return false;
}

}  // namespace

Shot find_repeating_state(Stepper guess, const Schedule& cycle, EmfAim& aim) {
  constexpr int most_steps = 240;
  constexpr std::size_t most_stalled_work = 4'000'000;
  // Rounding may keep the tolerance out of reach, and this much still leaves seven digits.
  constexpr double near_enough = 1e3;
  constexpr double microohm = 1e-6;
  const double volts = volts_of(guess.layout(), guess.values());
  if (guess.layout().stores.empty()) {
    return {guess, true};
  }
  constexpr std::size_t long_cycle = 100;  // Switchings
  if (cycle.switchings > long_cycle &&
      refine_by_secants(guess, cycle, aim, cycle.precision / 1e-10)) {
    return {std::move(guess), true};
  }
  run_cycle(guess, cycle, {});  // So that the legs are as the cycle leaves them
  double least_error = HUGE_VAL;
  Stepper best = guess;
  std::size_t work = 0;
  NewtonStep::Slopes slopes;
  double last_error = HUGE_VAL;
  std::optional<Stepper> trusted_from;  // Where to go back to, if a step on trust goes wrong
  for (int steps = 0, stalls = 0; steps < most_steps && work < most_stalled_work; ++steps) {
    const bool reuses_slopes = !slopes.empty();
    NewtonStep step(guess, cycle, aim, {steps / 24 % 2 == 0, steps / 12 % 2 == 0}, slopes);
    // New slopes cost a cycle for each unknown, so the old ones serve while they do well.
    const bool does_well = step.error() < std::exchange(last_error, step.error()) / 10;
    if (reuses_slopes && !does_well) {
      slopes.clear();
      guess = trusted_from.value_or(guess);
      trusted_from.reset();
      continue;
    }
    stalls = step.error() < least_error / 2 ? 0 : stalls + 1;
    if (step.error() < least_error) {
      least_error = step.error();
      best = guess;
    }
    if (least_error < std::max(0.05, cycle.precision / 1e-7) || (stalls >= 1 && least_error < 1) ||
        (stalls >= 3 && step.error() < near_enough)) {
      return {best, true};
    }
    trusted_from = reuses_slopes ? std::optional(guess) : std::nullopt;
    guess = reuses_slopes ? step.take_on_trust() : step.take();
    work += stalls > 0 ? step.work() : 0;
    require_bounds(guess, volts, volts / microohm);
  }
  return {best, least_error < near_enough};
}

}  // namespace pwmstage::network
