/* SPDX-License-Identifier: MIT */
#include "instruments/diagnosis.h"

#include <string.h>

void vidadc_cure_add(VidadcCure *cure, int address, int value)
{
    g_assert(cure->count < VIDADC_MAX_WRITES);
    cure->writes[cure->count++] =
        (VidadcWrite){ (uint8_t)address, (uint8_t)value };
}

static uint8_t with_field(uint8_t value, uint32_t mask, int field)
{
    return (uint8_t)((value & ~mask) |
                     vidadc_field_make((uint32_t)field, mask));
}

void vidadc_cure_set(VidadcCure *cure, const VidadcDiagnosis *diagnosis,
                     int address, uint32_t mask, int field)
{
    uint8_t now =
        vidadc_chip_peek(diagnosis->chip, (uint8_t)address, diagnosis->now_ns);

    for (VidadcWrite *write = cure->writes; write < cure->writes + cure->count;
         write++) {
        if (write->address == address) {
            write->value = with_field(write->value, mask, field);
            return;
        }
    }
    if (with_field(now, mask, field) != now) {
        vidadc_cure_add(cure, address, with_field(now, mask, field));
    }
}

VidadcCure vidadc_cure_field(const VidadcDiagnosis *diagnosis, int address,
                             uint32_t mask, int field)
{
    VidadcCure cure = { 0 };

    vidadc_cure_set(&cure, diagnosis, address, mask, field);
    return cure;
}

static void describe_cure(GString *text, const VidadcCure *cure)
{
    if (!cure->count) {
        if (cure->otherwise) {
            g_string_append_printf(text, "; %s", cure->otherwise);
        }
        return;
    }
    g_string_append(text, "; write ");
    if (cure->has_number) {
        g_string_append_printf(text, "%d (", cure->number);
    }
    for (int i = 0; i < cure->count; i++) {
        g_string_append_printf(text, "%s%02x=%02x", i ? " " : "",
                               cure->writes[i].address, cure->writes[i].value);
    }
    g_string_append(text, cure->has_number ? ")" : "");
}

VidadcTrial vidadc_trial(const VidadcDiagnosis *diagnosis)
{
    VidadcTrial trial = *diagnosis;

    trial.chip = g_memdup2(diagnosis->chip, diagnosis->chip->model->ops->size);
    trial.findings = NULL;
    return trial;
}

void vidadc_trial_clear(VidadcTrial *trial)
{
    g_free(trial->chip);
}

/* Straight to the model, past the port and its injected faults. */
void vidadc_cure_apply(const VidadcDiagnosis *diagnosis, const VidadcCure *cure)
{
    VidadcChip *chip = diagnosis->chip;
    const VidadcChipOps *ops = chip->model->ops;

    for (int i = 0; i < cure->count; i++) {
        ops->i2c_start(chip, false, diagnosis->now_ns);
        ops->i2c_write(chip, cure->writes[i].address, diagnosis->now_ns);
        ops->i2c_write(chip, cure->writes[i].value, diagnosis->now_ns);
        ops->i2c_stop(chip);
    }
}

bool vidadc_report(VidadcDiagnosis *diagnosis, VidadcFindingId id,
                   VidadcSeverity severity, VidadcCure cure, const char *format,
                   ...)
{
    VidadcFinding finding = { .id = vidadc_finding_ids[id],
                              .severity = severity,
                              .write_count = cure.count };
    GString *text = g_string_new(NULL);
    va_list arguments;

    va_start(arguments, format);
    g_string_append_vprintf(text, format, arguments);
    va_end(arguments);
    describe_cure(text, &cure);
    finding.text = g_string_free(text, false);
    memcpy(finding.writes, cure.writes, sizeof(finding.writes));
    g_array_append_val(diagnosis->findings, finding);
    vidadc_cure_apply(diagnosis, &cure);
    return cure.count;
}
