/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * -device vidadc-fuzzer, for "vidadc fuzz": runs each input that comes over its
 * chardev from one snapshot of the machine, and answers with the coverage.
 */
#include "qemu/osdep.h"
#include "chardev/char-fe.h"
#include "hw/core/cpu.h"
#include "qapi/error.h"
#include "../rewind.h"
#include "exhibit.h"
#include "haste.h"
#include "tamper.h"

#define TYPE_VIDADC_FUZZER "vidadc-fuzzer"
OBJECT_DECLARE_SIMPLE_TYPE(VidadcFuzzer, VIDADC_FUZZER)

#define BOOT_LIMIT_NS (600 * NANOSECONDS_PER_SECOND)
#define STEP_LIMIT_NS (15 * NANOSECONDS_PER_SECOND)
/* After a panic Linux asks the keyboard controller for a reset. */
#define KEYBOARD_PORT 0x64
#define KEYBOARD_RESET 0xfe

struct VidadcFuzzer {
    DeviceState parent_obj;

    CharBackend host;
    DeviceState *capture;
    VidadcSourceObject *source;

    VidadcChipDevice *chip;
    VidadcTamper tamper;
    VidadcHaste haste;
    MemoryRegion ports, keyboard_port;
    QEMUTimer watchdog;
    VidadcRewind *mark;
    uint32_t trace_address;

    FuzzRequest request;
    unsigned steps_taken;
    FuzzStep guest_step;
    bool ending, is_spoilt, is_judged;
    FuzzResult result;
    GVariant *exhibit;
};

static void arm_watchdog(VidadcFuzzer *s, int64_t limit_ns)
{
    timer_mod(&s->watchdog, vidadc_now_ns() + limit_ns);
}

static bool send_bytes(VidadcFuzzer *s, const void *data, int bytes)
{
    return !bytes || qemu_chr_fe_write_all(&s->host, data, bytes) == bytes;
}

static bool send_result(VidadcFuzzer *s)
{
    g_autoptr(GVariant) exhibit = g_steal_pointer(&s->exhibit);

    s->result.exhibit_bytes = exhibit ? g_variant_get_size(exhibit) : 0;
    return send_bytes(s, &s->result, sizeof(s->result)) &&
           send_bytes(s, exhibit ? g_variant_get_data(exhibit) : NULL,
                      (int)s->result.exhibit_bytes);
}

/* The whole machine stands still in here, until the next input comes. */
static void next_input(CPUState *cpu, run_on_cpu_data data)
{
    VidadcFuzzer *s = data.host_ptr;

    if (!s->mark) {
        s->mark = vidadc_rewind_mark();
    }
    address_space_read(&address_space_memory, s->trace_address,
                       MEMTXATTRS_UNSPECIFIED, &s->result.trace,
                       sizeof(s->result.trace));
    if (!send_result(s)) {
        exit(EXIT_SUCCESS);
    }
    vidadc_haste_set(&s->haste, false);
    vidadc_rewind(s->mark);
    if (qemu_chr_fe_read_all(&s->host, (uint8_t *)&s->request,
                             sizeof(s->request)) != sizeof(s->request)) {
        exit(EXIT_SUCCESS);
    }
    s->request.step_count = MIN(s->request.step_count, FUZZ_MAX_STEPS);
    s->steps_taken = 0;
    s->ending = s->is_spoilt = s->is_judged = false;
    s->result.ending = FUZZ_FINISHED;
    vidadc_tamper_begin(&s->tamper);
    arm_watchdog(s, STEP_LIMIT_NS);
}

static void end_input(VidadcFuzzer *s, FuzzEnding ending)
{
    if (!s->ending) {
        s->ending = true;
        s->result.ending = MAX(s->result.ending, ending);
        async_run_on_cpu(first_cpu, next_input, RUN_ON_CPU_HOST_PTR(s));
    }
}

/* An NMI makes the kernel say where it is, if it still can. */
static void watchdog_expired(void *opaque)
{
    VidadcFuzzer *s = opaque;

    if (s->result.ending == FUZZ_HUNG) {
        end_input(s, FUZZ_HUNG);
        return;
    }
    s->result.ending = FUZZ_HUNG;
    nmi_monitor_handle(0, NULL);
    arm_watchdog(s, STEP_LIMIT_NS);
}

/* Takes the device's own steps, up to the next that is the guest's. */
static void advance(VidadcFuzzer *s)
{
    arm_watchdog(s, STEP_LIMIT_NS);
    while (s->steps_taken < s->request.step_count) {
        const FuzzStep *step = &s->request.steps[s->steps_taken++];
        FuzzAction action = fuzz_step_action(step);

        s->is_spoilt |= fuzz_step_spoils_picture(step);
        if (fuzz_step_is_guests(step)) {
            s->guest_step = *step;
            /* The next step leaves it on, since it may race with this one. */
            if (action == FUZZ_REPLUG || action == FUZZ_UNLOAD) {
                vidadc_haste_set(&s->haste, true);
            }
            return;
        }
        if (action == FUZZ_JUDGE) {
            s->is_judged = !s->is_spoilt;
            s->steps_taken = s->request.step_count;
        } else {
            vidadc_tamper_step(&s->tamper, step);
        }
    }
    s->guest_step = (FuzzStep){ 0 };
    /* All that can be left to do is to unload. */
    vidadc_haste_set(&s->haste, !s->is_judged);
}

static uint64_t ports_read(void *opaque, hwaddr offset, unsigned size)
{
    VidadcFuzzer *s = opaque;

    switch (FUZZ_PORT + offset) {
    case FUZZ_PORT_STEP:
        advance(s);
        return (uint32_t)ldl_le_p(&s->guest_step);
    case FUZZ_PORT_STEP_VALUE:
        return (uint32_t)ldl_le_p(s->guest_step.value);
    case FUZZ_PORT_LIST_TASKS:
        return s->request.list_tasks;
    case FUZZ_PORT_UPSETS:
        return vidadc_tamper_count_upsets(&s->tamper);
    case FUZZ_PORT_JUDGE:
        if (s->is_judged) {
            vidadc_tamper_end(&s->tamper);
        }
        return s->is_judged;
    default:
        return 0;
    }
}

static void ports_write(void *opaque, hwaddr offset, uint64_t value,
                        unsigned size)
{
    VidadcFuzzer *s = opaque;

    if (FUZZ_PORT + offset == FUZZ_PORT_TRACE && !s->mark) {
        s->trace_address = value;
        end_input(s, FUZZ_FINISHED);
    } else if (FUZZ_PORT + offset == FUZZ_PORT_FINISH) {
        end_input(s, FUZZ_FINISHED);
    } else if (FUZZ_PORT + offset == FUZZ_PORT_FRAME && !s->exhibit) {
        s->exhibit = vidadc_exhibit_new(value, s->chip);
    }
}

static const MemoryRegionOps ports_ops = {
    .read = ports_read,
    .write = ports_write,
    .endianness = DEVICE_LITTLE_ENDIAN,
    .valid = { .min_access_size = 4, .max_access_size = 4 },
};

static uint64_t keyboard_read(void *opaque, hwaddr offset, unsigned size)
{
    return 0;
}

static void keyboard_write(void *opaque, hwaddr offset, uint64_t value,
                           unsigned size)
{
    if (value == KEYBOARD_RESET) {
        end_input(opaque, FUZZ_PANICKED);
    }
}

static const MemoryRegionOps keyboard_ops = {
    .read = keyboard_read,
    .write = keyboard_write,
    .endianness = DEVICE_LITTLE_ENDIAN,
};

static void fuzzer_realize(DeviceState *dev, Error **errp)
{
    VidadcFuzzer *s = VIDADC_FUZZER(dev);
    Object *chip = object_resolve_path_type("", TYPE_VIDADC_CHIP, NULL);

    if (!qemu_chr_fe_backend_connected(&s->host) || !s->capture || !s->source ||
        !chip || !icount_enabled() || !first_cpu || CPU_NEXT(first_cpu)) {
        error_setg(errp, "it needs chardev, capture and source, -icount, one "
                         "chip and one processor; 'vidadc fuzz' sets these up");
        return;
    }
    s->chip = VIDADC_CHIP(chip);
    vidadc_haste_init(&s->haste);
    vidadc_tamper_init(
        &s->tamper, OBJECT(s), s->chip->chip,
        VIDADC_CAPTURE_GET_CLASS(s->capture)->core(OBJECT(s->capture)),
        s->source);
    memory_region_init_io(&s->ports, OBJECT(s), &ports_ops, s,
                          TYPE_VIDADC_FUZZER, FUZZ_PORT_BYTES);
    memory_region_add_subregion(get_system_io(), FUZZ_PORT, &s->ports);
    memory_region_init_io(&s->keyboard_port, OBJECT(s), &keyboard_ops, s,
                          "vidadc-fuzzer-reset", 1);
    memory_region_add_subregion(get_system_io(), KEYBOARD_PORT,
                                &s->keyboard_port);
    timer_init_ns(&s->watchdog, QEMU_CLOCK_VIRTUAL, watchdog_expired, s);
    arm_watchdog(s, BOOT_LIMIT_NS);
}

static const Property fuzzer_properties[] = {
    DEFINE_PROP_CHR("chardev", VidadcFuzzer, host),
    DEFINE_PROP_LINK("capture", VidadcFuzzer, capture, TYPE_VIDADC_CAPTURE,
                     DeviceState *),
    DEFINE_PROP_LINK("source", VidadcFuzzer, source, TYPE_VIDADC_SOURCE,
                     VidadcSourceObject *),
};

static void fuzzer_class_init(ObjectClass *klass, CompatClassData *data)
{
    DeviceClass *dc = DEVICE_CLASS(klass);

    dc->desc = "runs the inputs of 'vidadc fuzz'";
    dc->realize = fuzzer_realize;
    dc->hotpluggable = false;
    set_bit(DEVICE_CATEGORY_MISC, dc->categories);
    device_class_set_props(dc, fuzzer_properties);
}

static const TypeInfo fuzzer_types[] = {
    {
        .name = TYPE_VIDADC_FUZZER,
        .parent = TYPE_DEVICE,
        .instance_size = sizeof(VidadcFuzzer),
        .class_init = fuzzer_class_init,
    },
};

DEFINE_TYPES(fuzzer_types)
