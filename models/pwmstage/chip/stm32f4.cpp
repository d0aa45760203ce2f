// The tables here are RM0090's: the memory map (2.3), the enable bits (7.3), the DMA requests
// (10.3.3), the vectors (12.2), the ADC's triggers (13.6) and the timers' masters (17.4.3, 18.4.3).

#include "pwmstage/chip/stm32f4.hpp"

#include <fmt/core.h>

namespace pwmstage::chip {
namespace {

using Domain = Rcc::Domain;

constexpr std::uint32_t block = 0x400;

/// A timer's TRGO, or one of its channels from 1.
struct TriggerLine {
  unsigned timer;
  unsigned channel = 0;
};

}  // namespace

Stm32f4::Stm32f4(const sc_core::sc_module_name& name, CpuProcess& process, const Setup& setup,
                 Surroundings& board)
    : sc_module(name),
      shared_(process.shared()),
      rcc_("RCC", setup.crystal, remarks_),
      nvic_("SCB", setup.vector_table, remarks_),
      cpu_("cpu", process, cycles_, nvic_, bus_) {
  cycles_.frequency(rcc_.cpu_clock);
  cpu_.socket.bind(bus_.from_initiators);
  place(rcc_, 0x4002'3800, block);
  place(flash_interface_, 0x4002'3C00, block);
  place(cycle_counter_, 0xE000'1000, 0x1000);
  place(nvic_, 0xE000'E000, 0x1000);
  place(sys_tick_, 0xE000'E010, 0x10);
  place_memories();
  place_pins();
  place_dma();
  place_usarts(board);

  place_general_timers(board);
  place_advanced_timer(0, setup.first, setup.gates[0]);
  if (setup.second != nullptr) {
    place_advanced_timer(1, *setup.second, setup.gates[1]);
    bind_masters(8, *setup.second);
  } else {
    place_advanced_timer(1, spare_tim8_.emplace("TIM8", hsi), {});
    bind_masters(8, *spare_tim8_);
  }
  bind_masters(1, setup.first);
  for (auto& [number, general] : general_timers_) {
    bind_masters(number, general.timer);
  }
  place_converters(board);
}

void Stm32f4::place(Peripheral& peripheral, std::uint32_t base, std::uint32_t size,
                    const std::optional<Rcc::Gate>& gate) {
  Rcc::Branch* branch = gate ? &rcc_.branch(*gate) : nullptr;
  if (branch != nullptr) {
    peripheral.reset(branch->reset);
    peripheral.clock(branch->clock);
  }
  bus_.map({peripheral.basename(), base, size, &peripheral,
            branch != nullptr ? &branch->clock : nullptr},
           peripheral.socket);
}

void Stm32f4::place_memories() {
  const auto add = [this](const char* name, std::uint32_t base, auto& bytes, auto... is_writable) {
    Memory& memory = memories_.emplace_back(sc_core::sc_gen_unique_name(name), bytes.data(),
                                            bytes.size(), is_writable...);
    bus_.map({name, base, static_cast<std::uint32_t>(bytes.size()), &memory}, memory.socket);
  };
  add("flash", 0, shared_.flash, [] { return false; });
  add("flash", cpu::flash_base, shared_.flash,
      [this] { return flash_interface_.is_programming(); });
  add("RAM", cpu::ram_base, shared_.ram);
  add("CCM", cpu::ccm_base, shared_.ccm);
}

void Stm32f4::place_pins() {
  ports_.init(gpio_ports, [](const char*, std::size_t index) {
    return new Gpio(fmt::format("GPIO{}", static_cast<char>('A' + index)).c_str(), index);
  });
  for (unsigned index = 0; index < gpio_ports; ++index) {
    place(ports_[index], 0x4002'0000 + index * block, block, Rcc::Gate{Domain::ahb1, index});
    exti_.ports[index](ports_[index].levels);
  }
  place(exti_, 0x4001'3800, 2 * block);
  for (unsigned pin = 0; pin < pins_a_port; ++pin) {
    nvic_.lines[pin < 5 ? 6 + pin : pin < 10 ? 23 : 40](exti_.interrupts[pin]);
  }
}

void Stm32f4::place_dma() {
  constexpr std::array<std::array<unsigned, Dma::stream_count>, 2> vectors{
      {{11, 12, 13, 14, 15, 16, 17, 47}, {56, 57, 58, 59, 60, 68, 69, 70}}};
  for (unsigned index = 0; index < vectors.size(); ++index) {
    Dma& dma = dmas_.emplace_back(fmt::format("DMA{}", index + 1).c_str(), remarks_);
    place(dma, 0x4002'6000 + index * block, block, Rcc::Gate{Domain::ahb1, 21 + index});
    dma.master.bind(bus_.from_initiators);
    for (unsigned stream = 0; stream < Dma::stream_count; ++stream) {
      nvic_.lines[vectors[index][stream]](dma.interrupts[stream]);
    }
  }
}

void Stm32f4::place_usarts(Surroundings& board) {
  struct Plan {
    const char* name;
    std::uint32_t base;
    Rcc::Gate gate;
    unsigned vector;
    std::vector<std::pair<unsigned, unsigned>> streams_and_channels;
  };
  for (const Plan& plan : {Plan{"USART1", 0x4001'1000, {Domain::apb2, 4}, 37, {{7, 4}}},
                           {"USART2", 0x4000'4400, {Domain::apb1, 17}, 38, {{6, 4}}},
                           {"USART3", 0x4000'4800, {Domain::apb1, 18}, 39, {{3, 4}, {4, 7}}},
                           {"UART4", 0x4000'4C00, {Domain::apb1, 19}, 52, {{4, 4}}},
                           {"UART5", 0x4000'5000, {Domain::apb1, 20}, 53, {{7, 4}}},
                           {"USART6", 0x4001'1400, {Domain::apb2, 5}, 71, {{6, 5}, {7, 5}}}}) {
    Usart& usart = usarts_.emplace_back(plan.name, remarks_);
    place(usart, plan.base, block, plan.gate);
    usart.board(board);
    nvic_.lines[plan.vector](usart.interrupt);
    for (const auto& [stream, channel] : plan.streams_and_channels) {
      dmas_[plan.gate.domain == Domain::apb1 ? 0 : 1].connect(stream, channel, usart.dma);
    }
  }
}

void Stm32f4::place_general_timers(Surroundings& board) {
  struct Plan {
    unsigned number;
    Domain domain;
    unsigned bit;
    unsigned vector;
  };
  for (const auto& [number, domain, bit, vector] : {Plan{2, Domain::apb1, 0, 28},
                                                    {3, Domain::apb1, 1, 29},
                                                    {4, Domain::apb1, 2, 30},
                                                    {5, Domain::apb1, 3, 50},
                                                    {6, Domain::apb1, 4, 54},
                                                    {7, Domain::apb1, 5, 55},
                                                    {12, Domain::apb1, 6, 43},
                                                    {13, Domain::apb1, 7, 44},
                                                    {14, Domain::apb1, 8, 45},
                                                    {9, Domain::apb2, 16, 24},
                                                    {10, Domain::apb2, 17, 25},
                                                    {11, Domain::apb2, 18, 26}}) {
    const std::string name = fmt::format("TIM{}", number);
    const Rcc::Gate gate{domain, bit, true};
    GeneralTimer& general =
        general_timers_.try_emplace(number, name.c_str(), number, remarks_).first->second;
    place(general, (domain == Domain::apb1 ? 0x4000'0000 : 0x4001'0000) + bit * block, block, gate);
    general.board(board);
    timer_lines_.try_emplace(number, (name + "_lines").c_str(), general.timer, rcc_.branch(gate));
    general.timer.interrupt(timer_interrupts_.emplace_back());
    nvic_.lines[vector](timer_interrupts_.back());
  }
}

template <typename Timer>
void Stm32f4::place_advanced_timer(std::size_t index, Timer& timer, const GateWiring& gates) {
  const unsigned number = index == 0 ? 1 : 8;
  const std::string name = fmt::format("TIM{}", number);
  Rcc::Branch& branch = rcc_.branch({Domain::apb2, static_cast<unsigned>(index), true});
  const TimerLines& lines =
      timer_lines_.try_emplace(number, (name + "_lines").c_str(), timer, branch).first->second;
  bus_.map({name, stage_addresses.at(index), register_map.size() * register_stride, &lines,
            &branch.clock},
           timer.socket);
  unsigned vector = index == 0 ? 24 : 43;
  for (auto* line : {&timer.break_interrupt, &timer.update_interrupt, &timer.trigger_interrupt,
                     &timer.compare_interrupt}) {
    line->bind(timer_interrupts_.emplace_back());
    nvic_.lines[vector++](timer_interrupts_.back());
  }
  if constexpr (std::is_same_v<Timer, PwmStage>) {
    GatePins& pins =
        gate_pins_
            .try_emplace(number, (name + "_pins").c_str(), number, lines, ports_, gates, remarks_)
            .first->second;
    timer.connected_pins(pins.connected);
    timer.high_pins(pins.held_high);
    timer.low_pins(pins.held_low);
  }
}

template <typename Timer>
void Stm32f4::bind_masters(unsigned number, Timer& timer) {
  static const std::map<unsigned, std::vector<unsigned>> masters{
      {1, {5, 2, 3, 4}}, {2, {1, 8, 3, 4}}, {3, {1, 2, 5, 4}}, {4, {1, 2, 3, 8}},
      {5, {2, 3, 4, 8}}, {8, {1, 2, 4, 5}}, {9, {2, 3}},       {12, {4, 5}}};
  const auto found = masters.find(number);
  for (std::size_t input = 0; found != masters.end() && input < found->second.size(); ++input) {
    timer.internal_trigger[input](timer_lines_.at(found->second[input]).trigger);
  }
}

void Stm32f4::place_converters(Surroundings& board) {
  using Triggers = std::array<TriggerLine, Converter::trigger_count - 1>;  // The last is a pin.
  constexpr Triggers regular{{{1, 1},
                              {1, 2},
                              {1, 3},
                              {2, 2},
                              {2, 3},
                              {2, 4},
                              {2},
                              {3, 1},
                              {3},
                              {4, 4},
                              {5, 1},
                              {5, 2},
                              {5, 3},
                              {8, 1},
                              {8}}};
  constexpr Triggers injected{{{1, 4},
                               {1},
                               {2, 1},
                               {2},
                               {3, 2},
                               {3, 4},
                               {4, 1},
                               {4, 2},
                               {4, 3},
                               {4},
                               {5, 4},
                               {5},
                               {8, 2},
                               {8, 3},
                               {8, 4}}};
  constexpr std::array<std::array<unsigned, 2>, Converters::count> streams{
      {{0, 4}, {2, 3}, {0, 1}}};
  const auto signal = [this](const TriggerLine& line) -> sc_core::sc_signal<bool>& {
    TimerLines& lines = timer_lines_.at(line.timer);
    return line.channel == 0 ? lines.trigger : lines.compare[line.channel - 1];
  };
  constexpr unsigned first_bit = 8;
  for (unsigned index = 0; index < Converters::count; ++index) {
    Converter& unit = converters_.units[index];
    place(unit, 0x4001'2000 + 0x100 * index, 0x100,
          Rcc::Gate{Domain::apb2, first_bit + index, false, first_bit});
    unit.board(board);
    nvic_.lines[18](unit.interrupt);
    for (std::size_t source = 0; source < regular.size(); ++source) {
      unit.regular_triggers[source](signal(regular[source]));
      unit.injected_triggers[source](signal(injected[source]));
    }
    for (const unsigned stream : streams[index]) {
      dmas_[1].connect(stream, index, unit.dma);
      if (index == 0) {
        dmas_[1].connect(stream, index, converters_.dma);
      }
    }
  }
  place(converters_, 0x4001'2300, 0x100);
  converters_.reset(rcc_.branch({Domain::apb2, first_bit}).reset);
}

void Stm32f4::bind_halls(sc_core::sc_vector<sc_core::sc_signal<bool>>& halls) {
  for (const unsigned number : {2U, 3U, 4U, 5U}) {
    general_timers_.at(number).halls.bind(halls);
  }
}

std::vector<Remark> Stm32f4::remarks() {
  rcc_.remark_on_the_buses();
  for (auto& [number, general] : general_timers_) {
    general.remark_on_features();
  }
  for (const auto& [number, pins] : gate_pins_) {
    pins.remark_on_the_break_pin();
  }
  std::vector<Remark> all;
  for (std::string& text : unconnected_outputs()) {
    all.push_back({Remark::Kind::unwired, std::move(text)});
  }
  all.insert(all.end(), remarks_.all().begin(), remarks_.all().end());
  return all;
}

std::vector<std::string> Stm32f4::unconnected_outputs() const {
  std::vector<std::string> all;
  for (const auto& [number, pins] : gate_pins_) {
    const std::vector<std::string> own = pins.explain_unconnected();
    all.insert(all.end(), own.begin(), own.end());
  }
  return all;
}

}  // namespace pwmstage::chip
