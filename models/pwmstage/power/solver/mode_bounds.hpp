#pragma once

#include <array>
#include <cstdint>

#include "pwmstage/power/solver/recent_leaps.hpp"

namespace pwmstage::solver {

inline constexpr int all_lanes = bridge_out;
inline constexpr int one_phase_lanes = phase_b_out;
using Lanes = Eigen::Array<double, all_lanes, 1>;

/// A long step that was followed in full, and bounds on its waveforms.
struct Precedent {
  State start = State::Zero();
  double span = 0;
  Lanes low = Lanes::Zero();
  Lanes high = Lanes::Zero();
};

/// What bounds the waveforms of one mode.
struct ModeBounds {
  explicit ModeBounds(const Mode& mode)
      : serial(mode.serial),
        weights(mode.outputs.topLeftCorner<all_lanes, storage_size>()),
        offsets(mode.outputs.col(one).head<all_lanes>()),
        is_one_phase(mode.leg_current[2].isZero()),
        emf_turns(mode.propagator.emf_turns()) {
    for (Eigen::Index lane = 0; lane < all_lanes; ++lane) {
      bend.row(lane) = mode.propagator.bend_bound(mode.outputs.row(lane));
    }
    // Halved, since with three legs the two currents share their energy.
    const Storage least_weights = mode.energy.diagonal() / 2;
    gains = (weights.cwiseAbs2() * least_weights.unaryExpr([](double weight) {
              return weight > 0 ? 1 / weight : 0;
            })).cwiseSqrt();
  }

  std::uint64_t serial;
  // A waveform is weights·storage + offset.
  Eigen::Matrix<double, all_lanes, storage_size> weights;
  Lanes offsets;
  Eigen::Matrix<double, all_lanes, moving_size> bend;  // Times |rates|, bounds |y″| in a short step
  Lanes gains;  // The most that a waveform changes for the root of twice an energy
  bool is_one_phase;
  bool emf_turns;
  RecentLeaps recent;
  std::array<Precedent, 4> precedents;
  std::size_t newest = 0;
};

}  // namespace pwmstage::solver
