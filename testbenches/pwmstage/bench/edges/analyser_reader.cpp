// Reads a logic analyser's CSV: a time and the pins' levels in each row.

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "pwmstage/bench/edges/pin_recorder.hpp"
#include "pwmstage/bench/support/csv.hpp"
#include "pwmstage/bench/support/quantity.hpp"
#include "pwmstage/bench/support/source_text.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

constexpr std::size_t most_title_rows = 50;

bool is_a_comment(const CsvRow& row) {
  return row.cells[0].empty() ? false : row.cells[0][0] == ';' || row.cells[0][0] == '#';
}

/// Takes a decimal comma too.
std::optional<long double> number_in(std::string cell) {
  std::replace(cell.begin(), cell.end(), ',', '.');
  char* end = nullptr;
  const long double value = std::strtold(cell.c_str(), &end);
  return !cell.empty() && *end == '\0' && std::isfinite(value) ? std::optional(value)
                                                               : std::nullopt;
}

/// In femtoseconds.
std::optional<long double> time_unit_named(std::string_view word) {
  long double scale = 1;
  for (const char* names :
       {"fs femtoseconds", "ps picoseconds", "ns nsec nanoseconds", "us usec microseconds",
        "ms msec milliseconds", "s sec secs second seconds"}) {
    const auto spellings = split(names, ' ');
    if (std::find(spellings.begin(), spellings.end(), word) != spellings.end()) {
      return scale;
    }
    scale *= 1000;
  }
  return std::nullopt;
}

/// The unit stands in brackets, or is the heading's last word. A bare heading is in seconds.
long double time_unit_in(const std::string& heading) {
  const std::string text = lower_case(in_ascii(heading));
  const std::size_t open = text.find_first_of("[(");
  const std::size_t start = open != std::string::npos ? open + 1 : text.find_last_of(" _/,") + 1;
  const std::string_view word =
      trimmed(std::string_view(text).substr(start, text.find_first_of("])", start) - start));
  if (const auto unit = time_unit_named(word)) {
    return *unit;
  }
  if (open == std::string::npos && (word == "t" || word == "timestamp" || word == "time")) {
    return *time_unit_named("s");
  }
  throw InputError(
      fmt::format("the first column is the time, but {} has no unit that is known: head it such as "
                  "\"Time [us]\"",
                  in_quotes(heading)));
}

struct Headings {
  char separator = ',';
  CsvRow row{0, {}};
  std::size_t pins = 0;  ///< How many of the wanted ones it has
};

std::size_t column_of(const std::string& name, const std::vector<std::string>& headings) {
  const auto is_it = [&](const std::string& each) { return is_the_name(each, name); };
  return static_cast<std::size_t>(std::find_if(headings.begin() + 1, headings.end(), is_it) -
                                  headings.begin());
}

/// The row, under any separator, that has most of the pins, or else most cells.
Headings find_headings(std::string_view start, const PinNames& names) {
  Headings best;
  for (const char separator : csv_separators) {
    CsvReader reader(separator, [&, rows = std::size_t{0}](const CsvRow& row) mutable {
      if (++rows > most_title_rows || number_in(row.cells[0])) {
        return;
      }
      const auto pins = static_cast<std::size_t>(
          std::count_if(names.begin(), names.end(), [&](const std::string& name) {
            return !name.empty() && column_of(name, row.cells) < row.cells.size();
          }));
      // A comment that lists the channels is no header.
      if ((!is_a_comment(row) || pins > 0) &&
          std::pair(pins, row.cells.size()) >=
              std::pair(best.pins, std::max<std::size_t>(best.row.cells.size(), 2)) &&
          (pins > best.pins || row.cells.size() > best.row.cells.size() ||
           is_a_comment(best.row))) {
        best = {separator, row, pins};
      }
    });
    reader.read(start.substr(0, 1U << 16U));
    reader.read("\n");
  }
  if (best.row.cells.empty()) {
    throw InputError(fmt::format(
        "this is no VCD, and none of its first {} rows is a header of a time and the pins",
        most_title_rows));
  }
  return best;
}

class RowReader {
 public:
  RowReader(const CsvRow& headings, const PinNames& names) : headings_(headings) {
    const std::vector<std::string>& cells = headings.cells;
    if (std::any_of(names.begin(), names.end(), [&](const std::string& name) {
          return !name.empty() && is_the_name(cells[0], name);
        })) {
      throw InputError("its first column is a pin: export it with a column of times first");
    }
    std::vector<std::pair<std::size_t, std::string>> unknown;
    for (std::size_t pin = 0; pin < pin_count; ++pin) {
      const std::string& name = names.at(pin);
      const auto count = std::count_if(cells.begin() + 1, cells.end(),
                                       [&](auto& each) { return is_the_name(each, name); });
      if (!name.empty() && count == 1) {
        columns_.emplace_back(pin, column_of(name, cells));
      } else if (!name.empty()) {
        unknown.emplace_back(
            pin, count == 0
                     ? advice_on_pin(name, "column", {cells.begin() + 1, cells.end()})
                     : fmt::format("the file has {} columns named {}", count, in_quotes(name)));
      }
    }
    if (!unknown.empty()) {
      throw UnknownPins(std::move(unknown));
    }
  }

  void take(const CsvRow& row) {
    try {
      // A spreadsheet's error begins as a comment does, but it stands in a row of levels.
      if (row.line > headings_.line &&
          (!is_a_comment(row) || row.cells.size() == headings_.cells.size())) {
        take_levels(row.cells);
      }
    } catch (const InputError& error) {
      throw InputError(fmt::format("line {}: {}", unit_ ? row.line : headings_.line, error.what()));
    }
  }

  GateFile finish() { return recorder_.finish(); }

 private:
  void take_levels(const std::vector<std::string>& cells) {
    const std::optional<long double> time = number_in(cells[0]);
    if (!unit_) {
      // The unit may have a row of its own.
      const bool is_of_units = !time && cells[0].find_first_of("0123456789") == std::string::npos;
      unit_ = time_unit_in(is_of_units ? cells[0] : headings_.cells[0]);
      if (is_of_units) {
        return;
      }
    }
    if (!time) {
      throw InputError(fmt::format("{} is no time: each row must begin with a plain number",
                                   in_quotes(cells[0])));
    }
    if (cells.size() > headings_.cells.size()) {
      throw InputError(
          "this row has more cells than the header. Decimal commas need semicolons between the "
          "cells");
    }
    recorder_.move_to(*time, *unit_);
    for (const auto& [pin, column] : columns_) {
      if (column >= cells.size() || cells[column].empty()) {
        throw InputError(fmt::format("this row has no {}, so the file is cut or damaged",
                                     in_quotes(headings_.cells[column])));
      }
      recorder_.set(pin, level_in(cells[column]));
    }
  }

  static std::optional<bool> level_in(const std::string& cell) {
    const std::string word = lower_case(cell);
    if (word == "1" || word == "high" || word == "h" || word == "true") {
      return true;
    }
    if (word == "0" || word == "low" || word == "l" || word == "false") {
      return false;
    }
    if (word == "x" || word == "z") {
      return std::nullopt;
    }
    if (const auto number = number_in(cell); number && (*number == 0 || *number == 1)) {
      return number == 1;
    }
    throw InputError(fmt::format("{} is no level: a pin is 0, 1, x or z", in_quotes(cell)));
  }

  const CsvRow& headings_;
  std::vector<std::pair<std::size_t, std::size_t>> columns_;  // Each pin's
  std::optional<long double> unit_;
  PinRecorder recorder_;
};

}  // namespace

GateFile read_analyser_csv(std::istream& stream, const PinNames& names) {
  TextStream text(stream);
  std::string piece = text.next();
  const Headings headings = find_headings(piece, names);
  RowReader rows(headings.row, names);
  CsvReader reader(headings.separator, [&](const CsvRow& row) { rows.take(row); });
  for (; !piece.empty(); piece = text.next()) {
    reader.read(piece);
  }
  reader.finish();
  return rows.finish();
}

}  // namespace pwmstage
