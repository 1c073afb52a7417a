/* SPDX-License-Identifier: MIT */
/* Shows whatever is plugged in, and says on the console what it does. */
#include <stddef.h>

#include "adjust.h"
#include "board.h"
#include "capture.h"

#define POLL_MS 20
#define CHECK_MS 200
#define SETTLE_MS 80
#define NO_SIGNAL_MS 300
#define RESTART_MS 100
/* Two of them, and the largest mode that a chip takes fits one. */
#define BUFFER_BYTES (BOARD_VIDEO_RAM_BYTES / 2)

typedef struct Signal {
    DigitizerInput input;
    const Mode *mode;
    bool unsure;
    DigitizerOutput output;
} Signal;

/* Each step returns false if the chip fails it, and then all starts afresh. */
static Digitizer adc;
static Colours input_switch;

/* Sets @signal's mode, or returns what there is to say instead. */
static const char *identify(Signal *signal)
{
    SyncTiming timing = { .polarities = signal->input.polarities };

    signal->mode = NULL;
    if (!signal->input.present) {
        return "no signal";
    }
    if (!capture_measure(&timing)) {
        return "no lock";
    }
    signal->mode = mode_find(&timing, adc.max_clock_hz);
    if (!signal->mode) {
        return "out of range";
    }
    /* A chip without a phase passes on a pulse of its own, not the source's. */
    signal->unsure = adc.has_phase && !mode_has_hsync(signal->mode, &timing);
    return NULL;
}

static bool wait_for_mode(Signal *signal)
{
    const char *said = NULL;
    uint32_t since_ms = board_time_ms();

    for (;;) {
        const char *trouble;

        board_sleep_ms(POLL_MS);
        if (!digitizer_sense(&adc, &signal->input)) {
            return false;
        }
        trouble = identify(signal);
        if (!trouble) {
            return true;
        }
        if (board_time_ms() - since_ms >= NO_SIGNAL_MS) {
            if (!digitizer_check(&adc)) {
                return false;
            }
            if (trouble != said) {
                board_say("%s", trouble);
            }
            said = trouble;
            since_ms = board_time_ms();
        }
    }
}

static bool is_unchanged(const Signal *signal, const DigitizerInput *input)
{
    Signal now = { .input = *input };

    return !identify(&now) && now.mode == signal->mode &&
           input->sync_on_green == signal->input.sync_on_green;
}

/* Until the signal changes, or a button is pressed. */
static bool stream(const Signal *signal)
{
    const Mode *mode = signal->mode;
    uint32_t checked_ms = board_time_ms() - CHECK_MS, next_field = 0;
    bool announced = false;
    int back = 0;

    capture_start(mode, &signal->output);
    for (;;) {
        uint8_t *pixels = &board_video_ram[back * BUFFER_BYTES];
        DigitizerInput input;
        CaptureResult result;
        uint32_t field;

        capture_queue(pixels, BUFFER_BYTES);
        result = capture_wait(&field);
        if (result == CAPTURE_NO_FRAME || capture_signal_changed() ||
            board_button_pressed(&input_switch)) {
            return digitizer_check(&adc);
        }
        /* A chip that has reset goes on sending frames, but wrong ones. */
        if (board_time_ms() - checked_ms >= CHECK_MS) {
            if (!digitizer_check(&adc) || !digitizer_sense(&adc, &input)) {
                return false;
            }
            if (!is_unchanged(signal, &input)) {
                return true;
            }
            checked_ms = board_time_ms();
        }
        if (announced && field != next_field) {
            board_say("fields dropped: %u", (unsigned)(field - next_field));
        }
        next_field = field + mode_fields(mode);
        if (result == CAPTURE_DMA_ERROR) {
            board_say("DMA error");
            continue;
        }
        if (result == CAPTURE_DONE_UNANNOUNCED) {
            board_say("interrupt lost");
        }
        display_show(pixels, mode);
        back = !back;
        if (!announced) {
            board_say("picture %s", mode->name);
            if (signal->unsure) {
                board_say("unsure of the mode: its Hsync has another width");
            }
            announced = true;
        }
    }
}

static bool show_one_signal(void)
{
    Signal signal;

    if (!wait_for_mode(&signal)) {
        return false;
    }
    signal.input.colours = input_switch;
    if (!digitizer_set_mode(&adc, signal.mode, &signal.input, &signal.output)) {
        return false;
    }
    board_sleep_ms(SETTLE_MS);
    /* The new clock may itself have moved the syncs. */
    capture_signal_changed();
    return adjust_all(&adc, signal.mode, &signal.output) && stream(&signal);
}

int main(void)
{
    for (;;) {
        bool working = digitizer_start(&adc);

        if (working) {
            board_say("found %s at 0x%x", adc.name, adc.address);
        }
        while (working) {
            working = show_one_signal();
            capture_stop();
            display_blank();
        }
        if (adc.model) {
            board_say("chip fault: %s at register %x", adc.failure,
                      adc.failed_register);
        } else {
            board_say("no chip answers");
        }
        board_sleep_ms(RESTART_MS);
    }
}
