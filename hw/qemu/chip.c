/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The chips as I2C slaves: one QOM type for each model of the library. */
#include "qemu/osdep.h"
#include "qapi/error.h"
#include "qemu/log.h"
#include "qemu/module.h"
#include "chip/bus-speed.h"
#include "chip/poke.h"
#include "debug/names.h"
#include "board/lookup.h"
#include "devices.h"
#include "property.h"
#include "board/sbcon.h"

/* A driver's writes come in a burst; only the outcome is worth a finding. */
#define FINDINGS_QUIET_NS (100 * SCALE_MS)

static const VidadcSource *source_of(const VidadcChipDevice *s)
{
    return s->source ? s->source->source : NULL;
}

static char *current_findings(VidadcChipDevice *s)
{
    return vidadc_chip_findings(s->chip, source_of(s), vidadc_now_ns());
}

const char *vidadc_device_name(DeviceState *device)
{
    VidadcChipDevice *chip = (VidadcChipDevice *)object_dynamic_cast(
        OBJECT(device), TYPE_VIDADC_CHIP);

    return chip && chip->name ? chip->name
                              : device->id
                                    ?: object_get_typename(OBJECT(device));
}

static const char *chip_name(VidadcChipDevice *s)
{
    return vidadc_device_name(DEVICE(s));
}

/* Of something that has not been on the wires */
static void record(VidadcChipDevice *s, VidadcBusEvent event, bool poked)
{
    vidadc_probes_add(s->bus->probes,
                      (VidadcProbeRecord){ .event = event,
                                           .poked = poked,
                                           .chip = s->chip,
                                           .device = chip_name(s) });
}

static void log_new_findings(void *opaque)
{
    VidadcChipDevice *s = opaque;
    char *findings = current_findings(s);
    g_auto(GStrv) now = g_strsplit(findings, "\n", -1);
    g_auto(GStrv) before = g_strsplit(s->logged_findings ?: "", "\n", -1);

    for (char **line = now; *line && **line; line++) {
        if (!g_strv_contains((const char *const *)before, *line)) {
            qemu_log_mask(LOG_GUEST_ERROR, "%s: %s\n", chip_name(s), *line);
        }
    }
    g_free(s->logged_findings);
    s->logged_findings = findings;
}

static void schedule_findings(VidadcChipDevice *s)
{
    if (qemu_loglevel_mask(LOG_GUEST_ERROR)) {
        timer_mod(s->findings_timer, vidadc_now_ns() + FINDINGS_QUIET_NS);
    }
}

static void log_unimplemented(void *opaque, uint8_t address)
{
    qemu_log_mask(LOG_UNIMP, "%s: register %02x has no known meaning\n",
                  chip_name(opaque), address);
}

static void update_outputs(void *opaque)
{
    VidadcChipDevice *s = opaque;
    int64_t change_ns;
    uint32_t levels = vidadc_chip_outputs(s->chip, vidadc_now_ns(), &change_ns);

    for (int i = 0; i < VIDADC_CHIP_MAX_OUTPUTS; i++) {
        qemu_set_irq(s->outputs[i], extract32(levels, i, 1) != 0);
    }
    if (change_ns != INT64_MAX) {
        timer_mod(s->outputs_timer, change_ns);
    }
    vidadc_sync_wires_update(&s->sync);
}

static void set_input(void *opaque, int line, int level)
{
    VidadcChipInput *input = opaque;
    VidadcChipDevice *s = input->device;

    vidadc_chip_set_input(s->chip, (int)(input - s->inputs), level,
                          vidadc_now_ns());
    update_outputs(s);
}

static void bus_event(void *opaque, const VidadcBusEvent *event)
{
    VidadcChipDevice *s = opaque;

    s->latest_event = *event;
    s->probe.transfers += event->kind == VIDADC_BUS_START;
    if (event->kind == VIDADC_BUS_RESET) {
        record(s, *event, false);
        update_outputs(s);
        schedule_findings(s);
    }
}

static void source_changed(Notifier *notifier, void *data)
{
    VidadcChipDevice *s =
        container_of(notifier, VidadcChipDevice, source_changed);

    if (data) {
        vidadc_chip_source_loaded(s->chip);
    } else {
        vidadc_chip_input_changed(s->chip, vidadc_now_ns());
    }
    update_outputs(s);
    schedule_findings(s);
}

static int chip_event(I2CSlave *slave, enum i2c_event event)
{
    VidadcChipDevice *s = VIDADC_CHIP(slave);
    bool ack;

    switch (event) {
    case I2C_START_SEND:
    case I2C_START_RECV:
        ack = vidadc_chip_i2c_start(s->chip, event == I2C_START_RECV,
                                    vidadc_now_ns());
        return ack ? 0 : -1;
    case I2C_FINISH:
        vidadc_chip_i2c_stop(s->chip);
        return 0;
    case I2C_NACK:
        return 0;
    default:
        return -1;
    }
}

static int chip_send(I2CSlave *slave, uint8_t byte)
{
    VidadcChipDevice *s = VIDADC_CHIP(slave);
    bool ack = vidadc_chip_i2c_write(s->chip, byte, vidadc_now_ns());

    update_outputs(s);
    /* Polling writes a base address each time, so the first write sets the
     * time. */
    if (!timer_pending(s->findings_timer)) {
        schedule_findings(s);
    }
    return ack ? 0 : -1;
}

static uint8_t chip_recv(I2CSlave *slave)
{
    return vidadc_chip_i2c_read(VIDADC_CHIP(slave)->chip, vidadc_now_ns());
}

static void chip_get(Object *obj, Visitor *v, const char *name, void *opaque,
                     Error **errp)
{
    g_autofree char *text = vidadc_chip_get(VIDADC_CHIP(obj)->chip, name);

    vidadc_visit_output(v, name, opaque, text, errp);
}

static void chip_set(Object *obj, Visitor *v, const char *name, void *opaque,
                     Error **errp)
{
    g_autofree char *text = vidadc_visit_input(v, name, errp);
    GError *error = NULL;

    if (text) {
        vidadc_chip_set(VIDADC_CHIP(obj)->chip, name, text, &error);
    }
    vidadc_propagate(errp, error);
}

static void chip_get_fault(Object *obj, Visitor *v, const char *name,
                           void *opaque, Error **errp)
{
    g_autofree char *text = vidadc_property_format(
        opaque, vidadc_chip_faults(VIDADC_CHIP(obj)->chip));

    vidadc_visit_output(v, name, opaque, text, errp);
}

static void chip_set_fault(Object *obj, Visitor *v, const char *name,
                           void *opaque, Error **errp)
{
    g_autofree char *text = vidadc_visit_input(v, name, errp);
    GError *error = NULL;

    if (text) {
        vidadc_chip_set_fault(VIDADC_CHIP(obj)->chip, name, text,
                              vidadc_now_ns(), &error);
    }
    vidadc_propagate(errp, error);
}

static void chip_poke(Object *obj, const char *text, Error **errp)
{
    VidadcChipDevice *s = VIDADC_CHIP(obj);
    GError *error = NULL;
    g_autoptr(GArray) writes = NULL;

    if (!DEVICE(s)->realized) {
        error_setg(errp, "poke is given over QMP");
        return;
    }
    writes = vidadc_pokes_parse(s->chip, text, &error);
    for (guint i = 0; writes && i < writes->len; i++) {
        VidadcWrite write = g_array_index(writes, VidadcWrite, i);

        vidadc_chip_poke(s->chip, write, vidadc_now_ns());
        record(s,
               (VidadcBusEvent){ .kind = VIDADC_BUS_WRITE,
                                 .byte = write.value,
                                 .target = write.address },
               true);
        update_outputs(s);
        schedule_findings(s);
    }
    vidadc_propagate(errp, error);
}

static char *chip_get_registers(Object *obj, Error **errp)
{
    return DEVICE(obj)->realized ? vidadc_describe_registers(
                                       VIDADC_CHIP(obj)->chip, vidadc_now_ns())
                                 : g_strdup("");
}

static char *chip_get_registers_json(Object *obj, Error **errp)
{
    return DEVICE(obj)->realized
               ? vidadc_registers_json(VIDADC_CHIP(obj)->chip, vidadc_now_ns())
               : g_strdup("[]\n");
}

static char *chip_get_findings(Object *obj, Error **errp)
{
    return DEVICE(obj)->realized ? current_findings(VIDADC_CHIP(obj))
                                 : g_strdup("");
}

static char *chip_get_findings_json(Object *obj, Error **errp)
{
    VidadcChipDevice *s = VIDADC_CHIP(obj);
    g_autoptr(GArray) findings =
        DEVICE(obj)->realized
            ? vidadc_chip_diagnose(s->chip, source_of(s), vidadc_now_ns())
            : vidadc_findings_new();

    return vidadc_findings_json(findings);
}

static char *chip_get_pins(Object *obj, Error **errp)
{
    return DEVICE(obj)->realized
               ? vidadc_chip_describe_pins(VIDADC_CHIP(obj)->chip)
               : g_strdup("");
}

static bool check_address_free(I2CSlave *slave, Error **errp)
{
    BusState *bus = qdev_get_parent_bus(DEVICE(slave));
    BusChild *child;

    QTAILQ_FOREACH (child, &bus->children, sibling) {
        I2CSlave *other = I2C_SLAVE(child->child);

        if (other != slave && other->address == slave->address) {
            error_setg(errp, "address 0x%02x is taken on bus %s, by a %s",
                       slave->address, bus->name,
                       object_get_typename(OBJECT(other)));
            return false;
        }
    }
    return true;
}

static void chip_realize(DeviceState *dev, Error **errp)
{
    VidadcChipDevice *s = VIDADC_CHIP(dev);
    VidadcChipHost host = { .opaque = s,
                            .unimplemented = log_unimplemented,
                            .bus_event = bus_event };
    GError *error = NULL;

    if (!vidadc_chip_set_address(s->chip, I2C_SLAVE(s)->address, &error)) {
        vidadc_propagate(errp, error);
        return;
    }
    if (!vidadc_board_move_to_controller(dev, s->controller, errp) ||
        !check_address_free(I2C_SLAVE(s), errp) ||
        !vidadc_sync_wires_connect(&s->sync, errp)) {
        return;
    }
    if (s->display && !s->source) {
        error_setg(errp, "display=on needs a source");
        return;
    }
    s->outputs_timer = timer_new_ns(QEMU_CLOCK_VIRTUAL, update_outputs, s);
    s->findings_timer = timer_new_ns(QEMU_CLOCK_VIRTUAL, log_new_findings, s);
    vidadc_chip_start(
        s->chip, s->source ? vidadc_source_signal(s->source->source) : NULL,
        &host, vidadc_now_ns());
    s->bus = vidadc_wired_bus(qdev_get_parent_bus(dev));
    if (!vidadc_probe_start(&s->probe, s->chip, errp)) {
        return;
    }
    g_ptr_array_add(s->bus->probes, &s->probe);
    if (s->display) {
        vidadc_pin_display_realize(s);
    }
    vidadc_chip_set_bus_timed(s->chip,
                              vidadc_i2c_bus_is_timed(BUS(s->bus->bus)));
    vidadc_migrate_sbcon(BUS(s->bus->bus)->parent);
    if (s->source) {
        s->source_changed.notify = source_changed;
        notifier_list_add(&s->source->changed, &s->source_changed);
    }
}

static void chip_reset_hold(Object *obj, ResetType type)
{
    VidadcChipDevice *s = VIDADC_CHIP(obj);

    vidadc_reset_sbcon(BUS(s->bus->bus)->parent);
    i2c_end_transfer(s->bus->bus);
    vidadc_chip_reset(s->chip, vidadc_now_ns());
    timer_del(s->findings_timer);
    g_clear_pointer(&s->logged_findings, g_free);
}

static void chip_reset_exit(Object *obj, ResetType type)
{
    update_outputs(obj);
}

static void chip_init(Object *obj)
{
    const VidadcChipModel *model = VIDADC_CHIP_GET_CLASS(obj)->model;

    VIDADC_CHIP(obj)->chip = vidadc_chip_new(model);
    I2C_SLAVE(obj)->address = model->address;
    vidadc_sync_wires_init(&VIDADC_CHIP(obj)->sync, DEVICE(obj),
                           VIDADC_CHIP(obj)->chip);
    for (int i = 0; model->inputs && model->inputs[i]; i++) {
        VidadcChipInput *input = &VIDADC_CHIP(obj)->inputs[i];

        assert(i < VIDADC_CHIP_MAX_INPUTS);
        input->device = VIDADC_CHIP(obj);
        qdev_init_gpio_in_named_with_opaque(DEVICE(obj), set_input, input,
                                            model->inputs[i], 1);
    }
    for (int i = 0; model->outputs && model->outputs[i]; i++) {
        assert(i < VIDADC_CHIP_MAX_OUTPUTS);
        qdev_init_gpio_out_named(DEVICE(obj), &VIDADC_CHIP(obj)->outputs[i],
                                 model->outputs[i], 1);
    }
}

static void chip_finalize(Object *obj)
{
    VidadcChipDevice *s = VIDADC_CHIP(obj);

    if (s->source_changed.notify) {
        notifier_remove(&s->source_changed);
    }
    vidadc_sync_wires_finalize(&s->sync);
    timer_free(s->outputs_timer);
    timer_free(s->findings_timer);
    g_free(s->logged_findings);
    vidadc_chip_free(s->chip);
}

static GBytes *chip_save(void *opaque)
{
    return vidadc_chip_save(VIDADC_CHIP(opaque)->chip);
}

static bool chip_load(void *opaque, GBytes *bytes, GError **error)
{
    VidadcChipDevice *s = opaque;

    /* QEMU has just loaded an address, but the straps decide that. */
    I2C_SLAVE(s)->address = vidadc_chip_address(s->chip);
    vidadc_wired_bus_loaded(s->bus);
    if (!vidadc_chip_load(s->chip, bytes, vidadc_now_ns(), error)) {
        return false;
    }
    update_outputs(s);
    schedule_findings(s);
    return true;
}

static const VMStateDescription chip_vmstate = {
    .name = TYPE_VIDADC_CHIP,
    .version_id = 1,
    .minimum_version_id = 1,
    .fields =
        (const VMStateField[]){ VMSTATE_I2C_SLAVE(parent_obj, VidadcChipDevice),
                                VMSTATE_VIDADC(chip_save, chip_load),
                                VMSTATE_END_OF_LIST() },
};

static const Property chip_properties[] = {
    DEFINE_PROP_UINT64("controller", VidadcChipDevice, controller, 0),
    DEFINE_PROP_BOOL("display", VidadcChipDevice, display, false),
    DEFINE_PROP_STRING("name", VidadcChipDevice, name),
    DEFINE_PROP_STRING("i2c-log", VidadcChipDevice, probe.log_path),
    DEFINE_PROP_STRING("vcd", VidadcChipDevice, probe.vcd_path),
    DEFINE_PROP_LINK("source", VidadcChipDevice, source, TYPE_VIDADC_SOURCE,
                     VidadcSourceObject *),
    DEFINE_PROP_LINK("capture", VidadcChipDevice, capture, TYPE_VIDADC_CAPTURE,
                     DeviceState *),
};

static void chip_class_init(ObjectClass *klass, CompatClassData *data)
{
    DeviceClass *dc = DEVICE_CLASS(klass);
    I2CSlaveClass *sc = I2C_SLAVE_CLASS(klass);

    dc->realize = chip_realize;
    dc->vmsd = &chip_vmstate;
    dc->hotpluggable = false;
    set_bit(DEVICE_CATEGORY_INPUT, dc->categories);
    device_class_set_props(dc, chip_properties);
    RESETTABLE_CLASS(klass)->phases.hold = chip_reset_hold;
    RESETTABLE_CLASS(klass)->phases.exit = chip_reset_exit;
    sc->match_and_add = vidadc_i2c_match_own_address;
    sc->event = chip_event;
    sc->send = chip_send;
    sc->recv = chip_recv;
    vidadc_class_add_properties(klass, vidadc_chip_fault_properties,
                                chip_get_fault, chip_set_fault);
    object_class_property_add_str(klass, "registers", chip_get_registers, NULL);
    object_class_property_set_description(
        klass, "registers", "every register, read without side effects");
    object_class_property_add_str(klass, "registers-json",
                                  chip_get_registers_json, NULL);
    object_class_property_set_description(
        klass, "registers-json", "the number, value, name and fields of each");
    object_class_property_add_str(klass, "poke", NULL, chip_poke);
    object_class_property_set_description(
        klass, "poke", "writes registers, as in '01=53 02=f0', not over I2C");
    object_class_property_add_str(klass, "findings", chip_get_findings, NULL);
    object_class_property_set_description(
        klass, "findings", "what is wrong with the settings, one a line");
    object_class_property_add_str(klass, "findings-json",
                                  chip_get_findings_json, NULL);
    object_class_property_set_description(
        klass, "findings-json", "the findings and notes, with their cures");
}

static void model_class_init(ObjectClass *klass, CompatClassData *data)
{
    const VidadcChipModel *model = data;

    VIDADC_CHIP_CLASS(klass)->model = model;
    DEVICE_CLASS(klass)->desc = model->description;
    vidadc_class_add_properties(klass, model->properties, chip_get, chip_set);
    if (model->outputs) {
        object_class_property_add_str(klass, "pins", chip_get_pins, NULL);
        object_class_property_set_description(
            klass, "pins",
            "the clock and pulse outputs, as a scope shows them");
    }
}

static void register_chip_types(void)
{
    static const TypeInfo chip_type = {
        .name = TYPE_VIDADC_CHIP,
        .parent = TYPE_I2C_SLAVE,
        .abstract = true,
        .instance_size = sizeof(VidadcChipDevice),
        .instance_init = chip_init,
        .instance_finalize = chip_finalize,
        .class_size = sizeof(VidadcChipClass),
        .class_init = chip_class_init,
    };

    type_register_static(&chip_type);
    for (int i = 0; vidadc_chip_models[i]; i++) {
        type_register_static(&(TypeInfo){
            .name = vidadc_chip_models[i]->name,
            .parent = TYPE_VIDADC_CHIP,
            .class_init = model_class_init,
            .class_data = (void *)vidadc_chip_models[i],
        });
    }
}

type_init(register_chip_types)
