#include "tool/catalogue/listed_part.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/support/text.hpp"
#include "tool/catalogue/row_cells.hpp"

namespace pwmstage {
namespace {

/// A value that only a wrong unit explains would flatter the part.
double required(std::optional<double> value, PartField field, Key key) {
  if (!value) {
    throw InputError(fmt::format("it has no {}", name_of(field)));
  }
  const Domain& domain = info(key).domain;
  if (*value < domain.min || *value > std::min(domain.max, domain.usual_max)) {
    throw InputError(fmt::format("its {}, {}, is not likely: check its unit", name_of(field),
                                 brief(*value, domain.unit)));
  }
  return *value;
}

/// Returns the frequency that it is given at, if that is known.
std::optional<double> read_esr(const RowCells& cells, ListedPart& part) {
  auto esr = cells.quantity(cells.column_of(PartField::esr));
  if (!esr) {
    esr = cells.quantity(cells.column_of(PartField::impedance));
    part.notes.emplace_back("it has no ESR, so its impedance is taken as that");
  }
  part.esr =
      required(esr ? std::optional(esr->value) : std::nullopt, PartField::esr, Key::capacitor_esr);
  if (esr->hertz.value_or(HUGE_VAL) < 1e3) {
    part.notes.push_back(fmt::format("it is given an ESR for {} at the PWM frequency too",
                                     brief(*esr->hertz, Unit::hertz)));
  }
  return esr->hertz;
}

/// By frequency. Of two for one frequency, the lower.
std::map<double, RowCells::Reading> ripple_ratings(const RowCells& cells,
                                                   const std::vector<Column>& columns) {
  std::map<double, RowCells::Reading> ratings;
  for (const Column& column : columns) {
    if (const auto reading =
            column.field == PartField::ripple ? cells.quantity(&column) : std::nullopt) {
      const double hertz = required(
          reading->hertz.value_or(
              cells.value(PartField::ripple_frequency).value_or(unstated_ripple_frequency)),
          PartField::ripple_frequency, Key::capacitor_ripple_multipliers);
      RowCells::Reading& kept = ratings.try_emplace(hertz, *reading).first->second;
      kept = required(reading->value, PartField::ripple, Key::capacitor_rated_ripple) < kept.value
                 ? *reading
                 : kept;
    }
  }
  if (ratings.empty()) {
    throw InputError("it has no ripple rating");
  }
  return ratings;
}

void read_ripple(const std::map<double, RowCells::Reading>& ratings,
                 std::optional<double> esr_frequency, ListedPart& part) {
  part.ripple = ratings.rbegin()->second.value;
  if (constexpr double most_watts = 100; part.ripple * part.ripple * part.esr > most_watts) {
    throw InputError(
        fmt::format("its ripple rating of {} would lose {} in its ESR: check their units",
                    brief(part.ripple, Unit::ampere),
                    engineering(part.ripple * part.ripple * part.esr, Unit::watt)));
  }
  for (const auto& [hertz, rating] : ratings) {
    if (rating.value > 10 * part.ripple || rating.value < 1e-2 * part.ripple) {
      throw InputError("its ripple ratings are too far apart: check their units");
    }
    part.multipliers.push_back({hertz, rating.value / part.ripple});
    if (rating.celsius) {
      part.ripple_temperature =
          std::min(part.ripple_temperature.value_or(HUGE_VAL), *rating.celsius);
    }
  }
  constexpr double low = 400;  // Hertz
  if (const CurvePoint lowest = part.multipliers.front(); lowest.at > low) {
    // A polymer part's factor is about this low, and an electrolytic's is higher.
    part.multipliers.insert(part.multipliers.begin(), {120, 0.05 * lowest.share});
    part.notes.emplace_back(
        "it has no low-frequency rating, so a twentieth of its rating is taken at 120 Hz");
  } else if (part.multipliers.back().at <= low && esr_frequency > low) {
    part.lacks_a_slow_esr = true;
  }
}

void read_voltage(const RowCells& cells, const std::vector<Column>& columns, ListedPart& part) {
  std::optional<double> lowest;
  double hottest = -HUGE_VAL;
  for (const Column& column : columns) {
    if (const auto reading =
            column.field == PartField::voltage ? cells.quantity(&column) : std::nullopt) {
      lowest = std::min(lowest.value_or(HUGE_VAL), reading->value);
      hottest = std::max(hottest, reading->celsius.value_or(HUGE_VAL));
    }
  }
  part.voltage = required(lowest, PartField::voltage, Key::capacitor_rated_voltage);
  part.voltage_temperature = std::isfinite(hottest) ? std::optional(hottest) : std::nullopt;
}

/// Whether any cell names a ceramic, or a class 2 dielectric such as X7R, and none a class 1.
bool is_biased_ceramic(const CsvRow& row) {
  const std::string text = ' ' + joined(row.cells, " ") + ' ';
  const auto has_any_of = [lower = lower_case(text)](std::string_view signs) {
    const auto all = split(signs, '|');
    return std::any_of(all.begin(), all.end(), [&](std::string_view sign) {
      return lower.find(sign) != std::string::npos;
    });
  };
  bool has_a_code = false;
  for (std::size_t at = 0; at + 2 < text.size(); ++at) {
    const auto is_among = [&](std::size_t place, std::string_view letters) {
      return letters.find(text[at + place]) != std::string_view::npos;
    };
    has_a_code |= is_among(0, "XYZxyz") && is_among(1, "5678") && is_among(2, "LPRSTUVlprstuv");
  }
  return !has_any_of("c0g| cog |np0| npo |u2j") &&
         (has_a_code ||
          has_any_of("ceramic| cer |mlcc|keramik|kerko| grm| gcm|class ii|class 2|klasse 2| jb "));
}

void read_life(const RowCells& cells, ListedPart& part) {
  part.temperature = cells.temperature();
  const auto life = cells.quantity(cells.column_of(PartField::life));
  if (life && life->celsius) {
    part.temperature = life->celsius;
  }
  if (const auto celsius = std::exchange(part.temperature, std::nullopt)) {
    part.temperature = required(celsius, PartField::temperature, Key::capacitor_rated_temperature);
  }
  if (life && part.temperature) {
    part.life = required(life->value, PartField::life, Key::capacitor_rated_life);
  }
}

}  // namespace

ListedPart read_part(const CsvRow& row, const std::vector<Column>& columns) {
  ListedPart part;
  part.line = row.line;
  const RowCells cells(row, columns, part.notes);
  part.capacitance = required(cells.value(PartField::capacitance), PartField::capacitance,
                              Key::capacitor_capacitance);
  read_voltage(cells, columns, part);
  part.is_biased_ceramic = is_biased_ceramic(row);
  const std::optional<double> esr_frequency = read_esr(cells, part);
  read_ripple(ripple_ratings(cells, columns), esr_frequency, part);
  const auto tolerance = cells.tolerance();
  std::tie(part.below, part.above) = tolerance.value_or(std::pair(0.2, 0.2));
  if (!tolerance) {
    part.notes.emplace_back("it has no tolerance, so 20 % is taken");
  }
  if (const auto esl = cells.value(PartField::esl)) {
    part.esl = required(esl, PartField::esl, Key::capacitor_esl);
  }
  if (const auto resistance = cells.value(PartField::thermal_resistance)) {
    part.thermal_resistance =
        required(resistance, PartField::thermal_resistance, Key::capacitor_thermal_resistance);
  }

  // A part can be judged without these, until something asks for them.
  const auto try_to = [&part](const auto& read) {
    try {
      read();
    } catch (const InputError& error) {
      part.notes.emplace_back(error.what());
    }
  };
  try_to([&] { read_life(cells, part); });
  try_to([&] {
    if (const auto price = cells.price()) {
      std::tie(part.price, part.currency) = *price;
    }
  });
  try_to([&] { part.volume = cells.volume(); });
  return part;
}

}  // namespace pwmstage
