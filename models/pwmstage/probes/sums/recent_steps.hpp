#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <vector>

#include "pwmstage/network/solver/motion.hpp"

namespace pwmstage::sums {

/// The last steps that a probe has seen, each with a note of the probe's own. Once a run has
/// settled they come round in every period. Their integrals are then known, and they reach each
/// record exactly, which no bound can rule out.
template <typename Note>
class RecentSteps {
 public:
  /// Null, unless this is one of them again, all but rounding. If not, it becomes one.
  Note* match(const network::Motion& motion) {
    const network::Topology& topology = motion.topology();
    if (topology.has_moving_sources || topology.fastest_omega > 0) {
      return nullptr;
    }
    // A short run has no use for the memory.
    if (constexpr std::size_t few = 32; groups_.empty()) {
      groups_.resize(++seen_ > few ? std::size_t{1} << group_bits : 0);
      return nullptr;
    }
    const double span = motion.span();
    std::uint64_t bits = 0;
    std::memcpy(&bits, &span, sizeof bits);
    Group& group = groups_[(bits + topology.serial) * 0x9E3779B97F4A7C15U >> (64 - group_bits)];
    for (Step& step : group.steps) {
      if (step.serial == topology.serial && step.span == span && is_like(step, motion)) {
        return &step.note;
      }
    }
    remember(motion, group.steps.at(group.taken++ % group.steps.size()));
    return nullptr;
  }

 private:
  struct Step {
    std::uint64_t serial = 0;
    double span = 0;
    network::Values start;
    network::Values slack;  // How far each value may be from its start
    Note note{};
  };
  struct Group {
    std::array<Step, 6> steps;
    std::size_t taken = 0;
  };

  static constexpr unsigned group_bits = 7;

  static bool is_a_current(std::size_t value, const network::Topology& topology) {
    return value < topology.stores.size() && !topology.stores[value].is_capacitor;
  }

  /// Each value is compared with the largest of its kind. Voltages must be nearer, since a small
  /// difference drives a large current through a low resistance.
  static void remember(const network::Motion& motion, Step& step) {
    step.serial = motion.topology().serial;
    step.span = motion.span();
    step.start = motion.start();
    step.note = {};
    std::array<double, 2> largest{};
    for (std::size_t value = 0; value < step.start.size(); ++value) {
      double& own = largest.at(is_a_current(value, motion.topology()) ? 0 : 1);
      own = std::max(own, std::abs(step.start[value]));
    }
    step.slack.resize(step.start.size());
    for (std::size_t value = 0; value < step.start.size(); ++value) {
      step.slack[value] =
          is_a_current(value, motion.topology()) ? 1e-11 * largest[0] : 3e-14 * largest[1];
    }
  }

  static bool is_like(const Step& step, const network::Motion& motion) {
    const double* now = motion.start().data();
    const double* slack = step.slack.data();
    for (const double earlier : step.start) {
      if (std::abs(earlier - *now++) > *slack++) {
        return false;
      }
    }
    return true;
  }

  std::vector<Group> groups_;
  std::size_t seen_ = 0;
};

}  // namespace pwmstage::sums
