#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "pwmstage/bench/results/result.hpp"
#include "pwmstage/bench/support/unit.hpp"

namespace pwmstage {

/// What a figure tells of. The checks go by this, and never by a figure's name.
enum class Subject : std::uint8_t {
  other,
  setting,  ///< What the run was given, and so has no error
  first_break,
  capacitor_current,
  supply_current,
  bridge_current,
  link_voltage,
  load_current,   ///< Phase A's, though its extremes over a whole run are those of all phases
  phase_current,  ///< Of one phase by its letter
  speed,
  torque,
  ripple_stress,  ///< What follows from the RMS current of one capacitor
  life,
  peak_voltage,
  overshoot,
  esr_loss,
  lead_loss,
  conduction_loss,
  diode_loss,
  switching_loss,
  load_loss,
  efficiency,
  junction,
  part_loss,
  part_energy,
  power,  ///< Any other mean power
  bootstrap,
  cpu,
};

enum class Statistic : std::uint8_t { other, mean, rms, ripple_rms, max, min, peak_to_peak };

/// The part of a result that a figure is read from.
struct Scope {
  const Result& result;
  const LinkStretch& link;  ///< The window, unless another stretch stands in for it
  const AxisResult* axis;   ///< Null for a figure of several axes together
  const AxisStretch* axis_stretch;
  std::optional<std::size_t> bank;  ///< Empty for a figure of all the banks

  /// The axis's if it has a name, and otherwise the whole board's.
  [[nodiscard]] const Measurement& measured() const {
    return axis != nullptr && !axis->name.empty() ? axis_stretch->measured : link.measured;
  }
};

/// One number of a result. JSON fields, CSV columns and the names in [expect] all come from the
/// table of these.
struct Figure {
  /// The kinds of scenario that can have it, as bits.
  enum Needs : std::uint16_t {
    nothing = 0,
    output_frequency = 1,
    three_legs = 2,
    transient = 4,
    mains = 8,
    timer = 16,
    network = 32,  ///< Any link but the simple one, or a motor, or axes
    motor = 64,
    switch_heat = 128,
    core_heat = 256,
    multipliers = 512,
    driver = 1024,
    bootstrap = 2048,
    chopping = 4096,
    image = 8192,
  };

  /// Who has it beside the whole: each named bank, or each named axis. Where axes have names, the
  /// whole has none of those that are `only_an_axis`'s.
  enum class Owner : std::uint8_t { link, each_bank, each_axis, only_an_axis };

  /// The part of a run that it is taken over.
  enum class Span : std::uint8_t { window, whole_run, none };

  /// Such as measured.capacitor_current.rms. A last part harmonic_K stands for the K-th element of
  /// the JSON array `harmonics`.
  std::string path;
  Unit unit;
  unsigned needs;
  Owner owner;
  Span span;
  Subject subject;
  Statistic statistic;
  std::function<std::optional<double>(const Scope&)> value_in;
  const PartKind* part = nullptr;  ///< The kind of part that it is of, if any
  std::string bank{};              ///< The name of the bank that it is of, if any
  std::string axis{};              ///< The name of the axis that it is of, if any
  /// For one of those, the same of the whole: measured.capacitor_current.rms for a bank's
  /// current.rms.
  const Figure* general = nullptr;

  [[nodiscard]] std::optional<double> read(const Result& result) const;
  /// A figure of the window, taken over all of a transient instead. Empty unless that was metered.
  [[nodiscard]] std::optional<double> read_over_the_run(const Result& result) const;
  /// Empty if the result lacks its bank or its axis.
  [[nodiscard]] std::optional<Scope> scope_in(const Result& result) const;

  /// Whether it is an extreme or an RMS of the window, which mean the same over a whole run. A
  /// ripple does not, since the start from rest would count as one.
  [[nodiscard]] bool holds_for_any_span() const {
    return span == Span::window && (statistic == Statistic::max || statistic == Statistic::min ||
                                    statistic == Statistic::rms);
  }
  /// The one among the whole run's extremes that stands for it, or null.
  [[nodiscard]] const Figure* whole_run_twin() const;

  /// What it is of one bank or of all, so that a rule need be written only once.
  [[nodiscard]] const Figure& kind() const { return general != nullptr ? *general : *this; }
  /// The path less any leading "measured.".
  [[nodiscard]] std::string_view short_path() const;
};

/// Those that belong to no named bank or axis.
const std::vector<Figure>& all_figures();

/// Those of the bank with this name. Like the others, they last as long as the program.
const std::vector<Figure>& bank_figures(const std::string& name);
/// The one among them that has this `general` figure, or with no name, that figure itself.
const Figure& bank_figure(const std::string& name, const Figure& general);

/// The same two for an axis.
const std::vector<Figure>& axis_figures(const std::string& name);
const Figure& axis_figure(const std::string& name, const Figure& general);

/// The loss or the energy of a kind of part.
const Figure& part_figure(const PartKind& kind, Subject subject);

/// Those of the whole, and then those of each named bank and each named axis.
std::vector<const Figure*> figures_for(const Link& link, const std::vector<std::string>& axes);
std::vector<const Figure*> figures_for(const Result& result);

/// By its path, from which "measured." may be left off.
const Figure* find_figure(std::string_view path);

}  // namespace pwmstage
