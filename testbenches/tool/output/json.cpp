#include "tool/output/json.hpp"

#include <nlohmann/json.hpp>

#include "pwmstage/bench/results/figures.hpp"
#include "pwmstage/bench/support/text.hpp"
#include "tool/output/link_summary.hpp"

namespace pwmstage {
namespace {

void put(Json& root, std::string_view path, const Json& value) {
  Json* place = &root;
  const auto parts = split(path, '.');
  for (const std::string_view& part : parts) {
    // Harmonics come in order, so each is the array's next element.
    place = &part == &parts.back() && starts_with(part, "harmonic_")
                ? &(*place)["harmonics"].emplace_back()
                : &(*place)[std::string(part)];
  }
  *place = value;
}

Json& place_of(const AxisResult& axis, Json& root) {
  return axis.name.empty() ? root : root["axes"][axis.name];
}

Json timer_json(const RealisedPwm& pwm) {
  return {{"clock", pwm.clock.value()}, {"alignment", pwm.is_centered ? "center" : "edge"}};
}

Json explanation_json(const Explanation& explanation) {
  Json json{{"reason", explanation.reason}, {"contributions", Json::array()}};
  for (const auto& [effect, change] : explanation.contributions) {
    json["contributions"].push_back({{"effect", effect}, {"change", change.value()}});
  }
  if (explanation.closed_form) {
    json["closed_form"] = explanation.closed_form->value();
  }
  if (explanation.duty_rounding) {
    json["duty_rounding"] = explanation.duty_rounding->value();
  }
  if (explanation.resonance) {
    json["resonance"] = *explanation.resonance;
  }
  return json;
}

/// What each stress is taken over, where that is not the window.
void add_bases(const Result& result, Json& json) {
  if (!result.stress.ripple_basis.empty()) {
    json["stress"]["ripple_basis"] = result.stress.ripple_basis;
  }
  for (std::size_t bank = 0; result.names_its_banks() && bank < result.bank_stress.size(); ++bank) {
    if (const std::string& basis = result.bank_stress[bank].ripple_basis; !basis.empty()) {
      put(json, result.link.banks[bank].part_name() + ".stress.ripple_basis", basis);
    }
  }
  for (const AxisResult& axis : result.axes) {
    if (axis.heat && !axis.heat->basis.empty()) {
      place_of(axis, json)["stress"]["junction_basis"] = axis.heat->basis;
    }
  }
}

void add_cpu(const CpuUse& cpu, Json& json) {
  json["handlers"] = json["variables"] = Json::object();
  for (const auto& [exception, function, runs, longest] : cpu.handlers) {
    json["handlers"][exception] = {
        {"function", function}, {"runs", runs}, {"longest", longest.value()}};
  }
  for (const auto& [name, value] : cpu.variables) {
    json["variables"][name] = value;
  }
}

Json check_json(const Check& check) {
  Json json{{"name", check.name}, {"kind", name_of(check.kind)}, {"passed", check.passed()}};
  for (const auto& [field, value] : {std::pair("value", check.value), std::pair("min", check.min),
                                     std::pair("max", check.max)}) {
    if (value) {
      json[field] = *value;
    }
  }
  if (check.is_withheld) {
    json["withheld"] = true;
  }
  json["message"] = check.describe();
  return json;
}

}  // namespace

void add_warnings(const Findings& warnings, Json& json) {
  json["warnings"] = Json::array();
  json["warning_names"] = Json::array();
  for (const Finding& warning : warnings) {
    json["warnings"].push_back(warning.text);
    json["warning_names"].push_back(name_of(warning.topic));
  }
}

Json to_json(const Result& result) {
  Json json{
      {"format", result_format}, {"name", result.name}, {"verdict", name_of(result.verdict())}};
  for (const AxisResult& axis : result.axes) {
    if (axis.pwm.registers) {
      place_of(axis, json)["pwm"] = timer_json(axis.pwm);
    }
  }
  json["measured"] = Json::object();
  json["predicted"] = {{"capacitor_current", Json::object()}, {"load_current", Json::object()}};
  for (const Figure* figure : figures_for(result)) {
    if (const auto value = figure->read(result)) {
      put(json, figure->path,
          figure->unit == Unit::count ? Json(static_cast<std::int64_t>(*value))
                                      : Json(*value + 0.0));
    }
  }
  for (const Comparison& comparison : result.comparisons) {
    put(json["deviation"], comparison.figure->short_path(), comparison.deviation);
    if (!comparison.is_in_range) {
      json["out_of_range"]["figures"].push_back(comparison.figure->short_path());
    }
  }
  for (const FailedAssumption& failed : result.predicted.failed_assumptions) {
    json["out_of_range"]["reasons"].push_back(failed.text);
  }
  add_bases(result, json);
  if (result.cpu) {
    add_cpu(*result.cpu, json["cpu"]);
  }
  if (result.spread) {
    json["run"]["averaged"] = averaging_in_words(result);
  }
  json["run"]["steady_state"] = result.is_steady_state;
  json["checks"] = Json::array();
  for (const Check& check : result.checks) {
    json["checks"].push_back(check_json(check));
  }
  add_warnings(result.warnings, json);
  if (result.explanation) {
    json["explain"] = explanation_json(*result.explanation);
  }
  return json;
}

std::string json_line(const Json& value) {
  return value.dump(-1, ' ', false, Json::error_handler_t::replace) + '\n';
}

std::string json_line(const Result& result) { return json_line(to_json(result)); }

std::string json_line_for_error(const std::string& name, const std::string& error) {
  return json_line(
      Json{{"format", result_format}, {"name", name}, {"verdict", "fail"}, {"error", error}});
}

}  // namespace pwmstage
