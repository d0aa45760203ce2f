#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include "pwmstage/network/rotor.hpp"
#include "pwmstage/network/signal.hpp"
#include "pwmstage/units.hpp"

namespace pwmstage {

namespace network {
struct Description;
}

struct Node {
  std::size_t index;
};

struct BranchId {
  std::size_t index;
};

/// Where a meter books the power that a resistance or a drop takes.
enum class Account : std::uint8_t {
  source,
  leads,
  esr,
  conduction,
  diodes,
  load_resistance,
  back_emf,
  other,  ///< Shown only in its own part's loss
};

/// Which of a meter's totals a part's current adds to.
enum class Role : std::uint8_t {
  supply,     ///< Its current is into the link.
  capacitor,  ///< Likewise
  load,       ///< Its current is out of the link, and is in no total.
  /// A bare source that stands for both supply and capacitors. A meter books its mean current to
  /// the one, and the rest to the other.
  ideal_link,
};

/// Any of a resistance, an inductance, a capacitance and a voltage, in series. Its current is
/// positive from its first node to its second. With none of them it is a wire.
///
///     Branch(net.link(), net.ground()).resistance(esr, Account::esr).capacitance(farads)
class Branch {
 public:
  Branch(Node from, Node to) : from_(from), to_(to) {}

  Branch& resistance(Resistance value, Account account = Account::other);
  Branch& inductance(Inductance value, Current initial = {});
  /// `initial` is its voltage at time zero, positive at the first node's side.
  Branch& capacitance(Capacitance value, Voltage initial = {});
  /// A voltage against the current, made of constants and sources. A negative one drives it.
  Branch& drop(const Signal<Voltage>& value, Account account = Account::other);

 private:
  friend class Netlist;

  Node from_;
  Node to_;
  double ohms_ = 0;
  double henrys_ = 0;
  double farads_ = 0;
  double initial_amperes_ = 0;
  double initial_volts_ = 0;
  detail::Terms drop_;
  Account heat_account_ = Account::other;
  Account drop_account_ = Account::other;
};

/// What a part describes itself to: its branches, what makes it switch, and what it reports.
///
/// A part keeps no state. The solver keeps one number for it, state(), which starts at zero, and
/// asks for a new description whenever it meets a new number. Each description must add the same
/// nodes, sources, branches and reports in the same order, and the same branches must have an
/// inductance or a capacitance. Values, and which branches conduct, may differ.
///
/// A value that is negative or not finite throws std::invalid_argument, which names the part.
class Netlist {
 public:
  struct Sine {
    Signal<Voltage> sine;
    Signal<Voltage> cosine;
  };

  /// The link's negative rail, and its positive one.
  [[nodiscard]] static Node ground() { return {0}; }
  [[nodiscard]] static Node link() { return {1}; }
  /// The outputs of the bridge that drives a load. Other parts have none.
  [[nodiscard]] std::size_t legs() const;
  [[nodiscard]] Node leg(std::size_t index) const;
  [[nodiscard]] Voltage initial_link_voltage() const;
  [[nodiscard]] std::int32_t state() const;

  Node add_node();
  /// A steady voltage. Unlike a constant, it can take a new value without the network's equations
  /// being derived again.
  Signal<Voltage> add_source(Voltage value);
  /// peak·sin(2π·frequency·t + angle), and the cosine likewise.
  Sine add_sine(Voltage peak, Frequency frequency, Angle angle);

  BranchId add(const Branch& branch, bool conducts = true);
  /// A branch that conducts forward only. One bit of state(), from 0 to 30, says whether it does.
  BranchId add_diode(const Branch& branch, unsigned bit = 0);

  /// Adds windings, each with its EMF from a rotor in series: one for a brushed motor, or three
  /// alike for phases A, B and C. Each has an inductance, and no capacitance or drop. Only the load
  /// of an axis has a rotor, and it has one at most.
  void add_rotor(const Rotor& rotor, std::vector<Branch> windings);

  /// Against ground().
  [[nodiscard]] static Signal<Voltage> voltage(Node node);
  [[nodiscard]] static Signal<Current> current(BranchId branch);
  [[nodiscard]] static Signal<Voltage> capacitor_voltage(BranchId branch);

  /// state() becomes `next` at the moment that `margin` falls below zero.
  template <typename Quantity>
  void hold_while(const Signal<Quantity>& margin, std::int32_t next) {
    add_guard(margin.terms_, next);
  }

  /// Says that the part has hysteresis between states 0 and 1, and so may switch at a pace of its
  /// own. `advice` is for the user, should its switching at once undo the cause of it.
  void declare_hysteresis(std::string_view advice);

  /// The part's own current, which meters measure. It is the signal `PART.current`.
  void report_current(const Signal<Current>& current, Role role = Role::load);
  /// Any other signal, `PART.name`, to read or to trace.
  template <typename Quantity>
  void report(std::string_view name, const Signal<Quantity>& signal) {
    add_report(name, signal.terms_);
  }
  /// A signal that is 1 or 0.
  void report_flag(std::string_view name, bool is_set);

 private:
  friend struct network::Description;

  explicit Netlist(network::Description& description) : description_(description) {}

  void add_brushed_rotor(const Rotor& rotor, Branch winding);
  void add_three_phase_rotor(std::vector<Branch> windings);
  void add_guard(const detail::Terms& margin, std::int32_t next);
  void add_report(std::string_view name, const detail::Terms& terms);

  network::Description& description_;
};

}  // namespace pwmstage
