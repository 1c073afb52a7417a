/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "qemu/osdep.h"
#include "qapi/error.h"
#include "tamper.h"

#define REGISTER(name) VIDADC_CAP_##name,

static const uint32_t measurements[] = { FUZZ_MEASUREMENTS(REGISTER) };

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
    lies->received = FUZZ_PICK(lies->chip, lies->pointer++);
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

    return FUZZ_PICK(kinds, step->b);
}

void vidadc_tamper_step(VidadcTamper *tamper, const FuzzStep *step)
{
    VidadcCapture *capture = tamper->card->capture;
    VidadcLies *lies = &tamper->lies;

    switch (fuzz_step_action(step)) {
    case FUZZ_REGISTER_BITS:
        FUZZ_PICK(lies->chip, step->a) = (VidadcLie){ step->b, step->c };
        break;
    case FUZZ_REPLIES:
        lies->replies = *step;
        lies->true_replies_left = step->a % FUZZ_MAX_TRUE_REPLIES;
        lies->false_replies_left = sizeof(step->value);
        break;
    case FUZZ_NACKS:
        lies->acks_left = step->a % FUZZ_MAX_ACKS;
        lies->nacks_left = step->b >= FUZZ_NACK_FOR_GOOD
                               ? UINT_MAX
                               : 1 + step->b % FUZZ_MAX_NACKS;
        break;
    case FUZZ_MEASUREMENT:
        lies->card[FUZZ_PICK(measurements, step->a) / 4] =
            measurement_lie(step);
        break;
    case FUZZ_INTERRUPT:
        capture->state.irq_status |=
            step->a & VIDADC_CAP_IRQ_ALL & ~VIDADC_CAP_IRQ_I2C;
        vidadc_capture_update_irq(capture);
        break;
    case FUZZ_MODE:
        object_property_parse(OBJECT(tamper->source), "mode",
                              FUZZ_PICK(fuzz_modes, step->a), &error_abort);
        break;
    case FUZZ_SIGNAL:
        object_property_parse(
            OBJECT(tamper->source), FUZZ_PICK(fuzz_signals, step->a).property,
            FUZZ_PICK(fuzz_signals, step->a).value, &error_abort);
        break;
    default:
        g_assert_not_reached();
    }
}
