#include "pwmstage/network/solver/packed_table.hpp"

#include <cmath>

namespace pwmstage::network {

PackedTable::PackedTable(const Table& table, bool takes_sizes)
    : rows_(table.rows()), columns_(table.columns()), cells_(padded_rows() / 2 * columns_) {
  for (std::size_t row = 0; row < rows_; ++row) {
    for (std::size_t column = 0; column < columns_; ++column) {
      const double cell = table[row][column];
      cells_[2 * (row / abreast * columns_ + column) + row % abreast / 2][row % 2] =
          takes_sizes ? std::abs(cell) : cell;
    }
  }
}

}  // namespace pwmstage::network
