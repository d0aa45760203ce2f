#pragma once

#include <deque>
#include <list>
#include <vector>

#include "pwmstage/bench/results/result.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"
#include "pwmstage/network/network.hpp"
#include "pwmstage/probes/spectrum.hpp"

namespace pwmstage {

/// The factor at a frequency: straight against its logarithm, and level beyond the points.
double multiplier_at(const std::vector<CurvePoint>& multipliers, Frequency frequency);

/// Weighs each bank's current by its data sheet's multipliers, over a stretch of a run.
///
/// A short stretch is taken as one period of what repeats. A long one is cut into spans that each
/// hold many periods of the multipliers' lowest frequency.
class RippleWeigher : public NetworkProbe {
 public:
  /// It keeps a reference to the scenario, and must be shown just that length of time.
  RippleWeigher(const Scenario& scenario, const Network& network, Time length, Frequency pwm);

  void observe(const NetworkStep& step) override;

  /// One for each bank. Call this once, at the end.
  std::vector<RippleWeight> finish();
  /// After that: likewise, for the heaviest second against the one with the greatest RMS.
  [[nodiscard]] std::vector<RippleWeight> of_the_worst_second() const;

 private:
  /// Sums over spans, of one signal by one bank's multipliers.
  struct Sums {
    double spans = 0;
    double mean = 0;
    double plain = 0;
    double weighted = 0;
  };
  struct Weighing {
    std::size_t bank;
    double RippleWeight::*member;
    bool drops_the_mean;
    std::deque<Sums> marks{Sums()};  // Over the last second
    double worst_plain = 0;
    double worst_weighted = 0;
  };
  struct Channel {
    SignalId signal;
    SpectrumAnalyser analyser;
  };

  void add_channel(SignalId signal, const std::vector<Weighing*>& weighings, Frequency highest);
  void take(const Spectrum& spectrum, Weighing& weighing) const;
  /// The plain and the weighted mean square, from one mark to another.
  [[nodiscard]] std::pair<double, double> squares(const Weighing& weighing, const Sums& from,
                                                  const Sums& to) const;

  const Scenario& scenario_;
  Frequency pwm_;
  Time span_;
  std::list<Weighing> weighings_;
  std::vector<Channel> channels_;
};

}  // namespace pwmstage
