#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "pwmstage/probes/waveform_writers.hpp"
#include "support/output_file.hpp"

namespace pwmstage {

/// Streams a trace to a VCD and a CSV file, either of which may be left out.
class TraceFiles : public WaveformSink {
 public:
  TraceFiles(const std::filesystem::path& vcd, const std::filesystem::path& csv,
             const std::vector<WaveformColumn>& columns);

  void expect_span(Picoseconds from, Picoseconds to);
  void write(Picoseconds time, const std::vector<double>& values) override;
  /// Works out from the rows so far how large the files will be. It says so if that is much, and
  /// throws if they will not fit.
  void check_size();
  /// Finishes the files, which are then ready to commit.
  std::vector<OutputFile*> close();

 private:
  std::vector<WaveformColumn> columns_;
  std::optional<OutputFile> vcd_file_;
  std::optional<OutputFile> save_file_;
  std::optional<OutputFile> csv_file_;
  std::vector<OutputFile*> files_;
  std::optional<VcdWriter> vcd_;
  std::optional<CsvWriter> csv_;
  Picoseconds from_{};
  Picoseconds to_{};
  Picoseconds last_time_{};
  std::uint64_t unchecked_rows_ = 0;
  bool has_told_size_ = false;
};

}  // namespace pwmstage
