#include "tool/catalogue/csv_table.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

class CsvReader {
 public:
  CsvReader(std::string_view text, char separator) : text_(text), ends_{separator, '\n'} {}

  [[nodiscard]] bool is_done() const { return text_.empty(); }

  CsvRow take_row() {
    CsvRow row{line_, {}};
    for (bool goes_on = true; goes_on;) {
      row.cells.push_back(take_cell());
      goes_on = !text_.empty() && text_.front() != '\n';
      text_.remove_prefix(text_.empty() ? 0 : 1);
    }
    ++line_;
    while (!row.cells.empty() && row.cells.back().empty()) {
      row.cells.pop_back();
    }
    return row;
  }

 private:
  std::string take_cell() {
    text_.remove_prefix(std::min(text_.find_first_not_of(' '), text_.size()));
    if (starts_with(text_,
                    "=\"")) {  // So some exports keep a spreadsheet from making a number of it.
      text_.remove_prefix(1);
    }
    std::string cell = starts_with(text_, "\"") ? take_quoted() : "";
    const std::string_view rest = text_.substr(0, text_.find_first_of(ends_));
    text_.remove_prefix(rest.size());
    std::string_view whole = trimmed(cell.append(rest));
    if (starts_with(whole, "=\"") && whole.size() > 2 && whole.back() == '"') {
      whole = whole.substr(2, whole.size() - 3);
    }
    return std::string(whole);
  }

  std::string take_quoted() {
    std::string cell;
    for (;;) {
      const std::size_t end = text_.find('"', 1);
      if (end == std::string_view::npos) {
        throw InputError(
            fmt::format("line {}: a quote opens a cell, and nothing closes it", line_));
      }
      cell += text_.substr(1, end - 1);
      text_.remove_prefix(end + 1);
      if (!starts_with(text_, "\"")) {
        break;
      }
      cell += '"';
    }
    line_ += static_cast<std::size_t>(std::count(cell.begin(), cell.end(), '\n'));
    std::replace(cell.begin(), cell.end(), '\n', ' ');
    return cell;
  }

  std::string_view text_;
  std::string ends_;
  std::size_t line_ = 1;
};

}  // namespace

std::vector<CsvRow> read_csv(std::string_view text, char separator, std::size_t most) {
  std::vector<CsvRow> rows;
  for (CsvReader reader(text, separator); !reader.is_done() && rows.size() < most;) {
    if (CsvRow row = reader.take_row(); !row.cells.empty()) {
      rows.push_back(std::move(row));
    }
  }
  return rows;
}

}  // namespace pwmstage
