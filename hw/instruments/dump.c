/* SPDX-License-Identifier: MIT */
#include "debug/names.h"

#include "capture/capture-regs.h"
#include "chip/chip-impl.h"

const VidadcRegisterName *vidadc_register_names(const VidadcChip *chip)
{
    return chip->model->ops->names;
}

static const VidadcRegisterName *find_name(const VidadcChip *chip, int address)
{
    const VidadcRegisterName *entry = vidadc_register_names(chip);

    while (entry->name && entry->address != address) {
        entry++;
    }
    return entry->name ? entry : NULL;
}

char *vidadc_describe_register(const VidadcChip *chip, int address,
                               uint8_t value)
{
    const VidadcRegisterName *entry = find_name(chip, address);
    GString *text = g_string_new(NULL);

    if (address >= VIDADC_STATUS_BYTE) {
        g_string_printf(text, "s%d=%02x", address - VIDADC_STATUS_BYTE, value);
    } else {
        g_string_printf(text, "%02x=%02x", address, value);
    }
    if (entry) {
        g_string_append_printf(text, " %s", entry->name);
        for (int i = 0; i < VIDADC_MAX_REGISTER_FIELDS && entry->fields[i].name;
             i++) {
            g_string_append_printf(
                text, " %s=%u", entry->fields[i].name,
                vidadc_field_get(value, entry->fields[i].mask));
        }
    }
    return g_string_free(text, false);
}

static void add_line(GString *dump, const VidadcChip *chip, int address,
                     uint8_t value)
{
    g_autofree char *line = vidadc_describe_register(chip, address, value);

    g_string_append_printf(dump, "%s\n", line);
}

char *vidadc_describe_registers(VidadcChip *chip, int64_t now_ns)
{
    const VidadcChipOps *ops = chip->model->ops;
    GString *dump = g_string_new(NULL);

    for (int address = 0; address <= UINT8_MAX; address++) {
        if (ops->register_kind(chip, (uint8_t)address) !=
            VIDADC_REGISTER_ABSENT) {
            add_line(dump, chip, address,
                     ops->peek(chip, (uint8_t)address, now_ns));
        }
    }
    if (ops->peek_status) {
        add_line(dump, chip, VIDADC_STATUS_BYTE,
                 ops->peek_status(chip, now_ns));
    }
    return g_string_free(dump, false);
}

char *vidadc_describe_bus_event(const VidadcChip *chip,
                                const VidadcBusEvent *event)
{
    const char *verb = event->kind == VIDADC_BUS_READ ? "read" : "write";
    GString *text = g_string_new(NULL);

    if (event->kind == VIDADC_BUS_STOP) {
        g_string_assign(text, "stop");
    } else if (event->kind == VIDADC_BUS_RESET) {
        g_string_assign(text, "chip resets");
    } else if (event->kind == VIDADC_BUS_START) {
        g_string_printf(text, "start %02x for %s", event->byte >> 1,
                        event->byte & 1 ? "reading" : "writing");
    } else if (event->target == VIDADC_NO_REGISTER) {
        g_string_printf(text, "%s %02x", verb, event->byte);
    } else {
        g_autofree char *access =
            vidadc_describe_register(chip, event->target, event->byte);

        g_string_printf(text, "%s %s", verb, access);
    }
    if (event->nacked) {
        g_string_append(text, " NACK");
    }
    if (event->fault) {
        g_string_append_printf(text, " (fault %s)", event->fault);
    }
    return g_string_free(text, false);
}

const char *vidadc_capture_register_name(uint32_t offset)
{
#define NAME(name) [VIDADC_CAP_##name / 4] = #name
    /* clang-format off */
    static const char *const names[] = {
        NAME(ID), NAME(VERSION), NAME(CONTROL), NAME(IRQ_STATUS),
        NAME(IRQ_ENABLE), NAME(SYNC_STATUS), NAME(LINE_PERIOD_PS),
        NAME(HSYNC_WIDTH_PS), NAME(FIELD_HALF_LINES), NAME(VSYNC_HALF_LINES),
        NAME(CLOCKS_PER_LINE), NAME(HSOUT_CLOCKS), NAME(VSYNC_DELAY_PS),
        NAME(INPUT), NAME(CROP_ORIGIN), NAME(CROP_SIZE), NAME(OUTPUT),
        NAME(STRIDE), NAME(QUEUE_ADDR_LO), NAME(QUEUE_ADDR_HI),
        NAME(QUEUE_PUSH), NAME(QUEUE_LEVEL), NAME(DONE_STATUS),
        NAME(DONE_SEQUENCE), NAME(DONE_POP), NAME(CLAMP_OUT), NAME(COAST_OUT),
        NAME(I2C_PRESCALE_LO), NAME(I2C_PRESCALE_HI), NAME(I2C_CONTROL),
        NAME(I2C_DATA), NAME(I2C_COMMAND),
    };
    /* clang-format on */

    if (offset - VIDADC_CAP_MATRIX < 4 * VIDADC_CAP_MATRIX_WORDS) {
        return "MATRIX";
    }
    return offset / 4 < G_N_ELEMENTS(names) && names[offset / 4]
               ? names[offset / 4]
               : "unused";
}
