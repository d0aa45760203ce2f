#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "pwmstage/bench/support/replacing.hpp"
#include "tool/study/stored_sweep.hpp"

namespace pwmstage {

/// A sweep's CSV, which grows by whole rows and can be taken up again after any kind of stop.
///
/// A new file is written in place. One that exists stays as it is until the sweep is done: the rows
/// go to NAME.partial meanwhile. Both are locked all the while.
class SweepFile {
 public:
  using TakeRow = std::function<void(std::string_view)>;
  /// Runs these points, and gives their rows in order.
  using RunPoints = std::function<void(const std::vector<std::uint64_t>&, const TakeRow&)>;

  /// Changes nothing yet. Throws InputError if another sweep has the file, or if rows or a user's
  /// file would be lost.
  SweepFile(const Output& output, bool resume);

  /// Reads the rows to carry on from, and keeps `format` to their columns. Throws InputError if
  /// they are not this sweep's.
  void survey(SweepFormat& format);
  [[nodiscard]] std::uint64_t earlier_rows() const { return earlier_rows_; }
  /// Those among them that crashed, or that passed under an earlier release's checks.
  [[nodiscard]] std::size_t rows_to_run_again() const { return stale_points_.size(); }
  /// Where the rows are going.
  [[nodiscard]] const std::filesystem::path& working_path() const {
    return is_partial_ ? partial_path_ : path_;
  }

  /// Brings those rows up to date, gives all the earlier ones to `take`, and makes ready to append.
  /// Throws InputError if the file cannot be written.
  void open(const SweepFormat& format, const RunPoints& run, const TakeRow& take);
  /// Takes whole lines.
  void append(std::string_view lines);
  void finish();

 private:
  Descriptor& working() { return is_partial_ ? partial_ : file_; }
  void require_no_loss(bool resume);
  void rewrite(const SweepFormat& format, const RunPoints& run);
  bool drop_unfinished_row();

  Output output_;
  std::filesystem::path path_;  // With links followed
  std::filesystem::path partial_path_;
  Descriptor file_;
  Descriptor partial_;
  bool is_stream_;
  bool is_partial_ = false;
  bool carries_on_ = false;
  bool is_plain_ = true;
  std::uint64_t earlier_rows_ = 0;
  std::vector<std::uint64_t> stale_points_;
  std::size_t length_ = 0;
};

}  // namespace pwmstage
