#pragma once

#include <istream>
#include <string>
#include <string_view>
#include <vector>

#include "pwmstage/bench/support/errors.hpp"

namespace pwmstage {

/// Cuts a stream into the words between its white space, and counts its lines.
class VcdWords {
 public:
  explicit VcdWords(std::istream& stream) : stream_(stream), buffer_(longest_word) {}

  /// Empty at the end. It holds until the next call.
  std::string_view next() {
    for (; has_more(place_) && is_space(buffer_[place_]); ++place_) {
      lines_passed_ += buffer_[place_] == '\n' ? 1 : 0;
    }
    std::size_t length = 0;
    while (has_more(place_ + length) && !is_space(buffer_[place_ + length])) {
      ++length;
    }
    place_ += length;
    line_ = length > 0 ? lines_passed_ + 1 : line_;
    return {buffer_.data() + place_ - length, length};
  }

  /// Throws InputError at the end. `within` is what the file then stops in the middle of.
  std::string_view next_within(std::string_view within) {
    const std::string_view word = next();
    if (word.empty()) {
      throw InputError("the file ends within " + std::string(within) + ", so it has been cut");
    }
    return word;
  }

  /// That of the last word.
  [[nodiscard]] std::size_t line() const { return line_; }

 private:
  static constexpr std::size_t longest_word = std::size_t{1} << 20U;

  static bool is_space(char sign) { return sign == ' ' || (sign >= '\t' && sign <= '\r'); }

  bool has_more(std::size_t place) { return place < end_ || refill(); }

  /// Moves the word in hand to the buffer's start, and reads on after it.
  bool refill() {
    const std::size_t kept = end_ - place_;
    if (kept == buffer_.size()) {
      throw InputError("this word never ends, so the file is damaged");
    }
    std::char_traits<char>::move(buffer_.data(), buffer_.data() + place_, kept);
    stream_.read(buffer_.data() + kept, static_cast<std::streamsize>(buffer_.size() - kept));
    if (stream_.bad()) {
      throw InputError("the file cannot be read past here");
    }
    place_ = 0;
    end_ = kept + static_cast<std::size_t>(stream_.gcount());
    return end_ > kept;
  }

  std::istream& stream_;
  std::vector<char> buffer_;
  std::size_t place_ = 0;
  std::size_t end_ = 0;
  std::size_t lines_passed_ = 0;
  std::size_t line_ = 1;
};

}  // namespace pwmstage
