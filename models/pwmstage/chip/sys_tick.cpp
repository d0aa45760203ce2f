#include "pwmstage/chip/sys_tick.hpp"

#include <utility>

namespace pwmstage::chip {
namespace {

constexpr Field is_counting{0}, interrupts{1}, is_undivided{2}, has_counted{16};

}  // namespace

Clocks SysTick::Run::count_at(Clocks cycle) const {
  const Clocks ticks = divider == 0 ? 0 : cycle / divider - start / divider;
  return ticks <= count ? count - ticks : reload - (ticks - count - 1) % (reload + 1);
}

Clocks SysTick::Run::next_zero() const {
  if (divider == 0 || count + reload == 0) {
    return never;
  }
  return (start / divider + (count > 0 ? count : reload + 1)) * divider;
}

SysTick::SysTick(const sc_core::sc_module_name& name, const CoreClock& cycles, Nvic& nvic)
    : Peripheral(name), cycles_(cycles), nvic_(nvic) {
  const auto go_on = [this](const Write&) { restart(run_.count_at(cycles_.now())); };
  control_.on_write(go_on).after_read([this] {
    return has_counted.is_set(std::exchange(control_.value, control_.value & ~has_counted()));
  });
  reload_.on_write(go_on);
  declare("VAL", 0x8)
      .reads_as([this] { return static_cast<std::uint32_t>(run_.count_at(cycles_.now())); })
      .on_write([this](const Write&) {
        control_.value &= ~has_counted();
        restart(0);
      })
      .foreseen_as([this]() -> std::optional<Foresight> {
        if (run_.divider == 0) {
          return Foresight{};
        }
        const bool falls_evenly = run_.divider == 1 && run_.count_at(cycles_.now()) > 0;
        return falls_evenly ? std::optional(Foresight{-1}) : std::nullopt;
      });
  declare("CALIB", 0xC, 0x4000'493E, Reg::none);

  SC_METHOD(reach_zero);
  sensitive << at_zero_;
  dont_initialize();

  SC_METHOD(schedule);
  sensitive << cycles_.changed();
}

void SysTick::restart(Clocks count) {
  const Clocks divider = !control_.has(is_counting) ? 0 : control_.has(is_undivided) ? 1 : 8;
  run_ = {cycles_.now(), count, reload_.value, divider};
  schedule();
}

void SysTick::schedule() {
  at_zero_.cancel();
  if (const Clocks zero = run_.next_zero(); zero != never) {
    at_zero_.notify(cycles_.time_to(zero));
  }
}

void SysTick::reach_zero() {
  control_.value |= has_counted();
  if (control_.has(interrupts)) {
    nvic_.pend(sys_tick_exception);
  }
  restart(0);
}

}  // namespace pwmstage::chip
