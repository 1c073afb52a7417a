/* SPDX-License-Identifier: MIT */
/*
 * What a running guest says: its console, of which the last lines are kept,
 * and its reports. A report is a line of a word and optional text; "stdout N"
 * and "stderr N" are followed by N bytes, which go to ours. The guest is not
 * trusted, so its text is bounded and stripped of control characters.
 */
#ifndef VIDADC_TOOLS_RUN_GUEST_LINK_H
#define VIDADC_TOOLS_RUN_GUEST_LINK_H

#include <glib.h>
#include <stdbool.h>

#define GUEST_NO_DEADLINE G_MAXINT64

typedef struct GuestLink GuestLink;

typedef enum GuestEvent {
    GUEST_REPORTED,
    /* QEMU has ended. */
    GUEST_GONE,
    /* Its kernel has printed the last line of a panic. */
    GUEST_CRASHED,
    GUEST_TIMED_OUT,
    /* Its output cannot be passed on; errno says why. */
    GUEST_OUTPUT_FAILED
} GuestEvent;

/* The descriptors stay the caller's. */
GuestLink *guest_link_new(int console_fd, int report_fd);
void guest_link_free(GuestLink *link);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GuestLink, guest_link_free)

/* Copies our standard input, unless a terminal, to @fd in the background. */
void guest_link_forward_input(int fd);
/* *@report lasts until the next call. @deadline_us is in monotonic time. */
GuestEvent guest_link_next(GuestLink *link, gint64 deadline_us,
                           const char **report);
/* The end of the console, as it came. */
const GString *guest_link_console(const GuestLink *link);
/* The console's last lines, indented; empty if it has been silent. */
char *guest_link_console_tail(const GuestLink *link);

#endif
