#include "pwmstage/bench/image/variable.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <cstring>
#include <vector>

#include "cpu/mailbox.hpp"
#include "pwmstage/bench/image/debug_types.hpp"
#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

using Kind = Variable::Kind;

std::string in_full(const ElfImage::Symbol& symbol) { return symbol.file + '/' + symbol.name; }

const ElfImage::Symbol& symbol_named(std::string_view name, const ElfImage& image) {
  const ElfImage::Symbol* found = nullptr;
  std::vector<std::string_view> names;
  for (const ElfImage::Symbol& each : image.variables()) {
    const bool is_it = each.name == name || in_full(each) == name;
    if (is_it && found != nullptr && found->address != each.address) {
      throw InputError(
          fmt::format("the image has several such variables: say which, as in {} or {}",
                      in_full(*found), in_full(each)));
    }
    found = is_it ? &each : found;
    names.push_back(each.name);
  }
  if (found != nullptr) {
    return *found;
  }
  const std::string_view near = nearest(name, names);
  throw InputError(fmt::format(
      "the image has no variable {}{}", in_quotes(name),
      !near.empty()   ? fmt::format("; did you mean {}?", near)
      : names.empty() ? ": it has been stripped of its symbols, or has none"
                      : ": it must be global, and the compiler drops one that is unused"));
}

void take_type(std::string_view type, Variable& variable) {
  const std::uint32_t room = variable.size;
  type = type.substr(0, type.find("_t"));
  variable.size = 0;
  for (const std::uint32_t size : {1U, 2U, 4U, 8U}) {
    const std::string integer = fmt::format("int{}", 8 * size);
    const bool is_real = (size == 4 && type == "float") || (size == 8 && type == "double");
    if (is_real || type == integer || type == "u" + integer) {
      variable.size = size;
      variable.kind = is_real           ? Kind::real
                      : type == integer ? Kind::signed_integer
                                        : Kind::unsigned_integer;
    }
  }
  if (variable.size == 0) {
    throw InputError(fmt::format("{} is no type: give float, double, or one like int16 or uint32",
                                 in_quotes(type)));
  }
  if (variable.size > room) {
    throw InputError(fmt::format("{} has only {} bytes", variable.name, room));
  }
}

template <typename Number>
double load(const std::uint8_t* bytes) {
  Number number{};
  std::memcpy(&number, bytes, sizeof number);
  return static_cast<double>(number);
}

double real_at(const std::uint8_t* bytes, std::uint32_t size) {
  return size == sizeof(float) ? load<float>(bytes) : load<double>(bytes);
}

/// An integer under some 10⁸ looks like a tiny real, or if it is negative a huge one or none.
bool looks_real(const std::uint8_t* bytes, std::uint32_t size) {
  const double magnitude = std::abs(real_at(bytes, size));
  return magnitude > 1e-20 && magnitude < 1e20;
}

void guess_type(const ElfImage::Symbol& symbol, Variable& variable) {
  variable.is_guessed = true;
  const std::string_view initial = symbol.initial_bytes;
  if (variable.size < sizeof(float)) {
    variable.kind = variable.size == 1 ? Kind::unsigned_integer : Kind::signed_integer;
  } else if (initial.find_first_not_of('\0') != std::string_view::npos) {
    variable.kind = looks_real(reinterpret_cast<const std::uint8_t*>(initial.data()), variable.size)
                        ? Kind::real
                        : Kind::signed_integer;
  }
}

}  // namespace

Variable Variable::named(std::string_view path, const ElfImage& image) {
  const std::size_t colon = path.rfind(':');
  const bool is_typed = colon != std::string_view::npos && colon > 0 && path[colon - 1] != ':';
  const std::string_view name = is_typed ? path.substr(0, colon) : path;
  const std::string_view base = name.substr(0, name.find_first_of(".[", name.rfind('/') + 1));
  const ElfImage::Symbol& symbol = symbol_named(base, image);
  Variable variable{std::string(name), symbol.address, symbol.size};
  const bool is_described = follow_debug_types(image, name.substr(base.size()), variable);
  if (!is_described && name != base) {
    throw InputError("a member or an element can be found only in an image that is built with -g");
  }
  if (is_typed) {
    take_type(path.substr(colon + 1), variable);
  } else if ((is_described && variable.kind == Kind::unknown) || variable.size == 0 ||
             8 % variable.size != 0) {
    throw InputError(fmt::format("{} is not one number: name a member or an element of it", name));
  } else if (!is_described) {
    guess_type(symbol, variable);
  }
  if (!cpu::is_in_memory(variable.address, variable.size)) {
    throw InputError(
        fmt::format("{} lies at 0x{:08X}, outside the flash and the RAM", name, variable.address));
  }
  return variable;
}

double Variable::read(const std::uint8_t* bytes) const {
  if (kind == Kind::real || (kind == Kind::unknown && looks_real(bytes, size))) {
    const double value = real_at(bytes, size);
    return std::isfinite(value) ? value : 0;
  }
  std::uint64_t bits = 0;
  std::memcpy(&bits, bytes, size);
  const std::uint64_t sign = std::uint64_t{1} << (8 * size - 1);
  return kind == Kind::unsigned_integer
             ? static_cast<double>(bits)
             : static_cast<double>(static_cast<std::int64_t>((bits ^ sign) - sign));
}

void Variable::write(double value, std::uint8_t* bytes) const {
  if (kind != Kind::real) {
    const auto bits = value < 0 ? static_cast<std::uint64_t>(static_cast<std::int64_t>(value))
                                : static_cast<std::uint64_t>(value);
    std::memcpy(bytes, &bits, size);
  } else if (const auto narrow = static_cast<float>(value); size == sizeof narrow) {
    std::memcpy(bytes, &narrow, size);
  } else {
    std::memcpy(bytes, &value, size);
  }
}

void Variable::require_room_for(double value) const {
  if (kind == Kind::real) {
    return;
  }
  const double span = std::ldexp(1, static_cast<int>(8 * size));
  // Where the type is a guess, so is its sign.
  const double least = kind == Kind::signed_integer || is_guessed ? -span / 2 : 0;
  const double beyond = kind == Kind::signed_integer && !is_guessed ? span / 2 : span;
  if (value != std::round(value) || value < least || value >= beyond) {
    throw InputError(
        fmt::format("{} holds whole numbers from {:.0f} to {:.0f}", name, least, beyond - 1));
  }
}

}  // namespace pwmstage
