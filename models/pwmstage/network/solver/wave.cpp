#include "pwmstage/network/solver/wave.hpp"

#include <algorithm>

#include "pwmstage/core/power_means.hpp"

namespace pwmstage::network {
namespace {

using solver::power_means;

Complex inverse_of(Complex number) { return std::conj(number) * (1 / std::norm(number)); }

/// Re(a·b)
double real_product(Complex a, Complex b) { return a.real() * b.real() - a.imag() * b.imag(); }

/// The mean of exp(pace·s), given exp(pace).
Complex mean_of(Complex pace, Complex growth) {
  if (constexpr double too_small = 0.01; std::norm(pace) > too_small) {
    return (growth - 1.0) * inverse_of(pace);
  }
  Complex mean = 1;
  for (std::size_t power = 10; power > 0; --power) {
    mean = 1.0 + mean * pace * power_means[power];
  }
  return mean;
}

/// Without the last terms of a series that are below the rounding of any integral.
std::size_t length_of(const Polynomial& series) {
  const double least = 1e-15 * (std::abs(series.terms[1]) + std::abs(series.terms[2]));
  std::size_t length = series.size;
  while (length > 3 && std::abs(series.terms[length - 1]) <= least) {
    --length;
  }
  return length;
}

/// Products of a much higher power than either series' last are below rounding too.
double series_product(const Polynomial& one, const Polynomial& other) {
  const bool is_square = &one == &other;
  const std::size_t rows = length_of(one);
  const std::size_t columns = is_square ? rows : length_of(other);
  const std::size_t most_power = std::max(rows, columns) + 3;
  double sum = 0;
  for (std::size_t i = 0; i < rows; ++i) {
    const double* means = &power_means[i];
    double row = is_square ? 0.5 * one.terms[i] * means[i] : 0;
    for (std::size_t j = 0, end = std::min(is_square ? i : columns, most_power - i); j < end; ++j) {
      row += other.terms[j] * means[j];
    }
    sum += row * one.terms[i];
  }
  return is_square ? 2 * sum : sum;
}

Complex weighted(const Polynomial& curve, const FastModes::Moments& moments) {
  Complex sum;
  for (std::size_t power = 0; power < curve.size; ++power) {
    sum += curve.terms[power] * moments[power];
  }
  return sum;
}

}  // namespace

void FastModes::clear(std::size_t terms) {
  terms_ = terms;
  modes_.clear();
  moments_.clear();
  products_.clear();
}

const std::vector<FastModes::Moments>& FastModes::moments() const {
  // By parts. Errors grow as m!/speedᵐ, which is no faster than the series' terms fall.
  for (std::size_t index = moments_.size(); index < modes_.size(); ++index) {
    const auto& [pace, speed, growth] = modes_[index];
    const Complex inverse = inverse_of(pace);
    Moments& moments = moments_.emplace_back();
    moments[0] = (growth - 1.0) * inverse;
    for (std::size_t power = 1; power < terms_; ++power) {
      moments[power] =
          product_of(growth - static_cast<double>(power) * moments[power - 1], inverse);
    }
  }
  return moments_;
}

const std::vector<std::array<Complex, 2>>& FastModes::products() const {
  if (products_.empty()) {
    for (auto one = modes_.begin(); one != modes_.end(); ++one) {
      for (auto other = modes_.begin(); other <= one; ++other) {
        products_.push_back(
            {mean_of(one->pace + other->pace, one->growth * other->growth),
             mean_of(one->pace + std::conj(other->pace), one->growth * std::conj(other->growth))});
      }
    }
  }
  return products_;
}

double Wave::mean_rise() const {
  const auto& moments = modes->moments();
  double mean = slow.mean();
  for (std::size_t index = 0; index < amplitudes.size(); ++index) {
    mean += real_product(amplitudes[index], moments[index][0]);
  }
  return mean;
}

double Wave::mean_rise_product(const Wave& other) const {
  const bool is_square = &other == this;
  const auto& moments = modes->moments();
  auto product = modes->products().begin();
  double mean = series_product(slow, other.slow);
  // Re(a)·Re(b) is half of Re(a·b + a·b̄).
  const auto paired = [&product](Complex a, Complex b) {
    return real_product(a, product_of(b, (*product)[0]) + product_of(std::conj(b), (*product)[1])) /
           2;
  };
  for (std::size_t one = 0; one < amplitudes.size(); ++one) {
    double cross = real_product(amplitudes[one], weighted(other.slow, moments[one]));
    double mirrored =
        is_square ? 0 : real_product(other.amplitudes[one], weighted(slow, moments[one]));
    for (std::size_t two = 0; two < one; ++two, ++product) {
      cross += paired(amplitudes[one], other.amplitudes[two]);
      mirrored += is_square ? 0 : paired(other.amplitudes[one], amplitudes[two]);
    }
    mean += cross + (is_square ? cross : mirrored) + paired(amplitudes[one], other.amplitudes[one]);
    ++product;
  }
  return mean;
}

double Wave::mean_product(const Polynomial& other) const {
  double mean = 0;
  for (std::size_t power = 0; power < other.size; ++power) {
    double moment = start * power_means[power];
    // Products of a higher power than the series' last are as small as what it leaves out.
    for (std::size_t own = 0; own + power < slow.size; ++own) {
      moment += slow.terms[own] * power_means[power + own];
    }
    mean += other.terms[power] * moment;
  }
  for (std::size_t index = 0; index < amplitudes.size(); ++index) {
    mean += real_product(amplitudes[index], weighted(other, modes->moments()[index]));
  }
  return mean;
}

double Wave::integral_to(double place) const {
  double integral = start * place + slow.integral_to(place);
  for (std::size_t index = 0; index < amplitudes.size(); ++index) {
    const Complex pace = (*modes)[index].pace * place;
    integral += place * real_product(amplitudes[index], mean_of(pace, growth_of(pace)));
  }
  return integral;
}

Polynomial Wave::piece(double from, double width) const {
  Polynomial piece = slow;
  for (std::size_t done = 0; done + 1 < slow.size && from > 0; ++done) {  // A Taylor shift
    for (std::size_t power = slow.size - 1; power > done; --power) {
      piece.terms[power - 1] += from * piece.terms[power];
    }
  }
  double scale = 1;
  for (std::size_t power = 1; power < piece.terms.size(); ++power) {
    scale *= width;
    piece.terms[power] = power < slow.size ? scale * piece.terms[power] : 0;
  }
  for (std::size_t index = 0; index < amplitudes.size(); ++index) {
    const FastModes::Mode& mode = (*modes)[index];
    if (mode.speed * width > 1 + 1e-9) {
      continue;
    }
    Complex term = amplitudes[index] * growth_of(mode.pace * from);
    const double negligible = 1e-33 * std::norm(amplitudes[index]);
    const Complex pace = mode.pace * width;
    for (std::size_t power = 0; power < piece.terms.size() && std::norm(term) > negligible;
         ++power) {
      piece.terms[power] += term.real();
      piece.size = std::max(piece.size, power + 1);
      term = product_of(term, pace * power_means[power]);
    }
  }
  return piece;
}

}  // namespace pwmstage::network
