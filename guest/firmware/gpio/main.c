/* SPDX-License-Identifier: MIT */
/*
 * Firmware as it is written for real boards: I2C on two pins, the mode
 * from timing HSOUT and VSOUT, and the pixels left to other hardware.
 */
#include "board.h"
#include "digitizer.h"
#include "memory.h"

#define POLL_MS 100
#define SETTLE_MS 40
#define SLACK_LINES 1
#define SLACK_US 500

static const struct {
    Mode mode;
    TwoFields timing;
} known[] = {
    { { "640x480@60", 25175000, 640, 16, 96, 48, 480, 10, 2, 33, 0 },
      { 1050, 33366 } },
    { { "800x600@60", 40000000, 800, 40, 128, 88, 600, 1, 4, 23, 0 },
      { 1256, 33158 } },
    { { "1024x768@60", 65000000, 1024, 24, 136, 160, 768, 3, 6, 29, 0 },
      { 1612, 33331 } },
    { { "576i", 13500000, 720, 12, 63, 69, 576, 2, 3, 19, MODE_INTERLACED },
      { 625, 40000 } },
};

/* HSOUT is the PLL's, and with these settings that locks to all of those. */
static const Mode search = {
    "", 52500000, 1280, 48, 200, 152, 480, 3, 3, 16, 0
};

extern uint8_t bss_start[], bss_end[];
static Digitizer adc;

static void print(const char *text)
{
    while (*text) {
        board_put(*text++);
    }
}

static void say(const char *first, const char *second)
{
    print(first);
    print(second);
    print("\r\n");
}

static bool is_near(uint32_t value, uint32_t wanted, uint32_t slack)
{
    return value + slack >= wanted && value <= wanted + slack;
}

static const Mode *measure_mode(void)
{
    TwoFields seen;

    if (!board_measure(&seen)) {
        return NULL;
    }
    for (size_t i = 0; i < sizeof(known) / sizeof(known[0]); i++) {
        if (is_near(seen.lines, known[i].timing.lines, SLACK_LINES) &&
            is_near(seen.time_us, known[i].timing.time_us, SLACK_US)) {
            return &known[i].mode;
        }
    }
    return NULL;
}

static bool program(const Mode *mode, const DigitizerInput *input)
{
    DigitizerOutput for_other_hardware;

    if (!digitizer_set_mode(&adc, mode, input, &for_other_hardware)) {
        return false;
    }
    board_sleep_ms(SETTLE_MS);
    return true;
}

/* Until the chip fails. */
static void follow_input(void)
{
    const char *said = NULL;
    bool was_on_green = false;
    DigitizerInput input;

    for (;; board_sleep_ms(POLL_MS)) {
        const char *state;
        const Mode *mode;
        bool searched = false;

        if (!digitizer_check(&adc) || !digitizer_sense(&adc, &input)) {
            return;
        }
        mode = input.present ? measure_mode() : NULL;
        if (input.present && !mode) {
            searched = true;
            if (!program(&search, &input)) {
                return;
            }
            mode = measure_mode();
        }
        state = mode            ? mode->name
                : input.present ? "out of range"
                                : "no signal";
        if (state != said || (mode && searched) ||
            input.sync_on_green != was_on_green) {
            if (mode && !program(mode, &input)) {
                return;
            }
            say(mode ? "picture " : "", state);
        }
        said = state;
        was_on_green = input.sync_on_green;
    }
}

void reset(void)
{
    memset(bss_start, 0, (uintptr_t)bss_end - (uintptr_t)bss_start);
    board_start();
    for (;; board_sleep_ms(POLL_MS)) {
        if (digitizer_start(&adc)) {
            say("found ", adc.name);
            /* The chip's sync detectors need a moment. */
            board_sleep_ms(POLL_MS);
            follow_input();
        }
        say("chip fault: ", adc.failure);
    }
}
