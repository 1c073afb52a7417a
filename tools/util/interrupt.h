/* SPDX-License-Identifier: MIT */
/* Lets a command that owes a report write it, before Ctrl-C or a kill ends it.
 */
#ifndef VIDADC_TOOLS_UTIL_INTERRUPT_H
#define VIDADC_TOOLS_UTIL_INTERRUPT_H

#include <stdbool.h>

/* The caller promises to heed interrupt_pending() from now on. */
void interrupt_defer(void);
bool interrupt_is_deferred(void);

/*
 * For a signal's handler. Returns 0 if the signal can wait, or else the one to
 * die of. SIGALRM comes when the wait has been too long.
 */
int interrupt_take(int number);
bool interrupt_pending(void);
/* For a command whose usual end it is */
void interrupt_dismiss(void);
/* Dies of the signal that waits, if one does. */
void interrupt_resume(void);

#endif
