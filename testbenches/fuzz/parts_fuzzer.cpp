// Any bytes are either refused as bad input, or read as parts whose values a scenario takes.

#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "pwmstage/bench/support/errors.hpp"
#include "tool/catalogue/parts_list.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace pwmstage;
  try {
    for (const ListedPart& part :
         read_parts_list({reinterpret_cast<const char*>(data), size}).parts) {
      for (const double value : {part.capacitance * (1 - part.below), part.voltage, part.esr,
                                 part.ripple, part.price.value_or(1), part.volume.value_or(1)}) {
        if (!(value > 0 && std::isfinite(value))) {
          std::abort();
        }
      }
    }
  } catch (const InputError& error) {
    if (*error.what() == '\0') {
      std::abort();
    }
  }
  return 0;
}
