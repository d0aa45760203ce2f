#include "pwmstage/network/solver/packed_table.hpp"

#include <Eigen/Core>
#include <cmath>

namespace pwmstage::network {

PackedTable::PackedTable(const Table& table, bool takes_sizes)
    : rows_(table.rows()),
      columns_(table.columns()),
      cells_((rows_ + abreast - 1) / abreast * columns_) {
  for (std::size_t row = 0; row < rows_; ++row) {
    for (std::size_t column = 0; column < columns_; ++column) {
      const double cell = table[row][column];
      cells_[row / abreast * columns_ + column][row % abreast] =
          takes_sizes ? std::abs(cell) : cell;
    }
  }
}

// Given plain loops, GCC vectorises along the row, and spends its time in shuffles.
[[gnu::flatten]] void PackedTable::apply(const std::vector<double>& vector,
                                         std::vector<double>& products) const {
  using Lanes = Eigen::Array<double, abreast, 1>;
  products.resize(rows_);
  auto cells = cells_.begin();
  for (std::size_t row = 0; row < rows_; row += abreast) {
    Lanes sums = Lanes::Zero();
    for (std::size_t column = 0; column < columns_; ++column, ++cells) {
      sums += Lanes::Map(cells->data()) * vector[column];
    }
    for (std::size_t lane = 0; lane < abreast; ++lane) {
      if (row + lane < rows_) {
        products[row + lane] = sums[static_cast<Eigen::Index>(lane)];
      }
    }
  }
}

}  // namespace pwmstage::network
