#include "pwmstage/bench/running/window_meters.hpp"

#include <algorithm>
#include <cmath>
#include <list>

#include "pwmstage/bench/heat/ripple_weigher.hpp"
#include "pwmstage/bench/running/instruments.hpp"
#include "pwmstage/bench/support/limits.hpp"

namespace pwmstage {
namespace {

/// How the periods of some frequency fit in a window.
struct Fit {
  Fit(const Window& window, Frequency frequency) {
    const double periods = time_of(window.end - window.start) * frequency;
    whole = std::floor(periods + 1e-6);
    is_exact = whole > 0 && periods - whole < 1e-6;
  }

  double whole;
  bool is_exact;
};

/// Figures at a frequency mean something only over whole periods of it, so some instruments begin
/// later than the window does.
class WindowMeters {
 public:
  WindowMeters(const Window& window, Runner& runner)
      : window_(window),
        runner_(runner),
        start_(runner.start()),
        scenario_(start_.scenario),

        carriers_(carriers_at(window.end, runner)),
        pwm_(slowest_beat(carriers_).value() == 0 ? carriers_[0] : Frequency()),
        output_(scenario_.axes.size() == 1 ? scenario_.axes[0].output_frequency() : Frequency()),
        meter_(scenario_, pwm_, Fit(window, output_).is_exact ? output_ : Frequency()) {
    watches_.push_back({window.start, &meter_});
    if (const Fit outputs(window, output_); !outputs.is_exact && outputs.whole > 0) {
      watch_whole_periods(output_, output_meter_.emplace(scenario_, pwm_, output_));
    }
    if (output_.value() > 0) {
      (output_meter_ ? *output_meter_ : meter_).align_periods_to(period_start(0));
    }
    const Fit pwms(window, pwm_);
    splits_a_period_ = (scenario_.link.mains || scenario_.has_axes_or_a_rotor()) && !pwms.is_exact;
    if (splits_a_period_ && pwms.whole > 0) {
      watch_whole_periods(pwm_, pwm_meter_.emplace(scenario_, pwm_));
    }
    for (std::size_t axis = 0; axis < scenario_.axes.size(); ++axis) {
      std::optional<AxisMeter>& own = axis_meters_.emplace_back();
      if (const Frequency output = scenario_.axes[axis].output_frequency();
          output_.value() == 0 && periods_of(output) > 0) {
        watch_whole_periods(output, own.emplace(axis, carriers_[axis], output));
        own->align_periods_to(period_start(axis));
      }
    }
  }

  void run(Result& result) {
    const Instant last_period = find_the_last_period(result);
    std::optional<StageMeter> ending;
    if (last_period < window_.end - window_.start &&
        (scenario_.has_a_rating_or_limit() || !scenario_.link.parts.empty())) {
      watches_.push_back({window_.end - last_period, &ending.emplace(scenario_)});
    }
    const Time length = time_of(window_.end - window_.start);
    const Frequency fastest = *std::max_element(carriers_.begin(), carriers_.end());
    std::optional<RippleWeigher> weigher;
    if (scenario_.weighs_ripple()) {
      watches_.push_back(
          {window_.start, &weigher.emplace(scenario_, start_.network, length, fastest)});
    }
    std::optional<SpectrumMeter> spectrum;
    if (scenario_.wants_spectra) {
      // Over more, its slices would be too long for the PWM's lines.
      const Instant whole = window_.end - window_.start;
      const Instant last = length * fastest > 16'384
                               ? std::min(scenario_.instant_of(16'384.0 / fastest), whole)
                               : whole;
      watches_.push_back({window_.end - last, &spectrum.emplace(start_, time_of(last), fastest)});
    }
    std::stable_sort(watches_.begin(), watches_.end(),
                     [](auto& a, auto& b) { return a.from < b.from; });
    runner_.whole_run().borrow(&meter_);
    for (const auto& [from, instrument] : watches_) {
      runner_.run_to(from);
      runner_.rig().attach(*instrument);
    }
    runner_.run_to(window_.end);
    runner_.whole_run().borrow(nullptr);
    for (const Watch& watch : watches_) {
      runner_.rig().detach(*watch.instrument);
    }
    fill(result);
    if (weigher) {
      result.ripple_weights = weigher->finish();
    }
    if (spectrum) {
      result.spectra = spectrum->finish();
    }
    if (ending) {
      const LinkStretch& link = result.last_period.emplace(ending->link_stretch());
      for (std::size_t axis = 0; axis < result.axes.size(); ++axis) {
        result.axes[axis].last_period = ending->axis_stretch(axis, link);
      }
    }
  }

 private:
  struct Watch {
    Instant from;
    NetworkProbe* instrument;
  };

  void fill(Result& result) const {
    result.window_start = time_of(window_.start);
    static_cast<LinkStretch&>(result) = meter_.link_stretch();
    if (output_meter_) {
      result.measured.output = output_meter_->result().output;
    }
    if (splits_a_period_) {
      result.measured.harmonics = pwm_meter_ ? pwm_meter_->result().harmonics : std::nullopt;
    }
    auto own_meter = axis_meters_.begin();
    for (std::size_t axis = 0; axis < result.axes.size(); ++axis, ++own_meter) {
      AxisResult& own = result.axes[axis];
      static_cast<AxisStretch&>(own) = meter_.axis_stretch(axis, result);
      if (*own_meter) {
        own.measured.output = (*own_meter)->output();
      }
      if (scenario_.axes[axis].output_frequency().value() > 0 && !own.measured.output) {
        own.warnings.push_back(
            {Topic::short_window,
             "the window is shorter than an output period, so there is no fundamental or THD"});
      }
    }
    if (runner_.carrier_at(window_.end, 0) != carriers_[0]) {
      result.measured.harmonics.reset();
      if (!scenario_.image || window_.start > 1) {  // An image always starts its timer.
        result.warnings.push_back(
            {Topic::short_window,
             "the firmware changed the PWM period in the window, so there are no harmonics"});
      }
    }
  }

  Time period_start(std::size_t axis) {
    const Instant next = runner_.rig().gates(axis).next_period_start(window_.start);
    return time_of(next != no_instant ? next : window_.start);
  }

  [[nodiscard]] double periods_of(Frequency frequency) const {
    return Fit(window_, frequency).whole;
  }

  void watch_whole_periods(Frequency frequency, NetworkProbe& instrument) {
    const Instant length = scenario_.instant_of(periods_of(frequency) / frequency);
    watches_.push_back({window_.end - std::min(length, window_.end - window_.start), &instrument});
  }

  /// Notes the period of all that repeats. Returns as much of one as the window holds.
  Instant find_the_last_period(Result& result) {
    const Instant length = window_.end - window_.start;
    const Frequency lowest = lowest_frequency_with_rotors(runner_, carriers_);
    const Frequency repeats = lowest.value() > 0 ? lowest : carriers_[0];
    if (start_.cycle || repeats.value() == 0) {
      return length;
    }
    result.slowest_period = std::min(1.0 / repeats, limits::seconds * si::seconds);
    const Instant period = scenario_.instant_of(result.slowest_period);
    return length >= period + period / 1000 ? period : length;
  }

  Window window_;
  Runner& runner_;
  const Start& start_;
  const Scenario& scenario_;

  std::vector<Frequency> carriers_;
  Frequency pwm_;     // Zero unless all axes share it
  Frequency output_;  // Zero with several axes

  StageMeter meter_;
  std::optional<StageMeter> output_meter_;
  std::optional<StageMeter> pwm_meter_;
  bool splits_a_period_;
  std::list<std::optional<AxisMeter>> axis_meters_;
  std::vector<Watch> watches_;
};

}  // namespace

void measure_window(const Window& window, Runner& runner, Result& result) {
  runner.run_to(window.start);
  WindowMeters meters(window, runner);
  HeatRecords* heat = runner.whole_run().heat();
  if (heat != nullptr) {
    heat->begin_window();
  }
  meters.run(result);
  if (heat != nullptr) {
    heat->end_window();
  }
}

}  // namespace pwmstage
