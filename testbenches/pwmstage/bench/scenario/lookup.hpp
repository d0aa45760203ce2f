#pragma once

#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>

#include "pwmstage/bench/scenario/diagnostics.hpp"
#include "pwmstage/bench/scenario/settings.hpp"

namespace pwmstage {

/// Reads a scenario's values, and reports what is wrong with them at the place they were given.
class Lookup {
 public:
  Lookup(const Settings& settings, const Values& values, Diagnostics& diagnostics)
      : settings_(settings), values_(values), diagnostics_(diagnostics) {}

  /// Reads the keys of one named part instead.
  [[nodiscard]] Lookup within(const PartSettings& part) const;
  /// Takes the values to be an axis's, with what it inherits. Null stands for a scenario with none.
  [[nodiscard]] Lookup of_axis(const PartSettings* axis) const;
  [[nodiscard]] bool is_of_a_named_axis() const { return axis_ != nullptr; }

  [[nodiscard]] const Settings& settings() const { return settings_; }
  [[nodiscard]] const Values& values() const { return values_; }
  [[nodiscard]] bool has(Key key) const { return values_.has(key); }
  /// Whether it was given at all, soundly or not.
  [[nodiscard]] bool mentions(Key key) const { return has(key) || is_rejected(key); }
  /// A rejected value has been reported, and nothing that follows from it should be.
  [[nodiscard]] bool is_rejected(Key key) const {
    return (part_ != nullptr ? part_->rejected : settings_.rejected).count(key) != 0 ||
           (axis_ != nullptr && axis_->rejected.count(key) != 0);
  }
  [[nodiscard]] bool has_section(std::string_view section) const;

  [[nodiscard]] double operator[](Key key) const { return values_[key]; }
  template <typename Quantity>
  [[nodiscard]] Quantity get(Key key) const {
    return Quantity::from_value(values_[key]);
  }
  template <typename Quantity>
  [[nodiscard]] std::optional<Quantity> given(Key key) const {
    return has(key) ? std::optional(get<Quantity>(key)) : std::nullopt;
  }

  /// With the name of the part, if it is of one.
  [[nodiscard]] std::string name_of(Key key) const;
  void error(Key key, std::string_view message) const;
  void warn(Topic topic, Key key, std::string_view message) const;
  /// For a value that no real part has. A bare number is refused, with its own spelling and the
  /// `likely` one. One that has its unit is taken as it stands, with a warning.
  void doubt(Key key, std::string_view why, std::string_view likely) const;
  /// Says whether the key has a sound value. `reason` is why it is needed, if that is not plain.
  bool require(Key key, std::string_view reason = {}) const;  // NOLINT(modernize-use-nodiscard)
  /// Warns of each of these that was given.
  void ignore(std::initializer_list<Key> keys, std::string_view reason,
              Topic topic = Topic::unused_key) const;

 private:
  [[nodiscard]] std::string where(Key key) const;
  /// The part that has the key, or would have to give it.
  [[nodiscard]] const PartSettings* owner_of(Key key) const;

  const Settings& settings_;
  const Values& values_;
  Diagnostics& diagnostics_;
  const PartSettings* part_ = nullptr;
  const PartSettings* axis_ = nullptr;
};

}  // namespace pwmstage
