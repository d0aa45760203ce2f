#include "pwmstage/bench/stm32/register_loader.hpp"

namespace pwmstage {

void load_registers(const RegisterValues& values, bool keeps_the_count, TimerPort& port) {
  const auto load = [&](Register target, std::uint32_t held_back = 0) {
    port.write(target, values[index_of(target)] & ~held_back);
  };
  // UDIS and CCPC would leave values waiting, and LOCK would drop them, so these come later. DMAR
  // only mirrors another register.
  for (const Register target :
       {Register::psc, Register::arr, Register::rcr, Register::ccr1, Register::ccr2, Register::ccr3,
        Register::ccr4, Register::ccmr1, Register::ccmr2, Register::ccer, Register::dcr}) {
    load(target);
  }
  port.write(Register::egr, egr::ug());
  // DIR can be written on the way into a center-aligned mode, but not once in it.
  load(Register::cr1, cr1::cen());
  if (keeps_the_count) {
    load(Register::cnt);
  } else {
    const std::uint32_t control = values[index_of(Register::cr1)];
    const bool only_counts_down = cr1::dir.is_set(control) && !cr1::cms.is_set(control);
    port.write(Register::cnt, only_counts_down ? values[index_of(Register::arr)] : 0);
  }
  port.write(Register::sr, 0);
  for (const Register target : {Register::cr2, Register::smcr, Register::dier, Register::bdtr}) {
    load(target);
  }
}

void start_as_in(const RegisterValues& values, TimerPort& port) {
  port.write(Register::cr1, values[index_of(Register::cr1)]);
}

}  // namespace pwmstage
