#pragma once

#include <array>
#include <cstddef>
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

  /// Each row's product with a vector.
  void apply(const std::vector<double>& vector, std::vector<double>& products) const;

 private:
  static constexpr std::size_t abreast = 4;

  std::size_t rows_ = 0;
  std::size_t columns_ = 0;
  std::vector<std::array<double, abreast>> cells_;
};

}  // namespace pwmstage::network
