#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

struct csv_parser;

namespace pwmstage {

/// Those that spreadsheets and instruments save with.
inline constexpr std::array<char, 4> csv_separators{',', ';', '\t', '|'};

struct CsvRow {
  std::size_t line;                ///< Where it begins, from 1
  std::vector<std::string> cells;  ///< Trimmed, each on one line, and with no empty ones at the end
};

/// Reads CSV a piece at a time. It gives the rows that are not empty.
class CsvReader {
 public:
  using TakeRow = std::function<void(const CsvRow&)>;

  CsvReader(char separator, TakeRow take);
  CsvReader(const CsvReader&) = delete;
  CsvReader& operator=(const CsvReader&) = delete;
  ~CsvReader();

  /// A piece may end anywhere. Throws InputError for a row that is absurdly long.
  void read(std::string_view text);
  /// Throws InputError if a quote is still open.
  void finish();

 private:
  static void end_cell(void* text, std::size_t size, void* reader);
  static void end_row(int /*ending*/, void* reader);
  void give_any_row();

  std::unique_ptr<::csv_parser> parser_;
  TakeRow take_;
  CsvRow row_{1, {}};
  std::size_t cells_ = 0;  // Those of the row that are in use
  std::size_t line_ = 1;
  std::size_t row_bytes_ = 0;
  bool is_row_whole_ = false;
};

/// Up to `most` rows of a whole text.
std::vector<CsvRow> read_csv(std::string_view text, char separator, std::size_t most);

/// The cells of one line.
std::vector<std::string> csv_cells(std::string_view line, char separator = ',');

/// In quotes, if it needs them.
std::string csv_cell(std::string_view text);
/// With commas, and without its end.
std::string csv_line(const std::vector<std::string_view>& cells);

}  // namespace pwmstage
