#include "pwmstage/power/solver/root_search.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>
#include <cstdint>

namespace pwmstage::solver {
namespace {

using Jacobian =
    Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, 0, max_unknowns, max_unknowns>;

constexpr double settled_step = 1e-10;

double relative_size(const Point& step, const Point& at) {
  return (step.array().abs() / (1 + at.array().abs())).maxCoeff();
}

Jacobian differences(Equations& equations, const Point& at, const Point& residual, double nudge) {
  Jacobian jacobian(at.size(), at.size());
  for (Eigen::Index column = 0; column < at.size(); ++column) {
    Point moved = at;
    moved[column] += nudge * (1 + std::abs(at[column]));
    jacobian.col(column) = (equations.residual(moved) - residual) / (moved[column] - at[column]);
  }
  return jacobian;
}

/// Solves for unknowns `first` onward, in place, and returns the residual there.
// NOLINTNEXTLINE(misc-no-recursion): one level an unknown.
Point bracket_from(Equations& equations, Point& point, Eigen::Index first) {
  if (first == point.size()) {
    return equations.residual(point);
  }
  Point residual;
  const auto residual_at = [&](double value) {  // NOLINT(misc-no-recursion)
    point[first] = value;
    residual = bracket_from(equations, point, first + 1);
    return residual[first];
  };
  const double bound = equations.bounds()[first];
  double near = point[first];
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
      break;
    }
    near = far;
    near_residual = far_residual;
  }
  return residual;
}

}  // namespace

bool is_root(const Point& unknowns, const Point& residual) {
  return (residual.array().abs() <= 1e-9 + 1e-13 * unknowns.array().abs().maxCoeff()).all();
}

std::optional<Point> newton(Equations& equations, Point start) {
  constexpr int max_iterations = 60;
  constexpr double least_damping = 1e-3;
  Point point = std::move(start);
  Point residual = equations.residual(point);
  Eigen::FullPivLU<Jacobian> slope;
  double last_size = 1;
  bool keeps_slope = false;
  for (int iteration = 0; iteration < max_iterations; ++iteration) {
    if (!keeps_slope) {
      // Nudges shrink with the steps, so as not to reach round a corner that is close by.
      slope.compute(
          differences(equations, point, residual, std::clamp(last_size / 100, 1e-9, 1e-6)));
    }
    const Point step = -slope.solve(residual);
    const double size = relative_size(step, point);
    const bool is_noise = relative_size(residual, point) < 1e-15 && size < 1e-6;
    if (size <= settled_step || is_noise) {
      return is_root(point, residual) ? std::optional<Point>(point + step) : std::nullopt;
    }
    // A trial is judged by the step that would follow it, which weighs slow and fast states alike.
    for (double damping = 1;; damping /= 3) {
      if (!(damping > least_damping && std::isfinite(size))) {
        return size < 1e-7 && is_root(point, residual) ? std::optional(point) : std::nullopt;
      }
      const Point trial =
          (point + damping * step).cwiseMin(equations.bounds()).cwiseMax(-equations.bounds());
      const Point trial_residual = equations.residual(trial);
      const double remaining = relative_size(slope.solve(trial_residual), point);
      if (remaining <= (1 - damping / 4) * size) {
        keeps_slope = remaining < size / 50;
        last_size = damping * size;
        point = trial;
        residual = trial_residual;
        break;
      }
      if (keeps_slope) {  // It was carried over, and no longer serves.
        keeps_slope = false;
        break;
      }
    }
  }
  return std::nullopt;
}

Point nested_brackets(Equations& equations, Point start) {
  bracket_from(equations, start, 0);
  return start;
}

}  // namespace pwmstage::solver
