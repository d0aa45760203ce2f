#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "pwmstage/bench/scenario/curve.hpp"
#include "pwmstage/bench/support/csv.hpp"
#include "tool/catalogue/columns.hpp"

namespace pwmstage {

/// A ripple rating that names no frequency is taken to be for the highest that is usual.
inline constexpr double unstated_ripple_frequency = 100e3;

/// One capacitor of a list, in SI units and degrees Celsius.
struct ListedPart {
  std::string name;
  std::size_t line = 0;
  double capacitance = 0;
  double below = 0;  ///< The tolerance, as shares
  double above = 0;
  double voltage = 0;
  double esr = 0;
  double ripple = 0;
  std::vector<CurvePoint> multipliers;
  std::optional<double> ripple_temperature;   ///< The air that its ripple rating is for
  std::optional<double> voltage_temperature;  ///< The hottest air that a voltage is given for
  bool is_biased_ceramic = false;             ///< Its capacitance falls with its voltage.
  bool lacks_a_slow_esr =
      false;  ///< Its rating is for a low frequency, and its ESR for a high one.
  std::optional<double> esl;
  std::optional<double> life;  ///< If given, so is the temperature.
  std::optional<double> temperature;
  std::optional<double> thermal_resistance;
  std::optional<double> price;
  std::string currency;
  std::optional<double> volume;
  std::vector<std::string> notes;  ///< What was assumed of it, or could not be read

  [[nodiscard]] double least_capacitance() const { return capacitance * (1 - below); }
  [[nodiscard]] double most_capacitance() const { return capacitance * (1 + above); }
};

/// Throws InputError with the reason why the row cannot be judged.
ListedPart read_part(const CsvRow& row, const std::vector<Column>& columns);

}  // namespace pwmstage
