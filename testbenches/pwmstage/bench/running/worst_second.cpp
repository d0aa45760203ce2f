#include "pwmstage/bench/running/worst_second.hpp"

#include <algorithm>
#include <cmath>

namespace pwmstage {
namespace {

Current root_of(double mean_square) { return std::sqrt(std::max(mean_square, 0.0)) * si::amperes; }

}  // namespace

WorstSecondSearch::WorstSecondSearch(const Scenario& scenario)
    : has_a_real_link_(!scenario.link.banks.empty()),
      takes_the_bridges_ripple_(!has_a_real_link_ || scenario.leaves_out(Key::supply_inductance)) {
  marks_.emplace_back().bank_squares.resize(scenario.capacitors.size());
}

void WorstSecondSearch::mark(const LinkStretch& link) {
  const Measurement& so_far = link.measured;
  constexpr double second = 1;
  const double time = so_far.duration.value();
  const auto square = [time](Current rms) { return rms.value() * rms.value() * time; };
  Totals& now = marks_.emplace_back(Totals{time, square(so_far.capacitor_current.rms),
                                           so_far.bridge_current.mean.value() * time,
                                           square(so_far.bridge_current.rms)});
  for (const Figures<Current>& bank : link.bank_currents) {
    now.bank_squares.push_back(square(bank.rms));
  }
  while (time - marks_[1].time >= second) {
    marks_.pop_front();
  }
  const Totals& then = marks_.front();
  const double span = time - then.time;
  if (span < second) {
    return;
  }
  double worst = has_a_real_link_ ? (now.capacitor_square - then.capacitor_square) / span : 0;
  if (takes_the_bridges_ripple_) {
    const double mean = (now.bridge - then.bridge) / span;
    worst = std::max(worst, (now.bridge_square - then.bridge_square) / span - mean * mean);
  }
  WorstSecond& record = worst_ ? *worst_ : worst_.emplace();
  record.all_banks = std::max(record.all_banks, root_of(worst));
  record.banks.resize(now.bank_squares.size());
  for (std::size_t bank = 0; bank < record.banks.size(); ++bank) {
    record.banks[bank] = std::max(
        record.banks[bank], root_of((now.bank_squares[bank] - then.bank_squares[bank]) / span));
  }
}

}  // namespace pwmstage
