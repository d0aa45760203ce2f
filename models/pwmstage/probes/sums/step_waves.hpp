#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "pwmstage/network/solver/motion.hpp"

namespace pwmstage::sums {

/// A step's distinct outputs and their means, each worked out once, and only if it is asked for.
class StepWaves {
 public:
  using Tap = network::Topology::Tap;

  /// Of a wave, from its start.
  struct Means {
    double start;
    double rise;
    double rise_square;

    [[nodiscard]] double plain() const { return start + rise; }
    [[nodiscard]] double square() const { return start * (start + 2 * rise) + rise_square; }
  };

  struct Powers {
    double heat;
    double drop;
  };

  void begin(const network::Motion& motion) {
    motion_ = &motion;
    ++step_;
    if (const std::size_t outputs = motion.topology().outputs.values.rows();
        entries_.size() < outputs) {
      entries_.resize(outputs);
    }
  }

  /// Without the tap's sign.
  const network::Wave& output(Tap tap) {
    Entry& entry = entries_[tap.output];
    if (std::exchange(entry.step, step_) != step_) {
      motion_->fill(entry.wave, motion_->topology().outputs, tap.output);
    }
    return entry.wave;
  }

  /// With the tap's sign. It holds until the next but one is asked for.
  const network::Wave& wave(Tap tap) {
    if (tap.sign > 0) {
      return output(tap);
    }
    network::Wave& negated = negated_.at(++negations_ % 2);
    motion_->fill(negated, motion_->topology().outputs, tap.output, tap.sign);
    return negated;
  }

  Means means(Tap tap) {
    if (tap.output == Tap::zero) {
      return {};
    }
    Entry& entry = entries_[tap.output];
    Means& means = entry.means;
    if (std::exchange(entry.step_of_means, step_) != step_) {
      const network::Wave& wave = output(tap);
      means = {wave.start, wave.mean_rise(), wave.mean_rise_product(wave)};
    }
    return {tap.sign * means.start, tap.sign * means.rise, means.rise_square};
  }

  Powers powers(const network::Topology::Loss& loss) {
    const Means current = means(loss.current);
    return {loss.ohms * current.square(),
            loss.drop_turns
                ? loss.drop.sign * loss.current.sign *
                      output(loss.drop).mean_product(output(loss.current))
                : motion_->topology().value(loss.drop, motion_->start()) * current.plain()};
  }

  /// What a part loses, which leaves out what its sources and EMFs take.
  static double loss_in(const network::Topology::Loss& loss, Powers powers) {
    const bool is_work =
        loss.drop_account == Account::source || loss.drop_account == Account::back_emf;
    return powers.heat + (is_work ? 0 : powers.drop);
  }

 private:
  struct Entry {
    network::Wave wave{};
    Means means{};
    std::uint64_t step = 0;  // The one that the wave is of
    std::uint64_t step_of_means = 0;
  };

  const network::Motion* motion_ = nullptr;

  std::uint64_t step_ = 0;
  std::vector<Entry> entries_;
  std::array<network::Wave, 2> negated_{};
  std::size_t negations_ = 0;
};

}  // namespace pwmstage::sums
