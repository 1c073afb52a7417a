/* SPDX-License-Identifier: MIT */
/* The library's handle: properties, time, I2C, pictures and snapshots. */
#include "handle.h"

#include <string.h>

#include <glib/gstdio.h>

#define assert_fails(call, expected_code, words)                          \
    do {                                                                  \
        g_autoptr(GError) error = NULL;                                   \
        assert_false(call);                                               \
        assert_true(g_error_matches(error, VIDADC_ERROR, expected_code)); \
        assert_non_null(strstr(error->message, words));                   \
    } while (0)

static void assert_property(VidadcDigitizer *adc, const char *name,
                            const char *expected)
{
    g_autofree char *value = vidadc_digitizer_get(adc, name, NULL);

    assert_string_equal(value, expected);
}

static void assert_shows(VidadcDigitizer *adc, const uint8_t *rgb)
{
    g_autofree VidadcImage *picture = vidadc_digitizer_picture(adc);

    assert_memory_equal(picture->rgb, rgb,
                        picture->width * picture->height * 3);
}

static void test_each_property_reaches_its_owner(void **state)
{
    g_autoptr(VidadcDigitizer) adc =
        handle_new("sda9206", "seed=3,chip-seed=4,part=worst,address=0x59,"
                              "source-sync=composite,fault-reset-start=7");

    assert_property(adc, "source-seed", "3");
    assert_property(adc, "chip-seed", "4");
    assert_property(adc, "part", "worst");
    assert_property(adc, "address", "0x59");
    assert_property(adc, "sync", "composite");
    assert_property(adc, "mode", "576i");
    assert_property(adc, "fault-reset-start", "7");
    assert_property(adc, "i2c-hz", "100000");
}

static VidadcDigitizer *new_with(const char *name, const char *value,
                                 GError **error)
{
    return vidadc_digitizer_new(
        "ad9883a", (const char *const[]){ name, value, NULL }, error);
}

static void test_each_refusal_has_its_code_and_changes_nothing(void **state)
{
    g_autoptr(VidadcDigitizer) adc = handle_new("ad9883a", "connected=off");
    g_autoptr(GBytes) before = vidadc_digitizer_save(adc), after = NULL;
    g_autofree VidadcImage *picture = vidadc_digitizer_picture(adc);

    assert_fails(vidadc_digitizer_new("ad9884", NULL, &error),
                 VIDADC_ERROR_NAME, "mst9883");
    assert_fails(new_with("mdoe", "576i", &error), VIDADC_ERROR_NAME, "'mdoe'");
    assert_fails(new_with("chip-mode", "576i", &error), VIDADC_ERROR_NAME,
                 "chip: ");
    assert_fails(new_with("mode", NULL, &error), VIDADC_ERROR_VALUE,
                 "no value");
    assert_fails(new_with("address", "0x98", &error), VIDADC_ERROR_VALUE,
                 "8-bit");
    assert_fails(new_with("picture", "no such.png", &error), VIDADC_ERROR_FILE,
                 "no such.png");
    assert_fails(vidadc_digitizer_set(adc, "mode", "tall", &error),
                 VIDADC_ERROR_VALUE, "tall");
    assert_fails(vidadc_digitizer_set(adc, "part", "worst", &error),
                 VIDADC_ERROR_VALUE, "cannot change");
    assert_fails(vidadc_digitizer_set(adc, "address", "0x4d", &error),
                 VIDADC_ERROR_VALUE, "cannot change");
    assert_fails(vidadc_digitizer_set(adc, "i2c-hz", "0", &error),
                 VIDADC_ERROR_VALUE, "from 1000");
    assert_fails(vidadc_digitizer_get(adc, "fault-x", &error),
                 VIDADC_ERROR_NAME, "fault-x");
    assert_fails(vidadc_digitizer_show(adc, picture->rgb, 0, 9, &error),
                 VIDADC_ERROR_VALUE, "no pixels");
    assert_fails(vidadc_digitizer_find_pin(adc, "hs", &error) + 1,
                 VIDADC_ERROR_NAME, "hsout");
    assert_fails(vidadc_digitizer_raster(adc, NULL, &error),
                 VIDADC_ERROR_NO_FRAME, "no frames");
    assert_fails(vidadc_digitizer_raster(
                     adc, &(VidadcRect){ INT32_MAX, 0, 9, 9 }, &error),
                 VIDADC_ERROR_VALUE, "outside");
    assert_fails(vidadc_image_save(picture, "a.gif", &error), VIDADC_ERROR_FILE,
                 ".png");
    after = vidadc_digitizer_save(adc);
    assert_true(g_bytes_equal(before, after));
}

static void test_time_only_goes_forward_and_never_overflows(void **state)
{
    g_autoptr(VidadcDigitizer) adc = handle_ready("ad9883a", "mode=640x480@60");
    g_autofree uint8_t *rgb = handle_show_noise(adc, 640, 480);
    int64_t start_ns = vidadc_digitizer_now_ns(adc);

    vidadc_digitizer_wait(adc, INT64_MIN);
    vidadc_digitizer_wait_until(adc, 5);
    assert_int_equal(vidadc_digitizer_now_ns(adc), start_ns);
    vidadc_digitizer_wait(adc, INT64_MAX);
    vidadc_digitizer_wait(adc, INT64_MAX);
    assert_int_equal(
        vidadc_digitizer_now_ns(adc) / VIDADC_NS_PER_S / 86400 / 365, 9);
    assert_shows(adc, rgb);
}

static void test_a_byte_takes_nine_bits(void **state)
{
    g_autoptr(VidadcDigitizer) adc = handle_new("ad9883a", "");
    uint8_t bytes[2];

    /* The address twice, the register, and the data sheet's reset values */
    assert_true(vidadc_digitizer_read(adc, 0x01, bytes, 2, NULL));
    assert_memory_equal(bytes, "\x69\xd0", 2);
    assert_int_equal(vidadc_digitizer_now_ns(adc), 5 * 9 * 10000);
    handle_set(adc, "i2c-hz", "400000");
    assert_true(vidadc_digitizer_write(adc, 0x04, "\x48", 1, NULL));
    assert_int_equal(vidadc_digitizer_peek(adc, 0x04), 0x48);
    assert_int_equal(vidadc_digitizer_peek(adc, 0x40), -1);
    assert_int_equal(vidadc_digitizer_now_ns(adc),
                     5 * 9 * 10000 + 3 * 9 * 2500);
    vidadc_digitizer_reset(adc);
    assert_int_equal(vidadc_digitizer_peek(adc, 0x04), 0x80);
}

static void test_a_nack_says_which_byte_and_ends_the_transfer(void **state)
{
    g_autoptr(VidadcDigitizer) adc = handle_new("ad9883a", "");
    VidadcMessage elsewhere = { .address = 0x4d };

    assert_fails(vidadc_digitizer_transfer(adc, &elsewhere, 1, &error),
                 VIDADC_ERROR_NACK_ADDRESS, "is at 0x4c");
    assert_fails(vidadc_digitizer_write(adc, 0x40, NULL, 0, &error),
                 VIDADC_ERROR_NACK_REGISTER, "0x40");
    handle_set(adc, "fault-nack-data-start", "3");
    handle_set(adc, "fault-nack-data-length", "1");
    assert_fails(vidadc_digitizer_write(adc, 0x08, "abc", 3, &error),
                 VIDADC_ERROR_NACK_DATA, "0x62");
    assert_int_equal(vidadc_digitizer_peek(adc, 0x08), 'a');
    assert_int_equal(vidadc_digitizer_peek(adc, 0x0a), 0x80);
    assert_property(adc, "fault-nack-data-fired", "1");
    handle_set(adc, "fault-nack-address-length", "1");
    assert_fails(vidadc_digitizer_write(adc, 0x08, "b", 1, &error),
                 VIDADC_ERROR_NACK_ADDRESS, "its address");
}

static void test_bytes_for_another_slave_pass_the_chip_by(void **state)
{
    g_autoptr(VidadcDigitizer) adc = handle_new("ad9883a", "");

    assert_true(vidadc_digitizer_i2c_start(adc, 0x4c, false));
    assert_true(vidadc_digitizer_i2c_send(adc, 0x08));
    assert_false(vidadc_digitizer_i2c_start(adc, 0x50, false));
    assert_false(vidadc_digitizer_i2c_send(adc, 0x11));
    assert_int_equal(vidadc_digitizer_i2c_receive(adc), 0xff);
    assert_int_equal(vidadc_digitizer_peek(adc, 0x08), 0x80);
    assert_int_equal(vidadc_digitizer_now_ns(adc), 0);
}

static void test_a_picture_from_memory_comes_back_bit_for_bit(void **state)
{
    static const char *const chips[] = { FAMILY_9883 };

    for (size_t i = 0; i < G_N_ELEMENTS(chips); i++) {
        g_autoptr(VidadcDigitizer) adc =
            handle_ready(chips[i], "mode=800x600@60");
        g_autofree uint8_t *rgb = handle_show_noise(adc, 800, 600);
        /* VESA: sync and back porch; and four clocks through the chip */
        VidadcRect area = { 128 + 88 + 4, 4 + 23, 800, 600 };
        g_autofree VidadcImage *cut = vidadc_digitizer_raster(adc, &area, NULL);

        assert_shows(adc, rgb);
        assert_memory_equal(cut->rgb, rgb, 800 * 600 * 3);
        assert_int_equal(cut->whole_width, 1056);
        assert_int_equal(cut->whole_height, 628);
    }
}

static void test_memory_and_a_file_are_scaled_alike_in_every_mode(void **state)
{
    g_autoptr(VidadcDigitizer) memory =
        handle_ready("ad9883a", "mode=640x480@60");
    g_autoptr(VidadcDigitizer) file =
        handle_ready("ad9883a", "mode=640x480@60");
    g_autofree uint8_t *rgb = handle_show_noise(memory, 333, 777);
    g_autofree VidadcImage *from_file = NULL;
    g_autofree char *path = NULL;

    g_close(g_file_open_tmp("vidadc-XXXXXX.png", &path, NULL), NULL);
    assert_true(vidadc_image_save(
        &(VidadcImage){ .width = 333, .height = 777, .rgb = rgb }, path, NULL));
    handle_set(file, "picture", path);
    assert_int_equal(g_remove(path), 0);
    /* It keeps a copy. */
    memset(rgb, 0, 333 * 777 * 3);
    handle_set(memory, "mode", "640x400@70");
    handle_set(file, "mode", "640x400@70");
    from_file = vidadc_digitizer_picture(file);
    assert_int_equal(from_file->height, 400);
    assert_shows(memory, from_file->rgb);
}

static void test_findings_are_data_and_their_writes_cure(void **state)
{
    g_autoptr(VidadcDigitizer) adc = handle_ready("ad9883a", "mode=640x480@60");
    g_autofree uint8_t *rgb = handle_show_noise(adc, 640, 480);
    g_autoptr(GArray) findings = NULL;
    const VidadcFinding *finding;

    assert_true(vidadc_digitizer_write(adc, 0x01, "\x32\x00", 2, NULL));
    findings = vidadc_digitizer_findings(adc);
    finding = &g_array_index(findings, VidadcFinding, 0);
    assert_int_equal(findings->len, 1);
    assert_string_equal(finding->id, "divider-mismatch");
    assert_int_equal(finding->severity, VIDADC_SEVERITY_ERROR);
    for (int i = 0; i < finding->write_count; i++) {
        assert_true(vidadc_digitizer_write(adc, finding->writes[i].address,
                                           &finding->writes[i].value, 1, NULL));
    }
    vidadc_digitizer_wait(adc, 100 * VIDADC_NS_PER_MS);
    assert_shows(adc, rgb);
}

/* Returns SDA as it was while SCL was high. */
static bool clock_bit(VidadcDigitizer *adc, bool high)
{
    vidadc_digitizer_drive_i2c(adc, false, high);
    return vidadc_digitizer_drive_i2c(adc, true, high);
}

static void clock_bits(VidadcDigitizer *adc, unsigned bits, int count)
{
    while (count--) {
        clock_bit(adc, bits >> count & 1);
    }
}

static void test_a_reset_frees_a_stuck_bus(void **state)
{
    g_autoptr(VidadcDigitizer) adc = handle_new("ad9883a", "");

    /* A read of the revision, 00, that is broken off in its first bit */
    vidadc_digitizer_drive_i2c(adc, true, false);
    clock_bits(adc, (0x4c << 1 | 1) << 1 | 1, 9);
    assert_false(clock_bit(adc, true));
    vidadc_digitizer_reset(adc);
    assert_true(vidadc_digitizer_drive_i2c(adc, true, true));
    assert_true(clock_bit(adc, true));
}

static void test_a_snapshot_resumes_in_the_middle_of_a_byte(void **state)
{
    g_autoptr(VidadcDigitizer) first =
        handle_ready("mst9883", "mode=640x480@60,quality=poor");
    g_autoptr(VidadcDigitizer) second = handle_new("mst9883", "pattern=ramp");
    g_autoptr(GBytes) snapshot = NULL;
    g_autofree VidadcImage *expected = NULL;

    g_free(handle_show_noise(first, 320, 200));
    vidadc_digitizer_drive_i2c(first, true, false);
    clock_bits(first, 0x4c << 1, 8);
    assert_false(clock_bit(first, true));
    clock_bits(first, 0x08, 8);
    assert_false(clock_bit(first, true));
    clock_bits(first, 0xa, 4);
    snapshot = vidadc_digitizer_save(first);
    assert_true(vidadc_digitizer_load(second, snapshot, NULL));
    assert_int_equal(vidadc_digitizer_now_ns(second),
                     vidadc_digitizer_now_ns(first));
    for (int i = 0; i < 2; i++) {
        clock_bits(i ? first : second, 0x5, 4);
        assert_false(clock_bit(i ? first : second, true));
    }
    assert_int_equal(vidadc_digitizer_peek(second, 0x08), 0xa5);
    expected = vidadc_digitizer_picture(first);
    assert_shows(second, expected->rgb);
}

static void test_a_damaged_snapshot_changes_nothing(void **state)
{
    g_autoptr(VidadcDigitizer) saved =
        handle_ready("ad9883a", "mode=640x480@60");
    g_autoptr(VidadcDigitizer) adc = handle_new("ad9883a", "mode=640x400@70");
    g_autoptr(VidadcDigitizer) other = handle_new("mst9883", "");
    g_autoptr(GBytes) good = NULL, before = NULL;
    int refused = 0;

    g_free(handle_show_noise(saved, 2, 2));
    good = vidadc_digitizer_save(saved);
    before = vidadc_digitizer_save(adc);
    assert_fails(vidadc_digitizer_load(other, good, &error),
                 VIDADC_ERROR_SNAPSHOT, "ad9883a");
    for (size_t at = 0; at < g_bytes_get_size(good); at += 13) {
        GByteArray *bytes = g_bytes_unref_to_array(g_bytes_ref(good));
        g_autoptr(GBytes) cut = g_bytes_new_from_bytes(good, 0, at);
        g_autoptr(GBytes) damaged = NULL, after = NULL;

        bytes->data[at] ^= 0x90;
        damaged = g_byte_array_free_to_bytes(bytes);
        assert_fails(vidadc_digitizer_load(adc, cut, &error),
                     VIDADC_ERROR_SNAPSHOT, "snapshot");
        if (vidadc_digitizer_load(adc, damaged, NULL)) {
            assert_true(vidadc_digitizer_load(adc, before, NULL));
        } else {
            refused++;
        }
        after = vidadc_digitizer_save(adc);
        assert_true(g_bytes_equal(before, after));
    }
    assert_true(refused > 50);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest cases[] = {
        cmocka_unit_test(test_each_property_reaches_its_owner),
        cmocka_unit_test(test_each_refusal_has_its_code_and_changes_nothing),
        cmocka_unit_test(test_time_only_goes_forward_and_never_overflows),
        cmocka_unit_test(test_a_byte_takes_nine_bits),
        cmocka_unit_test(test_a_nack_says_which_byte_and_ends_the_transfer),
        cmocka_unit_test(test_bytes_for_another_slave_pass_the_chip_by),
        cmocka_unit_test(test_a_picture_from_memory_comes_back_bit_for_bit),
        cmocka_unit_test(test_memory_and_a_file_are_scaled_alike_in_every_mode),
        cmocka_unit_test(test_findings_are_data_and_their_writes_cure),
        cmocka_unit_test(test_a_reset_frees_a_stuck_bus),
        cmocka_unit_test(test_a_snapshot_resumes_in_the_middle_of_a_byte),
        cmocka_unit_test(test_a_damaged_snapshot_changes_nothing),
    };

    return run_cases(cases, G_N_ELEMENTS(cases), argc, argv);
}
