// The rig that studies run on, since a process can elaborate SystemC only once.

#include <algorithm>
#include <utility>

#include "pwmstage/bench/running/rig.hpp"
#include "pwmstage/power/detail/lazy_network.hpp"

namespace pwmstage {
namespace {

class DirectRig final : public Rig {
 public:
  DirectRig(const Start& start, const RigOptions& options) : link_(start.network, time_of(1)) {
    for (const auto& source : start.sources) {
      axes_.push_back(source->start(
          {start.scenario, axes_.size(), options.is_traced, options.is_quiet}, *this));
    }
  }

  Gates& gates(std::size_t axis) override { return *axes_[axis]; }
  const Network& network() override { return link_.at(now_); }

  void run_until(Instant end) override {
    while (now_ < end) {
      settle();
      now_ = end;
      for (const auto& each : axes_) {
        now_ = std::min(now_, each->next_change());
      }
      for (const auto& each : axes_) {
        each->advance_to(now_);
      }
    }
  }

  void set_board(const Board& board) override {
    disturb([&](Network& network) { network.set_board(board); });
  }
  void attach(NetworkProbe& probe) override { link_.attach(now_, probe); }
  void detach(NetworkProbe& probe) override { link_.detach(now_, probe); }

 private:
  /// Does what the kernel's delta cycles do.
  void settle() {
    for (bool has_moved = true; std::exchange(has_moved, false);) {
      for (std::size_t axis = 0; axis < axes_.size(); ++axis) {
        if (const LegStates legs = axes_[axis]->act(now_); legs != link_.last().legs(axis)) {
          disturb([&](Network& network) { network.set_legs(axis, legs); });
        }
      }
      for (const auto& each : axes_) {
        has_moved |= each->react(now_);
      }
    }
  }

  template <typename Change>
  void disturb(const Change& change) {
    link_.catch_up_and(now_, change);
    for (const auto& each : axes_) {
      each->note_a_disturbance(now_);
    }
  }

  detail::LazyNetwork link_;
  Instant now_ = 0;
  std::vector<std::unique_ptr<SteppedGates>> axes_;
};

}  // namespace

std::unique_ptr<Rig> make_direct_rig(const Start& start, const RigOptions& options) {
  return std::make_unique<DirectRig>(start, options);
}

}  // namespace pwmstage
