#pragma once

#include <array>
#include <cstdint>

#include "pwmstage/power/solver/leap.hpp"

namespace pwmstage::solver {

inline constexpr int all_lanes = bridge_out;
inline constexpr int one_phase_lanes = phase_b_out;
using Lanes = Eigen::Array<double, all_lanes, 1>;

/// The last steps of a mode, which come round in every period once a run has settled.
class RecentLeaps {
 public:
  /// Whether this is one of them again, all but rounding. If not, it becomes one.
  bool holds(const Leap& leap) {
    // While the run has not settled, a look now and then is enough.
    constexpr unsigned looks = 4;
    constexpr unsigned steps_between_tries = 128;
    return misses_++ % steps_between_tries < looks && look_up(leap);
  }

 private:
  bool look_up(const Leap& leap) {
    const auto stored = leap.start.head<storage_size>().array();
    const auto emfs = leap.start.segment<4>(emf_sine);
    for (const Step& step : steps_) {
      if (step.span == leap.span &&
          ((stored - step.stored).abs() - 1e-13 * stored.abs()).maxCoeff() <= 1e-14 &&
          emfs == step.emfs) {
        misses_ = 0;
        return true;
      }
    }
    newest_ = 1 - newest_;
    steps_[newest_] = {stored, emfs, leap.span};
    return false;
  }

  struct Step {
    Eigen::Array<double, storage_size, 1> stored;
    Eigen::Vector4d emfs;
    double span = 0;
  };

  std::array<Step, 2> steps_;  // A center-aligned period has most modes twice.
  std::size_t newest_ = 0;
  unsigned misses_ = 0;
};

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
