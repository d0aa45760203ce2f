#pragma once

#include <string>
#include <systemc>
#include <vector>

#include "pwmstage/bench/scenario/image_setup.hpp"
#include "pwmstage/bench/stm32/held_values.hpp"
#include "pwmstage/bench/stm32/processor.hpp"
#include "pwmstage/bench/stm32/timer_module.hpp"
#include "pwmstage/chip/stm32f4.hpp"

namespace pwmstage {

/// The board round a firmware image's chip: its sensors, a terminal on its USARTs, and a debug
/// probe that sets and watches its variables.
class ImageHost final : public sc_core::sc_module,
                        public Processor,
                        chip::Surroundings,
                        chip::CpuObserver {
 public:
  /// The scenario has an image, and there is a module for each of its axes.
  ImageHost(const sc_core::sc_module_name& name, const Scenario& scenario,
            std::vector<TimerModule*> axes, bool is_traced, bool is_quiet);
  ~ImageHost() override;

  void describe(Result& result) override;
  Instant follow(Instant time) override;
  [[nodiscard]] Cell fill(const std::vector<LegStates>& legs, Cell cell) const override;

 private:
  using SC_CURRENT_USER_MODULE = ImageHost;  // SC_HAS_PROCESS, which SystemC 3 deprecates

  std::optional<Voltage> analog_input(unsigned channel) override;
  std::optional<std::int64_t> encoder_edges(unsigned timer) override;
  void receive(char character) override;

  void note_breakpoint() override;
  void note_progress() override;
  void note_write(std::uint32_t address, std::uint32_t value) override;

  void follow_halls();
  void change_variables();
  [[nodiscard]] double value_of(const Variable& variable) const;
  void note_the_first_edge();
  void throw_the_halt();
  void end_the_line();
  [[nodiscard]] Instant now() const { return simcontext()->time_stamp().value(); }

  const Scenario& scenario_;
  const ImageSetup& setup_;
  std::vector<TimerModule*> axes_;
  bool is_traced_;
  bool is_quiet_;

  chip::CpuProcess process_;
  chip::Stm32f4 chip_;
  sc_core::sc_vector<sc_core::sc_signal<bool>> halls_{"hall", 3};

  bool has_reached_main_ = false;
  std::size_t next_change_ = 0;
  sc_core::sc_event change_due_;
  std::vector<double> traced_;
  HeldValues held_{3 + setup_.watched.size()};
  std::string line_;
  bool has_printed_ = false;
  bool has_switched_ = false;
  sc_core::sc_event never_;
};

}  // namespace pwmstage
