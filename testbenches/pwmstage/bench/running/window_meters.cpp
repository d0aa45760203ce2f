#include "pwmstage/bench/running/window_meters.hpp"

#include <algorithm>
#include <cmath>
#include <list>

#include "pwmstage/bench/checks/unaided_link.hpp"
#include "pwmstage/bench/heat/ripple_weigher.hpp"
#include "pwmstage/bench/running/common_span.hpp"
#include "pwmstage/bench/running/instruments.hpp"
#include "pwmstage/bench/support/limits.hpp"
#include "pwmstage/timer/periods.hpp"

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
        timeline_(scenario_.clock),
        carriers_(carriers_at(window.end, runner)),
        pwm_(slowest_beat(carriers_).value() == 0 ? carriers_[0] : Frequency()),
        output_(scenario_.axes.empty() ? scenario_.output_frequency() : Frequency()),
        meter_(start_, pwm_, Fit(window, output_).is_exact ? output_ : Frequency()) {
    watches_.push_back({window.start, &meter_});
    if (const Fit outputs(window, output_); !outputs.is_exact && outputs.whole > 0) {
      watch_whole_periods(output_, output_meter_.emplace(start_, pwm_, output_));
    }
    if (output_.value() > 0) {
      (output_meter_ ? *output_meter_ : meter_).align_periods_to(period_start(0));
    }
    const Fit pwms(window, pwm_);
    splits_a_period_ =
        (scenario_.initial.link.mains || scenario_.has_axes_or_a_rotor()) && !pwms.is_exact;
    if (splits_a_period_ && pwms.whole > 0) {
      watch_whole_periods(pwm_, pwm_meter_.emplace(start_, pwm_));
    }
    for (std::size_t axis = 0; axis < scenario_.axes.size(); ++axis) {
      std::optional<AxisMeter>& own = axis_meters_.emplace_back();
      if (const Frequency output = scenario_.axes[axis].output_frequency();
          periods_of(output) > 0) {
        watch_whole_periods(output, own.emplace(axis, carriers_[axis], output));
        own->align_periods_to(period_start(axis));
      }
    }
  }

  void run(Evidence& evidence) {
    const Instant last_period = weigh(evidence);
    std::optional<UnaidedLink> unaided;
    if (scenario_.leaves_out(Key::supply_inductance)) {
      watches_.push_back({window_.end - last_period, &unaided.emplace(start_)});
    }
    std::optional<StageMeter> ending;
    if (last_period < window_.end - window_.start &&
        (scenario_.has_a_rating_or_limit() || scenario_.initial.link.clamp)) {
      watches_.push_back({window_.end - last_period, &ending.emplace(start_)});
    }
    const Time length = time_of(window_.end - window_.start);
    const Frequency fastest = *std::max_element(carriers_.begin(), carriers_.end());
    std::optional<RippleWeigher> weigher;
    if (scenario_.weighs_ripple()) {
      watches_.push_back({window_.start, &weigher.emplace(start_, length, fastest)});
    }
    std::optional<SpectrumMeter> spectrum;
    if (scenario_.wants_spectra) {
      // Over more, its slices would be too long for the PWM's lines.
      const Instant whole = window_.end - window_.start;
      const Instant last = length * fastest > 16'384
                               ? std::min(timeline_.instant_of(16'384.0 / fastest), whole)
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
    if (weigher) {
      ripple_weights_ = weigher->finish();
    }
    if (spectrum) {
      spectra_ = spectrum->finish();
    }
    if (unaided) {
      evidence.unaided_link = unaided->result();
    }
    if (ending) {
      evidence.last_period_link =
          ending->link_result(evidence.last_period.emplace(ending->totals()));
    }
    evidence.timer = runner_.timer();
    for (std::size_t axis = 0; axis < evidence.axes.size(); ++axis) {
      evidence.axes[axis].timer = runner_.timer(axis);
      if (ending) {
        evidence.axes[axis].last_period = ending->axis_result(axis);
        evidence.axes[axis].last_period_link = ending->axis_parts(axis);
      }
    }
  }

  void fill(const Evidence& evidence, Result& result) const {
    result.window_start = time_of(window_.start);
    result.measured = meter_.totals();
    result.link_measured = meter_.link_result(result.measured);
    result.link_measured.ripple_weights = ripple_weights_;
    result.spectra = spectra_;
    if (output_meter_) {
      result.measured.output = output_meter_->result().output;
    }
    if (splits_a_period_) {
      result.measured.harmonics = pwm_meter_ ? pwm_meter_->result().harmonics : std::nullopt;
    }
    auto own_meter = axis_meters_.begin();
    for (std::size_t axis = 0; axis < result.axes.size(); ++axis, ++own_meter) {
      Result& own = result.axes[axis];
      own.window_start = result.window_start;
      own.measured = meter_.axis_result(axis);
      own.measured.output = *own_meter ? (*own_meter)->output() : std::nullopt;
      own.link_measured = meter_.axis_parts(axis);
    }
    for (std::size_t axis = 0; axis < result.axis_count(); ++axis) {
      if (Result& own = result.axis(axis);
          scenario_.axis(axis).output_frequency().value() > 0 && !own.measured.output) {
        own.warnings.push_back(
            {Topic::short_window,
             "the window is shorter than an output period, so there is no fundamental or THD"});
      }
    }
    const Clocks period = evidence.timer.period();
    if ((period > 0 ? runner_.timeline().clock() / static_cast<double>(period) : Frequency()) !=
        carriers_[0]) {
      result.measured.harmonics.reset();
      if (!scenario_.image || window_.start > 1) {  // An image always starts its timer.
        result.warnings.push_back(
            {Topic::short_window,
             "the firmware changed the PWM period in the window, so there are no harmonics"});
      }
    }
  }

 private:
  struct Watch {
    Instant from;
    NetworkProbe* instrument;
  };

  Time period_start(std::size_t axis) {
    const TimerCore timer = runner_.timer(axis);
    return time_of(timer.period() > 0 ? runner_.timeline(axis).instant_of(next_period_start(timer))
                                      : window_.start);
  }

  [[nodiscard]] double periods_of(Frequency frequency) const {
    return Fit(window_, frequency).whole;
  }

  void watch_whole_periods(Frequency frequency, NetworkProbe& instrument) {
    const Instant length = timeline_.instant_of(periods_of(frequency) / frequency);
    watches_.push_back({window_.end - std::min(length, window_.end - window_.start), &instrument});
  }

  /// Notes whether the run holds a period of all that repeats. Returns as much of one
  /// as the window holds.
  Instant weigh(Evidence& evidence) {
    const Instant length = window_.end - window_.start;
    const auto period_of = [&](Frequency pace) {
      const Frequency repeats = pace.value() > 0 ? pace : carriers_[0];
      return start_.cycle || repeats.value() == 0
                 ? length
                 : timeline_.instant_of(std::min(1.0 / repeats, 2 * limits::seconds * si::seconds));
    };
    const auto nearly = [](Instant period) { return period - period / 1000; };
    const Instant period = period_of(slowest_pace_with_rotors(runner_, carriers_));

    evidence.run_is_under_a_period =
        runner_.end() < nearly(period_of(slowest_pace(scenario_, carriers_)));
    return length >= period + period / 1000 ? period : length;
  }

  Window window_;
  Runner& runner_;
  const Start& start_;
  const Scenario& scenario_;
  Timeline timeline_;
  std::vector<Frequency> carriers_;
  Frequency pwm_;     // Zero unless all axes share it
  Frequency output_;  // Zero with named axes

  StageMeter meter_;
  std::optional<StageMeter> output_meter_;
  std::optional<StageMeter> pwm_meter_;
  bool splits_a_period_;
  std::list<std::optional<AxisMeter>> axis_meters_;
  std::vector<Watch> watches_;
  std::vector<RippleWeight> ripple_weights_;
  std::vector<Spectrum> spectra_;
};

}  // namespace

void measure_window(const Window& window, Runner& runner, Result& result, Evidence& evidence) {
  runner.run_to(window.start);
  WindowMeters meters(window, runner);
  HeatRecords* heat = runner.whole_run().heat();
  if (heat != nullptr) {
    heat->begin_window();
  }
  meters.run(evidence);
  if (heat != nullptr) {
    heat->end_window();
  }
  meters.fill(evidence, result);
}

}  // namespace pwmstage
