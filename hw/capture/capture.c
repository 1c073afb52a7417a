/* SPDX-License-Identifier: MIT */
/* What the capture device does at the end of each field. */
#include "capture/capture.h"

#include "capture/dma.h"

/* A host that is later than this skips fields; otherwise it catches up. */
#define MAX_LAG_NS (100 * VIDADC_NS_PER_MS)
#define CHANGE_BITS                                                \
    (VIDADC_CAP_SYNC_HSYNC_ACTIVE | VIDADC_CAP_SYNC_VSYNC_ACTIVE | \
     VIDADC_CAP_SYNC_STABLE)

#define FAULT(...) VIDADC_FAULT_PROPERTIES(VidadcCaptureFaults, __VA_ARGS__)

const VidadcProperty vidadc_capture_fault_properties[] = {
    FAULT(dma_error, "dma-error", "frame"),
    FAULT(drop_frame, "drop-frame", "frame"),
    FAULT(lost_interrupt, "lost-interrupt", "interrupt"),
    { 0 },
};

/* @whole says that the field ran from one pulse to the next undisturbed. */
static void update_measurement(VidadcCaptureState *state,
                               const VidadcField *field, bool whole)
{
    VidadcMeasurement fresh = vidadc_measure(field);
    bool steady = whole && (fresh.status & VIDADC_CAP_SYNC_STABLE);

    /* Some consoles' frames take turns at two lengths. The shorter counts. */
    if (steady && state->steady && !(fresh.field_half_lines % 2) &&
        ABS((int64_t)fresh.field_half_lines -
            state->measurement.field_half_lines) == 2) {
        fresh.field_half_lines = state->measurement.field_half_lines =
            MIN(fresh.field_half_lines, state->measurement.field_half_lines);
    }
    if (!steady || !state->steady ||
        !vidadc_same_mode(&fresh, &state->measurement)) {
        fresh.status &= ~VIDADC_CAP_SYNC_STABLE;
    }
    if ((fresh.status ^ state->measurement.status) & CHANGE_BITS) {
        state->irq_status |= VIDADC_CAP_IRQ_SIGNAL_CHANGE;
    }
    state->measurement = fresh;
    state->steady = steady;
}

static void store_field(VidadcCapture *capture, const VidadcField *field)
{
    VidadcCaptureState *state = &capture->state;
    VidadcBuffer *buffer =
        &state->buffers[(state->oldest + state->done) % VIDADC_CAP_QUEUE_DEPTH];
    VidadcFieldLayout layout = vidadc_field_layout(field);
    bool weave = layout.interlaced &&
                 (state->regs[VIDADC_CAP_OUTPUT / 4] & VIDADC_CAP_OUTPUT_WEAVE);
    bool completes = weave && layout.second;

    if (!state->waiting) {
        state->irq_status |= VIDADC_CAP_IRQ_OVERRUN;
        return;
    }
    if (completes && !state->half_woven) {
        return;
    }
    if (!completes && vidadc_fault_fires(&capture->faults.drop_frame)) {
        state->half_woven = false;
        return;
    }
    if (!completes) {
        buffer->sequence = state->sequence;
        buffer->status = layout.second ? VIDADC_CAP_DONE_SECOND_FIELD : 0;
    }
    buffer->status |=
        !completes && vidadc_fault_fires(&capture->faults.dma_error)
            ? VIDADC_CAP_DONE_DMA_ERROR
            : vidadc_dma_field(capture, field, buffer, completes,
                               weave ? 2 : 1);
    if (buffer->status & VIDADC_CAP_DONE_DMA_ERROR) {
        state->irq_status |= VIDADC_CAP_IRQ_DMA_ERROR;
    }
    state->half_woven =
        weave && !completes && !(buffer->status & VIDADC_CAP_DONE_DMA_ERROR);
    if (!state->half_woven) {
        state->waiting--;
        state->done++;
        state->irq_status |= VIDADC_CAP_IRQ_FRAME_DONE;
        if (!(buffer->status &
              (VIDADC_CAP_DONE_DMA_ERROR | VIDADC_CAP_DONE_SHORT))) {
            capture->frame_done_ns = state->due_ns;
        }
    }
}

static void end_field(VidadcCapture *capture, const VidadcField *field,
                      bool whole)
{
    VidadcCaptureState *state = &capture->state;
    bool running =
        (state->regs[VIDADC_CAP_CONTROL / 4] & VIDADC_CAP_CONTROL_RUN) &&
        field->start_ns >= state->run_start_ns;
    uint32_t pending = state->irq_status;

    update_measurement(state, field, whole);
    if (running && (state->measurement.status & VIDADC_CAP_SYNC_STABLE)) {
        store_field(capture, field);
    } else {
        state->half_woven = false;
    }
    state->sequence += running && whole;
    if (state->irq_status & ~pending & state->regs[VIDADC_CAP_IRQ_ENABLE / 4] &&
        vidadc_fault_fires(&capture->faults.lost_interrupt)) {
        state->irq_status = pending;
    }
}

static void skip_if_late(VidadcCapture *capture, int64_t now_ns)
{
    VidadcCaptureState *state = &capture->state;
    VidadcField field;
    int64_t from_ns = MAX(state->due_ns, state->run_start_ns);

    if (now_ns - state->due_ns <= MAX_LAG_NS) {
        return;
    }
    capture->pins.field_at(capture->pins.chip, now_ns, &field);
    if (field.length_fs && field.start_ns > from_ns) {
        state->sequence += (uint32_t)vidadc_div_round(
            field.start_ns - from_ns, field.end_ns - field.start_ns);
    }
    state->due_ns = field.start_ns;
    state->half_woven = false;
}

bool vidadc_capture_needs_pixels(VidadcCapture *capture, int64_t now_ns,
                                 int64_t *time_ns)
{
    const VidadcCaptureState *state = &capture->state;

    if (!capture->pins.chip || now_ns < state->due_ns || !state->waiting ||
        !(state->regs[VIDADC_CAP_CONTROL / 4] & VIDADC_CAP_CONTROL_RUN)) {
        return false;
    }
    skip_if_late(capture, now_ns);
    *time_ns = state->due_ns - VIDADC_NS_PER_MS;
    return true;
}

int64_t vidadc_capture_run(VidadcCapture *capture, int64_t now_ns)
{
    VidadcCaptureState *state = &capture->state;
    const VidadcPins *pins = &capture->pins;
    VidadcField field;

    if (!pins->chip) {
        return INT64_MAX;
    }
    if (now_ns < state->due_ns) {
        return state->due_ns;
    }
    skip_if_late(capture, now_ns);
    pins->field_at(pins->chip, state->due_ns - 1, &field);
    end_field(capture, &field,
              field.length_fs && field.end_ns == state->due_ns);
    vidadc_capture_update_irq(capture);

    /* Field pulses that come thick and fast are sampled, not followed. */
    pins->field_at(pins->chip, state->due_ns, &field);
    state->due_ns = field.length_fs && vidadc_measure(&field).field_half_lines <
                                           2 * VIDADC_MIN_FIELD_LINES
                        ? state->due_ns + VIDADC_IDLE_FIELD_NS
                        : field.end_ns;
    return state->due_ns;
}
