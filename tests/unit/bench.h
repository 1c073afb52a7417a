/* SPDX-License-Identifier: MIT */
/*
 * A source and a chip on a bench, for the unit tests. Registers are written as
 * the data sheets number them, on purpose not through the model's own names.
 */
#ifndef VIDADC_TEST_BENCH_H
#define VIDADC_TEST_BENCH_H

#include "capture/raster.h"
#include "cases.h"
#include "chip/chip.h"

enum {
    R,
    G,
    B
};
enum {
    V,
    Y,
    U
};

typedef struct Bench {
    VidadcSource *source;
    VidadcChip *chip;
    VidadcPins pins;
    int64_t now_ns;
    const VidadcMode *mode;

    uint8_t *picture; /* the last that bench_show() was given */
    VidadcRaster raster;
    uint8_t *frame;
    int left, top; /* where the picture should be in the frame */
} Bench;

#define FAMILY_9883 "ad9883a", "mst9883", "cat9883c"

/* Lists are "KEY=VALUE,..."; the chip's begins with its name. Time starts at 0.
 */
Bench *bench_new(const char *chip, const char *source);
void bench_free(Bench *bench);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Bench, bench_free)

/* The same, with the chip programmed for the source as its data sheet says. */
Bench *bench_ready(const char *chip, const char *source);

void bench_set(Bench *bench, const char *format, ...) G_GNUC_PRINTF(2, 3);
void bench_wait_ms(Bench *bench, double milliseconds);

/* Shows a picture of the mode's size, whose pixels @paint gives. */
void bench_show(Bench *bench, int (*paint)(int x, int y, int channel));
int paint_noise(int x, int y, int channel);

/* "01=53 02=f0" */
void bench_write(Bench *bench, const char *format, ...) G_GNUC_PRINTF(2, 3);
uint8_t bench_peek(const Bench *bench, int address);
uint8_t bench_read(Bench *bench, int address);
/* The SDA 9206's two status bytes, the first in the high half. */
int bench_status(Bench *bench);

/* Lets the chip settle and grabs a frame; or grabs the very next one. */
void bench_grab(Bench *bench);
bool bench_grab_next(Bench *bench);
VidadcField bench_field(Bench *bench);

/* A sample, by the picture's coordinates. */
int bench_pixel(const Bench *bench, int x, int y, int channel);
/* One of its rows, or NULL unless the frame has all of it. */
const uint8_t *bench_row(const Bench *bench, int y);
/* Where green rises between two flat columns of a row, to a part of a pixel. */
double bench_rising_edge(const Bench *bench, int y, int left, int right);
/* Samples in these rows that differ from the picture shown. */
int bench_wrong_in_rows(const Bench *bench, int first, int count);
int bench_wrong(const Bench *bench);

char *bench_findings(Bench *bench);
/* The findings' ids, in order and without repeats, joined by spaces. */
char *bench_finding_ids(Bench *bench);
/* Makes the writes that the findings advise. */
void bench_follow_advice(Bench *bench);

/* All findings, notes too, as "SEVERITY:ID" joined by spaces. */
char *bench_diagnosis(Bench *bench);
/* Makes the writes of all findings, notes too; returns how many there were. */
int bench_cure(Bench *bench);

#define assert_diagnosis(bench, expected)               \
    do {                                                \
        g_autofree char *all_ = bench_diagnosis(bench); \
        assert_string_equal(all_, expected);            \
    } while (0)

#define assert_findings(bench, expected)                  \
    do {                                                  \
        g_autofree char *ids_ = bench_finding_ids(bench); \
        assert_string_equal(ids_, expected);              \
    } while (0)

#define assert_near(value, expected, tolerance) \
    assert_float_equal((float)(value), (float)(expected), (float)(tolerance))

#define assert_bit_for_bit(bench)                \
    do {                                         \
        bench_grab(bench);                       \
        assert_int_equal(bench_wrong(bench), 0); \
        assert_findings(bench, "");              \
    } while (0)

#endif
