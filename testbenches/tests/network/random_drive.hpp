#pragma once

#include <string>

#include "pwmstage/bench/steady/steady_link.hpp"
#include "pwmstage/network/board.hpp"
#include "tests/support/random.hpp"

namespace pwmstage::test {

/// A drive that could be built, with values spread over many decades, and one cycle of its gates.
struct RandomDrive {
  /// On a simple link. A sine drive has two legs or three.
  RandomDrive(Random& random, bool is_sine);

  /// Replaces the link by one of several banks, some of them alike, and perhaps mains or a clamp.
  void draw_a_real_link(Random& random);
  void draw_a_brake(Random& random);

  [[nodiscard]] std::string describe() const;
  /// At rest.
  [[nodiscard]] Board board() const;

  [[nodiscard]] SteadyNetwork solve() const;
  /// Runs axis 0 through the gates.
  void play(Network& network, NetworkProbe& probe, std::size_t cycles = 1) const;

  double volts;
  double amperes;
  Frequency pwm;
  Link link;
  Bridge bridge;
  Load load;
  SwitchingCycle cycle;
  std::optional<CurrentTarget> target;
};

}  // namespace pwmstage::test
