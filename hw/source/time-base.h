/* SPDX-License-Identifier: MIT */
/* Lines that come early or late: a tape's errors, and a short line. */
#ifndef VIDADC_TIME_BASE_H
#define VIDADC_TIME_BASE_H

#include "source/sync.h"

/* How late a line comes. The line may lie outside @frame. */
int64_t vidadc_time_base_delay_fs(const VidadcSyncPlan *plan, int64_t frame,
                                  int64_t line);

#endif
