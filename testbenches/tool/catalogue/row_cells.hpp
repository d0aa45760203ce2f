#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "pwmstage/bench/support/csv.hpp"
#include "tool/catalogue/columns.hpp"

namespace pwmstage {

/// One row of a list, by its fields. A cell with no digit in it is unknown. Each reading throws
/// InputError, naming the field, for a cell that says something else than it should.
class RowCells {
 public:
  /// A quantity, and what it is given at.
  struct Reading {
    double value;
    std::optional<double> hertz;
    std::optional<double> celsius;
  };

  /// Both must outlast it. Doubtful readings are added to `notes`.
  RowCells(const CsvRow& row, const std::vector<Column>& columns, std::vector<std::string>& notes)
      : row_(row), columns_(columns), notes_(notes) {}

  [[nodiscard]] const Column* column_of(PartField field) const;
  /// Empty if there is no such column or cell.
  [[nodiscard]] std::string_view text(const Column* column) const;
  [[nodiscard]] std::string_view text(PartField field) const { return text(column_of(field)); }

  [[nodiscard]] std::optional<Reading> quantity(const Column* column) const;
  [[nodiscard]] std::optional<double> value(PartField field) const;
  /// The greatest of a range.
  [[nodiscard]] std::optional<double> temperature() const;
  /// The shares below and above.
  [[nodiscard]] std::optional<std::pair<double, double>> tolerance() const;
  /// With what stands beside it, such as $ or EUR. Of a row of price breaks, the first.
  [[nodiscard]] std::optional<std::pair<double, std::string>> price() const;
  /// Of the can, or of the box.
  [[nodiscard]] std::optional<double> volume() const;

 private:
  [[nodiscard]] std::vector<Amount> amounts(const Column* column) const;
  [[nodiscard]] double number(const Column& column, const Amount& amount,
                              const std::string& suffix = {}) const;
  /// In metres.
  [[nodiscard]] std::vector<double> lengths(PartField field) const;
  [[noreturn]] void refuse(const Column& column, std::string_view why) const;

  const CsvRow& row_;
  const std::vector<Column>& columns_;
  std::vector<std::string>& notes_;
};

}  // namespace pwmstage
