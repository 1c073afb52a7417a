/* SPDX-License-Identifier: MIT */
/* For comparison: the chains of ffmpeg's filters that are most like the model.
 */
#include <stdio.h>
#include <sys/resource.h>

#include "benchmark/benchmark.h"

#define FFMPEG_FRAMES 40

static const char *const ffmpeg_chains[][2] = {
    { "ffmpeg, row convolution",
      "convolution=1 6 1:1 6 1:1 6 1:0mode=row:1mode=row:2mode=row" },
    { "ffmpeg, bilinear resample", "scale=1922:1080:flags=bilinear" },
};

static double children_seconds(void)
{
    struct rusage usage;

    getrusage(RUSAGE_CHILDREN, &usage);
    return (double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
           (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) / 1e6;
}

static bool run_ffmpeg(const char *first_filter, int frames, double *seconds,
                       GError **error)
{
    g_autofree char *graph = g_strdup_printf(
        "testsrc2=size=1920x1080,trim=end_frame=1,format=gbrp,loop=%d:1,%s,"
        "lutrgb=val*0.9:val*0.9:val*0.9,noise=alls=2:allf=t,format=bgr0",
        frames - 1, first_filter);
    const char *argv[] = { "ffmpeg",
                           "-nostdin",
                           "-v",
                           "error",
                           "-filter_complex_threads",
                           "1",
                           "-filter_complex",
                           graph,
                           "-f",
                           "null",
                           "-",
                           NULL };
    double start = children_seconds();
    int status;

    if (!g_spawn_sync(NULL, (char **)argv, NULL, G_SPAWN_SEARCH_PATH, NULL,
                      NULL, NULL, NULL, &status, error) ||
        !g_spawn_check_wait_status(status, error)) {
        g_prefix_error(error, "ffmpeg: ");
        return false;
    }
    *seconds = children_seconds() - start;
    return true;
}

/* The difference between two runs leaves ffmpeg's start-up out. */
bool time_ffmpeg(GArray *results, GError **error)
{
    g_autofree char *program = g_find_program_in_path("ffmpeg");

    if (!program) {
        (void)fputs("vidadc: ffmpeg is not installed, so it is left out\n",
                    stderr);
        return true;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(ffmpeg_chains); i++) {
        Result result = { .name = ffmpeg_chains[i][0], .pixels = FRAME_PIXELS };
        double few, many;

        if (!run_ffmpeg(ffmpeg_chains[i][1], 2, &few, error) ||
            !run_ffmpeg(ffmpeg_chains[i][1], 2 + FFMPEG_FRAMES, &many, error)) {
            return false;
        }
        result.seconds = (many - few) / FFMPEG_FRAMES;
        result.copies =
            result.seconds / g_array_index(results, Result, 0).seconds;
        g_array_append_val(results, result);
    }
    return true;
}
