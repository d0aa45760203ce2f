#pragma once

#include <optional>
#include <vector>

#include "pwmstage/bench/results/result.hpp"
#include "pwmstage/bench/support/timeline.hpp"
#include "pwmstage/network/network.hpp"
#include "pwmstage/probes/waveform_writers.hpp"

namespace pwmstage {

/// How a source's periods will stand at a later time, unless firmware has other ideas.
struct Outlook {
  struct Period {
    Clocks start;
    Clocks end;
  };

  Clocks period = 0;                 ///< 0 if it will have stopped
  std::optional<Period> last_whole;  ///< If there is one from now on, and it ends near that time
};

/// Gives a trace the columns of a source. The circuit's waveforms arrive after the fact, so this
/// shows the source as it was then.
class GateTrace {
 public:
  using Cell = std::vector<double>::iterator;

  virtual ~GateTrace() = default;

  /// Times only go forward. Returns when anything but a count may next change.
  virtual Instant follow(Instant time) = 0;
  /// Of the period in hand, or `no_instant` where there are none.
  [[nodiscard]] virtual Instant period_end() const { return no_instant; }
  /// Writes its cells, given the legs of each axis. Returns the place after them.
  [[nodiscard]] virtual Cell fill(const std::vector<LegStates>& legs, Cell cell) const = 0;
};

/// One axis's source of gates during a run, as those who measure the run see it. Each `now` is the
/// run's present time.
class Gates {
 public:
  virtual ~Gates() = default;

  /// Of its clock as that now is.
  virtual Timeline timeline() = 0;
  /// In clocks, or 0 if it has stopped.
  virtual Clocks period(Instant now) = 0;
  /// `no_instant` if it has stopped.
  virtual Instant next_period_start(Instant now) = 0;
  virtual Outlook outlook(Instant now, Instant later) = 0;
  /// Duties are given only if they have held since `since`.
  virtual RealisedPwm realised(Instant now, Instant since) = 0;

  /// As a run ends, it adds what only it knows: its breaks, and the slips in its set-up.
  virtual void report(Instant now, Instant window_start, AxisResult& result) = 0;
  /// The run is to go on past the end that its scenario gives.
  virtual void go_on(Instant now) = 0;
  /// Null unless the run is traced.
  virtual GateTrace* gate_trace() = 0;
};

/// The circuit, as a source's sensors see it.
class Sensors {
 public:
  virtual ~Sensors() = default;
  /// At the present time.
  virtual const Network& network() = 0;
};

/// Gates that need no kernel. A loop steps them, or a GateModule does.
class SteppedGates : public virtual Gates {
 public:
  /// When it must next be stepped.
  virtual Instant next_change() = 0;
  /// To a time no later than that. What is due then has not happened yet.
  virtual void advance_to(Instant now) = 0;
  /// Does what is due, and returns the states of the legs.
  virtual LegStates act(Instant now) = 0;
  /// Looks at the circuit once every axis has acted. Says whether it must act again.
  virtual bool react(Instant /*now*/) { return false; }
  /// The circuit has been switched or changed, which voids any forecast of it.
  virtual void note_a_disturbance(Instant /*now*/) {}
};

}  // namespace pwmstage
