/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "qemu/osdep.h"
#include "qapi/error.h"
#include "qemu/error-report.h"
#include "system/system.h"
#include "core/output-file.h"
#include "debug/names.h"
#include "devices.h"
#include "trace.h"

char *vidadc_probe_describe(const VidadcProbe *probe,
                            const VidadcProbeRecord *record)
{
    g_autofree char *access = NULL;

    if (!record->poked) {
        return vidadc_describe_bus_event(probe->chip, &record->event);
    }
    access = vidadc_describe_register(probe->chip, record->event.target,
                                      record->event.byte);
    return g_strconcat("poke ", access, NULL);
}

static void add_record(VidadcProbe *probe, const char *chip_name,
                       VidadcBusEvent event, bool poked)
{
    int64_t now_ns = vidadc_now_ns();
    VidadcProbeRecord *record =
        &probe->records[probe->record_count++ % VIDADC_PROBE_RECORDS];
    g_autofree char *text = NULL;

    *record = (VidadcProbeRecord){ now_ns, event, poked };
    if (probe->log || trace_event_get_state_backends(TRACE_VIDADC_I2C)) {
        text = vidadc_probe_describe(probe, record);
        trace_vidadc_i2c(chip_name, now_ns, text);
    }
    if (probe->log) {
        (void)fprintf(probe->log, "%" PRId64 ".%09" PRId64 " %s\n",
                      now_ns / VIDADC_NS_PER_S, now_ns % VIDADC_NS_PER_S, text);
    }
}

void vidadc_probe_event(VidadcProbe *probe, const char *chip_name,
                        const VidadcBusEvent *event)
{
    if (probe->vcd) {
        vidadc_vcd_bus_event(probe->vcd, event, vidadc_now_ns());
    }
    probe->transfers += event->kind == VIDADC_BUS_START;
    add_record(probe, chip_name, *event, false);
}

void vidadc_probe_poke(VidadcProbe *probe, const char *chip_name,
                       VidadcWrite write)
{
    add_record(probe, chip_name,
               (VidadcBusEvent){ .kind = VIDADC_BUS_WRITE,
                                 .byte = write.value,
                                 .target = write.address },
               true);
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

bool vidadc_probe_start(VidadcProbe *probe, VidadcChip *chip, Error **errp)
{
    probe->chip = chip;
    if (!open_output(probe->log_path, &probe->log, errp) ||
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
    object_property_add_uint64_ptr(
        OBJECT(container_of(probe, VidadcChipDevice, probe)), "transfers",
        &probe->transfers, OBJ_PROP_FLAG_READ);
    probe->exit.notify = finish;
    qemu_add_exit_notifier(&probe->exit);
    return true;
}
