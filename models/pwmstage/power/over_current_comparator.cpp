#include "pwmstage/power/over_current_comparator.hpp"

#include <cstdint>

namespace pwmstage {
namespace {

/// The first whole number of time steps that is longer.
sc_core::sc_time just_after(Time span) {
  const double steps = span.value() / sc_core::sc_get_time_resolution().to_seconds();
  return sc_core::sc_time::from_value(static_cast<std::uint64_t>(steps) + 1);
}

}  // namespace

OverCurrentComparator::OverCurrentComparator(const sc_core::sc_module_name& name,
                                             const CurrentLimit& limit, Time horizon,
                                             std::size_t axis)
    : sc_module(name), limit_(limit), horizon_(horizon), axis_(axis) {
  SC_METHOD(compare);
}

void OverCurrentComparator::compare() {
  const Network& network = sense->network();
  tripped.write(limit_.sense(network, axis_));
  next_trigger(just_after(limit_.quiet_time(network, horizon_, axis_)), sense->disturbed());
}

}  // namespace pwmstage
