#pragma once

#include <cmath>
#include <optional>
#include <string_view>
#include <vector>

#include "pwmstage/bench/tracing/trace_columns.hpp"
#include "pwmstage/bench/tracing/tracer.hpp"
#include "tests/support/scenarios.hpp"

namespace pwmstage::test {

/// A run on the SystemC bench, with its trace kept. It needs a process of its own.
class TracedRun : public WaveformSink {
 public:
  explicit TracedRun(const Scenario& scenario, TimerMode timer = TimerMode::event) {
    const Start start = prepare(scenario);
    Tracer tracer(start, *this);
    columns = tracer.columns();
    result = evaluate(start, on_the_kernel(timer, &tracer));
  }

  void write(Picoseconds time, const std::vector<double>& values) override {
    times.push_back(std::chrono::duration<double>(time).count());
    rows.push_back(values);
  }

  [[nodiscard]] std::vector<double> column(std::string_view name) const {
    std::vector<double> values;
    values.reserve(rows.size());
    for (const auto& row : rows) {
      values.push_back(row.at(column_index(columns, name)));
    }
    return values;
  }

  /// The times at which a bit takes `level`.
  [[nodiscard]] std::vector<double> edges(std::string_view name, bool level) const {
    const std::vector<double> values = column(name);
    std::vector<double> found;
    for (std::size_t row = 1; row < values.size(); ++row) {
      if (values[row] != values[row - 1] && (values[row] != 0) == level) {
        found.push_back(times[row]);
      }
    }
    return found;
  }

  /// By straight lines between the rows, as a viewer draws it.
  [[nodiscard]] double at(std::string_view name, double time) const {
    const auto after = static_cast<std::size_t>(
        std::upper_bound(times.begin(), times.end() - 1, time) - times.begin());
    const std::size_t index = column_index(columns, name);
    const double share = (time - times[after - 1]) / (times[after] - times[after - 1]);
    return (1 - share) * rows[after - 1].at(index) + share * rows[after].at(index);
  }

  /// Of the straight lines between the rows.
  [[nodiscard]] double rms_as_drawn(std::string_view name) const {
    const std::vector<double> values = column(name);
    double integral = 0;
    for (std::size_t row = 1; row < values.size(); ++row) {
      const double a = values[row - 1];
      const double b = values[row];
      integral += (a * a + a * b + b * b) / 3 * (times[row] - times[row - 1]);
    }
    return std::sqrt(integral / (times.back() - times.front()));
  }

  Result result;
  std::vector<double> times;
  std::vector<std::vector<double>> rows;
  std::vector<WaveformColumn> columns;
};

}  // namespace pwmstage::test
