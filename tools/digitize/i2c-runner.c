/* SPDX-License-Identifier: MIT */
#include "digitize/i2c-runner.h"

#include "core/error.h"

#define MAX_SCRIPT_HOURS 24

typedef struct Run {
    const char *name;
    VidadcDigitizer *adc;
    ScriptOutput printed;
    bool failed, exited;
    /*
     * A failure that a || has let pass. It may yet prove the cause of an exit.
     */
    GError *failure;
    ShellStream failure_stream;
} Run;

static void print_bytes(GString *output, const VidadcMessage *message)
{
    for (size_t i = 0; i < message->length; i++) {
        g_string_append_printf(output, "0x%02x%c", message->data[i],
                               i + 1 < message->length ? ' ' : '\n');
    }
}

static void print_message(GString *output, ReadStyle style, guint index,
                          const VidadcMessage *message)
{
    bool received = message->kind == VIDADC_MESSAGE_READ;

    if (style == READ_VERBOSE) {
        g_string_append_printf(output, "msg %u: addr 0x%02x, %s, len %zu%s",
                               index, message->address,
                               received ? "read" : "write", message->length,
                               message->length ? ", buf " : "\n");
        print_bytes(output, message);
    } else if (received && style == READ_WORD) {
        g_string_append_printf(output, "0x%02x%02x\n", message->data[1],
                               message->data[0]);
    } else if (received) {
        print_bytes(output, message);
    }
}

static bool transfer(VidadcDigitizer *adc, const Step *step, GString *output,
                     GError **error)
{
    const VidadcMessage *messages = (VidadcMessage *)step->messages->data;
    guint count = step->messages->len, joined = step->stops_between ? 1 : count;

    for (guint i = 0; i < count; i += joined) {
        if (!vidadc_digitizer_transfer(adc, &messages[i], joined, error)) {
            return false;
        }
    }
    for (guint i = 0; i < count; i++) {
        print_message(output, step->style, i, &messages[i]);
    }
    return true;
}

/* Reads the one or two registers that @write is for. */
static bool read_same(VidadcDigitizer *adc, const VidadcMessage *write,
                      unsigned *value, GError **error)
{
    uint8_t bytes[2] = { 0 };
    const VidadcMessage messages[] = {
        { write->address, VIDADC_MESSAGE_WRITE, write->data, 1 },
        { write->address, VIDADC_MESSAGE_READ, bytes, write->length - 1 },
    };
    bool good =
        vidadc_digitizer_transfer(adc, messages, G_N_ELEMENTS(messages), error);

    *value = bytes[0] | (unsigned)bytes[1] << 8;
    return good;
}

/* i2cset with -m or -r. */
static bool set_with_reads(VidadcDigitizer *adc, const Step *step,
                           GString *output, GError **error)
{
    VidadcMessage write = g_array_index(step->messages, VidadcMessage, 0);
    int digits = 2 * ((int)write.length - 1);
    unsigned value =
        write.data[1] | (write.length > 2 ? write.data[2] << 8 : 0);
    unsigned seen = 0;
    uint8_t data[3] = { write.data[0] };

    if (step->kind == STEP_SET_BITS) {
        if (!read_same(adc, &write, &seen, error)) {
            return false;
        }
        value = (value & step->mask) | (seen & ~step->mask);
    }
    data[1] = (uint8_t)value;
    data[2] = (uint8_t)(value >> 8);
    write.data = data;
    if (!vidadc_digitizer_transfer(adc, &write, 1, error) ||
        (step->read_back && !read_same(adc, &write, &seen, error))) {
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

static bool is_for(const VidadcChip *chip, const VidadcMessage *cell)
{
    return i2c_script_cell_is_for(cell, vidadc_chip_address(chip));
}

/*
 * A dump records a state, so status and untouched spare registers are left out.
 */
static bool restore_cell(VidadcDigitizer *adc, const Step *step, GError **error)
{
    const VidadcChip *chip = vidadc_digitizer_chip(adc);
    const uint8_t *cell = i2c_script_cell(step)->data;
    VidadcRegisterKind kind = vidadc_chip_register_kind(chip, cell[0]);
    bool wanted = kind == VIDADC_REGISTER_WRITABLE ||
                  (kind == VIDADC_REGISTER_UNKNOWN &&
                   cell[1] != vidadc_digitizer_peek(adc, cell[0]));

    return !wanted || !is_for(chip, i2c_script_cell(step)) ||
           vidadc_digitizer_write(adc, cell[0], &cell[1], 1, error);
}

static bool run_step(VidadcDigitizer *adc, const Step *step, GString *output,
                     GError **error)
{
    switch (step->kind) {
    case STEP_ECHO:
        g_string_append(output, step->text);
        return true;
    case STEP_SLEEP:
        vidadc_digitizer_wait(adc, step->sleep_ns);
        return true;
    case STEP_DUMP_CELL:
        return restore_cell(adc, step, error);
    case STEP_SET_BITS:
    case STEP_TRANSFER:
        return step->kind == STEP_SET_BITS || step->read_back
                   ? set_with_reads(adc, step, output, error)
                   : transfer(adc, step, output, error);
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
static bool run_and_print(VidadcDigitizer *adc, const Step *step,
                          ScriptOutput printed, GError **error)
{
    g_autoptr(GString) output = g_string_new(NULL);

    if (!run_step(adc, step, output, error)) {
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
    run->failed = !run_and_print(run->adc, step, run->printed, &cause);
    if (run->failed) {
        vidadc_fail(step->may_fail ? &run->failure : error, "%s:%d: %s",
                    run->name, step->line, cause->message);
        run->failure_stream = step->errors;
        return step->may_fail;
    }
    return vidadc_digitizer_now_ns(run->adc) <=
               VIDADC_NS_PER_S * 3600 * MAX_SCRIPT_HOURS ||
           vidadc_fail(error, "%s:%d: the script sleeps for over %d hours",
                       run->name, step->line, MAX_SCRIPT_HOURS);
}

bool i2c_script_check(const char *name, const GArray *steps,
                      const VidadcChip *chip, GError **error)
{
    const VidadcChipModel *model = vidadc_chip_model(chip);
    const Step *foreign = NULL;

    for (guint i = 0; i < steps->len; i++) {
        const Step *step = &g_array_index(steps, Step, i);

        if (i2c_script_cell(step) && is_for(chip, i2c_script_cell(step))) {
            return !model->status_bytes ||
                   vidadc_fail(error,
                               "%s:%d: the %s begins every read with %d status "
                               "bytes, so i2cdump's table does not show its "
                               "registers; write them with i2cset or "
                               "i2ctransfer",
                               name, step->line, model->name,
                               model->status_bytes);
        }
        foreign = !foreign && i2c_script_cell(step) ? step : foreign;
    }
    return !foreign ||
           vidadc_fail(error,
                       "%s:%d: this table is of the device at 0x%02x, and none "
                       "is of the %s at 0x%02x; see --chip NAME,address=",
                       name, foreign->line, i2c_script_cell(foreign)->address,
                       model->name, vidadc_chip_address(chip));
}

/* Once for each other device, and once for the registers that are not there */
static void tell_cells_left_out(const Run *run, const GArray *steps)
{
    const VidadcChip *chip = vidadc_digitizer_chip(run->adc);
    bool told[UINT8_MAX + 1] = { false }, told_absent = false;

    for (guint i = 0; i < steps->len; i++) {
        const Step *step = &g_array_index(steps, Step, i);
        const VidadcMessage *cell = i2c_script_cell(step);

        if (cell && !is_for(chip, cell) && !told[cell->address]) {
            told[cell->address] = true;
            g_string_append_printf(run->printed.errors,
                                   "%s:%d: the table of the device at 0x%02x "
                                   "is left out\n",
                                   run->name, step->line, cell->address);
        } else if (cell && is_for(chip, cell) && !told_absent &&
                   vidadc_chip_register_kind(chip, cell->data[0]) ==
                       VIDADC_REGISTER_ABSENT) {
            told_absent = true;
            g_string_append_printf(run->printed.errors,
                                   "%s:%d: the %s has no register %02x; such "
                                   "cells are left out\n",
                                   run->name, step->line,
                                   vidadc_chip_model(chip)->name,
                                   cell->data[0]);
        }
    }
}

bool i2c_script_run(const char *name, const GArray *steps, VidadcDigitizer *adc,
                    ScriptOutput printed, GError **error)
{
    Run run = { .name = name, .adc = adc, .printed = printed };
    bool good = true;

    tell_cells_left_out(&run, steps);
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
    return good;
}
