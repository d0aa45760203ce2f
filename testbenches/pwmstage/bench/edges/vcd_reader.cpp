// Reads the changes of a value change dump, as IEEE 1364 has it, with VHDL's nine levels too.

#include <fmt/core.h>

#include <algorithm>

#include "pwmstage/bench/edges/pin_recorder.hpp"
#include "pwmstage/bench/edges/vcd_header.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

bool is_a_level(char sign) {
  return sign == '0' || sign == '1' ||
         std::string_view("xzXZuUwWlLhH-").find(sign) != std::string_view::npos;
}

std::optional<bool> level_of(char sign) {
  if (sign == '1' || sign == 'H' || sign == 'h') {
    return true;
  }
  return sign == '0' || sign == 'L' || sign == 'l' ? std::optional(false) : std::nullopt;
}

class ChangeReader {
 public:
  ChangeReader(VcdWords& words, VcdHeader header) : words_(words), header_(std::move(header)) {}

  GateFile read() {
    for (std::string_view word = words_.next(); !word.empty(); word = words_.next()) {
      if (word[0] == '#') {
        take_time(word);
      } else if (is_a_level(word[0])) {
        take_value(word.substr(0, 1), word.substr(1));
      } else if (word[0] == '$') {
        take_keyword(word);
      } else {
        take_wide_value(word);
      }
    }
    if (is_in_a_block_) {
      throw InputError("the file ends before the $end of its values, so it has been cut");
    }
    return recorder_.finish();
  }

 private:
  [[noreturn]] static void refuse(std::string_view word, std::string_view why) {
    throw InputError(fmt::format("{} {}, so the file is cut or damaged", in_quotes(word), why));
  }

  void take_time(std::string_view word) {
    const std::optional<std::uint64_t> time = whole_number(word.substr(1));
    if (!time) {
      refuse(word, "is no time");
    }
    if (!is_off_) {
      recorder_.move_to(static_cast<long double>(*time), header_.femtoseconds_a_unit);
    }
  }

  void take_keyword(std::string_view word) {
    if (word == "$comment") {
      while (words_.next_within("a comment") != "$end") {
      }
    } else if (word == "$dumpon" && is_off_) {
      throw InputError("the dump was off until here, so what the gates did meanwhile is not known");
    } else if (starts_with(word, "$dump") || word == "$end") {
      is_in_a_block_ = word != "$end";
      is_off_ |= word == "$dumpoff";
    } else {
      refuse(word, "does not belong among the values");
    }
  }

  /// A vector, a real number or a string, whose code is the next word.
  void take_wide_value(std::string_view word) {
    const bool is_a_vector = word[0] == 'b' || word[0] == 'B';
    if (is_a_vector ? word.size() == 1 || !std::all_of(word.begin() + 1, word.end(), is_a_level)
                    : std::string_view("rRsS").find(word[0]) == std::string_view::npos) {
      refuse(word, "is no value");
    }
    value_ = is_a_vector ? word.substr(1) : "x";
    take_value(value_, words_.next_within("a value"));
  }

  void take_value(std::string_view value, std::string_view word) {
    const VcdHeader::Code code = VcdHeader::code_of(word);
    if (!std::binary_search(header_.codes.begin(), header_.codes.end(), code)) {
      refuse(word.empty() ? value : word,
             word.empty() ? "lacks its signal's code" : "is the code of no signal");
    }
    for (std::size_t pin = 0; pin < pin_count; ++pin) {
      if (const auto& own = header_.pins[pin]; own && own->code == code && !is_off_) {
        // A short value goes on to the left with zeros, unless it begins with x or z.
        const char beyond = level_of(value[0]) ? '0' : value[0];
        recorder_.set(
            pin, level_of(own->bit < value.size() ? value[value.size() - 1 - own->bit] : beyond));
      }
    }
  }

  VcdWords& words_;
  VcdHeader header_;
  PinRecorder recorder_;
  std::string value_;
  bool is_in_a_block_ = false;
  bool is_off_ = false;
};

}  // namespace

GateFile read_vcd(std::istream& stream, const PinNames& names) {
  VcdWords words(stream);
  try {
    return ChangeReader(words, read_vcd_header(words, names)).read();
  } catch (const UnknownPins&) {
    throw;
  } catch (const InputError& error) {
    throw InputError(fmt::format("line {}: {}", words.line(), error.what()));
  }
}

}  // namespace pwmstage
