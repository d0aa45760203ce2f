#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

namespace pwmstage::chip {

struct Remark {
  enum class Kind : std::uint8_t {
    as_on_the_chip,  ///< A real chip would do the same, in silence.
    not_modelled,    ///< The program may not have got what a real chip would give it.
    unwired,         ///< Likewise, for want of something on the board.
    past_a_rating,
  };

  Kind kind;
  std::string text;
};

/// What the program did that the model lacks, or that the chip would ignore in silence.
class Remarks {
 public:
  /// Each text is kept once, and a program cannot make the list grow without end.
  void add(std::string text, Remark::Kind kind = Remark::Kind::as_on_the_chip) {
    constexpr std::ptrdiff_t most_of_a_kind = 100;
    if (std::none_of(all_.begin(), all_.end(),
                     [&](const Remark& each) { return each.text == text; }) &&
        std::count_if(all_.begin(), all_.end(),
                      [kind](const Remark& each) { return each.kind == kind; }) < most_of_a_kind) {
      all_.push_back({kind, std::move(text)});
    }
  }
  [[nodiscard]] const std::vector<Remark>& all() const { return all_; }

 private:
  std::vector<Remark> all_;
};

}  // namespace pwmstage::chip
