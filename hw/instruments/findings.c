/* SPDX-License-Identifier: MIT */
/* Findings as callers get them: an array, lines of text, or JSON. */
#include "instruments/diagnosis.h"

const char *const vidadc_severity_names[] = {
    [VIDADC_SEVERITY_NOTE] = "note",
    [VIDADC_SEVERITY_WARNING] = "warning",
    [VIDADC_SEVERITY_ERROR] = "error",
    NULL,
};

const char *const vidadc_finding_ids[] = {
    [FINDING_BLANKING] = "blanking",
    [FINDING_CHARGE_PUMP] = "charge-pump",
    [FINDING_CLAMP_IN_PICTURE] = "clamp-in-picture",
    [FINDING_CLAMP_IN_SYNC] = "clamp-in-sync",
    [FINDING_CLAMP_LEVEL] = "clamp-level",
    [FINDING_CLAMP_MISSING] = "clamp-missing",
    [FINDING_CLAMP_ON_EDGE] = "clamp-on-edge",
    [FINDING_CLAMP_TOO_SHORT] = "clamp-too-short",
    [FINDING_CLIPPING] = "clipping",
    [FINDING_CLOCK_SELECT] = "clock-select",
    [FINDING_COAST_IN_PICTURE] = "coast-in-picture",
    [FINDING_COPY_PROTECTION] = "copy-protection",
    [FINDING_DIVIDER_MISMATCH] = "divider-mismatch",
    [FINDING_DIVIDER_NOT_LATCHED] = "divider-not-latched",
    [FINDING_FIELD_RATE] = "field-rate",
    [FINDING_FREE_RUNNING] = "free-running",
    [FINDING_HS_POSITION] = "hs-position",
    [FINDING_LEVELS] = "levels",
    [FINDING_LINE_COUNT_INVALID] = "line-count-invalid",
    [FINDING_LINE_RATE] = "line-rate",
    [FINDING_LOCK_MODE] = "lock-mode",
    [FINDING_LUMA_DELAY] = "luma-delay",
    [FINDING_NO_COAST] = "no-coast",
    [FINDING_NO_FLYWHEEL] = "no-flywheel",
    [FINDING_NO_REGISTER] = "no-register",
    [FINDING_NO_SUPPRESSION] = "no-suppression",
    [FINDING_OUTPUT_FORMAT] = "output-format",
    [FINDING_OUTPUTS_OFF] = "outputs-off",
    [FINDING_OVERSAMPLING] = "oversampling",
    [FINDING_PHASE_DRIFT] = "phase-drift",
    [FINDING_PHASE_ON_EDGE] = "phase-on-edge",
    [FINDING_PHASE_SHIFTS_PICTURE] = "phase-shifts-picture",
    [FINDING_PLL_UNLOCKED] = "pll-unlocked",
    [FINDING_POWERED_DOWN] = "powered-down",
    [FINDING_READ_ONLY] = "read-only",
    [FINDING_RESERVED_BITS] = "reserved-bits",
    [FINDING_SEPARATOR_THRESHOLD] = "separator-threshold",
    [FINDING_SHORT_LINE] = "short-line",
    [FINDING_SOG_THRESHOLD] = "sog-threshold",
    [FINDING_SPEED_GRADE] = "speed-grade",
    [FINDING_SYNC_LEVEL] = "sync-level",
    [FINDING_SYNC_POLARITY] = "sync-polarity",
    [FINDING_SYNC_SELECT] = "sync-select",
    [FINDING_SYNC_WIDTH] = "sync-width",
    [FINDING_VALUE_NOT_ALLOWED] = "value-not-allowed",
    [FINDING_VCO_RANGE] = "vco-range",
    [FINDING_VSYNC_OFFSET] = "vsync-offset",
    [FINDING_IDS] = NULL,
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
