/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "qemu/osdep.h"
#include "qapi/error.h"
#include "qemu/error-report.h"
#include "system/system.h"
#include "core/output-file.h"
#include "debug/names.h"
#include "../devices.h"
#include "../trace.h"

char *vidadc_probe_describe(const VidadcProbe *probe,
                            const VidadcProbeRecord *record)
{
    const VidadcBusEvent *event = &record->event;
    bool begins = record->poked || event->kind == VIDADC_BUS_START ||
                  event->kind == VIDADC_BUS_RESET;
    bool is_named = begins && record->device &&
                    (record->is_clash || record->chip != probe->chip);
    g_autofree char *text =
        record->poked ? vidadc_describe_bus_detail(record->chip, event)
                      : vidadc_describe_bus_event(record->chip, event);

    return g_strconcat(record->poked ? "poke " : "", text,
                       is_named ? " on " : NULL, record->device, NULL);
}

static void add_record(VidadcProbe *probe, const VidadcProbeRecord *record,
                       bool is_traced)
{
    int64_t now_ns = record->time_ns;
    g_autofree char *text =
        probe->log || is_traced ? vidadc_probe_describe(probe, record) : NULL;

    probe->records[probe->record_count++ % VIDADC_PROBE_RECORDS] = *record;
    if (probe->vcd && !record->poked) {
        vidadc_vcd_bus_event(probe->vcd, &record->event, now_ns);
    }
    if (is_traced) {
        trace_vidadc_i2c(vidadc_device_name(DEVICE(
                             container_of(probe, VidadcChipDevice, probe))),
                         now_ns, text);
    }
    if (probe->log) {
        vidadc_log_line(probe->log, now_ns, text);
    }
}

void vidadc_probes_add(const GPtrArray *probes, VidadcProbeRecord record)
{
    record.time_ns = vidadc_now_ns();
    for (guint i = 0; i < probes->len; i++) {
        VidadcProbe *probe = probes->pdata[i];

        /* Once, and under the name of the digitizer that it is for */
        add_record(probe, &record,
                   trace_event_get_state_backends(TRACE_VIDADC_I2C) &&
                       (record.chip ? record.chip == probe->chip : !i));
    }
}

static void draw_sync(void *opaque)
{
    VidadcProbe *probe = opaque;

    timer_mod(&probe->vcd_timer, vidadc_vcd_run(probe->vcd, vidadc_now_ns()));
}

static bool open_output(const char *path, FILE **file, Error **errp)
{
    *file = path ? vidadc_output_open(path) : NULL;
    if (path && !*file) {
        error_setg_file_open(errp, errno, path);
        return false;
    }
    return true;
}

static void close_output(const char *path, FILE **file)
{
    if (*file) {
        bool failed = ferror(*file);

        if (fclose(g_steal_pointer(file)) || failed) {
            error_report("could not write all of '%s'", path);
        }
    }
}

static void finish(Notifier *notifier, void *data)
{
    VidadcProbe *probe = container_of(notifier, VidadcProbe, exit);

    if (probe->vcd) {
        timer_del(&probe->vcd_timer);
        vidadc_vcd_finish(g_steal_pointer(&probe->vcd), vidadc_now_ns());
    }
    close_output(probe->vcd_path, &probe->vcd_file);
    close_output(probe->log_path, &probe->log);
}

/* The harness sets the last two once, before the first transfer. */
static void add_counters(VidadcChipDevice *chip)
{
    VidadcFault *nack = &chip->bus->nack;

    object_property_add_uint64_ptr(OBJECT(chip), "transfers",
                                   &chip->probe.transfers, OBJ_PROP_FLAG_READ);
    object_property_add_uint64_ptr(OBJECT(chip), "bus-transfers",
                                   &chip->bus->transfers, OBJ_PROP_FLAG_READ);
    object_property_add_uint64_ptr(OBJECT(chip), "bus-nack-start",
                                   (uint64_t *)&nack->start,
                                   OBJ_PROP_FLAG_READWRITE);
    object_property_add_uint64_ptr(OBJECT(chip), "bus-nack-length",
                                   (uint64_t *)&nack->length,
                                   OBJ_PROP_FLAG_READWRITE);
}

/* -global gives every chip the same path. */
static bool claim_vcd_path(const char *path, Error **errp)
{
    static GSList *claimed;

    if (g_slist_find_custom(claimed, path, (GCompareFunc)strcmp)) {
        error_setg(errp,
                   "another chip writes its waveforms to '%s'; name a file for "
                   "one chip, with -set device.ID.vcd=FILE",
                   path);
        return false;
    }
    claimed = g_slist_prepend(claimed, g_strdup(path));
    return true;
}

bool vidadc_probe_start(VidadcProbe *probe, VidadcChip *chip, Error **errp)
{
    probe->chip = chip;
    if ((probe->vcd_path && !claim_vcd_path(probe->vcd_path, errp)) ||
        !open_output(probe->log_path, &probe->log, errp) ||
        !open_output(probe->vcd_path, &probe->vcd_file, errp)) {
        close_output(probe->log_path, &probe->log);
        return false;
    }
    if (probe->log) {
        setlinebuf(probe->log);
    }
    if (probe->vcd_file) {
        probe->vcd = vidadc_vcd_new(probe->vcd_file, chip, vidadc_now_ns());
        timer_init_ns(&probe->vcd_timer, QEMU_CLOCK_VIRTUAL, draw_sync, probe);
        timer_mod(&probe->vcd_timer, vidadc_now_ns());
    }
    add_counters(container_of(probe, VidadcChipDevice, probe));
    probe->exit.notify = finish;
    qemu_add_exit_notifier(&probe->exit);
    return true;
}
