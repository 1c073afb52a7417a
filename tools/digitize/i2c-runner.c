/* SPDX-License-Identifier: MIT */
#include "digitize/i2c-runner.h"

#include "core/error.h"

#define BYTE_NS 90000 /* nine bits at 100 kHz */
#define MAX_SCRIPT_HOURS 24

typedef struct Bus {
    VidadcChip *chip;
    int64_t now_ns;
} Bus;

/* Sends one message, or receives it into @received. */
static bool exchange(Bus *bus, const Message *message, uint8_t *received,
                     GError **error)
{
    uint8_t address = vidadc_chip_address(bus->chip);
    const char *name = vidadc_chip_model(bus->chip)->name;

    bus->now_ns += BYTE_NS;
    if (message->address != address ||
        !vidadc_chip_i2c_start(bus->chip, message->reading, bus->now_ns)) {
        return vidadc_fail(error,
                           "nothing answers at 0x%02x; the %s is at 0x%02x",
                           message->address, name, address);
    }
    for (unsigned i = 0; i < message->length; i++) {
        bus->now_ns += BYTE_NS;
        if (received) {
            received[i] = vidadc_chip_i2c_read(bus->chip, bus->now_ns);
        } else if (!vidadc_chip_i2c_write(bus->chip, message->data[i],
                                          bus->now_ns)) {
            return vidadc_fail(error, "the %s does not acknowledge %s 0x%02x",
                               name, i ? "byte" : "register", message->data[i]);
        }
    }
    return true;
}

static void print_read(GString *output, const uint8_t *bytes, unsigned length,
                       ReadStyle style)
{
    if (style == READ_WORD) {
        g_string_append_printf(output, "0x%02x%02x\n", bytes[1], bytes[0]);
        return;
    }
    for (unsigned i = 0; i < length; i++) {
        g_string_append_printf(output, "0x%02x%c", bytes[i],
                               i + 1 < length ? ' ' : '\n');
    }
}

static bool transfer(Bus *bus, const Step *step, GString *output,
                     GError **error)
{
    for (guint i = 0; i < step->messages->len; i++) {
        const Message *message = &g_array_index(step->messages, Message, i);
        g_autofree uint8_t *received =
            message->reading ? g_malloc0(message->length + 2) : NULL;

        if (!exchange(bus, message, received, error)) {
            return false;
        }
        if (received) {
            print_read(output, received, message->length, step->style);
        }
    }
    vidadc_chip_i2c_stop(bus->chip);
    return true;
}

/* Reads the one or two registers that @write is for. */
static bool read_same(Bus *bus, const Message *write, unsigned *value,
                      GError **error)
{
    Message base = { write->address, false, 1, write->data };
    Message read = { write->address, true, write->length - 1, NULL };
    uint8_t bytes[2] = { 0 };

    if (!exchange(bus, &base, NULL, error) ||
        !exchange(bus, &read, bytes, error)) {
        return false;
    }
    vidadc_chip_i2c_stop(bus->chip);
    *value = bytes[0] | (unsigned)bytes[1] << 8;
    return true;
}

/* i2cset with -m or -r. */
static bool set_with_reads(Bus *bus, const Step *step, GString *output,
                           GError **error)
{
    Message write = g_array_index(step->messages, Message, 0);
    int digits = 2 * ((int)write.length - 1);
    unsigned value =
        write.data[1] | (write.length > 2 ? write.data[2] << 8 : 0);
    unsigned seen = 0;
    uint8_t data[3] = { write.data[0] };

    if (step->kind == STEP_SET_BITS) {
        if (!read_same(bus, &write, &seen, error)) {
            return false;
        }
        value = (value & step->mask) | (seen & ~step->mask);
    }
    data[1] = (uint8_t)value;
    data[2] = (uint8_t)(value >> 8);
    write.data = data;
    if (!exchange(bus, &write, NULL, error)) {
        return false;
    }
    vidadc_chip_i2c_stop(bus->chip);
    if (step->read_back && !read_same(bus, &write, &seen, error)) {
        return false;
    }
    if (step->read_back && seen == value) {
        g_string_append_printf(
            output, "Value 0x%0*x written, readback matched\n", digits, value);
    } else if (step->read_back) {
        g_string_append_printf(
            output,
            "Warning - data mismatch - wrote 0x%0*x, read back 0x%0*x\n",
            digits, value, digits, seen);
    }
    return true;
}

/* A dump records a state, so status and untouched spare registers are left out.
 */
static bool restore_cell(Bus *bus, const Step *step, GError **error)
{
    Message write = g_array_index(step->messages, Message, 0);
    VidadcRegisterKind kind =
        vidadc_chip_register_kind(bus->chip, write.data[0]);

    if (kind == VIDADC_REGISTER_WRITABLE ||
        (kind == VIDADC_REGISTER_UNKNOWN &&
         write.data[1] !=
             vidadc_chip_peek(bus->chip, write.data[0], bus->now_ns))) {
        write.address = vidadc_chip_address(bus->chip);
        if (!exchange(bus, &write, NULL, error)) {
            return false;
        }
        vidadc_chip_i2c_stop(bus->chip);
    }
    return true;
}

static bool run_step(Bus *bus, const Step *step, GString *output,
                     GError **error)
{
    if (step->kind == STEP_SLEEP) {
        bus->now_ns += step->sleep_ns;
        return bus->now_ns <= VIDADC_NS_PER_S * 3600 * MAX_SCRIPT_HOURS ||
               vidadc_fail(error, "the script sleeps for over %d hours",
                           MAX_SCRIPT_HOURS);
    }
    if (step->kind == STEP_DUMP_CELL) {
        return restore_cell(bus, step, error);
    }
    return step->kind == STEP_SET_BITS || step->read_back
               ? set_with_reads(bus, step, output, error)
               : transfer(bus, step, output, error);
}

bool i2c_script_run(const char *name, const GArray *steps, VidadcChip *chip,
                    int64_t *now_ns, GString *output, GError **error)
{
    Bus bus = { chip, *now_ns };

    for (guint i = 0; i < steps->len; i++) {
        const Step *step = &g_array_index(steps, Step, i);

        if (!run_step(&bus, step, output, error)) {
            g_prefix_error(error, "%s:%d: ", name, step->line);
            return false;
        }
    }
    *now_ns = bus.now_ns;
    return true;
}
