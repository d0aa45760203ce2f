#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "pwmstage/bench/image/elf_image.hpp"

namespace pwmstage {

/// A number in a program's memory.
struct Variable {
  enum class Kind : std::uint8_t {
    signed_integer,
    unsigned_integer,
    real,
    unknown,  ///< Each value is read as whichever of a real and an integer is the more likely.
  };

  std::string name;
  std::uint32_t address = 0;
  std::uint32_t size = 0;
  Kind kind = Kind::unknown;
  bool is_guessed = false;  ///< Neither the name nor debug information gave its type.

  /// Takes `count`, `motor.gains[1]` or `drive.c/count`, and any with a type, as in `count:uint16`.
  /// Throws InputError if the program has no such number.
  static Variable named(std::string_view path, const ElfImage& image);

  /// `bytes` are its own. A value that is not finite is read as zero.
  [[nodiscard]] double read(const std::uint8_t* bytes) const;
  /// Its kind is known, and it can hold the value.
  void write(double value, std::uint8_t* bytes) const;
  /// Throws InputError unless it can.
  void require_room_for(double value) const;
};

}  // namespace pwmstage
