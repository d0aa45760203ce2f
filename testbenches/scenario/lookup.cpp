#include "scenario/lookup.hpp"

#include <fmt/core.h>

#include "support/text.hpp"

namespace pwmstage {

bool Lookup::has_section(std::string_view section) const {
  return settings_.section_places.count(section) != 0 || values_.has_any_in(section);
}

std::string Lookup::where(Key key) const {
  if (const Entry* entry = values_.find(key)) {
    return entry->where;
  }
  const auto section = settings_.section_places.find(split(info(key).name, '.').front());
  return section != settings_.section_places.end() ? section->second
                                                   : settings_.file.string() + ":1";
}

void Lookup::error(Key key, std::string_view message) const {
  diagnostics_.error(where(key), info(key).name, message);
}

void Lookup::warn(Key key, std::string_view message) const {
  diagnostics_.warn(where(key), info(key).name, message);
}

bool Lookup::require(Key key, std::string_view reason) const {
  if (!mentions(key)) {
    error(key, fmt::format("this is missing{}{}: give it, such as \"{}\"",
                           reason.empty() ? "" : ", and ", reason, info(key).sample));
  }
  return has(key);
}

void Lookup::ignore(std::initializer_list<Key> keys, std::string_view reason) const {
  for (const Key key : keys) {
    if (const Entry* entry = values_.find(key); entry != nullptr && !entry->is_implied) {
      warn(key, fmt::format("this has no effect {}", reason));
    }
  }
}

}  // namespace pwmstage
