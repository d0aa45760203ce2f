#pragma once

#include <Eigen/Core>

#include "pwmstage/power/parameters.hpp"

namespace pwmstage::solver {

/// The places in a state vector. Sources are states too, so that the circuit is dz/dt = M·z with
/// no forcing term, and a change of EMF needs no new matrix.
enum Place : Eigen::Index {
  // Stored energy
  current_a,
  link_rise,  // The capacitor's voltage less the supply's, which keeps the digits of the ripple
  lead_current,
  current_b,
  // The sinusoidal EMF, as a rotating phasor
  emf_sine,
  emf_cosine,
  // Constants
  emf_a,
  emf_b,
  one,
};

inline constexpr int storage_size = current_b + 1;
inline constexpr int moving_size = emf_cosine + 1;
/// The EMF drives the circuit, but not the circuit the EMF, so that block of a matrix is zero.
inline constexpr int emf_size = moving_size - storage_size;
inline constexpr int state_size = one + 1;

using State = Eigen::Matrix<double, state_size, 1>;
using Storage = Eigen::Matrix<double, storage_size, 1>;
using Motion = Eigen::Matrix<double, moving_size, 1>;
/// A quantity that is linear in the state.
using Row = Eigen::Matrix<double, 1, state_size>;
using Dynamics = Eigen::Matrix<double, moving_size, state_size>;
using Square = Eigen::Matrix<double, moving_size, moving_size>;
using StorageSquare = Eigen::Matrix<double, storage_size, storage_size>;

/// W, where the stored energy is x·Wx/2. A state that the circuit lacks has no weight.
inline StorageSquare energy_weights(const StageParameters& stage) {
  StorageSquare weights = StorageSquare::Zero();
  const double inductance = stage.load.inductance.value();
  weights(current_a, current_a) = inductance;
  if (stage.bridge.legs == 3) {
    weights(current_a, current_a) = weights(current_b, current_b) = 2 * inductance;
    weights(current_a, current_b) = weights(current_b, current_a) = inductance;
  }
  if (stage.capacitor) {
    weights(link_rise, link_rise) = stage.capacitor->capacitance.value();
    weights(lead_current, lead_current) = stage.supply.inductance.value();
  }
  return weights;
}

}  // namespace pwmstage::solver
