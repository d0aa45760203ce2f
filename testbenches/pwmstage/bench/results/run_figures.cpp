// What follows from the waveforms, and the figures of a link's parts and of a motor.

#include <algorithm>
#include <cmath>

#include "pwmstage/bench/results/figure_table.hpp"

namespace pwmstage::figure_table {
namespace {

Value worst_deviation(const Result& result) {
  Value worst;
  for (const Comparison& comparison : result.comparisons) {
    if (comparison.figure->unit == Unit::ampere) {
      worst = std::max(worst.value_or(0), std::abs(comparison.deviation));
    }
  }
  return worst;
}

/// Whether the load's EMF does.
bool alternates(const Result& result) {
  return result.rotor ? result.bridge.legs == 3 : result.pwm.output_frequency.has_value();
}

}  // namespace

void add_derived(std::vector<Figure>& table) {
  const auto whole = [](const Result& r) { return &r; };
  Group<Result>(table, "deviation", whole).add("worst", Unit::ratio, worst_deviation);
  Stresses stress(table, "stress", [](auto& r) { return &r.stress; });
  add_stress(stress);
  stress.add("supply_ripple_share", Unit::ratio, &CapacitorStress::supply_ripple_share);
  Group<PowerFlow>(table, "power", [](auto& r) { return &r.measured.power; })
      .add("source", Unit::watt, &PowerFlow::source)
      .add("lead_loss", Unit::watt, &PowerFlow::leads)
      .add("esr_loss", Unit::watt, &PowerFlow::esr)
      .add("conduction_loss", Unit::watt, &PowerFlow::conduction)
      .add("diode_loss", Unit::watt, &PowerFlow::diodes)
      .add("load_resistance_loss", Unit::watt, &PowerFlow::load_resistance)
      .add("back_emf", Unit::watt, &PowerFlow::back_emf)
      .add("stored", Unit::watt, &PowerFlow::stored);
  Group<Result>(table, "run", whole)
      .add("window_start", Unit::second, &Result::window_start)
      .add("window_length", Unit::second, [](auto& r) { return r.measured.duration; })
      .add("first_break", Unit::second, &Result::first_break)
      .add("checks_version", Unit::count, [](auto&) { return double{checks_version}; })
      .add("back_emf", Unit::volt,
           [](auto& r) { return alternates(r) ? r.load.sine_emf.rms : r.load.back_emf; });
  Group<SineEmf>(
      table, "run",
      [](auto& r) { return r.pwm.output_frequency && alternates(r) ? &r.load.sine_emf : nullptr; },
      Figure::output_frequency)
      .add("emf_angle", Unit::radian, &SineEmf::angle);
}

void add_worst_cases(std::vector<Figure>& table) {
  Group<Result>(table, "deviation", [](auto& r) {
    return &r;
  }).add("in_range", Unit::count, [](auto& r) {
    const auto is_in_range = [](const Comparison& each) { return each.is_in_range; };
    return flag(!r.comparisons.empty(),
                std::all_of(r.comparisons.begin(), r.comparisons.end(), is_in_range));
  });
  Stresses stress(table, "stress", [](auto& r) { return &r.stress; });
  add_worst_stress(stress);
}

void add_link_parts(std::vector<Figure>& table) {
  const auto window = [](const Result& r) { return &r.link_measured; };
  const auto records = [](const Result& r) { return &r.link_records; };
  Group<LinkMeasurement>(table, "power", window, Figure::brake)
      .add("brake_loss", Unit::watt, &LinkMeasurement::brake_loss);
  Group<LinkMeasurement>(table, "power", window, Figure::clamp)
      .add("clamp_loss", Unit::watt, &LinkMeasurement::clamp_loss);
  Group<LinkRecords>(table, "whole_run", records, Figure::brake | Figure::transient)
      .add("brake_energy", Unit::joule, &LinkRecords::brake_energy);
  Group<LinkRecords>(table, "whole_run", records, Figure::clamp | Figure::transient)
      .add("clamp_energy", Unit::joule, &LinkRecords::clamp_energy);
  Group<Mains>(
      table, "run", [](auto& r) { return if_any(r.link.mains); }, Figure::mains)
      .add("mains_frequency", Unit::hertz, &Mains::frequency);
  Group<Result>(
      table, "run", [](auto& r) { return &r; }, Figure::network)
      .add("spread", Unit::ratio, &Result::spread);
}

void add_motor(std::vector<Figure>& table) {
  const auto shaft = [](const Result& r) { return if_any(r.link_measured.shaft); };
  Group<Figures<Speed>>(
      table, "measured.speed", [shaft](auto& r) { return shaft(r) ? &shaft(r)->speed : nullptr; },
      Figure::motor)
      .add_statistics(Unit::speed);
  Group<Figures<Torque>>(
      table, "measured.torque", [shaft](auto& r) { return shaft(r) ? &shaft(r)->torque : nullptr; },
      Figure::motor)
      .add_statistics(Unit::torque);
  Group<ShaftMeasurement>(table, "power", shaft, Figure::motor)
      .add("friction_loss", Unit::watt, &ShaftMeasurement::friction)
      .add("shaft", Unit::watt, &ShaftMeasurement::load)
      .add("kinetic", Unit::watt, &ShaftMeasurement::kinetic);
  Group<Extremes<Speed>>(
      table, "whole_run.speed", [](auto& r) { return if_any(r.link_records.speed); },
      Figure::motor | Figure::transient)
      .add_extremes(Unit::speed);
  Group<Result>(
      table, "run", [](auto& r) { return &r; }, Figure::motor | Figure::output_frequency)
      .add("modulation", Unit::ratio, &Result::modulation);
}

}  // namespace pwmstage::figure_table
