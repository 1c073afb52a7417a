/* SPDX-License-Identifier: MIT */
#include "debug/names.h"

#include <inttypes.h>

#include "capture/capture-regs.h"
#include "chip/chip-impl.h"

const VidadcRegisterName *vidadc_register_names(const VidadcChip *chip)
{
    return chip->model->details->registers;
}

/* NULL unless it has a name. */
static const VidadcRegisterName *find_name(const VidadcChip *chip, int address)
{
    const VidadcRegisterName *row = vidadc_register_find(chip->model, address);

    return row && row->name ? row : NULL;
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

typedef void AddRegister(GString *dump, const VidadcChip *chip, int address,
                         uint8_t value);

/* Only the first status byte can be had without changing it. */
static GString *dump_registers(VidadcChip *chip, int64_t now_ns,
                               AddRegister *add)
{
    const VidadcChipOps *ops = chip->model->ops;
    GString *dump = g_string_new(NULL);

    for (int address = 0; address <= chip->model->details->last_register;
         address++) {
        add(dump, chip, address, ops->peek(chip, (uint8_t)address, now_ns));
    }
    if (ops->peek_status) {
        add(dump, chip, VIDADC_STATUS_BYTE, ops->peek_status(chip, now_ns));
    }
    return dump;
}

static void add_line(GString *dump, const VidadcChip *chip, int address,
                     uint8_t value)
{
    g_autofree char *line = vidadc_describe_register(chip, address, value);

    g_string_append_printf(dump, "%s\n", line);
}

char *vidadc_describe_registers(VidadcChip *chip, int64_t now_ns)
{
    return g_string_free(dump_registers(chip, now_ns, add_line), false);
}

/* The names are C's identifiers, so none needs escaping. */
static void add_object(GString *json, const VidadcChip *chip, int address,
                       uint8_t value)
{
    const VidadcRegisterName *row = find_name(chip, address);

    g_string_append_printf(json, "%s{\"number\": %d, \"value\": %d, \"name\": ",
                           json->len ? ",\n " : "[", address, value);
    if (row) {
        g_string_append_printf(json, "\"%s\"", row->name);
    } else {
        g_string_append(json, "null");
    }
    g_string_append(json, ", \"fields\": {");
    for (int i = 0;
         row && i < VIDADC_MAX_REGISTER_FIELDS && row->fields[i].name; i++) {
        g_string_append_printf(json, "%s\"%s\": %u", i ? ", " : "",
                               row->fields[i].name,
                               vidadc_field_get(value, row->fields[i].mask));
    }
    g_string_append(json, "}}");
}

char *vidadc_registers_json(VidadcChip *chip, int64_t now_ns)
{
    GString *json = dump_registers(chip, now_ns, add_object);

    return g_string_free(g_string_append(json, "]\n"), false);
}

char *vidadc_describe_bus_detail(const VidadcChip *chip,
                                 const VidadcBusEvent *event)
{
    GString *text = g_string_new(NULL);

    if (event->kind == VIDADC_BUS_STOP) {
        g_string_assign(text, "stop");
    } else if (event->kind == VIDADC_BUS_RESET) {
        g_string_assign(text, "chip resets");
    } else if (event->kind == VIDADC_BUS_START) {
        g_string_printf(text, "start %02x for %s", event->byte >> 1,
                        event->byte & 1 ? "reading" : "writing");
    } else if (event->target == VIDADC_NO_REGISTER) {
        g_string_printf(text, "%02x", event->byte);
    } else {
        g_autofree char *access =
            vidadc_describe_register(chip, event->target, event->byte);

        g_string_assign(text, access);
    }
    if (event->nacked) {
        g_string_append(text, " NACK");
    }
    if (event->fault) {
        g_string_append_printf(text, " (fault %s)", event->fault);
    }
    return g_string_free(text, false);
}

char *vidadc_describe_bus_event(const VidadcChip *chip,
                                const VidadcBusEvent *event)
{
    g_autofree char *detail = vidadc_describe_bus_detail(chip, event);

    return g_strconcat(event->kind == VIDADC_BUS_READ    ? "read "
                       : event->kind == VIDADC_BUS_WRITE ? "write "
                                                         : "",
                       detail, NULL);
}

void vidadc_log_line(FILE *log, int64_t time_ns, const char *text)
{
    (void)fprintf(log, "%" PRId64 ".%09" PRId64 " %s\n",
                  time_ns / VIDADC_NS_PER_S, time_ns % VIDADC_NS_PER_S, text);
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
