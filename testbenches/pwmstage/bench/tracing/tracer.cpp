#include "pwmstage/bench/tracing/tracer.hpp"

#include <algorithm>
#include <cmath>

#include "pwmstage/bench/stm32/run_in.hpp"
#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/tracing/trace_columns.hpp"
#include "pwmstage/bench/tracing/trace_span.hpp"

namespace pwmstage {
namespace {

constexpr Instant instants_a_picosecond = 1000;
constexpr double picoseconds_a_second = 1e12;
constexpr Picoseconds one_step{1};
constexpr double line_error = 0.002;  // Of a waveform's swing

Picoseconds nearest(Instant instant) {
  return instant == no_instant
             ? Picoseconds::max()
             : Picoseconds((instant + instants_a_picosecond / 2) / instants_a_picosecond);
}

/// By way of femtoseconds, so that an edge falls on the same picosecond here as in the timer.
Picoseconds nearest(double seconds) {
  return nearest(static_cast<Instant>(std::llround(seconds * instants_per_second)));
}

/// The last instant that rounds to a picosecond.
Instant last_instant_of(Picoseconds time) {
  return static_cast<Instant>(time.count()) * instants_a_picosecond + instants_a_picosecond / 2 - 1;
}

}  // namespace

Tracer::Tracer(const Start& start, WaveformSink& sink)
    : output_period_(slowest_output_period(start.scenario).value()),
      columns_(trace_columns(start)),
      sink_(&sink),
      from_(nearest(start.scenario.instant_of(start.scenario.trace_from))),
      to_(nearest(natural_trace_end(start))),
      legs_(start.sources.size()),
      curves_(traced_signals(start.scenario).size()),
      swings_(curves_.size()),
      row_(columns_.size()),
      closing_row_(columns_.size()) {
  const Scenario& scenario = start.scenario;
  capacitor_curve_ = column_index(columns_, "capacitor_current") + curves_.size() - columns_.size();
  if (scenario.trace_to) {
    const Picoseconds wanted = nearest(scenario.instant_of(*scenario.trace_to));
    to_ = scenario.duration ? std::min(to_, wanted) : wanted;
  }
  if (from_ >= to_) {
    throw InputError("trace.from is not before the end of the trace: give trace.to");
  }
  for (const TracedSignal& each : traced_signals(scenario)) {
    signals_.push_back(start.network.signal(each.signal));
  }
  if (!scenario.link.lumped()) {
    const auto mean = start.cycle
                          ? std::optional(measure(start).measured.supply_current.mean.value())
                          : std::nullopt;
    sink_ = &split_.emplace(columns_, mean, sink);
  }
}

Instant Tracer::end() const { return static_cast<Instant>(to_.count()) * instants_a_picosecond; }

void Tracer::observe(const NetworkStep& step) {
  if (!begin(step.start(), step.duration())) {
    return;
  }
  for (std::size_t axis = 0; axis < legs_.size(); ++axis) {
    legs_[axis] = step.legs(axis);
  }
  step.for_each_piece(signals_,
                      [this](Time start, Time duration, const std::vector<Polynomial>& curves) {
                        if (begin(start, duration)) {
                          curves_ = curves;
                          trace_curves();
                        }
                      });
}

bool Tracer::begin(Time start, Time duration) {
  start_ = start.value();
  duration_ = duration.value();
  const Picoseconds end = nearest(start_ + duration_);
  if (first_untraced() < std::min(end, to_)) {
    return true;
  }
  follow_the_sources(last_instant_of(end) - std::min(last_instant_of(end), instants_a_picosecond));
  return false;
}

Picoseconds Tracer::first_untraced() const {
  return std::max({nearest(start_), from_, closing_time_.value_or(from_)});
}

Instant Tracer::follow_the_sources(Instant time) {
  Instant next_change = no_instant;
  for (GateTrace* source : sources_) {
    next_change = std::min(next_change, source->follow(time));
  }
  return next_change;
}

void Tracer::trace_curves() {
  const Picoseconds last = std::min(nearest(start_ + duration_), to_);
  Picoseconds time = first_untraced();
  choose_places();
  while (time < last) {
    const Instant next_change = follow_the_sources(last_instant_of(time));
    if (time >= period_end_) {
      end_period();
      const double periods =
          std::floor(static_cast<double>(time.count() + 1) / picoseconds_a_second / output_period_);
      period_end_ = output_period_ > 0 ? nearest((periods + 1) * output_period_)
                                       : nearest(sources_[0]->period_end());
    }
    const Picoseconds next = std::min({nearest(next_change), period_end_, last});
    trace_span(time, next);
    time = next;
    if (period_end_ == Picoseconds::max() &&
        sources_[0]->period_end() != no_instant) {  // It has been started since.
      period_end_ = time;
    }
  }
}

void Tracer::choose_places() {
  places_.clear();
  double steps = 1;
  for (std::size_t index = 0; index < curves_.size(); ++index) {
    const Polynomial& curve = curves_[index];
    Swing& swing = swings_[index];
    const auto widen = [&](double value) {
      swing.now = {std::min(swing.now.min, value), std::max(swing.now.max, value)};
    };
    widen(curve.terms[0]);
    widen(curve.at(1));
    for (const double place : curve.turning_points()) {
      widen(curve.at(place));
      places_.push_back(place);
    }
    const double size = std::max(
        {swing.now.max - swing.now.min, swing.earlier, 1e-9 * std::abs(curve.terms[0]), 1e-12});
    const Polynomial::Range bend = curve.derivative().derivative().bounds();
    // A chord of length h strays from its curve by at most h²·|y″|/8.
    steps = std::max(steps, std::sqrt(std::max(-bend.min, bend.max) / (8 * line_error * size)));
  }
  const int count = static_cast<int>(std::ceil(std::min(steps, 64.0)));
  for (int step = 1; step < count; ++step) {
    places_.push_back(static_cast<double>(step) / count);
  }
  std::sort(places_.begin(), places_.end());
}

double Tracer::place_of(Picoseconds time) const {
  const bool is_start = time == nearest(start_);
  const bool is_end = time == nearest(start_ + duration_);
  return is_start ? 0
         : is_end ? 1
                  : (static_cast<double>(time.count()) / picoseconds_a_second - start_) / duration_;
}

bool Tracer::steps_from_the_closing_row() const {
  for (std::size_t column = 0; column < row_.size(); ++column) {
    const bool counts = columns_[column].kind == WaveformColumn::Kind::count;
    if (std::abs(row_[column] - closing_row_[column]) >
        (counts ? 1 : 1e-12 * (1 + std::abs(closing_row_[column])))) {
      return true;
    }
  }
  return false;
}

void Tracer::trace_span(Picoseconds from, Picoseconds to) {
  const double first = place_of(from);
  const double last = place_of(to);
  fill(row_, from, first);
  if (closing_time_ && steps_from_the_closing_row()) {
    emit(from - one_step, closing_row_);
  }
  emit(from, row_);
  for (const double place : places_) {
    const Picoseconds time = nearest(start_ + place * duration_);
    if (time > last_written_ && time < to - one_step) {
      fill(row_, time, place);
      emit(time, row_);
    }
  }
  fill(closing_row_, to - one_step, last);
  closing_time_ = to;
  if (split_) {
    split_->add_charge((curves_[capacitor_curve_].integral_to(last) -
                        curves_[capacitor_curve_].integral_to(first)) *
                           duration_,
                       (last - first) * duration_);
  }
}

void Tracer::fill(std::vector<double>& row, Picoseconds time, double place) {
  auto cell = row.begin();
  for (GateTrace* source : sources_) {
    source->follow(last_instant_of(time));
    cell = source->fill(legs_, cell);
  }
  for (const Polynomial& curve : curves_) {
    *cell++ = curve.at(place);
  }
}

void Tracer::end_period() {
  for (Swing& swing : swings_) {
    swing = {{HUGE_VAL, -HUGE_VAL}, std::max(swing.now.max - swing.now.min, 0.0)};
  }
  if (split_ && closing_time_) {
    emit(*closing_time_ - one_step, closing_row_);
    split_->end_period();
  }
}

void Tracer::emit(Picoseconds time, const std::vector<double>& row) {
  if (time > last_written_) {
    sink_->write(time, row);
    last_written_ = time;
  }
}

void Tracer::finish() {
  if (closing_time_) {
    emit(*closing_time_, closing_row_);
  }
  if (split_) {
    split_->end_period();
  }
}

}  // namespace pwmstage
