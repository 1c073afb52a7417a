/* SPDX-License-Identifier: MIT */
/* The groups "i2c" and "reset": the chip fails the guest. */
#include "check/trial.h"

/* More than a guest would retry */
#define BURST_TRANSFERS 8
#define MOST_USUAL_TRIES 5
/* Of a longer set-up, such as a search, so many are tried, evenly spread. */
#define MAX_TRANSFERS 200
#define RESET_MOMENTS 8
#define OUT_NS (600 * VIDADC_NS_PER_MS)

/* @fault is a line, or NULL. */
typedef void (*SetUp)(Trial *trial, const char *fault);

static void add_fault(Trial *trial, const char *fault)
{
    if (fault) {
        trial_add(trial, "%s", fault);
    }
}

/* Linux has probed before the trial begins, so it does that again. */
static void start_up(Trial *trial, const char *fault)
{
    if (check_is_linux(trial->check)) {
        trial_add(trial, "fault reset");
        add_fault(trial, fault);
        trial_run_command(trial, "vidadc-rebind");
        trial_send(trial, trial->check->home, "");
    } else {
        trial_send(trial, trial->check->home, "");
        add_fault(trial, fault);
    }
}

static void change_mode(Trial *trial, const char *fault)
{
    trial_show(trial, trial->check->home);
    add_fault(trial, fault);
    trial_send(trial, trial->check->away, "");
}

/* For long enough that a driver powers its chip down */
static void reopen(Trial *trial, const char *fault)
{
    trial_show(trial, trial->check->home);
    add_fault(trial, fault);
    trial_run_command(trial, "sleep 6");
}

static Trial *add_undisturbed(Check *check, Row *row, SetUp set_up)
{
    Trial *trial = trial_new(check, row, "without a fault");

    set_up(trial, NULL);
    trial_judge_as_before(trial, "");
    return trial;
}

/*
 * An error will do, but a driver that is still bound must then serve the next
 * program.
 */
static void judge_with_retry(Trial *trial, const char *fault)
{
    trial_judge_as_before(trial, "or=error");
    trial_add(trial, "fault %s length=0", fault);
    trial_run_command(trial, "true");
    trial_await_picture(trial);
}

/* Firmware is on its own, so nothing but the picture will do. */
static void judge_reset(Trial *trial)
{
    if (check_is_linux(trial->check)) {
        judge_with_retry(trial, "reset");
    } else {
        trial_judge_as_before(trial, "");
    }
}

static Trial *add_strike(Check *check, Row *row, SetUp set_up, const char *name,
                         int start, int length)
{
    g_autoptr(GString) fault = g_string_new(NULL);
    Trial *trial = length > 1 ? trial_new(check, row, "transfers %d to %d",
                                          start, start + length - 1)
                              : trial_new(check, row, "transfer %d", start);

    g_string_printf(fault, "fault %s start=%d", name, start);
    if (length > 1) {
        g_string_append_printf(fault, " length=%d", length);
    }
    trial->fault_start = start;
    set_up(trial, fault->str);
    if (row->group == GROUP_RESET) {
        judge_reset(trial);
    } else if (check_is_linux(check) && set_up != start_up) {
        judge_with_retry(trial, name);
    } else {
        trial_judge_as_before(trial, "or=error");
    }
    return trial;
}

static void add_sweep(Check *check, const Trial *undisturbed, SetUp set_up,
                      const char *name, int most)
{
    const Outcome *outcome = undisturbed->outcome;
    int transfers = outcome->failure ? 0 : outcome->seen.transfers;
    int count = MIN(transfers, most);

    for (int i = 0; i < count; i++) {
        add_strike(check, undisturbed->row, set_up, name,
                   1 + i * transfers / count, 1);
    }
}

/* The guest has got over the fault in silence, so it may have retried. */
static bool is_absorbed(const Trial *trial)
{
    return trial->fault_start && !trial->outcome->failure &&
           !trial->outcome->excused;
}

/* How often the guest tries the transfer @start before it gives up */
static int count_tries(Check *check, Row *row, SetUp set_up, int start)
{
    const Trial *bursts[MOST_USUAL_TRIES + 1];

    for (int tries = 2; tries <= MOST_USUAL_TRIES; tries++) {
        bursts[tries] =
            add_strike(check, row, set_up, "nack-address", start, tries);
    }
    trials_run(check);
    for (int tries = 2; tries <= MOST_USUAL_TRIES; tries++) {
        if (!is_absorbed(bursts[tries])) {
            return tries;
        }
    }
    return BURST_TRANSFERS;
}

/* Replaces each of @trials that was absorbed by a burst, and drops the rest. */
static void escalate(Check *check, GPtrArray *trials, SetUp set_up, int length)
{
    guint before = trials->len;

    for (guint i = 0; i < before; i++) {
        const Trial *each = trials->pdata[i];

        if (is_absorbed(each)) {
            g_ptr_array_add(trials,
                            add_strike(check, each->row, set_up, "nack-address",
                                       each->fault_start, length));
        }
    }
    g_ptr_array_remove_range(trials, 0, before);
    trials_run(check);
}

/*
 * A burst should end as the guest gives up. A longer one also fails the next
 * transfer, and the error about that would hide that the first was ignored.
 */
static void try_bursts(Check *check, Row *row, SetUp set_up)
{
    g_autoptr(GPtrArray) absorbed = g_ptr_array_new();
    const Trial *middle;
    int tries;

    for (guint i = 0; i < row->trials->len; i++) {
        if (is_absorbed(row->trials->pdata[i])) {
            g_ptr_array_add(absorbed, row->trials->pdata[i]);
        }
    }
    if (!absorbed->len) {
        return;
    }
    middle = absorbed->pdata[absorbed->len / 2];
    tries = count_tries(check, row, set_up, middle->fault_start);
    escalate(check, absorbed, set_up, tries);
    if (tries < BURST_TRANSFERS) {
        escalate(check, absorbed, set_up, BURST_TRANSFERS);
    }
}

static void sweep_transfers(Check *check, const char *subject, SetUp set_up)
{
    Row *row = row_new(check, GROUP_I2C, subject);
    const Trial *undisturbed = add_undisturbed(check, row, set_up);
    int transfers;

    trials_run(check);
    transfers = undisturbed->outcome->seen.transfers;
    if (transfers > MAX_TRANSFERS) {
        row->remark = g_strdup_printf("%d of its %d transfers are tried",
                                      MAX_TRANSFERS, transfers);
    }
    add_sweep(check, undisturbed, set_up, "nack-address", MAX_TRANSFERS);
    trials_run(check);
    try_bursts(check, row, set_up);
}

void check_i2c(Check *check)
{
    sweep_transfers(
        check, check_is_linux(check) ? "from the probe on" : "from power-up on",
        start_up);
    if (check->away) {
        sweep_transfers(check, "in a change of mode", change_mode);
    }
    if (check_is_linux(check)) {
        sweep_transfers(check, "from close to open", reopen);
    }
}

static Trial *add_picture_up(Check *check, Row *row, const char *name)
{
    Trial *trial = trial_new(check, row, "%s", name);

    trial_show(trial, check->home);
    return trial;
}

/* A driver acts only when it is asked, so it is not held to these. */
static void add_unprompted_resets(Check *check)
{
    Row *row = row_new(check, GROUP_RESET, "at any time");
    Trial *trial = add_picture_up(check, row, "while a picture is up");
    const Trial *undisturbed = add_undisturbed(check, row, start_up);

    trial_add(trial, "fault reset");
    judge_reset(trial);
    trials_run(check);
    add_sweep(check, undisturbed, start_up, "reset", RESET_MOMENTS);
}

/* Some boards keep the chip's power on, and some do not. */
static void add_sleeps(Check *check)
{
    Row *row = row_new(check, GROUP_RESET, "in a system sleep");

    for (int loses_power = 0; loses_power <= 1; loses_power++) {
        Trial *trial = add_picture_up(check, row,
                                      loses_power ? "a sleep without power"
                                                  : "a sleep with power");

        trial_run_command(trial, loses_power ? SLEEP_COMMAND " 1"
                                             : SLEEP_COMMAND " 0");
        if (loses_power) {
            trial_add(trial, "expect console \"going to sleep\"");
            trial_add(trial, "wait 600ms");
            trial_add(trial, "fault reset");
        }
        trial_add(trial, "expect console \"awake again\" within=10s");
        trial_judge_as_before(trial, "");
    }
}

void check_reset(Check *check)
{
    Row *row = row_new(check, GROUP_RESET, "before a new signal");
    Trial *trial = add_picture_up(check, row, "while the cable is out");

    trial_add(trial, "source connected=off");
    trial_wait(trial, OUT_NS);
    trial_add(trial, "fault reset");
    trial_send(trial, check->home, "");
    judge_reset(trial);
    if (check->away) {
        trial = trial_new(check, row, "as the mode changes");
        change_mode(trial, "fault reset");
        judge_reset(trial);
    }
    if (check_is_linux(check)) {
        trial =
            add_picture_up(check, row_new(check, GROUP_RESET, "before a probe"),
                           "with the cable in");
        trial_add(trial, "fault reset");
        trial_run_command(trial, "vidadc-rebind");
        trial_judge_as_before(trial, "");
        add_sleeps(check);
    } else {
        add_unprompted_resets(check);
    }
    trials_run(check);
}
