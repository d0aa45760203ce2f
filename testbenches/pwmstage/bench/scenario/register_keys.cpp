#include "pwmstage/bench/scenario/register_keys.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace pwmstage {
namespace {

constexpr Key key_of(Register id) {
  return static_cast<Key>(static_cast<std::size_t>(Key::registers_cr1) + index_of(id));
}
static_assert(key_of(Register::dmar) == Key::registers_dmar);

const RegisterInfo* first_mentioned(const Lookup& in) {
  const auto* found =
      std::find_if(register_map.begin(), register_map.end(),
                   [&](const RegisterInfo& each) { return in.mentions(key_of(each.id)); });
  return found == register_map.end() ? nullptr : found;
}

}  // namespace

RegisterValues resolve_registers(const Lookup& in) {
  if (first_mentioned(in) == nullptr) {
    in.error(
        Key::registers_cr1,
        "[registers] is empty: paste what gdb prints for `p/x *TIM1`, or lines such as CR1 = 0xA1");
  }
  RegisterValues values{};
  for (const RegisterInfo& each : register_map) {
    const Key key = key_of(each.id);
    const auto value = in.has(key) ? static_cast<std::uint16_t>(in[key]) : each.reset;
    values[index_of(each.id)] = value;
    const bool is_loaded = each.id != Register::sr && each.id != Register::dmar;
    if (const unsigned stray = value & ~unsigned{each.implemented}; stray != 0 && is_loaded) {
      in.warn(Topic::dropped_bits, key,
              each.id == Register::egr
                  ? "this has no effect, since EGR holds nothing: give an event as a [[write]]"
                  : fmt::format("of 0x{:04X}, bits 0x{:04X} are dropped: they are reserved on "
                                "this timer",
                                value, stray));
    }
  }
  return values;
}

void refuse_registers(const Lookup& in, std::string_view reason) {
  const RegisterInfo* first = first_mentioned(in);
  in.error(first != nullptr ? key_of(first->id) : Key::registers_cr1, reason);
}

}  // namespace pwmstage
