/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Snapshots that hold QEMU's own timers and its stub of a TWI. */
#ifndef HW_VIDADC_NRF51_OLD_SNAPSHOTS_H
#define HW_VIDADC_NRF51_OLD_SNAPSHOTS_H

#include "twi.h"

/* Their sections are read into these devices, and never written. */
void nrf51_accept_old_snapshots(Nrf51Fabric *fabric, Nrf51Twi *twi);

#endif
