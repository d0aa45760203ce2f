#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

namespace pwmstage::network {

/// The stores, then the sources. See Description.
using Values = std::vector<double>;

/// Short rows of numbers, for the work that is done at every step.
class Table {
 public:
  explicit Table(std::size_t columns = 0) : columns_(columns) {}

  [[nodiscard]] std::size_t rows() const { return rows_; }
  [[nodiscard]] std::size_t columns() const { return columns_; }
  [[nodiscard]] const double* operator[](std::size_t row) const {
    return cells_.data() + row * columns_;
  }

  /// A row of zeros, to be filled in before the next is added.
  double* add_row() {
    cells_.resize(++rows_ * columns_);
    return cells_.data() + (rows_ - 1) * columns_;
  }

  [[nodiscard]] double dot(std::size_t row, const std::vector<double>& vector) const {
    const double* cells = (*this)[row];
    double sum = 0;
    for (std::size_t column = 0; column < columns_; ++column) {
      sum += cells[column] * vector[column];
    }
    return sum;
  }

  /// The same with no cancelling, which bounds it, and tells the size of its rounding.
  [[nodiscard]] double gross(std::size_t row, const std::vector<double>& vector) const {
    const double* cells = (*this)[row];
    double sum = 0;
    for (std::size_t column = 0; column < columns_; ++column) {
      sum += std::abs(cells[column] * vector[column]);
    }
    return sum;
  }

 private:
  std::size_t columns_;
  std::size_t rows_ = 0;
  std::vector<double> cells_;
};

/// A table whose rows are mostly zeros.
class SparseTable {
 public:
  struct Cell {
    std::size_t column;
    double weight;
  };
  struct Row {
    const Cell* first;
    const Cell* last;

    [[nodiscard]] const Cell* begin() const { return first; }
    [[nodiscard]] const Cell* end() const { return last; }
  };

  [[nodiscard]] std::size_t rows() const { return ends_.size(); }
  [[nodiscard]] std::size_t cells() const { return cells_.size(); }
  [[nodiscard]] Row operator[](std::size_t row) const {
    return {cells_.data() + (row == 0 ? 0 : ends_[row - 1]), cells_.data() + ends_[row]};
  }

  /// To the row that end_row() will close.
  void add(std::size_t column, double weight) {
    if (weight != 0) {
      cells_.push_back({column, weight});
    }
  }
  /// Keeps its memory.
  void clear() {
    cells_.clear();
    ends_.clear();
  }
  void end_row() { ends_.push_back(cells_.size()); }
  void append(const SparseTable& other) {
    const std::size_t earlier = cells_.size();
    cells_.insert(cells_.end(), other.cells_.begin(), other.cells_.end());
    const auto added = ends_.insert(ends_.end(), other.ends_.begin(), other.ends_.end());
    std::for_each(added, ends_.end(), [earlier](std::size_t& end) { end += earlier; });
  }

  [[nodiscard]] double dot(std::size_t row, const std::vector<double>& vector) const {
    double sum = 0;
    for (const auto& [column, weight] : (*this)[row]) {
      sum += weight * vector[column];
    }
    return sum;
  }
  [[nodiscard]] double gross(std::size_t row, const std::vector<double>& vector) const {
    double sum = 0;
    for (const auto& [column, weight] : (*this)[row]) {
      sum += std::abs(weight * vector[column]);
    }
    return sum;
  }

 private:
  std::vector<Cell> cells_;
  std::vector<std::size_t> ends_;
};

}  // namespace pwmstage::network
