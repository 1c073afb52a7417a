/* SPDX-License-Identifier: MIT */
/* Findings as callers get them: an array, lines of text, or JSON. */
#include "instruments/diagnosis.h"

#define SCL_TOLERANCE_PERCENT 2

const char *const vidadc_severity_names[] = {
    [VIDADC_SEVERITY_NOTE] = "note",
    [VIDADC_SEVERITY_WARNING] = "warning",
    [VIDADC_SEVERITY_ERROR] = "error",
    NULL,
};

const char *const vidadc_finding_ids[] = {
#define FINDING(name, id, ...) id,
#include "instruments/finding-rows.inc"
    NULL,
};

static void clear_finding(gpointer data)
{
    g_free(((VidadcFinding *)data)->text);
}

GArray *vidadc_findings_new(void)
{
    GArray *findings = g_array_new(false, false, sizeof(VidadcFinding));

    g_array_set_clear_func(findings, clear_finding);
    return findings;
}

static void check_bus_speed(VidadcDiagnosis *diagnosis, const VidadcChip *chip)
{
    int64_t rated_hz = chip->model->details->max_scl_hz;
    int64_t hz = vidadc_bus_speed_hz(&chip->bus_speed);

    if (rated_hz && hz * 100 > rated_hz * (100 + SCL_TOLERANCE_PERCENT)) {
        vidadc_report(diagnosis, FINDING_BUS_SPEED, VIDADC_SEVERITY_NOTE,
                      vidadc_cure_advice("slow the bus down"),
                      "SCL has run at %.0f kHz or more, and the chip is rated "
                      "for %.0f kHz",
                      (double)hz / 1000, (double)rated_hz / 1000);
    }
}

GArray *vidadc_chip_diagnose(const VidadcChip *chip, const VidadcSource *source,
                             int64_t now_ns)
{
    g_autofree VidadcChip *copy = g_memdup2(chip, chip->model->ops->size);
    VidadcDiagnosis diagnosis = {
        .chip = copy,
        .source =
            source && chip->signal->ops ? vidadc_source_plan(source) : NULL,
        .now_ns = now_ns,
        .findings = vidadc_findings_new(),
    };

    copy->host = (VidadcChipHost){ 0 };
    chip->model->ops->diagnose(&diagnosis);
    check_bus_speed(&diagnosis, chip);
    return diagnosis.findings;
}

char *vidadc_chip_findings(VidadcChip *chip, const VidadcSource *source,
                           int64_t now_ns)
{
    g_autoptr(GArray) findings = vidadc_chip_diagnose(chip, source, now_ns);
    GString *lines = g_string_new(NULL);

    for (guint i = 0; i < findings->len; i++) {
        const VidadcFinding *finding =
            &g_array_index(findings, VidadcFinding, i);

        if (finding->severity != VIDADC_SEVERITY_NOTE) {
            g_string_append_printf(lines, "%s: %s\n", finding->id,
                                   finding->text);
        }
    }
    return g_string_free(lines, false);
}

static void append_json_text(GString *json, const char *text)
{
    for (const guchar *at = (const guchar *)text; *at; at++) {
        if (*at < ' ' || *at == '"' || *at == '\\') {
            g_string_append_printf(json, "\\u%04x", *at);
        } else {
            g_string_append_c(json, (char)*at);
        }
    }
}

static void append_json_finding(GString *json, const VidadcFinding *finding)
{
    g_string_append_printf(
        json, "{\"id\": \"%s\", \"severity\": \"%s\", \"text\": \"",
        finding->id, vidadc_severity_names[finding->severity]);
    append_json_text(json, finding->text);
    g_string_append(json, "\", \"writes\": [");
    for (int i = 0; i < finding->write_count; i++) {
        g_string_append_printf(json, "%s{\"register\": %d, \"value\": %d}",
                               i ? ", " : "", finding->writes[i].address,
                               finding->writes[i].value);
    }
    g_string_append(json, "]}");
}

char *vidadc_findings_json(const GArray *findings)
{
    GString *json = g_string_new("[");

    for (guint i = 0; i < findings->len; i++) {
        g_string_append(json, i ? ",\n " : "");
        append_json_finding(json, &g_array_index(findings, VidadcFinding, i));
    }
    return g_string_free(g_string_append(json, "]\n"), false);
}
