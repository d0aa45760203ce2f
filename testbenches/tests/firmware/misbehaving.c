/* Does the wrong thing that the parameter `fault` selects. */

#include <stdio.h>
#include <stdlib.h>

#include "firmware/tim1.h"

enum { KEEPS_FLAG = 1, POLLS_FOR_EVER, ABORTS, BAD_OFFSET, NO_TRIGGER, PRINTS, VANISHES, EXITS };

void pwmstage_init(const struct pwmstage_mcu* mcu) {
  start_bridge(mcu, FLAG_UPDATE);
  if (mcu->parameter("fault", 0) == NO_TRIGGER) {
    mcu->write(PWMSTAGE_CR2, 7 << 4); /* OC4REF, which never rises */
  }
}

void pwmstage_interrupt(const struct pwmstage_mcu* mcu) {
  const int fault = (int)mcu->parameter("fault", 0);
  clear_flags(mcu, fault == KEEPS_FLAG ? 0 : FLAG_UPDATE);
  set_duty(mcu, sample(mcu, PWMSTAGE_ADC_LOAD_CURRENT) / 100);
  while (fault == POLLS_FOR_EVER && (mcu->read(PWMSTAGE_SR) & FLAG_UPDATE) == 0) {
  }
  if (fault == ABORTS) {
    abort();
  }
  if (fault == BAD_OFFSET) {
    mcu->write(0x50, 1);
  }
  if (fault == VANISHES) {
    _Exit(0);
  }
  if (fault == EXITS) {
    exit(0);
  }
  if (fault == PRINTS) {
    puts("hello from the handler");
  }
}
