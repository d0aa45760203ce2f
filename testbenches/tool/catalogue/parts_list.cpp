#include "tool/catalogue/parts_list.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cmath>

#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/support/limits.hpp"
#include "pwmstage/bench/support/quantity.hpp"
#include "pwmstage/bench/support/source_text.hpp"
#include "pwmstage/bench/support/text.hpp"
#include "tool/catalogue/row_cells.hpp"

namespace pwmstage {
namespace {

constexpr std::size_t most_title_rows = 50;

struct Header {
  char separator = ',';
  std::size_t row = 0;
  std::vector<std::string> headings;
  std::size_t columns = 0;
};

/// The row, under any separator, in which most columns are recognised.
Header find_header(std::string_view text) {
  Header best;
  std::string complaint;
  for (const char separator : csv_separators) {
    try {
      const std::vector<CsvRow> rows = read_csv(text, separator, most_title_rows);
      for (std::size_t row = 0; row < rows.size(); ++row) {
        if (const std::size_t columns = recognise_columns(rows[row].cells).size();
            columns > best.columns) {
          best = {separator, row, rows[row].cells, columns};
        }
      }
    } catch (const InputError& error) {
      complaint = error.what();
    }
  }
  if (best.columns < 2) {
    throw InputError(!complaint.empty()
                         ? complaint
                         : fmt::format("none of its first {} rows is a header, with names such as "
                                       "Capacitance, Voltage, ESR and Ripple",
                                       most_title_rows));
  }
  return best;
}

/// It has no name, and no digits but its units' powers.
bool is_a_row_of_units(const CsvRow& row, const std::vector<Column>& columns) {
  const auto may_be_a_unit = [](const std::string& cell) {
    return cell.size() <= 12 && cell.find_first_of("01456789") == std::string::npos;
  };
  const bool has_a_name = columns.front().field == PartField::part &&
                          columns.front().place < row.cells.size() &&
                          row.cells[columns.front().place].size() > 1;
  return !has_a_name && std::all_of(row.cells.begin(), row.cells.end(), may_be_a_unit);
}

/// Where a heading has none: the usual one, or the one that alone fits all the column's numbers.
std::string likely_unit(const Column& column, const std::vector<double>& numbers) {
  const auto [least, most] = std::minmax_element(numbers.begin(), numbers.end());
  const bool has_fractions = std::any_of(numbers.begin(), numbers.end(),
                                         [](double each) { return each != std::floor(each); });
  switch (column.field) {
    case PartField::voltage:
      return "V";
    case PartField::life:
      return "h";
    case PartField::ripple_frequency:
      return *most >= 1000 ? "Hz" : "";
    case PartField::capacitance:
      return *most <= 0.1 && *least < 5e-3 ? "F" : "";
    case PartField::esl:
      return *most < 1e-5 ? "H" : "";
    case PartField::esr:
    case PartField::impedance:
      return *least < 0.5 && *most <= 20 ? "Ohm" : "";
    case PartField::ripple:
      return *most <= 30 || (*most <= 100 && has_fractions) ? "A" : "";
    default:
      return column.field >= PartField::size && column.field != PartField::volume && *most >= 3
                 ? "mm"
                 : "";
  }
}

/// Calls `visit(amount, is_the_value)`. The others in a cell are conditions, as in "2 A @ 120 Hz".
template <typename Visit>
void for_each_amount(const std::vector<CsvRow>& rows, const Column& column, const Visit& visit) {
  for (const CsvRow& row : rows) {
    if (column.place < row.cells.size() && column.field != PartField::part) {
      const std::vector<Amount> amounts =
          amounts_in(std::string_view(row.cells[column.place]).substr(0, 200));
      for (const Amount& amount : amounts) {
        visit(amount, amounts.back().suffix.empty() ||
                          (&amount == amounts.data() && column.field < PartField::size));
      }
    }
  }
}

void study_the_numbers(const std::vector<CsvRow>& rows, char separator,
                       std::vector<Column>& columns) {
  DecimalMark of_the_list;
  for (Column& column : columns) {
    for_each_amount(rows, column, [&](const Amount& amount, bool /*is_the_value*/) {
      column.mark.learn_from(amount);
      // Prices often come from elsewhere than the data sheet's figures, with another mark.
      if (column.field != PartField::price) {
        of_the_list.learn_from(amount);
      }
    });
  }
  of_the_list.has_point |= !of_the_list.has_comma && separator == ',';
  for (Column& column : columns) {
    column.mark = column.mark.has_point || column.mark.has_comma ? column.mark : of_the_list;
    std::vector<double> bare;
    for_each_amount(rows, column, [&](const Amount& amount, bool is_the_value) {
      try {
        if (is_the_value && amount.suffix.empty()) {
          bare.push_back(parse_quantity(plain_digits(amount, column.mark), Unit::ratio));
        }
      } catch (const InputError&) {  // Its row will say so.
        return;
      }
    });
    if (column.unit.empty() && !bare.empty()) {
      column.unit = likely_unit(column, bare);
      column.is_unit_assumed = true;
    }
  }
}

void require_the_ratings(const PartsList& list, const std::vector<std::string>& headings) {
  std::vector<std::string> lacking;
  for (const PartField field :
       {PartField::capacitance, PartField::voltage, PartField::esr, PartField::ripple}) {
    if (!list.has(field) && !(field == PartField::esr && list.has(PartField::impedance))) {
      lacking.emplace_back(name_of(field));
    }
  }
  if (!lacking.empty()) {
    std::vector<std::string> shown(std::min<std::size_t>(headings.size(), 30));
    std::transform(headings.begin(), headings.begin() + static_cast<std::ptrdiff_t>(shown.size()),
                   shown.begin(), in_quotes);
    throw InputError(fmt::format("there is no column for the {}: its headings are {}",
                                 listed(lacking), joined(shown, ", ")));
  }
}

void note_other_columns(const std::vector<std::string>& headings, PartsList& list) {
  for (std::size_t place = 0; place < headings.size(); ++place) {
    if (std::any_of(list.columns.begin(), list.columns.end(),
                    [place](auto& each) { return each.place == place; })) {
      continue;
    }
    if (place == 0 && !list.has(PartField::part)) {
      list.columns.insert(list.columns.begin(), {PartField::part, 0, headings[0]});
    } else if (!headings[place].empty()) {
      list.unused_headings.push_back(headings[place]);
    }
  }
  for (const Column& column : list.columns) {
    if (!column.rivals.empty() && column.field != PartField::part) {
      list.warnings.push_back(
          {Topic::parts_list,
           fmt::format("{} is taken as the {}, and {} is not used", in_quotes(column.heading),
                       name_of(column.field), in_quotes(column.rivals.front()))});
    }
  }
  for (const std::string& heading : list.unused_headings) {
    if (const std::string lower = lower_case(heading);
        starts_with(lower, "price for") || starts_with(lower, "preiseinheit")) {
      list.warnings.push_back(
          {Topic::parts_list,
           in_quotes(heading) + " is not used: each price is taken to be for one part"});
    }
  }
}

/// A µ that an encoding has lost would otherwise make farads of microfarads.
void require_readable_units(const std::vector<Column>& columns) {
  for (const Column& column : columns) {
    const std::string heading = in_ascii(column.heading);
    const char symbol = column.field == PartField::capacitance ? 'F'
                        : column.field == PartField::esl       ? 'H'
                                                               : '\0';
    for (std::size_t at = 1; at < heading.size(); ++at) {
      const bool follows_a_lost_sign =
          heading[at - 1] == '?' || static_cast<unsigned char>(heading[at - 1]) >= 0x80;
      if (std::toupper(static_cast<unsigned char>(heading[at])) == symbol && follows_a_lost_sign &&
          column.unit == lower_case(heading.substr(at, 1))) {
        throw InputError(
            fmt::format("the unit in the heading {} cannot be read: write u{} for micro, or save "
                        "the list as UTF-8",
                        in_quotes(column.heading), symbol));
      }
    }
  }
}

std::string used_cells(const std::vector<std::string>& cells, const std::vector<Column>& columns) {
  std::vector<std::string> used;
  for (const Column& column : columns) {
    const std::string cell = column.place < cells.size() ? cells[column.place] : "";
    used.push_back(cell.find_first_of(",\"") == std::string::npos
                       ? cell
                       : '"' + replaced(cell, "\"", "\"\"") + '"');
  }
  return joined(used, ",") + '\n';
}

void add_row(const CsvRow& row, std::size_t width, PartsList& list) {
  std::vector<std::string> no_notes;
  std::string name(RowCells(row, list.columns, no_notes).text(PartField::part));
  name = name.empty() ? fmt::format("line {}", row.line) : name;
  try {
    if (row.cells.size() > width) {
      throw InputError(fmt::format(
          "it has {} cells, and the header has {}: one may have a separator in it, and need quotes",
          row.cells.size(), width));
    }
    list.parts.emplace_back(read_part(row, list.columns)).name = name;
  } catch (const InputError& error) {
    list.skipped.push_back({name, row.line, SkippedPart::Kind::unjudged, error.what()});
  }
}

}  // namespace

bool PartsList::has(PartField field) const {
  return std::any_of(columns.begin(), columns.end(),
                     [field](const Column& each) { return each.field == field; });
}

PartsList read_parts_list(std::string_view bytes) {
  if (starts_with(bytes, "PK\x03\x04") || starts_with(bytes, "\xD0\xCF\x11\xE0")) {
    throw InputError("this is a spreadsheet's own file: save it as CSV");
  }
  const std::string text = decode_text(bytes);
  Header header = find_header(text);
  std::vector<CsvRow> rows =
      read_csv(text, header.separator, header.row + limits::listed_parts + 2);
  rows.erase(rows.begin(), rows.begin() + static_cast<std::ptrdiff_t>(header.row) + 1);
  if (rows.size() > limits::listed_parts) {
    throw InputError(fmt::format("a list may have at most {} parts", limits::listed_parts));
  }
  rows.erase(std::remove_if(rows.begin(), rows.end(),
                            [&](const CsvRow& row) { return row.cells == header.headings; }),
             rows.end());
  if (!rows.empty() && is_a_row_of_units(rows[0], recognise_columns(header.headings))) {
    for (std::size_t place = 0; place < std::min(rows[0].cells.size(), header.headings.size());
         ++place) {
      header.headings[place] = trimmed(header.headings[place] + ' ' + rows[0].cells[place]);
    }
    rows.erase(rows.begin());
  }

  PartsList list;
  list.columns = recognise_columns(header.headings);
  require_the_ratings(list, header.headings);
  require_readable_units(list.columns);
  note_other_columns(header.headings, list);
  study_the_numbers(rows, header.separator, list.columns);
  list.used_text = used_cells(header.headings, list.columns);
  for (const CsvRow& row : rows) {
    list.used_text += used_cells(row.cells, list.columns);
    add_row(row, header.headings.size(), list);
  }
  if (rows.empty()) {
    throw InputError("there is no part under its header");
  }
  return list;
}

std::string how_it_is_read(const Column& column) {
  std::vector<std::string> remarks;
  if (column.is_unit_assumed && !column.unit.empty()) {
    remarks.push_back("a bare number is taken to be in " + column.unit);
  }
  if (column.mark.has_comma && !column.mark.has_point && column.field != PartField::part) {
    remarks.emplace_back("decimal commas");
  }
  if (column.field == PartField::ripple && (column.is_frequency_assumed || !column.hertz)) {
    remarks.push_back(
        fmt::format("at {} unless a row says",
                    brief(column.hertz.value_or(unstated_ripple_frequency), Unit::hertz)));
  }
  return joined(remarks, "; ");
}

}  // namespace pwmstage
