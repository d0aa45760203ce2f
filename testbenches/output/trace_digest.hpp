#pragma once

#include <cstddef>
#include <vector>

#include "output/json.hpp"
#include "pwmstage/probes/waveform_writers.hpp"

namespace pwmstage {

/// What a report needs of a trace of any length, in fixed memory: the least and greatest value of
/// each column in each slice of time, so that no peak is lost, and the last rows in full.
class TraceDigest : public WaveformSink {
 public:
  explicit TraceDigest(std::vector<WaveformColumn> columns);

  void expect_span(Picoseconds from, Picoseconds to);
  void write(Picoseconds time, const std::vector<double>& values) override;

  [[nodiscard]] Json to_json() const;

 private:
  static constexpr std::size_t slice_count = 1000;
  static constexpr std::size_t kept_rows = 8000;

  struct Slice {
    std::vector<double> low;
    std::vector<double> high;
  };

  std::vector<WaveformColumn> columns_;
  double from_ = 0;
  double slice_length_ = 1;
  std::vector<Slice> slices_{slice_count};
  std::vector<std::pair<double, std::vector<double>>> last_rows_{kept_rows};  // A ring
  std::size_t rows_ = 0;
};

}  // namespace pwmstage
