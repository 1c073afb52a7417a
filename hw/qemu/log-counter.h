/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Keeps QEMU's log short: each complaint of a device is written once, and its
 * count when QEMU ends. A log that also has traces or anything else is left as
 * it is, since its lines cannot be told from complaints.
 */
#ifndef HW_VIDADC_LOG_COUNTER_H
#define HW_VIDADC_LOG_COUNTER_H

void vidadc_log_count_repeats(void);

/*
 * Calls @hear with every complaint, also if the user has asked for no log.
 * The text has no line end, and @hear runs in whichever thread has complained.
 */
void vidadc_log_overhear(void (*hear)(const char *text));

/* Writes a line of ours to the log of guest errors, past that listener. */
void vidadc_log_unheard(const char *text);

#endif
