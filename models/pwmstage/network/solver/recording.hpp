#pragma once

#include <cstddef>
#include <functional>
#include <memory>

#include "pwmstage/network/switching_cycle.hpp"

namespace pwmstage::network {

/// One axis's cycle, to be read many times. A long one is not kept, but made again for each
/// reading, so that memory does not grow with it. Copies are cheap.
class Recording {
 public:
  /// Each call gives some more dwells, or none after the last.
  using Recorder = std::function<SwitchingCycle()>;

  class Reader {
   public:
    explicit Reader(const Recording& recording);

    /// Null after the last. It holds until the next call.
    const Dwell* next() {
      return place_ < piece_->size() || read_on() ? &(*piece_)[place_++] : nullptr;
    }

   private:
    bool read_on();

    Recorder rest_;
    std::shared_ptr<const SwitchingCycle> piece_;
    std::size_t place_ = 0;
  };

  Recording(SwitchingCycle whole);  // NOLINT(google-explicit-constructor): it is the same thing.
  /// `recorder` is at the start of the cycle, and its copies must each go their own way.
  explicit Recording(Recorder recorder);

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] long double seconds() const { return seconds_; }
  [[nodiscard]] const LegStates& last_legs() const { return last_legs_; }

 private:
  void count(const SwitchingCycle& piece);

  Recorder recorder_;  // Empty if the cycle is kept
  std::shared_ptr<const SwitchingCycle> kept_;
  std::size_t size_ = 0;
  long double seconds_ = 0;
  LegStates last_legs_{};
};

}  // namespace pwmstage::network
