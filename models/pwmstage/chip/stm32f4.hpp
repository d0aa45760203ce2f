#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <string>
#include <systemc>
#include <vector>

#include "pwmstage/chip/converters.hpp"
#include "pwmstage/chip/cpu.hpp"
#include "pwmstage/chip/cycle_counter.hpp"
#include "pwmstage/chip/dma.hpp"
#include "pwmstage/chip/exti.hpp"
#include "pwmstage/chip/flash_interface.hpp"
#include "pwmstage/chip/gate_pins.hpp"
#include "pwmstage/chip/general_timer.hpp"
#include "pwmstage/chip/plain_storage.hpp"
#include "pwmstage/chip/sys_tick.hpp"
#include "pwmstage/chip/timer_lines.hpp"
#include "pwmstage/chip/usart.hpp"
#include "pwmstage/pwm_stage.hpp"

namespace pwmstage::chip {

/// TIM1's and TIM8's.
inline constexpr std::array<std::uint32_t, 2> stage_addresses{0x4001'0000, 0x4001'0400};

/// An STM32F405 or F407: its address map, clock tree, triggers and interrupt lines. TIM1 and TIM8
/// are those of the stages that it is given.
///
///     Cpu -- Bus -- memories, RCC, GPIO, ADCs, DMA, USARTs, general timers
///      |      '---- PwmStage (TIM1), PwmStage (TIM8)
///     Nvic <------- interrupt lines
class Stm32f4 : public sc_core::sc_module {
 public:
  struct Setup {
    Frequency crystal;
    std::uint32_t vector_table;
    PwmStage& first;
    PwmStage* second;  ///< With none, TIM8 drives nothing.
    std::array<GateWiring, 2> gates;
  };

  /// The process has its memories loaded.
  Stm32f4(const sc_core::sc_module_name& name, CpuProcess& process, const Setup& setup,
          Surroundings& board);

  Cpu& cpu() { return cpu_; }
  [[nodiscard]] const Bus& bus() const { return bus_; }
  [[nodiscard]] Frequency cpu_clock() const { return rcc_.cpu_clock.read(); }

  /// During elaboration.
  OptionalIn<bool>& input(const Pin& pin) { return ports_[pin.port_index()].inputs[pin.number]; }
  /// Likewise: the inputs of TIM2 to TIM5's XOR gates.
  void bind_halls(sc_core::sc_vector<sc_core::sc_signal<bool>>& halls);

  /// On the run so far.
  std::vector<Remark> remarks();
  /// Those among them that tell of an enabled output that reaches no gate.
  [[nodiscard]] std::vector<std::string> unconnected_outputs() const;

 private:
  /// Puts a peripheral on the bus, and on its branch of RCC if it has one.
  void place(Peripheral& peripheral, std::uint32_t base, std::uint32_t size,
             const std::optional<Rcc::Gate>& gate = {});
  void place_memories();
  void place_pins();
  void place_dma();
  void place_usarts(Surroundings& board);
  void place_general_timers(Surroundings& board);
  template <typename Timer>
  void place_advanced_timer(std::size_t index, Timer& timer, const GateWiring& gates);
  template <typename Timer>
  void bind_masters(unsigned number, Timer& timer);
  void place_converters(Surroundings& board);

  Remarks remarks_;
  cpu::Shared& shared_;
  Bus bus_{"bus", remarks_};
  Rcc rcc_;
  CoreClock cycles_{"cycles"};
  Nvic nvic_;
  SysTick sys_tick_{"SysTick", cycles_, nvic_};
  CycleCounter cycle_counter_{"DWT", cycles_};
  Cpu cpu_;

  FlashInterface flash_interface_{"FLASH", shared_.flash.data()};
  std::deque<Memory> memories_;
  PlainStorage plain_storage_{"plain_storage", bus_, remarks_};
  sc_core::sc_vector<Gpio> ports_{"port"};
  Exti exti_{"EXTI"};
  std::deque<Dma> dmas_;
  std::deque<Usart> usarts_;
  Converters converters_{"ADC", remarks_};

  std::map<unsigned, GeneralTimer> general_timers_;
  std::optional<PwmTimer> spare_tim8_;
  std::map<unsigned, TimerLines> timer_lines_;
  std::map<unsigned, GatePins> gate_pins_;
  std::deque<sc_core::sc_signal<bool>> timer_interrupts_;
};

}  // namespace pwmstage::chip
