#pragma once

#include <array>
#include <cmath>
#include <complex>
#include <cstdint>
#include <memory>

#include "pwmstage/power/solver/recent_leaps.hpp"
#include "pwmstage/probes/sums/stage_totals.hpp"

namespace pwmstage::sums {

/// The integrals of steps that have been measured, for when a settled run takes them again.
class KnownLeaps {
 public:
  struct Known {
    StageTotals totals;
    std::complex<double> first_phase;  // Of the PWM frequency, at its start
    PwmFourier::Sums last_phases = PwmFourier::Sums::zero();
    double span = 0;

    [[nodiscard]] bool is_whole() const { return totals.waves.duration > span * (1 - 1e-12); }
  };

  /// Null if this step must be measured. Its segments may then be wanted: see is_learning().
  const Known* find(const solver::Leap& leap, std::complex<double> phase) {
    using Finding = solver::RecentLeaps::Finding;
    learning_ = nullptr;
    // Most meters see only a period or two.
    if (constexpr std::uint64_t few = 256; ++leaps_ < few) {
      return nullptr;
    }
    std::unique_ptr<OfMode>& own = modes_[leap.mode.topology.index()];
    if (!own || own->serial != leap.mode.serial) {
      own = std::make_unique<OfMode>(OfMode{leap.mode.serial, {}, {}});
    }
    const Finding finding = own->recent.look_up(leap);
    if (finding == Finding::ignored) {
      return nullptr;
    }
    Known& known = own->known[own->recent.place()];
    if (finding == Finding::repeat && known.is_whole() &&
        std::norm(phase - known.first_phase) < 1e-26) {
      return &known;
    }
    known = {{}, phase, PwmFourier::Sums::zero(), leap.span};
    learning_ = &known;
    return nullptr;
  }

  [[nodiscard]] bool is_learning() const { return learning_ != nullptr; }
  /// Takes the next segment of the step that find() did not know.
  void learn(const StageTotals& segment, const PwmFourier::Sums& last_phases) {
    learning_->totals += segment;
    learning_->last_phases = last_phases;
    learning_ = learning_->is_whole() ? nullptr : learning_;
  }

 private:
  struct OfMode {
    std::uint64_t serial;
    solver::RecentLeaps recent;
    std::array<Known, solver::RecentLeaps::capacity> known;
  };

  std::array<std::unique_ptr<OfMode>, solver::Topology::count> modes_;
  Known* learning_ = nullptr;
  std::uint64_t leaps_ = 0;
};

}  // namespace pwmstage::sums
