#include "pwmstage/core/polynomial.hpp"

#include <algorithm>
#include <boost/math/tools/toms748_solve.hpp>
#include <cstdint>

#include "pwmstage/core/power_means.hpp"

namespace pwmstage {
namespace {

using solver::power_means;

/// The far end of a tight bracket round the place where `curve` passes `level`.
double crossing(const Polynomial& curve, double level, double from, double to) {
  std::uintmax_t iterations = 200;
  return boost::math::tools::toms748_solve([&](double s) { return curve.at(s) - level; }, from, to,
                                           boost::math::tools::eps_tolerance<double>(), iterations)
      .second;
}

}  // namespace

double Polynomial::integral_to(double place) const {
  double value = 0;
  for (std::size_t power = size; power-- > 0;) {
    value = (value + terms[power] * power_means[power]) * place;
  }
  return value;
}

double Polynomial::mean() const {
  double sum = 0;
  for (std::size_t power = 0; power < size; ++power) {
    sum += terms[power] * power_means[power];
  }
  return sum;
}

double Polynomial::mean_square() const {
  double sum = 0;
  for (std::size_t i = 0; i < size; ++i) {
    double row = 0.5 * terms[i] * power_means[2 * i];
    for (std::size_t j = 0; j < i; ++j) {
      row += terms[j] * power_means[i + j];
    }
    sum += row * terms[i];
  }
  return 2 * sum;
}

double Polynomial::mean_product(const Polynomial& other) const {
  double sum = 0;
  for (std::size_t i = 0; i < size; ++i) {
    double row = 0;
    for (std::size_t j = 0; j < other.size; ++j) {
      row += other.terms[j] * power_means[i + j];
    }
    sum += row * terms[i];
  }
  return sum;
}

Polynomial Polynomial::derivative() const {
  Polynomial slope;
  slope.terms[0] = 0;
  slope.size = std::max<std::size_t>(size - 1, 1);
  for (std::size_t power = 1; power < size; ++power) {
    slope.terms[power - 1] = terms[power] * static_cast<double>(power);
  }
  return slope;
}

Polynomial Polynomial::operator-() const {
  Polynomial negated;
  negated.size = size;
  for (std::size_t power = 0; power < size; ++power) {
    negated.terms[power] = -terms[power];
  }
  return negated;
}

Polynomial::Range Polynomial::bounds() const {
  Range bounds{0, 0};
  for (std::size_t power = size; power-- > 0;) {
    bounds = {terms[power] + std::min(bounds.min, 0.0), terms[power] + std::max(bounds.max, 0.0)};
  }
  return bounds;
}

Polynomial::Range Polynomial::range() const {
  const double last = at(1);
  Range range{std::min(terms[0], last), std::max(terms[0], last)};
  for (const double place : turning_points()) {
    const double value = at(place);
    range = {std::min(range.min, value), std::max(range.max, value)};
  }
  return range;
}

// It recurses, but each level has one term fewer.
Polynomial::Places Polynomial::turning_points() const {
  Places found;
  const Polynomial slope = derivative();
  if (const Range slopes = slope.bounds(); !(slopes.min < 0 && slopes.max > 0)) {
    return found;
  }
  // Between its own turning points the slope is monotonic, and so has one zero at most.
  Places ends = slope.turning_points();
  ends.values[ends.size++] = 1;
  double from = 0;
  for (const double to : ends) {
    if (to > from && (slope.at(from) < 0) != (slope.at(to) < 0)) {
      found.values[found.size++] = crossing(slope, 0, from, to);
    }
    from = to;
  }
  return found;
}

std::optional<double> Polynomial::first_below(double level) const {
  if (!(bounds().min < level)) {
    return std::nullopt;
  }
  if (terms[0] < level) {
    return 0;
  }
  Places ends = turning_points();
  ends.values[ends.size++] = 1;
  double from = 0;
  for (const double to : ends) {
    if (at(to) < level) {
      return crossing(*this, level, from, to);
    }
    from = to;
  }
  return std::nullopt;
}

}  // namespace pwmstage
