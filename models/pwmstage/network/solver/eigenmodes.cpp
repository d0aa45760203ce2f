#include "pwmstage/network/solver/eigenmodes.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>

#include "pwmstage/core/solver_error.hpp"

namespace pwmstage::network {
namespace {

/// An RMS value feels the square of this, which leaves it eight digits.
constexpr double most_magnification = 1e4;

/// Each value is moved by a different share of `most`, so that no symmetry survives.
Description nudged(Description network, double most, double& phase) {
  const auto nudge = [&](double& value) {
    constexpr double golden_angle = 2.399963229728653;
    phase += golden_angle;
    value *= 1 + most * std::sin(phase);
  };
  for (Description::Store& store : network.stores) {
    nudge(store.size);
  }
  for (Description::Edge& edge : network.edges) {
    nudge(edge.ohms);
  }
  return network;
}

}  // namespace

Eigenmodes::Eigenmodes(const Description& network) : equations(network) {
  if (split() < most_magnification) {
    return;
  }
  double phase = 0;
  for (const double share : {1e-12, 1e-8, 2e-8, 4e-8, 1e-7, 1e-6, 1e-5, 1e-4}) {
    equations = Equations(nudged(network, share, phase));
    if (split() < most_magnification) {
      return;
    }
  }
  throw SolverError(
      "three or more of the circuit's time constants coincide: change a value a little");
}

double Eigenmodes::split() {
  const Index size = equations.basis.cols();
  eigenvalues.clear();
  vectors.resize(size, size);
  if (size == 0) {
    return 1;
  }
  const Eigen::EigenSolver<Matrix> solver(
      times(equations.rates.leftCols(equations.basis.rows()), equations.basis));
  if (solver.info() != Eigen::Success) {
    return HUGE_VAL;
  }
  const auto& found = solver.eigenvalues();
  std::vector<Index> order;
  for (Index index = 0; index < size; index += found[index].imag() == 0 ? 1 : 2) {
    order.push_back(index);
  }
  std::stable_sort(order.begin(), order.end(),
                   [&](Index a, Index b) { return std::norm(found[a]) < std::norm(found[b]); });

  Index column = 0;
  for (const Index index : order) {
    const Index width = found[index].imag() == 0 ? 1 : 2;
    // A passive network cannot grow, whatever rounding says.
    eigenvalues.emplace_back(std::min(static_cast<double>(found[index].real()), 0.0),
                             static_cast<double>(found[index].imag()));
    auto own = vectors.middleCols(column, width);
    own = solver.pseudoEigenvectors().middleCols(index, width);
    own /= own.norm();
    own.rightCols(width - 1) *= -1;  // Re(v·ξ) takes the product of the imaginary parts away.
    column += width;
  }
  inverse = inverse_of(vectors);
  return inverse.allFinite() ? static_cast<double>(inverse.cwiseAbs().maxCoeff()) : HUGE_VAL;
}

}  // namespace pwmstage::network
