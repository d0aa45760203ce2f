#include "pwmstage/power/solver/root_search.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <array>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>
#include <cstdint>
#include <functional>

namespace pwmstage::solver {
namespace {

using Jacobian =
    Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, 0, max_unknowns, max_unknowns>;

constexpr double settled_step = 1e-10;
constexpr double noisy_step = 1e-7;  // Where slow states magnify rounding, steps shrink no further.

double relative_size(const Point& step, const Point& at) {
  return (step.array().abs() / (1 + at.array().abs())).maxCoeff();
}

Jacobian differences(const std::function<Point(const Point&)>& residual_at, const Point& at,
                     const Point& residual, double nudge) {
  Jacobian jacobian(at.size(), at.size());
  for (Eigen::Index column = 0; column < at.size(); ++column) {
    Point moved = at;
    moved[column] += nudge * (1 + std::abs(at[column]));
    jacobian.col(column) = (residual_at(moved) - residual) / (moved[column] - at[column]);
  }
  return jacobian;
}

/// Moves `point` toward `far` for as long as the circuit would drift that way itself. That lands on
/// the steep parts of a map that dead time has made a staircase. Says whether it moved.
bool search_line(Equations& equations, Point& point, Point& residual, const Point& far,
                 const Point& far_residual) {
  const Point origin = point;
  const Point step = far - origin;
  const double first_pull = equations.pull(residual, step);
  const double last_pull = equations.pull(far_residual, step);
  if (!(first_pull > 0)) {
    return false;
  }
  point = far;
  residual = far_residual;
  if (last_pull < 0) {
    const auto pull_at = [&](double share) {
      point = origin + share * step;
      residual = equations.residual(point);
      const double pull = equations.pull(residual, step);
      return std::abs(pull) < first_pull / 100 ? 0 : pull;
    };
    std::uintmax_t iterations = 50;
    boost::math::tools::toms748_solve(pull_at, 0.0, 1.0, first_pull, last_pull,
                                      boost::math::tools::eps_tolerance<double>(), iterations);
  }
  return true;
}

/// Looks outward from `near` for a zero of a falling function. Its last call is at that zero, or at
/// the bound if there is none.
void bracket(const std::function<double(double)>& residual_at, double near, double bound) {
  double near_residual = residual_at(near);
  const double direction = near_residual > 0 ? 1 : -1;
  for (double stride = 1e-4; near_residual != 0 && near * direction < bound; stride *= 16) {
    double far = std::clamp(near + direction * stride * (1 + std::abs(near)), -bound, bound);
    double far_residual = residual_at(far);
    if (far_residual * direction <= 0) {
      if (far < near) {
        std::swap(near, far);
        std::swap(near_residual, far_residual);
      }
      std::uintmax_t iterations = 100;
      const auto is_tight = [](double a, double b) { return b - a <= 1e-14 * (0.1 + std::abs(a)); };
      residual_at(boost::math::tools::toms748_solve(residual_at, near, far, near_residual,
                                                    far_residual, is_tight, iterations)
                      .first);
      return;
    }
    near = far;
    near_residual = far_residual;
  }
}

/// Solves for unknowns `first` onward, in place, and returns the residual there.
Point bracket_from(Equations& equations, Point& point, Eigen::Index first) {
  if (first == point.size()) {
    return equations.residual(point);
  }
  Point residual;
  bracket(
      [&](double value) {
        point[first] = value;
        residual = bracket_from(equations, point, first + 1);
        return residual[first];
      },
      point[first], equations.bounds()[first]);
  return residual;
}

/// Some consecutive equations and their unknowns, with the other unknowns held as in `point`.
class Part : public Equations {
 public:
  Part(Equations& whole, Point& point, Eigen::Index first, Eigen::Index count)
      : whole_(whole),
        point_(point),
        first_(first),
        bounds_(whole.bounds().segment(first, count)) {}

  Point residual(const Point& unknowns) override {
    return own(whole_.residual(placed_in(point_, unknowns)));
  }
  [[nodiscard]] const Point& bounds() const override { return bounds_; }
  [[nodiscard]] double pull(const Point& residual, const Point& step) const override {
    const Point zero = Point::Zero(point_.size());
    return whole_.pull(placed_in(zero, residual), placed_in(zero, step));
  }

  /// Moves its unknowns in `point` to their root, if it finds one.
  void solve() {
    if (const auto root = newton(*this, own(point_))) {
      point_ = placed_in(point_, *root);
    }
  }

 protected:
  [[nodiscard]] Point own(const Point& all) const { return all.segment(first_, bounds_.size()); }
  [[nodiscard]] Point placed_in(Point all, const Point& part) const {
    all.segment(first_, part.size()) = part;
    return all;
  }

  Equations& whole_;
  Point& point_;
  Eigen::Index first_;
  Point bounds_;
};

/// The last equations, with all the others solved afresh at each value of their unknowns.
class OuterPart : public Part {
 public:
  OuterPart(Equations& whole, Point& point, Eigen::Index count)
      : Part(whole, point, point.size() - count, count) {}

  Point residual(const Point& unknowns) override {
    point_ = placed_in(point_, unknowns);
    Part(whole_, point_, 0, first_).solve();
    return Part::residual(unknowns);
  }
};

}  // namespace

bool is_root(const Point& unknowns, const Point& residual) {
  const auto sizes = unknowns.array().abs();
  return (residual.array().abs() <= 1e-9 * (1 + sizes) + 1e-13 * sizes.maxCoeff()).all();
}

std::optional<Point> newton(Equations& equations, Point start) {
  constexpr int max_iterations = 72;
  constexpr int round_length = 12;
  Point point = std::move(start);
  Point residual = equations.residual(point);
  Eigen::FullPivLU<Jacobian> slope;
  double last_size = 1;
  bool keeps_slope = false;
  Point centre = Point::Zero(point.size());
  for (int iteration = 1; iteration <= max_iterations; ++iteration) {
    // On a staircase the search can go round and round the root, so it restarts from the middle.
    centre += point / round_length;
    if (iteration % round_length == 0) {
      if (iteration > round_length && last_size > noisy_step) {
        point = centre;
        residual = equations.residual(point);
        keeps_slope = false;
      }
      centre.setZero();
    }
    if (!keeps_slope) {
      // Nudges shrink with the steps, so as not to reach round a corner that is close by.
      slope.compute(differences([&](const Point& at) { return equations.residual(at); }, point,
                                residual, std::clamp(last_size / 100, 1e-9, 1e-6)));
    }
    const Point step = -slope.solve(residual);
    const double size = relative_size(step, point);
    if (!std::isfinite(size)) {
      return std::nullopt;
    }
    if (size <= settled_step) {
      return is_root(point, residual) ? std::optional<Point>(point + step) : std::nullopt;
    }
    // A trial is judged by the step that would follow it, which weighs slow and fast states alike.
    const Point trial = (point + step).cwiseMin(equations.bounds()).cwiseMax(-equations.bounds());
    const Point trial_residual = equations.residual(trial);
    const double remaining = relative_size(slope.solve(trial_residual), point);
    const Point before = point;
    if (remaining <= size / 2) {
      point = trial;
      residual = trial_residual;
    } else if (keeps_slope) {  // It no longer serves.
      keeps_slope = false;
      continue;
    } else if (size < noisy_step && is_root(point, residual)) {
      return point;
    } else if (!search_line(equations, point, residual, trial, trial_residual)) {
      return std::nullopt;
    }
    keeps_slope = remaining < size / 50;
    last_size = relative_size(point - before, point);
  }
  return std::nullopt;
}

std::optional<Point> broyden(Equations& equations, Point start,
                             const std::function<Point(const Point&)>& estimate) {
  constexpr int max_iterations = 20;
  Point point = std::move(start);
  Jacobian slope = differences(estimate, point, estimate(point), 1e-6);
  Point residual = equations.residual(point);
  std::array<double, 2> last_sizes{1, 1};
  for (int iteration = 0; iteration < max_iterations; ++iteration) {
    const Point step = -Eigen::FullPivLU<Jacobian>(slope).solve(residual);
    const double size = relative_size(step, point);
    if (!(size < std::max(last_sizes[0], last_sizes[1]))) {
      return std::nullopt;
    }
    // What will be left after this step, at the rate at which the steps have been shrinking.
    const double left = size * std::max(size / last_sizes[0], last_sizes[0] / last_sizes[1]);
    point += step;
    if (std::min(size, left) <= settled_step && relative_size(residual, point) < 10 * noisy_step) {
      return point;
    }
    last_sizes = {size, last_sizes[0]};
    residual = equations.residual(point);
    slope += residual.lazyProduct(step.transpose()) / step.squaredNorm();
  }
  return std::nullopt;
}

Point nested_brackets(Equations& equations, Point start) {
  bracket_from(equations, start, 0);
  return start;
}

Point bracket_first(Equations& equations, Point start) {
  bracket(
      [&](double value) {
        start[0] = value;
        Part(equations, start, 1, start.size() - 1).solve();
        return equations.residual(start)[0];
      },
      start[0], equations.bounds()[0]);
  return start;
}

Point nested_newton(Equations& equations, Point start, Eigen::Index outer_count) {
  OuterPart(equations, start, outer_count).solve();
  return start;
}

}  // namespace pwmstage::solver
