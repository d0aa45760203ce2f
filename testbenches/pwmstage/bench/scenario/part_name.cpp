#include "pwmstage/bench/scenario/part_name.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {

std::optional<std::pair<PartName, std::string_view>> PartName::split(std::string_view path) {
  constexpr std::array kinds{&bank_kind, &axis_kind, &input_kind};
  const std::size_t dot = path.find('.');
  for (const SectionKind* kind : kinds) {
    if (dot != std::string_view::npos && lower_case(path.substr(0, dot)) == kind->section) {
      const std::string_view rest = path.substr(dot + 1);
      const std::string_view name = rest.substr(0, rest.find('.'));
      return std::pair(PartName{kind, std::string(name)},
                       rest.substr(std::min(name.size() + 1, rest.size())));
    }
  }
  return std::nullopt;
}

bool is_a_slip_for(std::string_view name, std::string_view other) {
  const std::string one = folded(name);
  const std::string two = folded(other);
  const bool are_words = std::max(one.size(), two.size()) >= 4 &&
                         (one + two).find_first_of("0123456789_") == std::string::npos;
  // Short names often differ in one letter on purpose.
  return are_words && !nearest(one, {two}).empty() &&
         (one.size() != two.size() || one.size() >= 7 ||
          std::is_permutation(one.begin(), one.end(), two.begin()));
}

void PartName::check() const {
  const std::string plain = folded(name);
  if (plain.empty() || plain.size() > limits::name_length ||
      plain.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") != std::string::npos) {
    throw InputError(fmt::format("{} cannot name {} {}: use up to {} of A to Z, 0 to 9, _ and -",
                                 in_quotes(name), kind == &bank_kind ? "a" : "an", kind->noun,
                                 limits::name_length));
  }
  // Stored scenarios may have an axis of these names.
  if (kind == &axis_kind && is_of_an_axis(plain) && plain != "driver" && plain != "gates") {
    throw InputError(fmt::format("the axis's name comes first, as in [axis.left.{}]", plain));
  }
  if (kind == &bank_kind && plain != "kind" &&
      find_key(std::string(kind->key_start) + plain) != nullptr) {
    throw InputError(fmt::format("{} is a key, so it cannot name a {} or hold a table",
                                 in_quotes(name), kind->noun));
  }
}

bool PartName::is(const PartName& other) const {
  return kind == other.kind && folded(name) == folded(other.name);
}

std::string PartName::spell(std::string_view key) const {
  return kind == nullptr
             ? std::string(key)
             : fmt::format("{}.{}.{}", kind->section, name, key.substr(kind->key_start.size()));
}

}  // namespace pwmstage
