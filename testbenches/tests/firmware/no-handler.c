#include <pwmstage/firmware.h>

void pwmstage_init(const struct pwmstage_mcu* mcu) { mcu->write(PWMSTAGE_CR1, 1); }
