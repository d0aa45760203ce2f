// Any text is either refused as bad input or read as a finite number, which prints and reads back.

#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/support/quantity.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace pwmstage;
  if (size == 0) {
    return 0;
  }
  const auto unit = static_cast<Unit>(data[0] % (static_cast<int>(Unit::celsius) + 1));
  double value = 0;
  try {
    value = parse_quantity({reinterpret_cast<const char*>(data) + 1, size - 1}, unit);
  } catch (const InputError&) {
    return 0;
  }
  const bool is_ordinary = std::abs(value) > 1e-200 && std::abs(value) < 1e200;
  if (!std::isfinite(value) ||
      (is_ordinary && !(std::abs(parse_quantity(brief(value, unit), unit) / value - 1) < 1e-5))) {
    std::abort();
  }
  return 0;
}
