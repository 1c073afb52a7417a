/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The chips as QEMU devices: the bus, findings, logs and GPIO lines. */
#include "qemu/osdep.h"
#include <glib/gstdio.h>
#include "card.h"

static void test_two_chips_share_a_bus(void)
{
    g_autoptr(Card) card =
        card_start("-device ad9883a -device mst9883,address=0x4d");

    g_assert_true(CARD_I2C_SEND(card, 0x4c, 0x08, 0x12));
    g_assert_cmphex(card_i2c_read(card, 0x4c, 0x08), ==, 0x12);
    g_assert_cmphex(card_i2c_read(card, 0x4d, 0x08), ==, 0x80);
    g_assert_cmphex(card_i2c_read(card, 0x4d, 0x04), ==, 0x40);
    g_assert_false(CARD_I2C_SEND(card, 0x4c, 0x19));
    g_assert_false(CARD_I2C_SEND(card, 0x4e, 0x00));
    g_assert_false(
        CARD_I2C_SEND(card, 0x00, 0x08, 0x34)); /* the general call */
    g_assert_cmphex(card_i2c_read(card, 0x4c, 0x08), ==, 0x12);
}

static void test_hot_plug(void)
{
    g_autoptr(Card) card =
        card_start("-object vidadc-source,id=src,connected=off -device "
                   "ad9883a,source=src");

    card_wait_ms(card, 100);
    g_assert_cmphex(card_i2c_read(card, 0x4c, 0x14) & 0xb2, ==, 0x00);
    card_set_source(card, "connected", "on");
    card_wait_ms(card, 100);
    g_assert_cmphex(card_i2c_read(card, 0x4c, 0x14) & 0xb2, ==, 0x90);
    card_set_source(card, "mode", "800x600@60");
    card_wait_ms(card, 100);
    g_assert_cmphex(card_i2c_read(card, 0x4c, 0x14) & 0xb2, ==, 0xb0);
}

static int count_in_file(const char *path, const char *text)
{
    g_autofree char *contents = NULL;
    int count = 0;

    g_assert_true(g_file_get_contents(path, &contents, NULL, NULL));
    for (const char *at = contents; (at = strstr(at, text)); at++) {
        count++;
    }
    return count;
}

static void test_notes_are_only_in_the_json(void)
{
    g_autoptr(Card) card =
        card_start("-object vidadc-source,id=src,mode=640x480@60 -device "
                   "ad9883a,id=adc,source=src");
    g_autofree char *none = NULL, *lines = NULL, *json = NULL;

    card_program_vga(card);
    none = card_property(card, "adc", "findings-json");
    g_assert_cmpstr(none, ==, "[]\n");
    g_assert_false(CARD_I2C_SEND(card, 0x4c, 0x1b, 0x00));
    lines = card_property(card, "adc", "findings");
    json = card_property(card, "adc", "findings-json");
    g_assert_cmpstr(lines, ==, "");
    g_assert_true(g_str_has_prefix(
        json,
        "[{\"id\": \"no-register\", \"severity\": \"note\", \"text\": \"1b "));
}

static void test_findings_are_logged_once(void)
{
    static const char finding[] =
        "divider-mismatch: 801 samples a line, but the "
        "source has 800; write 799 (01=31 02=f0)\n";
    g_autofree char *log = NULL, *before = NULL, *after = NULL;
    g_autoptr(Card) card = NULL;

    close(g_file_open_tmp("vidadc-log-XXXXXX", &log, NULL));
    card = card_start(
        "-object vidadc-source,id=src,mode=640x480@60 "
        "-device cat9883c,id=adc,source=src -d guest_errors,unimp -D %s",
        log);
    card_program_vga(card);
    before = card_property(card, "adc", "findings");
    g_assert_cmpstr(before, ==, "");
    for (int i = 0; i < 3; i++) {
        g_assert_true(CARD_I2C_SEND(card, 0x4c, 0x01, 0x32, 0x00));
        g_assert_true(CARD_I2C_SEND(card, 0x4c, 0x91, 0x30 + i));
        card_wait_ms(card, 500);
    }
    after = card_property(card, "adc", "findings");
    g_assert_cmpstr(after, ==, finding);
    g_assert_cmpint(count_in_file(log, finding), ==, 1);
    g_assert_cmpint(count_in_file(log, "register 91 has no known meaning"), ==,
                    1);
    g_assert_cmpint(count_in_file(log, "adc: "), ==, 2);
    g_unlink(log);
}

static void test_sda9206_reset_pins(void)
{
    g_autoptr(Card) card = card_start("-device sda9206,id=adc");

    qtest_irq_intercept_out_named(card->qts, "/machine/peripheral/adc",
                                  "resoutn");
    card_wait_ms(card, 9);
    g_assert_true(qtest_get_irq(card->qts, 0));
    qtest_set_irq_in(card->qts, "/machine/peripheral/adc", "resin", 0, 0);
    g_assert_false(qtest_get_irq(card->qts, 0));
    g_assert_false(CARD_I2C_SEND(card, 0x58, 0x00));
    qtest_set_irq_in(card->qts, "/machine/peripheral/adc", "resin", 0, 1);
    card_wait_ms(card, 7);
    g_assert_false(qtest_get_irq(card->qts, 0));
    card_wait_ms(card, 2);
    g_assert_true(qtest_get_irq(card->qts, 0));
    g_assert_cmphex(card_i2c_read(card, 0x58, 0x00), ==, 0x07);
}

static void test_sda9206_control_output(const void *name)
{
    g_autoptr(Card) card = card_start("-device sda9206,id=adc,address=0x59");
    bool first = g_str_equal(name, "h1i1");
    g_autofree char *pins = NULL;

    qtest_irq_intercept_out_named(card->qts, "/machine/peripheral/adc", name);
    g_assert_true(CARD_I2C_SEND(card, 0x59, 0x02, 0x70));
    g_assert_cmpint(qtest_get_irq(card->qts, 0), ==, first);
    g_assert_true(CARD_I2C_SEND(card, 0x59, 0x02, 0xb0));
    g_assert_cmpint(qtest_get_irq(card->qts, 0), ==, !first);
    pins = card_property(card, "adc", "pins");
    g_assert_true(g_str_has_suffix(pins, "h1i1=low h2i2=high"));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    qtest_add_func("/chip/two-share-a-bus", test_two_chips_share_a_bus);
    qtest_add_func("/chip/hot-plug", test_hot_plug);
    qtest_add_func("/chip/notes-are-only-in-the-json",
                   test_notes_are_only_in_the_json);
    qtest_add_func("/chip/findings-are-logged-once",
                   test_findings_are_logged_once);
    qtest_add_func("/chip/sda9206/reset-pins", test_sda9206_reset_pins);
    qtest_add_data_func("/chip/sda9206/i1", "h1i1",
                        test_sda9206_control_output);
    qtest_add_data_func("/chip/sda9206/i2", "h2i2",
                        test_sda9206_control_output);
    return g_test_run();
}
