#pragma once

#include <cstddef>
#include <cstring>
#include <vector>

#include "pwmstage/network/solver/table.hpp"

namespace pwmstage::network {

/// A table that is only ever applied whole. It is kept four rows abreast, which are summed at once.
class PackedTable {
 public:
  PackedTable() = default;
  /// With `takes_sizes`, of each cell's absolute value.
  explicit PackedTable(const Table& table, bool takes_sizes = false);

  [[nodiscard]] std::size_t rows() const { return rows_; }

  /// With the rows of zeros that fill its last block.
  [[nodiscard]] std::size_t padded_rows() const {
    return (rows_ + abreast - 1) / abreast * abreast;
  }

  /// Each row's product with a vector. There must be room for padded_rows().
  void apply(const double* vector, double* products) const {
    const Pair* cells = cells_.data();
    for (std::size_t row = 0; row < rows_; row += abreast) {
      Pair upper{};
      Pair lower{};
      for (std::size_t column = 0; column < columns_; ++column, cells += 2) {
        upper += cells[0] * vector[column];
        lower += cells[1] * vector[column];
      }
      std::memcpy(products + row, &upper, sizeof upper);
      std::memcpy(products + row + 2, &lower, sizeof lower);
    }
  }

  void apply(const Values& vector, std::vector<double>& products) const {
    if (products.size() < padded_rows()) {
      products.resize(padded_rows());
    }
    apply(vector.data(), products.data());
  }

 private:
  // Given plain loops, GCC vectorises along the row, and spends its time in shuffles.
  using Pair = double __attribute__((vector_size(16)));

  static constexpr std::size_t abreast = 4;

  std::size_t rows_ = 0;
  std::size_t columns_ = 0;
  std::vector<Pair> cells_;
};

}  // namespace pwmstage::network
