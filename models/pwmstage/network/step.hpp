#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <vector>

#include "pwmstage/core/legs.hpp"
#include "pwmstage/core/polynomial.hpp"
#include "pwmstage/units.hpp"

namespace pwmstage {

namespace network {
class Motion;
class Stepper;
struct StepAccess;
}  // namespace network

/// A signal's place in a network, from Network::signal(). Its values are in SI units.
struct SignalId {
  std::size_t index;
};

/// A stretch of time in which nothing switches. It is valid only during the call that receives it.
class NetworkStep {
 public:
  /// Gets a piece's start and length, and a polynomial for each signal that was asked for.
  using PieceVisitor = std::function<void(Time, Time, const std::vector<Polynomial>&)>;

  [[nodiscard]] Time start() const;
  [[nodiscard]] Time duration() const;
  [[nodiscard]] const LegStates& legs(std::size_t axis = 0) const;

  /// These cost little however fast the circuit rings.
  [[nodiscard]] double mean(SignalId signal) const;
  [[nodiscard]] Polynomial::Range range(SignalId signal) const;
  /// How long after start() a signal first leaves a range.
  [[nodiscard]] std::optional<Time> first_outside(SignalId signal, Polynomial::Range range) const;

  /// Cuts the step into pieces over which the signals are polynomials, to a part in 10¹⁰. There
  /// are about six for each cycle of ringing, so use this to draw, not to measure.
  void for_each_piece(const std::vector<SignalId>& signals, const PieceVisitor& visit) const;

 private:
  friend struct network::StepAccess;

  NetworkStep(const network::Stepper& stepper, const network::Motion& motion)
      : stepper_(stepper), motion_(motion) {}

  const network::Stepper& stepper_;
  const network::Motion& motion_;
};

/// Sees every step of a network, in order. It cannot change them, and must not call back into the
/// network or its module. If it throws, it misses the rest of that advance, which is completed
/// before the exception goes on to the caller.
class NetworkProbe {
 public:
  virtual ~NetworkProbe() = default;
  virtual void observe(const NetworkStep& step) = 0;
};

}  // namespace pwmstage
