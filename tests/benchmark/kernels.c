/* SPDX-License-Identifier: MIT */
/*
 * Proves each SIMD kernel equal to the plain C one on random sizes, alignments
 * and settings, as TAP; with --time it also times them on a line of 1920.
 * It needs only the C library, so that it can be cross-compiled.
 */
#include <float.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "analog/kernels.h"
#include "core/random.h"

#define ROUNDS 3000
#define MAX_COUNT 2000
#define MAX_STRIDE 3
#define MARGIN 128
#define ROOM (MAX_STRIDE * MAX_COUNT + 4 * MARGIN)
#define TIMED_COUNT 1920
#define TIMED_BATCHES 50
#define TIMED_CALLS 200 /* in a batch */

/* One call's input. What a kernel does not use, it ignores. */
typedef struct Call {
    int count, shift;
    int16_t weights[VIDADC_CHANNELS][VIDADC_CHANNELS];
    VidadcFilter filter, doubling;
    VidadcWalk walk;
    VidadcConverter converter;
    VidadcWideConverter wide_converter;
    VidadcMatrixRow rows[VIDADC_CHANNELS];
    VidadcDecimator decimator;
    VidadcYuvRow yuv;
    VidadcYuvMatrix yuv_matrix;
    const uint16_t *words[VIDADC_CHANNELS];
    const uint8_t *bytes[VIDADC_CHANNELS];
    const VidadcLevel *levels[VIDADC_CHANNELS];
} Call;

/* Compared whole, so that a write outside the wanted part shows too. */
typedef struct Output {
    VidadcLevel levels[VIDADC_CHANNELS][2 * MAX_COUNT + 2 * MARGIN];
    uint8_t bytes[4 * MAX_COUNT + 2 * MARGIN];
} Output;

enum {
    WIDEN,
    MIX,
    WALK,
    CONVERT,
    CONVERT_WIDE,
    TRANSFORM,
    NARROW,
    SPLIT,
    JOIN,
    DECIMATE,
    UPSAMPLE,
    YUV_TO_RGB,
    SCATTER_411,
    GATHER_411,
    PACK_RGB24,
    PACK_XR24,
    KERNELS
};

static const char *const names[KERNELS] = {
    "widen",        "mix",        "walk",       "convert",
    "convert_wide", "transform",  "narrow",     "split",
    "join",         "decimate",   "upsample",   "yuv_to_rgb",
    "scatter_411",  "gather_411", "pack_rgb24", "pack_xr24"
};

static void run(const VidadcKernels *set, int kernel, const Call *call,
                Output *output)
{
    VidadcLevel *const levels[] = { output->levels[0] + call->shift,
                                    output->levels[1] + call->shift,
                                    output->levels[2] + call->shift };
    uint16_t *const words[] = { (uint16_t *)levels[0], (uint16_t *)levels[1],
                                (uint16_t *)levels[2] };
    uint8_t *const planes[] = { (uint8_t *)levels[0], (uint8_t *)levels[1],
                                (uint8_t *)levels[2] + 1 };
    uint8_t *bytes = output->bytes + call->shift;

    switch (kernel) {
    case WIDEN:
        set->widen(levels[0], call->bytes[0], call->count, call->weights[0][0]);
        break;
    case MIX:
        set->mix(levels, call->bytes, call->count, call->weights);
        break;
    case WALK:
        set->walk(levels, call->levels, call->count, &call->walk);
        break;
    case CONVERT:
        set->convert(bytes, call->levels[0], call->count, &call->filter,
                     call->levels[1], &call->converter);
        break;
    case CONVERT_WIDE:
        set->convert_wide(words[0], call->levels[0], call->count, &call->filter,
                          call->levels[1], &call->wide_converter);
        break;
    case TRANSFORM:
        set->transform(words, call->words, call->count, call->rows);
        break;
    case NARROW:
        set->narrow(bytes, call->words[0], call->count, 2 + call->shift % 7);
        break;
    case SPLIT:
        set->split(levels, call->bytes[0], call->count / 2);
        break;
    case JOIN:
        set->join(bytes, call->levels, call->count / 2);
        break;
    case DECIMATE:
        set->decimate(levels, call->levels, call->count / 2, &call->decimator);
        break;
    case UPSAMPLE:
        set->upsample(levels[0], call->levels[0], call->count / 2,
                      &call->doubling);
        break;
    case YUV_TO_RGB:
        set->yuv_to_rgb(planes, &call->yuv, call->count, &call->yuv_matrix);
        break;
    case SCATTER_411:
        set->scatter_411(bytes, call->bytes[0], call->bytes[1],
                         call->count / 4);
        break;
    case GATHER_411:
        set->gather_411(planes[0], planes[1], call->bytes[0], call->count / 4);
        break;
    case PACK_RGB24:
        set->pack_rgb24(bytes, call->bytes, call->count);
        break;
    default:
        set->pack_xr24(bytes, call->bytes, call->count);
    }
}

static int64_t between(int64_t low, int64_t high)
{
    static uint64_t counter;

    return low + (int64_t)(vidadc_mix(counter++) % (uint64_t)(high - low + 1));
}

/* Some are whole numbers in Q8, for which widen has a loop of its own. */
static int16_t random_weight(void)
{
    return (int16_t)(between(0, 7) ? between(-INT16_MAX, INT16_MAX)
                                   : between(-INT8_MAX, INT8_MAX) * 256);
}

static VidadcConverter random_converter(void)
{
    /* The SIMD form depends on how many of the gain's low bits are 0. */
    int zeros = (int)(between(0, 1) * between(0, 17));
    uint32_t gain_q24 =
        (uint32_t)between(1 << 16 >> zeros | 1, 1 << 21 >> zeros) << zeros;
    uint32_t bias_q24 = (uint32_t)between(0, 1 << 24);
    int64_t span = (UINT32_MAX - bias_q24) / gain_q24;
    int64_t low = between(INT16_MIN, INT16_MAX - span);

    return (VidadcConverter){ (VidadcLevel)low, (VidadcLevel)(low + span),
                              gain_q24, bias_q24 };
}

static VidadcWideConverter random_wide_converter(void)
{
    return (VidadcWideConverter){
        .black = (VidadcLevel)between(-INT16_MAX, INT16_MAX),
        .gain_q17 = (int16_t)between(1, INT16_MAX >> between(0, 4)),
        .zero_adc = (int16_t)between(-128, 640),
        .black_adc = (int16_t)between(0, VIDADC_WIDE_MAX),
        .black_code = (int16_t)between(-512, VIDADC_WIDE_MAX),
        .fine_gain_q8 = (uint8_t)between(0, UINT8_MAX),
        .lowest = (int16_t)between(0, 64),
        .highest = (int16_t)between(940, VIDADC_WIDE_MAX),
    };
}

static VidadcMatrixRow random_row(void)
{
    int64_t most = INT16_MAX >> between(0, 3);
    VidadcMatrixRow row = {
        .bias_q13 = (int32_t)(between(-(1 << 27), 1 << 27) >> between(0, 8)),
        .lowest = (int16_t)between(0, 64),
        .highest = (int16_t)between(940, VIDADC_WIDE_MAX),
    };

    for (int i = 0; i < VIDADC_CHANNELS; i++) {
        row.weights_q13[i] = (int16_t)between(-most - 1, most);
    }
    return row;
}

static VidadcWalk random_walk(void)
{
    const int64_t one = INT64_C(1) << 32;
    int64_t near = one >> (between(0, 9) ? between(4, 14) : between(15, 33));
    int64_t stride_q32 = between(0, 3) ? between(one - near, one + near)
                                       : between(1, MAX_STRIDE * one);
    /* With round numbers, samples fall on the very start of a step. */
    int64_t grain = between(0, 3) ? 1 : one / 128;

    return (VidadcWalk){
        .position_q32 = between(one, 9 * one) / grain * grain,
        .stride_q32 = stride_q32 / grain * grain,
        .slope_q8 = (uint16_t)between(1 << 8, 128 << 8 >> between(0, 6)),
        .weight_q15 = (int16_t)(between(0, 1) * between(1, INT16_MAX)),
    };
}

static VidadcFilter random_filter(int samples_per_step)
{
    VidadcFilter filter = { .samples_per_step = samples_per_step };

    for (int half = 0; half < VIDADC_HALVES; half++) {
        VidadcTaps *taps = &filter.taps[half];

        taps->centre = (int)between(0, MARGIN);
        taps->count = (int)between(0, between(0, 1) ? VIDADC_MAX_TAPS : 3);
        for (int i = 0; i < taps->count; i++) {
            taps->offsets[i] = (int)between(-MARGIN, MARGIN);
            taps->weights_q15[i] = (int16_t)between(0, INT16_MAX);
        }
    }
    return filter;
}

static VidadcDecimator random_decimator(int even_taps, int odd_taps)
{
    VidadcDecimator filter = { .halves = { { .count = even_taps },
                                           { .count = odd_taps } } };
    /* Large enough to saturate the result, but not to overflow the sum. */
    int most = 65000 / (even_taps + odd_taps);

    for (int half = 0; half < VIDADC_HALVES; half++) {
        for (int i = 0; i < filter.halves[half].count; i++) {
            filter.halves[half].weights_q15[i] = (int16_t)between(-most, most);
        }
    }
    return filter;
}

static Call random_call(void)
{
    static uint8_t bytes[ROOM];
    static VidadcLevel levels[ROOM];
    static uint16_t words[ROOM];
    Call call = {
        .count = (int)between(0, between(0, 1) ? MAX_COUNT : 270),
        .shift = (int)between(0, MARGIN),
        .filter = random_filter((int)between(1, 2)),
        .doubling = random_filter(2),
        .yuv_matrix = { random_weight(), random_weight(), random_weight(),
                        random_weight(), random_weight(), random_weight() },
        .walk = random_walk(),
        .converter = random_converter(),
        .wide_converter = random_wide_converter(),
        .decimator =
            random_decimator(2 * (int)between(1, VIDADC_MAX_HALF_TAPS / 2) - 1,
                             2 * (int)between(1, VIDADC_MAX_HALF_TAPS / 2)),
    };

    for (int i = 0; i < ROOM; i += levels[0] ? (int)between(1, 200) : 1) {
        bytes[ROOM - 1 - i] = (uint8_t)between(0, UINT8_MAX);
        words[ROOM - 1 - i] = (uint16_t)between(0, VIDADC_WIDE_MAX);
        levels[ROOM - 1 - i] =
            (VidadcLevel)(between(INT16_MIN, INT16_MAX) | (i == ROOM - 1));
    }
    for (int i = 0; i < VIDADC_CHANNELS; i++) {
        for (int j = 0; j < VIDADC_CHANNELS; j++) {
            call.weights[i][j] = random_weight();
        }
        call.rows[i] = random_row();
        call.words[i] = words + between(0, MARGIN);
        call.bytes[i] = bytes + between(0, MARGIN);
        call.levels[i] = levels + MARGIN + between(0, MARGIN);
    }
    call.yuv.y = call.bytes[0];
    for (int row = 0; row < VIDADC_CHROMA_ROWS; row++) {
        call.yuv.u_q7[row] = levels + between(0, MARGIN);
        call.yuv.v_q7[row] = levels + between(0, MARGIN);
        call.yuv.weights_q15[row] = random_weight();
    }
    return call;
}

static bool agrees(const VidadcKernels *set, int kernel)
{
    static Output expected, actual;

    actual = expected;
    for (int round = 0; round < ROUNDS; round++) {
        Call call = random_call();

        run(&vidadc_kernels_c, kernel, &call, &expected);
        run(set, kernel, &call, &actual);
        if (memcmp(&expected, &actual, sizeof(actual)) != 0) {
            printf("# differs with %d samples\n", call.count);
            return false;
        }
    }
    return true;
}

/* From the fastest batch, which is the one that was least disturbed. */
static double nanoseconds_per_call(const VidadcKernels *set, int kernel)
{
    static Output output;
    Call call = random_call();
    double best = DBL_MAX;

    /* As for quality=typical, a divider that is off by 2, and the Y filter. */
    call.count = TIMED_COUNT;
    call.filter = (VidadcFilter){
        .samples_per_step = 1,
        .taps[0] = { .count = 2, .offsets = { -1, -2 } },
    };
    call.doubling.taps[VIDADC_EVEN] = call.filter.taps[0];
    call.doubling.taps[VIDADC_ODD] = call.filter.taps[0];
    call.converter = (VidadcConverter){ .high = VIDADC_LEVELS_PER_700_MV,
                                        .gain_q24 = 1 << 19 };
    call.walk.stride_q32 = (INT64_C(2200) << 32) / 2202;
    call.walk.slope_q8 = 2 << 8;
    call.walk.weight_q15 = 0;
    call.decimator = random_decimator(21, 22);
    for (int batch = 0; batch < TIMED_BATCHES; batch++) {
        clock_t start = clock();
        double ns;

        for (int i = 0; i < TIMED_CALLS; i++) {
            run(set, kernel, &call, &output);
        }
        ns = (double)(clock() - start) * 1e9 / CLOCKS_PER_SEC / TIMED_CALLS;
        best = ns < best ? ns : best;
    }
    return best;
}

int main(int argc, char **argv)
{
    const VidadcKernels *sets[VIDADC_MAX_KERNEL_SETS];
    int set_count = vidadc_kernel_sets(sets), number = 0, failures = 0;
    bool timed = argc > 1 && strcmp(argv[1], "--time") == 0;

    printf("1..%d\n", (set_count - 1) * KERNELS);
    for (int kernel = 0; kernel < KERNELS; kernel++) {
        double reference_ns = timed ? nanoseconds_per_call(sets[0], kernel) : 0;

        for (int set = 1; set < set_count; set++) {
            bool ok = agrees(sets[set], kernel);

            failures += !ok;
            printf("%sok %d - %s %s", ok ? "" : "not ", ++number, names[kernel],
                   sets[set]->name);
            if (timed) {
                double ns = nanoseconds_per_call(sets[set], kernel);

                printf(": %.0f ns, %.1f times as fast as C", ns,
                       reference_ns / ns);
            }
            printf("\n");
        }
    }
    return failures != 0;
}
