#include "pwmstage/chip/dma.hpp"

#include <fmt/core.h>

#include "cpu/mailbox.hpp"

namespace pwmstage::chip {
namespace {

// SxCR
constexpr Field enable{0}, interrupt_enables{1, 4}, direction{6, 2}, circular{8},
    steps_peripheral{9}, steps_memory{10}, item_size{11, 2}, urgency{16, 2}, double_buffer{18},
    second_buffer{19}, chosen_channel{25, 3};
constexpr std::uint32_t to_peripheral = 1, between_memories = 2;
// A stream's flags, and where each of four streams has them in a status register.
constexpr Field interrupt_flags{2, 4}, failed{3}, half_done{4}, done{5};
constexpr std::array<unsigned, 4> flags_at{0, 6, 16, 22};
constexpr double clocks_an_item = 4;

}  // namespace

Dma::Dma(const sc_core::sc_module_name& name, Remarks& remarks)
    : Peripheral(name), remarks_(remarks) {
  streams_.reserve(stream_count);
  for (unsigned number = 0; number < stream_count; ++number) {
    declare_stream(number);
  }
  for (const unsigned first : {0U, 4U}) {
    declare(first == 0 ? "LISR" : "HISR", first).reads_as([this, first] {
      std::uint32_t word = 0;
      for (unsigned index = 0; index < flags_at.size(); ++index) {
        word |= streams_[first + index].flags << flags_at[index];
      }
      return word;
    });
    declare(first == 0 ? "LIFCR" : "HIFCR", 8 + first, 0, Reg::none)
        .on_write([this, first](const Write& write) {
          for (unsigned index = 0; index < flags_at.size(); ++index) {
            streams_[first + index].flags &= ~(write.bits >> flags_at[index]);
          }
        });
  }
  work_ |= enabled_;
  SC_THREAD(run);
}

void Dma::declare_stream(unsigned number) {
  const auto own = [&](const char* name, std::uint32_t offset, std::uint32_t reset_value,
                       std::uint32_t writable) -> Reg& {
    return declare(fmt::format("S{}{}", number, name), 0x10 + 0x18 * number + offset, reset_value,
                   writable);
  };
  streams_.push_back({own("CR", 0x00, 0, 0x0FEF'FFFF),
                      own("NDTR", 0x04, 0, 0xFFFF),
                      own("PAR", 0x08, 0, UINT32_MAX),
                      {&own("M0AR", 0x0C, 0, UINT32_MAX), &own("M1AR", 0x10, 0, UINT32_MAX)}});
  own("FCR", 0x14, 0x21, 0x87);
  Stream& stream = streams_.back();
  stream.control.on_write(
      [this, &stream](const Write& write) { write_control(stream, write.earlier); });
  stream.items_left.on_write([&stream](const Write& write) {
    if (stream.control.has(enable)) {
      stream.items_left.value = write.earlier;
    }
  });
}

void Dma::connect(unsigned stream, unsigned channel_number, DmaRequestInterface& request) {
  streams_.at(stream).requests.emplace_back(channel_number, &request);
  work_ |= request.default_event();
}

void Dma::write_control(Stream& stream, std::uint32_t earlier) {
  if (enable.is_set(earlier) == stream.control.has(enable)) {
    return;
  }
  if (!stream.control.has(enable)) {
    stream.flags |= done();
    return;
  }
  stream.items = stream.items_left.value != 0 ? stream.items_left.value : stream.items;
  stream.items_left.value = stream.items;
  enabled_.notify();
}

DmaRequestInterface* Dma::raised_request(const Stream& stream) {
  for (const auto& [number, request] : stream.requests) {
    if (number == stream.control[chosen_channel] && request->is_raised()) {
      return request;
    }
  }
  return nullptr;
}

Dma::Stream* Dma::most_urgent() {
  Stream* best = nullptr;
  for (Stream& stream : streams_) {
    const bool is_ready =
        stream.control.has(enable) && stream.items_left.value != 0 &&
        (stream.control[direction] == between_memories || raised_request(stream) != nullptr);
    if (is_ready && (best == nullptr || stream.control[urgency] > best->control[urgency])) {
      best = &stream;
    }
  }
  return clock->read().value() > 0 ? best : nullptr;
}

void Dma::run() {
  for (;;) {
    if (Stream* stream = most_urgent()) {
      const sc_core::sc_time busy = clocks(clocks_an_item);
      move_an_item(*stream);
      update_now();
      wait(busy);
    } else {
      wait(work_);
    }
  }
}

void Dma::move_an_item(Stream& stream) {
  Reg& control = stream.control;
  DmaRequestInterface* request = raised_request(stream);
  const unsigned size = 1U << std::min(control[item_size], 2U);
  const std::uint32_t moved = (stream.items - stream.items_left.value) * size;
  std::uint32_t from = stream.peripheral.value + (control.has(steps_peripheral) ? moved : 0);
  std::uint32_t to = stream.memories[control[double_buffer] & control[second_buffer]]->value +
                     (control.has(steps_memory) ? moved : 0);
  if (control[direction] == to_peripheral) {
    std::swap(from, to);
  }
  std::uint32_t item = 0;
  const auto reach = [&](tlm::tlm_command command, std::uint32_t address) {
    const bool is_in_ccm = address - cpu::ccm_base < cpu::ccm_size;
    if (!is_in_ccm && transfer(master, command, address, item, size) == tlm::TLM_OK_RESPONSE) {
      return true;
    }
    remarks_.add(fmt::format("stream {} of {} stopped, since it cannot reach 0x{:08X}{}",
                             &stream - streams_.data(), basename(), address,
                             is_in_ccm ? ": only the CPU reaches CCM" : ""));
    return false;
  };
  if (!reach(tlm::TLM_READ_COMMAND, from) || !reach(tlm::TLM_WRITE_COMMAND, to)) {
    stream.flags |= failed();
    control.value &= ~enable();
    return;
  }
  const std::uint32_t left = --stream.items_left.value;
  stream.flags |= left == stream.items / 2 ? half_done() : 0;
  if (left != 0) {
    return;
  }
  stream.flags |= done();
  if (request != nullptr) {
    request->finish();
  }
  if (control.has(circular) || control.has(double_buffer)) {
    stream.items_left.value = stream.items;
    control.value ^= second_buffer(control[double_buffer]);
  } else {
    control.value &= ~enable();
  }
}

void Dma::update() {
  for (unsigned number = 0; number < stream_count; ++number) {
    const Stream& stream = streams_[number];
    interrupts[number].write(
        (interrupt_flags.of(stream.flags) & stream.control[interrupt_enables]) != 0);
  }
}

void Dma::on_reset() {
  for (Stream& stream : streams_) {
    stream.flags = stream.items = 0;
  }
}

}  // namespace pwmstage::chip
