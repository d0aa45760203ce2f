#pragma once

#include <array>
#include <filesystem>
#include <optional>
#include <vector>

#include "pwmstage/bench/support/output_file.hpp"
#include "pwmstage/probes/waveform_writers.hpp"

namespace pwmstage {

/// Throws InputError for a name that promises another format than the one that would be written.
void require_plain_waveforms(const std::filesystem::path& path, std::string_view format);

/// Streams a trace to a VCD and a CSV file, either of which may be left out. As they grow, it works
/// out how large they will be: it says so if that is much, and refuses what will not fit.
class TraceFiles : public WaveformSink {
 public:
  /// A save file that the user has changed is kept.
  TraceFiles(const Output& vcd, const Output& csv, const std::vector<WaveformColumn>& columns);

  void expect_span(Picoseconds from, Picoseconds to);
  void write(Picoseconds time, const std::vector<double>& values) override;
  /// Finishes the files, which are then ready to commit.
  std::vector<OutputFile*> close();

 private:
  void check_size(Picoseconds time);

  std::vector<WaveformColumn> columns_;
  std::optional<OutputFile> vcd_file_;
  std::optional<OutputFile> save_file_;
  std::optional<OutputFile> csv_file_;
  std::vector<OutputFile*> files_;
  std::optional<VcdWriter> vcd_;
  std::optional<CsvWriter> csv_;
  Picoseconds from_{};
  Picoseconds to_{};
  std::uint64_t rows_ = 0;
  double told_bytes_ = 0;
  /// Two earlier moments, and the bytes by then. The later has at least twice as many.
  struct Mark {
    Picoseconds time;
    double bytes;
  };
  std::array<Mark, 2> marks_{};
};

}  // namespace pwmstage
