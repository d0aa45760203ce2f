// Diodes make the cycle's map linear in pieces, with flats and sharp kinks between them. A Newton
// step that would go far past a kink stops just beyond it, and the next goes on with the slopes
// there. A passive network never widens the energy between two states, so with the unknowns scaled
// to energy that path leads to the answer, as in Katzenelson's method.

#include "pwmstage/network/solver/newton_step.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace pwmstage::network {
namespace {

using Eigen::Index;
using Eigen::VectorXd;

VectorXd vector_of(const std::vector<double>& numbers) {
  return VectorXd::Map(numbers.data(), static_cast<Index>(numbers.size()));
}

}  // namespace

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

VectorXd NewtonStep::scaled(const std::vector<double>& residual) const {
  return vector_of(residual).cwiseProduct(residual_scales_);
}

}  // namespace pwmstage::network
