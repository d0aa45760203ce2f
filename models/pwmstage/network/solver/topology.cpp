#include "pwmstage/network/solver/topology.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <boost/container_hash/hash.hpp>
#include <tuple>

#include "pwmstage/network/solver/coupling.hpp"
#include "pwmstage/network/solver/eigenmodes.hpp"

namespace pwmstage::network {
namespace {

std::atomic<std::uint64_t> topologies_made{0};

void append(Table& table, const Matrix& rows) {
  for (Index row = 0; row < rows.rows(); ++row) {
    double* cells = table.add_row();
    for (Index column = 0; column < rows.cols(); ++column) {
      cells[column] = static_cast<double>(rows(row, column));
    }
  }
}

void append(SparseTable& table, const Matrix& rows) {
  for (Index row = 0; row < rows.rows(); ++row) {
    for (Index column = 0; column < rows.cols(); ++column) {
      table.add(static_cast<std::size_t>(column), static_cast<double>(rows(row, column)));
    }
    table.end_row();
  }
}

Table table_of(const Matrix& rows) {
  Table table(static_cast<std::size_t>(rows.cols()));
  append(table, rows);
  return table;
}

/// Rounds what has been derived into a topology's tables.
class Builder {
 public:
  Builder(const Description& network, Topology& topology)
      : network_(network),
        topology_(topology),
        split_(network),
        equations_(split_.equations),
        outputs_(network.value_count()) {}

  void add_motion();
  void add_fitting();
  void add_outputs();
  void add_guards();

 private:
  [[nodiscard]] bool has_a_resonant_oscillator() const;
  void add_oscillators(Matrix& rates);
  void decouple(Index sine, Precise omega, Matrix& rates);
  void add_mode(Topology::Mode mode, std::size_t sources);
  Topology::Tap tap_of(const Matrix& row);
  [[nodiscard]] Topology::Change change_of(std::size_t guard) const;
  [[nodiscard]] Outputs no_outputs() const { return {{}, Table(topology_.coordinates())}; }

  const Description& network_;
  Topology& topology_;
  Eigenmodes split_;
  const Equations& equations_;
  std::vector<std::size_t> moving_values_;
  Matrix shapes_;
  Table rates_;
  Table outputs_;  // To find those that are alike
};

bool Builder::has_a_resonant_oscillator() const {
  // Near one, the steady answer is so large that it would take the digits of the true one.
  constexpr double nearest = 1e-2;
  return std::any_of(network_.oscillators.begin(), network_.oscillators.end(), [&](auto& each) {
    return std::any_of(split_.eigenvalues.begin(), split_.eigenvalues.end(), [&](auto eigenvalue) {
      return !(std::abs(eigenvalue * eigenvalue + each.omega * each.omega) >
               nearest * each.omega * each.omega);
    });
  });
}

void Builder::add_oscillators(Matrix& rates) {
  for (const Description::Oscillator& oscillator : network_.oscillators) {
    const std::size_t sine = network_.stores.size() + oscillator.sine;
    const Index coordinate = at(moving_values_.size());
    rates(coordinate, at(sine + 1)) = oscillator.omega;
    rates(coordinate + 1, at(sine)) = -oscillator.omega;
    shapes_.middleCols(coordinate, 2) = equations_.projection.middleCols(at(sine), 2);
    moving_values_.insert(moving_values_.end(), {sine, sine + 1});
    topology_.fastest_omega = std::max(topology_.fastest_omega, oscillator.omega);
  }
  if (topology_.fastest_omega > 0) {  // So that its series is short
    topology_.longest_span = 0.5 / topology_.fastest_omega;
  }
}

/// Takes each mode about its steady answer to the oscillator at `sine`, which then drives it no
/// more.
void Builder::decouple(Index sine, Precise omega, Matrix& rates) {
  using Number = std::complex<Precise>;
  const Index value = at(moving_values_[static_cast<std::size_t>(sine)]);
  Index first = at(moving_values_.size());
  for (const Number eigenvalue : split_.eigenvalues) {
    const Index width = eigenvalue.imag() == 0 ? 1 : 2;
    const auto drive = [&](Index column) {
      return Number(rates(first, column), width == 2 ? rates(first + 1, column) : 0);
    };
    const Number spread = eigenvalue * eigenvalue + omega * omega;
    const std::array answers{(omega * drive(value + 1) - eigenvalue * drive(value)) / spread,
                             -(omega * drive(value) + eigenvalue * drive(value + 1)) / spread};
    for (Index side = 0; side < 2; ++side) {
      const Number answer = answers[static_cast<std::size_t>(side)];
      for (Index part = 0; part < width; ++part) {
        const Precise share = part == 0 ? answer.real() : answer.imag();
        rates.row(first + part) -= share * rates.row(sine + side);
        shapes_.col(sine + side) += share * shapes_.col(first + part);
      }
    }
    first += width;
  }
}

void Builder::add_motion() {
  const Index stores = at(network_.stores.size());
  const Index moving = at(2 * network_.oscillators.size() + network_.driven.size());
  const Index free = split_.vectors.cols();
  Matrix rates = Matrix::Zero(moving + free, at(network_.value_count()));
  shapes_ = rates.transpose();
  const bool resonates = has_a_resonant_oscillator();
  if (resonates) {
    add_oscillators(rates);
  }
  for (const std::size_t value : topology_.driven) {
    shapes_.col(at(moving_values_.size())) = equations_.projection.col(at(value));
    moving_values_.push_back(value);
  }
  const std::size_t sources = moving_values_.size();
  topology_.has_moving_sources = sources > 0;
  if (!resonates) {
    add_oscillators(rates);
  }
  rates.bottomRows(free) = times(split_.inverse, equations_.rates);
  shapes_.topRightCorner(stores, free) = times(equations_.basis, split_.vectors);

  std::vector<std::complex<double>> eigenvalues;
  for (const Description::Oscillator& oscillator : network_.oscillators) {
    if (resonates) {
      topology_.omegas.push_back(oscillator.omega);
    } else {
      decouple(at(sources + 2 * eigenvalues.size()), oscillator.omega, rates);
      eigenvalues.emplace_back(0, -oscillator.omega);
    }
  }
  const std::size_t oscillators = eigenvalues.size();
  eigenvalues.insert(eigenvalues.end(), split_.eigenvalues.begin(), split_.eigenvalues.end());
  rates_ = table_of(rates);
  for (std::size_t index = 0, coordinate = sources; index < eigenvalues.size(); ++index) {
    const std::complex<double> eigenvalue = eigenvalues[index];
    add_mode({coordinate,
              eigenvalue.imag() != 0 || index < oscillators,
              eigenvalue,
              std::abs(eigenvalue),
              {}},
             sources);
    coordinate += topology_.modes.back().rings ? 2U : 1U;
  }

  topology_.rates = PackedTable(rates_);
  topology_.shapes = table_of(shapes_);
  Index moving_rows = stores;  // The steady sources come last in most boards.
  for (const std::size_t value : moving_values_) {
    moving_rows = std::max(moving_rows, at(value + 1));
  }
  topology_.packed_shapes = PackedTable(table_of(shapes_.topRows(moving_rows)));
}

void Builder::add_fitting() {
  const Index stores = at(network_.stores.size());
  if (split_.vectors.cols() == stores) {
    return;
  }
  append(topology_.fitting, equations_.projection.topRows(stores) -
                                Matrix::Identity(stores, equations_.projection.cols()));
  for (std::size_t store = 0; store < topology_.fitting.rows(); ++store) {
    for (const auto& [column, weight] : topology_.fitting[store]) {
      boost::hash_combine(topology_.fitting_hash, std::tuple(store, column, weight));
    }
  }
}

void Builder::add_mode(Topology::Mode mode, std::size_t sources) {
  for (std::size_t source = 0; source < sources; ++source) {
    const std::size_t value = moving_values_[source];
    mode.forcing.emplace_back(rates_[mode.coordinate][value],
                              mode.rings ? rates_[mode.coordinate + 1][value] : 0);
  }
  topology_.fastest_rate = std::max(topology_.fastest_rate, mode.speed);
  topology_.modes.push_back(std::move(mode));
}

Topology::Tap Builder::tap_of(const Matrix& row) {
  Outputs& outputs = topology_.outputs;
  for (std::size_t output = 0; output < outputs.values.rows(); ++output) {
    for (const double sign : {1.0, -1.0}) {
      if (std::equal(row.data(), row.data() + row.size(), outputs_[output],
                     [sign](Precise a, double b) { return static_cast<double>(a) == sign * b; })) {
        return {output, sign};
      }
    }
  }
  append(outputs_, row);
  append(outputs.values, row);
  append(outputs.gains, times(row, shapes_));
  return {outputs.values.rows() - 1, 1};
}

void Builder::add_outputs() {
  topology_.outputs = no_outputs();
  tap_of(equations_.row_of(network_, {}));
  for (const Terms& signal : network_.signals) {
    topology_.signals.push_back(tap_of(equations_.row_of(network_, signal)));
  }
  for (std::size_t index = 0; index < network_.edges.size(); ++index) {
    const Description::Edge& edge = network_.edges[index];
    if (!equations_.currents.row(at(index)).any() || (edge.ohms == 0 && edge.drop.empty())) {
      continue;
    }
    const Matrix drop = equations_.row_of(network_, edge.drop);
    const bool turns = std::any_of(moving_values_.begin(), moving_values_.end(),
                                   [&](std::size_t value) { return drop(0, at(value)) != 0; });
    topology_.losses.push_back({edge.part, tap_of(equations_.currents.row(at(index))), edge.ohms,
                                edge.heat_account, tap_of(drop), turns, edge.drop_account});
  }
}

Topology::Change Builder::change_of(std::size_t guard) const {
  const auto& [margin, part, next] = network_.guards[guard];
  return {part, next,
          network_.parts[part].hysteresis &&
              std::none_of(network_.edges.begin(), network_.edges.end(),
                           [guard](const auto& edge) { return edge.diode_guard == guard; })};
}

void Builder::add_guards() {
  topology_.guards = no_outputs();
  Table margins(network_.value_count());

  const Matrix mode_sizes = times(split_.inverse, equations_.free_states).cwiseAbs();
  for (std::size_t guard = 0; guard < network_.guards.size(); ++guard) {
    const Matrix margin = equations_.row_of(network_, network_.guards[guard].margin);
    if (!margin.any()) {
      continue;
    }
    const Matrix gains = times(margin, shapes_);
    Matrix sizes = margin.cwiseAbs();
    sizes.leftCols(mode_sizes.cols()) +=
        times(gains.rightCols(mode_sizes.rows()).cwiseAbs(), mode_sizes);
    append(margins, margin);
    append(topology_.guards.values, margin);
    append(topology_.guards.gains, gains);
    append(topology_.guard_sizes, sizes);
    topology_.changes.push_back(change_of(guard));
  }
  topology_.guard_margins = PackedTable(margins);
  topology_.guard_reaches = PackedTable(topology_.guards.gains, true);
  for (std::size_t index = 0; index < network_.edges.size(); ++index) {
    const Description::Edge& edge = network_.edges[index];
    const bool is_shorted = equations_.shorts.row(at(index)).any();
    const Matrix surge = (is_shorted ? equations_.shorts : equations_.impulses).row(at(index));
    if (edge.diode_guard && surge.any()) {
      append(topology_.entry_guards, surge);
      topology_.entry_changes.push_back(change_of(*edge.diode_guard));
    }
    if (is_shorted) {
      topology_.shorted_part = edge.part;
    }
  }
}

}  // namespace

Topology::Topology(const Description& layout, std::shared_ptr<Coupling> joined)
    : serial(++topologies_made),
      stores(layout.stores),
      has_moving_sources(!layout.oscillators.empty() || !layout.driven.empty()),
      coupling(std::move(joined)) {
  for (const std::size_t source : layout.driven) {
    driven.push_back(stores.size() + source);
  }
}

Topology::Topology(const Description& network) : Topology(network, nullptr) {
  Builder builder(network, *this);
  builder.add_motion();
  builder.add_fitting();
  builder.add_outputs();
  builder.add_guards();
}

void Topology::clear() {
  for (SparseTable* table : {&outputs.values, &guards.values, &guard_sizes, &entry_guards,
                             &coupling->slopes, &coupling->higher_slopes, &coupling->fitting}) {
    table->clear();
  }
  losses.clear();
  changes.clear();
  entry_changes.clear();
  coupling->movers.clear();
}

void Topology::find_jumps(const Values& values, Values& jumps) const {
  if (coupling) {
    coupling->find_jumps(values, jumps);
    return;
  }
  jumps.resize(fitting.rows());
  for (std::size_t store = 0; store < jumps.size(); ++store) {
    jumps[store] = fitting.dot(store, values);
  }
}

std::size_t Topology::bytes() const {
  std::size_t cells = coupling ? 2 * coupling->slopes.cells() + 8 * coupling->movers.size() : 0;
  for (const Table* table : {&shapes, &shapes, &outputs.gains, &guards.gains}) {
    cells += table->rows() * table->columns();
  }
  for (const SparseTable* table :
       {&fitting, &outputs.values, &guards.values, &guard_sizes, &entry_guards}) {
    cells += 2 * table->cells() + table->rows();
  }
  // A table that has grown row by row may hold twice what it needs.
  return sizeof(Topology) + 2 * cells * sizeof(double) + 2 * modes.size() * sizeof(Mode) +
         2 * losses.size() * sizeof(Loss);
}

}  // namespace pwmstage::network
