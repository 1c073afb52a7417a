/* SPDX-License-Identifier: MIT */
/*
 * No documented register field merely stores its value. Each one is flipped,
 * bit by bit, in a set-up where it should matter, and something must change on
 * the pins or in the status. Findings do not count: they are not the chip's
 * doing.
 */
#include "bench.h"

#include <string.h>

typedef struct Field {
    const char *name;
    int address, mask;
    const char *source, *writes; /* the set-up, on top of a correct one */
    const char *exception;       /* why nothing can change */
} Field;

#define FIELD(name, address, mask, source, writes) \
    {                                              \
        name, address, mask, source, writes, NULL  \
    }
#define EXCEPTION(name, address, mask, reason) \
    {                                          \
        name, address, mask, "", "", reason    \
    }

#define SMALL "mode=13.5 720 732 795 864 64 74 77 100,pattern=ramp"
#define COMPOSITE SMALL ",sync=composite"
#define YPBPR SMALL ",encoding=ypbpr,pattern=bars"

static const Field common_9883[] = {
    FIELD("PLL divider MSB", 0x01, 0xff, SMALL, ""),
    FIELD("PLL divider LSB", 0x02, 0xf0, SMALL, ""),
    FIELD("VCO range", 0x03, 0xc0, SMALL, ""),
    FIELD("charge pump", 0x03, 0x38, COMPOSITE ",pattern=checker", "0f=4e"),
    FIELD("phase", 0x04, 0xf8, SMALL ",pattern=checker,rise-ps=60000", "04=00"),
    FIELD("clamp placement", 0x05, 0xff, SMALL ",pattern=moving", "05=80"),
    FIELD("clamp duration", 0x06, 0xff, SMALL ",pattern=moving", "05=80 06=18"),
    FIELD("HSOUT width", 0x07, 0xff, SMALL, ""),
    FIELD("red gain", 0x08, 0xff, SMALL, ""),
    FIELD("green gain", 0x09, 0xff, SMALL, ""),
    FIELD("blue gain", 0x0a, 0xff, SMALL, ""),
    FIELD("red offset", 0x0b, 0xfe, SMALL, ""),
    FIELD("green offset", 0x0c, 0xfe, SMALL, ""),
    FIELD("blue offset", 0x0d, 0xfe, SMALL, ""),
    FIELD("Hsync polarity override", 0x0e, 0x80, SMALL, ""),
    FIELD("Hsync input polarity", 0x0e, 0x40, SMALL, "0e=80"),
    FIELD("Hsync output polarity", 0x0e, 0x20, SMALL, ""),
    FIELD("active Hsync override", 0x0e, 0x10, SMALL, "0e=48"),
    FIELD("active Hsync select", 0x0e, 0x08, SMALL, "0e=50"),
    FIELD("Vsync output invert", 0x0e, 0x04, SMALL, ""),
    FIELD("active Vsync override", 0x0e, 0x02, SMALL, "0e=41"),
    FIELD("active Vsync select", 0x0e, 0x01, SMALL, "0e=42"),
    FIELD("clamp function", 0x0f, 0x80, SMALL, ""),
    FIELD("clamp polarity", 0x0f, 0x40, SMALL, "0f=ce"),
    FIELD("coast select", 0x0f, 0x20, COMPOSITE, ""),
    FIELD("coast polarity override", 0x0f, 0x10, SMALL, "0f=46"),
    FIELD("coast polarity", 0x0f, 0x08, SMALL, "0f=5e"),
    FIELD("seek mode", 0x0f, 0x04, SMALL ",connected=off", ""),
    FIELD("power-down", 0x0f, 0x02, SMALL, ""),
    FIELD("SOG threshold", 0x10, 0xf8, SMALL ",sync=green,sync-mv=20", ""),
    FIELD("clamp selects", 0x10, 0x07, SMALL, ""),
    FIELD("separator threshold", 0x11, 0xff, COMPOSITE, ""),
    FIELD("pre-coast", 0x12, 0xff, "mode=480i,sync=composite", "12=00 13=06"),
    FIELD("post-coast", 0x13, 0xff, "mode=480i,sync=green,copy-protection=on",
          "12=00 13=00"),
    FIELD("4:2:2", 0x15, 0x02, YPBPR, ""),
    EXCEPTION("test register", 0x16, 0xff, "reserved, with no function"),
    { 0 },
};

static const Field only_ad9883a[] = {
    EXCEPTION("test bits", 0x15, 0xfd,
              "reserved, or prescribed with no function given"),
    { 0 },
};

static const Field only_mst9883[] = {
    FIELD("red offset, bit 0", 0x0b, 0x01, SMALL, ""),
    FIELD("green offset, bit 0", 0x0c, 0x01, SMALL, ""),
    FIELD("blue offset, bit 0", 0x0d, 0x01, SMALL, ""),
    FIELD("UVI", 0x15, 0x08, YPBPR, "15=00"),
    { 0 },
};

static const Field only_cat9883c[] = {
    FIELD("calibration mode", 0x84, 0x0c, SMALL, ""),
    FIELD("data output enable", 0x85, 0x40, SMALL, ""),
    EXCEPTION("test bits", 0x15, 0xfd, "reserved, with no function"),
    EXCEPTION("control bit 0", 0x0f, 0x01, "drivers ship either value"),
    EXCEPTION("calibration defaults", 0x84, 0xf3,
              "prescribed, with no function given"),
    { 0 },
};

#define TAPE "mode=288p,pattern=checker,wobble-ns=2000"
#define SHORT_FIELD "mode=13.5 720 732 795 864 200 202 205 280"

static const Field all_sda9206[] = {
    FIELD("UV3FIL", 0x00, 0x40, YPBPR, ""),
    FIELD("FORMAT", 0x00, 0x30, YPBPR, ""),
    FIELD("UVCODE, YCODE", 0x00, 0x0c, YPBPR, ""),
    FIELD("OENB, OENA", 0x00, 0x03, YPBPR, ""),
    FIELD("YD", 0x01, 0xf0, YPBPR, ""),
    FIELD("I2, I1", 0x02, 0xc0, YPBPR, "02=30"),
    FIELD("SELH2I2, SELH1I1", 0x02, 0x30, YPBPR, ""),
    FIELD("CGSUP", 0x03, 0x0c, "mode=240p,copy-protection=on", ""),
    FIELD("VWIWI", 0x03, 0x03, "mode=13.5 720 732 795 864 200 202 205 320", ""),
    FIELD("OEFB", 0x04, 0x40, YPBPR, ""),
    FIELD("S1CL", 0x04, 0x30, YPBPR, ""),
    FIELD("S2CL", 0x04, 0x0c, YPBPR, ""),
    FIELD("SCHW", 0x05, 0x40, "mode=288p,vsync-missing-every=1", ""),
    FIELD("HPLL", 0x05, 0x20, YPBPR, ""),
    FIELD("VTHRE", 0x05, 0x10, YPBPR, ""),
    FIELD("CLOF", 0x05, 0x08, YPBPR, ""),
    FIELD("TV", 0x06, 0x80, TAPE, ""),
    FIELD("FREE", 0x06, 0x40, "mode=288p", ""),
    FIELD("VOFF", 0x06, 0x20, SHORT_FIELD, ""),
    FIELD("VF", 0x06, 0x10, SHORT_FIELD, ""),
    FIELD("TERM", 0x06, 0x08, "mode=240p", ""),
    FIELD("GENMOD", 0x06, 0x04, YPBPR, ""),
    FIELD("SYPOL", 0x06, 0x01, YPBPR, ""),
    FIELD("2FH", 0x07, 0x80, YPBPR, ""),
    FIELD("HSWMA", 0x07, 0x40, "mode=13.5 720 732 827 864 288 290 293 312", ""),
    FIELD("HSWMI", 0x07, 0x20, "mode=13.5 720 732 766 864 288 290 293 312", ""),
    FIELD("INC", 0x07, 0x1f, YPBPR, "06=04"),
    FIELD("BON", 0x08, 0xff, YPBPR, ""),
    FIELD("BOF", 0x09, 0xff, YPBPR, ""),
    FIELD("H1ON", 0x0a, 0xff, YPBPR, ""),
    FIELD("H1OF", 0x0b, 0xff, YPBPR, ""),
    FIELD("H2ON", 0x0c, 0xff, YPBPR, ""),
    FIELD("H2OF", 0x0d, 0xff, YPBPR, ""),
    FIELD("HS0N", 0x0e, 0xff, YPBPR, ""),
    FIELD("FION, FILE", 0x10, 0xff, TAPE, "10=f4"),
    FIELD("SYNAMP", 0x11, 0xf0, YPBPR ",sync-mv=140", "11=06"),
    FIELD("YAMP", 0x11, 0x0f, YPBPR, ""),
    FIELD("UAMP, VAMP", 0x12, 0xff, YPBPR, ""),
    EXCEPTION("DATDEL, DATSLOP, CLKSLOP", 0x13, 0xfc,
              "pad timing is below a transaction model"),
    { 0 },
};

static void add_number(GChecksum *sum, int64_t number)
{
    g_checksum_update(sum, (const guchar *)&number, sizeof(number));
}

static char *observe(const char *chip, const Field *field, int flip)
{
    g_autoptr(GChecksum) sum = g_checksum_new(G_CHECKSUM_MD5);
    g_autoptr(Bench) bench = bench_ready(chip, field->source);
    bool sda = g_str_has_prefix(chip, "sda");
    g_autofree char *pins = NULL;
    VidadcField seen;

    bench_write(bench, "%s", field->writes);
    bench_write(bench, "%x=%x", field->address,
                bench_peek(bench, field->address) ^ flip);
    /* The divider is latched by its low byte; elsewhere this changes nothing.
     */
    bench_write(bench, "02=%x", bench_peek(bench, 0x02));
    bench_wait_ms(bench, 200);

    add_number(sum, sda ? bench_status(bench) : bench_read(bench, 0x14));
    pins = vidadc_chip_describe_pins(bench->chip);
    g_checksum_update(sum, (const guchar *)pins, -1);
    seen = bench_field(bench);
    add_number(sum, seen.length_fs);
    add_number(sum, seen.vsync_delay_fs);
    add_number(sum, seen.line_fs);
    add_number(sum, seen.clocks);
    add_number(sum,
               seen.hsync_clocks << 2 | seen.hsync_high << 1 | seen.vsync_high);
    if (bench_grab_next(bench)) {
        g_checksum_update(sum, bench->frame,
                          3 * bench->raster.width * bench->raster.height);
    }
    return g_strdup(g_checksum_get_string(sum));
}

/* Also collects the bits that it has seen, by register. */
static void check_fields(const char *chip, const Field *fields,
                         uint8_t covered[256])
{
    for (const Field *field = fields; field->name; field++) {
        g_autofree char *before = observe(chip, field, 0);

        covered[field->address] |= (uint8_t)field->mask;
        for (int bit = 1; bit < 0x100; bit <<= 1) {
            g_autofree char *after =
                field->mask & bit ? observe(chip, field, bit) : NULL;

            if (after && g_str_equal(before, after) == !field->exception) {
                fail_msg("%s, %s: bit 0x%02x of %02x has %s effect", chip,
                         field->name, bit, field->address,
                         field->exception ? "an" : "no");
            }
        }
    }
}

/* Every bit that is in no field must be known to the model as reserved. */
static void check_nothing_is_left_out(const char *chip,
                                      const uint8_t covered[256])
{
    g_autoptr(Bench) bench = bench_new(chip, "connected=off");

    for (int address = 0; address <= 0x18; address++) {
        uint8_t value = bench_peek(bench, address);

        for (int bit = 1; bit < 0x100; bit <<= 1) {
            g_autofree char *findings = NULL;

            if (covered[address] & bit ||
                vidadc_chip_register_kind(bench->chip, (uint8_t)address) !=
                    VIDADC_REGISTER_WRITABLE) {
                continue;
            }
            bench_write(bench, "%x=%x", address, value ^ bit);
            findings = bench_findings(bench);
            assert_non_null(strstr(findings, "reserved-bits"));
            bench_write(bench, "%x=%x", address, value);
        }
    }
}

static void check_chip(const char *chip, const Field *common, const Field *own)
{
    uint8_t covered[256] = { 0 };

    if (common) {
        check_fields(chip, common, covered);
    }
    check_fields(chip, own, covered);
    check_nothing_is_left_out(chip, covered);
}

static void test_ad9883a(void **state)
{
    check_chip("ad9883a", common_9883, only_ad9883a);
}

static void test_mst9883(void **state)
{
    check_chip("mst9883", common_9883, only_mst9883);
}

/* Typical, so that calibration has something to remove. */
static void test_cat9883c(void **state)
{
    check_chip("cat9883c,part=typical", common_9883, only_cat9883c);
}

static void test_sda9206(void **state)
{
    check_chip("sda9206", NULL, all_sda9206);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_ad9883a),
        cmocka_unit_test(test_mst9883),
        cmocka_unit_test(test_cat9883c),
        cmocka_unit_test(test_sda9206),
    };

    return run_cases(tests, G_N_ELEMENTS(tests), argc, argv);
}
