#include "pwmstage/bench/scenario/expectations.hpp"

#include <fmt/core.h>

#include "pwmstage/bench/results/figures.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

/// What a scenario lacks for a figure, or nothing. `axis` is the figure's own, or else the first.
std::string lack_for(const Figure& figure, const Scenario& scenario, const Axis& axis) {
  const std::vector<Part>& parts = scenario.link.parts;
  if (figure.part != nullptr && std::none_of(parts.begin(), parts.end(), [&](const Part& each) {
        return each.kind == figure.part;
      })) {
    return fmt::format("there is no [{}]", figure.part->section());
  }
  struct Need {
    Figure::Needs part;
    bool is_met;
    const char* lack;
  };
  for (const auto& [part, is_met, lack] :
       {Need{Figure::timer, !axis.gate_file, "a file of gates has no timer"},
        {Figure::motor, axis.initial.rotor.has_value(), "there is no [motor]"},
        {Figure::driver, axis.driver.has_value(), "there is no [driver]"},
        {Figure::bootstrap, axis.rates_a_bootstrap(), "this needs driver.max_on_time"},
        {Figure::chopping, axis.chops(), "this needs a decay as protection.action"},
        {Figure::switch_heat, axis.switches.has_value(),
         "this needs bridge.switching_time or bridge.thermal_resistance"},
        {Figure::core_heat, scenario.heats_a_core(), "this needs capacitor.thermal_resistance"}}) {
    if ((figure.needs & part) != 0 && !is_met) {
      return lack;
    }
  }
  return {};
}

/// Points a limit on a bank or an axis at the figure that spells the name as that does. Says what
/// the scenario lacks, if it has no such part.
std::string find_its_part(Limit& limit, const Settings& settings, const Scenario& scenario) {
  const Figure& figure = *limit.figure;
  if (!figure.bank.empty()) {
    for (const NamedBank& each : scenario.link.banks) {
      if (folded(each.name) == figure.bank) {
        limit.figure = &bank_figure(each.name, *figure.general);
        return {};
      }
    }
    return fmt::format("there is no bank {}: {}", figure.bank,
                       settings.advice_on({&bank_kind, figure.bank}));
  }
  if (!figure.axis.empty()) {
    for (const Axis& axis : scenario.axes) {
      if (folded(axis.name) == figure.axis) {
        limit.figure = &axis_figure(axis.name, *figure.general);
        return lack_for(figure, scenario, axis);
      }
    }
    return fmt::format("there is no axis {}: {}", figure.axis,
                       settings.advice_on({&axis_kind, figure.axis}));
  }
  if (!scenario.axes[0].name.empty() && figure.owner == Figure::Owner::only_an_axis) {
    return fmt::format("each axis has its own, such as {}",
                       axis_figure(scenario.axes[0].name, figure).path);
  }
  return lack_for(figure, scenario, scenario.axes[0]);
}

/// What is wrong among a limit's own fields, or nothing.
std::string_view fault_in(const Limit& limit) {
  if (limit.about && (limit.min || limit.max)) {
    return "give about, or min and max, but not both";
  }
  if (!limit.about && (limit.within || !(limit.min || limit.max))) {
    return limit.within ? "within needs about" : "this needs a min, a max or about";
  }
  if (limit.about == 0 && limit.is_within_a_share && limit.figure->unit != Unit::count) {
    return R"(a share of zero is zero: give within with its unit, such as "1 mA")";
  }
  if (limit.over == Span::window && limit.figure->span == Span::whole_run) {
    return "this figure is always of the whole run: leave over out";
  }
  return limit.min && limit.max && *limit.min > *limit.max ? "its min is above its max" : "";
}

std::vector<Limit> ratings_of(const Scenario& scenario) {
  std::vector<Limit> ratings;
  const auto rate = [&](const Figure& figure, double most) {
    ratings.push_back({&figure, {}, most});
  };
  for (const Axis& axis : scenario.axes) {
    if (axis.rates_a_bootstrap()) {
      rate(axis_figure(axis.name, *find_figure("driver.longest_on_time")),
           axis.driver->max_on_time->value());
    }
    if (axis.rates_a_junction()) {
      rate(axis_figure(axis.name, *find_figure("stress.junction_temperature")),
           *axis.switches->rated_temperature);
    }
  }
  for (const CapacitorPart& part : scenario.capacitors) {
    if (part.rated_ripple) {
      rate(bank_figure(part.bank, *find_figure("stress.ripple_per_part")),
           part.rated_ripple->value());
    }
    if (part.rated_voltage) {
      rate(bank_figure(part.bank, *find_figure("stress.peak_voltage")),
           part.rated_voltage->value());
    }
    if (part.thermal_resistance && part.rated_temperature) {
      rate(bank_figure(part.bank, *find_figure("stress.core_temperature")),
           part.rated_temperature->value() - zero_celsius);
    }
  }
  for (const Part& part : scenario.link.parts) {
    for (const PartKey& key : part.kind->keys()) {
      if (key.use == PartKey::Use::rates_the_loss && part.given(key.name)) {
        rate(part_figure(*part.kind, Subject::part_loss), part[key.name]);
      }
    }
  }
  return ratings;
}

}  // namespace

void resolve_expectations(const Lookup& in, Diagnostics& diagnostics, Scenario& scenario) {
  scenario.ratings = ratings_of(scenario);
  if (in.has_section("check") && in.require(Key::check_tolerance)) {
    scenario.tolerance = in[Key::check_tolerance];
  }
  scenario.limits = in.settings().limits;
  for (Limit& limit : scenario.limits) {
    if (const std::string lack = find_its_part(limit, in.settings(), scenario); !lack.empty()) {
      diagnostics.error(limit.where, "expect." + limit.figure->path, lack);
    }
    if ((limit.figure->needs & Figure::image) != 0 && !in.mentions(Key::firmware_image)) {
      diagnostics.error(limit.where, "expect." + limit.figure->path, "this needs firmware.image");
    }
    if (const std::string_view fault = fault_in(limit); !fault.empty()) {
      diagnostics.error(limit.where, "expect." + limit.figure->path, fault);
    }
    limit = limit.as_a_band();
  }
}

}  // namespace pwmstage
