#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "pwmstage/bench/scenario/settings.hpp"

namespace pwmstage {

/// Throws InputError if one end of a range lacks the other's prefix, and most likely needs it, as
/// in 10:40kHz, or is any other slip. Returns a doubt of how they are spelt, or nothing.
std::string check_ends(std::string_view from, std::string_view to, const Target& target);

/// The values of one --vary.
class Variation {
 public:
  /// From KEY=FROM:TO:COUNT[:log] or KEY=A,B,C. Throws InputError for one that is neither.
  explicit Variation(std::string_view argument);

  [[nodiscard]] const Target& target() const { return target_; }
  [[nodiscard]] std::uint64_t size() const { return list_.empty() ? count_ : list_.size(); }
  [[nodiscard]] bool is_logarithmic() const { return is_logarithmic_; }
  /// Whether no value was typed with a prefix or a unit.
  [[nodiscard]] bool is_bare() const { return is_bare_; }
  /// A number in SI units, or a word. It may lie outside the key's domain.
  [[nodiscard]] std::string operator[](std::uint64_t index) const;
  [[nodiscard]] const Findings& warnings() const { return warnings_; }

 private:
  void parse_range(const std::vector<std::string_view>& parts);
  void warn(Topic topic, const std::string& message);
  void parse_list(std::string_view text);

  Target target_;
  std::vector<std::string> list_;
  Findings warnings_;
  double from_ = 0;
  double to_ = 0;
  std::uint64_t count_ = 0;
  bool is_logarithmic_ = false;
  bool is_bare_ = true;
};

/// One --spread: a key's value, scattered evenly within a share of itself either way.
struct Spread {
  /// From KEY=20%. Throws InputError for anything else.
  explicit Spread(std::string_view argument);

  Target target;
  double share;
};

}  // namespace pwmstage
