/* SPDX-License-Identifier: MIT */
/* Each kind of finding: its severity, its cure, and the forms that it takes. */
#include "bench.h"

#include <string.h>

#include "machine/findings.h"
#include "machine/qemu/chip-state.h"

#define SLOW "mode=5.5 256 270 296 352 224 236 239 262"

/* On a chip that is otherwise right. */
typedef struct Mistake {
    const char *chip, *source, *writes;
    const char *findings, *cure;
} Mistake;

static char *all_writes(const Bench *bench)
{
    g_autoptr(GArray) findings =
        vidadc_chip_diagnose(bench->chip, bench->source, bench->now_ns);
    GString *text = g_string_new(NULL);

    for (guint i = 0; i < findings->len; i++) {
        const VidadcFinding *finding =
            &g_array_index(findings, VidadcFinding, i);
        size_t start = text->len + !!text->len;

        for (int j = 0; j < finding->write_count; j++) {
            g_string_append_printf(text, "%s%02x=%02x", text->len ? " " : "",
                                   finding->writes[j].address,
                                   finding->writes[j].value);
        }
        /* The text gives the same writes. */
        assert_non_null(
            strstr(finding->text, text->str + MIN(start, text->len)));
    }
    return g_string_free(text, false);
}

static void check_mistakes(const Mistake *mistakes, size_t count)
{
    for (const Mistake *it = mistakes; it < mistakes + count; it++) {
        g_autoptr(Bench) bench = bench_ready(it->chip, it->source);
        g_autofree char *found = NULL, *cure = NULL;

        bench_write(bench, "%s", it->writes);
        found = bench_diagnosis(bench);
        cure = all_writes(bench);
        if (!g_str_equal(found, it->findings) || !g_str_equal(cure, it->cure)) {
            fail_msg("%s %s %s: '%s', cured by '%s'", it->chip, it->source,
                     it->writes, found, cure);
        }
        bench_cure(bench);
        assert_diagnosis(bench, cure[0] ? "" : it->findings);
    }
}

#define CHECK_MISTAKES(...)                             \
    do {                                                \
        static const Mistake list_[] = { __VA_ARGS__ }; \
        check_mistakes(list_, G_N_ELEMENTS(list_));     \
    } while (0)

static void test_9883_levels(void **state)
{
    CHECK_MISTAKES(
        { "ad9883a", "", "09=c0", "note:levels", "09=66" },
        { "ad9883a", "", "09=67", "note:levels", "09=66" },
        { "ad9883a", "noise-uv=2000", "09=67 0b=80", "", "" },
        { "ad9883a", "noise-uv=2000", "09=68", "note:levels", "09=66" },
        { "mst9883", "pattern=black", "0d=40", "note:levels", "0d=80" },
        { "mst9883", "", "0a=a0 0d=10", "error:clipping", "0a=66 0d=80" },
        { "cat9883c", "", "08=20 0a=ff", "error:clipping note:levels",
          "08=66 0a=66" },
        { "ad9883a", "level-mv=600", "08=33 09=33", "note:levels", "0a=33" },
        { "ad9883a", "level-mv=1100", "08=ff 09=ff 0a=ff", "error:clipping",
          "" },
        { "ad9883a", "encoding=ypbpr", "15=fd", "note:output-format", "15=ff" },
        { "ad9883a", "pattern=black", "05=c0", "warning:clamp-in-picture",
          "05=28 06=50" },
        { "cat9883c", "", "0f=4f", "", "" },
        { "ad9883a", "", "0f=4f", "warning:reserved-bits", "0f=4e" });
}

static void test_9883_clock(void **state)
{
    CHECK_MISTAKES(
        /* XGA wants pump 5; the MST9883's 50 MHz wants 4, and grade b's 3. */
        { "ad9883a", "", "03=98", "", "" },
        { "ad9883a", "", "03=90", "note:charge-pump", "03=a8" },
        { "mst9883", "mode=800x600@72", "03=78", "note:charge-pump", "03=60" },
        { "ad9883a,grade=b", "", "03=b0", "note:charge-pump", "03=98" },
        { "cat9883c", "mode=480i", "", "note:charge-pump", "03=10" },
        { "ad9883a", "mode=480i", "03=00", "", "" },
        { "ad9883a", "", "03=68", "warning:vco-range", "03=a8" },
        { "ad9883a", "", "03=28", "error:pll-unlocked", "03=a8" },
        { "mst9883", "mode=1600x1200@60", "", "warning:speed-grade", "" },
        /* A divider that is far off also leaves the VCO's range. */
        { "ad9883a", "", "01=10 02=00", "error:divider-mismatch",
          "01=53 02=f0" },
        { "ad9883a", "", "01=10", "warning:divider-not-latched",
          "01=53 02=f0" },
        { "ad9883a", "", "01=54 02=f0 01=53", "error:divider-not-latched",
          "01=53 02=f0" },
        { "ad9883a", "", "01=a7 02=f0 03=f0", "note:oversampling",
          "01=53 02=f0 03=a8" },
        /* 5.5 MHz reaches 12 with three samples a pixel, which are 1056. */
        { "ad9883a", SLOW, "", "error:pll-unlocked", "01=41 02=f0" },
        { "ad9883a", SLOW, "01=2b 02=f0", "warning:vco-range", "01=41 02=f0" },
        { "ad9883a", SLOW, "01=42 02=00", "error:divider-mismatch",
          "01=41 02=f0" },
        { "ad9883a", SLOW, "01=41 02=f0", "", "" },
        { "ad9883a", SLOW, "01=41 02=f0 04=00", "note:phase-on-edge", "04=80" },
        { "ad9883a", "skew-ps=5000", "04=10", "note:phase-shifts-picture",
          "04=d0" });
}

static void test_9883_sync(void **state)
{
    CHECK_MISTAKES(
        { "ad9883a", "sync=green", "0e=c0", "error:sync-polarity", "0e=40" },
        { "ad9883a", "", "0f=4d 0e=5b",
          "error:powered-down error:sync-select error:sync-select "
          "warning:reserved-bits",
          "0f=4f 0e=4b 0e=49 0f=4e" },
        { "ad9883a", "mode=480i,sync=green", "12=ff 13=10",
          "error:pll-unlocked", "12=03 13=02" },
        { "ad9883a,coast-pin=high", "", "0f=5e", "error:pll-unlocked",
          "0f=56" },
        /* With 60 lines to go, the strongest pump recovers in time. */
        { "ad9883a", "mode=640x350@85,sync=composite", "03=38 0f=4e",
          "warning:no-coast", "0f=6e 12=00 13=00" });
}

static void test_sda9206(void **state)
{
    CHECK_MISTAKES(
        { "sda9206", "", "09=c5", "error:blanking", "09=7c" },
        { "sda9206", "", "09=c4", "note:blanking", "09=7c" },
        { "sda9206", "mode=480i", "08=10", "note:blanking", "08=1a" },
        { "sda9206", "", "12=60", "note:levels", "12=66" },
        { "sda9206", "", "11=60", "note:levels", "11=66" },
        { "sda9206", "level-mv=980", "", "error:clipping", "11=60" },
        { "sda9206", "", "11=65", "warning:value-not-allowed", "11=66" },
        { "sda9206", "", "12=f6", "error:clipping", "12=66" },
        { "sda9206", "", "01=30", "note:luma-delay", "01=40" },
        { "sda9206", "", "0e=fb", "", "" },
        { "sda9206", "", "0e=c0", "note:hs-position", "0e=00" },
        { "sda9206", "", "00=1b", "note:output-format", "00=13" },
        { "sda9206", "", "00=23", "note:output-format", "00=13" },
        { "sda9206", "", "04=50", "error:clock-select", "04=60" },
        { "sda9206", "", "04=64", "warning:clock-select", "04=60" },
        { "sda9206", "", "07=86", "error:pll-unlocked", "07=06" },
        { "sda9206", "", "06=10", "warning:field-rate", "06=00" },
        { "sda9206", "", "05=40 06=10", "error:field-rate", "06=00" },
        { "sda9206", "mode=13.5 720 732 795 864 270 272 275 295", "",
          "error:field-rate", "03=02" },
        { "sda9206", "vsync-false-every=1", "", "", "" });
}

/* Without the flywheel, the window that opens too early stays open. */
static void test_early_window_passes_long_fields(void **state)
{
    g_autoptr(Bench) bench = bench_ready("sda9206", "");

    bench_write(bench, "06=10");
    bench_grab(bench);
    assert_int_equal(bench->raster.height, 625);
    assert_int_equal(bench->raster.field_count, 2);
}

static void test_fixed_phase_is_told_its_skew(void **state)
{
    for (int phase = 0; phase < 32; phase += 31) {
        g_autoptr(Bench) bench =
            bench_ready("ad9883a", "quality=typical,skew-ps=0");
        g_autofree char *findings = NULL;
        char *skew;

        bench_write(bench, "04=%x", phase << 3);
        findings = bench_findings(bench);
        skew = strstr(findings, "skew-ps=");
        assert_non_null(skew);
        *strchr(skew, ';') = '\0';
        assert_near(g_ascii_strtod(strchr(skew, '=') + 1, NULL),
                    (phase - 16) * 1e6 / 65.065 / 32, 1);
        bench_set(bench, "%s", skew);
        assert_diagnosis(bench, "");
    }
}

static void test_line_count_is_0_until_valid(void **state)
{
    g_autoptr(Bench) bench = bench_ready("cat9883c", "mode=800x600@60");
    int count = 0;

    while (!count) {
        bench_write(bench, "8f=68");
        count = bench_read(bench, 0xab) + (bench_read(bench, 0xac) >> 4) * 256;
        assert_diagnosis(bench, count ? "" : "warning:line-count-invalid");
        bench_wait_ms(bench, 1);
        assert_true(bench->now_ns < 100 * VIDADC_NS_PER_MS);
    }
    assert_int_equal(count, 628);

    bench_set(bench, "mode=40 800 840 968 1056 600 601 605 640");
    bench_wait_ms(bench, 100);
    bench_read(bench, 0xab);
    assert_diagnosis(bench, "error:line-count-invalid");
}

static void test_refused_register_outlasts_a_snapshot(void **state)
{
    g_autoptr(Bench) bench = bench_ready("mst9883", "mode=800x600@60");
    g_autoptr(GBytes) saved = NULL;

    assert_true(vidadc_chip_i2c_start(bench->chip, false, 0));
    assert_false(vidadc_chip_i2c_write(bench->chip, 0x2a, 0));
    assert_diagnosis(bench, "note:no-register");
    assert_findings(bench, "");
    saved = vidadc_chip_save(bench->chip);
    vidadc_chip_reset(bench->chip, 0);
    assert_true(vidadc_chip_load(bench->chip, saved, 0, NULL));
    assert_diagnosis(bench, "note:no-register");
}

static void test_a_probe_for_a_cat9883c_leaves_no_note(void **state)
{
    static const struct {
        uint8_t first, second;
        const char *left;
    } cases[] = { { 0x84, 0x84, "" },
                  { 0x85, 0x85, "" },
                  { 0x8f, 0x84, "note:no-register" },
                  { 0x2a, 0x2a, "note:no-register" } };

    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Bench) bench = bench_ready("ad9883a", "mode=800x600@60");

        for (int second = 0; second < 2; second++) {
            assert_true(vidadc_chip_i2c_start(bench->chip, false, 0));
            assert_false(vidadc_chip_i2c_write(
                bench->chip, second ? cases[i].second : cases[i].first, 0));
        }
        assert_diagnosis(bench, "note:no-register");
        bench_write(bench, "01=41 02=f0");
        assert_diagnosis(bench, cases[i].left);
    }
}

static void test_json(void **state)
{
    static const char expected[] =
        "[{\"id\": \"divider-mismatch\", \"severity\": \"error\", \"text\": "
        "\"1345 samples a line, but the source has 1344; write 1343 (01=53 "
        "02=f0)\", \"writes\": [{\"register\": 1, \"value\": 83}, "
        "{\"register\": 2, \"value\": 240}]}]\n";
    g_autoptr(Bench) bench = bench_ready("ad9883a", "");
    g_autoptr(GArray) findings = NULL, parsed = NULL;
    g_autofree char *json = NULL, *again = NULL;

    bench_write(bench, "01=54 02=00");
    findings = vidadc_chip_diagnose(bench->chip, bench->source, 0);
    json = vidadc_findings_json(findings);
    assert_string_equal(json, expected);
    parsed = findings_parse(json, NULL);
    again = vidadc_findings_json(parsed);
    assert_string_equal(again, expected);
}

static void test_json_keeps_any_text(void **state)
{
    g_autoptr(GArray) findings = vidadc_findings_new(), parsed = NULL;
    VidadcFinding odd = { .id = "levels", .text = g_strdup("\"a\\\n\tµs") };
    g_autofree char *json = NULL;

    g_array_append_val(findings, odd);
    json = vidadc_findings_json(findings);
    parsed = findings_parse(json, NULL);
    assert_string_equal(g_array_index(parsed, VidadcFinding, 0).text, odd.text);
}

static void test_bad_json_is_refused(void **state)
{
    static const char *const texts[] = {
        "",
        "{}",
        "[",
        "[1]",
        "[null]",
        "[{}]",
        "[{'id': 'x', 'severity': 'note', 'text': '', 'writes': []}]",
        "[{'id': 'levels', 'severity': 2, 'text': '', 'writes': []}]",
        "[{'id': 'levels', 'severity': 'note', 'text': null, 'writes': []}]",
        "[{'id': 'levels', 'severity': 'note', 'text': '', 'writes': [7]}]",
        ("[{'id': 'levels', 'severity': 'note', 'text': '', 'writes': "
         "[{'register': 1, 'value': 256}]}]"),
    };

    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        g_autofree char *json = g_strdelimit(g_strdup(texts[i]), "'", '"');
        g_autoptr(GError) error = NULL;

        assert_null(findings_parse(json, &error));
        assert_non_null(error);
    }
}

static void test_every_id_can_be_allowed_alone(void **state)
{
    for (const char *const *id = vidadc_finding_ids; *id; id++) {
        FindingsPolicy policy = { 0 };

        assert_true(findings_allow(&policy, *id, NULL));
        for (const char *const *other = vidadc_finding_ids; *other; other++) {
            assert_int_equal(finding_counts(&policy,
                                            &(VidadcFinding){ .id = *other },
                                            VIDADC_SEVERITY_NOTE),
                             other != id);
        }
    }
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_9883_levels),
        cmocka_unit_test(test_9883_clock),
        cmocka_unit_test(test_9883_sync),
        cmocka_unit_test(test_sda9206),
        cmocka_unit_test(test_early_window_passes_long_fields),
        cmocka_unit_test(test_fixed_phase_is_told_its_skew),
        cmocka_unit_test(test_line_count_is_0_until_valid),
        cmocka_unit_test(test_refused_register_outlasts_a_snapshot),
        cmocka_unit_test(test_a_probe_for_a_cat9883c_leaves_no_note),
        cmocka_unit_test(test_json),
        cmocka_unit_test(test_json_keeps_any_text),
        cmocka_unit_test(test_bad_json_is_refused),
        cmocka_unit_test(test_every_id_can_be_allowed_alone),
    };

    return run_cases(tests, G_N_ELEMENTS(tests), argc, argv);
}
