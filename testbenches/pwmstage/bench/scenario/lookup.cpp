#include "pwmstage/bench/scenario/lookup.hpp"

#include <fmt/core.h>

#include "pwmstage/bench/support/quantity.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {

Lookup Lookup::within(const PartSettings& part) const {
  Lookup inner(settings_, part.values, diagnostics_);
  inner.part_ = &part;
  return inner;
}

Lookup Lookup::of_axis(const PartSettings* axis) const {
  Lookup inner = *this;
  inner.axis_ = axis;
  return inner;
}

const PartSettings* Lookup::owner_of(Key key) const {
  const bool is_its_own =
      axis_ != nullptr && is_of_an_axis(info(key).name) && (axis_->values.has(key) || !has(key));
  return is_its_own ? axis_ : part_;
}

std::string Lookup::name_of(Key key) const {
  const PartSettings* owner = owner_of(key);
  return owner != nullptr ? owner->part.spell(info(key).name) : std::string(info(key).name);
}

bool Lookup::has_section(std::string_view section) const {
  return settings_.section_places.count(section) != 0 || values_.has_any_in(section);
}

std::string Lookup::where(Key key) const {
  if (const Entry* entry = values_.find(key)) {
    return entry->where;
  }
  if (const PartSettings* owner = owner_of(key)) {
    return owner->where;
  }
  const auto section = settings_.section_places.find(split(info(key).name, '.').front());
  return section != settings_.section_places.end() ? section->second
                                                   : settings_.file.string() + ":1";
}

void Lookup::error(Key key, std::string_view message) const {
  diagnostics_.error(where(key), name_of(key), message);
}

void Lookup::warn(Topic topic, Key key, std::string_view message) const {
  diagnostics_.warn(topic, where(key), name_of(key), message);
}

void Lookup::doubt(Key key, std::string_view why, std::string_view likely) const {
  if (const Entry& entry = *values_.find(key); entry.is_bare) {
    error(key,
          fmt::format("{}: {}", why, both_spellings(entry.number, info(key).domain.unit, likely)));
  } else {
    warn(Topic::likely_slip, key, fmt::format(R"({}: did you mean "{}"?)", why, likely));
  }
}

bool Lookup::require(Key key, std::string_view reason) const {
  if (!mentions(key)) {
    error(key, fmt::format("this is missing{}{}: give it, such as \"{}\"",
                           reason.empty() ? "" : ", and ", reason, info(key).sample));
  }
  return has(key);
}

void Lookup::ignore(std::initializer_list<Key> keys, std::string_view reason, Topic topic) const {
  for (const Key key : keys) {
    if (const Entry* entry = values_.find(key); entry != nullptr && !entry->is_implied) {
      const std::string message = fmt::format("this has no effect {}", reason);
      const bool is_inherited = axis_ != nullptr && owner_of(key) == nullptr;
      is_inherited ? diagnostics_.warn_if_all_axes_do(topic, where(key), name_of(key), message)
                   : warn(topic, key, message);
    }
  }
}

}  // namespace pwmstage
