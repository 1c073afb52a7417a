/* SPDX-License-Identifier: MIT */
/* The capture device in a snapshot. The order is part of the format. */
#include "capture/capture.h"

#define KIND "capture"
#define SYNC_STATUS_BITS (2 * VIDADC_CAP_SYNC_COMPOSITE - 1)
#define DONE_BITS (2 * VIDADC_CAP_DONE_SECOND_FIELD - 1)

static void walk_i2c(VidadcArchive *archive, VidadcI2cMaster *i2c)
{
    vidadc_archive_bytes(archive, i2c->prescale, sizeof(i2c->prescale));
    VIDADC_ARCHIVE(archive, i2c->control, 0, UINT8_MAX);
    VIDADC_ARCHIVE(archive, i2c->to_send, 0, UINT8_MAX);
    VIDADC_ARCHIVE(archive, i2c->received, 0, UINT8_MAX);
    VIDADC_ARCHIVE(archive, i2c->phase, 0, VIDADC_I2C_READING);
    VIDADC_ARCHIVE(archive, i2c->nacked, 0, 1);
    VIDADC_ARCHIVE(archive, i2c->irq, 0, 1);
}

static void walk_measurement(VidadcArchive *archive, VidadcMeasurement *last)
{
    VIDADC_ARCHIVE(archive, last->status, 0, SYNC_STATUS_BITS);
    VIDADC_ARCHIVE(archive, last->line_period_ps, 0, UINT32_MAX);
    VIDADC_ARCHIVE(archive, last->hsync_width_ps, 0, UINT32_MAX);
    VIDADC_ARCHIVE(archive, last->field_half_lines, 0, UINT32_MAX);
    VIDADC_ARCHIVE(archive, last->vsync_half_lines, 0, UINT32_MAX);
    VIDADC_ARCHIVE(archive, last->clocks_per_line, 0, UINT32_MAX);
    VIDADC_ARCHIVE(archive, last->hsout_clocks, 0, UINT32_MAX);
    VIDADC_ARCHIVE(archive, last->vsync_delay_ps, 0, UINT32_MAX);
}

static void walk_queue(VidadcArchive *archive, VidadcCaptureState *state)
{
    for (int i = 0; i < VIDADC_CAP_QUEUE_DEPTH; i++) {
        VidadcBuffer *buffer = &state->buffers[i];

        VIDADC_ARCHIVE(archive, buffer->list_address, INT64_MIN, INT64_MAX);
        VIDADC_ARCHIVE(archive, buffer->entries, 0, UINT32_MAX);
        VIDADC_ARCHIVE(archive, buffer->status, 0, DONE_BITS);
        VIDADC_ARCHIVE(archive, buffer->sequence, 0, UINT32_MAX);
    }
    VIDADC_ARCHIVE(archive, state->oldest, 0, VIDADC_CAP_QUEUE_DEPTH - 1);
    VIDADC_ARCHIVE(archive, state->done, 0, VIDADC_CAP_QUEUE_DEPTH);
    VIDADC_ARCHIVE(archive, state->waiting, 0,
                   VIDADC_CAP_QUEUE_DEPTH - state->done);
    VIDADC_ARCHIVE(archive, state->half_woven, 0, 1);
    VIDADC_ARCHIVE_PAST(archive, state->run_start_ns);
    VIDADC_ARCHIVE(archive, state->sequence, 0, UINT32_MAX);
}

static void walk(VidadcArchive *archive, VidadcCaptureState *state,
                 VidadcCaptureFaults *faults)
{
    for (uint32_t i = 0; i < G_N_ELEMENTS(state->regs); i++) {
        VIDADC_ARCHIVE(archive, state->regs[i], 0, UINT32_MAX);
        if (!archive->out &&
            state->regs[i] & ~vidadc_capture_plain_bits(4 * i)) {
            vidadc_archive_refuse(archive, "register %03x has unused bits set",
                                  4 * i);
        }
    }
    VIDADC_ARCHIVE(archive, state->irq_status, 0, VIDADC_CAP_IRQ_I2C - 1);
    walk_i2c(archive, &state->i2c);
    walk_measurement(archive, &state->measurement);
    VIDADC_ARCHIVE(archive, state->steady, 0, 1);
    VIDADC_ARCHIVE_DUE(archive, state->due_ns);
    walk_queue(archive, state);
    vidadc_fault_archive(archive, &faults->dma_error);
    vidadc_fault_archive(archive, &faults->drop_frame);
    vidadc_fault_archive(archive, &faults->lost_interrupt);
}

GBytes *vidadc_capture_save(VidadcCapture *capture)
{
    VidadcArchive archive = vidadc_archive_writer(KIND);

    walk(&archive, &capture->state, &capture->faults);
    return vidadc_archive_finish(&archive);
}

bool vidadc_capture_load(VidadcCapture *capture, GBytes *bytes, int64_t now_ns,
                         GError **error)
{
    VidadcArchive archive = vidadc_archive_reader(KIND, bytes, now_ns);
    VidadcCaptureState state = { 0 };
    VidadcCaptureFaults faults = { 0 };

    walk(&archive, &state, &faults);
    if (!vidadc_archive_check(&archive, error)) {
        return false;
    }
    capture->state = state;
    capture->faults = faults;
    /* No snapshot has it, and the time may have gone back. */
    capture->frame_done_ns = 0;
    return true;
}
