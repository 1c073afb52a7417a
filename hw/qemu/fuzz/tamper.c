/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "qemu/osdep.h"
#include "qapi/error.h"
#include "tamper.h"

#define PICK(table, byte) ((table)[(byte) % ARRAY_SIZE(table)])
#define MAX_TRUE_REPLIES 8
#define MAX_ACKS 128
#define MAX_NACKS 4
#define NACK_FOR_GOOD 0xf0

/* These tables are part of the input format. */
static const uint32_t measurements[] = {
    VIDADC_CAP_SYNC_STATUS,      VIDADC_CAP_LINE_PERIOD_PS,
    VIDADC_CAP_HSYNC_WIDTH_PS,   VIDADC_CAP_FIELD_HALF_LINES,
    VIDADC_CAP_VSYNC_HALF_LINES, VIDADC_CAP_CLOCKS_PER_LINE,
    VIDADC_CAP_HSOUT_CLOCKS,     VIDADC_CAP_VSYNC_DELAY_PS,
    VIDADC_CAP_QUEUE_LEVEL,      VIDADC_CAP_DONE_STATUS,
    VIDADC_CAP_DONE_SEQUENCE,
};

static const char *const modes[] = {
    "640x480@60",   "720x400@70",   "800x600@75",    "1024x768@60",
    "1280x1024@75", "1600x1200@60", "1280x768@60rb", "240p",
    "288p",         "480i",         "576i",          "480p",
    "576p",         "720p",         "1080i",         "1080p",
};

static const struct {
    const char *property, *value;
} signals[] = {
    { "connected", "off" },
    { "connected", "on" },
    { "sync", "separate" },
    { "sync", "composite" },
    { "sync", "green" },
    { "hsync-polarity", "positive" },
    { "hsync-polarity", "negative" },
    { "vsync-polarity", "positive" },
    { "vsync-polarity", "negative" },
    { "encoding", "rgb" },
    { "encoding", "ypbpr" },
    { "copy-protection", "on" },
    { "sync-mv", "40" },
    { "clock-error-ppm", "30000" },
    { "vsync-missing-every", "3" },
    { "vsync-false-every", "3" },
};

static uint32_t told(VidadcLie lie, uint32_t truth)
{
    return (truth & ~lie.clear) ^ lie.flip;
}

static void note_byte_sent(VidadcLies *lies, uint8_t byte, bool is_address)
{
    if (lies->acks_left) {
        lies->acks_left--;
    } else if (lies->nacks_left) {
        lies->nacks_left--;
        lies->nacked = true;
    }
    if (!is_address) {
        lies->pointer = lies->pointer_is_next ? byte : lies->pointer + 1;
    }
    lies->pointer_is_next = is_address;
}

static void note_byte_received(VidadcLies *lies)
{
    lies->received = PICK(lies->chip, lies->pointer++);
    if (lies->true_replies_left) {
        lies->true_replies_left--;
    } else if (lies->false_replies_left) {
        size_t index = sizeof(lies->replies.value) - lies->false_replies_left--;

        lies->received = (VidadcLie){ UINT8_MAX, lies->replies.value[index] };
    }
}

static uint64_t registers_read(void *opaque, hwaddr offset, unsigned size)
{
    VidadcTamper *tamper = opaque;
    const VidadcLies *lies = &tamper->lies;
    uint32_t truth = vidadc_capture_read(tamper->card->capture, offset);

    if (offset / 4 < ARRAY_SIZE(lies->card)) {
        return told(lies->card[offset / 4], truth);
    }
    if (offset == VIDADC_CAP_I2C_DATA) {
        return told(lies->received, truth);
    }
    if (offset == VIDADC_CAP_I2C_STATUS && lies->nacked) {
        return truth | VIDADC_CAP_I2C_STATUS_NACK;
    }
    return truth;
}

static void registers_write(void *opaque, hwaddr offset, uint64_t value,
                            unsigned size)
{
    VidadcTamper *tamper = opaque;
    VidadcCapture *capture = tamper->card->capture;
    bool is_command = offset == VIDADC_CAP_I2C_COMMAND;

    if (is_command && (value & VIDADC_CAP_I2C_COMMAND_READ)) {
        tamper->lies.nacked = false;
        note_byte_received(&tamper->lies);
    } else if (is_command && (value & VIDADC_CAP_I2C_COMMAND_WRITE)) {
        tamper->lies.nacked = false;
        note_byte_sent(&tamper->lies, capture->state.i2c.to_send,
                       value & VIDADC_CAP_I2C_COMMAND_START);
    }
    vidadc_capture_write(capture, offset, value, vidadc_now_ns());
}

static const MemoryRegionOps registers_ops = {
    .read = registers_read,
    .write = registers_write,
    .endianness = DEVICE_LITTLE_ENDIAN,
    .valid = { .min_access_size = 4, .max_access_size = 4 },
};

void vidadc_tamper_init(VidadcTamper *tamper, Object *owner,
                        VidadcCaptureCore *card, VidadcSourceObject *source)
{
    tamper->card = card;
    tamper->source = source;
    memory_region_init_io(&tamper->registers, owner, &registers_ops, tamper,
                          "vidadc-tamper", VIDADC_CAP_REGION_BYTES);
    memory_region_add_subregion(&card->registers, 0, &tamper->registers);
}

static VidadcLie measurement_lie(const FuzzStep *step)
{
    const VidadcLie kinds[] = {
        { UINT32_MAX, fuzz_step_number(step) },
        { 0, fuzz_step_number(step) },
        { 0, 0 },
    };

    return PICK(kinds, step->b);
}

void vidadc_tamper_step(VidadcTamper *tamper, const FuzzStep *step)
{
    VidadcCapture *capture = tamper->card->capture;
    VidadcLies *lies = &tamper->lies;

    switch (fuzz_step_action(step)) {
    case FUZZ_REGISTER_BITS:
        PICK(lies->chip, step->a) = (VidadcLie){ step->b, step->c };
        break;
    case FUZZ_REPLIES:
        lies->replies = *step;
        lies->true_replies_left = step->a % MAX_TRUE_REPLIES;
        lies->false_replies_left = sizeof(step->value);
        break;
    case FUZZ_NACKS:
        lies->acks_left = step->a % MAX_ACKS;
        lies->nacks_left =
            step->b >= NACK_FOR_GOOD ? UINT_MAX : 1 + step->b % MAX_NACKS;
        break;
    case FUZZ_MEASUREMENT:
        lies->card[PICK(measurements, step->a) / 4] = measurement_lie(step);
        break;
    case FUZZ_INTERRUPT:
        capture->state.irq_status |=
            step->a & VIDADC_CAP_IRQ_ALL & ~VIDADC_CAP_IRQ_I2C;
        vidadc_capture_update_irq(capture);
        break;
    case FUZZ_MODE:
        object_property_parse(OBJECT(tamper->source), "mode",
                              PICK(modes, step->a), &error_abort);
        break;
    case FUZZ_SIGNAL:
        object_property_parse(OBJECT(tamper->source),
                              PICK(signals, step->a).property,
                              PICK(signals, step->a).value, &error_abort);
        break;
    default:
        g_assert_not_reached();
    }
}
