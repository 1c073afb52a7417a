/* SPDX-License-Identifier: MIT */
/* Shares an input's steps between the two tasks. */
#ifndef VIDADC_FUZZ_TASKS_H
#define VIDADC_FUZZ_TASKS_H

/* Starts the second task. */
void tasks_prepare(void);
void tasks_take_steps(void);

#endif
