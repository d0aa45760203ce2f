#include "pwmstage/chip/rcc.hpp"

#include <fmt/core.h>

#include <array>
#include <utility>

namespace pwmstage::chip {
namespace {

// CR. Each has its ready flag in the next bit, and so have LSEON and LSION.
constexpr Field hsi_on{0}, hse_on{16}, pll_on{24}, i2s_pll_on{26}, slow_on{0};
// PLLCFGR
constexpr Field pll_m{0, 6}, pll_n{6, 9}, pll_p{16, 2}, pll_from_hse{22};
// CFGR
constexpr Field wanted_source{0, 2}, used_source{2, 2}, ahb_divider{4, 4}, apb1_divider{10, 3},
    apb2_divider{13, 3};
constexpr Field remove_reset_flags{24};
constexpr std::uint32_t pll = 2;

void show_ready(std::uint32_t& word, Field on, bool is_ready) {
  word = (word & ~(on() << 1U)) | (is_ready ? on() << 1U : 0);
}

double ahb_ratio(std::uint32_t code) {
  constexpr std::array<double, 8> ratios{2, 4, 8, 16, 64, 128, 256, 512};
  return code < 8 ? 1 : ratios.at(code - 8);
}
double apb_ratio(std::uint32_t code) { return code < 4 ? 1 : 1U << (code - 3); }

double megahertz(Frequency frequency) { return frequency.value() / 1e6; }

void remark_on_bus(const char* bus, double own, double rated, Remarks& remarks) {
  if (own > rated + 0.001) {
    remarks.add(fmt::format("{} runs at {:g} MHz, and is rated for {:g} MHz", bus, own, rated),
                Remark::Kind::past_a_rating);
  }
}

}  // namespace

Rcc::Rcc(const sc_core::sc_module_name& name, Frequency crystal, Remarks& remarks)
    : Peripheral(name), crystal_(crystal), remarks_(remarks) {
  const auto follow = [this](const Write&) { follow_oscillators(); };
  control_.on_write(follow);
  configuration_.on_write(follow);
  backup_.on_write(follow);
  status_.on_write([this](const Write& write) {
    status_.value &= remove_reset_flags.is_set(write.bits) ? 3 : UINT32_MAX;
    follow_oscillators();
  });
  pll_.on_write([this](const Write& write) {
    if (control_.has(pll_on) && pll_.value != write.earlier) {
      pll_.value = write.earlier;
      remarks_.add("a write to RCC->PLLCFGR was lost, since the PLL was on");
    }
  });
  declare("CIR", 0x0C, 0, 0x3F00);
  for (const auto& [bus, offset] : {std::pair("AHB1", 0x10U),
                                    {"AHB2", 0x14U},
                                    {"AHB3", 0x18U},
                                    {"APB1", 0x20U},
                                    {"APB2", 0x24U}}) {
    const auto domain = static_cast<Domain>(offset);
    const std::uint32_t ccm_enable = domain == Domain::ahb1 ? 1U << 20U : 0;
    resets_and_enables_[domain] = {&declare(fmt::format("{}RSTR", bus), offset),
                                   &declare(fmt::format("{}ENR", bus), offset + 0x20, ccm_enable)};
    declare(fmt::format("{}LPENR", bus), offset + 0x40, UINT32_MAX);
  }
  declare("SSCGR", 0x80);
  declare("PLLI2SCFGR", 0x84, 0x2000'3000);
}

Frequency Rcc::pll_input() const {
  const Frequency input = pll_.has(pll_from_hse) ? source(1) : source(0);
  return pll_[pll_m] < 2 ? Frequency() : input / static_cast<double>(pll_[pll_m]);
}

Frequency Rcc::source(std::uint32_t number) const {
  if (number == pll && control_.has(pll_on) && pll_[pll_n] >= 2) {
    return pll_input() * static_cast<double>(pll_[pll_n]) / (2.0 * (pll_[pll_p] + 1));
  }
  return number == 0 && control_.has(hsi_on)   ? hsi
         : number == 1 && control_.has(hse_on) ? crystal_
                                               : Frequency();
}

void Rcc::follow_oscillators() {
  // What the chip runs on cannot be turned off.
  const std::uint32_t used = configuration_[used_source];
  const bool uses_hse = used == pll ? pll_.has(pll_from_hse) : used == 1;
  control_.value |= (uses_hse ? hse_on() : hsi_on()) | (used == pll ? pll_on() : 0);
  for (const Field on : {hsi_on, hse_on, i2s_pll_on}) {
    show_ready(control_.value, on, control_.has(on));
  }
  show_ready(control_.value, pll_on, source(pll).value() > 0);
  show_ready(backup_.value, slow_on, backup_.has(slow_on));
  show_ready(status_.value, slow_on, status_.has(slow_on));
  if (const std::uint32_t wanted = configuration_[wanted_source]; source(wanted).value() > 0) {
    configuration_.value = (configuration_.value & ~used_source()) | used_source(wanted);
  }
}

void Rcc::remark_on_limits(Frequency system) {
  const std::string advice =
      pll_.has(pll_from_hse)
          ? fmt::format(": is firmware.crystal = {:g} MHz the board's?", megahertz(crystal_))
          : "";
  const double input = megahertz(pll_input());
  if (configuration_[used_source] == pll && megahertz(system) > 168.001) {
    remarks_.add(fmt::format("the PLL gives {:g} MHz, and the chip is rated for 168 MHz{}",
                             megahertz(system), advice),
                 Remark::Kind::past_a_rating);
  } else if (configuration_[used_source] == pll && (input < 0.95 || input > 2.1)) {
    remarks_.add(
        fmt::format("the PLL's input is {:g} MHz, and should be 1 to 2 MHz{}", input, advice),
        Remark::Kind::unwired);
  }
}

void Rcc::remark_on_the_buses() {
  const double ahb = megahertz(cpu_clock.read());
  remark_on_bus("APB1", ahb / apb_ratio(configuration_[apb1_divider]), 42, remarks_);
  remark_on_bus("APB2", ahb / apb_ratio(configuration_[apb2_divider]), 84, remarks_);
}

void Rcc::update() {
  const Frequency system = source(configuration_[used_source]);
  const Frequency ahb = system / ahb_ratio(configuration_[ahb_divider]);
  remark_on_limits(system);
  cpu_clock.write(ahb);
  for (Branch& branch : branches_) {
    const auto& [domain, bit, is_timer, reset_bit] = branch.gate;
    const auto [resets, enables] = resets_and_enables_.at(domain);
    const double ratio =
        domain == Domain::ahb1
            ? 1
            : apb_ratio(configuration_[domain == Domain::apb1 ? apb1_divider : apb2_divider]);
    branch.clock.write(enables->has({bit}) ? ahb / (is_timer && ratio > 1 ? ratio / 2 : ratio)
                                           : Frequency());
    branch.reset.write(resets->has({reset_bit.value_or(bit)}));
  }
}

}  // namespace pwmstage::chip
