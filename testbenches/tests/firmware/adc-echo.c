/* Shows the ADC's code for the parameter `channel`, plus 1000, in CCR1, on three legs that are all
 * held low. Also ends channel 2's reference when the handler runs, to show when that is. */

#include "firmware/tim1.h"

void pwmstage_init(const struct pwmstage_mcu* mcu) {
  start_bridge(mcu, FLAG_UPDATE);
  mcu->write(PWMSTAGE_CCMR1, 0x5040); /* Forced: channel 1 inactive, channel 2 active */
  mcu->write(PWMSTAGE_CCMR2, 0x0040);
  mcu->write(PWMSTAGE_CCER, 0x555);
}

void pwmstage_interrupt(const struct pwmstage_mcu* mcu) {
  clear_flags(mcu, FLAG_UPDATE);
  mcu->write(PWMSTAGE_CCMR1, 0x4040);
  mcu->write(PWMSTAGE_CCR1, (uint32_t)(1000 + mcu->adc((uint32_t)mcu->parameter("channel", 0))));
}
