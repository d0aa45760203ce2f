#pragma once

#include <complex>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "pwmstage/network/solver/description.hpp"
#include "pwmstage/network/solver/packed_table.hpp"
#include "pwmstage/network/solver/table.hpp"

namespace pwmstage::network {

struct Coupling;

/// Quantities that are linear in the values.
struct Outputs {
  SparseTable values;  ///< A column for each value
  Table gains;         ///< The change of each for a change of each coordinate
};

/// The linear network of one state of the parts, ready to be stepped.
///
/// It moves in coordinates: the moving sources, and then the modes. An oscillator is a mode like
/// any other, since the rest are taken about their steady answer to it. Only one that resonates is
/// a moving source, ahead of the driven ones. One that a Split has joined has a `coupling` instead.
struct Topology {
  using Complex = std::complex<double>;

  struct Mode {
    std::size_t coordinate;
    bool rings;  ///< It has a second coordinate.
    Complex eigenvalue;
    double speed;                  ///< The eigenvalue's size
    std::vector<Complex> forcing;  ///< How each moving source drives it
  };

  /// One of the distinct outputs, or its negative. Parts in series share one.
  struct Tap {
    static constexpr std::size_t zero = 0;

    std::size_t output = zero;
    double sign = 1;
  };

  /// An edge that takes or gives power.
  struct Loss {
    std::size_t part;
    Tap current;
    double ohms;
    Account heat_account;
    Tap drop;
    bool drop_turns;
    Account drop_account;
  };

  struct Change {
    std::size_t part;
    std::int32_t next;
    bool is_hysteresis;
  };

  explicit Topology(const Description& network);
  /// With the stores of `layout`, and all else still to be filled in.
  Topology(const Description& layout, std::shared_ptr<Coupling> joined);

  /// Makes a joined one empty again, and so another topology, but keeps its memory.
  void clear();

  [[nodiscard]] std::size_t coordinates() const { return rates.rows(); }
  [[nodiscard]] double value(Tap tap, const Values& values) const {
    return tap.sign * outputs.values.dot(tap.output, values);
  }
  /// How far below zero rounding may put a guard's margin.
  [[nodiscard]] double guard_noise(std::size_t guard, const Values& values) const {
    return 1e-13 + 8e-16 * guard_sizes.gross(guard, values);
  }

  /// What each of the first values must gain to fit this topology, or nothing if all are free.
  void find_jumps(const Values& values, Values& jumps) const;
  [[nodiscard]] std::size_t bytes() const;

  std::uint64_t serial;  ///< No two unlike topologies share one, as they may an address.
  std::vector<Description::Store> stores;
  std::vector<double> omegas;  ///< Of the oscillators that resonate
  double fastest_omega = 0;
  std::vector<std::size_t> driven;  ///< Their places among the values
  bool has_moving_sources;
  double fastest_rate = 0;         ///< Of any mode
  double longest_span = HUGE_VAL;  ///< Of one step

  std::vector<Mode> modes;  ///< The oscillators, and then the slowest first
  PackedTable rates;        ///< Each coordinate's, from the values
  Table shapes;             ///< Each value's change, from the coordinates'
  PackedTable packed_shapes;
  SparseTable fitting;  ///< Each store's change, or no rows if all are free
  /// Values that fit one topology fit any other with the same.
  std::size_t fitting_hash = 0;

  Outputs outputs;
  std::vector<Tap> signals;
  std::vector<Loss> losses;

  /// The topology holds while no margin is negative.
  Outputs guards;
  PackedTable guard_margins;
  PackedTable guard_reaches;  ///< The sizes of their gains
  SparseTable guard_sizes;
  std::vector<Change> changes;
  /// It cannot even begin if one of these is, since a diode would take an impulse backward.
  SparseTable entry_guards;
  std::vector<Change> entry_changes;
  std::optional<std::size_t> shorted_part;  ///< Where sources meet with nothing between them

  std::shared_ptr<Coupling> coupling;
};

}  // namespace pwmstage::network
