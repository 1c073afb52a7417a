/* SPDX-License-Identifier: MIT */
/*
 * Runs a firmware's chip driver against the model, under libFuzzer. The input
 * picks the chip, the signal, the driver's calls, and what goes wrong on the
 * bus. For your own driver, change the two parts that are marked YOURS.
 */
#include <vidadc.h>

#include "digitizer.h"
#include "i2c.h"

/* Standard syncs with few pixels, which the driver never sees anyway */
#define NARROW_288P "5 64 280 304 320 288 290 293 312"
#define NARROW_VGA "5.035 64 131 150 160 480 490 492 525"
/* More than this in one call is taken for a loop without an end. */
#define MAX_TRANSFERS_A_CALL 10000

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t bytes);

static struct {
    const uint8_t *input;
    size_t input_left;
    VidadcDigitizer *adc;
    int transfers, faults; /* in this call of the driver */
} bench;

/* Past its end, the input reads as zeros, and zero is never a fault. */
static uint8_t take_byte(void)
{
    if (!bench.input_left) {
        return 0;
    }
    bench.input_left--;
    return *bench.input++;
}

static uint32_t take_word(void)
{
    uint32_t word = 0;

    for (int bytes = take_byte() % 5; bytes; bytes--) {
        word = word << 8 | take_byte();
    }
    return word;
}

/* One transfer, from start to stop. */
static bool transfer(VidadcMessage message)
{
    enum {
        NACK = 1,
        WRONG_BYTE,
        CHIP_RESET,
        KINDS = 16
    };
    int fault = take_byte() % KINDS;
    size_t struck = fault == NACK || fault == WRONG_BYTE
                        ? take_byte() % (message.length + 1)
                        : SIZE_MAX;
    bool spoils = fault == WRONG_BYTE && struck < message.length &&
                  message.address ==
                      vidadc_chip_address(vidadc_digitizer_chip(bench.adc));
    bool writing = message.kind == VIDADC_MESSAGE_WRITE, acknowledged;

    g_assert_cmpint(++bench.transfers, <=, MAX_TRANSFERS_A_CALL);
    bench.faults += fault >= NACK && fault <= CHIP_RESET;
    if (fault == CHIP_RESET) {
        vidadc_digitizer_reset(bench.adc);
    } else if (fault == NACK) {
        /* The chip gets only the bytes before that one. */
        message.length = writing && struck < message.length ? struck : 0;
    } else if (spoils && writing) {
        message.data[struck] ^= take_byte();
    }
    acknowledged = vidadc_digitizer_transfer(bench.adc, &message, 1, NULL);
    if (spoils && !writing) {
        message.data[struck] ^= take_byte();
    }
    return acknowledged && fault != NACK;
}

static void change_signal(void)
{
    static const char *const changes[][2] = {
        { "connected", "off" },  { "connected", "on" },
        { "sync", "separate" },  { "sync", "green" },
        { "sync", "composite" }, { "hsync-polarity", "positive" },
        { "mode", NARROW_288P }, { "mode", NARROW_VGA },
    };
    const char *const *change = changes[take_byte() % G_N_ELEMENTS(changes)];

    vidadc_digitizer_set(bench.adc, change[0], change[1], NULL);
    vidadc_digitizer_wait(bench.adc, take_byte() * VIDADC_NS_PER_MS);
}

/* YOURS: the functions through which the driver reaches its bus. */

bool i2c_write(uint8_t address, const uint8_t *bytes, size_t count)
{
    g_autofree uint8_t *copy = g_memdup2(bytes, count);

    return transfer(
        (VidadcMessage){ address, VIDADC_MESSAGE_WRITE, copy, count });
}

bool i2c_read(uint8_t address, uint8_t *bytes, size_t count)
{
    return transfer(
        (VidadcMessage){ address, VIDADC_MESSAGE_READ, bytes, count });
}

/* YOURS: the driver's state, calls to it, and what must hold after them. */

static struct {
    Digitizer adc;
    DigitizerInput input;
    bool started;
} driver;

static void reset_driver(void)
{
    driver.started = false;
    driver.input = (DigitizerInput){ 0 };
}

static void set_measured_mode(void)
{
    SyncTiming timing = { .polarities = driver.input.polarities };
    DigitizerOutput output;
    const Mode *mode;

    timing.line_ns = take_word();
    timing.hsync_ns = take_word();
    timing.field_half_lines = take_word();
    timing.vsync_half_lines = take_word();
    mode = mode_find(&timing, driver.adc.max_clock_hz);
    if (mode) {
        bool done =
            digitizer_set_mode(&driver.adc, mode, &driver.input, &output);

        g_assert_true(done || bench.faults);
    }
}

static void call_driver(uint8_t choice)
{
    if (!driver.started || choice == 0) {
        driver.started = digitizer_start(&driver.adc);
        g_assert_true(driver.started || bench.faults);
    } else if (choice == 1) {
        digitizer_sense(&driver.adc, &driver.input);
    } else if (choice == 2 && driver.adc.has_phase) {
        digitizer_set_phase(&driver.adc, take_byte() % DIGITIZER_PHASES);
    } else if (choice == 3) {
        digitizer_check(&driver.adc);
    } else {
        set_measured_mode();
    }
}

/* The end of YOURS. */

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t bytes)
{
    enum {
        CHANGE_SIGNAL = 7,
        CHOICES
    };
    static const char *const signal[] = { "mode", NARROW_288P, "encoding",
                                          "rgb",  "sync",      "separate",
                                          NULL };
    size_t models = g_strv_length((char **)vidadc_chip_models);

    bench.input = data;
    bench.input_left = bytes;
    bench.adc = vidadc_digitizer_new(
        vidadc_chip_models[take_byte() % models]->name, signal, NULL);
    reset_driver();

    while (bench.input_left) {
        uint8_t choice = take_byte() % CHOICES;

        bench.transfers = bench.faults = 0;
        if (choice == CHANGE_SIGNAL) {
            change_signal();
        } else {
            call_driver(choice);
        }
    }
    vidadc_digitizer_free(bench.adc);
    return 0;
}
