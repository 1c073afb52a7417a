/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The capture device's ties to QEMU, whatever bus it is on. */
#include "qemu/osdep.h"
#include "qapi/visitor.h"
#include "qemu/error-report.h"
#include "qemu/log.h"
#include "system/dma.h"
#include "system/qtest.h"
#include "system/system.h"
#include "debug/names.h"
#include "devices.h"
#include "property.h"
#include "trace.h"

/* RAM only: DMA aimed at a device, this one included, fails. */
static const MemTxAttrs ram_only = { .memory = true };

static void host_guest_error(void *opaque, const char *message)
{
    DeviceState *dev = ((VidadcCaptureCore *)opaque)->owner;

    qemu_log_mask(LOG_GUEST_ERROR, "%s: %s\n",
                  dev->id ?: object_get_typename(OBJECT(dev)), message);
}

static bool host_dma_read(void *opaque, uint64_t address, void *data,
                          size_t length)
{
    VidadcCaptureCore *core = opaque;

    if (core->may_master && !core->may_master(core->owner)) {
        host_guest_error(core, "bus mastering is off, so no RAM is in reach");
    }
    return dma_memory_read(core->dma, address, data, length, ram_only) ==
           MEMTX_OK;
}

static bool host_dma_write(void *opaque, uint64_t address, const void *data,
                           size_t length)
{
    VidadcCaptureCore *core = opaque;

    return dma_memory_write(core->dma, address, data, length, ram_only) ==
           MEMTX_OK;
}

static void host_set_irq(void *opaque, bool level)
{
    qemu_set_irq(((VidadcCaptureCore *)opaque)->irq, level);
}

/*
 * A clip's decoder may take a second to seek, which is too long to hold the big
 * lock. The field is then delivered late, unless time is to be repeatable.
 */
static bool wait_for_pixels(VidadcCaptureCore *core, int64_t now_ns)
{
    const VidadcPins *pins = &core->capture->pins;
    int64_t time_ns;

    return !icount_enabled() && !qtest_enabled() &&
           vidadc_capture_needs_pixels(core->capture, now_ns, &time_ns) &&
           !pins->prepare(pins->chip, time_ns);
}

static void run(void *opaque)
{
    VidadcCaptureCore *core = opaque;
    /* A field that has been waited for is not given up for being late. */
    int64_t now_ns = core->waiting_for_pixels
                         ? MIN(vidadc_now_ns(), core->capture->state.due_ns)
                         : vidadc_now_ns();
    int64_t due_ns;

    core->waiting_for_pixels = wait_for_pixels(core, now_ns);
    due_ns = core->waiting_for_pixels
                 ? vidadc_now_ns() + SCALE_MS
                 : vidadc_capture_run(core->capture, now_ns);
    if (due_ns != INT64_MAX) {
        timer_mod(core->timer, due_ns);
    }
}

static uint64_t registers_read(void *opaque, hwaddr offset, unsigned size)
{
    VidadcCaptureCore *core = opaque;
    uint32_t value = vidadc_capture_read(core->capture, offset & ~3);

    trace_vidadc_capture_read(offset, vidadc_capture_register_name(offset),
                              value);
    return extract32(value, 8 * (int)(offset & 3), 8 * (int)size);
}

static void registers_write(void *opaque, hwaddr offset, uint64_t value,
                            unsigned size)
{
    VidadcCaptureCore *core = opaque;

    trace_vidadc_capture_write(offset, vidadc_capture_register_name(offset),
                               value);
    if (size < 4 && (offset < VIDADC_CAP_I2C_PRESCALE_LO || offset % 4)) {
        host_guest_error(core, "a write of less than a register is ignored");
        return;
    }
    vidadc_capture_write(core->capture, offset, value, vidadc_now_ns());
}

static const MemoryRegionOps registers_ops = {
    .read = registers_read,
    .write = registers_write,
    .endianness = DEVICE_LITTLE_ENDIAN,
    .valid = { .min_access_size = 1, .max_access_size = 4 },
};

typedef struct ChipSearch {
    VidadcCaptureCore *core;
    VidadcChipDevice *named, *on_own_bus, *free;
    int free_count;
} ChipSearch;

static int consider_chip(Object *obj, void *opaque)
{
    ChipSearch *search = opaque;
    VidadcChipDevice *chip =
        (VidadcChipDevice *)object_dynamic_cast(obj, TYPE_VIDADC_CHIP);
    DeviceState *bus_owner;

    if (!chip || chip->wired) {
        return 0;
    }
    bus_owner = BUS(chip->bus->bus)->parent;
    if (chip->capture == search->core->owner) {
        if (search->named) {
            error_report("two chips name capture=%s, which takes one",
                         chip->capture->id);
            exit(EXIT_FAILURE);
        }
        search->named = chip;
    } else if (chip->capture) {
        return 0;
    } else if (bus_owner == search->core->owner) {
        if (!search->on_own_bus ||
            I2C_SLAVE(chip)->address < I2C_SLAVE(search->on_own_bus)->address) {
            search->on_own_bus = chip;
        }
    } else if (!object_dynamic_cast(OBJECT(bus_owner), TYPE_VIDADC_CAPTURE)) {
        search->free = chip;
        search->free_count++;
    }
    return 0;
}

/* Only now are all chips there, whatever their order on the command line. */
static void find_chip(Notifier *notifier, void *data)
{
    VidadcCaptureCore *core =
        container_of(notifier, VidadcCaptureCore, machine_done);
    ChipSearch search = { .core = core };
    VidadcChipDevice *chip;
    VidadcPins pins;

    object_child_foreach_recursive(object_get_root(), consider_chip, &search);
    chip = search.named ?: search.on_own_bus;
    if (!chip && search.free_count > 1) {
        warn_report("%s has no chip: give one of them capture=ID",
                    object_get_typename(OBJECT(core->owner)));
        return;
    }
    chip = chip ?: search.free;
    if (chip) {
        chip->wired = true;
        pins = vidadc_chip_pins(chip->chip);
        vidadc_capture_connect(core->capture, &pins);
    }
}

static VidadcCaptureFaults *faults_of(Object *owner)
{
    return &VIDADC_CAPTURE_GET_CLASS(owner)->core(owner)->capture->faults;
}

static void get_fault(Object *obj, Visitor *v, const char *name, void *opaque,
                      Error **errp)
{
    g_autofree char *text = vidadc_property_format(opaque, faults_of(obj));

    vidadc_visit_output(v, name, opaque, text, errp);
}

static void set_fault(Object *obj, Visitor *v, const char *name, void *opaque,
                      Error **errp)
{
    g_autofree char *text = vidadc_visit_input(v, name, errp);
    GError *error = NULL;

    if (text) {
        vidadc_faults_set(vidadc_capture_fault_properties, faults_of(obj), name,
                          text, &error);
    }
    vidadc_propagate(errp, error);
}

static bool get_running(Object *owner, Error **errp)
{
    VidadcCaptureCore *core = VIDADC_CAPTURE_GET_CLASS(owner)->core(owner);

    return vidadc_capture_read(core->capture, VIDADC_CAP_CONTROL) &
           VIDADC_CAP_CONTROL_RUN;
}

static void get_frame_done(Object *owner, Visitor *v, const char *name,
                           void *opaque, Error **errp)
{
    VidadcCaptureCore *core = VIDADC_CAPTURE_GET_CLASS(owner)->core(owner);

    visit_type_int64(v, name, &core->capture->frame_done_ns, errp);
}

void vidadc_capture_class_init(ObjectClass *klass,
                               VidadcCaptureCore *(*core)(Object *owner))
{
    VIDADC_CAPTURE_CLASS(klass)->core = core;
    vidadc_class_add_properties(klass, vidadc_capture_fault_properties,
                                get_fault, set_fault);
    object_class_property_add_bool(klass, "running", get_running, NULL);
    object_class_property_set_description(klass, "running",
                                          "the guest has set CONTROL.RUN");
    object_class_property_add(klass, "frame-done-ns", "int", get_frame_done,
                              NULL, NULL, NULL);
    object_class_property_set_description(
        klass, "frame-done-ns", "when the last unspoilt buffer was done");
}

void vidadc_capture_instance_init(Object *owner)
{
    VidadcCaptureCore *core = VIDADC_CAPTURE_GET_CLASS(owner)->core(owner);

    core->capture = vidadc_capture_new(&(VidadcCaptureHost){
        .opaque = core,
        .dma_read = host_dma_read,
        .dma_write = host_dma_write,
        .set_irq = host_set_irq,
        .guest_error = host_guest_error,
        .i2c_start = vidadc_i2c_port_start,
        .i2c_write = vidadc_i2c_port_write,
        .i2c_read = vidadc_i2c_port_read,
        .i2c_stop = vidadc_i2c_port_stop,
    });
}

void vidadc_capture_instance_finalize(Object *owner)
{
    g_free(VIDADC_CAPTURE_GET_CLASS(owner)->core(owner)->capture);
}

static GBytes *core_save(void *opaque)
{
    return vidadc_capture_save(((VidadcCaptureCore *)opaque)->capture);
}

static bool core_load(void *opaque, GBytes *bytes, GError **error)
{
    VidadcCaptureCore *core = opaque;

    if (!vidadc_capture_load(core->capture, bytes, vidadc_now_ns(), error)) {
        return false;
    }
    timer_mod(core->timer, core->capture->state.due_ns);
    return true;
}

const VMStateDescription vidadc_capture_core_vmstate = {
    .name = TYPE_VIDADC_CAPTURE,
    .version_id = 1,
    .minimum_version_id = 1,
    .fields = (const VMStateField[]){ VMSTATE_VIDADC_I2C_PORT,
                                      VMSTATE_VIDADC(core_save, core_load),
                                      VMSTATE_END_OF_LIST() },
};

void vidadc_capture_core_realize(VidadcCaptureCore *core, DeviceState *owner,
                                 AddressSpace *dma, qemu_irq irq)
{
    core->owner = owner;
    core->dma = dma;
    core->irq = irq;
    vidadc_i2c_port_init(&core->i2c, owner, NULL);
    core->timer = timer_new_ns(QEMU_CLOCK_VIRTUAL, run, core);
    memory_region_init_io(&core->registers, OBJECT(owner), &registers_ops, core,
                          TYPE_VIDADC_CAPTURE, VIDADC_CAP_REGION_BYTES);
    core->machine_done.notify = find_chip;
    qemu_add_machine_init_done_notifier(&core->machine_done);
}

void vidadc_capture_core_reset(VidadcCaptureCore *core)
{
    vidadc_capture_reset(core->capture, vidadc_now_ns());
    timer_mod(core->timer, vidadc_now_ns());
}

static const TypeInfo capture_types[] = {
    {
        .name = TYPE_VIDADC_CAPTURE,
        .parent = TYPE_INTERFACE,
        .class_size = sizeof(VidadcCaptureClass),
    },
};

DEFINE_TYPES(capture_types)
