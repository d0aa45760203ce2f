#include "pwmstage/bench/gates/replay.hpp"

#include <algorithm>
#include <cmath>

#include "pwmstage/bench/edges/gate_file.hpp"
#include "pwmstage/bench/gates/columns.hpp"

namespace pwmstage {
namespace {

/// Copies go their own ways.
class Player {
 public:
  explicit Player(const Axis& axis)
      : file_(axis.gate_file),
        legs_(axis.initial.bridge.legs),
        repeats_(axis.repeats_its_file),
        driver_(axis.driver.value_or(GateDriverParameters())),
        reader_(file_->edges),
        edge_(reader_.next()),
        loop_reader_(reader_),
        loop_edge_(edge_) {
    if (repeats_) {  // A driver still holds the last edges of the cycle before.
      const Femtoseconds length = file_->length;
      start_ = (axis.carrier_delay % length - length) % length - (axis.driver ? length : 0);
    }
    take(start_ - static_cast<Femtoseconds>(instants_per_second), edge_->pins);
    advance_to(0);
  }

  [[nodiscard]] Instant next_change() const {
    return static_cast<Instant>(std::min<Femtoseconds>(
        {edge_ ? start_ + edge_->at : end_of_time, driver_.next_change(now_), no_instant}));
  }

  void advance_to(Instant now) {
    for (now_ = now; edge_ && start_ + edge_->at <= now_;) {
      take(start_ + edge_->at, edge_->pins);
      edge_ = reader_.next();
      if (repeats_ && (!edge_ || edge_->at == file_->length)) {
        start_again(start_ + file_->length);
      }
    }
  }

  /// A file that ends steady goes on as it ends. Any other starts again.
  void go_on(Instant now) {
    if (std::exchange(repeats_, true)) {
      return;
    }
    loop_start_ = file_->steady_end > 0 ? file_->length - file_->steady_end : 0;
    while (loop_edge_ && loop_edge_->at < loop_start_) {
      loop_edge_ = loop_reader_.next();
    }
    if (!edge_) {
      start_again(std::max(now, file_->length));
    }
  }

  [[nodiscard]] LegStates legs() const { return driver_.legs(now_); }

 private:
  void take(Femtoseconds time, Pins pins) {
    for (std::size_t leg = 0; leg < legs_; ++leg) {
      driver_.take(time, leg, Pins::of_leg(pins.levels, leg), Pins::of_leg(pins.driven, leg));
    }
  }

  void start_again(Femtoseconds time) {
    start_ = time - loop_start_;
    reader_ = loop_reader_;
    edge_ = loop_edge_;
  }

  std::shared_ptr<const GateFile> file_;
  std::size_t legs_;
  bool repeats_;
  GateDriverCore driver_;
  EdgeLog::Reader reader_;
  std::optional<Edge> edge_;  // The next
  Femtoseconds start_ = 0;    // Of this pass through the file
  Femtoseconds now_ = 0;
  // Where a pass begins
  Instant loop_start_ = 0;
  EdgeLog::Reader loop_reader_;
  std::optional<Edge> loop_edge_;
};

/// A file that repeats holds a whole number of periods.
Clocks period_of(const Axis& axis) {
  const GateFile& file = *axis.gate_file;
  const Instant count = file.period == 0 ? 1 : (file.length + file.period / 2) / file.period;
  return static_cast<Clocks>(axis.repeats_its_file ? file.length / count : file.period);
}

class ReplayedGates final : public SteppedGates, GateTrace {
 public:
  explicit ReplayedGates(const GateContext& context)
      : axis_(context.axis()), index_(context.index), period_(period_of(axis_)), player_(axis_) {}

  Instant next_change() override { return player_.next_change(); }
  void advance_to(Instant /*now*/) override {}
  LegStates act(Instant now) override {
    player_.advance_to(now);
    return player_.legs();
  }

  Timeline timeline() override { return Timeline(axis_.clock); }
  Clocks period(Instant /*now*/) override { return period_; }
  Instant next_period_start(Instant now) override { return period_after(now); }
  Outlook outlook(Instant now, Instant later) override {
    const auto end = static_cast<Clocks>(later);
    const bool has_one = period_ > 0 && end - period_ >= static_cast<Clocks>(now);
    return {period_, has_one ? std::optional(Outlook::Period{end - period_, end}) : std::nullopt};
  }
  RealisedPwm realised(Instant /*now*/, Instant /*since*/) override {
    RealisedPwm pwm;
    pwm.clock = axis_.clock;
    pwm.period_clocks = period_;
    pwm.driver = axis_.driver;
    return pwm;
  }

  void report(Instant /*now*/, Instant /*window_start*/, AxisResult& result) override {
    result.least_dead_time = result.gates.shortest_dead_time;
    if (!result.gates.shortest_high_side_pulse && !result.gates.shortest_low_side_pulse &&
        result.peak_load_current().value() < 1e-6) {
      result.warnings.push_back(
          {Topic::idle_bridge,
           "no switch is pulsed, and no current flows: check the signals of gates.file"});
    }
  }
  void go_on(Instant now) override { player_.go_on(now); }
  GateTrace* gate_trace() override { return this; }

 private:
  Instant follow(Instant time) override {
    traced_to_ = time;
    return no_instant;
  }
  [[nodiscard]] Instant period_end() const override { return period_after(traced_to_); }
  [[nodiscard]] Cell fill(const std::vector<LegStates>& legs, Cell cell) const override {
    return fill_gates(legs[index_], axis_.initial.bridge.legs, cell);
  }

  [[nodiscard]] Instant period_after(Instant time) const {
    const auto period = static_cast<Instant>(period_);
    return period > 0 ? (time / period + 1) * period : no_instant;
  }

  const Axis& axis_;
  std::size_t index_;
  Clocks period_;
  Player player_;
  Instant traced_to_ = 0;
};

class Replay final : public GateSource {
 public:
  explicit Replay(const Axis& axis) : period_(period_of(axis)) {}

  [[nodiscard]] Clocks period() const override { return period_; }
  [[nodiscard]] Clocks cycle(const Axis& axis) const override {
    return static_cast<Clocks>(axis.gate_file->length);
  }

  [[nodiscard]] network::Recording record(const Axis& axis, Instant length) const override {
    return network::Recording([player = Player(axis), length, now = Instant{0}]() mutable {
      SwitchingCycle piece;
      while (now < length && piece.size() < 4096) {
        const LegStates legs = player.legs();
        const Instant since = now;
        while (now < length && player.legs() == legs) {
          player.advance_to(now = std::min(player.next_change(), length));
        }
        piece.push_back({legs, time_of(now - since)});
      }
      return piece;
    });
  }

  [[nodiscard]] std::vector<WaveformColumn> columns(const Axis& axis) const override {
    std::vector<WaveformColumn> all;
    add_pin_columns(axis, "gates", "gate", all);
    return all;
  }

  [[nodiscard]] std::unique_ptr<SteppedGates> start(const GateContext& context,
                                                    Sensors& /*sensors*/) const override {
    return std::make_unique<ReplayedGates>(context);
  }

 private:
  Clocks period_;
};

}  // namespace

std::shared_ptr<const GateSource> replay_of(const Axis& axis) {
  return std::make_shared<Replay>(axis);
}

}  // namespace pwmstage
