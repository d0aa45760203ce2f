#include "pwmstage/theory/capacitor_life.hpp"

#include <cmath>

namespace pwmstage::theory {

Time estimated_life(const LifeRating& rated, Temperature ambient, Current ripple) {
  constexpr double core_rise = 5;  // Kelvins
  const double load = ripple / rated.ripple;
  const double base = load > 1 ? 4 : 2;
  return std::exp2((rated.temperature - ambient).value() / 10) *
         std::pow(base, (1 - load * load) * core_rise / 10) * rated.life;
}

}  // namespace pwmstage::theory
