#pragma once

namespace pwmstage::sums {

/// ∫y and ∫y² over some time.
struct Integrals {
  double plain = 0;
  double square = 0;
};

}  // namespace pwmstage::sums
