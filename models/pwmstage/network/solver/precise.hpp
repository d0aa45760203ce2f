#pragma once

#include <Eigen/Core>
#include <complex>
#include <cstddef>
#include <vector>

namespace pwmstage::network {

/// A topology is derived with more digits than it is stepped with. Its fastest rate may be 10¹⁵
/// times its slowest, and the rounding of the one would otherwise be a leak beside the other.
using Precise = long double;
using Matrix = Eigen::Matrix<Precise, Eigen::Dynamic, Eigen::Dynamic>;
using Eigen::Index;

constexpr Index at(std::size_t index) { return static_cast<Index>(index); }

/// A product that skips zeros, which most entries are.
Matrix times(const Matrix& left, const Matrix& right);

// These stand apart, since Eigen's decompositions are slow to compile.
Matrix inverse_of(const Matrix& square);
/// Empty if the search for them fails.
std::vector<std::complex<double>> eigenvalues_of(const Matrix& square);

}  // namespace pwmstage::network
