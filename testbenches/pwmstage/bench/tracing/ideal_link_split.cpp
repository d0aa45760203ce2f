#include "pwmstage/bench/tracing/ideal_link_split.hpp"

#include "pwmstage/bench/tracing/trace_columns.hpp"

namespace pwmstage {

IdealLinkSplit::IdealLinkSplit(const std::vector<WaveformColumn>& columns,
                               std::optional<double> known_mean, WaveformSink& next)
    : capacitor_column_(column_index(columns, "capacitor_current")),
      supply_column_(column_index(columns, "supply_current")),
      known_mean_(known_mean),
      next_(next) {}

void IdealLinkSplit::write(Picoseconds time, const std::vector<double>& values) {
  constexpr std::size_t most_rows = 100'000;  // A stopped timer has no periods.
  held_.emplace_back(time, values);
  if (known_mean_ || held_.size() == most_rows) {
    end_period();
  }
}

void IdealLinkSplit::add_charge(double charge, double duration) {
  charge_ += charge;
  duration_ += duration;
}

void IdealLinkSplit::end_period() {
  mean_ = known_mean_.value_or(duration_ > 0 ? charge_ / duration_ : mean_);
  for (auto& [time, values] : held_) {
    values[capacitor_column_] -= mean_;
    values[supply_column_] = mean_;
    next_.write(time, values);
  }
  held_.clear();
  charge_ = duration_ = 0;
}

}  // namespace pwmstage
