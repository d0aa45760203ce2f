#pragma once

#include <array>
#include <cstddef>
#include <optional>

namespace pwmstage {

/// A polynomial on the interval 0 to 1, lowest power first.
struct Polynomial {
  static constexpr std::size_t capacity = 18;  ///< A later release may raise it.

  struct Range {
    double min;
    double max;
  };

  /// Places inside the interval, in rising order.
  struct Places {
    std::array<double, capacity> values;
    std::size_t size = 0;

    [[nodiscard]] const double* begin() const { return values.data(); }
    [[nodiscard]] const double* end() const { return values.data() + size; }
  };

  std::array<double, capacity> terms;  ///< Only the first `size` have meaning.
  std::size_t size = 1;                ///< At least 1

  [[nodiscard]] double at(double place) const {
    double value = 0;
    for (std::size_t power = size; power-- > 0;) {
      value = value * place + terms[power];
    }
    return value;
  }

  /// The integral from 0 to `place`.
  [[nodiscard]] double integral_to(double place) const;
  [[nodiscard]] double mean() const;
  [[nodiscard]] double mean_square() const;
  [[nodiscard]] double mean_product(const Polynomial& other) const;
  [[nodiscard]] Polynomial derivative() const;
  [[nodiscard]] Polynomial operator-() const;

  /// A cheap range that holds every value, and may hold more.
  [[nodiscard]] Range bounds() const;
  /// The least and the greatest value.
  [[nodiscard]] Range range() const;
  [[nodiscard]] Places turning_points() const;
  /// Where the value first falls below `level`.
  [[nodiscard]] std::optional<double> first_below(double level) const;
};

}  // namespace pwmstage
