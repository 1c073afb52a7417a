/* SPDX-License-Identifier: MIT */
/*
 * The findings can be trusted: every wrong picture has one, no exact picture
 * has an error, and their cures lead to the right picture. The pictures are
 * judged here, against a chip that is programmed as its data sheet says.
 *
 * With VIDADC_THOROUGH set there are many more trials.
 */
#include "bench.h"

#include <stdlib.h>
#include <string.h>

#include "chip/chip-impl.h"

#define TRIALS 400
#define THOROUGH_TRIALS 4000
#define TVP7002_TRIALS 150
#define THOROUGH_TVP7002_TRIALS 1000
#define MAX_ROUNDS 5
/* The TVP7002's ALC can have a time constant of 1024 lines. */
#define ALC_SETTLE_MS 900

static const char *const chips[] = { FAMILY_9883, "sda9206" };
static const char *const syncs[] = { "separate", "composite", "green" };
static const char *const qualities[] = { "ideal", "ideal", "typical", "poor" };

#define PICK(random, list) \
    (list)[g_rand_int_range(random, 0, G_N_ELEMENTS(list))]

static bool thorough(void)
{
    return g_getenv("VIDADC_THOROUGH");
}

/* The advice of this one is to wait. */
static void await_alc(Bench *bench)
{
    g_autofree char *found = bench_diagnosis(bench);

    bench_wait_ms(bench, strstr(found, "alc-settling") ? ALC_SETTLE_MS : 0);
}

/* Returns the number of rounds that it took. */
static int follow_cures(Bench *bench, const char *story)
{
    int rounds = 0;

    for (; bench_cure(bench); rounds++) {
        if (rounds == MAX_ROUNDS) {
            fail_msg("%s: the cures leave %s", story, bench_diagnosis(bench));
        }
        if (g_str_equal(bench->chip->model->name, "tvp7002")) {
            await_alc(bench);
        }
    }
    return rounds;
}

typedef struct Trial {
    Bench *bench;
    GString *story;
    bool sda, tvp, flawless, rgb;
    int left;
    uint8_t *right;     /* the picture from an ideal source and part */
    double usual_error; /* what their flaws alone do to it */
} Trial;

static void trial_clear(Trial *trial)
{
    bench_free(trial->bench);
    g_string_free(trial->story, true);
    g_free(trial->right);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Trial, trial_clear)

/* By which a TVP7002's picture comes later after HSOUT than at reset */
static int tvp7002_shift(const Bench *bench)
{
    return bench_peek(bench, 0x36) & 1 ? 18 : 13 - bench_peek(bench, 0x21);
}

/* Moving the line pulse moves the raster, as a receiver then expects. */
static bool grab(Trial *trial)
{
    Bench *bench = trial->bench;
    int hson = trial->sda ? bench_peek(bench, 0x0e) : 0;

    bench->left = trial->left - 4 * (hson >= 0xa0 ? 256 - hson : -hson);
    bench->left += trial->tvp ? tvp7002_shift(bench) : 0;
    bench_wait_ms(bench, 203 + trial->tvp * ALC_SETTLE_MS);
    return bench_grab_next(bench);
}

/* The mean error in the worst row, in codes. */
static double picture_error(Trial *trial)
{
    const Bench *bench = trial->bench;
    int samples = 3 * bench->mode->width, worst = 0;

    if (!grab(trial)) {
        return UINT8_MAX;
    }
    for (int y = 0; y < bench->mode->height; y++) {
        const uint8_t *row = bench_row(bench, y);
        const uint8_t *right = trial->right + y * samples;
        int sum = row ? 0 : UINT8_MAX * samples;

        /* Under the sanitizers, this is far quicker than the loop. */
        if (row && !memcmp(row, right, (size_t)samples)) {
            continue;
        }
        for (int i = 0; row && i < samples; i++) {
            sum += abs(row[i] - right[i]);
        }
        worst = MAX(worst, sum);
    }
    return (double)worst / samples;
}

static bool is_wrong(const Trial *trial, double error)
{
    /*
     * YPbPr has levels between the 8-bit codes, so an offset of one or two in
     * the TVP7002's lowest bits moves some samples on to the next code.
     */
    double rounding = trial->tvp && !trial->rgb ? 0.5 : 0;

    return error > (trial->flawless ? rounding : 1.5 * trial->usual_error + 2);
}

static void keep_right_picture(Trial *trial)
{
    Bench *bench = trial->bench;
    size_t samples = 3 * (size_t)bench->mode->width;

    bench_show(bench, paint_noise);
    trial->left = bench->left;
    assert_true(grab(trial));
    trial->right = g_malloc0_n(samples, (gsize)bench->mode->height);
    for (int y = 0; y < bench->mode->height; y++) {
        memcpy(trial->right + y * samples, bench_row(bench, y), samples);
    }
}

/* The phase in the middle of a pixel, behind the cable's skew. */
static void follow_skew(Bench *bench)
{
    g_autofree char *skew_ps = vidadc_source_get(bench->source, "skew-ps");
    double pixels =
        g_ascii_strtod(skew_ps, NULL) * bench->mode->clock_hz / 1e12;

    bench_write(bench, "04=%x", MIN((int)(16.5 + 32 * pixels), 31) << 3);
}

static Trial set_up(GRand *random, const char *chip, int seed)
{
    static const char *const tv_modes[] = { "480i", "576i", "240p", "288p" };
    static const char *const modes[] = { "640x480@60", "640x350@85", "480p",
                                         "800x600@60", "480i",       "576i",
                                         "240p",       "720p" };
    bool sda = g_str_equal(chip, "sda9206"), tvp = g_str_equal(chip, "tvp7002");
    const char *mode = sda ? PICK(random, tv_modes) : PICK(random, modes);
    /*
     * The SDA 9206 takes neither separate syncs nor RGB, and the TVP7002 needs
     * another set-up for fields on its VSYNC pin.
     */
    const char *sync =
        syncs[g_rand_int_range(random, sda || (tvp && strchr(mode, 'i')), 3)];
    bool rgb = !sda && g_rand_int_range(random, 0, 4);
    const char *quality = PICK(random, qualities);
    bool ideal = g_str_equal(quality, "ideal");
    g_autofree char *part =
        g_strdup_printf("%s,part=%s", chip,
                        !ideal && g_rand_boolean(random) ? "typical" : "ideal");
    g_autofree char *source =
        g_strdup_printf("mode=%s,sync=%s,encoding=%s,seed=%d", mode, sync,
                        rgb ? "rgb" : "ypbpr", seed);
    Trial trial = { .bench = bench_ready(chip, source),
                    .story = g_string_new(NULL),
                    .sda = sda,
                    .tvp = tvp,
                    .flawless = ideal,
                    .rgb = rgb };

    g_string_printf(trial.story, "%s %s,quality=%s", part, source, quality);
    keep_right_picture(&trial);
    if (!ideal) {
        bench_free(trial.bench);
        trial.bench = bench_ready(part, source);
        bench_show(trial.bench, paint_noise);
        bench_set(trial.bench, "quality=%s", quality);
        if (!sda) {
            follow_skew(trial.bench);
        }
        trial.usual_error = picture_error(&trial);
    }
    return trial;
}

/* One to four registers get any value, or have one bit wrong. */
static void misprogram(Trial *trial, GRand *random)
{
    static const int cat_extras[] = { 0x84, 0x85, 0x94 };
    Bench *bench = trial->bench;

    bench_wait_ms(bench, g_rand_double_range(random, 0, 40));
    for (int left = g_rand_int_range(random, 1, 5); left;) {
        int address = g_rand_int_range(random, 0, trial->tvp ? 0x5c : 0x18);
        VidadcRegisterKind kind;
        int value;

        address = address == 0x17 && !trial->sda && !trial->tvp
                      ? PICK(random, cat_extras)
                      : address;
        kind = vidadc_chip_register_kind(bench->chip, (uint8_t)address);
        if (kind == VIDADC_REGISTER_ABSENT ||
            kind == VIDADC_REGISTER_READ_ONLY) {
            continue;
        }
        value = g_rand_boolean(random)
                    ? g_rand_int_range(random, 0, 256)
                    : bench_peek(bench, address) ^
                          1 << g_rand_int_range(random, 0, 8);
        bench_write(bench, "%x=%x", address, value);
        if (address == 0x01 && g_rand_boolean(random)) {
            bench_write(bench, "02=%x", bench_peek(bench, 0x02));
        }
        g_string_append_printf(trial->story, " %02x=%02x", address, value);
        left--;
    }
}

/* Without a @chip, the first four take turns. */
static void try_misprogramming(const char *chip, int trials)
{
    int wrong = 0, exact = 0, most_rounds = 0;

    for (int seed = 0; seed < trials; seed++) {
        g_autoptr(GRand) random = g_rand_new_with_seed((guint32)seed);
        g_auto(Trial) trial = set_up(
            random, chip ? chip : chips[seed % G_N_ELEMENTS(chips)], seed);
        g_autofree char *found = NULL;
        double error;
        int rounds;

        misprogram(&trial, random);
        error = picture_error(&trial);
        found = bench_diagnosis(trial.bench);
        if (is_wrong(&trial, error) && !found[0]) {
            fail_msg("%s: off by %.2f, with no finding", trial.story->str,
                     error);
        }
        if (!error && strstr(found, "error:")) {
            fail_msg("%s: exact, but %s", trial.story->str, found);
        }
        wrong += is_wrong(&trial, error);
        exact += !error;

        rounds = follow_cures(trial.bench, trial.story->str);
        most_rounds = MAX(most_rounds, rounds);
        error = rounds ? picture_error(&trial) : error;
        if (is_wrong(&trial, error) ||
            (trial.flawless && trial.rgb && bench_wrong(trial.bench))) {
            fail_msg("%s: still off by %.2f after curing %s", trial.story->str,
                     error, found);
        }
    }
    print_message("%d trials: %d wrong, %d exact; cured in %d rounds at most\n",
                  trials, wrong, exact, most_rounds);
    assert_true(wrong > trials / (chip ? 4 : 3) && exact > trials / 20);
}

static void test_random_misprogramming(void **state)
{
    try_misprogramming(NULL, thorough() ? THOROUGH_TRIALS : TRIALS);
}

static void test_random_misprogramming_of_the_tvp7002(void **state)
{
    try_misprogramming("tvp7002",
                       thorough() ? THOROUGH_TVP7002_TRIALS : TVP7002_TRIALS);
}

/* Where both fields have the same timing, the raster holds one of them. */
static bool is_either_field(Bench *bench)
{
    size_t samples = 3 * (size_t)bench->mode->width;
    int same[2] = { 0 };

    bench->top /= 2;
    for (int y = 0; y < bench->mode->height; y++) {
        same[y % 2] += !memcmp(bench_row(bench, y / 2),
                               bench->picture + y * samples, samples);
    }
    bench->top *= 2;
    return MAX(same[0], same[1]) == bench->mode->height / 2;
}

static int cure_from_reset(const char *chip, const VidadcMode *mode)
{
    g_autofree char *source = g_strconcat("mode=", mode->name, NULL);
    g_autoptr(Bench) bench = bench_ready(chip, source);
    bool tvp = g_str_equal(chip, "tvp7002");
    int most_rounds = 0, left = bench->left;

    bench_show(bench, paint_noise);
    for (size_t i = 0; i < G_N_ELEMENTS(syncs); i++) {
        g_autofree char *story =
            g_strdup_printf("%s %s,sync=%s", chip, source, syncs[i]);
        int rounds;

        bench_set(bench, "sync=%s", syncs[i]);
        vidadc_chip_reset(bench->chip, bench->now_ns);
        rounds = follow_cures(bench, story);
        most_rounds = MAX(most_rounds, rounds);
        bench->left = left + (tvp ? tvp7002_shift(bench) : 0);
        bench_wait_ms(bench, ALC_SETTLE_MS * tvp);
        bench_grab(bench);
        /* A row that ends after the next line pulse is not whole in a raster.
         */
        if (bench->left + mode->width > bench->raster.width &&
            vidadc_mode_fields(mode) == 2) {
            assert_findings(bench, "");
        } else if (mode->flags & VIDADC_MODE_EVEN_TOTAL
                       ? !is_either_field(bench)
                       : bench_wrong(bench)) {
            fail_msg("%s: the cures leave a wrong picture", story);
        }
    }
    return most_rounds;
}

static void test_cures_from_reset_in_every_mode(void **state)
{
    int set_ups = 0, most_rounds = 0;

    for (int i = 0; vidadc_modes[i].name[0]; i++) {
        bool covered = false;

        /* Unless thorough, the chips take turns. */
        for (int turn = i; turn < i + 3 && (thorough() || !covered); turn++) {
            const char *chip = chips[turn % 3];

            if (vidadc_chip_model_takes(vidadc_chip_model_find(chip, NULL),
                                        &vidadc_modes[i])) {
                int rounds = cure_from_reset(chip, &vidadc_modes[i]);

                most_rounds = MAX(most_rounds, rounds);
                set_ups += G_N_ELEMENTS(syncs);
                covered = true;
            }
        }
    }
    print_message("%d set-ups, cured in %d rounds at most\n", set_ups,
                  most_rounds);
    assert_true(set_ups > 250);
}

static void test_cures_from_reset_of_the_tvp7002(void **state)
{
    int modes = 0;

    for (int i = 0; vidadc_modes[i].name[0]; i++) {
        if ((thorough() || i % 8 == 0) &&
            vidadc_chip_model_takes(vidadc_chip_model_find("tvp7002", NULL),
                                    &vidadc_modes[i])) {
            cure_from_reset("tvp7002", &vidadc_modes[i]);
            modes++;
        }
    }
    assert_true(modes >= 10);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_random_misprogramming),
        cmocka_unit_test(test_random_misprogramming_of_the_tvp7002),
        cmocka_unit_test(test_cures_from_reset_in_every_mode),
        cmocka_unit_test(test_cures_from_reset_of_the_tvp7002),
    };

    return run_cases(tests, G_N_ELEMENTS(tests), argc, argv);
}
