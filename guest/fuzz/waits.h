/* SPDX-License-Identifier: MIT */
/* Signals that end the calls in which a task would block for ever. */
#ifndef VIDADC_FUZZ_WAITS_H
#define VIDADC_FUZZ_WAITS_H

/* Each of the two tasks calls this once, before any step. */
void waits_add_task(void);
/* From now until the limit is lifted, signals end the waits of both tasks. */
void waits_limit(void);
void waits_lift_limit(void);

#endif
