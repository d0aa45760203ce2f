/* Samples the link at the very edge on which leg A closes, and shows the code in CCR2. */

#include "firmware/tim1.h"

void pwmstage_init(const struct pwmstage_mcu* mcu) {
  mcu->write(PWMSTAGE_CR2, CR2_TRIGGER_ON_UPDATE);
  mcu->write(PWMSTAGE_DIER, FLAG_UPDATE);
}

void pwmstage_interrupt(const struct pwmstage_mcu* mcu) {
  clear_flags(mcu, FLAG_UPDATE);
  mcu->write(PWMSTAGE_CCMR1, 0x4068); /* Leg B is held low. */
  mcu->write(PWMSTAGE_CCR2, (uint32_t)mcu->adc(PWMSTAGE_ADC_LINK_VOLTAGE));
}
