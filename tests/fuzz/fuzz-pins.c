/* SPDX-License-Identifier: MIT */
/* A chip on a board's GPIO pins: any edges on SDA and SCL, and the sync pins.
 */
#include "chip/i2c-lines.h"
#include "chip/sync-pins.h"
#include "instruments/pin-picture.h"
#include "rig.h"

#define MAX_EDGES 16
#define MAX_PICTURE_PIXELS (256 * 256)
#define BUS_CLEAR_CLOCKS 9

typedef struct Board {
    Rig *rig;
    VidadcI2cLines lines;
    VidadcI2cSlaves slaves;
} Board;

static bool slave_start(void *opaque, uint8_t address, bool reading)
{
    Bench *bench = opaque;

    return address == vidadc_chip_address(bench->chip) &&
           vidadc_chip_i2c_start(bench->chip, reading, bench->now_ns);
}

static bool slave_write(void *opaque, uint8_t byte)
{
    Bench *bench = opaque;

    return vidadc_chip_i2c_write(bench->chip, byte, bench->now_ns);
}

static uint8_t slave_read(void *opaque, bool acknowledge)
{
    Bench *bench = opaque;

    return vidadc_chip_i2c_read(bench->chip, bench->now_ns);
}

static void slave_stop(void *opaque)
{
    vidadc_chip_i2c_stop(((Bench *)opaque)->chip);
}

static void drive(Board *board, bool scl, bool sda)
{
    vidadc_i2c_lines_drive(&board->lines, &board->slaves, scl, sda);
}

static void any_edges(Board *board, Input *input)
{
    uint8_t levels = take_byte(input);

    for (int i = 0; i < 4; i++, levels >>= 2) {
        drive(board, levels & 1, levels & 2);
    }
}

static void clock_byte(Board *board, uint8_t byte, bool last_bit)
{
    for (int bit = 8; bit >= 0; bit--) {
        bool sda = (byte << 1 | last_bit) >> bit & 1;

        drive(board, false, sda);
        drive(board, true, sda);
    }
}

static void any_byte(Board *board, Input *input)
{
    uint8_t byte = take_byte(input);

    clock_byte(board, byte, take_byte(input) & 1);
}

static void address_chip(Board *board, Input *input)
{
    drive(board, false, true);
    drive(board, true, true);
    drive(board, true, false);
    clock_byte(board,
               (uint8_t)(vidadc_chip_address(board->rig->bench->chip) << 1 |
                         (take_byte(input) & 1)),
               true);
}

static void load_damaged_lines(Board *board, Input *input)
{
    GByteArray *bytes =
        g_bytes_unref_to_array(vidadc_i2c_lines_save(&board->lines));
    guint at = take_byte(input) % bytes->len;
    g_autoptr(GBytes) damaged = NULL;
    g_autoptr(GError) error = NULL;
    bool loaded;

    bytes->data[at] = take_byte(input);
    damaged = g_byte_array_free_to_bytes(bytes);
    loaded = vidadc_i2c_lines_load(&board->lines, damaged, &error);
    check_verdict(loaded, error);
}

/* A timer that is set for the next edge must always move time on. */
static void follow_sync_pins(Board *board, Input *input)
{
    Bench *bench = board->rig->bench;
    const char *const *names =
        vidadc_sync_pin_names(vidadc_chip_model(bench->chip));

    for (int pin = 0; names[pin]; pin++) {
        int64_t time_ns = bench->now_ns;

        for (int i = 0; i < MAX_EDGES && time_ns != INT64_MAX; i++) {
            VidadcPinLevel level =
                vidadc_sync_pin_level(bench->chip, pin, time_ns);

            g_assert_cmpint(level.until_ns, >, time_ns);
            time_ns = level.until_ns;
        }
    }
}

static void look_at_pins(Board *board, Input *input)
{
    Bench *bench = board->rig->bench;
    const VidadcMode *mode = vidadc_source_plan(bench->source)->mode;
    size_t pixels = (size_t)mode->width * mode->height;
    g_autofree uint8_t *rgb = g_malloc(pixels * 3);

    /* A large picture only costs time, so it comes seldom. */
    if (pixels <= MAX_PICTURE_PIXELS || take_byte(input) == UINT8_MAX) {
        vidadc_pin_picture(bench->chip, bench->source, bench->now_ns,
                           VIDADC_CAP_OUTPUT_RGB24, rgb, mode->width * 3);
    }
}

static void other_step(Board *board, Input *input)
{
    rig_chip_step(board->rig, input);
}

/* The I2C specification's bus clear must work from every state. */
static void check_bus_clears(Board *board)
{
    drive(board, false, true);
    for (int i = 0; !vidadc_i2c_lines_sda(&board->lines); i++) {
        g_assert_cmpint(i, <, BUS_CLEAR_CLOCKS);
        drive(board, true, true);
        drive(board, false, true);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t bytes)
{
    static const char *const chips[] = { FAMILY_9883, "sda9206", "tvp7002" };
    static void (*const steps[])(Board *, Input *) = {
        any_edges,        any_byte,     address_chip, load_damaged_lines,
        follow_sync_pins, look_at_pins, other_step,   other_step,
    };
    Input input = { data, bytes };
    const char *chip = TAKE_ONE_OF(&input, chips);
    g_autoptr(Rig) rig = rig_new(chip, &input);
    Board board = { .rig = rig,
                    .slaves = { rig->bench, slave_start, slave_write,
                                slave_read, slave_stop } };

    while (input.left) {
        TAKE_ONE_OF(&input, steps)(&board, &input);
    }
    check_bus_clears(&board);
    return 0;
}
