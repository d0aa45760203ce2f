#pragma once

// The one place that decides whether an output may take the place of a file.

#include <cstdint>
#include <filesystem>

namespace pwmstage {

enum class OutputKind : std::uint8_t {
  vcd,
  save_file,
  waveform_table,
  page,
  picture,
  junit,
  sweep
};

/// A file that the command line asks for.
struct Output {
  std::filesystem::path path;  ///< Empty if it is not wanted
  OutputKind kind;
  bool is_forced = false;
};

/// Whether nothing of the user's is there: it is missing, empty, a stream, or this program's own
/// output of that kind. With --force it always may.
bool may_replace(const Output& output);

/// Throws InputError unless it may, and in any case if a sweep is writing that file.
void require_replaceable(const Output& output);

}  // namespace pwmstage
