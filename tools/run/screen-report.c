/* SPDX-License-Identifier: MIT */
#include "run/screen-report.h"

#include <string.h>

#include "util/json.h"
#include "util/nearest.h"

#define EVENT_PREFIX "screen "

static const char *const states[] = {
    [SCREEN_PICTURE] = "picture",     [SCREEN_NO_SIGNAL] = "no signal",
    [SCREEN_NO_LOCK] = "no lock",     [SCREEN_OUT_OF_RANGE] = "out of range",
    [SCREEN_ADJUSTING] = "adjusting", NULL,
};

bool screen_report_from_event(const char *event, ScreenReport *report)
{
    g_autoptr(JsonNode) root =
        g_str_has_prefix(event, EVENT_PREFIX)
            ? json_from_string(event + strlen(EVENT_PREFIX), NULL)
            : NULL;
    int state = names_index(states, member_text(root, "state"));
    const char *line = member_text(root, "line");
    const char *doubt = member_text(root, "doubt");

    if (state < 0 || !line || !doubt) {
        return false;
    }
    /* JSON can spell control characters, and the guest is not trusted. */
    *report = (ScreenReport){ (ScreenState)state, g_strescape(line, NULL),
                              *doubt ? g_strescape(doubt, NULL) : NULL };
    return true;
}

bool screen_report_from_console(const char *line, ScreenReport *report)
{
    for (ScreenState state = SCREEN_PICTURE; state < SCREEN_ADJUSTING;
         state++) {
        if (state == SCREEN_PICTURE ? g_str_has_prefix(line, "picture ")
                                    : g_str_equal(line, states[state])) {
            *report = (ScreenReport){ state, g_strdup(line), NULL };
            return true;
        }
    }
    return false;
}

void screen_report_clear(ScreenReport *report)
{
    g_free(report->line);
    g_free(report->doubt);
}
