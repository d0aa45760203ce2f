#pragma once

#include <unicorn/unicorn.h>

#include <array>
#include <cstdint>
#include <optional>

#include "cpu/mailbox.hpp"

namespace pwmstage::cpu {

/// The T bit of xPSR. A Cortex-M faults if it runs without it.
inline constexpr std::uint32_t thumb_state = 1U << 24;

/// Throws std::runtime_error unless the call went well.
void require(uc_err status);

/// Unicorn's Cortex-M4 on the shared memories, with the part of exceptions that it leaves out: the
/// stack frames and the changes of mode (ARMv7-M Architecture Reference Manual, B1.5.6 to B1.5.8).
class Core {
 public:
  using Registers = std::array<std::uint32_t, 16>;

  explicit Core(Shared& shared);
  Core(const Core&) = delete;
  Core& operator=(const Core&) = delete;
  ~Core() { uc_close(engine_); }

  [[nodiscard]] uc_engine* engine() const { return engine_; }
  [[nodiscard]] std::uint32_t get(int name) const;
  void set(int name, std::uint32_t value);
  /// All that a loop with no stores and no floats can change.
  [[nodiscard]] Registers integer_state() const;
  [[nodiscard]] std::optional<std::uint32_t> word_at(std::uint32_t address) const;

  /// The priority that an exception must beat to get past the masks. PRIMASK holds a handler back,
  /// but does not keep the core asleep.
  int masked_priority(std::uint32_t group_mask, bool with_primask);
  [[nodiscard]] bool is_in_it_block() const;
  /// Zero in thread mode.
  [[nodiscard]] std::uint32_t exception() const { return get(UC_ARM_REG_IPSR); }

  /// Stacks a frame that leads back to `resume`, and goes into handler mode. False if the stack has
  /// no room.
  bool push_frame(std::uint32_t exception, std::uint32_t resume);
  /// Undoes that as an EXC_RETURN code says, and gives the address to go on at.
  std::optional<std::uint32_t> pop_frame(std::uint32_t code);

 private:
  void set_mode(std::uint32_t status, std::uint32_t control);

  Shared& shared_;
  uc_engine* engine_ = nullptr;
};

}  // namespace pwmstage::cpu
