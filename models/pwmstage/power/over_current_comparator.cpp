#include "pwmstage/power/over_current_comparator.hpp"

#include <cstdint>

namespace pwmstage {

OverCurrentComparator::OverCurrentComparator(const sc_core::sc_module_name& name,
                                             const CurrentLimit& limit, Time horizon)
    : sc_module(name), limit_(limit), horizon_(horizon) {
  SC_METHOD(compare);
}

void OverCurrentComparator::compare() {
  const Circuit& circuit = sense->circuit();
  tripped.write(limit_.sense(circuit));
  const double steps =
      limit_.quiet_time(circuit, horizon_).value() / sc_core::sc_get_time_resolution().to_seconds();
  next_trigger(sc_core::sc_time::from_value(static_cast<std::uint64_t>(steps) + 1),
               sense->disturbed());
}

}  // namespace pwmstage
