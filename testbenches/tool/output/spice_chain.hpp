#pragma once

#include <fmt/core.h>

#include <string>
#include <utility>
#include <vector>

#include "pwmstage/units.hpp"

namespace pwmstage {

/// Two-terminal parts in series. Those of value zero are left out, which SPICE would not do.
class Chain {
 public:
  Chain(std::string from, std::string prefix)
      : node_(std::move(from)), prefix_(std::move(prefix)) {}

  Chain& add(const std::string& name, const std::string& value) {
    parts_.push_back({name, value, 0});
    return *this;
  }
  Chain& resistor(const std::string& name, Resistance value) {
    return value.value() > 0 ? add(name, fmt::format("{:.10g}", value.value())) : *this;
  }
  template <typename Quantity, typename Initial>
  Chain& store(const std::string& name, Quantity value, Initial initial) {
    return value.value() > 0
               ? add(name, fmt::format("{:.10g} ic={:.10g}", value.value(), initial.value()))
               : *this;
  }

  /// An inductor, with a resistor across it unless `shunt` is zero.
  Chain& coil(const std::string& name, Inductance value, Current initial, Resistance shunt) {
    store(name, value, initial);
    if (value.value() > 0) {
      parts_.back().shunt = shunt.value();
    }
    return *this;
  }

  [[nodiscard]] std::string to(const std::string& end) const {
    std::string text;
    std::string node = node_;
    for (std::size_t index = 0; index < parts_.size(); ++index) {
      const std::string next =
          index + 1 == parts_.size() ? end : fmt::format("{}{}", prefix_, index + 1);
      const auto& [name, value, shunt] = parts_[index];
      text += fmt::format("{} {} {} {}\n", name, node, next, value);
      if (shunt > 0) {
        text += fmt::format("R{} {} {} {:.3g}\n", name, node, next, shunt);
      }
      node = next;
    }
    return text;
  }

 private:
  struct Part {
    std::string name;
    std::string value;
    double shunt;
  };

  std::string node_;
  std::string prefix_;
  std::vector<Part> parts_;
};

}  // namespace pwmstage
