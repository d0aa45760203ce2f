#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "pwmstage/bench/gates/gates.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"
#include "pwmstage/network/solver/recording.hpp"

namespace pwmstage {

class DcLink;

enum class TimerMode : std::uint8_t { event, clocked };

/// Where in a run a source is put to work. The scenario outlasts the run.
struct GateContext {
  const Scenario& scenario;
  std::size_t index;  ///< Of the axis
  bool is_traced = false;
  bool is_quiet = false;  ///< What firmware prints is dropped.

  [[nodiscard]] const Axis& axis() const { return scenario.axes[index]; }
};

/// What makes one axis's gates, as it stands at time zero. It never changes, so any number of runs
/// can start from it. Each `axis` is the one that it was made for.
class GateSource {
 public:
  virtual ~GateSource() = default;

  /// Of its PWM, in the axis's clocks, or 0 if it has not been started.
  [[nodiscard]] virtual Clocks period() const = 0;
  /// After how many clocks the gates would repeat if the output stood still. Throws InputError if
  /// they have stopped.
  [[nodiscard]] virtual Clocks cycle(const Axis& axis) const = 0;
  /// The legs' states from time zero, for so long. `axis` must outlast it and its readers.
  [[nodiscard]] virtual network::Recording record(const Axis& axis, Instant length) const = 0;
  /// One that came before time zero, while it was being set up.
  [[nodiscard]] virtual std::optional<ShootThrough> shoot_through() const { return {}; }
  /// Those that its GateTrace fills.
  [[nodiscard]] virtual std::vector<WaveformColumn> columns(const Axis& axis) const = 0;

  /// For a run with no kernel.
  [[nodiscard]] virtual std::unique_ptr<SteppedGates> start(const GateContext& context,
                                                            Sensors& sensors) const = 0;
  /// As SystemC modules that drive the link. Unless it has its own, a GateModule wraps start().
  [[nodiscard]] virtual std::unique_ptr<Gates> elaborate(const GateContext& context, DcLink& link,
                                                         TimerMode mode) const;
};

using GateSources = std::vector<std::shared_ptr<const GateSource>>;

}  // namespace pwmstage
