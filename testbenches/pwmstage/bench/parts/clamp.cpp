// [clamp]: a TVS across the link.

#include <fmt/core.h>

#include <algorithm>

#include "pwmstage/bench/parts/part_kind.hpp"
#include "pwmstage/parts/clamp.hpp"

namespace pwmstage {
namespace {

class ClampKind final : public PartKind {
 public:
  ClampKind()
      : PartKind("clamp", "Clamp",
                 {{"voltage", link_volts, "60 V", "A TVS across the link conducts above this"},
                  {"resistance", Domain::number(Unit::ohm, 0, 1e6, 1e3), "0.5 Ohm",
                   "Its resistance while it conducts"}}) {}

  void place(const Part& part, const Link& /*link*/, Board& board) const override {
    board.add(section(), Clamp{part.get<Voltage>("voltage"), part.get<Resistance>("resistance")});
  }

  [[nodiscard]] std::string spice(const Part& part, const SpiceContext& /*deck*/) const override {
    return fmt::format("Bclamp clamp 0 I = uramp(v(clamp) - {:.10g}) / {:.10g}\n", part["voltage"],
                       std::max(part["resistance"], 1e-4));
  }

  [[nodiscard]] Symbol symbol() const override {
    return {{{"resistor", "resistance"}, {"tvs", "voltage"}}};
  }

  [[nodiscard]] std::optional<Voltage> threshold(const Part& part) const override {
    return part.get<Voltage>("voltage");
  }

  [[nodiscard]] std::vector<Objection> check(const Part& part, const Link& link) const override {
    const auto voltage = part.get<Voltage>("voltage");
    const auto shorts = [&](std::string_view what, Voltage other) -> std::vector<Objection> {
      return {{"resistance",
               fmt::format(
                   "with no resistance, the clamp's {} shorts the {} {}: give its resistance",
                   brief(voltage.value(), Unit::volt), what, brief(other.value(), Unit::volt))}};
    };
    if (part["resistance"] == 0) {
      if (link.supply.voltage > voltage && link.supply.resistance.value() == 0) {
        return shorts("supply's", link.supply.voltage);
      }
      if (link.initial_voltage > voltage && link.has_a_bare_bank()) {
        return shorts("capacitors'", *link.initial_voltage);
      }
    }
    return warn_if_below_the_supply(part, "voltage", link, "the clamp will");
  }

  /// A TVS is made for surges. The large leaded ones take about this much for good, and in one
  /// surge.
  [[nodiscard]] std::optional<Harm> harm(const Part& /*part*/, const PartRun& run) const override {
    const Power most_power = 5.0 * si::watts;
    const Energy most_energy = 10.0 * si::joules;
    const auto takes = [](double value, Unit unit, const char* when, double most) {
      return fmt::format(
          "the clamp takes {} {}, and a TVS stands about {}: raise clamp.voltage, add a brake",
          engineering(value, unit), when, brief(most, unit));
    };
    if (run.final_loss > most_power) {
      return Harm{false, takes(run.final_loss.value(), Unit::watt,
                               run.energy ? "as the run ends" : "for ever", most_power.value())};
    }
    if (run.energy > most_energy + most_power * run.duration) {
      return Harm{true, takes(run.energy->value(), Unit::joule, "in the run", most_energy.value())};
    }
    return {};
  }
};

}  // namespace

const PartKind* clamp_kind() {
  static const ClampKind kind;
  return &kind;
}

}  // namespace pwmstage
