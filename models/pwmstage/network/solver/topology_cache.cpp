#include "pwmstage/network/solver/topology_cache.hpp"

#include <map>
#include <stdexcept>
#include <vector>

namespace pwmstage::network {
namespace {

/// All that a topology is derived from. That leaves out the names, the initial values and the
/// sources' sizes.
std::vector<double> content_of(const Description& network) {
  std::vector<double> content;
  content.reserve(512);
  const auto add = [&](auto... numbers) {
    content.insert(content.end(), {static_cast<double>(numbers)...});
  };
  const auto add_terms = [&](const Terms& terms) {
    add(terms.size());
    for (const auto& [kind, index, weight] : terms) {
      add(kind, index, weight);
    }
  };
  const auto place = [](std::optional<std::size_t> index) { return index ? *index + 1 : 0; };
  add(network.nodes, network.sources.size(), network.stores.size(), network.oscillators.size(),
      network.driven.size(), network.edges.size(), network.guards.size());
  for (const Description::Store& store : network.stores) {
    add(store.is_capacitor, store.size, store.is_rotor, store.leak, place(store.drain));
  }
  for (const std::size_t source : network.driven) {
    add(source);
  }
  for (const Description::Oscillator& oscillator : network.oscillators) {
    add(oscillator.sine, oscillator.omega);
  }
  for (const Description::Edge& edge : network.edges) {
    add(edge.from, edge.to, edge.conducts, edge.ohms, place(edge.inductor), place(edge.capacitor),
        edge.heat_account, edge.drop_account, edge.part, place(edge.diode_guard));
    add_terms(edge.drop);
  }
  for (const auto& [margin, part, next] : network.guards) {
    add(part, next, network.parts[part].hysteresis.has_value());
    add_terms(margin);
  }
  for (const Description::Axis& axis : network.axes) {
    add(axis.bridge.on_resistance.value());
  }
  for (const Terms& signal : network.signals) {
    add_terms(signal);
  }
  return content;
}

constexpr std::size_t most_bytes = 12'000'000;

// Of all the families that this thread remembers
thread_local std::size_t remembered_bytes = 0;

}  // namespace

struct TopologyCache::Family {
  /// `derive` is called only if there is no such member yet.
  template <typename Derive>
  std::shared_ptr<const Topology> member(const PartStates& bridges, const Derive& derive) {
    std::shared_ptr<const Topology>& topology = members[bridges];
    if (!topology) {
      topology = derive();
      remembered_bytes += topology->bytes();
    }
    return topology;
  }

  std::map<PartStates, std::shared_ptr<const Topology>> members;
};

std::shared_ptr<TopologyCache::Family> TopologyCache::recall_family(const Description& idle) {
  thread_local std::map<std::vector<double>, std::shared_ptr<Family>> families;
  if (remembered_bytes > most_bytes) {
    families.clear();
    remembered_bytes = 0;
  }
  std::vector<double> content = content_of(idle);
  const std::size_t bytes = content.capacity() * sizeof(double);
  std::shared_ptr<Family>& family = families[std::move(content)];
  if (!family) {
    family = std::make_shared<Family>();
    remembered_bytes += bytes;
  }
  return family;
}

std::shared_ptr<const Topology> TopologyCache::derive_or_recall(const Description& network) {
  return recall_family(network)->member({}, [&] { return std::make_shared<Topology>(network); });
}

// A bridge's description follows from its values and its state, so only the other parts need
// describing to tell whether a topology is known.
std::shared_ptr<const Topology> TopologyCache::whole_topology(const PartStates& states) {
  PartStates idle = states;
  PartStates bridges;
  for (const Description::Axis& axis : layout_.axes) {
    bridges.push_back(std::exchange(idle[axis.load + 1], 0));
  }
  std::shared_ptr<Family>& family = families_[idle];
  if (!family) {
    const bool is_the_layout =
        std::all_of(idle.begin(), idle.end(), [](auto state) { return state == 0; });
    family = is_the_layout ? recall_family(layout_) : recall_family(Description(board_, idle));
  }
  return family->member(bridges, [&] {
    const Description description(board_, states);
    description.require_layout_of(layout_);
    return std::make_shared<Topology>(description);
  });
}

[[gnu::noinline]] void TopologyCache::find_or_add(const PartStates& states, std::uint64_t hash,
                                                  Recent& recent,
                                                  std::shared_ptr<const Topology>& topology) {
  const bool has_come_before = hash == recent.hash || hash == recent.earlier_hash;
  recent = {hash, nullptr, recent.hash};
  auto found = topologies_.find(states);
  if (found == topologies_.end()) {
    std::shared_ptr<const Topology> made = split_ ? split_->join(states) : nullptr;
    // Most joined ones never come again, and where very many do, joining is quicker than keeping.
    if (made && (!has_come_before || bytes_ > most_bytes / 8)) {
      topology = std::move(made);
      return;
    }
    if (made) {  // Its own memory is for the next to be joined.
      auto kept = std::make_shared<Topology>(*made);
      kept->coupling = std::make_shared<Coupling>(*made->coupling);
      made = std::move(kept);
    } else {
      made = whole_topology(states);
    }
    if (bytes_ > most_bytes) {
      topologies_.clear();
      families_.clear();
      recent_.fill({});
      bytes_ = 0;
    }
    bytes_ += made->bytes();
    found = topologies_.emplace(states, std::move(made)).first;
  }
  recent.hash = hash;
  recent.entry = &*found;
  topology = found->second;
}

}  // namespace pwmstage::network
