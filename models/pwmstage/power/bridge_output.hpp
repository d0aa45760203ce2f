#pragma once

#include <cstddef>
#include <systemc>

#include "pwmstage/core/legs.hpp"

namespace pwmstage {

/// What a bridge drives.
class BridgeOutput : public virtual sc_core::sc_interface {
 public:
  [[nodiscard]] virtual std::size_t legs() const = 0;
  virtual void set_legs(const LegStates& legs) = 0;
};

}  // namespace pwmstage
