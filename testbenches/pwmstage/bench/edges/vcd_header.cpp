#include "pwmstage/bench/edges/vcd_header.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <functional>

#include "pwmstage/bench/edges/pin_recorder.hpp"
#include "pwmstage/bench/support/limits.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

/// A name, and the indices of its first and last bit if it has any.
struct Reference {
  std::string name;
  std::optional<std::pair<long, long>> bits;

  explicit Reference(std::string_view text) : name(text) {
    const std::size_t open = text.rfind('[');
    if (open == std::string_view::npos || text.back() != ']') {
      return;
    }
    const auto ends = split(text.substr(open + 1, text.size() - open - 2), ':');
    const auto read = [](std::string_view digits, int& index) {
      const auto [end, error] =
          std::from_chars(digits.data(), digits.data() + digits.size(), index);
      return error == std::errc() && end == digits.data() + digits.size();
    };
    if (int first = 0, last = 0; read(ends.front(), first) && read(ends.back(), last)) {
      name.resize(open);
      bits = {first, last};
    }
  }
};

/// Looks for one pin's signal among the definitions. A name may leave out the outer scopes, and
/// then means the outermost signal that it fits.
class PinSearch {
 public:
  explicit PinSearch(const std::string& name) : name_(name), wanted_(replaced(name, " [", "[")) {}

  void consider(const Reference& signal, std::size_t width, VcdHeader::Code code) {
    const auto skipped = scopes_before(signal.name, wanted_.name);
    if (!skipped) {
      return;
    }
    const auto [left, right] = signal.bits.value_or(std::pair(static_cast<long>(width) - 1, 0L));
    const long index = wanted_.bits ? wanted_.bits->first : right;
    if (!wanted_.bits && width > 1) {
      too_wide_ = fmt::format("{} has {} bits: name one, as in {}[{}]", in_quotes(signal.name),
                              width, printable(name_), right);
    } else if (index >= std::min(left, right) && index <= std::max(left, right)) {
      take({code, static_cast<std::size_t>(std::abs(index - right))}, signal.name, *skipped);
    }
  }

  [[nodiscard]] const std::optional<VcdHeader::Pin>& pin() const { return pin_; }

  /// Why it has not found just one, or nothing.
  [[nodiscard]] std::string complaint(const std::vector<std::string>& names) const {
    if (pin_) {
      return rival_.empty() ? ""
                            : fmt::format("{} could be {} or {}: give its whole name",
                                          in_quotes(name_), in_quotes(found_), in_quotes(rival_));
    }
    return too_wide_.empty() ? advice_on_pin(name_, "signal", names) : too_wide_;
  }

 private:
  /// How many scopes `whole` has ahead of `end`, if it ends so. A difference in case counts as
  /// many.
  static std::optional<std::size_t> scopes_before(std::string_view whole, std::string_view end) {
    for (std::size_t scopes = 0;; ++scopes) {
      if (is_the_name(whole, end)) {
        return scopes + (whole == end ? 0 : limits::vcd_nesting);
      }
      const std::size_t dot = whole.find('.');
      if (dot == std::string_view::npos) {
        return std::nullopt;
      }
      whole.remove_prefix(dot + 1);
    }
  }

  void take(VcdHeader::Pin pin, const std::string& name, std::size_t skipped) {
    if (!pin_ || skipped < skipped_) {
      pin_ = pin;
      found_ = name;
      rival_.clear();
      skipped_ = skipped;
    } else if (skipped == skipped_ && pin.code != pin_->code) {
      rival_ = name;
    }
  }

  std::string name_;
  Reference wanted_;
  std::optional<VcdHeader::Pin> pin_;
  std::string found_;
  std::string rival_;
  std::string too_wide_;
  std::size_t skipped_ = 0;
};

class HeaderReader {
 public:
  HeaderReader(VcdWords& words, const PinNames& names) : words_(words) {
    for (std::size_t pin = 0; pin < pin_count; ++pin) {
      if (!names.at(pin).empty()) {
        searches_.emplace_back(pin, PinSearch(names.at(pin)));
      }
    }
  }

  VcdHeader read() {
    bool has_begun = false;
    for (std::string keyword; keyword != "$enddefinitions";) {
      keyword = replaced(words_.next_within("its definitions"), "\uFEFF", "");
      if (starts_with(keyword, "$")) {
        has_begun = true;
        take(keyword, arguments_of(keyword));
      } else if (has_begun) {
        throw InputError(
            fmt::format("{} is no definition, so the file is damaged", in_quotes(keyword)));
      }
    }
    if (header_.femtoseconds_a_unit == 0) {
      throw InputError("there is no $timescale before this, so its times have no unit");
    }
    std::vector<std::pair<std::size_t, std::string>> unknown;
    for (const auto& [pin, search] : searches_) {
      header_.pins.at(pin) = search.pin();
      if (std::string why = search.complaint(names_); !why.empty()) {
        unknown.emplace_back(pin, std::move(why));
      }
    }
    if (!unknown.empty()) {
      throw UnknownPins(std::move(unknown));
    }
    std::sort(header_.codes.begin(), header_.codes.end());
    return std::move(header_);
  }

 private:
  /// The first few of the words up to $end.
  std::vector<std::string> arguments_of(const std::string& keyword) {
    std::vector<std::string> arguments;
    for (std::string_view word; (word = words_.next_within(printable(keyword))) != "$end";) {
      if (arguments.size() < 16) {
        arguments.emplace_back(word.substr(0, limits::vcd_name_length));
      }
    }
    return arguments;
  }

  void take(const std::string& keyword, const std::vector<std::string>& arguments) {
    if (keyword == "$timescale") {
      take_timescale(lower_case(joined(arguments, "")));
    } else if (keyword == "$scope") {
      if (scopes_.size() == limits::vcd_nesting) {
        throw InputError(fmt::format("scopes may nest {} deep at most", limits::vcd_nesting));
      }
      scopes_.push_back(arguments.size() > 1 ? arguments[1] + '.' : "");
    } else if (keyword == "$upscope" && !scopes_.empty()) {
      scopes_.pop_back();
    } else if (keyword == "$var") {
      take_signal(arguments);
    }
  }

  void take_timescale(std::string_view text) {
    const std::size_t digits = std::min(text.find_first_not_of("0123456789"), text.size());
    long double scale = static_cast<long double>(whole_number(text.substr(0, digits)).value_or(0));
    for (const std::string_view unit : {"fs", "ps", "ns", "us", "ms", "s"}) {
      if (text.substr(digits) == unit && scale > 0) {
        header_.femtoseconds_a_unit = scale;
        return;
      }
      scale *= 1000;
    }
    throw InputError(fmt::format("{} is no time scale, such as 1ns", in_quotes(text)));
  }

  /// Its arguments are its type, its width, its code, its name and any range.
  void take_signal(const std::vector<std::string>& arguments) {
    const std::uint64_t width =
        arguments.size() < 4 ? UINT64_MAX : whole_number(arguments[1]).value_or(UINT64_MAX);
    if (width > INT32_MAX) {
      throw InputError("this $var lacks its width, its code or its name, so the file is damaged");
    }
    if (header_.codes.size() == limits::vcd_signals) {
      throw InputError(
          fmt::format("a VCD may have {} signals at most: dump fewer", limits::vcd_signals));
    }
    header_.codes.push_back(VcdHeader::code_of(arguments[2]));
    if (starts_with(arguments[0], "real") || arguments[0] == "string" || arguments[0] == "event") {
      return;
    }
    std::string name = joined(scopes_, "");
    for (std::size_t word = 3; word < arguments.size(); ++word) {
      name += arguments[word].substr(arguments[word][0] == '\\' ? 1 : 0);
    }
    const Reference signal(
        replaced(name, "][0:0]", "]"));  // An element of an array may be one bit.
    for (auto& [pin, search] : searches_) {
      search.consider(signal, width, header_.codes.back());
    }
    // Those that are kept serve only to advise on a wrong name.
    if (constexpr std::size_t most_bytes = 4'000'000;
        (name_bytes_ += name.size() + sizeof(name)) < most_bytes) {
      names_.push_back(std::move(name));
    }
  }

  VcdWords& words_;
  VcdHeader header_;
  std::vector<std::pair<std::size_t, PinSearch>> searches_;
  std::vector<std::string> scopes_;
  std::vector<std::string> names_;
  std::size_t name_bytes_ = 0;
};

}  // namespace

VcdHeader::Code VcdHeader::code_of(std::string_view word) {
  if (word.size() > sizeof(Code)) {
    return std::hash<std::string_view>()(word);
  }
  Code code = 0;
  for (const char sign : word) {
    code = code << 8U | static_cast<unsigned char>(sign);
  }
  return code;
}

VcdHeader read_vcd_header(VcdWords& words, const PinNames& names) {
  return HeaderReader(words, names).read();
}

}  // namespace pwmstage
