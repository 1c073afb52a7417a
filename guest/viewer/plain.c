/* SPDX-License-Identifier: MIT */
#include "plain.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The numbers of a ModeRow, which the start-up script gets from the host */
#define PREFERRED_MODE "/run/preferred-mode"
#define LINE_BYTES 256

__attribute__((format(printf, 1, 2))) static void report(const char *format,
                                                         ...)
{
    static char last[LINE_BYTES];
    char members[LINE_BYTES];
    va_list arguments;

    va_start(arguments, format);
    (void)vsnprintf(members, sizeof(members), format, arguments);
    va_end(arguments);
    if (strcmp(members, last) != 0) {
        printf("detected {%s}\n", members);
        memcpy(last, members, sizeof(last));
    }
}

void plain_report_timings(const Timings *bt)
{
    report("\"width\": %u, \"height\": %u, \"interlaced\": %u, "
           "\"clock_hz\": %llu, \"htotal\": %u, \"hsync\": %u, \"lines\": %u",
           bt->width, bt->height, bt->interlaced,
           (unsigned long long)bt->pixelclock, V4L2_DV_BT_FRAME_WIDTH(bt),
           bt->hsync, V4L2_DV_BT_FRAME_HEIGHT(bt));
}

void plain_report_standard(v4l2_std_id std)
{
    if (!(std & V4L2_STD_625_50) == !(std & V4L2_STD_525_60)) {
        report("\"error\": \"unknown standard\"");
    } else {
        report("\"standard\": %d", std & V4L2_STD_625_50 ? 625 : 525);
    }
}

void plain_report_error(int number)
{
    report("\"error\": \"%s\"", strerrorname_np(number));
}

void plain_prefer(Timings *bt)
{
    FILE *file = fopen(PREFERRED_MODE, "re");
    ModeRow row = { 0 };
    unsigned *const numbers[] = { &row.clock_hz, &row.width, &row.hfront,
                                  &row.hsync,    &row.hback, &row.height,
                                  &row.vfront,   &row.vsync, &row.vback,
                                  &row.flags };
    char line[LINE_BYTES] = "", *rest = line;
    Timings preferred;

    if (!file) {
        return;
    }
    rest = fgets(line, sizeof(line), file);
    (void)fclose(file);
    for (size_t i = 0; rest && i < sizeof(numbers) / sizeof(*numbers); i++) {
        *numbers[i] = (unsigned)strtol(rest, &rest, 10);
    }
    preferred = timings_of_row(&row);
    if (row.width && bt->width && timings_have_same_sync(bt, &preferred)) {
        *bt = preferred;
    }
}
