/* SPDX-License-Identifier: MIT */
/* The capture device as the guest sees it. */
#include "capture/capture.h"

#include <string.h>

#define CROP_BITS (VIDADC_CAP_CROP_COLUMNS | VIDADC_CAP_CROP_ROWS)
#define OUT_BITS (VIDADC_CAP_OUT_ACTIVE_LOW | VIDADC_CAP_OUT_ENABLE)

uint32_t vidadc_capture_plain_bits(uint32_t offset)
{
    if (offset - VIDADC_CAP_MATRIX < 4 * VIDADC_CAP_MATRIX_WORDS) {
        return UINT32_MAX;
    }
    switch (offset) {
    case VIDADC_CAP_CONTROL:
        return VIDADC_CAP_CONTROL_RUN;
    case VIDADC_CAP_IRQ_ENABLE:
        return VIDADC_CAP_IRQ_ALL;
    case VIDADC_CAP_INPUT:
        return VIDADC_CAP_INPUT_FORMAT | VIDADC_CAP_INPUT_HALF_RATE |
               VIDADC_CAP_INPUT_QUARTER_RATE | VIDADC_CAP_INPUT_FROM_BLANK |
               VIDADC_CAP_INPUT_LUMA_SIGNED | VIDADC_CAP_INPUT_CHROMA_SIGNED |
               VIDADC_CAP_INPUT_V_FIRST | VIDADC_CAP_INPUT_RUN_ON |
               VIDADC_CAP_INPUT_CHROMA_ON_LANE_2 | VIDADC_CAP_INPUT_ODD_PAIRS |
               VIDADC_CAP_INPUT_EMBEDDED | VIDADC_CAP_INPUT_10_BITS |
               VIDADC_CAP_INPUT_RUN_ON_FAR;
    case VIDADC_CAP_CROP_ORIGIN:
    case VIDADC_CAP_CROP_SIZE:
        return CROP_BITS;
    case VIDADC_CAP_OUTPUT:
        return VIDADC_CAP_OUTPUT_FORMAT | VIDADC_CAP_OUTPUT_WEAVE |
               VIDADC_CAP_OUTPUT_MATRIX;
    case VIDADC_CAP_STRIDE:
        return VIDADC_CAP_STRIDE_BYTES;
    case VIDADC_CAP_QUEUE_ADDR_LO:
    case VIDADC_CAP_QUEUE_ADDR_HI:
        return UINT32_MAX;
    case VIDADC_CAP_CLAMP_OUT:
        return OUT_BITS | VIDADC_CAP_CLAMP_OUT_START |
               VIDADC_CAP_CLAMP_OUT_WIDTH;
    case VIDADC_CAP_COAST_OUT:
        return OUT_BITS | VIDADC_CAP_COAST_OUT_BEFORE |
               VIDADC_CAP_COAST_OUT_AFTER;
    default:
        return 0;
    }
}

static bool is_i2c(uint32_t offset)
{
    return offset >= VIDADC_CAP_I2C_PRESCALE_LO &&
           offset <= VIDADC_CAP_I2C_COMMAND;
}

static uint32_t irq_status(const VidadcCaptureState *state)
{
    return state->irq_status |
           vidadc_i2c_master_irq(&state->i2c) * VIDADC_CAP_IRQ_I2C;
}

void vidadc_capture_update_irq(const VidadcCapture *capture)
{
    const VidadcCaptureState *state = &capture->state;

    capture->host.set_irq(capture->host.opaque,
                          irq_status(state) &
                              state->regs[VIDADC_CAP_IRQ_ENABLE / 4]);
}

static VidadcTimingPin timing_pin(uint32_t word, uint32_t first,
                                  uint32_t second)
{
    return (VidadcTimingPin){
        .driven = word & VIDADC_CAP_OUT_ENABLE,
        .active_low = word & VIDADC_CAP_OUT_ACTIVE_LOW,
        .first = (uint16_t)vidadc_field_get(word, first),
        .second = (uint16_t)vidadc_field_get(word, second),
    };
}

static void drive_timing_pins(const VidadcCapture *capture, int64_t now_ns)
{
    const uint32_t *regs = capture->state.regs;
    VidadcTimingPins pins = {
        .clamp =
            timing_pin(regs[VIDADC_CAP_CLAMP_OUT / 4],
                       VIDADC_CAP_CLAMP_OUT_START, VIDADC_CAP_CLAMP_OUT_WIDTH),
        .coast =
            timing_pin(regs[VIDADC_CAP_COAST_OUT / 4],
                       VIDADC_CAP_COAST_OUT_BEFORE, VIDADC_CAP_COAST_OUT_AFTER),
    };

    if (capture->pins.drive) {
        capture->pins.drive(capture->pins.chip, &pins, now_ns);
    }
}

VidadcCapture *vidadc_capture_new(const VidadcCaptureHost *host)
{
    VidadcCapture *capture = g_new0(VidadcCapture, 1);

    capture->host = *host;
    return capture;
}

void vidadc_capture_connect(VidadcCapture *capture, const VidadcPins *pins)
{
    capture->pins = *pins;
}

void vidadc_capture_reset(VidadcCapture *capture, int64_t now_ns)
{
    VidadcCaptureState *state = &capture->state;

    vidadc_i2c_master_reset(&state->i2c, &capture->host);
    *state = (VidadcCaptureState){ .i2c = state->i2c, .due_ns = now_ns };
    drive_timing_pins(capture, now_ns);
    vidadc_capture_update_irq(capture);
}

uint32_t vidadc_capture_read(const VidadcCapture *capture, uint32_t offset)
{
    const VidadcCaptureState *state = &capture->state;
    const VidadcBuffer *oldest = &state->buffers[state->oldest];
    uint32_t value;

    if (vidadc_capture_plain_bits(offset)) {
        return state->regs[offset / 4];
    }
    if (is_i2c(offset)) {
        return vidadc_i2c_master_read(&state->i2c, offset);
    }
    if (offset >= VIDADC_CAP_SYNC_STATUS &&
        offset <= VIDADC_CAP_VSYNC_DELAY_PS) {
        memcpy(&value,
               (const char *)&state->measurement + offset -
                   VIDADC_CAP_SYNC_STATUS,
               sizeof(value));
        return value;
    }
    switch (offset) {
    case VIDADC_CAP_ID:
        return VIDADC_CAP_ID_VALUE;
    case VIDADC_CAP_VERSION:
        return VIDADC_CAP_VERSION_VALUE;
    case VIDADC_CAP_IRQ_STATUS:
        return irq_status(state);
    case VIDADC_CAP_QUEUE_LEVEL:
        return vidadc_field_make(state->waiting,
                                 VIDADC_CAP_QUEUE_LEVEL_WAITING) |
               vidadc_field_make(state->done, VIDADC_CAP_QUEUE_LEVEL_DONE);
    case VIDADC_CAP_DONE_STATUS:
        return state->done ? oldest->status | VIDADC_CAP_DONE_VALID : 0;
    case VIDADC_CAP_DONE_SEQUENCE:
        return state->done ? oldest->sequence : 0;
    default:
        return 0;
    }
}

static void push(VidadcCapture *capture, uint32_t entries)
{
    VidadcCaptureState *state = &capture->state;
    uint32_t used = state->done + state->waiting;

    if (used >= VIDADC_CAP_QUEUE_DEPTH) {
        state->irq_status |= VIDADC_CAP_IRQ_DMA_ERROR;
        capture->host.guest_error(capture->host.opaque,
                                  "a buffer was pushed onto a full queue");
        return;
    }
    state->buffers[(state->oldest + used) % VIDADC_CAP_QUEUE_DEPTH] =
        (VidadcBuffer){
            .list_address = (uint64_t)state->regs[VIDADC_CAP_QUEUE_ADDR_HI / 4]
                                << 32 |
                            state->regs[VIDADC_CAP_QUEUE_ADDR_LO / 4],
            .entries = entries,
        };
    state->waiting++;
}

static void control(VidadcCaptureState *state, uint32_t value, int64_t now_ns)
{
    if (value & ~state->regs[VIDADC_CAP_CONTROL / 4] & VIDADC_CAP_CONTROL_RUN) {
        state->run_start_ns = now_ns;
        state->sequence = 0;
        state->half_woven = false;
    }
    if (value & VIDADC_CAP_CONTROL_FLUSH) {
        state->done = state->waiting = 0;
        state->half_woven = false;
    }
}

void vidadc_capture_write(VidadcCapture *capture, uint32_t offset,
                          uint32_t value, int64_t now_ns)
{
    VidadcCaptureState *state = &capture->state;

    if (offset == VIDADC_CAP_CONTROL) {
        control(state, value, now_ns);
    }
    if (vidadc_capture_plain_bits(offset)) {
        state->regs[offset / 4] = value & vidadc_capture_plain_bits(offset);
    } else if (is_i2c(offset)) {
        vidadc_i2c_master_write(&state->i2c, &capture->host, offset,
                                (uint8_t)value);
    } else if (offset == VIDADC_CAP_IRQ_STATUS) {
        state->irq_status &= ~value;
    } else if (offset == VIDADC_CAP_QUEUE_PUSH) {
        push(capture, value);
    } else if (offset == VIDADC_CAP_DONE_POP && state->done) {
        state->oldest = (state->oldest + 1) % VIDADC_CAP_QUEUE_DEPTH;
        state->done--;
    }
    if (offset == VIDADC_CAP_CLAMP_OUT || offset == VIDADC_CAP_COAST_OUT) {
        drive_timing_pins(capture, now_ns);
    }
    vidadc_capture_update_irq(capture);
}
