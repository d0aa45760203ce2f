#pragma once

#include <optional>
#include <vector>

#include "pwmstage/network/solver/winding_aim.hpp"

namespace pwmstage::network {

/// The aims of all the axes that have one, as one list of unknowns. WindingAim says what each of
/// these members does.
class EmfAim {
 public:
  using Flows = std::vector<WindingAim::Flow>;

  /// Of the first `axes`, with a target for any of those.
  EmfAim(const Description& layout, std::size_t axes,
         const std::vector<std::optional<CurrentTarget>>& targets);

  [[nodiscard]] const std::vector<std::size_t>& unknowns() const { return unknowns_; }
  [[nodiscard]] double ohms(std::size_t unknown, double duration) const {
    return aims_[owners_[unknown]].ohms(duration);
  }
  /// The greatest of them.
  [[nodiscard]] double wanted_amperes() const { return wanted_amperes_; }

  [[nodiscard]] Flows no_flows() const { return Flows(aims_.size()); }
  void restart();
  void begin_step(double span);
  void add(const Motion& motion, Flows& flows) const;

  [[nodiscard]] std::vector<double> misses(const Values& start, const Flows& flows,
                                           double duration) const;
  /// A rough guess at the slopes of a long cycle, in which every store forgets its start. Empty if
  /// a winding has no loss.
  [[nodiscard]] std::vector<std::vector<double>> estimate_slopes(std::size_t stores) const;
  void correct(Values& values, const Values& start, const std::vector<double>& misses,
               double duration, double gain) const;

 private:
  std::vector<WindingAim> aims_;
  std::vector<std::size_t> unknowns_;
  std::vector<std::size_t> owners_;  // Of each unknown, among the aims
  double wanted_amperes_ = 0;
};

}  // namespace pwmstage::network
