/* SPDX-License-Identifier: GPL-2.0-or-later */
/* These do nothing unless @controller is an Arm SBCon port. */
#ifndef HW_VIDADC_SBCON_H
#define HW_VIDADC_SBCON_H

/* Puts its state into snapshots. */
void vidadc_migrate_sbcon(DeviceState *controller);

/* Ends its transfer. */
void vidadc_reset_sbcon(DeviceState *controller);

#endif
