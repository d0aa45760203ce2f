#pragma once

#include <string>
#include <vector>

#include "tool/output/spice_link.hpp"

namespace pwmstage {

/// The subcircuit `leg`, which every bridge is made of.
std::string leg_subcircuit(bool link_reverses);

/// The part of a deck that is one axis: its bridge on the node `rail`, and its load.
class SpiceAxis {
 public:
  SpiceAxis(const AxisResult& result, const Start& start, std::size_t index);

  /// What ends the name of each of its nodes and parts. Empty unless it is a named axis.
  [[nodiscard]] const std::string& tag() const { return tag_; }
  [[nodiscard]] std::string parts() const;
  [[nodiscard]] std::vector<SpiceLink::Measure> measures() const;

 private:
  [[nodiscard]] std::string leg(std::size_t index) const {
    return static_cast<char>('a' + index) + tag_;
  }
  [[nodiscard]] std::string plain_emf(std::size_t phase) const;
  /// The EMF for each rad/s, as an expression.
  [[nodiscard]] std::string flux(std::size_t phase) const;
  [[nodiscard]] std::string shaft() const;

  const AxisResult& result_;
  const Start& start_;
  std::size_t index_;
  std::string tag_;
};

}  // namespace pwmstage
