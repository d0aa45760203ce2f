#include "pwmstage/probes/extremes.hpp"

#include <cmath>

#include "pwmstage/power/solver/mode_bounds.hpp"
#include "pwmstage/power/solver/segment_access.hpp"
#include "pwmstage/probes/sums/curves.hpp"

namespace pwmstage {
namespace {

using namespace solver;

/// A record is beaten only by more than this share of the waveform's size.
constexpr double resolution = 1e-9;

}  // namespace

class ExtremesProbe::Records {
 public:
  bool take(const Leap& leap) {
    ModeBounds* bounds = bounds_[leap.mode.topology.index()].get();
    if (bounds == nullptr || bounds->serial != leap.mode.serial) {
      bounds = &renew_bounds(leap.mode);
    }
    if (!bounds->emf_turns && bounds->recent.look_up(leap) == RecentLeaps::Finding::repeat) {
      return true;
    }
    if (leap.mode.propagator.is_short(leap.span)) {
      return take_short(*bounds, leap);
    }
    return bounds->emf_turns ? take_in_strides(*bounds, leap) : follows_a_precedent(*bounds, leap);
  }

  template <int Count>
  void take(const Segment& segment) {
    using Some = Eigen::Array<double, Count, 1>;
    const Expansion& series = SegmentAccess::series(segment);
    const auto curves = sums::curves_of<Count>(SegmentAccess::mode(segment), series);
    Some low = Some::Zero();
    Some high = Some::Zero();
    for (std::size_t power = curves.size; power-- > 0;) {
      low = curves.terms[power] + low.min(0);
      high = curves.terms[power] + high.max(0);
    }
    const double start = segment.start().value();
    for (Eigen::Index lane = 0; lane < Count; ++lane) {
      if (high[lane] > ceiling_[lane] || low[lane] < floor_[lane]) {
        const Polynomial curve = curves[lane];
        low[lane] = high[lane] = curve.terms[0];
        note(lane, curve.terms[0], start);
        Polynomial::Places places = curve.turning_points();
        places.values[places.size++] = 1;
        for (const double place : places) {
          const double value = curve.at(place);
          note(lane, value, start + place * series.duration);
          low[lane] = std::min(low[lane], value);
          high[lane] = std::max(high[lane], value);
        }
      }
    }
    if (open_precedent_ != nullptr && start < precedent_ends_) {
      open_precedent_->low.head<Count>() = open_precedent_->low.head<Count>().min(low);
      open_precedent_->high.head<Count>() = open_precedent_->high.head<Count>().max(high);
    }
  }

  /// Over the lanes from `first` to `last`.
  template <typename Quantity>
  [[nodiscard]] Extremes<Quantity> of(Eigen::Index first, Eigen::Index last) const {
    Eigen::Index top = 0;
    Eigen::Index bottom = 0;
    const double max = max_.segment(first, last - first + 1).maxCoeff(&top);
    const double min = min_.segment(first, last - first + 1).minCoeff(&bottom);
    return {Quantity::from_value(max), Quantity::from_value(min),
            max_at_[first + top] * si::seconds, min_at_[first + bottom] * si::seconds};
  }

 private:
  [[gnu::noinline]] ModeBounds& renew_bounds(const Mode& mode) {
    open_precedent_ = nullptr;
    return *(bounds_[mode.topology.index()] = std::make_unique<ModeBounds>(mode));
  }

  bool take_short(const ModeBounds& bounds, const Leap& leap) {
    if (!bounds.is_one_phase) {
      return peaks_only_at_ends<all_lanes, moving_size>(bounds, leap);
    }
    return bounds.emf_turns ? peaks_only_at_ends<one_phase_lanes, moving_size>(bounds, leap)
                            : peaks_only_at_ends<one_phase_lanes, storage_size>(bounds, leap);
  }

  /// Under sine modulation no step is like another, but a few short ones cost less than a series.
  [[gnu::noinline]] bool take_in_strides(const ModeBounds& bounds, const Leap& leap) {
    constexpr double most_strides = 50;
    const Propagator& propagator = leap.mode.propagator;
    const double stride = propagator.stride();
    if (leap.span > most_strides * stride) {
      return false;
    }
    State state = leap.start;
    Motion rates = leap.rates;
    Motion rest = leap.change;
    double done = 0;
    while (leap.span - done > stride) {
      const Motion change = propagator.leap(state, rates, stride);
      if (!take_short(bounds, {leap.mode, state, rates, change, leap.time + done, stride})) {
        return false;
      }
      state.head<moving_size>() += change;
      rest -= change;
      rates = propagator.rates(state);
      done += stride;
    }
    return take_short(bounds, {leap.mode, state, rates, rest, leap.time + done, leap.span - done});
  }

  void note(Eigen::Index lane, double value, double time) {
    const double slack = resolution * std::abs(value) + 1e-12;
    if (value > ceiling_[lane]) {
      max_[lane] = value;
      max_at_[lane] = time;
      ceiling_[lane] = value + slack;
    }
    if (value < floor_[lane]) {
      min_[lane] = value;
      min_at_[lane] = time;
      floor_[lane] = value - slack;
    }
  }

  /// Notes a short step's ends, and says whether no record can lie between them. With |y″| ≤ K, a
  /// curve passes its ends by at most K·h²/8, less a quarter of its rise.
  template <int Count, int Size>
  bool peaks_only_at_ends(const ModeBounds& bounds, const Leap& leap) {
    using Some = Eigen::Array<double, Count, 1>;
    const auto weights = bounds.weights.topRows<Count>();
    const Some first =
        weights.lazyProduct(leap.start.head<storage_size>()).array() + bounds.offsets.head<Count>();
    const Some rise = weights.lazyProduct(leap.change.head<storage_size>());
    const Some bend =
        bounds.bend.topLeftCorner<Count, Size>().lazyProduct(leap.rates.head<Size>().cwiseAbs());
    const Some half_rise = rise.abs() / 2;
    const Some middle = first + rise / 2;
    const Some reach = half_rise.max(bend * (leap.span * leap.span / 8) + half_rise / 2);
    const auto is_within_records = [&] {
      return (middle + reach - ceiling_.head<Count>())
                 .max(floor_.head<Count>() - middle + reach)
                 .maxCoeff() <= 0;
    };
    if (is_within_records()) {
      return true;
    }
    for (Eigen::Index lane = 0; lane < Count; ++lane) {
      note(lane, first[lane], leap.time);
      note(lane, first[lane] + rise[lane], leap.time + leap.span);
    }
    return is_within_records();
  }

  /// A passive circuit never widens the energy between two states. So a step that starts near an
  /// earlier one stays near it, however it rings. If there is none, this one becomes a precedent.
  [[gnu::noinline]] bool follows_a_precedent(ModeBounds& bounds, const Leap& leap) {
    const Eigen::Index lanes = bounds.is_one_phase ? one_phase_lanes : all_lanes;
    for (const Precedent& precedent : bounds.precedents) {
      const State apart = leap.start - precedent.start;
      if (leap.span <= precedent.span * (1 + resolution) &&
          apart.tail<state_size - storage_size>().isZero(0)) {
        const Storage stored = apart.head<storage_size>();
        const Lanes stray = bounds.gains * std::sqrt(stored.dot(leap.mode.energy * stored));
        if ((precedent.high + stray <= ceiling_ && precedent.low - stray >= floor_)
                .head(lanes)
                .all()) {
          return true;
        }
      }
    }
    bounds.newest = (bounds.newest + 1) % bounds.precedents.size();
    open_precedent_ = &bounds.precedents[bounds.newest];
    *open_precedent_ = {leap.start, leap.span, Lanes::Constant(HUGE_VAL),
                        Lanes::Constant(-HUGE_VAL)};
    precedent_ends_ = leap.time + leap.span;
    return false;
  }

  Lanes max_ = Lanes::Constant(-HUGE_VAL);
  Lanes min_ = Lanes::Constant(HUGE_VAL);
  Lanes ceiling_ = max_;  // What it takes to beat max_
  Lanes floor_ = min_;
  Lanes max_at_ = Lanes::Zero();
  Lanes min_at_ = Lanes::Zero();
  std::array<std::unique_ptr<ModeBounds>, Topology::count> bounds_;
  Precedent* open_precedent_ = nullptr;
  double precedent_ends_ = 0;
};

ExtremesProbe::ExtremesProbe() : records_(std::make_unique<Records>()) {}
ExtremesProbe::~ExtremesProbe() = default;

bool ExtremesProbe::makes_do_with(const Leap& leap) { return records_->take(leap); }

void ExtremesProbe::observe(const Segment& segment) {
  segment.parameters().phases() == 1 ? records_->take<one_phase_lanes>(segment)
                                     : records_->take<all_lanes>(segment);
}

StageExtremes ExtremesProbe::result() const {
  return {records_->of<Current>(capacitor_out, capacitor_out),
          records_->of<Current>(supply_out, supply_out),
          records_->of<Current>(phase_a_out, phase_c_out),
          records_->of<Voltage>(link_out, link_out)};
}

}  // namespace pwmstage
