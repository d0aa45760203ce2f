#include "pwmstage/power/solver/propagator.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "pwmstage/power/solver/quick_complex.hpp"
#include "pwmstage/power/solver/time_scales.hpp"

namespace pwmstage::solver {
namespace {

constexpr std::size_t max_terms = Polynomial::capacity - 1;

/// The greatest pace at which, after k + 1 terms, the next is below the rounding of the first.
const std::array<double, max_terms> pace_limits = [] {
  std::array<double, max_terms> limits{};
  double allowance = 1e-16;
  for (std::size_t k = 0; k < max_terms; ++k) {
    allowance *= static_cast<double>(k + 2);
    limits[k] = std::pow(allowance, 1 / static_cast<double>(k + 1));
  }
  return limits;
}();

std::size_t terms_for(double pace) {
  std::size_t count = 1;
  while (count < max_terms && pace > pace_limits[count - 1]) {
    ++count;
  }
  return count;
}

/// Fills in the higher terms. Only the first `Size` states move.
template <int Size>
void extend(const std::vector<Square>& powers, Expansion& series) {
  using Vector = Eigen::Matrix<double, Size, 1>;
  const Vector first = series.terms[0].head<Size>();
  const double pace = series.pace;
  Vector higher = Vector::Zero();
  double factor = 1;
  for (std::size_t power = 1, size = series.size; power < size; ++power) {
    factor *= pace;
    Vector term;
    term.template head<storage_size>() =
        powers[power].topLeftCorner<storage_size, Size>().lazyProduct(first) * factor;
    if constexpr (Size > storage_size) {
      term.template tail<emf_size>() =
          powers[power].bottomRightCorner<emf_size, emf_size>().lazyProduct(
              first.template tail<emf_size>()) *
          factor;
    }
    series.terms[power].head<Size>() = term;
    series.terms[power].tail<moving_size - Size>().setZero();
    higher += term;
  }
  series.change = series.terms[0];
  series.change.head<Size>() += higher;
}

/// The count of terms comes from a bound, so the last few are often below rounding in every state.
void drop_negligible_terms(Expansion& series) {
  const Motion rounding = 1e-16 * series.terms[0].cwiseAbs();
  while (series.size > 1 && (series.terms[series.size - 1].cwiseAbs() - rounding).maxCoeff() <= 0) {
    --series.size;
  }
}

/// The storage states' rows of the series' sum, by Horner's rule.
template <int Columns>
void sum_series(const std::vector<Square>& powers, std::size_t size, double pace, double span,
                Square& integral) {
  Eigen::Matrix<double, storage_size, Columns> sum =
      powers[size - 1].topLeftCorner<storage_size, Columns>();
  for (std::size_t power = size - 1; power-- > 0;) {
    sum = sum * pace + powers[power].topLeftCorner<storage_size, Columns>();
  }
  integral.topLeftCorner<storage_size, Columns>() = sum * span;
}

}  // namespace

Propagator::Propagator(const Dynamics& dynamics, const StorageSquare& energy_weights)
    : dynamics_(dynamics),
      scale_(
          energy_weights.diagonal().unaryExpr([](double w) { return w > 0 ? std::sqrt(w) : 1; })) {
  full_.dynamics = dynamics.leftCols<moving_size>();
  full_.projector.setIdentity();
  full_.rate = rate_of(full_.dynamics);
  longest_ = full_.rate > 0 ? max_pace / full_.rate : HUGE_VAL;

  // Term by term, the series is bounded by that of the magnitudes, and that by a geometric one.
  Square half_step = full_.dynamics.cwiseAbs() * (full_.rate > 0 ? max_pace / 2 / full_.rate : 0);
  reach_.setIdentity();
  for (int doublings = 0; doublings < 5; ++doublings) {
    reach_ += reach_.lazyProduct(half_step).eval();
    half_step = half_step.lazyProduct(half_step).eval();
  }
}

Motion Propagator::bend_bound(const Row& quantity) const {
  const Motion at_start = (quantity.head<moving_size>() * full_.dynamics).cwiseAbs();
  const double longest = full_.rate > 0 ? max_pace / full_.rate : 0;
  // The rates grow by no more than exp(|M|·t), and the states' reach bounds all of that but its 1.
  return at_start +
         (at_start.transpose() * full_.dynamics.cwiseAbs() * reach_).transpose() * longest;
}

double Propagator::rate_of(const Square& dynamics) const {
  const StorageSquare scaled = scale_.asDiagonal() *
                               dynamics.topLeftCorner<storage_size, storage_size>() *
                               scale_.cwiseInverse().asDiagonal();
  return std::max(scaled.cwiseAbs().rowwise().sum().maxCoeff(), dynamics_(emf_sine, emf_cosine));
}

void Propagator::expand(const State& start, double age, double wanted, Expansion& series) const {
  const Tier& tier = age > 0 && !is_short(wanted / 6) ? tier_at(age) : full_;
  series.start = start;
  // A stride that adds to the age without rounding, so that thousands of them do not drift.
  series.duration =
      wanted * tier.rate > max_pace ? std::min((age + max_pace / tier.rate) - age, wanted) : wanted;
  series.pace = series.duration * tier.rate;
  series.size = terms_for(series.pace);
  if (tier.powers.size() < series.size) {
    extend_powers(tier, series.size);
  }
  series.terms[0].noalias() = dynamics_.lazyProduct(start) * series.duration;
  if (&tier != &full_) {
    series.terms[0] = tier.projector * series.terms[0];
  }
  series.emf_turns = emf_turns();
  if (!series.emf_turns) {
    extend<storage_size>(tier.powers, series);
  } else {
    extend<moving_size>(tier.powers, series);
  }
  drop_negligible_terms(series);
}

void Propagator::extend_powers(const Tier& tier, std::size_t count) {
  tier.powers.reserve(count);
  if (tier.powers.empty()) {
    tier.powers.emplace_back(Square::Identity());
  }
  while (tier.powers.size() < count) {
    const double divisor = tier.rate * static_cast<double>(tier.powers.size() + 1);
    tier.powers.emplace_back(tier.powers.back().lazyProduct(tier.dynamics).eval() * (1 / divisor));
  }
}

const Propagator::Tier& Propagator::tier_at(double age) const {
  if (!has_slow_tiers_) {
    find_slow_tiers();
  }
  const Tier* slowest = &full_;
  for (const Tier& tier : slow_tiers_) {
    if (age >= tier.valid_from && tier.rate < slowest->rate) {
      slowest = &tier;
    }
  }
  return *slowest;
}

void Propagator::find_slow_tiers() const {
  for (const SlowPart& part : slow_parts(full_.dynamics, scale_)) {
    const Square dynamics = part.projector * full_.dynamics * part.projector;
    slow_tiers_.push_back({part.valid_from, rate_of(dynamics), part.projector, dynamics, {}});
  }
  has_slow_tiers_ = true;
}

void Propagator::integrate(double span, Square& integral) const {
  const double pace = span * full_.rate;
  const std::size_t size = terms_for(pace);
  if (full_.powers.size() < size) {
    extend_powers(full_, size);
  }
  if (!emf_turns()) {  // The rest is never read.
    sum_series<storage_size>(full_.powers, size, pace, span, integral);
    return;
  }
  sum_series<moving_size>(full_.powers, size, pace, span, integral);
  const double omega = dynamics_(emf_sine, emf_cosine);
  const std::complex<double> turn = turn_by(omega * span) / omega;
  integral(emf_sine, emf_sine) = integral(emf_cosine, emf_cosine) = turn.imag();
  integral(emf_sine, emf_cosine) = -turn.real();
  integral(emf_cosine, emf_sine) = turn.real();
  integral.bottomLeftCorner<emf_size, storage_size>().setZero();
}

void Propagator::extend_ladder() const {
  Dynamics rung;
  if (ladder_.empty()) {
    for (Eigen::Index column = 0; column < state_size; ++column) {
      rung.col(column) = short_change(dynamics_.col(column), longest_);
    }
  } else {
    const Dynamics& last = ladder_.back();
    rung = 2 * last + last.leftCols<moving_size>().lazyProduct(last);
  }
  ladder_.push_back(rung);
}

Motion Propagator::long_change(State state, const Motion& rates, double span) const {
  // Beyond 2⁵³ strides the span's own rounding is longer than one, and the lowest rungs are
  // skipped.
  double strides = span / longest_;
  std::size_t level = 0;
  for (; strides >= 0x1p53; ++level) {
    strides /= 2;
  }
  const auto whole = static_cast<std::int64_t>(strides);
  const double rest = level == 0 ? span - static_cast<double>(whole) * longest_ : 0;
  Motion total = rest > 0 ? short_change(rates, std::min(rest, longest_)) : Motion::Zero();
  state.head<moving_size>() += total;
  for (std::int64_t left = whole; left > 0; left /= 2, ++level) {
    while (level >= ladder_.size()) {
      extend_ladder();
    }
    if (left % 2 != 0) {
      const Motion change = ladder_[level].lazyProduct(state);
      total += change;
      state.head<moving_size>() += change;
    }
  }
  return total;
}

}  // namespace pwmstage::solver
