#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "pwmstage/probes/waveform_writers.hpp"
#include "support/output_file.hpp"

namespace pwmstage {

/// Streams a trace to a VCD and a CSV file, either of which may be left out. From its first
/// megabytes on it works out how large they will be: it says so if that is much, and refuses what
/// will not fit.
class TraceFiles : public WaveformSink {
 public:
  TraceFiles(const std::filesystem::path& vcd, const std::filesystem::path& csv,
             const std::vector<WaveformColumn>& columns);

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
  bool has_told_size_ = false;
};

}  // namespace pwmstage
