/* SPDX-License-Identifier: MIT */
/* Finds the kernel's complaint in what it printed. */
#ifndef VIDADC_TOOLS_MACHINE_LINUX_KERNEL_REPORT_H
#define VIDADC_TOOLS_MACHINE_LINUX_KERNEL_REPORT_H

#include <glib.h>

#define KERNEL_REPORT_HANG "hang"

/* The guest's bytes as ASCII lines, which are safe on a terminal. */
char *kernel_report_clean(const char *console, size_t bytes);

/*
 * The first complaint in clean text, as "KIND in FUNCTION", or as "KIND" if no
 * module is involved; NULL if there is none. It has no addresses or numbers,
 * so one bug keeps one title. Freed memory gives "KIND after FUNCTION".
 */
char *kernel_report_title(const char *text);

#endif
