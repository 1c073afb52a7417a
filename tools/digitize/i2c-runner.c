/* SPDX-License-Identifier: MIT */
#include "digitize/i2c-runner.h"

#include "core/error.h"

#define BYTE_NS 90000 /* nine bits at 100 kHz */
#define MAX_SCRIPT_HOURS 24

typedef struct Bus {
    VidadcChip *chip;
    int64_t now_ns;
} Bus;

typedef struct Run {
    const char *name;
    Bus bus;
    ScriptOutput printed;
    bool failed, exited;
    /*
     * A failure that a || has let pass. It may yet prove the cause of an exit.
     */
    GError *failure;
    ShellStream failure_stream;
} Run;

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

static void print_bytes(GString *output, const uint8_t *bytes, unsigned length)
{
    for (unsigned i = 0; i < length; i++) {
        g_string_append_printf(output, "0x%02x%c", bytes[i],
                               i + 1 < length ? ' ' : '\n');
    }
}

static void print_message(GString *output, const Step *step, guint index,
                          const uint8_t *received)
{
    const Message *message = &g_array_index(step->messages, Message, index);

    if (step->style == READ_VERBOSE) {
        g_string_append_printf(output, "msg %u: addr 0x%02x, %s, len %u%s",
                               index, message->address,
                               received ? "read" : "write", message->length,
                               message->length ? ", buf " : "\n");
        print_bytes(output, received ? received : message->data,
                    message->length);
    } else if (received && step->style == READ_WORD) {
        g_string_append_printf(output, "0x%02x%02x\n", received[1],
                               received[0]);
    } else if (received) {
        print_bytes(output, received, message->length);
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
        print_message(output, step, i, received);
        if (step->stops_between || i + 1 == step->messages->len) {
            vidadc_chip_i2c_stop(bus->chip);
        }
    }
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

/*
 * A dump records a state, so status and untouched spare registers are left out.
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
    switch (step->kind) {
    case STEP_ECHO:
        g_string_append(output, step->text);
        return true;
    case STEP_SLEEP:
        bus->now_ns += step->sleep_ns;
        return true;
    case STEP_DUMP_CELL:
        return restore_cell(bus, step, error);
    case STEP_SET_BITS:
    case STEP_TRANSFER:
        return step->kind == STEP_SET_BITS || step->read_back
                   ? set_with_reads(bus, step, output, error)
                   : transfer(bus, step, output, error);
    default:
        return true;
    }
}

static void print_to(ScriptOutput printed, ShellStream stream, const char *text)
{
    if (stream != SHELL_DEV_NULL) {
        g_string_append(
            stream == SHELL_STDOUT ? printed.output : printed.errors, text);
    }
}

/* As with i2c-tools, a command that fails prints none of what it has read. */
static bool run_and_print(Bus *bus, const Step *step, ScriptOutput printed,
                          GError **error)
{
    g_autoptr(GString) output = g_string_new(NULL);

    if (!run_step(bus, step, output, error)) {
        vidadc_chip_i2c_stop(bus->chip);
        return false;
    }
    print_to(printed, step->output, output->str);
    return true;
}

static void tell_failure(Run *run)
{
    if (run->failure) {
        print_to(run->printed, run->failure_stream, run->failure->message);
        print_to(run->printed, run->failure_stream, "\n");
        g_clear_error(&run->failure);
    }
}

static bool take_exit(Run *run, const Step *step, GError **error)
{
    run->exited = true;
    if (step->exit_status == EXIT_AS_LAST_COMMAND ? !run->failed
                                                  : !step->exit_status) {
        return true;
    }
    if (run->failure) {
        g_propagate_error(error, g_steal_pointer(&run->failure));
        return false;
    }
    return vidadc_fail(error, "%s:%d: the script exits with status %d",
                       run->name, step->line, step->exit_status);
}

/* Returns false if that ends the script in failure. */
static bool take_step(Run *run, const Step *step, GError **error)
{
    g_autoptr(GError) cause = NULL;

    if (step->kind == STEP_EXIT) {
        return take_exit(run, step, error);
    }
    if (step->kind == STEP_GROUP) {
        return true;
    }
    /* A script that does more than print has got over the failure. */
    if (step->kind != STEP_ECHO) {
        tell_failure(run);
    }
    run->failed = !run_and_print(&run->bus, step, run->printed, &cause);
    if (run->failed) {
        vidadc_fail(step->may_fail ? &run->failure : error, "%s:%d: %s",
                    run->name, step->line, cause->message);
        run->failure_stream = step->errors;
        return step->may_fail;
    }
    return run->bus.now_ns <= VIDADC_NS_PER_S * 3600 * MAX_SCRIPT_HOURS ||
           vidadc_fail(error, "%s:%d: the script sleeps for over %d hours",
                       run->name, step->line, MAX_SCRIPT_HOURS);
}

bool i2c_script_check(const char *name, const GArray *steps,
                      const VidadcChipModel *model, GError **error)
{
    for (guint i = 0; model->status_bytes && i < steps->len; i++) {
        const Step *step = &g_array_index(steps, Step, i);

        if (step->kind == STEP_DUMP_CELL) {
            return vidadc_fail(
                error,
                "%s:%d: the %s begins every read with %d status bytes, so "
                "i2cdump's table does not show its registers; write them with "
                "i2cset or i2ctransfer",
                name, step->line, model->name, model->status_bytes);
        }
    }
    return true;
}

bool i2c_script_run(const char *name, const GArray *steps, VidadcChip *chip,
                    int64_t *now_ns, ScriptOutput printed, GError **error)
{
    Run run = { .name = name, .bus = { chip, *now_ns }, .printed = printed };
    bool good = true;

    for (guint i = 0; good && !run.exited && i < steps->len; i++) {
        const Step *step = &g_array_index(steps, Step, i);

        if (step->condition ==
            (run.failed ? RUN_AFTER_SUCCESS : RUN_AFTER_FAILURE)) {
            i += step->group_steps;
        } else {
            good = take_step(&run, step, error);
        }
    }
    tell_failure(&run);
    *now_ns = run.bus.now_ns;
    return good;
}
