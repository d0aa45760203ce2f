// What follows from the waveforms, and the figures of a link's parts and of a motor.

#include <algorithm>
#include <cmath>

#include "pwmstage/bench/results/figure_table.hpp"

namespace pwmstage::figure_table {
namespace {

Value flag(bool applies, bool value) { return applies ? Value(value ? 1 : 0) : std::nullopt; }

Value worst_deviation(const Result& result) {
  Value worst;
  for (const Comparison& comparison : result.comparisons) {
    if (comparison.figure->unit == Unit::ampere) {
      worst = std::max(worst.value_or(0), std::abs(comparison.deviation));
    }
  }
  return worst;
}

bool has_an_alternating_emf(const AxisResult& axis) {
  return axis.rotor ? axis.bridge.legs == 3 : axis.pwm.output_frequency.has_value();
}

void add_powers(Table& table) {
  const auto add = [&](const char* name, Owner owner, Subject subject, Power PowerFlow::*member) {
    Group<PowerFlow>(table, {"power", owner, Span::window},
                     [](auto& s) { return &s.measured().power; })
        .of(subject)
        .add(name, Unit::watt, member);
  };
  add("source", Owner::link, Subject::power, &PowerFlow::source);
  add("lead_loss", Owner::link, Subject::lead_loss, &PowerFlow::leads);
  add("esr_loss", Owner::link, Subject::esr_loss, &PowerFlow::esr);
  add("conduction_loss", Owner::each_axis, Subject::conduction_loss, &PowerFlow::conduction);
  add("diode_loss", Owner::each_axis, Subject::diode_loss, &PowerFlow::diodes);
  add("load_resistance_loss", Owner::each_axis, Subject::load_loss, &PowerFlow::load_resistance);
  add("back_emf", Owner::each_axis, Subject::power, &PowerFlow::back_emf);
  add("stored", Owner::link, Subject::power, &PowerFlow::stored);
}

/// The place of a kind among a link's parts, or a place past their end.
std::size_t place_of(const PartKind* kind, const Link& link) {
  const auto is_it = [kind](const Part& part) { return part.kind == kind; };
  return static_cast<std::size_t>(std::find_if(link.parts.begin(), link.parts.end(), is_it) -
                                  link.parts.begin());
}

}  // namespace

void add_derived(Table& table) {
  Group<Result>(table, {"deviation", Owner::link, Span::none}, the_result)
      .add("worst", Unit::ratio, worst_deviation);
  Group<CapacitorStress>(table, {"stress", Owner::each_bank, Span::whole_run}, the_stress)
      .of(Subject::ripple_stress)
      .add("ripple_per_part", Unit::ampere, &CapacitorStress::ripple_per_part)
      .add("esr_loss_per_part", Unit::watt, &CapacitorStress::esr_loss_per_part)
      .of(Subject::peak_voltage)
      .add("peak_voltage", Unit::volt, &CapacitorStress::peak_voltage)
      .of(Subject::ripple_stress)
      .add("ripple_ratio", Unit::ratio, &CapacitorStress::ripple_ratio)
      .of(Subject::peak_voltage)
      .add("voltage_ratio", Unit::ratio, &CapacitorStress::voltage_ratio)
      .of(Subject::life)
      .add("estimated_life", Unit::second, &CapacitorStress::estimated_life);
  Group<CapacitorStress>(table, {"stress", Owner::link, Span::whole_run}, the_stress)
      .of(Subject::supply_current)
      .add("supply_ripple_share", Unit::ratio, &CapacitorStress::supply_ripple_share);
  add_powers(table);
  Group<Result>(table, {"run", Owner::link, Span::none}, the_result)
      .of(Subject::setting)
      .add("window_start", Unit::second, &Result::window_start)
      .add("window_length", Unit::second, [](auto& r) { return r.measured.duration; });
  Group<AxisResult>(table, {"run", Owner::only_an_axis, Span::none}, the_axis)
      .of(Subject::first_break)
      .add("first_break", Unit::second, &AxisResult::first_break);
  Group<Result>(table, {"run", Owner::link, Span::none}, the_result)
      .of(Subject::setting)
      .add("checks_version", Unit::count, [](auto&) { return double{checks_version}; });
  Group<AxisResult>(table, {"run", Owner::only_an_axis, Span::none}, the_axis)
      .of(Subject::setting)
      .add("back_emf", Unit::volt, [](auto& a) {
        return has_an_alternating_emf(a) ? a.load.sine_emf.rms : a.load.back_emf;
      });
  Group<AxisResult>(table, {"run", Owner::only_an_axis, Span::none, Figure::output_frequency},
                    the_axis)
      .of(Subject::setting)
      .add("emf_angle", Unit::radian, [](auto& a) {
        return a.pwm.output_frequency && has_an_alternating_emf(a) ? number(a.load.sine_emf.angle)
                                                                   : std::nullopt;
      });
}

void add_worst_cases(Table& table) {
  Group<Result>(table, {"deviation", Owner::link, Span::none}, the_result)
      .add("in_range", Unit::count, [](auto& r) {
        const auto is_in_range = [](const Comparison& each) { return each.is_in_range; };
        return flag(!r.comparisons.empty(),
                    std::all_of(r.comparisons.begin(), r.comparisons.end(), is_in_range));
      });
  Group<CapacitorStress>(table, {"stress", Owner::each_bank, Span::whole_run}, the_stress)
      .add("life_in_range", Unit::count,
           [](auto& s) { return flag(s.estimated_life.has_value(), s.life_is_in_range); })
      .of(Subject::ripple_stress)
      .add("worst_second_ripple", Unit::ampere, &CapacitorStress::worst_second_ripple);
}

void add_link_parts(Table& table) {
  for (const PartKind* kind : part_kinds()) {
    const auto loss = [kind](const Scope& s) {
      return element(s.link.part_losses, place_of(kind, s.result.link));
    };
    Group<Power>(table, {"power", Owner::link, Span::window}, loss)
        .of(Subject::part_loss)
        .add(kind->section() + "_loss", Unit::watt, &Power::value);
    table.back().part = kind;
  }
  for (const PartKind* kind : part_kinds()) {
    const auto energy = [kind](const Scope& s) {
      return element(s.result.part_energies, place_of(kind, s.result.link));
    };
    Group<Energy>(table, {"whole_run", Owner::link, Span::whole_run, Figure::transient}, energy)
        .of(Subject::part_energy)
        .add(kind->section() + "_energy", Unit::joule, &Energy::value);
    table.back().part = kind;
  }
  Group<Mains>(table, {"run", Owner::link, Span::none, Figure::mains},
               [](auto& s) { return if_any(s.result.link.mains); })
      .of(Subject::setting)
      .add("mains_frequency", Unit::hertz, &Mains::frequency);
  Group<Result>(table, {"run", Owner::link, Span::none, Figure::network}, the_result)
      .of(Subject::setting)
      .add("spread", Unit::ratio, &Result::spread);
}

void add_motor(Table& table) {
  const auto heading = [](const char* path) {
    return Heading{path, Owner::only_an_axis, Span::window, Figure::motor};
  };
  const auto shaft = [](const Scope& s) { return if_any(s.axis_stretch->shaft); };
  Group<Figures<Speed>>(table, heading("measured.speed"),
                        [shaft](auto& s) { return shaft(s) ? &shaft(s)->speed : nullptr; })
      .of(Subject::speed)
      .add_statistics(Unit::speed);
  Group<Figures<Torque>>(table, heading("measured.torque"),
                         [shaft](auto& s) { return shaft(s) ? &shaft(s)->torque : nullptr; })
      .of(Subject::torque)
      .add_statistics(Unit::torque);
  Group<ShaftMeasurement>(table, heading("power"), shaft)
      .of(Subject::power)
      .add("friction_loss", Unit::watt, &ShaftMeasurement::friction)
      .add("shaft", Unit::watt, &ShaftMeasurement::load)
      .add("kinetic", Unit::watt, &ShaftMeasurement::kinetic);
  Group<Extremes<Speed>>(
      table,
      {"whole_run.speed", Owner::only_an_axis, Span::whole_run, Figure::motor | Figure::transient},
      [](auto& s) { return if_any(s.axis->speeds); })
      .add_extremes(Subject::speed, Unit::speed);
  Group<AxisResult>(
      table, {"run", Owner::only_an_axis, Span::none, Figure::motor | Figure::output_frequency},
      the_axis)
      .of(Subject::setting)
      .add("modulation", Unit::ratio, &AxisResult::modulation);
}

}  // namespace pwmstage::figure_table
