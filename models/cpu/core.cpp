#include "cpu/core.hpp"

#include <cstring>
#include <stdexcept>

namespace pwmstage::cpu {
namespace {

// CONTROL
constexpr std::uint32_t unprivileged = 1, process_stack = 2, has_float_context = 4;
// xPSR
constexpr std::uint32_t exception_bits = 0x1FF, was_realigned = 1U << 9, it_bits = 0x0600'FC00;
// EXC_RETURN
constexpr std::uint32_t return_code = 0xFFFF'FFE1, to_process_stack = 4, to_thread = 8,
                        basic_frame = 0x10;

constexpr std::array<int, 6> stacked{UC_ARM_REG_R0, UC_ARM_REG_R1,  UC_ARM_REG_R2,
                                     UC_ARM_REG_R3, UC_ARM_REG_R12, UC_ARM_REG_LR};

struct Frame {
  std::array<std::uint32_t, stacked.size()> integers;
  std::uint32_t resume;
  std::uint32_t status;
  std::array<std::uint32_t, 16> floats;
  std::uint32_t float_status;
  std::uint32_t reserved;

  static constexpr std::uint32_t size(bool with_floats) { return with_floats ? 0x68 : 0x20; }
};
static_assert(sizeof(Frame) == Frame::size(true));

}  // namespace

void require(uc_err status) {
  if (status != UC_ERR_OK) {
    throw std::runtime_error(uc_strerror(status));
  }
}

Core::Core(Shared& shared) : shared_(shared) {
  // UC_MODE_MCLASS would force a Cortex-M33.
  require(uc_open(UC_ARCH_ARM, UC_MODE_THUMB, &engine_));
  require(uc_ctl_set_cpu_model(engine_, UC_CPU_ARM_CORTEX_M4));
  for (const std::uint32_t base : {0U, flash_base}) {
    require(uc_mem_map_ptr(engine_, base, flash_size, UC_PROT_READ | UC_PROT_EXEC,
                           shared.flash.data()));
  }
  require(uc_mem_map_ptr(engine_, ram_base, ram_size, UC_PROT_ALL, shared.ram.data()));
  require(
      uc_mem_map_ptr(engine_, ccm_base, ccm_size, UC_PROT_READ | UC_PROT_WRITE, shared.ccm.data()));
}

std::uint32_t Core::get(int name) const {
  std::uint32_t value = 0;
  uc_reg_read(engine_, name, &value);
  return value;
}

void Core::set(int name, std::uint32_t value) { uc_reg_write(engine_, name, &value); }

Core::Registers Core::integer_state() const {
  Registers state{get(UC_ARM_REG_SP), get(UC_ARM_REG_LR), get(UC_ARM_REG_XPSR)};
  for (std::size_t number = 0; number <= 12; ++number) {
    state[3 + number] = get(UC_ARM_REG_R0 + static_cast<int>(number));
  }
  return state;
}

std::optional<std::uint32_t> Core::word_at(std::uint32_t address) const {
  std::uint32_t word = 0;
  const std::uint8_t* bytes = shared_.at(address, sizeof word);
  if (bytes == nullptr) {
    return std::nullopt;
  }
  std::memcpy(&word, bytes, sizeof word);
  return word;
}

int Core::masked_priority(std::uint32_t group_mask, bool with_primask) {
  // Unprivileged code reads the masks as zero.
  const bool must_borrow = (get(UC_ARM_REG_CONTROL) & unprivileged) != 0 && exception() == 0;
  if (must_borrow) {
    set(UC_ARM_REG_IPSR, supervisor_call);
  }
  constexpr std::uint32_t implemented = 0xF0;
  const std::uint32_t base = get(UC_ARM_REG_BASEPRI) & implemented;
  const int priority = get(UC_ARM_REG_FAULTMASK) != 0                 ? -1
                       : with_primask && get(UC_ARM_REG_PRIMASK) != 0 ? 0
                       : base != 0 ? static_cast<int>(base & group_mask)
                                   : no_priority;
  if (must_borrow) {
    set(UC_ARM_REG_IPSR, 0);
  }
  return priority;
}

bool Core::is_in_it_block() const { return (get(UC_ARM_REG_XPSR) & it_bits) != 0; }

void Core::set_mode(std::uint32_t status, std::uint32_t control) {
  // Only privileged thread mode may choose its stack, and only a handler may regain privilege.
  if (get(UC_ARM_REG_CONTROL) != control) {
    set(UC_ARM_REG_IPSR, supervisor_call);
    set(UC_ARM_REG_CONTROL, 0);
    set(UC_ARM_REG_IPSR, 0);
    set(UC_ARM_REG_CONTROL, control);
  }
  set(UC_ARM_REG_XPSR_NZCVQG, status);
  // Only this write makes Unicorn see the new mode.
  set(UC_ARM_REG_APSR_NZCV, status);
}

bool Core::push_frame(std::uint32_t exception, std::uint32_t resume) {
  const std::uint32_t control = get(UC_ARM_REG_CONTROL);
  const std::uint32_t status = get(UC_ARM_REG_XPSR);
  const std::uint32_t top = get(UC_ARM_REG_SP);
  const bool with_floats = (control & has_float_context) != 0;
  const std::uint32_t size = Frame::size(with_floats);
  const std::uint32_t bottom = (top - size) & ~7U;
  std::uint8_t* place = bottom >= ccm_base ? shared_.at(bottom, size) : nullptr;
  if (place == nullptr) {
    return false;
  }
  Frame frame{};
  for (std::size_t index = 0; index < stacked.size(); ++index) {
    frame.integers[index] = get(stacked[index]);
  }
  frame.resume = resume;
  frame.status = status | thumb_state | (top % 8 != 0 ? was_realigned : 0);
  if (with_floats) {
    for (std::size_t index = 0; index < frame.floats.size(); ++index) {
      frame.floats[index] = get(UC_ARM_REG_S0 + static_cast<int>(index));
    }
    frame.float_status = get(UC_ARM_REG_FPSCR);
  }
  std::memcpy(place, &frame, size);

  set(UC_ARM_REG_SP, bottom);
  set(UC_ARM_REG_LR, return_code | (with_floats ? 0 : basic_frame) |
                         ((status & exception_bits) == 0 ? to_thread : 0) |
                         ((control & process_stack) != 0 ? to_process_stack : 0));
  set_mode((status & ~exception_bits & ~it_bits) | thumb_state | exception, control & unprivileged);
  return true;
}

std::optional<std::uint32_t> Core::pop_frame(std::uint32_t code) {
  const bool uses_process_stack = (code & to_process_stack) != 0;
  const bool with_floats = (code & basic_frame) == 0;
  const int stack = uses_process_stack ? UC_ARM_REG_PSP : UC_ARM_REG_MSP;
  const std::uint32_t bottom = get(stack);
  const std::uint32_t size = Frame::size(with_floats);
  const std::uint8_t* place = shared_.at(bottom, size);
  if (place == nullptr || (code & (return_code | 2)) != return_code ||
      (uses_process_stack && (code & to_thread) == 0)) {
    return std::nullopt;
  }
  Frame frame{};
  std::memcpy(&frame, place, size);
  if (((frame.status & exception_bits) == 0) != ((code & to_thread) != 0) ||
      (frame.status & thumb_state) == 0) {
    return std::nullopt;
  }
  for (std::size_t index = 0; index < stacked.size(); ++index) {
    set(stacked[index], frame.integers[index]);
  }
  if (with_floats) {
    for (std::size_t index = 0; index < frame.floats.size(); ++index) {
      set(UC_ARM_REG_S0 + static_cast<int>(index), frame.floats[index]);
    }
    set(UC_ARM_REG_FPSCR, frame.float_status);
  }
  set(stack, bottom + size + ((frame.status & was_realigned) != 0 ? 4 : 0));
  if (constexpr std::uint32_t nmi = 2; exception() != nmi) {
    set(UC_ARM_REG_FAULTMASK, 0);
  }
  set_mode(frame.status & ~was_realigned, (get(UC_ARM_REG_CONTROL) & unprivileged) |
                                              (uses_process_stack ? process_stack : 0) |
                                              (with_floats ? has_float_context : 0));
  return frame.resume & ~1U;
}

}  // namespace pwmstage::cpu
