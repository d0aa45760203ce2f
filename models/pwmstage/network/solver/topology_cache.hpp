#pragma once

#include <algorithm>
#include <array>
#include <boost/container_hash/hash.hpp>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <unordered_map>
#include <utility>

#include "pwmstage/network/solver/split.hpp"
#include "pwmstage/network/solver/topology.hpp"

namespace pwmstage::network {

/// A board's topologies, each derived when it is first met.
class TopologyCache {
 public:
  explicit TopologyCache(Board board) : board_(std::move(board)), layout_(board_, {}) {
    if (layout_.is_split) {
      split_ = std::make_unique<Split>(board_, layout_);
    }
  }

  /// The points of a study often differ only in their duties, EMF or frequency, and so share their
  /// topologies. One depends on its content alone, so this never changes a result.
  static std::shared_ptr<const Topology> derive_or_recall(const Description& network);

  /// The board with every state zero. Its names and places hold in all states.
  [[nodiscard]] const Description& layout() const { return layout_; }

  /// Replaces `topology` by that of the states.
  void look_up(const PartStates& states, std::shared_ptr<const Topology>& topology) {
    std::uint64_t hash = 0;
    for (const std::int32_t state : states) {
      hash = (hash + static_cast<std::uint32_t>(state)) * 0x9E3779B97F4A7C15U;
    }
    Recent& recent = recent_[hash >> (64 - recent_bits)];
    const auto is_same = [](std::int32_t one, std::int32_t other) { return one == other; };
    if (recent.entry != nullptr && recent.hash == hash &&
        std::equal(states.begin(), states.end(), recent.entry->first.begin(), is_same)) {
      topology = recent.entry->second;
    } else {
      find_or_add(states, hash, recent, topology);
    }
  }

 private:
  using Topologies =
      std::unordered_map<PartStates, std::shared_ptr<const Topology>, boost::hash<PartStates>>;

  /// The last that was asked for of those whose hash begins alike. It is quicker than the map.
  struct Recent {
    std::uint64_t hash = 0;
    const Topologies::value_type* entry = nullptr;
    std::uint64_t earlier_hash = 0;
  };
  static constexpr unsigned recent_bits = 8;

  /// The topologies that differ only in the states of the bridges.
  struct Family;

  static std::shared_ptr<Family> recall_family(const Description& idle);
  std::shared_ptr<const Topology> whole_topology(const PartStates& states);
  void find_or_add(const PartStates& states, std::uint64_t hash, Recent& recent,
                   std::shared_ptr<const Topology>& topology);

  Board board_;
  Description layout_;
  std::unique_ptr<Split> split_;
  Topologies topologies_;
  std::map<PartStates, std::shared_ptr<Family>>
      families_;  // By the states, with no bridge conducting
  std::array<Recent, 1U << recent_bits> recent_{};
  std::size_t bytes_ = 0;
};

}  // namespace pwmstage::network
