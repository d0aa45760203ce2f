#include "tool/output/study_json.hpp"

#include <fmt/core.h>

#include <array>
#include <nlohmann/json.hpp>

namespace pwmstage {
namespace {

Json number_json(double value, Unit unit) {
  return unit == Unit::count ? Json(static_cast<std::int64_t>(value)) : Json(value);
}

Json or_null(std::optional<double> value) { return value ? Json(*value) : Json(); }

/// `searched` is the name for its value.
Json trial_json(const std::optional<Trial>& trial, const Study& study, const char* searched,
                Unit unit) {
  if (!trial) {
    return nullptr;
  }
  Json point = Json::object();
  for (std::size_t index = 0; index < trial->point.size(); ++index) {
    const Target& key = study.keys()[index];
    const std::string& text = trial->point[index];
    point[key.name] = key.domain.kind == Domain::Kind::number ? Json::parse(text) : Json(text);
  }
  return {{searched, number_json(trial->value, unit)},
          {"limit", trial->limit},
          {"point", point},
          {"message", trial->message},
          {"where", trial->point.empty() ? "" : study.describe(trial->point)},
          {"margin", std::abs(trial->excess) < 1e30 ? Json(-trial->excess) : Json()}};
}

Json choice_json(const Choice& choice, const Study& study, const BankSlot& slot) {
  Json overrides = Json::array();
  for (const auto& [key, text] :
       slot.values_for(choice.part, choice.arrangement, choice.deciding_capacitance())) {
    overrides.push_back(fmt::format("{}={}", slot.target(key).name, text));
  }
  Findings warnings;
  for (std::string& note : slot.notes_on(choice.part)) {
    warnings.push_back({Topic::parts_list, std::move(note)});
  }
  warnings.insert(warnings.end(), choice.tightest.warnings.begin(), choice.tightest.warnings.end());
  const ListedPart& part = choice.part;
  Json json{{"part", part.name},
            {"line", part.line},
            {"count", choice.arrangement.count()},
            {"parallel", choice.arrangement.parallel},
            {"series", choice.arrangement.series},
            {"price", or_null(choice.price())},
            {"volume", or_null(choice.volume())},
            {"limit", choice.decider().limit},
            {"tightest", trial_json(choice.tightest, study, "capacitance", Unit::farad)},
            {"rejected", trial_json(choice.rejected, study, "capacitance", Unit::farad)},
            {"listed",
             {{"capacitance", part.capacitance},
              {"tolerance", {-part.below, part.above}},
              {"voltage", part.voltage},
              {"esr", part.esr},
              {"ripple", part.ripple},
              {"currency", part.currency}}},
            {"set", overrides}};
  add_warnings(warnings, json);
  return json;
}

}  // namespace

Json to_json(const Sizing& sizing, const Study& study, bool has_all_tried) {
  const Unit unit = sizing.target.domain.unit;
  Json json{{"format", result_format},
            {"key", sizing.target.name},
            {"value", sizing.chosen ? number_json(sizing.chosen->value, unit) : Json()},
            {"tightest", trial_json(sizing.chosen, study, "value", unit)},
            {"rejected", trial_json(sizing.rejected, study, "value", unit)},
            {"larger_failure", trial_json(sizing.larger_failure, study, "value", unit)}};
  add_warnings(sizing.warnings, json);
  for (std::size_t index = 0; has_all_tried && index < sizing.tried.size(); ++index) {
    json["tried"].push_back(trial_json(sizing.tried[index], study, "value", unit));
  }
  return json;
}

Json to_json(const Choosing& choosing, const Study& study, const BankSlot& slot,
             const PartsList& list) {
  Json json{{"format", result_format},  {"minimise", name_of(choosing.aim)},
            {"bank", slot.name()},      {"points", study.size()},
            {"choices", Json::array()}, {"skipped", Json::array()},
            {"columns", Json::array()}, {"unused_columns", list.unused_headings}};
  add_warnings(choosing.warnings, json);
  for (const Choice& choice : choosing.choices) {
    json["choices"].push_back(choice_json(choice, study, slot));
  }
  constexpr std::array<const char*, 3> kinds{"unjudged", "fails", "outranked"};
  for (const auto& [name, line, kind, reason] : choosing.skipped) {
    json["skipped"].push_back({{"part", name},
                               {"line", line},
                               {"kind", kinds.at(static_cast<std::size_t>(kind))},
                               {"reason", reason}});
  }
  for (const Column& column : list.columns) {
    json["columns"].push_back({{"field", name_of(column.field)},
                               {"heading", column.heading},
                               {"remark", how_it_is_read(column)}});
  }
  return json;
}

Json to_json(const SweepSummary& summary, const std::filesystem::path& csv,
             const Findings& common) {
  std::vector<std::string> warnings;
  for (const Finding& warning : common) {
    warnings.push_back(warning.text);
  }
  if (!summary.warned_points().empty()) {
    warnings.push_back(summary.warned_points());
  }
  Json worst = Json::array();
  for (const SweepSummary::Worst& each : summary.worst_points()) {
    worst.push_back({{"figure", each.figure},
                     {"is_least", each.is_least},
                     {"value", each.value},
                     {"limit", each.limit},
                     {"holds", each.holds},
                     {"fails_otherwise", each.fails_otherwise},
                     {"unjudged_points", each.unjudged_points},
                     {"where", each.point},
                     {"path", each.path},
                     {"bound", each.bound ? Json(*each.bound) : Json()},
                     {"checks", each.checks}});
  }
  // As bytes, since a path need not be UTF-8.
  const std::string path = csv.string();
  return {{"csv", std::vector<unsigned char>(path.begin(), path.end())},
          {"all_is_well", summary.all_is_well()},
          {"totals", summary.totals()},
          {"warnings", warnings},
          {"worst", worst}};
}

std::string json_line(const Sizing& sizing, const Study& study) {
  return json_line(to_json(sizing, study, false));
}

std::string json_line(const Choosing& choosing, const Study& study, const BankSlot& slot,
                      const PartsList& list) {
  return json_line(to_json(choosing, study, slot, list));
}

}  // namespace pwmstage
