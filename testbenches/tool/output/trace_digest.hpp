#pragma once

#include <cmath>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "pwmstage/probes/waveform_writers.hpp"
#include "tool/output/json.hpp"

namespace pwmstage {

/// What a report needs of a trace of any length, in fixed memory: the least and greatest value of
/// each column in each slice of time, so that no peak is lost, the last rows, and those round
/// each extreme. Rows are whole, but for ringing that is too fast to draw, which becomes its
/// envelope.
class TraceDigest : public WaveformSink {
 public:
  explicit TraceDigest(std::vector<WaveformColumn> columns);

  /// The period is the PWM's, or zero if that is not known.
  void expect_span(Picoseconds from, Picoseconds to, Time period);
  void write(Picoseconds time, const std::vector<double>& values) override;

  [[nodiscard]] Json to_json() const;

 private:
  static constexpr std::size_t slice_count = 1000;
  static constexpr std::size_t kept_rows = 12000;

  struct Slice {
    std::vector<double> low;
    std::vector<double> high;

    void add(const std::vector<double>& values);
  };
  using Row = std::pair<double, std::vector<double>>;

  /// Round the moment at which some columns go furthest, up or down or either way.
  struct CloseUp {
    std::string name;
    std::vector<std::size_t> columns;
    std::vector<double> sides;
    double record = -HUGE_VAL;
    double at = 0;
    std::vector<Row> rows{};  ///< Empty until the trace has gone far enough past that
  };

  void follow(CloseUp& close_up, double now, const std::vector<double>& values);
  [[nodiscard]] std::vector<Row> rows_since(double time) const;
  Row& row(std::size_t index) { return last_rows_[index % kept_rows]; }
  void thin_the_burst();

  std::vector<WaveformColumn> columns_;
  double from_ = 0;
  double slice_length_ = 1;
  std::vector<Slice> slices_{slice_count};
  std::vector<Row> last_rows_{kept_rows};  // A ring
  std::size_t rows_ = 0;
  std::size_t first_kept_ = 0;
  std::vector<CloseUp> close_ups_;
  double close_up_reach_ = 0;
  double burst_length_ = 0;
  std::size_t burst_start_ = 0;  // The first of the rows that lie within that of one another
};

}  // namespace pwmstage
