#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "pwmstage/core/clocks.hpp"
#include "pwmstage/timer/dead_time_generator.hpp"
#include "pwmstage/timer/detail/compare_channel.hpp"
#include "pwmstage/timer/detail/counter.hpp"
#include "pwmstage/timer/detail/trigger_input.hpp"
#include "pwmstage/timer/registers.hpp"

namespace pwmstage {

/// The STM32F4's TIM1 up to its references, as a value with no kernel. Copy one to look ahead.
///
/// Within a clock the counter steps first, then the trigger input acts, then writes do in order.
/// Channels count from 0.
///
///     TimerCore timer;
///     timer.write(Register::arr, 99);
///     timer.write(Register::cr1, cr1::cen());
///     timer.advance_to(43);
///     timer.read(Register::cnt);  // 42: counting starts a clock after CEN
class TimerCore {
 public:
  /// The settings of a channel that are in force, as opposed to preloaded.
  struct ActiveCompare {
    CompareMode mode;
    std::uint16_t value;
  };

  explicit TimerCore(Clocks now = 0);
  TimerCore(Clocks now, CounterWidth width);

  [[nodiscard]] Clocks now() const { return now_; }
  /// Costs one step for each wrap and compare match on the way. An earlier clock is ignored.
  void advance_to(Clocks clock) {
    while (next_tick_ <= clock) {
      tick();
    }
    now_ = std::max(now_, clock);
  }
  /// The next clock on which an output or a flag may change or the counter wraps, or `never`.
  [[nodiscard]] Clocks next_event() const {
    return trigger_changes_at_ > now_ ? std::min(next_tick_, trigger_changes_at_) : next_tick_;
  }

  /// A clock before which this channel's reference and control hold if nothing is written or set.
  /// It looks past wraps that change nothing, so it is often later than next_event().
  [[nodiscard]] Clocks next_channel_change(std::size_t channel) const;
  /// Likewise for the interrupts and the trigger.
  [[nodiscard]] Clocks next_line_change() const;

  /// Has no side effects.
  [[nodiscard]] std::uint32_t read(Register source) const;
  void write(Register target, std::uint32_t value);
  /// The level of the BKIN pin, whose sense BKP selects. It is inactive until first set.
  void set_break_pin(bool level);
  /// The chip's internal break source, which is active high whatever BKP is.
  void set_fault(bool active);
  /// Returns all to its reset value. The clock, the counter's width and the inputs' levels stay.
  void reset();
  /// The level of ITR0 to ITR3, which the next clock sees. A rise is kept until then, so a pulse
  /// from a faster timer is not lost.
  void set_trigger_input(std::size_t index, bool level);
  /// Replaces the level that was set last, as one that lasted no time and so made no edge.
  void amend_trigger_input(std::size_t index, bool level);
  [[nodiscard]] bool trigger_input(std::size_t index) const { return trigger_input_.level(index); }
  /// Whether TS selects this input, for a slave mode or for CCUS.
  [[nodiscard]] bool uses_trigger_input(std::size_t index) const;

  [[nodiscard]] bool reference(std::size_t channel) const {
    return channels_.at(channel).reference;
  }
  [[nodiscard]] const OutputControl& output_control(std::size_t channel) const {
    return controls_.at(channel);
  }
  /// The OR of the four lines below, which are BRK, UP, TRG_COM and CC.
  [[nodiscard]] bool interrupt() const { return requests(UINT32_MAX); }
  [[nodiscard]] bool break_interrupt() const { return requests(sr::bif()); }
  [[nodiscard]] bool update_interrupt() const { return requests(sr::uif()); }
  [[nodiscard]] bool trigger_interrupt() const { return requests(sr::tif() | sr::comif()); }
  [[nodiscard]] bool compare_interrupt() const {
    return requests(sr::ccif[0]() | sr::ccif[1]() | sr::ccif[2]() | sr::ccif[3]());
  }
  /// TRGO. Its pulses last one clock.
  [[nodiscard]] bool trigger() const;
  [[nodiscard]] bool break_active() const;

  /// Whether this register has 32 bits, as CNT, ARR and the CCRs of a 32-bit counter do.
  [[nodiscard]] bool is_wide(Register id) const;

  /// The counter's period, or 0 while it is stopped or counts another timer's triggers.
  [[nodiscard]] Clocks period() const;
  /// The PSC and the ARR in force. Of 32-bit values, these give the low half.
  [[nodiscard]] std::uint16_t active_prescaler() const {
    return static_cast<std::uint16_t>(counter_.tick_length() - 1);
  }
  [[nodiscard]] std::uint16_t active_auto_reload() const {
    return static_cast<std::uint16_t>(counter_.top());
  }
  [[nodiscard]] ActiveCompare active_compare(std::size_t channel) const {
    return {channels_.at(channel).mode, static_cast<std::uint16_t>(channels_[channel].compare)};
  }
  /// The ARR and a CCR in force, at their full width.
  [[nodiscard]] std::uint32_t wide_auto_reload() const { return counter_.top(); }
  [[nodiscard]] std::uint32_t wide_compare(std::size_t channel) const {
    return channels_.at(channel).compare;
  }
  /// When the counter next overflows or underflows if no write or trigger acts, or `never`.
  [[nodiscard]] Clocks next_wrap() const;
  /// When the repetition counter next runs out if no write or trigger acts, or `never`.
  [[nodiscard]] Clocks next_update() const;
  /// The last clock on which a setting that shapes the outputs took a new value.
  [[nodiscard]] Clocks last_reshaped() const { return last_reshaped_; }
  /// What has been selected since reset that the model does not have, in order, by name.
  [[nodiscard]] std::vector<std::string_view> unsupported_features() const;

 private:
  [[nodiscard]] std::uint32_t stored(Register id) const { return registers_[index_of(id)]; }
  void store(Register id, std::uint32_t value) { registers_[index_of(id)] = value; }
  [[nodiscard]] bool requests(std::uint32_t flags) const {
    return (stored(Register::sr) & stored(Register::dier) & flags) != 0;
  }
  void raise(Field flag) { store(Register::sr, stored(Register::sr) | flag()); }
  [[nodiscard]] std::uint32_t channel_setting(std::size_t channel, ChannelField field) const {
    return field[channel].of(stored(mode_register(channel)));
  }
  template <typename Setting>
  void reshape(Setting& setting, const Setting& value) {
    if (!(setting == value)) {
      setting = value;
      last_reshaped_ = now_;
    }
  }

  // Counting: timer_core.cpp
  [[nodiscard]] inline Clocks next_change_by_count(std::size_t channel) const;
  void tick();
  void follow_count(bool wrapped);
  inline void compare(std::size_t channel, bool wrapped);
  void update(bool sets_flag);
  void reinitialize();
  void load_auto_reload();
  void pulse_trigger(TriggerSource source);
  void schedule();

  // Writes: timer_writes.cpp
  struct Write {
    std::uint32_t value;
    std::uint32_t earlier;
  };
  struct Behaviour;
  static const Behaviour& behaviour_of(Register id);
  [[nodiscard]] std::uint32_t raised_break_flag(Register target) const;
  [[nodiscard]] std::uint32_t directions_in_use(Register target) const;
  void write_control(const Write& write);
  void write_count(const Write& write);
  void generate(const Write& write);
  void load_unbuffered(bool commutates);
  void load_compares(bool all);
  void apply_break();
  void derive_output_controls();
  void note_unsupported(Register target, std::uint32_t value);

  // Starting, stopping and the slave modes: timer_slave.cpp
  [[nodiscard]] std::size_t selected_trigger() const { return smcr::ts.of(stored(Register::smcr)); }
  [[nodiscard]] SlaveMode slave_mode() const;
  [[nodiscard]] const detail::TriggerInput::Stage& trigger_for_counter() const;
  [[nodiscard]] const detail::TriggerInput::Stage& trigger_for_slaves() const;
  [[nodiscard]] bool shows_enable() const;
  void schedule_sample();
  void tick_with_sample();
  void obey_trigger();
  void start_by_trigger();
  void write_slave_control(const Write& write);
  void enable_from(Clocks clock);
  void follow_enable();

  std::array<std::uint32_t, register_map.size()> registers_{};
  std::array<detail::CompareChannel, timer_channels> channels_{};
  std::array<OutputControl, timer_channels> controls_{};
  detail::Counter counter_;
  Clocks now_;
  Clocks next_tick_ = never;    // The next stop of the count, or next_sample_
  Clocks next_sample_ = never;  // The next clock while the trigger input is on the move
  Clocks ticks_to_next_ = 0;
  Clocks enabled_from_ = never;       // When CEN reaches the prescaler
  Clocks shows_enable_from_ = never;  // And when it reaches TRGO
  Clocks last_reshaped_;
  Clocks trigger_changes_at_;
  std::optional<Clocks> trigger_pulsed_at_;
  std::uint32_t repetitions_left_ = 0;
  std::optional<bool> break_pin_;
  bool fault_ = false;
  detail::TriggerInput trigger_input_;
  std::array<std::uint8_t, 16> unsupported_{};  // Feature numbers from 1, in order of selection
};

}  // namespace pwmstage
