#pragma once

#include <string>
#include <utility>
#include <vector>

#include "tool/catalogue/listed_part.hpp"
#include "tool/study/study.hpp"

namespace pwmstage {

/// So many of a part: strings in parallel, each of parts in series.
struct Arrangement {
  int parallel = 1;
  int series = 1;

  [[nodiscard]] int count() const { return parallel * series; }
  /// Such as "4", or "6 (2s3p)".
  [[nodiscard]] std::string in_words() const;
};

/// What a string stands, where one part is at the bottom of its tolerance and the rest at the top.
double voltage_of_a_string(const ListedPart& part, int series);

/// The bank of a study that parts are tried in. It keeps its ambient, and whatever a list does not
/// give: its ESL, bias curve, thermal resistance and rated temperature.
class BankSlot {
 public:
  /// `name` may be empty where there is only one bank. Throws InputError if it is not plain which
  /// is meant, or if the study varies what a part decides.
  BankSlot(const Study& study, const std::string& name);

  /// Empty for a plain [capacitor].
  [[nodiscard]] const std::string& name() const { return part_.name; }
  /// Why the scenario's limits cannot be judged on this part, or nothing.
  [[nodiscard]] std::string lack_of(const ListedPart& part) const;
  /// What the scenario gives in the place of the list, and what neither gives.
  [[nodiscard]] std::vector<std::string> notes_on(const ListedPart& part) const;
  /// Each key and its value. `farads` is one part's capacitance, somewhere in its tolerance.
  [[nodiscard]] std::vector<std::pair<Key, std::string>> values_for(const ListedPart& part,
                                                                    Arrangement arrangement,
                                                                    double farads) const;
  /// Likewise, those of the scenario that stay.
  [[nodiscard]] std::vector<std::pair<Key, std::string>> values_kept_for(
      const ListedPart& part) const;
  [[nodiscard]] Target target(Key key) const;

  /// `study` has had no other part. The capacitance is the least that the part may have.
  void fit(const ListedPart& part, Arrangement arrangement, Study& study) const;
  void set(Key key, double value, Study& study) const;
  /// Whether a figure is this bank's voltage.
  [[nodiscard]] bool is_its_voltage(const std::string& path) const;

 private:
  [[nodiscard]] std::string lack_in_the_air(const ListedPart& part) const;
  [[nodiscard]] bool is_limited(std::string_view general) const;

  PartName part_;
  Values given_;
  std::optional<double> hottest_air_;  // Degrees Celsius
  std::vector<const Figure*> limited_;
};

}  // namespace pwmstage
