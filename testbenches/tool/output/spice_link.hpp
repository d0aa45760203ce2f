#pragma once

#include <string>
#include <vector>

#include "pwmstage/bench/results/result.hpp"
#include "pwmstage/bench/running/start.hpp"

namespace pwmstage {

/// The part of a deck that lies between the node `link` and ground. It is written from the
/// scenario's values, and not from the solver's netlist, so that it stays a second opinion.
class SpiceLink {
 public:
  struct Measure {
    std::string name;
    std::string kind;
    std::string probe;
  };

  SpiceLink(const Result& result, const Start& start);

  [[nodiscard]] std::string parts() const;
  /// The link's voltage as pwmstage takes it: without the spike of an edge into inductance alone.
  [[nodiscard]] std::string voltage_probe() const;
  /// Of each named bank, and each other part.
  [[nodiscard]] std::vector<Measure> measures() const;
  /// What resolves the ring, or else the RC, of each loop. In seconds.
  [[nodiscard]] double needed_step() const;

 private:
  /// ngspice stalls at a node that only inductors and diodes meet, so each inductor of a network's
  /// link gets a resistor across it. It is too large to change the figures.
  [[nodiscard]] Resistance shunt_for(Inductance inductance) const;
  [[nodiscard]] bool has_spikes() const;
  [[nodiscard]] std::string dc_supply() const;
  [[nodiscard]] std::string rectified(const Mains& mains) const;
  [[nodiscard]] std::string bank(std::size_t index) const;
  [[nodiscard]] std::string calm_voltage() const;
  [[nodiscard]] std::string other_parts() const;

  const Result& result_;
  const Start& start_;
  const Supply& supply_;
  const Link& link_;
};

/// Whether the link falls below zero, where the bridge's diodes clamp it.
bool link_reverses(const Result& result);

}  // namespace pwmstage
