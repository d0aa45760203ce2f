#pragma once

#include <vector>

#include "pwmstage/bench/results/result.hpp"
#include "pwmstage/bench/running/start.hpp"
#include "pwmstage/bench/steady/root_finder.hpp"

namespace pwmstage {

/// Whether any switch's resistance depends on its temperature.
bool warms_up(const Scenario& scenario);

/// Looks for the on-resistances that agree with the temperatures that they lead to.
class Warming {
 public:
  /// It begins at the ambient temperature. `scenario` must outlast it.
  explicit Warming(const Scenario& scenario);

  /// Sets the resistances of the trial in hand.
  void apply(Scenario& scenario) const;
  /// Takes the ohms that each axis's temperatures ask for, and returns the share that the worst is
  /// off by.
  double learn(std::vector<double> wanted);
  /// Goes on to the trial that those point to. Throws SolverError if there have been too many.
  void step();
  /// The currents have changed, and so earlier trials no longer bound the answer.
  void forget();
  /// The miss that will do. Rounded samples put a floor under it.
  [[nodiscard]] double tolerance() const { return steps_ < 5 ? 1e-4 : steps_ < 11 ? 2e-3 : 2e-2; }

 private:
  const Scenario& scenario_;
  std::vector<RootFinder> finders_;
  std::vector<double> ohms_;
  std::vector<double> wanted_;
  int steps_ = 0;
};

/// The figures alone, with the switches' heat if that moves their resistance.
Result measure_for_warming(Start start);

/// For Warming::learn(). Empty if no heat was worked out.
std::vector<double> wanted_resistances(const Result& result);

/// Tries whole runs until the resistances agree, on a plain link if they are transients.
/// `start_as_it_is` takes them as they stand.
Start start_warm(Scenario scenario, Start (*start_as_it_is)(Scenario));

}  // namespace pwmstage
