/* SPDX-License-Identifier: MIT */
#include "digitize/bus-outputs.h"

#include "core/error.h"
#include "core/output-file.h"
#include "debug/names.h"
#include "util/fd.h"
#include "util/user-files.h"

/* Of a longer pause, the waveforms have sync only for so long at its end. */
#define DRAWN_PAUSE_NS VIDADC_NS_PER_S

bool bus_outputs_claim(const BusOutputs *outputs, GError **error)
{
    return user_files_claim_output("--i2c-log", outputs->log_path,
                                   OUTPUT_I2C_LOG, error) &&
           user_files_claim_output("--vcd", outputs->vcd_path, OUTPUT_WAVEFORMS,
                                   error);
}

static bool open_file(const char *path, FILE **file, GError **error)
{
    *file = path ? vidadc_output_open(path) : NULL;
    return !path || *file || fd_fail(error, path);
}

bool bus_outputs_open(BusOutputs *outputs, VidadcDigitizer *adc, GError **error)
{
    outputs->adc = adc;
    if (!open_file(outputs->log_path, &outputs->log, error) ||
        !open_file(outputs->vcd_path, &outputs->vcd_file, error)) {
        return false;
    }
    if (outputs->vcd_file) {
        outputs->vcd =
            vidadc_vcd_new(outputs->vcd_file, vidadc_digitizer_chip(adc), 0);
    }
    return true;
}

static void draw_sync(BusOutputs *outputs, int64_t now_ns)
{
    outputs->drawn_ns = MAX(outputs->drawn_ns, now_ns - DRAWN_PAUSE_NS);
    while (outputs->drawn_ns <= now_ns) {
        outputs->drawn_ns = vidadc_vcd_run(outputs->vcd, outputs->drawn_ns);
    }
}

void bus_outputs_add(void *opaque, const VidadcBusEvent *event)
{
    BusOutputs *outputs = opaque;
    int64_t now_ns = vidadc_digitizer_now_ns(outputs->adc);

    if (outputs->vcd) {
        draw_sync(outputs, now_ns);
        vidadc_vcd_bus_event(outputs->vcd, event, now_ns);
    }
    if (outputs->log) {
        g_autofree char *text = vidadc_describe_bus_event(
            vidadc_digitizer_chip(outputs->adc), event);

        vidadc_log_line(outputs->log, now_ns, text);
    }
}

static bool close_file(const char *path, FILE **file, GError **error)
{
    bool failed = *file && ferror(*file);

    failed |= *file && fclose(g_steal_pointer(file));
    return !failed || vidadc_fail(error, "cannot write all of '%s'", path);
}

bool bus_outputs_close(BusOutputs *outputs, GError **error)
{
    bool has_log;

    if (outputs->vcd) {
        int64_t now_ns = vidadc_digitizer_now_ns(outputs->adc);

        draw_sync(outputs, now_ns);
        vidadc_vcd_finish(g_steal_pointer(&outputs->vcd), now_ns);
    }
    has_log = close_file(outputs->log_path, &outputs->log, error);
    return close_file(outputs->vcd_path, &outputs->vcd_file,
                      has_log ? error : NULL) &&
           has_log;
}

void bus_outputs_clear(BusOutputs *outputs)
{
    bus_outputs_close(outputs, NULL);
    g_free(outputs->log_path);
    g_free(outputs->vcd_path);
}
