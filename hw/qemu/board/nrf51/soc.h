/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What QEMU's nRF51 gets from us. */
#ifndef HW_VIDADC_NRF51_SOC_H
#define HW_VIDADC_NRF51_SOC_H

#define TYPE_NRF51_CLOCK "nrf51-clock"

/* Adds CLOCK, the TWIs, GPIOTE, the timers and PPI, and names the rest. */
void nrf51_add_peripherals(DeviceState *soc, DeviceState *armv7m,
                           DeviceState *gpio);

#endif
