#include "pwmstage/network/solver/precise.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <boost/container/small_vector.hpp>

namespace pwmstage::network {

Matrix times(const Matrix& left, const Matrix& right) {
  Matrix product = Matrix::Zero(left.rows(), right.cols());
  const Index rows = left.rows();
  const Index inners = left.cols();
  const Index columns = right.cols();
  boost::container::small_vector<Index, 32> filled;  // Of the right's row in hand
  for (Index inner = 0; inner < inners; ++inner) {
    filled.clear();
    for (Index column = 0; column < columns; ++column) {
      if (right(inner, column) != 0) {
        filled.push_back(column);
      }
    }
    for (Index row = 0; row < rows && !filled.empty(); ++row) {
      if (const Precise factor = left(row, inner); factor != 0) {
        for (const Index column : filled) {
          product(row, column) += factor * right(inner, column);
        }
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
