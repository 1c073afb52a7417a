/* SPDX-License-Identifier: MIT */
/*
 * Valid dumps, scripts and modes, damaged as editors, terminals and mail
 * programs do it, give the same result or a refusal. ROUNDS in the environment
 * asks for more tries than the usual.
 */
#include "cases.h"

#include <string.h>

#include "digitize/i2c-script.h"
#include "source/mode.h"

#define USUAL_ROUNDS 300
#define MAX_LAYOUT_DAMAGES 3
#define NO_CELLS "(?!)"

/* Returns the meaning of a text in a form that can be compared, or NULL. */
typedef char *Reader(const char *text);

typedef struct Sample {
    const char *text;
    /*
     * Matches the cells that cannot be left out. A modeline's flag can, as can
     * i2cset's value: what is left is valid, and means something else.
     */
    const char *cells;
} Sample;

static char *read_script(const char *text)
{
    g_autoptr(GArray) steps = i2c_script_parse("text", text, NULL);
    GString *meaning = steps ? g_string_new(NULL) : NULL;

    for (guint i = 0; steps && i < steps->len; i++) {
        const Step *step = &g_array_index(steps, Step, i);

        if (step->kind == STEP_NOTHING) {
            continue;
        }
        g_string_append_printf(meaning, "\n%d %d %d %x %g", step->kind,
                               step->condition, step->style, step->mask,
                               (double)step->sleep_ns);
        for (guint j = 0; step->messages && j < step->messages->len; j++) {
            VidadcMessage sent =
                g_array_index(step->messages, VidadcMessage, j);

            g_string_append_printf(meaning, " %d@%02x:", sent.kind,
                                   sent.address);
            for (size_t k = 0; k < sent.length; k++) {
                g_string_append_printf(meaning, "%02x", sent.data[k]);
            }
        }
    }
    return meaning ? g_string_free(meaning, false) : NULL;
}

static char *read_mode(const char *text)
{
    VidadcMode mode;

    return vidadc_mode_parse(text, &mode, NULL) ? vidadc_mode_format(&mode)
                                                : NULL;
}

typedef struct Damage {
    const char *pattern, *with;
    bool everywhere;
} Damage;

static void strike(GString *text, Damage damage, GRand *random)
{
    g_autoptr(GRegex) regex =
        g_regex_new(damage.pattern, G_REGEX_MULTILINE | G_REGEX_RAW, 0, NULL);
    g_autofree char *before = g_strdup(text->str);
    g_autofree char *replacement = NULL;
    g_autoptr(GMatchInfo) match = NULL;
    int start = 0, end = 0, seen = 0;

    if (damage.everywhere) {
        replacement =
            g_regex_replace(regex, before, -1, 0, damage.with, 0, NULL);
        g_string_assign(text, replacement);
        return;
    }
    for (g_regex_match(regex, before, 0, &match); g_match_info_matches(match);
         g_match_info_next(match, NULL)) {
        if (!g_rand_int_range(random, 0, ++seen)) {
            g_free(replacement);
            replacement =
                g_match_info_expand_references(match, damage.with, NULL);
            g_match_info_fetch_pos(match, 0, &start, &end);
        }
    }
    if (seen) {
        g_string_insert(g_string_erase(text, start, end - start), start,
                        replacement);
    }
}

static void damage_layout(GString *text, GRand *random)
{
    int width = g_rand_int_range(random, 24, 81);
    g_autofree char *by_words =
        g_strdup_printf("(?=.{%d})(.{1,%d}) ", width + 1, width);
    const Damage damages[] = {
        { " +", " ", true },       { " +", "\t", true },
        { " ", "  ", true },       { " ", "      ", true },
        { " {4}", "\t", true },    { " +$", "", true },
        { "$", " ", true },        { "^", "    ", true },
        { "^ +", "", true },       { "^", "> ", true },
        { "\n", "\n\n", true },    { by_words, "\\1\n", true },

        { " ", "    ", false },    { " +", " ", false },
        { " ", "\t", false },      { " +", "\n", false },
        { "(?<=,)", "\n", false }, { "\n", " ", false },

    };

    strike(text, damages[g_rand_int_range(random, 0, G_N_ELEMENTS(damages))],
           random);
}

/* Once in a text, since a lost cell and a split one make a valid text again. */
static void damage_cell(GString *text, const char *cells, GRand *random)
{
    /* Not a line's last cell, which doubled without a gap is a new number. */
    g_autofree char *with_gap = g_strdup_printf("(?:%s)(?:[ ,]|(?!$))", cells);
    g_autofree char *two = g_strdup_printf("(%s)[ ,]+(?=%s)", cells, cells);
    g_autofree char *by_columns =
        g_strdup_printf("(.{%d})(?=.)", g_rand_int_range(random, 24, 81));
    const Damage damages[] = {
        { cells, "", false },          { cells, "  ", false },
        { with_gap, "", false },       { two, "\\1", false },
        { with_gap, "\\0\\0", false }, { by_columns, "\\1\n", true },
        { "\n", "", false },
    };

    strike(text, damages[g_rand_int_range(random, 0, G_N_ELEMENTS(damages))],
           random);
}

static void check_samples(Reader *read, const Sample *samples, size_t count)
{
    const char *asked = g_getenv("ROUNDS");
    int rounds = asked ? (int)strtol(asked, NULL, 10) : USUAL_ROUNDS;
    g_autoptr(GRand) random = g_rand_new_with_seed(1);

    for (const Sample *sample = samples; sample < samples + count; sample++) {
        g_autofree char *meant = read(sample->text);
        int taken = 0;

        if (!meant) {
            fail_msg("this text is refused:\n%s", sample->text);
        }
        for (int round = 0; round < rounds; round++) {
            g_autoptr(GString) text = g_string_new(sample->text);
            g_autofree char *result = NULL;

            if (round % 2) {
                damage_cell(text, sample->cells, random);
            }
            for (int left = g_rand_int_range(random, !(round % 2),
                                             MAX_LAYOUT_DAMAGES + 1);
                 left; left--) {
                damage_layout(text, random);
            }
            result = read(text->str);
            if (result && g_strcmp0(result, meant)) {
                fail_msg("this text is misread:\n%s", text->str);
            }
            taken += result != NULL;
        }
        /* Refusing everything is no way to pass. */
        assert_in_range(taken, rounds / 10, rounds);
    }
}

#define HEADER                                                \
    "     0  1  2  3  4  5  6  7  8  9  a  b  c  d  e  f    " \
    "0123456789abcdef\n"
#define BYTE_CELLS "(?<= )[0-9a-fX]{2}(?= )"

static void test_dumps(void **state)
{
    /* The text of some rows looks like cells, a comment or a row's label. */
    static const Sample samples[] = {
        { "pi@pi:~ $ i2cdump -y 1 0x4c\n"
          "No size specified (using byte-data access)\n" HEADER
          "00: 33 66 20 30 80 09 14 20 66 66 66 7e 7e 7e 40 4e    3f 0??? "
          "fff~~~@N\n"
          "10: 23 20 00 00 95 ff 00 00 00 XX XX XX XX XX XX XX    # "
          "..?....XXXXXXX\n"
          "pi@pi:~ $ i2cdump -y 1 0x50 b\n" HEADER
          "00: 31 30 3a 20 62 38 20 32 30 20 20 20 20 20 20 20    10: b8 20    "
          "   \n",
          BYTE_CELLS },
        { HEADER "00:          20 80 09 14 20 66 66 66 7e 7e 7e 40 4e        "
                 "??? fff~~~@N\n"
                 "10: b8 21 00 00                                        ?!..  "
                 "          \n",
          "(?<= )(?!20 80)[0-9a-f]{2}(?= )" },
        { "# i2cdump -y -r 0x01-0x13 0 0x4d b\n" HEADER
          "00:    53 f0 a8 80 09 14 20 66 66 66 7e 7e 7e 40 4e     S????? "
          "fff~~~@N\n"
          "10: b8 20 00 00                                        ? ..         "
          "   \n",
          BYTE_CELLS },
        { "$ i2cdump -y -r 1-10 0 0x4c w\n"
          "     0,8  1,9  2,a  3,b  4,c  5,d  6,e  7,f\n"
          "00:      f031 30f0 8030 0980 1409 2014 6620 \n"
          "08: 6666 6666 7e66                          \n",
          "(?<= )[0-9a-f]{4}(?= )" },
        { "00: 00 31 f0 30 80 09 14 20 66 66 66 7e 7e 7e 40 4e\n"
          "10: b8 20 00 00 95 ff 00 00 00 XX XX XX XX XX XX XX\n",
          "(?<=[0-9a-fX] )[0-9a-fX]{2}(?= )" },
    };

    check_samples(read_script, samples, G_N_ELEMENTS(samples));
}

static void test_scripts(void **state)
{
    static const Sample samples[] = {
        { "set -e\ni2cset -y 1 0x4c 0x01 0x31\ni2cset -y 1 0x4c 0x01 0xf031 w\n"
          "sleep 0.25\ni2cdetect -y 1\ni2cset -y -m 0x38 1 0x4c 0x03 0x30\n"
          "i2cset -y 1 0x4c 0x0f 0x4e || true\ni2cget -y 1 0x4c 0x14\n",
          "0x4c(?= 0x0[13])" },
        { "i2ctransfer -y 1 w5@0x4c 0x01 0x31 0xf0 \\\n  0x30 0x80 w2 8 102\n"
          "i2ctransfer -y 1 w1@0x4c 0x14 r1\n",
          "(?<= )(?:0x[0-9a-f]{2}|8|102)\\b" },
        { "root@box:~# i2cset -y 1 0x4c 0x04 0x48\n"
          "root@box:~# i2cget -y 1 0x4c 0x04\n0x48\n"
          "root@box:~# i2cset -y -r 1 0x4c 0x05 0x09\n"
          "Value 0x09 written, readback matched\n"
          "root@box:~# i2ctransfer -y 1 w1@0x4c 0x01 r3\n0x69 0xd0 0x48\n",
          NO_CELLS },
    };

    check_samples(read_script, samples, G_N_ELEMENTS(samples));
}

#define FIGURES "(?<=[ ,=])\\d++(?=[ ,\\n])"

static void test_timings(void **state)
{
    static const Sample samples[] = {
        { "Modeline \"1080i\" 74.25 1920 2008 2052 2200 1080 1084 1094 1125 "
          "+hsync +vsync Interlace\n",
          FIGURES },
        { "[  9.1] (II) intel(0): Modeline \"320x240\"x60.1 6 320 336 368 384 "
          "240 244 247 260 -hsync +vsync (15.6 kHz e)\n",
          FIGURES },
        { "xrandr --newmode mine 50.00 800 856 976 1040 600 637 643 666 +hsync "
          "+vsync\n",
          FIGURES },
        { "[ 2.5] [drm] Modeline \"1920x1080i\": 60 74250 1920 2008 2052 2200 "
          "1080 1084 1094 1125 0x40 0x15\n",
          FIGURES },
        { "  #3 1920x1080i 60.00 1920 2008 2052 2200 1080 1084 1094 1125 74250 "
          "flags: phsync, pvsync, interlace; type: driver\n",
          FIGURES },
        { "  800x600 72 800 856 976 1040 600 637 643 666 50000 flags: phsync, "
          "pvsync; type: driver\n",
          FIGURES },
        { "  800x600 (0x4d) 50.000MHz +HSync +VSync *current\n"
          "        h: width   800 start  856 end  976 total 1040 skew    0 "
          "clock  48.08KHz\n"
          "        v: height  600 start  637 end  643 total  666           "
          "clock  72.19Hz\n",
          FIGURES },
        { "Mode \"m\"\n DotClock 50\n HTimings 800 856 976 1040\n"
          " VTimings 600 637 643 666\n Flags \"+HSync\" \"+VSync\"\nEndMode\n",
          FIGURES },
        { "mode \"a\"\n    geometry 800 600 800 1200 16\n"
          "    timings 20000 64 56 23 37 120 6\n    hsync high\n    vsync "
          "high\n"
          "endmode\n",
          FIGURES },
        { "[MiSTer]\nvideo_mode=800,56,120,64,600,37,6,23,50000,1,1\nvsync_"
          "adjust=0\n",
          FIGURES },
        { "hdmi_mode=87\nhdmi_timings=320 1 16 30 34 240 1 2 3 22 0 0 0 59.93 "
          "0 "
          "6400000 1\ndtparam=audio=on\n",
          FIGURES },
        { "hdmi_group=2\nhdmi_cvt=1024 600 60 6 0 0 1\nhdmi_drive=2\n",
          NO_CELLS },
        { "1024 x 768 @ 75 Hz\n", NO_CELLS },
    };

    check_samples(read_mode, samples, G_N_ELEMENTS(samples));
}

/* Each byte is printed by @format, after the row's address by @row_format. */
static char *dump_edid(const char *row_format, const char *format)
{
    /*
     * 800x600 at 72 Hz. The clock is after a 02, which is also the first byte
     * of the extension, so that losing it leaves the checksum right.
     */
    uint8_t edid[256] = {
        0,    0xff,     0xff,        0xff,      0xff,      0xff, 0xff,
        0,    [18] = 1, 3,           [53] = 2,  0x88,      0x13, 0x20,
        0xf0, 0x30,     0x58,        0x42,      0x20,      0x38, 0x78,
        0x56, 0x08,     [71] = 0x1e, [126] = 1, [128] = 2, 3,    [255] = 0xfb
    };
    GString *text = g_string_new(NULL);

    for (int i = 0; i < 127; i++) {
        edid[127] -= edid[i];
    }
    for (int i = 0; i < 256; i++) {
        g_autofree char *address = g_strdup_printf("%04x", i);
        g_autofree char *byte = g_strdup_printf("%02x", edid[i]);

        g_string_append(text, i % 16 ? "" : row_format);
        g_string_append(text, format);
        g_string_replace(text, "ADDRESS", address, 1);
        g_string_replace(text, "BYTE", byte, 1);
    }
    return g_string_free(text, false);
}

static void test_edids(void **state)
{
    g_autofree char *spaced = dump_edid("\nADDRESS |", " BYTE");
    g_autofree char *packed = dump_edid("\n\t\t", "BYTE");
    const Sample samples[] = { { spaced, "(?<= )(?!00)[0-9a-f]{2}\\b" },
                               { packed, "02|[1-9a-f]{2}" } };

    check_samples(read_mode, samples, G_N_ELEMENTS(samples));
}

int main(int argc, char **argv)
{
    const struct CMUnitTest cases[] = {
        cmocka_unit_test(test_dumps),
        cmocka_unit_test(test_scripts),
        cmocka_unit_test(test_timings),
        cmocka_unit_test(test_edids),
    };

    return run_cases(cases, G_N_ELEMENTS(cases), argc, argv);
}
