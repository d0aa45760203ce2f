#pragma once

#include <vector>

#include "pwmstage/bench/running/start.hpp"
#include "pwmstage/probes/measurement.hpp"

namespace pwmstage {

/// The ripple that the link would have if the supply gave only the bridge's mean current, as it
/// does through long leads. It is sampled, and good to about 0.1 %.
///
/// The bank's drop is f(t) − m·t, where f comes from the bridge's current and m from its mean,
/// which is known only at the end. Whatever m is, the extremes lie on the convex hull of f.
class UnaidedLink : public NetworkProbe {
 public:
  /// The banks count as one capacitor, as they end the run.
  explicit UnaidedLink(const Start& start);

  void observe(const NetworkStep& step) override;

  /// About a mean of zero. It must have seen some time pass, on a real link.
  [[nodiscard]] Figures<Voltage> result() const;

 private:
  struct Point {
    double time;
    double drop;
  };

  static void extend(std::vector<Point>& hull, Point point, double side);
  void add(const Polynomial& current, double duration);

  Capacitor banks_;
  std::vector<SignalId> bridge_current_;
  std::vector<Point> upper_;
  std::vector<Point> lower_;
  double time_ = 0;
  double sag_ = 0;  // The bridge's charge over the capacitance
  // The integrals of f, t·f and f²
  long double sum_ = 0;
  long double moment_ = 0;
  long double square_ = 0;
};

}  // namespace pwmstage
