/* SPDX-License-Identifier: MIT */
#include "capture.h"

#include "board.h"
#include "capture/capture-regs.h"

#define REG(name) BOARD_REGISTER(BOARD_CAPTURE_BASE + VIDADC_CAP_##name)
#define COLUMNS_AND_ROWS(columns, rows) ((uint32_t)(rows) << 16 | (columns))
#define Q12(number) ((int32_t)((number) * (1 << VIDADC_CAP_MATRIX_SHIFT)))
#define SDTV_MAX_LINES 576
#define NO_COLOUR_CODE 128
#define WHITE_DECICODES 2550
/* More than two frames of the slowest mode. */
#define FRAME_TIMEOUT_MS 100

static volatile struct {
    uint64_t address;
    uint32_t bytes, unused;
} list;
static volatile uint32_t frame_announced;

void capture_interrupt(void)
{
    REG(IRQ_STATUS) = VIDADC_CAP_IRQ_FRAME_DONE;
    frame_announced = true;
}

bool capture_measure(SyncTiming *timing)
{
    timing->line_ns = REG(LINE_PERIOD_PS) / 1000;
    timing->hsync_ns = REG(HSYNC_WIDTH_PS) / 1000;
    timing->field_half_lines = REG(FIELD_HALF_LINES);
    timing->vsync_half_lines = REG(VSYNC_HALF_LINES);
    return REG(SYNC_STATUS) & VIDADC_CAP_SYNC_STABLE;
}

bool capture_signal_changed(void)
{
    uint32_t changed = REG(IRQ_STATUS) & VIDADC_CAP_IRQ_SIGNAL_CHANGE;

    REG(IRQ_STATUS) = changed;
    return changed;
}

/* From V, Y and U at the chip's levels to full-range R, G and B. */
static void set_matrix(const Mode *mode, const DigitizerOutput *output)
{
    static const int32_t bt601[3][3] = { { Q12(1.402), Q12(1), 0 },
                                         { Q12(-0.7141), Q12(1), Q12(-0.3441) },
                                         { 0, Q12(1), Q12(1.772) } };
    static const int32_t bt709[3][3] = { { Q12(1.5748), Q12(1), 0 },
                                         { Q12(-0.4681), Q12(1), Q12(-0.1873) },
                                         { 0, Q12(1), Q12(1.8556) } };
    const int32_t zero[3] = { NO_COLOUR_CODE, output->black_code,
                              NO_COLOUR_CODE };
    volatile uint32_t *word = &REG(MATRIX);

    for (int out = 0; out < 3; out++) {
        int32_t offset = 0;

        for (int in = 0; in < 3; in++) {
            int32_t factor =
                (mode->height > SDTV_MAX_LINES ? bt709 : bt601)[out][in] *
                WHITE_DECICODES / output->span_decicodes;

            *word++ = (uint32_t)factor;
            offset -= factor * (zero[in] + output->black_error_codes[in]);
        }
        *word++ = (uint32_t)offset;
    }
}

void capture_stop(void)
{
    REG(CONTROL) = VIDADC_CAP_CONTROL_FLUSH;
}

static void start(const Mode *mode, const DigitizerOutput *output,
                  uint32_t left, uint32_t right, uint32_t conversions)
{
    uint32_t columns = left + mode->width + right;

    capture_stop();
    set_matrix(mode, output);
    REG(INPUT) = (output->chroma_422 ? VIDADC_CAP_INPUT_422 : 0) |
                 (output->from_blank ? VIDADC_CAP_INPUT_FROM_BLANK : 0) |
                 (output->runs_on ? VIDADC_CAP_INPUT_RUN_ON_FAR : 0);
    REG(CROP_ORIGIN) =
        COLUMNS_AND_ROWS(output->first_clock - left, mode->vsync + mode->vback);
    REG(CROP_SIZE) =
        COLUMNS_AND_ROWS(columns, mode->height / mode_fields(mode));
    REG(OUTPUT) = VIDADC_CAP_OUTPUT_RGB24 | conversions;
    REG(STRIDE) = columns * CAPTURE_PIXEL_BYTES;
    REG(IRQ_ENABLE) = VIDADC_CAP_IRQ_FRAME_DONE;
    REG(CONTROL) = VIDADC_CAP_CONTROL_RUN;
}

void capture_start(const Mode *mode, const DigitizerOutput *output)
{
    start(mode, output, 0, 0,
          VIDADC_CAP_OUTPUT_WEAVE |
              (output->ypbpr ? VIDADC_CAP_OUTPUT_MATRIX : 0));
}

void capture_start_raw(const Mode *mode, const DigitizerOutput *output,
                       uint32_t left, uint32_t right)
{
    start(mode, output, left, right, 0);
}

void capture_queue(uint8_t *pixels, uint32_t bytes)
{
    frame_announced = false;
    list.address = (uintptr_t)pixels;
    list.bytes = bytes;
    REG(QUEUE_ADDR_LO) = (uintptr_t)&list;
    REG(QUEUE_PUSH) = 1;
}

CaptureResult capture_wait(uint32_t *field_number)
{
    uint32_t status;

    board_wait_for(&frame_announced, FRAME_TIMEOUT_MS);
    status = REG(DONE_STATUS);
    if (!(status & VIDADC_CAP_DONE_VALID)) {
        return CAPTURE_NO_FRAME;
    }
    *field_number = REG(DONE_SEQUENCE);
    REG(DONE_POP) = 1;
    if (status & VIDADC_CAP_DONE_DMA_ERROR) {
        return CAPTURE_DMA_ERROR;
    }
    return frame_announced ? CAPTURE_DONE : CAPTURE_DONE_UNANNOUNCED;
}

void display_show(const uint8_t *pixels, const Mode *mode)
{
    REG(DISPLAY_ADDR_LO) = (uintptr_t)pixels;
    REG(DISPLAY_SIZE) = COLUMNS_AND_ROWS(mode->width, mode->height);
    REG(DISPLAY_STRIDE) = mode->width * CAPTURE_PIXEL_BYTES;
    REG(DISPLAY_CONTROL) = VIDADC_CAP_DISPLAY_ENABLE | VIDADC_CAP_OUTPUT_RGB24;
}

void display_blank(void)
{
    REG(DISPLAY_CONTROL) = 0;
}
