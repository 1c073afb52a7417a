/* SPDX-License-Identifier: MIT */
/* The time-base error of a video tape. */
#ifndef VIDADC_TAPE_H
#define VIDADC_TAPE_H

#include "source/sync.h"

/* How late a line comes. The line may lie outside @frame. */
int64_t vidadc_tape_delay_fs(const VidadcSyncPlan *plan, int64_t frame,
                             int64_t line);

#endif
