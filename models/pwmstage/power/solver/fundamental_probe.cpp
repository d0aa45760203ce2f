#include "pwmstage/power/solver/fundamental_probe.hpp"

#include "pwmstage/network/solver/precise.hpp"
#include "pwmstage/power/solver/leap.hpp"
#include "pwmstage/power/solver/segment_access.hpp"

namespace pwmstage::solver {

FundamentalProbe::Weights::Weights(const Mode& mode, double omega) {
  const Dynamics& dynamics = mode.propagator.dynamics();
  // A − jω, on the real parts and then the imaginary ones
  constexpr Eigen::Index size = Eigen::Index{2} * storage_size;
  network::Matrix shifted = network::Matrix::Zero(size, size);
  for (Eigen::Index row = 0; row < storage_size; ++row) {
    for (Eigen::Index column = 0; column < storage_size; ++column) {
      shifted(row, column) = shifted(row + storage_size, column + storage_size) =
          dynamics(row, column);
    }
    shifted(row, row + storage_size) = omega;
    shifted(row + storage_size, row) = -omega;
  }
  const network::Matrix inverse = network::inverse_of(shifted);
  std::array<Phasor, state_size> driven{};
  for (Eigen::Index place = 0; place < storage_size; ++place) {
    const Phasor weight(static_cast<double>(inverse(current_a, place)),
                        static_cast<double>(inverse(current_a + storage_size, place)));
    of_change.col(place) << weight.real(), weight.imag();
    for (std::size_t source = emf_sine; source < state_size; ++source) {
      driven[source] += weight * dynamics(place, static_cast<Eigen::Index>(source));
    }
  }
  const Phasor j(0, 1);
  of_start.setZero();
  of_start.leftCols<storage_size>() = of_change;
  for (const Place constant : {emf_a, emf_b, one}) {
    const Phasor weight = driven[static_cast<std::size_t>(constant)] / (j * omega);
    of_start.col(constant) << weight.real(), weight.imag();
  }
  // The EMF's cosine and sine are the parts of one complex number, which turns as 1/p.
  of_emf = (driven[emf_cosine] - j * driven[emf_sine]) / 2.0;
  of_its_conjugate = (driven[emf_cosine] + j * driven[emf_sine]) / (4.0 * j * omega);
}

void FundamentalProbe::restart() {
  phase_ = 1;
  integral_ = 0;
}

bool FundamentalProbe::makes_do_with(const Leap& leap) {
  add(leap.mode, leap.start, leap.change, leap.span);
  return true;
}

void FundamentalProbe::observe(const Segment& segment) {
  const Expansion& series = SegmentAccess::series(segment);
  add(SegmentAccess::mode(segment), series.start, series.change, series.duration);
}

void FundamentalProbe::add(const Mode& mode, const State& start, const Motion& change,
                           double span) {
  std::unique_ptr<Weights>& weights = weights_[mode.topology.index()];
  if (!weights) {
    weights = std::make_unique<Weights>(mode, omega_);
  }
  const Eigen::Vector2d moved = weights->of_change.lazyProduct(change.head<storage_size>());
  const Eigen::Vector2d held = weights->of_start.lazyProduct(start) + moved;
  const Phasor emf(start[emf_cosine], start[emf_sine]);
  const Phasor turn = turn_by(-omega_ * span);
  const Phasor turning =
      Phasor(held[0], held[1]) +
      product_of(product_of(weights->of_its_conjugate, std::conj(emf)), turn + 2.0);
  const Phasor step = Phasor(moved[0], moved[1]) + product_of(turning, turn) -
                      product_of(weights->of_emf, emf) * span;
  integral_ += product_of(phase_, step);
  phase_ += product_of(phase_, turn);
}

Phasor FundamentalProbe::result(double duration) const {
  return Phasor(0, std::sqrt(2.0) / duration) * integral_;
}

}  // namespace pwmstage::solver
