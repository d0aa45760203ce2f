#include "cpu/processor.hpp"

#include <algorithm>
#include <utility>

namespace pwmstage::cpu {
namespace {

// A Cortex-M4's, with no wait states.
constexpr std::uint64_t entry_time = std::uint64_t{12} * parts_of_a_clock;
constexpr std::uint64_t exit_time = std::uint64_t{10} * parts_of_a_clock;

/// QEMU's numbers, which Unicorn passes on.
enum Trap : std::uint8_t {
  svc = 2,
  prefetch_abort = 3,
  data_abort = 4,
  bkpt = 7,
  exception_return = 8,
  no_coprocessor = 17,
  invalid_state = 18,
  unaligned_access = 22,
};

Processor& processor(void* context) { return *static_cast<Processor*>(context); }

template <typename Callback>
void add_hook(uc_engine* engine, int types, Callback* callback, void* context) {
  uc_hook handle = 0;
  require(uc_hook_add(engine, &handle, types, reinterpret_cast<void*>(callback), context,
                      std::uint64_t{1}, std::uint64_t{0}));
}

}  // namespace

Processor::Processor(Shared& shared)
    : shared_(shared),
      turn_(shared.turn, Side::cpu),
      core_(shared),
      windows_{{{this, 0x1FFF'0000, 0x1'0000},
                {this, 0x2200'0000, 0x200'0000},
                {this, 0x4000'0000, 0x7000'0000},
                {this, 0xE000'0000, 0x10'0000}}},
      flash_blocks_(flash_size / 2),
      instruction_time_(shared.instruction_time),
      breakpoint_(shared.breakpoint) {
  add_hooks();
}

void Processor::add_hooks() {
  uc_engine* engine = core_.engine();
  for (Window& window : windows_) {
    const auto read = [](uc_engine*, std::uint64_t offset, unsigned size, void* context) {
      const auto& [self, base, ignored] = *static_cast<Window*>(context);
      return std::uint64_t{self->read(base + static_cast<std::uint32_t>(offset), size)};
    };
    const auto write = [](uc_engine*, std::uint64_t offset, unsigned size, std::uint64_t value,
                          void* context) {
      const auto& [self, base, ignored] = *static_cast<Window*>(context);
      self->ask({Request::Kind::write, base + static_cast<std::uint32_t>(offset),
                 static_cast<std::uint32_t>(value), static_cast<std::uint8_t>(size)});
    };
    require(uc_mmio_map(engine, window.base, window.size, read, &window, write, &window));
  }
  const auto block = [](uc_engine*, std::uint64_t address, std::uint32_t bytes, void* context) {
    processor(context).begin_block(static_cast<std::uint32_t>(address), bytes);
  };
  // Unicorn's own PC is only that of the block.
  const auto instruction = [](uc_engine*, std::uint64_t address, std::uint32_t, void* context) {
    processor(context).pc_ = static_cast<std::uint32_t>(address);
  };
  const auto trap = [](uc_engine*, std::uint32_t number, void* context) {
    processor(context).take_trap(number);
  };
  const auto bad_access = [](uc_engine*, uc_mem_type type, std::uint64_t place, int size,
                             std::int64_t value, void* context) {
    const auto address = static_cast<std::uint32_t>(place);
    if (type != UC_MEM_WRITE_PROT) {
      processor(context).fail(type == UC_MEM_READ_UNMAPPED    ? Fault::bad_read
                              : type == UC_MEM_WRITE_UNMAPPED ? Fault::bad_write
                                                              : Fault::bad_fetch,
                              address);
    }
    // The flash's own model says whether it is being programmed.
    processor(context).ask({Request::Kind::write, address, static_cast<std::uint32_t>(value),
                            static_cast<std::uint8_t>(size)});
    return true;
  };
  add_hook(engine, UC_HOOK_BLOCK, +block, this);
  add_hook(engine, UC_HOOK_CODE, +instruction, this);
  add_hook(engine, UC_HOOK_INTR, +trap, this);
  add_hook(engine, UC_HOOK_MEM_INVALID, +bad_access, this);
}

void Processor::run() {
  ask({Request::Kind::sync});
  const std::uint32_t table = reply_.controls.vector_table;
  core_.set(UC_ARM_REG_SP, core_.word_at(table).value_or(0) & ~3U);
  core_.set(UC_ARM_REG_LR, UINT32_MAX);
  core_.set(UC_ARM_REG_PC, core_.word_at(table + 4).value_or(0));
  for (;;) {
    constexpr std::uint32_t never_reached = 0xDFFF'FFFF;
    follow_hint(uc_emu_start(core_.engine(), core_.get(UC_ARM_REG_PC) | 1, never_reached, 0, 0));
  }
}

void Processor::follow_hint(uc_err status) {
  const bool has_ended = core_.get(UC_ARM_REG_PC) == block_address_ + block_.bytes;
  const Block::Hint hint = has_ended ? block_.ending : Block::Hint::none;
  if (hint == Block::Hint::none) {
    fail((core_.get(UC_ARM_REG_XPSR) & thumb_state) == 0 ? Fault::arm_state
         : status == UC_ERR_INSN_INVALID                 ? Fault::undefined_instruction
                                                         : Fault::emulator,
         core_.get(UC_ARM_REG_PC));
  }
  end_block();
  if (hint == Block::Hint::wait_for_interrupt ||
      (hint == Block::Hint::wait_for_event && !std::exchange(has_event_, false))) {
    sleep();
  }
}

Block Processor::block_at(std::uint32_t address, std::uint32_t bytes) {
  const auto decode = [&] {
    const std::uint8_t* code = shared_.at(address, bytes);
    if (code == nullptr) {
      fail(Fault::bad_fetch, address);
    }
    return Block::of(code, bytes);
  };
  if (address >= ccm_base) {  // Code in RAM may change.
    return decode();
  }
  Block& known = flash_blocks_[address % flash_size / 2];
  if (known.bytes != bytes) {
    known = decode();
  }
  return known;
}

void Processor::end_block() {
  // Looking only now allows for a block that turns the FPU on itself.
  if (block_.uses_fpu && !reply_.controls.has_fpu) {
    fail(Fault::fpu_off);
  }
  has_event_ |= block_.sends_event;
  block_start_ += block_.instructions * instruction_time_;
  block_ = {};
}

void Processor::begin_block(std::uint32_t address, std::uint32_t bytes) {
  end_block();
  const Block block = block_at(address, bytes);
  pc_ = block_address_ = address;
  if (block.stores || block.uses_fpu) {
    idle_.forget();
  } else if (const std::uint64_t lap = idle_.arrive(address, block_start_, core_);
             lap != 0 && block_start_ < horizon_) {
    const std::uint64_t laps = (horizon_ - block_start_) / lap;
    block_start_ += laps * lap;
    idle_.skip(laps * lap);
  }
  if (address == breakpoint_) {
    breakpoint_ = 1;
    ask({Request::Kind::reach});
  } else if (block_start_ >= horizon_) {
    ask({Request::Kind::sync});
  }
  if (may_take_the_offer() && !core_.is_in_it_block()) {
    enter(address);
  } else {
    block_ = block;
  }
}

void Processor::take_trap(std::uint32_t number) {
  const std::uint32_t pc = core_.get(UC_ARM_REG_PC);
  switch (number) {
    case exception_return:
      end_block();
      leave(pc | 1);
      break;
    case svc:
      end_block();
      ask({Request::Kind::call});
      if (!may_take_the_offer()) {
        fail(Fault::masked_call);
      }
      enter(pc);
      break;
    case prefetch_abort:
      fail(Fault::bad_fetch, pc);
    case data_abort:
    case unaligned_access:
      fail(Fault::unaligned);
    case bkpt:
      fail(Fault::breakpoint);
    case invalid_state:
      fail(Fault::arm_state, pc);
    case no_coprocessor:
    default:
      fail(Fault::undefined_instruction);
  }
}

std::uint64_t Processor::time() const {
  const std::uint32_t done = pc_ - block_address_;
  return done >= block_.bytes
             ? block_start_
             : block_start_ + Block::of(shared_.at(block_address_, done), done).instructions *
                                  instruction_time_;
}

std::uint32_t Processor::read(std::uint32_t address, unsigned size) {
  const std::uint64_t now = time();
  for (const Forecast& known : forecasts_) {
    if (known.address == address && known.size == size && now < horizon_) {
      if (known.drift != 0) {
        idle_.forget();
      }
      const auto cycles = static_cast<std::int32_t>(now / parts_of_a_clock - known.cycle);
      return known.value + static_cast<std::uint32_t>(known.drift * cycles);
    }
  }
  ask({Request::Kind::read, address, 0, static_cast<std::uint8_t>(size)});
  if (constexpr std::size_t most = 8; reply_.is_foreseen && forecasts_.size() < most) {
    forecasts_.push_back({address, size, reply_.cycle, reply_.value, reply_.drift});
  }
  return reply_.value;
}

void Processor::ask(Request request) {
  request.pc = pc_;
  request.cycle = time() / parts_of_a_clock;
  request.is_idling = idle_.is_idling();
  request.is_masked = request.is_idling && core_.masked_priority(UINT32_MAX, true) <= 0;
  shared_.request = request;
  turn_.pass();
  while (!turn_.wait()) {
  }
  reply_ = shared_.reply;
  block_start_ += (reply_.cycle - request.cycle) * parts_of_a_clock;
  if (!reply_.is_pure || reply_.cycle * parts_of_a_clock >= horizon_) {
    forecasts_.clear();
  }
  horizon_ =
      std::min(reply_.horizon * parts_of_a_clock, forecasts_.empty() ? UINT64_MAX : horizon_);
  idle_.doubt();
}

void Processor::fail(Fault fault, std::uint32_t address) {
  Request request{Request::Kind::fault, address, static_cast<std::uint32_t>(fault)};
  request.link = core_.get(UC_ARM_REG_LR);
  for (;;) {
    ask(request);
  }
}

bool Processor::may_take_the_offer() {
  const Controls& controls = reply_.controls;
  return controls.offer.exception != 0 &&
         controls.offer.priority < core_.masked_priority(controls.group_mask, true);
}

void Processor::enter(std::uint32_t resume) {
  const std::uint32_t exception = reply_.controls.offer.exception;
  const std::uint32_t handler =
      core_.word_at(reply_.controls.vector_table + 4 * exception).value_or(0);
  if (handler % 2 == 0 || shared_.at(handler - 1, 2) == nullptr) {
    fail(Fault::bad_vector, exception);
  }
  if (!core_.push_frame(exception, resume)) {
    fail(Fault::bad_stack, core_.get(UC_ARM_REG_SP));
  }
  idle_.forget();
  ask({Request::Kind::enter, handler - 1, exception});
  block_start_ += entry_time;
  core_.set(UC_ARM_REG_PC, handler);
}

void Processor::leave(std::uint32_t code) {
  const std::uint32_t exception = core_.exception();
  const auto resume = core_.pop_frame(code);
  if (!resume) {
    fail(Fault::bad_return, code);
  }
  block_start_ += exit_time;
  idle_.expect();
  idle_.forget();
  has_event_ = true;
  ask({Request::Kind::leave, 0, exception});
  if (reply_.controls.sleeps_on_exit && core_.exception() == 0) {
    sleep();
  }
  core_.set(UC_ARM_REG_PC, *resume | 1);
}

void Processor::sleep() {
  idle_.forget();
  const int ceiling = core_.masked_priority(reply_.controls.group_mask, false);
  ask({Request::Kind::sleep, 0, static_cast<std::uint32_t>(ceiling)});
}

}  // namespace pwmstage::cpu
