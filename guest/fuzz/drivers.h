/* SPDX-License-Identifier: MIT */
/* Loads and unloads the modules, and binds and unbinds their drivers. */
#ifndef VIDADC_FUZZ_DRIVERS_H
#define VIDADC_FUZZ_DRIVERS_H

#include "fuzz/protocol.h"

void drivers_load(void);
/* False unless the chip and the card both have a driver */
bool drivers_prepare(void);
void drivers_step_replug(const FuzzStep *step);
void drivers_step_unload(const FuzzStep *step);
/* What follows an input's last step */
void drivers_finish(void);

#endif
