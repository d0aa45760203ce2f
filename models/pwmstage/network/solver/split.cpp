#include "pwmstage/network/solver/split.hpp"

#include <algorithm>
#include <cmath>

namespace pwmstage::network {
namespace {

double rounded(double number, int bits) {
  int exponent = 0;
  const double fraction = std::frexp(number, &exponent);
  return std::ldexp(std::round(std::ldexp(fraction, bits)), exponent - bits);
}

/// The same blocks make the same topology, however often they are joined.
std::uint64_t mixed(std::uint64_t so_far, std::uint64_t serial) {
  const std::uint64_t product = (so_far + serial + 1) * 0x9E3779B97F4A7C15U;
  return product ^ (product >> 29U);
}

}  // namespace

Split::Split(const Board& board, const Description& layout)
    : board_(board), layout_(layout), axis_blocks_(layout.axes.size()) {
  std::size_t legs = 0;
  for (const Description::Axis& axis : layout.axes) {
    legs += axis.bridge.legs;
  }
  // Up to a few thousand whole topologies cost less than very many short steps do.
  least_span_ = legs <= 7 ? 1e-6 : 5e-9;
  for (std::size_t part = 0; part < layout.parts.size(); ++part) {
    const auto has_it = [part](const Description::Axis& axis) {
      return part == axis.load || part == axis.load + 1;
    };
    if (std::none_of(layout.axes.begin(), layout.axes.end(), has_it)) {
      link_parts_.push_back(part);
    }
  }
}

std::shared_ptr<const Topology> Split::join(const PartStates& states) {
  if (constexpr std::size_t most_bytes = 12'000'000; bytes_ > most_bytes) {
    axis_blocks_.assign(axis_blocks_.size(), {});
    link_blocks_.clear();
    bytes_ = 0;
  }
  const std::shared_ptr<Topology> joined = empty_topology();
  Coupling* coupling = joined->coupling.get();
  coupling->admittance = coupling->fastest_axis_rate = 0;
  double damping = 0;
  joined->serial = 0;
  joined->outputs.values.end_row();
  for (std::size_t axis = 0; axis < axis_blocks_.size(); ++axis) {
    const AxisBlock& block = axis_block(axis, states);
    if (!block.is_separable) {
      return nullptr;
    }
    block.add_to(*joined);
    joined->serial = mixed(joined->serial, block.topology->serial);
    coupling->movers.insert(coupling->movers.end(), block.movers.begin(), block.movers.end());
    coupling->slopes.append(block.slopes);
    coupling->higher_slopes.append(block.higher_slopes);
    coupling->fitting.append(block.fitting);
    coupling->admittance += block.admittance;
    damping += block.damping;
    coupling->fastest_axis_rate = std::max(
        {coupling->fastest_axis_rate, block.topology->fastest_rate, block.topology->fastest_omega});
  }
  // Rounding saves blocks: the order of a sum makes no new one, nor does a switch's resistance.
  coupling->admittance = rounded(coupling->admittance, 40);
  coupling->inductance = coupling->admittance > 0 ? 1 / coupling->admittance : 0;
  coupling->resistance =
      rounded(std::max(damping, 0.0) * coupling->inductance * coupling->inductance, 7);
  coupling->port = layout_.value_count() - Description::port_values;

  const LinkBlock& link = *(coupling->link = link_block(states, *coupling));
  const double longest_span = link.longest_span(coupling->fastest_axis_rate);
  if (link.topology->shorted_part || longest_span < least_span_) {
    return nullptr;
  }
  link.add_to(*joined);
  joined->serial = mixed(joined->serial, link.topology->serial);
  joined->longest_span = longest_span;
  joined->fastest_rate = std::max(link.topology->fastest_rate, coupling->fastest_axis_rate);
  return joined;
}

std::shared_ptr<Topology> Split::empty_topology() {
  std::rotate(spares_.begin(), spares_.begin() + 1, spares_.end());
  std::shared_ptr<Topology>& oldest = spares_.back();
  if (oldest.use_count() == 1) {
    oldest->clear();
  } else {
    oldest = std::make_shared<Topology>(layout_, std::make_shared<Coupling>());
    oldest->signals.resize(layout_.signals.size());
  }
  return oldest;
}

const AxisBlock& Split::axis_block(std::size_t axis, const PartStates& states) {
  const std::size_t load = layout_.axes[axis].load;
  const std::pair key(states[load], states[load + 1]);
  auto found = axis_blocks_[axis].find(key);
  if (found == axis_blocks_[axis].end()) {
    const Board alone = Description::axis_of(board_, axis);
    const Description own(alone, {key.first, key.second});
    own.require_layout_of(Description(alone, {}));
    found = axis_blocks_[axis].try_emplace(key, layout_, own, axis).first;
    bytes_ += found->second.bytes();
  }
  return found->second;
}

const std::shared_ptr<const LinkBlock>& Split::link_block(const PartStates& states,
                                                          const Coupling& coupling) {
  auto& [admittance, resistance, own_states] = link_key_;
  admittance = coupling.admittance;
  resistance = coupling.resistance;
  own_states.resize(link_parts_.size());
  std::transform(link_parts_.begin(), link_parts_.end(), own_states.begin(),
                 [&](std::size_t part) { return states[part]; });
  auto found = link_blocks_.find(link_key_);
  if (found == link_blocks_.end()) {
    const Board alone = Description::link_of(board_, admittance, resistance);
    const Description own(alone, own_states);
    own.require_layout_of(Description(alone, {}));
    found = link_blocks_.emplace(link_key_, std::make_shared<LinkBlock>(layout_, own, link_parts_))
                .first;
    bytes_ += found->second->bytes();
  }
  return found->second;
}

}  // namespace pwmstage::network
