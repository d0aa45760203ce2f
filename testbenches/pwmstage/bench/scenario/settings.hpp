#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "pwmstage/bench/results/figures.hpp"
#include "pwmstage/bench/scenario/curve.hpp"
#include "pwmstage/bench/scenario/keys.hpp"
#include "pwmstage/bench/scenario/limit.hpp"
#include "pwmstage/bench/scenario/part_name.hpp"
#include "pwmstage/bench/scenario/timer_program.hpp"
#include "pwmstage/bench/support/findings.hpp"

namespace pwmstage {

/// Whatever can be given a value: a key, a library's parameter, an image's variable, or one field
/// of an [expect] limit.
struct Target {
  enum class Kind : std::uint8_t {
    key,
    parameter,
    variable,
    lower_limit,
    upper_limit,
    expected_value,
    tolerance,
    span
  };

  Kind kind = Kind::key;
  std::string name;  ///< In full, and in lower case but for a part's or a variable's name
  Domain domain;
  Key key{};
  const Figure* figure = nullptr;
  PartName part{};  ///< Of a key

  /// Takes a name in any case. Throws InputError, naming a near one, if there is no such thing.
  static Target named(std::string_view name);

  /// The same for every spelling of one target.
  [[nodiscard]] std::string identity() const;
};

struct Entry {
  double number = 0;
  std::string text;
  std::string where;        ///< A file and line, or a command-line option
  bool is_implied = false;  ///< Carried over from the other spelling of the duties
  std::vector<CurvePoint> curve{};
  /// Written as a float, or a variable's that replaces such a one. Where an image does not say,
  /// this gives a variable its type.
  bool is_real = false;
  bool is_from_an_option = false;  ///< `where` cannot tell, since a file may have any name.
  bool is_bare = false;            ///< The user typed it with neither a prefix nor a unit.
};

struct Assignment {
  Target target;
  Entry entry;

  /// Throws InputError, with the mend, for a value that the target does not take.
  static Assignment parse(Target target, std::string_view text, std::string where);
};

/// The values that hold at one moment.
class Values {
 public:
  /// As in a file, where two spellings that exclude each other are a mistake.
  void add(const Assignment& assignment);
  /// As on the command line or in an event, where the spelling given wins.
  void override_with(const Assignment& assignment);
  void erase(Key key) { entries_.erase(key); }
  /// These with an axis's own on top of them.
  [[nodiscard]] Values under(const Values& own) const;

  [[nodiscard]] const Entry* find(Key key) const;
  [[nodiscard]] bool has(Key key) const { return find(key) != nullptr; }
  [[nodiscard]] bool has_any_in(std::string_view section) const;
  /// The key's default if it was not given, or zero if it has none.
  [[nodiscard]] double operator[](Key key) const;
  [[nodiscard]] const std::map<std::string, double, std::less<>>& parameters() const {
    return parameters_;
  }
  [[nodiscard]] const std::map<std::string, Entry>& variables() const { return variables_; }

 private:
  void make_way_for(Key key, const std::string& where);
  void imply(Key key, double value, const std::string& where);

  std::map<Key, Entry> entries_;
  std::map<std::string, double, std::less<>> parameters_;
  std::map<std::string, Entry> variables_;
};

struct EventSettings {
  double at = 0;
  std::vector<Assignment> changes;
  std::string where;
};

struct WriteSettings {
  double at = 0;
  bool is_at_clock = true;  ///< Not at a time
  RegisterWrite write{};
  std::string where;
};

/// What one [SECTION.NAME] gives.
struct PartSettings {
  PartName part;
  std::string where;
  bool is_from_an_option;
  Values values{};
  std::set<Key> rejected{};
};

/// A scenario as it was typed: each value is sound, but they have not been put together.
struct Settings {
  std::filesystem::path file;
  std::shared_ptr<const std::string> text;  ///< Of that file
  Values values;
  std::vector<PartSettings> banks;   ///< In the file's order, and then the command line's
  std::vector<PartSettings> axes;    ///< Likewise
  std::vector<PartSettings> inputs;  ///< Likewise, of the ADC

  std::vector<Limit> limits;
  std::vector<EventSettings> events;
  std::vector<WriteSettings> writes;
  std::map<std::string, std::string, std::less<>> section_places;
  std::vector<Topic> denied;  ///< By --deny
  bool trusts_firmware = false;
  std::set<Key> rejected;  ///< Given, with a mistake that has been reported
  /// Where the file gives each target a value, by its identity, and how it spells the name
  std::map<std::string, std::pair<std::string, std::string>> given_at;

  void add(const Assignment& assignment);
  void override_with(const Assignment& assignment);
  void erase(const Target& target);
  void set_rejected(const Target& target, bool is_rejected);

  [[nodiscard]] const PartSettings* find(const PartName& part) const;
  /// Adds the part if it is new. Throws InputError if it is one too many.
  PartSettings& open(const PartName& part, const Entry& cause);
  /// Whether [SECTION] itself has keys.
  [[nodiscard]] bool has_plain(const SectionKind& kind) const;
  /// Such as "the scenario has bulk and ceramic; did you mean bulk?", for a name that it lacks.
  [[nodiscard]] std::string advice_on(const PartName& unknown) const;
  /// The target that the command line means, which may call the plain section by its part's name.
  [[nodiscard]] Target meant_by(Target target) const;
  /// Zero if it has neither a value nor a default.
  [[nodiscard]] double value_of(const Target& target) const;
};

}  // namespace pwmstage
