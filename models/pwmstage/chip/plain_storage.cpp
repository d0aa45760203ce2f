#include "pwmstage/chip/plain_storage.hpp"

#include <fmt/core.h>

#include <array>
#include <sstream>
#include <utility>

#include "cpu/mailbox.hpp"

namespace pwmstage::chip {

struct PlainStorage::Plan {
  const char* name;
  std::uint32_t base;
  std::string_view registers{};  ///< The first few, in order
  std::uint32_t size = 0x400;
  bool needs_a_model = true;
};

namespace {

constexpr std::string_view spi = "CR1 CR2 SR DR CRCPR RXCRCR TXCRCR I2SCFGR I2SPR";
constexpr std::string_view i2c = "CR1 CR2 OAR1 OAR2 DR SR1 SR2 CCR TRISE";
constexpr std::string_view can = "MCR MSR TSR RF0R RF1R IER ESR BTR";

/// Words that start-up code reads or waits for.
constexpr std::array<std::pair<std::uint32_t, std::uint32_t>, 7> initial_words{{
    {0x1FFF'7A20, 1024U << 16U},         // The flash's size, in kilobytes
    {0x1FFF'7A28, 1502U << 16U},         // The ADC's code for the internal reference
    {0x1FFF'7A2C, 1207U << 16U | 959U},  // And for the temperature sensor, at 110 °C and 30 °C
    {0x1FFF'C000, 0xAAEC},               // The option bytes: no read protection
    {0x4000'7000, 1U << 14U},            // PWR's VOS
    {0x4000'7004, 1U << 14U},            // And VOSRDY
    {0xE004'2000, 0x1007'6413},          // IDCODE
}};

}  // namespace

PlainStorage::PlainStorage(const sc_core::sc_module_name& name, Bus& bus, Remarks& remarks)
    : sc_module(name) {
  static constexpr std::array<Plan, 31> plans{{
      {"system_memory", 0x1FFF'0000, "", 0x1'0000, false},
      {"RTC", 0x4000'2800, "TR DR CR ISR"},
      {"WWDG", 0x4000'2C00, "CR CFR SR"},
      {"IWDG", 0x4000'3000, "KR PR RLR SR"},
      {"I2S2ext", 0x4000'3400, spi},
      {"SPI2", 0x4000'3800, spi},
      {"SPI3", 0x4000'3C00, spi},
      {"I2S3ext", 0x4000'4000, spi},
      {"I2C1", 0x4000'5400, i2c},
      {"I2C2", 0x4000'5800, i2c},
      {"I2C3", 0x4000'5C00, i2c},
      {"CAN1", 0x4000'6400, can},
      {"CAN2", 0x4000'6800, can},
      {"PWR", 0x4000'7000, "CR CSR", 0x400, false},
      {"DAC", 0x4000'7400, "CR SWTRIGR"},
      {"SDIO", 0x4001'2C00, "POWER CLKCR ARG CMD"},
      {"SPI1", 0x4001'3000, spi},
      {"CRC", 0x4002'3000, "DR IDR CR"},
      {"BKPSRAM", 0x4002'4000, "", 0x1000, false},
      {"ETH", 0x4002'8000, "", 0x1400},
      {"OTG_HS", 0x4004'0000, "GOTGCTL GOTGINT GAHBCFG GUSBCFG GRSTCTL GINTSTS", 0x4'0000},
      {"OTG_FS", 0x5000'0000, "GOTGCTL GOTGINT GAHBCFG GUSBCFG GRSTCTL GINTSTS", 0x4'0000},
      {"DCMI", 0x5005'0000, "CR SR"},
      {"RNG", 0x5006'0800, "CR SR DR"},
      {"FSMC", 0xA000'0000, "", 0x1000},
      {"ITM", 0xE000'0000, "PORT0", 0x1000},
      {"FPB", 0xE000'2000, "CTRL", 0x1000},
      {"MPU", 0xE000'ED90, "TYPE CTRL RNR RBAR RASR", 0x2C},
      {"TPIU", 0xE004'0000, "", 0x1000},
      {"ETM", 0xE004'1000, "", 0x1000},
      {"DBGMCU", 0xE004'2000, "IDCODE CR APB1FZ APB2FZ", 0x400, false},
  }};
  for (const Plan& plan : plans) {
    std::vector<std::uint8_t>& bytes = contents_.emplace_back(plan.size);
    for (const auto& [address, word] : initial_words) {
      if (address - plan.base < plan.size) {
        std::memcpy(&bytes[address - plan.base], &word, sizeof word);
      }
    }
    Block& block = blocks_.emplace_back(plan.name, plan, bytes, remarks);
    bus.map({plan.name, plan.base, plan.size, &block}, block.socket);
  }
}

PlainStorage::Block::Block(const sc_core::sc_module_name& name, const Plan& plan,
                           std::vector<std::uint8_t>& bytes, Remarks& remarks)
    : Memory(name, bytes.data(), bytes.size(), [&plan] { return plan.base >= cpu::ram_base; }),
      plan_(plan),
      remarks_(remarks),
      must_remark_(plan.needs_a_model) {}

std::string PlainStorage::Block::name_at(std::uint32_t offset) const {
  std::istringstream names{std::string(plan_.registers)};
  std::string name;
  for (std::uint32_t at = 0; at <= offset; at += 4) {
    if (!(names >> name)) {
      return {};
    }
  }
  return name;
}

void PlainStorage::Block::b_transport(tlm::tlm_generic_payload& payload, sc_core::sc_time& delay) {
  if (std::exchange(must_remark_, false)) {
    remarks_.add(
        fmt::format("{} is not modelled: its registers only store what is written", plan_.name));
  }
  if (payload.is_read() && plan_.needs_a_model && !std::exchange(was_read_, true)) {
    remarks_.add(fmt::format("the firmware read {}, which is not modelled", plan_.name),
                 Remark::Kind::not_modelled);
  }
  Memory::b_transport(payload, delay);
}

}  // namespace pwmstage::chip
