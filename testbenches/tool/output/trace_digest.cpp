#include "tool/output/trace_digest.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "pwmstage/bench/support/text.hpp"
#include "pwmstage/bench/tracing/trace_columns.hpp"

namespace pwmstage {
namespace {

double seconds(Picoseconds time) { return std::chrono::duration<double>(time).count(); }

}  // namespace

TraceDigest::TraceDigest(std::vector<WaveformColumn> columns) : columns_(std::move(columns)) {
  const auto named = [this](std::initializer_list<const char*> ends) {
    std::vector<std::size_t> places;
    for (std::size_t place = 0; place < columns_.size(); ++place) {
      if (columns_[place].scope != cpu_scope &&
          std::any_of(ends.begin(), ends.end(),
                      [&](const char* end) { return ends_with(columns_[place].name, end); })) {
        places.push_back(place);
      }
    }
    return places;
  };
  close_ups_ = {
      {"link_max", named({"link_voltage"}), {1}},
      {"link_min", named({"link_voltage"}), {-1}},
      {"load_peak", named({"load_current", "phase_b_current", "phase_c_current"}), {1, -1}},
      {"capacitor_peak", named({"capacitor_current"}), {1, -1}}};
}

void TraceDigest::expect_span(Picoseconds from, Picoseconds to, Time period) {
  from_ = seconds(from);
  slice_length_ = seconds(to - from) / slice_count;
  constexpr double slow_period = 125e-6;  // For a timer that firmware has yet to start
  close_up_reach_ = 2.5 * (period.value() > 0 ? period.value() : slow_period);
  burst_length_ =
      std::min(period.value() > 0 ? period.value() : slice_length_, seconds(to - from) / 4) / 400;
}

void TraceDigest::Slice::add(const std::vector<double>& values) {
  if (low.empty()) {
    low = high = values;
  }
  for (std::size_t column = 0; column < values.size(); ++column) {
    low[column] = std::min(low[column], values[column]);
    high[column] = std::max(high[column], values[column]);
  }
}

void TraceDigest::write(Picoseconds time, const std::vector<double>& values) {
  const double now = seconds(time);
  const bool is_later = now > row(burst_start_).first + burst_length_;
  if (is_later || rows_ - burst_start_ > kept_rows / 10) {
    thin_the_burst();
    burst_start_ = is_later ? rows_ : burst_start_;
  }
  row(rows_).first = now;
  row(rows_++).second = values;
  first_kept_ = std::max(first_kept_, rows_ - std::min(rows_, kept_rows));
  slices_[std::min(static_cast<std::size_t>((now - from_) / slice_length_), slice_count - 1)].add(
      values);
  for (CloseUp& close_up : close_ups_) {
    follow(close_up, now, values);
  }
}

void TraceDigest::follow(CloseUp& close_up, double now, const std::vector<double>& values) {
  for (const std::size_t column : close_up.columns) {
    for (const double side : close_up.sides) {
      if (const double value = side * values[column];
          value - 1e-6 * std::abs(value) > close_up.record) {
        close_up.record = value;
        close_up.at = now;
        close_up.rows.clear();
      }
    }
  }
  if (close_up.rows.empty() && now > close_up.at + close_up_reach_) {
    close_up.rows = rows_since(close_up.at - close_up_reach_);
  }
}

std::vector<TraceDigest::Row> TraceDigest::rows_since(double time) const {
  std::vector<Row> rows;
  for (std::size_t index = rows_; index > first_kept_ && (rows.empty() || rows.back().first > time);
       --index) {
    rows.push_back(last_rows_[(index - 1) % kept_rows]);
  }
  std::reverse(rows.begin(), rows.end());
  return rows;
}

/// Leaves its first row, its least and its greatest values, and its last row.
void TraceDigest::thin_the_burst() {
  if (constexpr std::size_t few = 8; rows_ - burst_start_ <= few) {
    return;
  }
  Slice range;
  for (std::size_t index = burst_start_; index < rows_; ++index) {
    range.add(row(index).second);
  }
  const Row last = row(rows_ - 1);
  const double first = row(burst_start_).first;
  rows_ = burst_start_ + 1;
  row(rows_++) = {(2 * first + last.first) / 3, range.low};
  row(rows_++) = {(first + 2 * last.first) / 3, range.high};
  row(rows_++) = last;
}

Json TraceDigest::to_json() const {
  const auto append = [this](Json& table, double time, const std::vector<double>& values) {
    table["time"].push_back(time);
    for (std::size_t column = 0; column < columns_.size(); ++column) {
      if (columns_[column].scope != cpu_scope) {
        table[columns_[column].name].push_back(values[column]);
      }
    }
  };
  Json last;
  for (std::size_t index = first_kept_; index < rows_; ++index) {
    append(last, last_rows_[index % kept_rows].first, last_rows_[index % kept_rows].second);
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
  Json close_ups;
  for (const CloseUp& each : close_ups_) {
    close_ups[each.name]["at"] = each.at;
    for (const auto& [time, values] :
         each.rows.empty() ? rows_since(each.at - close_up_reach_) : each.rows) {
      append(close_ups[each.name]["rows"], time, values);
    }
  }
  return {{"is_whole", first_kept_ == 0},
          {"last", last},
          {"low", low},
          {"high", high},
          {"close_ups", close_ups}};
}

}  // namespace pwmstage
