#pragma once

#include <cstdint>
#include <cstdio>
#include <memory>
#include <optional>
#include <vector>

#include "pwmstage/bench/support/timeline.hpp"
#include "pwmstage/core/legs.hpp"

namespace pwmstage {

/// A bridge's six pins: each leg's high one, and then its low one.
inline constexpr std::size_t pin_count = 2 * max_legs;

/// The levels of those pins, a bit for each.
struct Pins {
  std::uint8_t levels = 0;
  std::uint8_t driven = 0;  ///< A pin that is not is released, and its level is low.

  /// No level releases the pin.
  void set(std::size_t pin, std::optional<bool> level) {
    const unsigned bit = 1U << pin;
    levels = static_cast<std::uint8_t>((levels & ~bit) | (level.value_or(false) ? bit : 0));
    driven = static_cast<std::uint8_t>((driven & ~bit) | (level ? bit : 0));
  }
  static GatePair of_leg(unsigned bits, std::size_t leg) {
    return {(bits >> 2 * leg & 1U) != 0, (bits >> 2 * leg & 2U) != 0};
  }
  bool operator!=(const Pins& other) const {
    return levels != other.levels || driven != other.driven;
  }
};

struct Edge {
  Instant at;
  Pins pins;  ///< From then on
};

/// Edges in the order of time, to be read any number of times. All but the latest go to a temporary
/// file, so memory does not grow with them.
class EdgeLog {
 public:
  /// Copies go their own ways. The log must outlast them, and gain nothing meanwhile.
  class Reader {
   public:
    explicit Reader(const EdgeLog& log) : log_(&log) {}

    /// Empty after the last.
    std::optional<Edge> next();

   private:
    const EdgeLog* log_;
    std::vector<std::uint64_t> page_;
    std::size_t place_ = 0;
    Instant time_ = 0;
  };

  /// Throws std::runtime_error if the disk is full.
  void add(const Edge& edge);

 private:
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_{nullptr, std::fclose};
  std::size_t filed_ = 0;
  std::vector<std::uint64_t> latest_;  // Each holds the time since the one before, and the pins.
  Edge last_{};
};

}  // namespace pwmstage
