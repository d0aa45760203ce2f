#pragma once

#include <cmath>
#include <stdexcept>
#include <string>
#include <systemc>

#include "pwmstage/units.hpp"

// What a DcLink needs of the kernel.
namespace pwmstage::detail {

/// A step is a power of ten, which only its reciprocal holds exactly.
inline Time kernel_time_step() {
  return si::seconds / std::round(1 / sc_core::sc_get_time_resolution().to_seconds());
}

/// An event that spares a notification at every edge until somebody asks for it.
class EventOnDemand {
 public:
  [[nodiscard]] const sc_core::sc_event& event() const {
    is_wanted_ = true;
    return event_;
  }
  void notify() {
    if (is_wanted_) {
      event_.notify(sc_core::SC_ZERO_TIME);
    }
  }

 private:
  sc_core::sc_event event_;
  mutable bool is_wanted_ = false;
};

/// Lets one bridge drive a load.
class SoleBridge {
 public:
  void admit(const sc_core::sc_port_base& port, const char* load) {
    if (port_ != nullptr) {
      throw std::invalid_argument(std::string(load) + " takes only one bridge, but both " +
                                  port_->name() + " and " + port.name() + " are bound to it");
    }
    port_ = &port;
  }

 private:
  const sc_core::sc_port_base* port_ = nullptr;
};

}  // namespace pwmstage::detail
