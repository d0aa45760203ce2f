#include "tool/output/report_inputs.hpp"

#include <fmt/core.h>

#include <boost/crc.hpp>
#include <fstream>
#include <iterator>
#include <map>
#include <nlohmann/json.hpp>

#include "pwmstage/bench/parts/part_kind.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

struct Invocation {
  std::string version;
  std::vector<std::string> arguments;
};

Invocation& invocation() {
  static Invocation kept;
  return kept;
}

Json value_json(const KeyInfo& key, const Entry* entry, double number) {
  const Domain& domain = key.domain;
  Json json{{"text", entry != nullptr ? entry->text : std::string(key.sample)},
            {"from", entry != nullptr ? entry->where : "default"}};
  if (starts_with(key.name, "registers.")) {
    json["text"] = fmt::format("0x{0:04X} ({0})", static_cast<unsigned>(number));
  } else if (domain.kind == Domain::Kind::number) {
    json["number"] = number;
    json["unit"] = symbol_of(domain.unit);
    json["text"] = brief(number, domain.unit);
  } else if (domain.kind == Domain::Kind::word || domain.kind == Domain::Kind::flag) {
    json["text"] = split(domain.words, ' ').at(static_cast<std::size_t>(number));
  }
  return json;
}

/// An image sets its own clock, and has none of a library's keys. Nor has a library any of its.
bool is_for_other_firmware(Key key, const Values& values) {
  const bool is_a_librarys = key >= Key::firmware_library && key < Key::firmware_image;
  return values.has(Key::firmware_image) ? is_a_librarys || starts_with(info(key).name, "pwm.")
                                         : key > Key::firmware_image && key < Key::adc_signal;
}

/// Those that are given, and the defaults of their sections. `belongs` picks the keys.
template <typename Belongs>
Json values_json(const Values& values, const Belongs& belongs) {
  Json json = Json::object();
  for (const KeyInfo& key : all_keys()) {
    const Entry* entry = values.find(key.key);
    const std::string_view section = key.name.substr(0, key.name.find('.'));
    const bool is_unused =
        (key.key == Key::protection_hysteresis && values[Key::protection_action] != 0) ||
        (key.key == Key::driver_low_input && values[Key::driver_inputs] == 1) ||
        is_for_other_firmware(key.key, values) || (section == "pwm" && values.has(Key::gates_file));
    const bool has_a_default =
        key.role == KeyInfo::Role::defaults_to_sample && !is_unused &&
        (values.has_any_in(section) || key.key == Key::pwm_clock || key.key == Key::bridge_legs);
    if (belongs(key.name) && (entry != nullptr || has_a_default)) {
      json[std::string(key.name)] = value_json(key, entry, values[key.key]);
    }
  }
  return json;
}

bool is_of_a_bank(std::string_view key) { return starts_with(key, bank_kind.key_start); }

void add_parts(const Settings& settings, Json& json) {
  const auto add = [&json](const char* kind, const std::string& name, Json values) {
    json[kind].push_back({{"name", name}, {"values", std::move(values)}, {"own", Json::array()}});
  };
  if (settings.has_plain(bank_kind)) {
    add("banks", "", values_json(settings.values, is_of_a_bank));
  }
  for (const PartSettings& bank : settings.banks) {
    add("banks", bank.part.name, values_json(bank.values, is_of_a_bank));
  }
  for (const PartSettings& input : settings.inputs) {
    const Json values = values_json(
        input.values, [](std::string_view key) { return starts_with(key, input_kind.key_start); });
    for (const auto& [key, value] : values.items()) {
      json["shared"][input.part.spell(key)] = value;
    }
  }
  for (const auto& [name, value] : settings.values.variables()) {
    json["shared"]["firmware.variables." + name] = {{"text", value.text}, {"from", value.where}};
  }
  if (settings.axes.empty()) {
    add("axes", "", values_json(settings.values, is_of_an_axis));
  }
  for (const PartSettings& axis : settings.axes) {
    add("axes", axis.part.name, values_json(settings.values.under(axis.values), is_of_an_axis));
    for (const KeyInfo& key : all_keys()) {
      if (axis.values.has(key.key)) {
        json["axes"].back()["own"].push_back(key.name);
      }
    }
  }
}

Json part_kinds_json() {
  Json kinds = Json::array();
  for (const PartKind* kind : part_kinds()) {
    Json& json = kinds.emplace_back(Json{{"section", kind->section()},
                                         {"title", kind->title()},
                                         {"elements", Json::array()},
                                         {"notes", Json::array()}});
    const Symbol symbol = kind->symbol();
    for (const auto& [shape, key] : symbol.elements) {
      json["elements"].push_back({{"shape", shape}, {"key", key}});
    }
    for (const auto& [key, text] : symbol.notes) {
      json["notes"].push_back({{"key", key}, {"text", text}});
    }
  }
  return kinds;
}

void add_lists(const Settings& settings, Json& json) {
  constexpr std::size_t most = 200;
  for (const Limit& typed : settings.limits) {
    const Limit limit = typed.as_a_band();
    json["limits"].push_back({{"figure", limit.figure->path},
                              {"unit", symbol_of(limit.figure->unit)},
                              {"min", limit.min ? Json(*limit.min) : Json()},
                              {"max", limit.max ? Json(*limit.max) : Json()},
                              {"from", limit.where}});
  }
  for (std::size_t index = 0; index < std::min(settings.events.size(), most); ++index) {
    Json changes = Json::object();
    for (const auto& [target, entry] : settings.events[index].changes) {
      changes[target.name] = entry.text;
    }
    json["events"].push_back({{"at", settings.events[index].at}, {"set", changes}});
  }
  json["event_count"] = settings.events.size();
  json["write_count"] = settings.writes.size();
  json["parameters"] = settings.values.parameters();
}

/// It leaves the scenario's own text, which has a checksum.
void respell(Json& json, const std::map<std::string, std::string, std::greater<>>& spellings) {
  if (json.is_string()) {
    for (const auto& [whole, shown] : spellings) {
      json = replaced(json.get_ref<const std::string&>(), whole, shown);
    }
  } else if (json.is_structured()) {
    const bool is_a_file = json.contains("crc32");
    for (const auto& [key, inner] : json.items()) {
      if (!is_a_file || key != "text") {
        respell(inner, spellings);
      }
    }
  }
}

}  // namespace

void note_invocation(std::string version, std::vector<std::string> arguments) {
  invocation() = {std::move(version), std::move(arguments)};
}

Json describe_file(const std::filesystem::path& path, std::string_view text) {
  constexpr std::size_t longest = 200'000;
  boost::crc_32_type checksum;
  checksum.process_bytes(text.data(), text.size());
  return {{"name", printable(path.string())},
          {"bytes", text.size()},
          {"crc32", fmt::format("{:08x}", checksum.checksum())},
          {"text", text.size() <= longest ? Json(text) : Json()}};
}

Json describe_inputs(const Settings& settings, const std::vector<std::filesystem::path>& firmware) {
  Json json{{"version", invocation().version},
            {"arguments", invocation().arguments},
            {"scenario", describe_file(settings.file, *settings.text)},
            {"shared", values_json(settings.values, [](std::string_view key) {
               return !is_of_a_bank(key) && !is_of_an_axis(key);
             })}};
  for (const char* list : {"banks", "axes", "limits", "events", "firmware"}) {
    json[list] = Json::array();
  }
  add_parts(settings, json);
  add_lists(settings, json);
  json["part_kinds"] = part_kinds_json();
  for (const std::filesystem::path& library : firmware) {
    std::ifstream file(library, std::ios::binary);
    json["firmware"]
        .emplace_back(describe_file(library.filename(),
                                    std::string(std::istreambuf_iterator<char>(file), {})))
        .erase("text");
  }
  return json;
}

void hide_folders(Json& json) {
  namespace fs = std::filesystem;
  std::error_code ignored;
  const fs::path here = fs::current_path(ignored);
  std::map<std::string, std::string, std::greater<>> spellings;  // A folder comes after its files.
  for (const std::string& argument : invocation().arguments) {
    const fs::path path = argument.substr(starts_with(argument, "/") ? 0 : argument.rfind('=') + 1);
    if (path.is_absolute() && path.has_filename()) {
      const fs::path inside = path.lexically_normal().lexically_relative(here);
      spellings[path.string()] =
          (inside.empty() || *inside.begin() == ".." ? path.filename() : inside).string();
    }
  }
  respell(json, spellings);
}

Json describe_keys(const Study& study) {
  Json keys = Json::array();
  for (const Target& key : study.keys()) {
    const Variation* varied =
        keys.size() < study.variations().size() ? &study.variations()[keys.size()] : nullptr;
    keys.push_back(
        {{"name", key.name},
         {"unit", symbol_of(key.domain.unit)},
         {"is_number", key.domain.kind == Domain::Kind::number},
         {"is_spread", varied == nullptr},
         {"spread",
          varied != nullptr ? 0 : study.spreads()[keys.size() - study.variations().size()].share},
         {"is_logarithmic", varied != nullptr && varied->is_logarithmic()},
         {"size", varied != nullptr ? varied->size() : 0},
         {"first", varied != nullptr ? (*varied)[0] : ""},
         {"last", varied != nullptr ? (*varied)[varied->size() - 1] : ""}});
  }
  return keys;
}

}  // namespace pwmstage
