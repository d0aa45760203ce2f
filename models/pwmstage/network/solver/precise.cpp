#include "pwmstage/network/solver/precise.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>

namespace pwmstage::network {

Matrix times(const Matrix& left, const Matrix& right) {
  Matrix product = Matrix::Zero(left.rows(), right.cols());
  for (Index inner = 0; inner < left.cols() && right.cols() > 0; ++inner) {
    for (Index row = 0; row < left.rows(); ++row) {
      if (left(row, inner) != 0) {
        product.row(row) += left(row, inner) * right.row(inner);
      }
    }
  }
  return product;
}

Matrix inverse_of(const Matrix& square) { return square.partialPivLu().inverse(); }

std::vector<std::complex<double>> eigenvalues_of(const Matrix& square) {
  const Eigen::EigenSolver<Matrix> solver(square, false);
  if (solver.info() != Eigen::Success) {
    return {};
  }
  return {solver.eigenvalues().begin(), solver.eigenvalues().end()};
}

}  // namespace pwmstage::network
