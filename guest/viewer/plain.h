/* SPDX-License-Identifier: MIT */
/* What the viewer does for a test of the driver, in place of adjusting. */
#ifndef VIEWER_PLAIN_H
#define VIEWER_PLAIN_H

#include "timings.h"

/*
 * These print what a query has given, unless it was the same last time. A TV
 * standard has only its number of lines.
 */
void plain_report_timings(const Timings *bt);
void plain_report_standard(v4l2_std_id std);
void plain_report_error(int number);

/* Swaps @bt for the mode that the user prefers, if sync cannot tell them apart.
 */
void plain_prefer(Timings *bt);

#endif
