// [brake]: a chopper that switches a resistor across the link.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "pwmstage/bench/parts/part_kind.hpp"
#include "pwmstage/parts/brake.hpp"
#include "pwmstage/parts/clamp.hpp"

namespace pwmstage {
namespace {

Brake brake_of(const Part& part) {
  return {part.get<Resistance>("resistance"), part.get<Voltage>("on_voltage"),
          part.get<Voltage>("off_voltage")};
}

/// Where every bank has an ESL, a bare resistor would pull the link to zero for the nanoseconds
/// that they take to follow, and switch itself off again. Real ones have an inductance too. This is
/// the least that keeps the dip within a quarter of the hysteresis.
Inductance least_inductance(const Brake& brake, const Link& link) {
  if (!link.has_an_esl_in_every_bank()) {
    return {};
  }
  double inverse = 0;
  for (const NamedBank& each : link.banks) {
    inverse += 1 / each.bank.esl.value();
  }
  const double ratio = 4.0 * brake.on_voltage / (brake.on_voltage - brake.off_voltage);
  return ratio / inverse * si::henrys;
}

class BrakeKind final : public PartKind {
 public:
  BrakeKind()
      : PartKind("brake", "Brake",
                 {{"resistance", Domain::number(Unit::ohm, 1e-6, 1e9, 1e5), "10 Ohm",
                   "A chopper switches this across the link"},
                  {"on_voltage", link_volts, "56 V", "It switches on above this"},
                  {"off_voltage", link_volts, "54 V", "It switches off below this"},
                  {"rated_power", Domain::number(Unit::watt, 1e-6, 1e9, 1e7), "100 W",
                   "The resistor's rating; a higher mean loss fails the run",
                   PartKey::Use::rates_the_loss}}) {}

  void place(const Part& part, const Link& link, Board& board) const override {
    Brake brake = brake_of(part);
    if (part.is_rough) {  // This holds the link where the brake would chop.
      const Voltage gap = brake.on_voltage - brake.off_voltage;
      board.add(section(), Clamp{brake.off_voltage + gap / 4.0,
                                 gap / brake.on_voltage * brake.resistance / 2.0});
      return;
    }
    brake.inductance = least_inductance(brake, link);
    board.add(section(), brake);
  }

  [[nodiscard]] std::string spice(const Part& part, const SpiceContext& deck) const override {
    const bool is_on = deck.start.value("brake.on") > 0;
    return fmt::format(
        "* Its comparator drives it through a short lag, as ngspice cannot follow a step.\n"
        "Vone one 0 1\nSbrake one decision {} 0 comparator {}\n"
        ".model comparator sw(vt={:.10g} vh={:.10g} ron=1e-6 roff=1e9)\n"
        "Rdecision decision 0 1\nBlag 0 brake_on I = v(decision) - v(brake_on)\n"
        "Clag brake_on 0 {:.3g} ic={:d}\n"
        "Bbrake brake 0 I = v(brake_on) * v(brake) / {:.10g}\n",
        deck.sense, is_on ? "on" : "off", (part["on_voltage"] + part["off_voltage"]) / 2,
        (part["on_voltage"] - part["off_voltage"]) / 2, std::min(1e-8, deck.step), is_on,
        part["resistance"]);
  }

  [[nodiscard]] Symbol symbol() const override {
    return {{{"resistor", "resistance"}, {"switch"}},
            {{"on_voltage", "on above {}"}, {"off_voltage", "off below {}"}}};
  }

  [[nodiscard]] std::vector<std::string_view> flags() const override { return {"on"}; }

  [[nodiscard]] std::optional<Voltage> threshold(const Part& part) const override {
    return part.get<Voltage>("on_voltage");
  }

  [[nodiscard]] std::vector<Objection> check(const Part& part, const Link& link) const override {
    if (part["off_voltage"] >= part["on_voltage"]) {
      return {
          {"off_voltage", fmt::format("{} must be below brake.on_voltage, {}: the brake switches "
                                      "on as the link rises, and off once it has fallen",
                                      brief(part["off_voltage"], Unit::volt),
                                      brief(part["on_voltage"], Unit::volt))}};
    }
    return threshold(part) < link.supply.voltage
               ? warn_if_below_the_supply(part, "on_voltage", link, "the brake will")
               : warn_if_below_the_supply(part, "off_voltage", link,
                                          "once it is on, the brake can");
  }

  /// How it chops, once it has settled, at the current that the window gave it.
  [[nodiscard]] std::optional<SlowCycle> cycle(const Part& part,
                                               const PartRun& run) const override {
    const Brake brake = brake_of(part);
    const Supply& supply = run.link.supply;
    const Voltage middle = (brake.on_voltage + brake.off_voltage) / 2.0;
    const Current drawn = run.window.bridge_current.mean + run.others_loss / middle;
    const Current charging = run.window.supply_current.mean - drawn;
    const Current draining = middle / brake.resistance - charging;
    // A supply below the thresholds takes the link back, unless it cannot sink what the load
    // returns.
    const bool rests_on_the_supply =
        brake.off_voltage > supply.voltage &&
        (drawn.value() >= 0 ||
         (supply.sinks_current && supply.voltage - supply.resistance * drawn < brake.on_voltage));
    const Current when_on = run.window.link_voltage.mean / brake.resistance;
    const bool stays_on = std::abs((charging / when_on).value() - 1) < 1e-3;
    if (!run.has_conducted() || rests_on_the_supply || stays_on || charging <= 1e-3 * draining ||
        draining.value() <= 0) {
      return {};
    }
    const auto charge = run.link.lumped()->capacitance * (brake.on_voltage - brake.off_voltage);
    return SlowCycle{charge / charging + charge / draining,
                     std::sqrt((charging * draining).value()) * si::amperes, middle * charging};
  }

  /// The supply itself keeps such a brake on, whatever the load does.
  [[nodiscard]] std::optional<Harm> harm(const Part& part, const PartRun& run) const override {
    if (run.loss > Power() && part.get<Voltage>("off_voltage") < run.link.supply.voltage &&
        run.window.supply_current.mean > 0.5 * run.loss / run.window.link_voltage.rms) {
      return Harm{false, fmt::format("the brake burns {} of the supply's power: raise its "
                                     "thresholds above the supply's voltage",
                                     engineering(run.loss.value(), Unit::watt))};
    }
    return {};
  }

  [[nodiscard]] Findings advice(const Part& part, const PartRun& run) const override {
    const Figures<Voltage>& link = run.window.link_voltage;
    if (link.min > threshold(part) && threshold(part) > run.link.supply.voltage) {
      return {{Topic::brake_stays_on, fmt::format("the brake stays on and cannot hold the link, "
                                                  "which is at {}: it needs less brake.resistance",
                                                  engineering(link.mean.value(), Unit::volt))}};
    }
    return {};
  }

  /// The model switches the moment that the link crosses a threshold. A real brake is late by its
  /// delay, which comes to a threshold that is higher by what the link gains meanwhile.
  [[nodiscard]] std::optional<Likely> likely(const Part& part, const PartRun& run) const override {
    const Time delay = 10e-6 * si::seconds;
    const Voltage gain = run.greatest_return * delay / run.link.capacitance_at(*threshold(part));
    if (!run.has_conducted() || gain < 1e-3 * *threshold(part)) {
      return {};
    }
    Part late = part;
    *late.given("on_voltage") += gain.value();
    return Likely{late, "a brake that is " + brief(delay.value(), Unit::second) + " late",
                  "add capacitance, or lower brake.on_voltage"};
  }
};

}  // namespace

const PartKind* brake_kind() {
  static const BrakeKind kind;
  return &kind;
}

}  // namespace pwmstage
