#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tool/catalogue/amounts.hpp"

namespace pwmstage {

/// What a column of a parts list can tell.
enum class PartField : std::uint8_t {
  part,
  price,
  capacitance,
  tolerance,
  voltage,  ///< A list may have several, of which the lowest counts.
  esr,
  impedance,  ///< Stands in for an ESR that is not given
  esl,
  ripple,  ///< Likewise, for different frequencies
  ripple_frequency,
  life,
  temperature,
  thermal_resistance,
  size,
  diameter,
  length,
  width,
  height,
  volume,
};

/// Such as "ripple frequency".
std::string_view name_of(PartField field);
/// A ratio where a scenario has no such unit.
Unit unit_of(PartField field);

struct Column {
  PartField field;
  std::size_t place;
  std::string heading;
  std::string unit{};  ///< Of a bare number. Empty if that is not known.
  bool is_unit_assumed = false;
  /// What its values are given at, where a cell does not say.
  std::optional<double> hertz{};
  std::optional<double> celsius{};
  bool is_frequency_assumed = false;
  std::vector<std::string> rivals{};  ///< The headings of others that might have been taken
  DecimalMark mark{};
};

/// The columns that a row would give if it were the header, in the order of their fields.
std::vector<Column> recognise_columns(const std::vector<std::string>& headings);

}  // namespace pwmstage
