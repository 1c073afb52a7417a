/* SPDX-License-Identifier: MIT */
/* How fast the library's handle gives the pixel bus, beside the whole raster.
 */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "vidadc-digitizer.h"

enum {
    WIDTH = 1024,
    HEIGHT = 768,
    LINE_CLOCKS = 1344,
    FRAME_LINES = 806
};
enum {
    RASTER,
    BY_LINE,
    BY_CLOCK,
    CASES
};
#define FRAME_CLOCKS (LINE_CLOCKS * FRAME_LINES)
#define ROUNDS 41

static double cpu_seconds(void)
{
    struct timespec time;

    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

static double time_frame(VidadcDigitizer *adc, int kind)
{
    static VidadcClock clocks[LINE_CLOCKS];
    size_t count = kind == BY_LINE ? LINE_CLOCKS : 1;
    double start = cpu_seconds();

    if (kind == RASTER) {
        g_autofree VidadcImage *raster =
            vidadc_digitizer_raster(adc, NULL, NULL);

        g_assert_cmpint(raster->width * raster->height, ==, FRAME_CLOCKS);
    }
    for (size_t done = 0; kind != RASTER && done < FRAME_CLOCKS;
         done += count) {
        g_assert_true(vidadc_digitizer_run_clock(adc, clocks, count,
                                                 VIDADC_NEVER) == count);
    }
    return cpu_seconds() - start;
}

static int compare(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) -
           (*(const double *)a < *(const double *)b);
}

static double median(double values[ROUNDS])
{
    qsort(values, ROUNDS, sizeof(*values), compare);
    return values[ROUNDS / 2];
}

int main(void)
{
    static const char *const names[] = { "the whole raster", "a line a call",
                                         "a clock a call" };
    static const char *const properties[] = { "mode", "1024x768@60", "quality",
                                              "typical", NULL };
    /* Registers 01 to 0d of an AD9883A, for that mode */
    static const uint8_t xga[] = { 0x53, 0xf0, 0xa8, 0x80, 0x10, 0x20, 0x88,
                                   0x66, 0x66, 0x66, 0x7e, 0x7e, 0x7e };
    static uint8_t rgb[WIDTH * HEIGHT * 3];
    g_autoptr(VidadcDigitizer) adc =
        vidadc_digitizer_new("ad9883a", properties, NULL);
    double seconds[CASES][ROUNDS], ratios[CASES][ROUNDS];

    for (size_t i = 0; i < sizeof(rgb); i++) {
        rgb[i] = (uint8_t)g_random_int();
    }
    g_assert_true(vidadc_digitizer_show(adc, rgb, WIDTH, HEIGHT, NULL));
    g_assert_true(vidadc_digitizer_write(adc, 0x01, xga, sizeof(xga), NULL));
    vidadc_digitizer_wait(adc, 500000000);
    for (int round = 0; round < ROUNDS; round++) {
        for (int kind = 0; kind < CASES; kind++) {
            seconds[kind][round] = time_frame(adc, kind);
            ratios[kind][round] = seconds[kind][round] / seconds[RASTER][round];
        }
    }
    for (int kind = 0; kind < CASES; kind++) {
        printf("%-16s %6.0f million clocks a second, %4.1f times the raster's "
               "time\n",
               names[kind], FRAME_CLOCKS / median(seconds[kind]) / 1e6,
               median(ratios[kind]));
    }
    return 0;
}
