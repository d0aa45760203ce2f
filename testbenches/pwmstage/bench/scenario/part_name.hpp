#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "pwmstage/bench/scenario/keys.hpp"
#include "pwmstage/bench/support/limits.hpp"

namespace pwmstage {

/// A kind of part of which a scenario may have several, each under [SECTION.NAME]. Its keys are in
/// the table once, and every name has them all.
struct SectionKind {
  std::string_view section;
  std::string_view key_start;  ///< What the table's names have in the place of SECTION.NAME.
  std::string_view noun;
  std::string_view plural;
  std::size_t most;
  std::string_view plain_name;  ///< Of the part that [SECTION] itself gives, beside named ones
};

inline constexpr SectionKind bank_kind{"capacitor", "capacitor.",  "bank",
                                       "banks",     limits::banks, "main"};
inline constexpr SectionKind axis_kind{"axis", "", "axis", "axes", limits::axes, ""};
inline constexpr SectionKind input_kind{"adc", "adc.", "ADC input", "ADC inputs", 16, ""};

/// Whether one part's name is another's with letters swapped, dropped or doubled. Parts that are
/// numbered or lettered differ in other ways.
bool is_a_slip_for(std::string_view name, std::string_view other);

/// Which part a key is of. It has no kind where the key is the scenario's own.
struct PartName {
  const SectionKind* kind = nullptr;
  std::string name;  ///< As it was typed

  /// Splits SECTION.NAME.REST, where REST may be missing. The name is not checked.
  static std::optional<std::pair<PartName, std::string_view>> split(std::string_view path);

  /// Throws InputError unless a part can have this name.
  void check() const;
  /// Whatever their case, and with - for _.
  [[nodiscard]] bool is(const PartName& other) const;
  /// Such as capacitor.bulk.esr, for capacitor.esr.
  [[nodiscard]] std::string spell(std::string_view key) const;
};

}  // namespace pwmstage
