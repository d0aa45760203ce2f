#include "output/trace_digest.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

namespace pwmstage {
namespace {

double seconds(Picoseconds time) { return std::chrono::duration<double>(time).count(); }

}  // namespace

TraceDigest::TraceDigest(std::vector<WaveformColumn> columns) : columns_(std::move(columns)) {}

void TraceDigest::expect_span(Picoseconds from, Picoseconds to) {
  from_ = seconds(from);
  slice_length_ = seconds(to - from) / slice_count;
}

void TraceDigest::write(Picoseconds time, const std::vector<double>& values) {
  auto& row = last_rows_[rows_++ % kept_rows];
  row.first = seconds(time);
  row.second = values;

  Slice& slice = slices_[std::min(static_cast<std::size_t>((row.first - from_) / slice_length_),
                                  slice_count - 1)];
  if (slice.low.empty()) {
    slice = {values, values};
  }
  for (std::size_t column = 0; column < values.size(); ++column) {
    slice.low[column] = std::min(slice.low[column], values[column]);
    slice.high[column] = std::max(slice.high[column], values[column]);
  }
}

Json TraceDigest::to_json() const {
  const auto append = [this](Json& table, double time, const std::vector<double>& values) {
    table["time"].push_back(time);
    for (std::size_t column = 0; column < columns_.size(); ++column) {
      table[columns_[column].name].push_back(values[column]);
    }
  };
  Json last;
  for (std::size_t row = rows_ - std::min(rows_, kept_rows); row < rows_; ++row) {
    append(last, last_rows_[row % kept_rows].first, last_rows_[row % kept_rows].second);
  }
  Json low;
  Json high;
  for (std::size_t index = 0; index < slice_count; ++index) {
    if (const Slice& slice = slices_[index]; !slice.low.empty()) {
      const double middle = from_ + (static_cast<double>(index) + 0.5) * slice_length_;
      append(low, middle, slice.low);
      append(high, middle, slice.high);
    }
  }
  return {{"is_whole", rows_ <= kept_rows}, {"last", last}, {"low", low}, {"high", high}};
}

}  // namespace pwmstage
