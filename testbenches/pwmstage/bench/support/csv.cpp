#include "pwmstage/bench/support/csv.hpp"

#include <csv.h>
#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/support/limits.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {

CsvReader::CsvReader(char separator, TakeRow take)
    : parser_(std::make_unique<::csv_parser>()), take_(std::move(take)) {
  csv_init(parser_.get(), CSV_REPALL_NL);
  csv_set_delim(parser_.get(), static_cast<unsigned char>(separator));
}

CsvReader::~CsvReader() { csv_free(parser_.get()); }

void CsvReader::end_cell(void* text, std::size_t size, void* reader) {
  CsvReader& self = *static_cast<CsvReader*>(reader);
  std::string_view cell = trimmed({static_cast<const char*>(text), size});
  // So some exports keep a spreadsheet from making a number of it.
  if (cell.size() > 2 && cell[0] == '=' && cell[1] == '"' && cell.back() == '"') {
    cell = cell.substr(2, cell.size() - 3);
  }
  std::vector<std::string>& cells = self.row_.cells;
  if (self.cells_ == cells.size()) {
    cells.emplace_back();
  }
  std::string& kept = cells[self.cells_++] = cell;
  if (self.line_ != self.row_.line) {
    std::replace(kept.begin(), kept.end(), '\n', ' ');
  }
}

void CsvReader::end_row(int /*ending*/, void* reader) {
  static_cast<CsvReader*>(reader)->is_row_whole_ = true;
}

// An exception cannot pass through the library's C, so a row is given only once that has returned.
void CsvReader::give_any_row() {
  if (!std::exchange(is_row_whole_, false)) {
    return;
  }
  while (cells_ > 0 && row_.cells[cells_ - 1].empty()) {
    --cells_;
  }
  if (cells_ > 0) {
    row_.cells.resize(std::exchange(cells_, 0));
    take_(row_);
  }
  row_.line = line_;
  row_bytes_ = 0;
}

void CsvReader::read(std::string_view text) {
  while (!text.empty()) {
    const std::string_view line = text.substr(0, std::min(text.find('\n'), text.size() - 1) + 1);
    text.remove_prefix(line.size());
    if ((row_bytes_ += line.size()) > limits::scenario_bytes) {
      throw InputError(fmt::format("line {}: this row never ends", row_.line));
    }
    csv_parse(parser_.get(), line.data(), line.size(), end_cell, end_row, this);
    line_ += line.back() == '\n' ? 1 : 0;
    give_any_row();
  }
}

void CsvReader::finish() {
  csv_set_opts(parser_.get(), CSV_STRICT | CSV_STRICT_FINI);
  if (csv_fini(parser_.get(), end_cell, end_row, this) != 0) {
    throw InputError(
        fmt::format("line {}: a quote opens a cell, and nothing closes it", row_.line));
  }
  give_any_row();
}

std::vector<CsvRow> read_csv(std::string_view text, char separator, std::size_t most) {
  std::vector<CsvRow> rows;
  CsvReader reader(separator, [&](const CsvRow& row) { rows.push_back(row); });
  constexpr std::size_t piece = 4096;
  for (std::size_t at = 0; at < text.size() && rows.size() < most; at += piece) {
    reader.read(text.substr(at, piece));
  }
  if (rows.size() < most) {
    reader.finish();
  }
  rows.resize(std::min(rows.size(), most));
  return rows;
}

std::vector<std::string> csv_cells(std::string_view line, char separator) {
  std::vector<CsvRow> rows = read_csv(line, separator, 1);
  return rows.empty() ? std::vector<std::string>() : std::move(rows[0].cells);
}

std::string csv_cell(std::string_view text) { return csv_line({text}); }

std::string csv_line(const std::vector<std::string_view>& cells) {
  std::string line;
  line.reserve(
      std::accumulate(cells.begin(), cells.end(), cells.size(),
                      [](std::size_t sum, std::string_view cell) { return sum + cell.size(); }));
  for (const std::string_view& cell : cells) {
    if (&cell != cells.data()) {
      line += ',';
    }
    if (cell.find(',') == std::string_view::npos && cell.find('"') == std::string_view::npos) {
      line += cell;
    } else {
      line += '"' + replaced(cell, "\"", "\"\"") + '"';
    }
  }
  return line;
}

}  // namespace pwmstage
