/* SPDX-License-Identifier: MIT */
/* The parts of vidadc bench. */
#ifndef VIDADC_TOOLS_BENCHMARK_BENCHMARK_H
#define VIDADC_TOOLS_BENCHMARK_BENCHMARK_H

#include <glib.h>
#include <stdbool.h>

#define FRAME_PIXELS (1920 * 1080)

/* What one frame takes. */
typedef struct Result {
    const char *name;
    double seconds, pixels;
    double copies;       /* in memcpys of FRAME_PIXELS, at four bytes each */
    double real_seconds; /* that a frame lasts; 0 if there is no such thing */
} Result;

/* Both add Results. The model comes first, and its first is the memcpy. */
bool time_model(GArray *results, GError **error);
bool time_ffmpeg(GArray *results, GError **error);

#endif
