#include "pwmstage/network/solver/equations.hpp"

#include <Eigen/Cholesky>
#include <algorithm>

#include "pwmstage/network/solver/loops.hpp"

namespace pwmstage::network {

namespace {

Matrix stacked(const std::vector<Loops::Route>& routes, std::size_t edges) {
  Matrix matrix(routes.size(), edges);
  for (std::size_t row = 0; row < routes.size(); ++row) {
    for (std::size_t edge = 0; edge < edges; ++edge) {
      matrix(at(row), at(edge)) = routes[row][edge];
    }
  }
  return matrix;
}

/// L⁻¹, where L·Lᵀ is a positive definite matrix.
Matrix inverse_root(const Matrix& matrix) {
  const Matrix root = Eigen::LLT<Matrix>(matrix).matrixL();
  Matrix inverse = Matrix::Identity(root.rows(), root.rows());
  for (Index column = 0; column < root.cols(); ++column) {
    root.triangularView<Eigen::Lower>().solveInPlace(inverse.col(column));
  }
  return inverse;
}

/// What the equations are worked out from. An edge's voltage is
/// resistances·currents + inductances·d(stores)/dt + voltages·values.
class Derivation {
 public:
  explicit Derivation(const Description& network);

  void fit_stores(Equations& equations);
  void solve_loops(Equations& equations) const;

 private:
  [[nodiscard]] Matrix loops_of(Loops::Kind kind) const;
  /// The store of the edge that closes each loop of a kind, picked from among the values.
  [[nodiscard]] Matrix closing_stores(Loops::Kind kind) const;

  const Description& network_;
  Loops loops_;
  Index stores_;
  Index values_;
  Matrix sizes_;  // Diagonal, as is the next
  Matrix resistances_;
  Matrix inductors_;  // Each edge's store, if it has one of that kind
  Matrix capacitors_;
  Matrix voltages_;
  Matrix drains_;  // The current that each capacitor loses, apart from its edge's

  Matrix turning_;  // d(values)/dt, of the sources alone
  Matrix scaling_;  // From the loops' currents and the free capacitors' voltages to z
  Matrix spans_;    // The stores for each of those
};

Derivation::Derivation(const Description& network)
    : network_(network),
      loops_(network),
      stores_(at(network.stores.size())),
      values_(at(network.value_count())),
      sizes_(Matrix::Zero(stores_, stores_)),
      resistances_(Matrix::Zero(at(network.edges.size()), at(network.edges.size()))),
      inductors_(Matrix::Zero(resistances_.rows(), stores_)),
      capacitors_(inductors_),
      voltages_(Matrix::Zero(resistances_.rows(), values_)),
      drains_(Matrix::Zero(stores_, values_)),
      turning_(Matrix::Zero(values_, values_)) {
  Index row = 0;
  for (const Description::Store& store : network.stores) {
    sizes_(row, row) = store.size;
    drains_(row, row) = store.leak;
    if (store.drain) {
      drains_(row, stores_ + at(*store.drain)) = 1;
    }
    ++row;
  }
  row = 0;
  for (const Description::Edge& edge : network.edges) {
    resistances_(row, row) = edge.ohms;
    if (edge.inductor) {
      inductors_(row, at(*edge.inductor)) = 1;
    }
    if (edge.capacitor) {
      capacitors_(row, at(*edge.capacitor)) = voltages_(row, at(*edge.capacitor)) = 1;
    }
    for (const Term& term : edge.drop) {
      voltages_(row, stores_ + at(term.index)) += term.weight;
    }
    ++row;
  }
  for (const Description::Oscillator& oscillator : network.oscillators) {
    const Index sine = stores_ + at(oscillator.sine);
    turning_(sine, sine + 1) = oscillator.omega;
    turning_(sine + 1, sine) = -oscillator.omega;
  }
}

Matrix Derivation::loops_of(Loops::Kind kind) const {
  std::vector<Loops::Route> routes;
  for (const std::size_t edge : loops_.closing_edges.at(kind)) {
    routes.push_back(loops_.loop_of(network_, edge));
  }
  return stacked(routes, network_.edges.size());
}

Matrix Derivation::closing_stores(Loops::Kind kind) const {
  Matrix picks = Matrix::Zero(at(loops_.closing_edges.at(kind).size()), values_);
  Index row = 0;
  for (const std::size_t index : loops_.closing_edges.at(kind)) {
    const Description::Edge& edge = network_.edges[index];
    picks(row++, at(kind == Loops::inductive ? *edge.inductor : *edge.capacitor)) = 1;
  }
  return picks;
}

void Derivation::fit_stores(Equations& equations) {
  // A capacitor that closes a loop of capacitors has the voltage that the rest of it leaves.
  const Matrix bound = closing_stores(Loops::capacitive);
  const Matrix identity = Matrix::Identity(values_, values_);
  const Matrix fitted =
      identity - times(bound.transpose(), times(loops_of(Loops::capacitive), voltages_));

  spans_ = times(inductors_.transpose(), loops_of(Loops::inductive).transpose());
  for (Index store = 0; store < stores_; ++store) {
    if (capacitors_.col(store).any() && !bound.col(store).any()) {
      spans_.conservativeResize(Eigen::NoChange, spans_.cols() + 1);
      spans_.rightCols(1) = fitted.col(store).head(stores_);
    }
  }
  scaling_ = inverse_root(times(spans_.transpose(), times(sizes_, spans_)));
  equations.basis = times(spans_, scaling_.transpose());
  equations.free_states = times(sizes_, equations.basis).transpose();

  equations.projection = identity;
  if (spans_.cols() < stores_) {
    Matrix forced = fitted.topRows(stores_);
    forced.leftCols(stores_).setZero();
    equations.projection.topRows(stores_) =
        forced +
        times(equations.basis, times(equations.free_states, identity.topRows(stores_) - forced));
  }
}

void Derivation::solve_loops(Equations& equations) const {
  const Matrix& projection = equations.projection;
  const Matrix voltages = times(voltages_, projection);
  Matrix currents = times(loops_of(Loops::inductive).transpose(),
                          times(closing_stores(Loops::inductive), projection));
  const auto drops = [&]() -> Matrix { return times(resistances_, currents) + voltages; };

  const Matrix resistive = loops_of(Loops::resistive);
  const Matrix root = inverse_root(times(resistive, times(resistances_, resistive.transpose())));
  const Matrix loop_currents = times(root.transpose(), times(root, times(resistive, drops())));
  currents -= times(resistive.transpose(), loop_currents);

  // What is left round each inductive loop, and what flows into each free capacitor.
  const Matrix inductive = loops_of(Loops::inductive);
  Matrix forces = times(spans_.transpose(), times(capacitors_.transpose(), currents) - drains_);
  forces.topRows(inductive.rows()) = -times(inductive, drops());
  equations.rates = times(scaling_, forces);

  const Matrix fitted_stores = projection.topRows(stores_);
  const Matrix store_forces =
      times(sizes_, times(equations.basis, equations.rates) + times(fitted_stores, turning_));
  const Matrix through_capacitors = times(loops_of(Loops::capacitive).transpose(),
                                          closing_stores(Loops::capacitive).leftCols(stores_));
  equations.currents = currents + times(through_capacitors, store_forces);
  equations.impulses =
      times(times(through_capacitors, sizes_), fitted_stores - Matrix::Identity(stores_, values_));
  equations.potentials = times(stacked(loops_.to_ground, network_.edges.size()),
                               drops() + times(inductors_, store_forces));
  const Matrix shorted = loops_of(Loops::shorted);
  equations.shorts = -times(shorted.transpose(), times(shorted, voltages_));
}

}  // namespace

Equations::Equations(const Description& network) {
  Derivation derivation(network);
  derivation.fit_stores(*this);
  derivation.solve_loops(*this);
}

Matrix Equations::row_of(const Description& network, const Terms& terms) const {
  Matrix row = Matrix::Zero(1, projection.cols());
  for (const auto& [kind, index, weight] : terms) {
    const auto add = [&row, factor = weight](const Matrix& rows, std::size_t place) {
      row += factor * rows.row(at(place));
    };
    switch (kind) {
      case Term::Kind::source:
        add(projection, network.stores.size() + index);
        break;
      case Term::Kind::node_voltage:
        add(potentials, index);
        break;
      case Term::Kind::branch_current:
        add(currents, index);
        break;
      case Term::Kind::capacitor_voltage:
        add(projection, *network.edges[index].capacitor);
        break;
    }
  }
  return row;
}

}  // namespace pwmstage::network
