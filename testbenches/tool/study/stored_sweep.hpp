#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tool/study/sweep_row.hpp"

namespace pwmstage {

/// Reads a sweep's CSV row by row, and gives each as the sweep wrote it, even if a spreadsheet has
/// saved the file since. Everything throws InputError, with the line and the cause, for a file that
/// it cannot be sure of.
class StoredSweep {
 public:
  /// It does not close the descriptor, since that would release a lock on the file.
  StoredSweep(int descriptor, std::filesystem::path path);

  /// Empty if the file ends before its header does.
  [[nodiscard]] const std::string& header() const { return header_; }

  /// Moves to the next row, if there is one. A last one that was cut off does not count.
  bool next();
  [[nodiscard]] const std::string& row() const { return row_; }
  /// That of every row. Empty until there has been one.
  [[nodiscard]] const std::optional<StudyTag>& tag() const { return tag_; }
  [[nodiscard]] std::uint64_t rows() const { return rows_; }
  /// Whether the row's process died before it had a result.
  [[nodiscard]] bool has_crashed() const;
  /// Whether it passed under an earlier release's checks.
  [[nodiscard]] bool is_an_earlier_pass() const;

  /// Reads the rest, and gives the points that still have to be run: those that are missing, and
  /// those whose process was killed.
  std::uint64_t count_unfinished();
  /// Where the last row ends, if the file up to there is just as a sweep writes it.
  [[nodiscard]] std::optional<std::size_t> plain_length() const;

 private:
  [[nodiscard]] std::size_t line_end(std::size_t from) const;
  bool read_line();
  void take_names(const std::vector<std::string>& names);
  void read_header();
  void take_row();
  void mend_number(std::size_t column);
  [[noreturn]] void refuse(std::string_view why) const;

  int descriptor_;
  std::filesystem::path path_;
  std::string unread_;
  std::size_t taken_ = 0;   // Of that
  std::size_t offset_ = 0;  // In the file, of what comes after that
  std::string line_;
  std::size_t line_number_ = 0;
  bool is_line_whole_ = false;

  char separator_ = ',';
  std::string header_;
  std::vector<bool> is_figure_;
  std::optional<std::size_t> checks_column_;
  bool has_decimal_points_ = false;
  bool has_decimal_commas_ = false;

  std::vector<std::string> cells_;
  std::string row_;
  std::optional<StudyTag> tag_;
  std::uint64_t rows_ = 0;
  std::size_t length_ = 0;
  bool is_plain_ = true;
};

/// Closes a file when it goes.
class Descriptor {
 public:
  Descriptor() = default;
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor();

  /// Takes the flags of open(2), and says whether that worked.
  bool open(const std::filesystem::path& path, int flags);
  [[nodiscard]] int get() const { return descriptor_; }
  [[nodiscard]] bool is_open() const { return descriptor_ >= 0; }

 private:
  int descriptor_ = -1;
};

/// Throws InputError if replacing this sweep would lose work. `advice` says what to do instead.
void require_finished(int descriptor, const std::filesystem::path& path, std::string_view advice);

}  // namespace pwmstage
