#include "pwmstage/bench/scenario/expectations.hpp"

#include <fmt/core.h>

#include "pwmstage/bench/results/figures.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

/// What an axis and its link lack for a figure, or nothing.
std::string lack_for(const Figure& figure, const Scenario& scenario) {
  const Conditions& conditions = scenario.initial;
  struct Need {
    Figure::Needs part;
    bool is_met;
    const char* lack;
  };
  for (const auto& [part, is_met, lack] :
       {Need{Figure::brake, conditions.link.brake.has_value(), "there is no [brake]"},
        {Figure::clamp, conditions.link.clamp.has_value(), "there is no [clamp]"},
        {Figure::motor, conditions.rotor.has_value(), "there is no [motor]"},
        {Figure::driver, scenario.driver.has_value(), "there is no [driver]"},
        {Figure::bootstrap, scenario.rates_a_bootstrap(), "this needs driver.max_on_time"},
        {Figure::chopping, scenario.chops(), "this needs a decay as protection.action"},
        {Figure::switch_heat, scenario.switches.has_value(),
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
std::string find_its_part(LimitSettings& limit, const Settings& settings,
                          const Scenario& scenario) {
  const Figure& figure = *limit.figure;
  if (!figure.bank.empty()) {
    for (const NamedBank& each : scenario.initial.link.banks) {
      if (folded(each.name) == figure.bank) {
        limit.figure = &bank_figure(each.name, *figure.general);
        return {};
      }
    }
    return fmt::format("there is no bank {}: {}", figure.bank,
                       settings.advice_on({&bank_kind, figure.bank}));
  }
  if (!figure.axis.empty()) {
    for (const Scenario& axis : scenario.axes) {
      if (folded(axis.axis_name) == figure.axis) {
        limit.figure = &axis_figure(axis.axis_name, *figure.general);
        return lack_for(figure, axis);
      }
    }
    return fmt::format("there is no axis {}: {}", figure.axis,
                       settings.advice_on({&axis_kind, figure.axis}));
  }
  if (!scenario.axes.empty() && figure.owner == Figure::Owner::axis) {
    return fmt::format("each axis has its own, such as {}",
                       axis_figure(scenario.axes[0].axis_name, figure).path);
  }
  return lack_for(figure, scenario);
}

/// What is wrong among a limit's own fields, or nothing.
std::string_view fault_in(const LimitSettings& limit) {
  if (limit.about && (limit.min || limit.max)) {
    return "give about, or min and max, but not both";
  }
  if (!limit.about && (limit.within || !(limit.min || limit.max))) {
    return limit.within ? "within needs about" : "this needs a min, a max or about";
  }
  if (limit.about == 0 && limit.is_within_a_share && limit.figure->unit != Unit::count) {
    return R"(a share of zero is zero: give within with its unit, such as "1 mA")";
  }
  const std::string& path = limit.figure->kind().path;
  if (limit.over == Span::window &&
      (starts_with(path, "stress.") || starts_with(path, "whole_run."))) {
    return "this figure is always of the whole run: leave over out";
  }
  return limit.min && limit.max && *limit.min > *limit.max ? "its min is above its max" : "";
}

}  // namespace

void resolve_expectations(const Lookup& in, Diagnostics& diagnostics, Scenario& scenario) {
  if (in.has_section("check") && in.require(Key::check_tolerance)) {
    scenario.tolerance = in[Key::check_tolerance];
  }
  scenario.limits = in.settings().limits;
  for (LimitSettings& limit : scenario.limits) {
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
