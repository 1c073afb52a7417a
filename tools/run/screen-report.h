/* SPDX-License-Identifier: MIT */
/* What one of our guests says that its screen shows. */
#ifndef VIDADC_TOOLS_RUN_SCREEN_REPORT_H
#define VIDADC_TOOLS_RUN_SCREEN_REPORT_H

#include <glib.h>
#include <stdbool.h>

typedef enum ScreenState {
    SCREEN_PICTURE,
    SCREEN_NO_SIGNAL,
    SCREEN_NO_LOCK,
    SCREEN_OUT_OF_RANGE,
    SCREEN_ADJUSTING, /* the screen stands still until the next report */
} ScreenState;

typedef struct ScreenReport {
    ScreenState state;
    /* For people: the guest's line, and what it is unsure of, or NULL */
    char *line, *doubt;
} ScreenReport;

/* Each of these returns false if the text is about something else. */

/* From "screen {JSON}", as "vidadc-viewer --events" sends it */
bool screen_report_from_event(const char *event, ScreenReport *report);
/* Firmware has only its console, on which the manual fixes these lines. */
bool screen_report_from_console(const char *line, ScreenReport *report);

void screen_report_clear(ScreenReport *report);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(ScreenReport, screen_report_clear)

#endif
