/* SPDX-License-Identifier: MIT */
/*
 * The TVP7002 against its witnesses, which docs/reference/tvp7002.md names: the
 * settings that they ship, and what they have read from silicon.
 */
#include "bench.h"

#include <string.h>

#include "chip/sync-pins.h"

#define YPBPR "sync=green,encoding=ypbpr,"
#define X68000 "mode=34.776 768 840 960 1104 512 527 533 568 -hsync -vsync"
#define SOGOUT 2
#define FIDOUT 3
#define TOP_CODE 1023

/* clang-format off */
#define LINUX_PROBE                                                            \
    "01=67 02=20 03=a0 04=80 05=32 06=20 07=60 08=0 09=0 0a=0 0b=80 0c=80 "    \
    "0d=80 0e=20 0f=2e 10=5d 11=47 12=0 13=0 15=47 16=1 17=0 18=1 19=0 1a=67 " \
    "1b=77 1c=7 1d=0 1e=10 1f=10 20=10 21=8 22=0 26=80 28=53 2a=7 2c=50 2d=0 " \
    "2e=80 2f=8c 30=4 31=5a 35=10 36=0 3d=3 3f=1 40=1 41=2c 42=6 43=2c 44=5 "  \
    "45=0 46=1e 47=0 48=0 49=0 0e=20 18=1"
#define LINUX_720P                                                             \
    "01=67 02=20 03=a0 40=47 41=1 42=4b 43=6 44=5 45=0 46=2d 47=0 31=5a "      \
    "05=32 06=20 12=0 13=0"
#define VPS_720P                                                               \
    "17=13 01=67 02=20 03=a0 04=b0 05=32 06=20 07=20 0e=5b 12=1 13=0 18=0 "    \
    "19=0 1a=6a 21=8 22=0 2c=50 31=5a 40=47 41=1 42=4b 43=6 44=5 45=0 46=1e "  \
    "47=0 48=0 49=0 15=47 17=12"
#define OSSC_480P                                                              \
    "1a=a 35=1 3d=6 11=44 12=1 13=0 1b=88 1c=8 08=1a 09=1a 0a=1a 0b=80 0c=80 " \
    "0d=80 19=0 10=5d 0e=5b 18=10 36=0 16=11 17=2 05=41 06=10 26=80 31=53 "    \
    "22=8 04=80 01=35 02=a0 03=18 3f=0 4a=0 4b=20 4c=fd 4d=f4 4e=26 4f=e9 "    \
    "50=0 51=20 52=0 53=0 54=e5 55=2c 56=0 57=20 58=bc 59=38 5a=0 5b=0"
#define VGACENTRIFUGE                                                          \
    "01=42 02=0 03=68 04=10 05=6 06=10 07=80 08=0 09=0 0a=0 1b=aa 1c=a 0b=80 " \
    "0c=80 0d=80 1d=0 1e=8 1f=8 20=8 0e=12 2d=0 10=58 11=40 15=4 17=2 19=0 "   \
    "1a=ca 21=d 35=30 36=0 22=4 12=0 13=0 26=80 31=0"
#define GRABOR                                                                 \
    "01=32 02=0 03=20 04=0 05=6 06=10 07=60 08=3c 09=3c 0a=3c 0e=12 0f=2a "    \
    "10=58 11=40 12=1 13=0 15=4 17=42 18=1 19=0 1a=c2 21=d 22=0 26=80 28=53 "  \
    "2a=7 2b=60 2c=50 31=18 35=0 36=0 3d=6 40=92 41=0 42=12 43=3 44=12 45=12 " \
    "46=2d 47=2d"
#define RETROCASTX "19=aa 0e=52 17=2 18=1 31=18 10=58 01=45 02=0"
/* clang-format on */

typedef struct Row {
    int clocks;
    uint16_t ports[3][VIDADC_MAX_CLOCKS];
} Row;

static Bench *settled(const char *chip, const char *source, const char *writes)
{
    Bench *bench = bench_new(chip, source);

    bench_write(bench, "%s", writes);
    bench_wait_ms(bench, 600);
    return bench;
}

/* From HSOUT on, in a line that is counted from VSOUT */
static const Row *read_row(Bench *bench, int number)
{
    static Row row;
    VidadcField field = bench_field(bench);

    row.clocks = field.clocks;
    bench->pins.read_wide_row(
        bench->pins.chip, &field, number, 0, field.clocks,
        (uint16_t *const[]){ row.ports[R], row.ports[G], row.ports[B] });
    return &row;
}

static void assert_reads(Bench *bench, int address, const char *expected)
{
    g_autoptr(GString) seen = g_string_new(NULL);

    while (seen->len < strlen(expected)) {
        g_string_append_printf(seen, "%s%02x", seen->len ? " " : "",
                               bench_read(bench, address++));
    }
    assert_string_equal(seen->str, expected);
}

static void assert_clock_mhz(Bench *bench, double mhz, double tolerance)
{
    VidadcField field = bench_field(bench);

    assert_near(field.clocks * 1e9 / (double)field.line_fs, mhz, tolerance);
}

static int first_lit(const Row *row, int port, int above)
{
    int clock = 0;

    while (clock < row->clocks && row->ports[port][clock] <= above) {
        clock++;
    }
    return clock;
}

/* The clock after the SAV or the first of the EAV, and its status word */
static int find_code(const Row *row, bool eav, int *status)
{
    const uint16_t *y = row->ports[G];

    for (int i = 0; i + 3 < row->clocks; i++) {
        if (y[i] == TOP_CODE && !y[i + 1] && !y[i + 2] &&
            (y[i + 3] >> 6 & 1) == eav) {
            assert_memory_equal(y + i, row->ports[B] + i, 4 * sizeof(*y));
            *status = y[i + 3];
            return eav ? i : i + 4;
        }
    }
    fail_msg("no timing code");
    return -1;
}

static void assert_framed(Bench *bench, int samples, int first_line, int lines)
{
    for (int line = 0; line < 750; line++) {
        const Row *row = read_row(bench, line);
        bool active = line >= first_line && line < first_line + lines;
        int status = 0, start = find_code(row, false, &status);

        /* BT.656's words for F = 0 and H = 0, with V = 0 and V = 1 */
        assert_int_equal(status, active ? 0x200 : 0x2ac);
        assert_int_equal(find_code(row, true, &status) - start, samples);
    }
}

static int count_pulses(Bench *bench, int pin, double milliseconds)
{
    int64_t end_ns = bench->now_ns + (int64_t)(milliseconds * 1e6);
    bool was_high = true;
    int count = 0;

    for (int64_t time_ns = bench->now_ns; time_ns < end_ns;) {
        VidadcPinLevel level = vidadc_sync_pin_level(bench->chip, pin, time_ns);

        count += level.high && !was_high;
        was_high = level.high;
        time_ns = level.until_ns;
    }
    return count;
}

static void test_reset_values(void **state)
{
    g_autoptr(Bench) bench = bench_new("tvp7002", "connected=off");

    assert_reads(bench, 0x00,
                 "02 67 20 a8 80 32 20 20 00 00 00 80 80 80 5b 2e 5d 20 00 00");
    assert_reads(bench, 0x15, "04 11 03 00 00 c2 77 07 00 10 10 10 0d 08");
    assert_reads(bench, 0x28,
                 "53 08 07 00 50 00 80 8c 04 5a 18 60 03 10 00 01 00 00 00 00 "
                 "00 03 04 00 2c 01 2c 06 05 00 1e 00 00 00 e3 16 4f 02 ce 06 "
                 "ab f3 00 10 55 fc 78 f1 88 fe 00 10 00");
}

static void test_a_burst_runs_across_read_only_registers(void **state)
{
    g_autoptr(Bench) bench = bench_new("tvp7002", "connected=off");

    assert_true(vidadc_chip_i2c_start(bench->chip, false, 0));
    for (int i = -1; i <= 0x3f; i++) {
        assert_true(vidadc_chip_i2c_write(bench->chip, (uint8_t)MAX(i, 0), 0));
    }
    vidadc_chip_i2c_stop(bench->chip);
    assert_reads(bench, 0x00, "02 01 02");
    assert_reads(bench, 0x3d, "3d 3e 3f 2c");
}

static void test_linux_at_720p(void **state)
{
    g_autoptr(Bench) bench =
        settled("tvp7002,input=1,sync-input=b", YPBPR "mode=720p,pattern=white",
                LINUX_PROBE " " LINUX_720P);
    int status;

    assert_clock_mhz(bench, 74.25, 0.001);
    assert_reads(bench, 0x14, "6e");
    assert_reads(bench, 0x37, "ee 22 90 00 03 05");
    assert_framed(bench, 1280, 40, 705);
    assert_int_equal(find_code(read_row(bench, 100), false, &status), 326);
    /* The range limits black to 64, and does not scale. */
    assert_int_equal(read_row(bench, 100)->ports[G][326], 859);
    assert_int_equal(read_row(bench, 100)->ports[G][300], 64);
    assert_int_equal(read_row(bench, 100)->ports[B][327], 512);
    assert_int_equal(read_row(bench, 100)->ports[R][326], 0);
}

static void test_vps_at_720p(void **state)
{
    g_autoptr(Bench) bench =
        settled("tvp7002", YPBPR "mode=720p,pattern=white", VPS_720P);

    assert_reads(bench, 0x37, "ee 22 58 02 0e");
    assert_framed(bench, 1280, 25, 720);
    assert_int_equal(count_pulses(bench, FIDOUT, 50), 3 * 720);
}

static void test_ossc_at_480p(void **state)
{
    g_autoptr(Bench) bench =
        settled("tvp7002,input=1", YPBPR "mode=480p,pattern=bars", OSSC_480P);
    const Row *row;

    assert_clock_mhz(bench, 27, 0.001);
    assert_reads(bench, 0x37, "0d 22 5a 03 3e");
    assert_false(bench_field(bench).hsync_high);
    row = read_row(bench, 100);
    assert_int_equal(first_lit(row, G, 8), 122);
    /*
     * The coarse offset leaves the converter 447 codes above mid-level, so red
     * is 0.299 x 1025 + 1.403 x 447 x 282 / 256.
     */
    assert_near(row->ports[R][122 + 90 * 5 + 45], 997, 2);
    bench_write(bench, "1e=0 20=0");
    bench_wait_ms(bench, 600);
    row = read_row(bench, 100);
    /* White, yellow, cyan, green, magenta, red, blue and black */
    for (int bar = 0; bar < 8; bar++) {
        const bool lit[] = { !(bar & 2), bar < 4, !(bar & 1) };

        for (int port = R; port <= B; port++) {
            assert_near(row->ports[port][122 + 90 * bar + 45],
                        TOP_CODE * lit[port], 4);
        }
    }
}

static int white_code(Bench *bench, int level_mv)
{
    bench_set(bench, "level-mv=%d", level_mv);
    bench_wait_ms(bench, 600);
    return read_row(bench, 100)->ports[G][400];
}

static void test_vgacentrifuge(void **state)
{
    g_autoptr(Bench) bench =
        settled("tvp7002,input=1,sync-input=a", "mode=800x600@60,pattern=white",
                VGACENTRIFUGE);

    assert_clock_mhz(bench, 40, 0.001);
    assert_reads(bench, 0x14, "b5");
    assert_false(bench_field(bench).hsync_high);
    assert_false(bench_field(bench).vsync_high);
    assert_int_equal(first_lit(read_row(bench, 100), G, 8), 216);
    assert_int_equal(white_code(bench, 640), 982);
    assert_int_equal(white_code(bench, 647), 991);
    assert_int_equal(white_code(bench, 700), 991);
}

static void test_grabor(void **state)
{
    g_autoptr(Bench) bench = settled("tvp7002,input=1,sync-input=a",
                                     "mode=640x480@60,pattern=white", GRABOR);

    assert_clock_mhz(bench, 25.175, 0.001);
    assert_reads(bench, 0x14, "91");
    assert_reads(bench, 0x37, "0d 22 ce 00");
    assert_int_equal(first_lit(read_row(bench, 100), G, 8), 144);
    assert_near(count_pulses(bench, FIDOUT, 1), 6500, 1);
    assert_near(white_code(bench, 670), 1015, 1);
    assert_int_equal(white_code(bench, 676), TOP_CODE);

    bench_set(bench, "mode=720x400@70");
    bench_wait_ms(bench, 100);
    assert_reads(bench, 0x14, "95");
}

static void test_retrocastx_with_an_x68000(void **state)
{
    g_autoptr(Bench) bench = settled("tvp7002,input=3,sync-input=a",
                                     X68000 ",pattern=bars", "0e=52");
    const Row *row;

    assert_reads(bench, 0x14, "91");
    assert_reads(bench, 0x37, "38 22 ce 00");
    assert_int_equal(bench_field(bench).clocks, 0);
    bench_write(bench, "17=02");
    assert_clock_mhz(bench, 50, 2.5);

    bench_write(bench, RETROCASTX);
    bench_wait_ms(bench, 600);
    assert_clock_mhz(bench, 34.8, 0.05);
    /* The yellow bar. The wrong VCO range only shakes the lines. */
    row = read_row(bench, 100);
    assert_int_equal(row->ports[R][264 + 144], 859);
    assert_int_equal(row->ports[G][264 + 144], 859);
    assert_int_equal(row->ports[B][264 + 144], 0);
}

static void test_an_msx_needs_a_longer_separator(void **state)
{
    g_autoptr(Bench) bench =
        settled("tvp7002", "mode=240p,sync=green", "0e=5b 11=20");

    assert_reads(bench, 0x14, "6e");
    assert_reads(bench, 0x37, "01");
    bench_write(bench, "11=50");
    bench_wait_ms(bench, 100);
    assert_reads(bench, 0x14, "6e");
    assert_reads(bench, 0x37, "06 21");
}

static void test_ntsc_on_green(void **state)
{
    /* That part's reference has 410 periods in a line. Its pulses are NTSC's.
     */
    g_autoptr(Bench) bench = settled(
        "tvp7002,reference-khz=6455",
        YPBPR "mode=480i,sync-mv=286,pattern=black",
        "01=71 02=c0 03=10 05=e6 06=1e 0e=5b 10=5a 11=50 1a=12 1b=07 22=08 "
        "31=18 17=00");
    const Row *row = read_row(bench, 100);

    assert_reads(bench, 0x14, "6e");
    assert_reads(bench, 0x37, "0d 02 9a 01");
    assert_near(row->ports[G][60] >> 2, 127, 1);
    assert_in_range(row->ports[G][200] >> 2, 158, 167);
}

static void test_an_open_sog_input(void **state)
{
    g_autoptr(Bench) bench = settled("tvp7002", "connected=off", "0e=5b 17=00");

    assert_reads(bench, 0x14, "6d");
    assert_reads(bench, 0x37, "01 00 00 00 00 00");
    /* HSOUT runs on, near 30 kHz. */
    assert_in_range(count_pulses(bench, VIDADC_SYNC_PIN_LINE, 1), 25, 35);
}

static void
test_interlace_on_the_vsync_pin_gives_one_pulse_a_frame(void **state)
{
    g_autoptr(Bench) bench = settled(
        "tvp7002", "mode=34.776 1024 1080 1200 1408 848 864 880 931 interlace",
        "0e=52 17=00 01=58 02=00");
    double frame_ms = 931 * 1408 / 34776.0;

    assert_int_equal(count_pulses(bench, VIDADC_SYNC_PIN_FIELD, 4 * frame_ms),
                     4);
    bench_write(bench, "36=02");
    assert_int_equal(count_pulses(bench, VIDADC_SYNC_PIN_FIELD, 4 * frame_ms),
                     8);
}

static void test_lsps_counts(void **state)
{
    g_autoptr(Bench) bench = settled("tvp7002,reference-khz=6360",
                                     YPBPR "mode=1080i60", LINUX_PROBE);

    assert_int_equal(bench_read(bench, 0x39), 188);
    bench_set(bench, "mode=1080i50");
    bench_wait_ms(bench, 200);
    assert_int_equal(bench_read(bench, 0x39), 226);
    bench_set(bench, "mode=720p50");
    bench_wait_ms(bench, 200);
    assert_in_range(bench_read(bench, 0x39), 161, 169);
}

static void test_the_sheets_table_of_counts(void **state)
{
    /* The sheet's TV pulses last 4.7 and 2.35 us, and CTA-861's a little less.
     */
    static const struct {
        const char *source;
        int clocks, lines, hsync, hsync_short_by;
        bool progressive, positive;
    } table[] = {
        { YPBPR "mode=480i", 1716, 525, 126, 2, false, true },
        { YPBPR "mode=480p", 858, 525, 63, 1, true, true },
        { YPBPR "mode=576i", 1728, 625, 126, 0, false, true },
        { YPBPR "mode=576p", 864, 625, 63, -1, true, true },
        { YPBPR "mode=720p60", 600, 750, 14, 0, true, true },
        { YPBPR "mode=1080i60", 800, 1125, 16, 0, false, true },
        { YPBPR "mode=1080p60", 400, 1125, 8, 0, true, true },
        { "mode=1024x768@60", 558, 806, 56, 0, true, false },
        { "mode=1024x768@75", 449, 800, 32, 0, true, true },
    };

    for (size_t i = 0; i < G_N_ELEMENTS(table); i++) {
        g_autoptr(Bench) bench =
            settled("tvp7002", table[i].source, "0e=00 11=40 1a=ca");

        assert_int_equal(bench_read(bench, 0x3a) << 8 | bench_read(bench, 0x39),
                         table[i].clocks);
        assert_int_equal(bench_read(bench, 0x38) << 8 | bench_read(bench, 0x37),
                         table[i].lines | table[i].progressive << 13);
        assert_int_equal(bench_read(bench, 0x3b),
                         table[i].hsync - table[i].hsync_short_by);
        assert_int_equal(bench_read(bench, 0x14) & 0x24,
                         table[i].positive * 0x24);
    }
}

static void test_1080i_has_the_standards_lines_and_fields(void **state)
{
    g_autoptr(Bench) bench = settled(
        "tvp7002", YPBPR "mode=1080i60",
        LINUX_PROBE " 01=89 02=80 03=98 40=7 41=1 42=8b 43=8 44=2 45=2 46=16 "
                    "47=17 12=1");
    int active[2] = { 0 }, status = 0;

    assert_reads(bench, 0x37, "65 04 c0 00 03 05");
    for (int line = 0; line < 1125; line++) {
        find_code(read_row(bench, line), false, &status);
        active[status >> 8 & 1] += !(status >> 7 & 1);
    }
    assert_int_equal(active[0], 540);
    assert_int_equal(active[1], 540);
}

static void test_rgb_comes_back_bit_for_bit(void **state)
{
    static const char *const sources[] = {
        "mode=640x480@60",
        "mode=1600x1200@60",
        "sync=composite,mode=576i",
        "encoding=rgb,sync=green,mode=1080p60",
    };

    for (size_t i = 0; i < G_N_ELEMENTS(sources); i++) {
        g_autoptr(Bench) bench = bench_ready("tvp7002", sources[i]);

        bench_show(bench, paint_noise);
        assert_bit_for_bit(bench);
        assert_diagnosis(bench, "");
    }
}

static void test_levels_follow_the_formula(void **state)
{
    /* Black and white: at reset, as in OSSC, as in FX3, and without the ALC */
    static const struct {
        const char *writes;
        int black, white;
    } cases[] = { { "09=00 1d=0", 0, 859 },
                  { "1b=88 09=1a 1d=0", 0, TOP_CODE },
                  { "09=04 0c=90 1d=0", 64, 937 },
                  { "09=00 1d=0 26=0", 64, 923 },
                  { "09=00 1d=0 26=0 1f=28", 0, 827 },
                  { "09=00 1d=0 1f=00", 0, 859 },
                  { "2b=02", 0, 0 } };

    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Bench) bench =
            bench_ready("tvp7002", "mode=640x480@60,pattern=white");

        bench_write(bench, "%s", cases[i].writes);
        bench_wait_ms(bench, 600);
        assert_int_equal(read_row(bench, 100)->ports[G][130], cases[i].black);
        assert_near(read_row(bench, 100)->ports[G][400], cases[i].white, 1);
    }
}

static void test_a_wrong_multiplexer_gives_no_signal(void **state)
{
    g_autoptr(Bench) bench =
        bench_ready("tvp7002,input=2", "sync=green,mode=480p");

    bench_show(bench, paint_noise);
    bench_wait_ms(bench, 100);
    assert_int_equal(bench_read(bench, 0x14) & 0x02, 0);
    assert_int_equal(count_pulses(bench, SOGOUT, 1), 0);
    assert_findings(bench, "input-select");
    bench_follow_advice(bench);
    assert_reads(bench, 0x19, "55");
    assert_bit_for_bit(bench);
}

static void test_with_the_pll_off_the_counters_go_on(void **state)
{
    g_autoptr(Bench) bench =
        settled("tvp7002", YPBPR "mode=720p", "11=40 16=13 2b=07 17=00 22=09");

    assert_int_equal(bench_field(bench).clocks, 0);
    assert_int_equal(count_pulses(bench, VIDADC_SYNC_PIN_LINE, 1), 0);
    assert_int_equal(count_pulses(bench, VIDADC_SYNC_PIN_FIELD, 50), 3);
    assert_near(count_pulses(bench, SOGOUT, 50), 3 * 750, 20);
    assert_reads(bench, 0x37, "ee 22 90 00");
}

static void test_the_post_divider_halves_the_clock(void **state)
{
    g_autoptr(Bench) bench = bench_ready("tvp7002", "sync=composite,mode=240p");

    bench_show(bench, paint_noise);
    bench_write(bench, "01=6b 02=40 04=81");
    assert_bit_for_bit(bench);
    assert_clock_mhz(bench, 13.5, 0.001);
}

static void test_linuxs_60_hz_row_at_50_hz_is_explained(void **state)
{
    g_autoptr(Bench) bench =
        settled("tvp7002", YPBPR "mode=720p50", LINUX_PROBE " " LINUX_720P);
    g_autofree char *text = bench_findings(bench);

    assert_non_null(
        strstr(text, "1650 samples a line, but the source has 1980"));
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_reset_values),
        cmocka_unit_test(test_a_burst_runs_across_read_only_registers),
        cmocka_unit_test(test_linux_at_720p),
        cmocka_unit_test(test_vps_at_720p),
        cmocka_unit_test(test_ossc_at_480p),
        cmocka_unit_test(test_vgacentrifuge),
        cmocka_unit_test(test_grabor),
        cmocka_unit_test(test_retrocastx_with_an_x68000),
        cmocka_unit_test(test_an_msx_needs_a_longer_separator),
        cmocka_unit_test(test_ntsc_on_green),
        cmocka_unit_test(test_an_open_sog_input),
        cmocka_unit_test(
            test_interlace_on_the_vsync_pin_gives_one_pulse_a_frame),
        cmocka_unit_test(test_lsps_counts),
        cmocka_unit_test(test_the_sheets_table_of_counts),
        cmocka_unit_test(test_1080i_has_the_standards_lines_and_fields),
        cmocka_unit_test(test_rgb_comes_back_bit_for_bit),
        cmocka_unit_test(test_levels_follow_the_formula),
        cmocka_unit_test(test_a_wrong_multiplexer_gives_no_signal),
        cmocka_unit_test(test_with_the_pll_off_the_counters_go_on),
        cmocka_unit_test(test_the_post_divider_halves_the_clock),
        cmocka_unit_test(test_linuxs_60_hz_row_at_50_hz_is_explained),
    };

    return run_cases(tests, G_N_ELEMENTS(tests), argc, argv);
}
