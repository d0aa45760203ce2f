#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <unordered_map>
#include <vector>

#include "pwmstage/probes/sums/step_waves.hpp"

namespace pwmstage::sums {

/// The last steps that were measured. Once a run has settled they come round in every period. Their
/// means are then known, and they reach each record exactly, which no bound can rule out.
class RecentSteps {
 public:
  struct Match {
    bool is_repeat;  ///< It is one of them again, all but rounding. If not, it becomes one.
    StepWaves::KnownMeans& means;
  };

  Match match(const network::Motion& motion) {
    const network::Topology& topology = motion.topology();
    if (topology.has_moving_sources) {
      unrepeated_.clear();
      return {false, unrepeated_};
    }
    Group& group = group_of(topology.serial);
    for (Step& step : group.steps) {
      if (step.serial == topology.serial && step.span == motion.span() &&
          is_like(step.start, motion)) {
        return {true, step.means};
      }
    }
    Step& oldest = group.steps.at(group.taken++ % group.steps.size());
    oldest.serial = topology.serial;
    oldest.span = motion.span();
    oldest.start = motion.start();
    oldest.means.clear();
    return {false, oldest.means};
  }

 private:
  struct Step {
    std::uint64_t serial = 0;
    double span = 0;
    network::Values start;
    StepWaves::KnownMeans means;
  };

  struct Gap {
    double size = 0;
    double widest = 0;

    void add(double earlier, double now) {
      size = std::max(size, std::abs(earlier));
      widest = std::max(widest, std::abs(earlier - now));
    }
  };

  /// Of one topology.
  struct Group {
    std::array<Step, 4> steps;
    std::size_t taken = 0;
  };

  Group& group_of(std::uint64_t serial) {
    if (constexpr std::size_t most = 256; places_.size() == most) {
      places_.clear();
    }
    const std::size_t place = places_.try_emplace(serial, places_.size()).first->second;
    groups_.resize(std::max(groups_.size(), place + 1));
    return groups_[place];
  }

  /// Each value is compared with the largest of its kind, current or voltage. Voltages must be
  /// nearer, since a small difference drives a large current through a low resistance.
  static bool is_like(const network::Values& earlier, const network::Motion& motion) {
    const auto& stores = motion.topology().stores;
    Gap currents;
    Gap voltages;
    for (std::size_t index = 0; index < earlier.size(); ++index) {
      if (index < stores.size() && !stores[index].is_capacitor) {
        currents.add(earlier[index], motion.start()[index]);
      } else {
        voltages.add(earlier[index], motion.start()[index]);
      }
    }
    return currents.widest <= 1e-11 * currents.size && voltages.widest <= 3e-14 * voltages.size;
  }

  std::vector<Group> groups_;
  std::unordered_map<std::uint64_t, std::size_t> places_;
  StepWaves::KnownMeans unrepeated_;
};

}  // namespace pwmstage::sums
