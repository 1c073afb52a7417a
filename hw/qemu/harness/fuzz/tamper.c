/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "qemu/osdep.h"
#include "qapi/error.h"
#include "choices.h"
#include "standard-mode.h"
#include "tamper.h"

#define REGISTER(name) VIDADC_CAP_##name,

/* The input format fixes these. */
QEMU_BUILD_BUG_ON(VIDADC_LIE_POSITIONS != FUZZ_POSITIONS);
QEMU_BUILD_BUG_ON(VIDADC_LIE_STATUS_BYTES < FUZZ_STATUS_BYTES);
QEMU_BUILD_BUG_ON(VIDADC_LIE_REPLIES != sizeof_field(FuzzStep, value));

static const uint32_t measurements[] = { FUZZ_MEASUREMENTS(REGISTER) };

static uint64_t registers_read(void *opaque, hwaddr offset, unsigned size)
{
    VidadcTamper *tamper = opaque;
    VidadcCardLie lie = tamper->lies.card[offset / 4];
    uint32_t truth = vidadc_capture_read(tamper->card->capture, offset);

    return (truth & ~lie.clear) ^ lie.flip;
}

static void registers_write(void *opaque, hwaddr offset, uint64_t value,
                            unsigned size)
{
    VidadcTamper *tamper = opaque;

    vidadc_capture_write(tamper->card->capture, offset, value, vidadc_now_ns());
}

static const MemoryRegionOps registers_ops = {
    .read = registers_read,
    .write = registers_write,
    .endianness = DEVICE_LITTLE_ENDIAN,
    .valid = { .min_access_size = 4, .max_access_size = 4 },
};

void vidadc_tamper_init(VidadcTamper *tamper, Object *owner, VidadcChip *chip,
                        VidadcCaptureCore *card, VidadcSourceObject *source)
{
    tamper->card = card;
    tamper->source = source;
    tamper->first_values = g_ptr_array_new();
    for (size_t i = 0; i < ARRAY_SIZE(fuzz_signals); i++) {
        g_ptr_array_add(
            tamper->first_values,
            vidadc_source_get(source->source, fuzz_signals[i].property));
    }
    vidadc_chip_set_lies(chip, &tamper->lies.chip);
    memory_region_init_io(&tamper->registers, owner, &registers_ops, tamper,
                          "vidadc-tamper", 4 * ARRAY_SIZE(tamper->lies.card));
    memory_region_add_subregion(&card->registers, 0, &tamper->registers);
}

void vidadc_tamper_begin(VidadcTamper *tamper)
{
    memset(&tamper->lies, 0, sizeof(tamper->lies));
    tamper->upsets = FUZZ_UPSET_BY_SIGNAL;
    tamper->steady_ns = 0;
}

uint32_t vidadc_tamper_count_upsets(const VidadcTamper *tamper)
{
    return vidadc_now_ns() < tamper->steady_ns
               ? 0
               : tamper->upsets + tamper->lies.chip.lost_ack.fired;
}

static void set_source(VidadcTamper *tamper, const char *property,
                       const char *value)
{
    object_property_parse(OBJECT(tamper->source), property, value,
                          &error_abort);
}

static void change_signal(VidadcTamper *tamper, const char *property,
                          const char *value)
{
    set_source(tamper, property, value);
    tamper->upsets += FUZZ_UPSET_BY_SIGNAL;
    tamper->steady_ns = vidadc_now_ns() + FUZZ_STEADY_MS * SCALE_MS;
}

static void arm_nacks(VidadcTamper *tamper, VidadcFault nacks)
{
    tamper->upsets += tamper->lies.chip.lost_ack.fired;
    tamper->lies.chip.lost_ack = nacks;
}

void vidadc_tamper_end(VidadcTamper *tamper)
{
    arm_nacks(tamper, (VidadcFault){ 0 });
    for (size_t i = 0; i < ARRAY_SIZE(fuzz_signals); i++) {
        const char *property = fuzz_signals[i].property;
        const char *first = tamper->first_values->pdata[i];
        g_autofree char *now =
            vidadc_source_get(tamper->source->source, property);

        if (!fuzz_signals[i].is_proper && !g_str_equal(now, first)) {
            change_signal(tamper, property, first);
        }
    }
    set_source(tamper, "pattern", FUZZ_PATTERN);
}

static VidadcCardLie measurement_lie(const FuzzStep *step)
{
    const VidadcCardLie kinds[] = {
        { UINT32_MAX, fuzz_step_number(step) },
        { 0, fuzz_step_number(step) },
        { 0, 0 },
    };

    return FUZZ_PICK(kinds, step->b);
}

/* False if the step is not about the chip */
static bool lie_about_chip(VidadcChipLies *lies, const FuzzStep *step)
{
    VidadcWrongBits bits = { .clear = step->b, .flip = step->c };

    switch (fuzz_step_action(step)) {
    case FUZZ_REGISTER:
        lies->by_target[step->a] = bits;
        return true;
    case FUZZ_STATUS_BYTE:
        lies->by_target[VIDADC_STATUS_BYTE + step->a % FUZZ_STATUS_BYTES] =
            bits;
        return true;
    case FUZZ_REGISTER_BITS:
        FUZZ_PICK(lies->by_position, step->a) = bits;
        return true;
    case FUZZ_REPLIES:
        lies->false_reply = (VidadcFault){
            .start = 1 + step->a % FUZZ_MAX_TRUE_REPLIES,
            .length = sizeof(step->value),
        };
        memcpy(lies->replies, step->value, sizeof(step->value));
        return true;
    default:
        return false;
    }
}

void vidadc_tamper_step(VidadcTamper *tamper, const FuzzStep *step)
{
    VidadcCapture *capture = tamper->card->capture;

    if (lie_about_chip(&tamper->lies.chip, step)) {
        return;
    }
    switch (fuzz_step_action(step)) {
    case FUZZ_NACKS:
        arm_nacks(tamper, (VidadcFault){
                              .start = 1 + step->a % FUZZ_MAX_ACKS,
                              .length = step->b >= FUZZ_NACK_FOR_GOOD
                                            ? INT64_MAX
                                            : 1 + step->b % FUZZ_MAX_NACKS,
                          });
        break;
    case FUZZ_MEASUREMENT:
        tamper->lies.card[FUZZ_PICK(measurements, step->a) / 4] =
            measurement_lie(step);
        break;
    case FUZZ_INTERRUPT:
        capture->state.irq_status |=
            step->a & VIDADC_CAP_IRQ_ALL & ~VIDADC_CAP_IRQ_I2C;
        vidadc_capture_update_irq(capture);
        break;
    case FUZZ_MODE:
        change_signal(tamper, "mode", FUZZ_PICK(fuzz_modes, step->a));
        break;
    case FUZZ_STANDARD_MODE:
        change_signal(tamper, "mode", fuzz_standard_mode(step)->name);
        break;
    case FUZZ_SIGNAL:
        change_signal(tamper, FUZZ_PICK(fuzz_signals, step->a).property,
                      FUZZ_PICK(fuzz_signals, step->a).value);
        break;
    default:
        g_assert_not_reached();
    }
}
