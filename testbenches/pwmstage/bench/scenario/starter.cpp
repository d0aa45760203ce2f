#include "pwmstage/bench/scenario/starter.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "pwmstage/bench/scenario/part_name.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

constexpr std::string_view opening =
    R"(# A pwmstage scenario. A quantity is a string with a unit, or a bare number in SI units.
# An omitted parasitic is zero. Remove a line's # to use it.

)";

constexpr std::string_view lists = R"(
# [capacitor.ceramic]           # One more bank, with any of [capacitor]'s keys; up to 16
# capacitance = "4.7 uF"
# esr = "5 mOhm"
# count = 10

# [axis.left]                   # One of up to 8 drives on the link, with the tables above
# [axis.right.pwm]              # Another, which overrides keys of pwm, drive, gates, driver,
# phase = "90 deg"              # bridge, load, motor or protection

# [registers]                   # Instead of [drive]: a running timer, in any order. Paste what
# CR1 = 0x00A1                  # gdb prints for `p/x *TIM1`, or list names and values
# ARR = 4200

# [firmware.parameters]         # Numbers that a library asks for by name
# gain = 0.5

# [firmware.variables]          # An image's global variables, set when main begins
# setpoint = 2.5

# [expect]                      # Limits on any figure that --json shows
# "capacitor_current.rms" = { min = "1 A", max = "6 A" }

# [[event]]                     # Changes at a time; needs run.duration
# at = "10 ms"
# set = { "drive.duty" = 0.2 }

# [[write]]                     # A register write, at a time or, as an integer, a clock
# at = 0
# register = "CCR1"
# value = 2100
)";

std::string line_for(const KeyInfo& key, std::string_view leaf) {
  const bool is_bare = key.domain.kind == Domain::Kind::flag ||
                       key.domain.kind == Domain::Kind::curve ||
                       key.sample.find_first_not_of("0123456789.") == std::string_view::npos;
  const std::string setting = fmt::format(
      "{}{} = {}", key.role == KeyInfo::Role::typical || key.key == Key::format ? "" : "# ", leaf,
      is_bare ? std::string(key.sample) : in_quotes(key.sample));
  std::string remark(key.meaning);
  if (key.domain.kind == Domain::Kind::word) {
    remark += fmt::format(": {}", joined(split(key.domain.words, ' '), ", "));
  }
  const bool is_default = key.role == KeyInfo::Role::defaults_to_sample && key.key != Key::format;
  return fmt::format("{:31} # {}{}\n", setting, remark, is_default ? " (default shown)" : "");
}

bool is_in_use(std::string_view section) {
  return std::any_of(all_keys().begin(), all_keys().end(), [section](const KeyInfo& key) {
    return key.role == KeyInfo::Role::typical && split(key.name, '.').front() == section;
  });
}

}  // namespace

std::string starter_scenario() {
  std::string text(opening);
  std::string_view section;
  for (const KeyInfo& key : all_keys()) {
    const auto parts = split(key.name, '.');
    if (parts.front() == "registers") {  // A few stand for them all, in `lists`.
      continue;
    }
    if (parts.size() > 1 && parts.front() != section) {
      section = parts.front();
      text += fmt::format("\n{}[{}]\n", is_in_use(section) ? "" : "# ",
                          section == input_kind.section ? "adc.IN0" : section);
    }
    text += line_for(key, parts.back());
  }
  return text + std::string(lists);
}

}  // namespace pwmstage
