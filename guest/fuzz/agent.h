/* SPDX-License-Identifier: MIT */
/* The only process in the fuzzing guest. */
#ifndef VIDADC_FUZZ_AGENT_H
#define VIDADC_FUZZ_AGENT_H

#include <stdbool.h>

#include "fuzz/protocol.h"

#define COUNT(table) (sizeof(table) / sizeof((table)[0]))
#define PICK(table, byte) ((table)[(byte) % COUNT(table)])

/* main.c */
bool write_text(const char *path, const char *text);
void sleep_ms(unsigned ms);

/* steps.c */
/* Opens the video node and learns its controls; false if there is no node. */
bool steps_prepare(void);
void steps_take(const FuzzStep *step);

#endif
