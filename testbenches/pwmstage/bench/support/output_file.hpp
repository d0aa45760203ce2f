#pragma once

#include <filesystem>
#include <fstream>
#include <optional>
#include <string_view>
#include <vector>

#include "pwmstage/bench/support/replacing.hpp"

namespace pwmstage {

/// Whether a path must be written in place: a device, a pipe, or our own standard output or error.
bool is_stream(const std::filesystem::path& path);
/// If it is our standard output or error, makes that append, so that neither writes over the other.
void share_standard_streams_with(const std::filesystem::path& path);

/// A file that appears whole or not at all. It has no name until commit(), so not even a kill can
/// leave a part of it behind.
class OutputFile {
 public:
  /// Throws InputError if the path cannot be written, or holds a file that must be kept.
  explicit OutputFile(const Output& output);
  /// For a path that is the program's own to write.
  explicit OutputFile(const std::filesystem::path& path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  std::ostream& stream() { return stream_; }
  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  /// Where the content is until commit(), for this process and its children.
  [[nodiscard]] std::filesystem::path draft_path() const;

  /// Throws, with the cause, if a write has failed.
  void check() const;
  /// Flushes and checks. Close every file of a set before committing any.
  void close();
  void commit();

 private:
  std::filesystem::path path_;
  std::optional<Output> guarded_;
  std::filesystem::path target_;  // With links followed
  int draft_ = -1;                // None for a stream
  std::vector<char> buffer_;
  std::ofstream stream_;
};

/// Throws InputError if an output would overwrite an input or another output. Empty paths are
/// passed over.
void require_distinct(const std::vector<std::filesystem::path>& outputs,
                      const std::vector<std::filesystem::path>& inputs);

/// Writes and flushes standard output. Throws, with the cause, if that fails.
void print(std::string_view text);
/// Writes a line to standard error, after the program's name.
void tell(std::string_view message);

}  // namespace pwmstage
