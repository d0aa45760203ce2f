#include <fmt/core.h>

#include <algorithm>

#include "pwmstage/bench/scenario/reader.hpp"
#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/support/quantity.hpp"
#include "pwmstage/bench/support/source_text.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {

std::pair<Target, std::string> split_option(std::string_view option, std::string_view argument) {
  const std::string text = decode_text(argument);
  const std::size_t equals = text.find('=');
  if (equals == std::string::npos) {
    throw InputError(fmt::format("{} {}: write KEY=VALUE", option, in_quotes(text)));
  }
  std::string key = text.substr(0, equals);
  key.erase(std::remove(key.begin(), key.end(), '"'), key.end());
  const std::string_view value = without_quotes(std::string_view(text).substr(equals + 1));
  try {
    return {Target::named(key), std::string(value)};
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}: {}", option, key, error.what()));
  }
}

void excuse(const Target& target, Settings& settings, Diagnostics& diagnostics) {
  if (const auto given = settings.given_at.find(target.identity());
      given != settings.given_at.end()) {
    diagnostics.withdraw(given->second.first, given->second.second);
    settings.set_rejected(target, false);
  }
}

void apply_overrides(Settings& settings, const std::vector<std::string>& overrides,
                     Diagnostics& diagnostics) {
  std::vector<Target> earlier;
  for (const std::string& argument : overrides) {
    std::optional<Target> target;
    try {
      const auto [typed, text] = split_option("--set", argument);
      const Target& found = target.emplace(settings.meant_by(typed));
      for (const Target& other : earlier) {
        if (exclude_each_other(other.key, found.key) && other.part.is(found.part)) {
          diagnostics.warn(Topic::unused_key, "--set", found.name,
                           fmt::format("this replaces {}", other.name));
        }
      }
      earlier.push_back(found);
      excuse(found, settings, diagnostics);
      Assignment assignment = parse_typed(found, found.name, text, "--set", diagnostics);
      assignment.entry.is_from_an_option = true;
      settings.override_with(assignment);
    } catch (const InputError& error) {
      if (target) {
        diagnostics.error("--set", target->name, error.what());
        settings.set_rejected(*target, true);
      } else {
        diagnostics.error("", "", error.what());
      }
    }
  }
}

}  // namespace pwmstage
