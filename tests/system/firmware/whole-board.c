/* SPDX-License-Identifier: MIT */
/*
 * In the place of guest/firmware/gpio/main.c: a board with an EDID, a
 * transmitter, and two digitizers at one address behind a multiplexer.
 */
#include "../../../guest/firmware/digitizer.h"
#include "../../../guest/firmware/gpio/board.h"
#include "../../../guest/firmware/i2c.h"
#include "../../../guest/firmware/memory.h"

#define EDID 0x50
#define EDID_BYTES 128
#define EDID_FIRST_TIMING 54
#define TRANSMITTER 0x39
#define TRANSMITTER_ID 0xf5
#define TRANSMITTER_POWER 0x41
#define MULTIPLEXER 0x70
#define POLL_MS 50

/* A mistake: the digitizer on this channel gets a clock too many in a line. */
#ifndef WRONG_CHANNEL
#define WRONG_CHANNEL (-1)
#endif

extern uint8_t bss_start[], bss_end[];
static Digitizer chips[2];

static void say(const char *text)
{
    while (*text) {
        board_put(*text++);
    }
    board_put('\n');
}

static bool read_from(uint8_t address, uint8_t first, uint8_t *bytes,
                      size_t count)
{
    return i2c_write(address, &first, 1) && i2c_read(address, bytes, count);
}

/* Takes the clock and the line from the preferred timing. */
static bool read_edid(Mode *mode)
{
    uint8_t edid[EDID_BYTES], sum = 0;
    const uint8_t *timing = edid + EDID_FIRST_TIMING;

    if (!read_from(EDID, 0, edid, sizeof(edid))) {
        return false;
    }
    for (size_t i = 0; i < sizeof(edid); i++) {
        sum += edid[i];
    }
    mode->clock_hz = (timing[0] | timing[1] << 8) * 10000U;
    mode->width = timing[2] | (timing[4] & 0xf0) << 4;
    mode->hfront = timing[8];
    mode->hsync = timing[9];
    mode->hback = (timing[3] | (timing[4] & 0x0f) << 8) - timing[8] - timing[9];
    return !sum;
}

static bool start_transmitter(void)
{
    static const uint8_t power_up[] = { TRANSMITTER_POWER, 0x10 };
    uint8_t id;

    return read_from(TRANSMITTER, TRANSMITTER_ID, &id, 1) && id == 0x75 &&
           i2c_write(TRANSMITTER, power_up, sizeof(power_up));
}

static bool start_chip(int channel, Mode mode)
{
    Digitizer *adc = &chips[channel];
    uint8_t control = 1 << channel;
    DigitizerInput input = { 0 };
    DigitizerOutput output;

    mode.hfront += channel == WRONG_CHANNEL;
    if (!i2c_write(MULTIPLEXER, &control, 1) || !digitizer_start(adc)) {
        return false;
    }
    board_sleep_ms(2 * POLL_MS);
    return digitizer_sense(adc, &input) && input.present &&
           digitizer_set_mode(adc, &mode, &input, &output);
}

void reset(void)
{
    Mode modes[] = { { "", 0, 0, 0, 0, 0, 480, 10, 2, 33, 0 },
                     { "", 40000000, 800, 40, 128, 88, 600, 1, 4, 23, 0 } };

    memset(bss_start, 0, (uintptr_t)bss_end - (uintptr_t)bss_start);
    board_start();
    while (!read_edid(&modes[0]) || !start_transmitter()) {
        board_sleep_ms(POLL_MS);
    }
    for (int channel = 0; channel < 2; channel++) {
        while (!start_chip(channel, modes[channel])) {
            board_sleep_ms(POLL_MS);
        }
    }
    say("both are up");
    for (;;) {
        board_sleep_ms(POLL_MS);
    }
}
