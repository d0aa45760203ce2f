#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

#include "study/sweep_row.hpp"

namespace pwmstage {

/// A sweep's CSV, which grows by whole rows and can be taken up again after any kind of stop.
///
/// A new file is written in place. One that exists stays as it is until the sweep is done: the rows
/// go to NAME.partial meanwhile.
class SweepFile {
 public:
  /// With `resume`, gives the rows that are there to `on_earlier_row`, and throws InputError,
  /// changing nothing, if they are not this sweep's.
  SweepFile(const std::filesystem::path& path, const SweepFormat& format, bool resume,
            const std::function<void(std::string_view)>& on_earlier_row);
  SweepFile(const SweepFile&) = delete;
  SweepFile& operator=(const SweepFile&) = delete;
  ~SweepFile();

  /// Where the rows are going.
  [[nodiscard]] const std::filesystem::path& working_path() const { return working_path_; }
  [[nodiscard]] std::uint64_t earlier_rows() const { return earlier_rows_; }

  /// Takes whole lines.
  void append(std::string_view lines);
  void finish();

 private:
  void read_earlier(const SweepFormat& format, const std::function<void(std::string_view)>& on_row);

  bool drop_unfinished_row() const;

  std::filesystem::path path_;
  std::filesystem::path working_path_;
  bool is_stream_ = false;
  int descriptor_ = -1;
  std::uint64_t earlier_rows_ = 0;
  std::size_t length_ = 0;
};

}  // namespace pwmstage
