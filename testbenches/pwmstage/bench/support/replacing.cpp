#include "pwmstage/bench/support/replacing.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <string>

#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/support/output_file.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

using namespace std::string_view_literals;

/// Enough for the widest sweep's header.
std::string head_of(const std::filesystem::path& path) {
  std::string head(std::size_t{1} << 18U, '\0');
  std::ifstream file(path, std::ios::binary);
  file.read(head.data(), static_cast<std::streamsize>(head.size()));
  head.resize(static_cast<std::size_t>(file.gcount()));
  return head;
}

/// By what every release has written at the start of such a file. Keep these marks as they are.
bool is_ours(std::string_view head, OutputKind kind) {
  const auto has = [](std::string_view text, std::string_view mark) {
    return text.find(mark) != std::string_view::npos;
  };
  const std::string_view first_line = head.substr(0, head.find_first_of("\r\n"));
  switch (kind) {
    case OutputKind::vcd:
      return first_line == "$version pwmstage $end";
    case OutputKind::save_file:  // GTKWave begins its own with a comment.
      return starts_with(head, "[dumpfile] \"") && has(head, "\n[size] 1400 900\n") &&
             has(head, "\n[treeopen] pwmstage.\n");
    case OutputKind::waveform_table:
      return starts_with(head, "time,") && has(first_line, "break_active,") &&
             has(first_line, ",capacitor_current,supply_current,link_voltage");
    case OutputKind::page:
      return starts_with(trimmed(head), "<!DOCTYPE html>") &&
             has(head, "<header>\n  <p class=\"kind\">pwmstage ");
    case OutputKind::picture:  // Matplotlib's, 1100 pixels wide at 4812 to the metre
      return starts_with(head, "\x89PNG\r\n\x1A\n\0\0\0\rIHDR\0\0\x04\x4C"sv) &&
             has(head.substr(0, 256), "Software\0Matplotlib"sv) &&
             has(head.substr(0, 256), "pHYs\0\0\x12\xCC"sv);
    case OutputKind::junit:
      return starts_with(head.substr(first_line.size()), "\n<testsuites name=\"pwmstage\" ");
    case OutputKind::sweep: {
      std::string letters = lower_case(first_line);  // A spreadsheet may have saved it again.
      letters.erase(
          std::remove_if(letters.begin(), letters.end(), [](char c) { return c < 'a' || c > 'z'; }),
          letters.end());
      return ends_with(letters, "verdictreasonwarningspointstudy");
    }
  }
  return false;
}

bool is_locked(const std::filesystem::path& path) {
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  struct flock whole {};
  whole.l_type = F_RDLCK;
  const bool has_a_writer = fcntl(descriptor, F_GETLK, &whole) == 0 && whole.l_type != F_UNLCK;
  close(descriptor);
  return has_a_writer;
}

}  // namespace

bool may_replace(const Output& output) {
  std::error_code missing;
  return output.is_forced || is_stream(output.path) ||
         std::filesystem::file_size(output.path, missing) == 0 || missing ||
         is_ours(head_of(output.path), output.kind);
}

void require_replaceable(const Output& output) {
  constexpr std::array nouns{"a VCD",    "a save file", "a table of waveforms",
                             "a report", "a picture",   "a JUnit file",
                             "a sweep"};
  if (!is_stream(output.path) && is_locked(output.path)) {
    throw InputError(fmt::format("another sweep is writing {}", output.path.string()));
  }
  if (!may_replace(output)) {
    throw InputError(
        fmt::format("{} exists, and is not {} that pwmstage wrote: give the output another name, "
                    "or replace it with --force",
                    output.path.string(), nouns.at(static_cast<std::size_t>(output.kind))));
  }
}

}  // namespace pwmstage
