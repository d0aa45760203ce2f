#include "tool/catalogue/row_cells.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/support/quantity.hpp"
#include "pwmstage/bench/support/text.hpp"
#include "pwmstage/units.hpp"

namespace pwmstage {
namespace {

/// As parse_quantity() takes it. Exports shout, and a code page may lose the ohm's sign.
std::string mended_suffix(const std::string& suffix, Unit unit) {
  std::string lower = lower_case(suffix);
  if (unit == Unit::farad && (suffix == "MF" || lower == "mfd")) {
    return "uf";
  }
  if (unit == Unit::ohm && (lower == "m?" || lower == "mo" || lower == "?" || lower == "o")) {
    lower.pop_back();
    return lower + "ohm";
  }
  return unit == Unit::hertz ? suffix : unit == Unit::second && lower == "k" ? "kh" : lower;
}

/// Zero for a word that is no unit of length.
double metres_in(const std::string& suffix) {
  const std::string lower = lower_case(suffix);
  const bool is_inch = starts_with(lower, "in") || starts_with(lower, "\"") ||
                       starts_with(lower, "''") || starts_with(lower, "\u2033") ||
                       starts_with(lower, "\u201D");
  return starts_with(lower, "mm")                                     ? 1e-3
         : starts_with(lower, "cm") || lower == "cc" || lower == "ml" ? 1e-2
         : lower == "m"                                               ? 1
         : is_inch                                                    ? 0.0254
                                                                      : 0;
}

double can_volume(double diameter, double height) { return pi / 4 * diameter * diameter * height; }

}  // namespace

const Column* RowCells::column_of(PartField field) const {
  const auto found = std::find_if(columns_.begin(), columns_.end(),
                                  [field](const Column& each) { return each.field == field; });
  return found == columns_.end() ? nullptr : &*found;
}

std::string_view RowCells::text(const Column* column) const {
  return column != nullptr && column->place < row_.cells.size()
             ? std::string_view(row_.cells[column->place])
             : std::string_view();
}

void RowCells::refuse(const Column& column, std::string_view why) const {
  throw InputError(
      fmt::format("its {}, {}, {}", name_of(column.field), in_quotes(text(&column)), why));
}

std::vector<Amount> RowCells::amounts(const Column* column) const {
  if (constexpr std::size_t longest = 200; text(column).size() > longest) {
    refuse(*column, "is too long");
  }
  return amounts_in(text(column));
}

double RowCells::number(const Column& column, const Amount& amount,
                        const std::string& suffix) const {
  try {
    const std::string digits = plain_digits(amount, column.mark);
    if (is_ambiguous(amount) && digits.find('.') == std::string::npos) {
      notes_.push_back(
          fmt::format("in its {}, {} is read as {}", name_of(column.field), amount.digits, digits));
    }
    return parse_quantity(digits + suffix, suffix.empty() ? Unit::ratio : unit_of(column.field));
  } catch (const InputError& error) {
    throw InputError(fmt::format("its {} cannot be read: {}", name_of(column.field), error.what()));
  }
}

std::optional<RowCells::Reading> RowCells::quantity(const Column* column) const {
  const std::vector<Amount> all = amounts(column);
  if (all.empty()) {
    return std::nullopt;
  }
  const Unit unit = unit_of(column->field);
  // A thermal resistance has one unit, in many spellings.
  const std::string suffix = unit == Unit::thermal_resistance ? "K/W"
                             : all[0].suffix.empty()          ? column->unit
                                                              : mended_suffix(all[0].suffix, unit);
  if (suffix.empty()) {
    refuse(*column, "has no unit: put one in the column's heading");
  }
  const double value = number(*column, all[0], suffix);
  const std::vector<Amount> rest(all.begin() + 1, all.end());
  for (const Amount& each : rest) {
    const bool says_it_again = names_unit(each.suffix, unit) &&
                               std::abs(number(*column, each, each.suffix) - value) <= 1e-9 * value;
    if (!says_it_again && !names_unit(each.suffix, Unit::hertz) &&
        !names_unit(each.suffix, Unit::celsius)) {
      refuse(*column, "has more than one value");
    }
  }
  if (value <= 0 && !(value == 0 && unit == Unit::henry)) {
    refuse(*column, "is not above zero");
  }
  const auto says = [lower = lower_case(text(column))](const char* word) {
    return lower.find(word) != std::string::npos;
  };
  if (unit == Unit::ampere && (says("p-p") || says("pk") || says("pp") || says("peak"))) {
    refuse(*column, "is not an RMS value");
  }
  const auto given = [&](Unit condition, std::optional<double> otherwise) {
    const auto own = find_amount(rest, condition, column->mark);
    return own ? own : otherwise;
  };
  return Reading{value, given(Unit::hertz, column->hertz), given(Unit::celsius, column->celsius)};
}

std::optional<double> RowCells::value(PartField field) const {
  const auto reading = quantity(column_of(field));
  return reading ? std::optional(reading->value) : std::nullopt;
}

std::optional<double> RowCells::temperature() const {
  const Column* column = column_of(PartField::temperature);
  std::optional<double> highest;
  for (const Amount& each : amounts(column)) {
    const double celsius = number(*column, each, each.suffix.empty() ? "degC" : each.suffix);
    highest = std::max(highest.value_or(celsius), celsius);
  }
  return highest;
}

std::optional<std::pair<double, double>> RowCells::tolerance() const {
  const Column* column = column_of(PartField::tolerance);
  const std::string_view cell = text(column);
  struct Code {
    char letter;
    double below;
    double above;
  };
  constexpr std::array<Code, 10> codes{{{'f', 0.01, 0.01},
                                        {'g', 0.02, 0.02},
                                        {'j', 0.05, 0.05},
                                        {'k', 0.1, 0.1},
                                        {'m', 0.2, 0.2},
                                        {'n', 0.3, 0.3},
                                        {'q', 0.1, 0.3},
                                        {'t', 0.1, 0.5},
                                        {'s', 0.2, 0.5},
                                        {'z', 0.2, 0.8}}};
  if (const char letter = cell.size() == 1 ? lower_case(cell)[0] : ' ';
      letter >= 'a' && letter <= 'z') {
    const auto* code = std::find_if(codes.begin(), codes.end(),
                                    [letter](const Code& each) { return each.letter == letter; });
    if (code == codes.end()) {
      refuse(*column, "is a code that is not known: give it in percent");
    }
    return std::pair(code->below, code->above);
  }
  std::vector<double> shares;
  const std::vector<Amount> all = amounts(column);
  // Whatever the heading says, a spreadsheet keeps 20 % as 0.2.
  const bool has_percent = cell.find('%') != std::string_view::npos;
  for (const Amount& each : all) {
    if (!each.suffix.empty() && each.suffix != "%") {
      refuse(*column, "is not in percent");
    }
    const double value = number(*column, each);
    shares.push_back(has_percent || std::abs(value) >= 1 ? value / 100 : value);
  }
  if (shares.empty()) {
    return std::nullopt;
  }
  const auto [least, most] = std::minmax_element(shares.begin(), shares.end());
  const double below = std::abs(*least);
  if (shares.size() > 2 || below >= 1 || std::abs(*most) > 2) {
    refuse(*column, "is no tolerance");
  }
  return std::pair(below, std::abs(*most));
}

std::optional<std::pair<double, std::string>> RowCells::price() const {
  const Column* column = column_of(PartField::price);
  const std::vector<Amount> all = amounts(column);
  if (all.empty()) {
    return std::nullopt;
  }
  std::string rest = in_ascii(text(column));
  const bool has_breaks = all.size() % 2 == 0 && (starts_with(rest, all[0].digits + '+') ||
                                                  starts_with(rest, all[0].digits + ':'));
  const Amount& amount = all[has_breaks ? 1 : 0];
  const double price = number(*column, amount);
  rest.erase(0, has_breaks ? all[0].digits.size() + 1 : 0);
  rest.erase(std::min(rest.find(amount.digits), rest.size()), amount.digits.size());
  const std::string currency(
      trimmed(std::string_view(rest).substr(0, rest.find_first_of("0123456789,;"))));
  const bool is_in_cents =
      currency == "ct" || currency == "c" || currency == "p" || currency == "\u00A2";
  if ((all.size() > 1 && !has_breaks) || price <= 0 || price > 1e9 || is_in_cents) {
    refuse(*column, "is not one price above zero, in a whole currency");
  }
  return std::pair(price, currency);
}

std::vector<double> RowCells::lengths(PartField field) const {
  const Column* column = column_of(field);
  if (column == nullptr) {
    return {};
  }
  std::vector<Amount> all = amounts(column);
  // Where a size is given in both, the millimetres have the more digits.
  const auto is_in = [](double metres) {
    return [metres](const Amount& each) { return metres_in(each.suffix) == metres; };
  };
  if (std::any_of(all.begin(), all.end(), is_in(1e-3))) {
    all.erase(std::remove_if(all.begin(), all.end(), is_in(0.0254)), all.end());
  }
  std::vector<double> metres(all.size());
  double scale = metres_in(column->unit);
  for (std::size_t index = all.size(); index-- > 0;) {  // In "10 x 20 mm" the unit is for both.
    scale = metres_in(all[index].suffix) > 0 ? metres_in(all[index].suffix) : scale;
    const bool is_a_case_code =
        all[index].digits.size() == 4 && all[index].digits.find_first_of(".,") == std::string::npos;
    metres[index] = scale * number(*column, all[index]);
    if (is_a_case_code || !(metres[index] > 1e-4 && metres[index] < 1) ||
        (field != PartField::size && all.size() > 1)) {
      refuse(*column, "is no length of a part");
    }
  }
  return metres;
}

std::optional<double> RowCells::volume() const {
  if (const std::vector<Amount> given = amounts(column_of(PartField::volume)); !given.empty()) {
    const Column& column = *column_of(PartField::volume);
    const double cubic =
        std::pow(metres_in(given[0].suffix.empty() ? column.unit : given[0].suffix), 3) *
        number(column, given[0]);
    if (!(cubic > 0 && cubic < 1)) {
      refuse(column, "is no volume in mm3, cm3 or in3");
    }
    return cubic;
  }
  std::vector<double> sides = lengths(PartField::size);
  const std::string size = lower_case(text(PartField::size));
  bool is_a_can = size.find("dia") != std::string::npos || size.find('w') == std::string::npos;
  const auto add = [&](PartField field) {
    const std::vector<double> more = lengths(field);
    sides.insert(sides.end(), more.begin(), more.end());
  };
  if (sides.empty()) {
    add(PartField::diameter);
    is_a_can = !sides.empty();
  }
  if (sides.empty()) {
    add(PartField::length);
    add(PartField::width);
  }
  if (sides.size() == 1 || (sides.size() == 2 && !is_a_can)) {
    add(PartField::height);
  }
  if (sides.size() == 1 && is_a_can) {
    add(PartField::length);
  }
  if (sides.size() == 3) {
    return sides[0] * sides[1] * sides[2];
  }
  return sides.size() == 2 && is_a_can ? std::optional(can_volume(sides[0], sides[1]))
                                       : std::nullopt;
}

}  // namespace pwmstage
