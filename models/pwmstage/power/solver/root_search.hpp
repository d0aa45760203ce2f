#pragma once

#include <Eigen/Core>
#include <functional>
#include <optional>

namespace pwmstage::solver {

inline constexpr int max_unknowns = 8;
using Point = Eigen::Matrix<double, Eigen::Dynamic, 1, 0, max_unknowns, 1>;

/// Equations to bring to zero. Unknowns and residuals are scaled so that 1 is a typical size, and
/// each residual falls as its own unknown rises.
class Equations {
 public:
  virtual ~Equations() = default;
  virtual Point residual(const Point& unknowns) = 0;
  /// The magnitudes beyond which no root is looked for.
  [[nodiscard]] virtual const Point& bounds() const = 0;
  /// The inner product of a residual and a step in which the residual falls along any line.
  [[nodiscard]] virtual double pull(const Point& residual, const Point& step) const = 0;
};

/// Newton's method, with a line search. It is fast, but can fail where the equations have flats and
/// corners.
std::optional<Point> newton(Equations& equations, Point start);

/// Broyden's method, which takes its first slope from a cheap `estimate` of the residual. It needs
/// the true one only once a step, and gives up as soon as the steps stop shrinking.
std::optional<Point> broyden(Equations& equations, Point start,
                             const std::function<Point(const Point&)>& estimate);

/// Brackets the last unknown for each value of the one before it, and so on outward. It is slow,
/// but sure for the equations of a passive circuit. An unknown with no root ends at its bound.
Point nested_brackets(Equations& equations, Point start);

/// Brackets only the first unknown, with Newton's method for the rest at each of its values.
Point bracket_first(Equations& equations, Point start);

/// Newton's method for the last unknowns, with the rest solved at each of their values.
Point nested_newton(Equations& equations, Point start, Eigen::Index outer_count);

/// Whether the residual is no more than rounding and root-finding leave.
bool is_root(const Point& unknowns, const Point& residual);

}  // namespace pwmstage::solver
