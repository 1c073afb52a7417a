/* SPDX-License-Identifier: MIT */
#include "machine/qemu/stepper.h"

#include <fcntl.h>
#include <inttypes.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

#include "core/error.h"
#include "machine/linux/crash.h"
#include "machine/linux/gdb-symbols.h"
#include "machine/qemu/log-file.h"
#include "machine/qemu/remarks.h"
#include "util/interrupt.h"

#define PACER_ID "pacer"
#define TRACER_ID "tracer"
#define CHUNK_BYTES 65536
#define MAX_CONSOLE_BYTES (16 * 1024 * 1024)
#define POLL_MS 100
/* Of real time, in which a running machine has not finished a slice */
#define STUCK_S 60
/* So many would leave virtual time all but standing still. */
#define MAX_RESETS_IN_A_SLICE 100

Stepper *stepper_new(const Machine *machine, StepperSettings settings,
                     GError **error)
{
    g_autoptr(Stepper) stepper = g_new0(Stepper, 1);
    Qemu *qemu = machine_prepare(machine, &stepper->channels, error);

    stepper->settings = settings;
    stepper->qemu = qemu;
    stepper->console = g_string_new(NULL);
    stepper->unfinished[0] = g_string_new(NULL);
    stepper->unfinished[1] = g_string_new(NULL);
    stepper->events = g_string_new(NULL);
    stepper->exit_status = STEPPER_NOT_EXITED;
    stepper->pacer_fd =
        qemu ? qemu_add_channel(qemu, "vidadc-pacer", error) : -1;
    stepper->qmp = stepper->pacer_fd < 0 ? NULL : qmp_new(qemu, error);
    if (!stepper->qmp) {
        return NULL;
    }
    qemu_add(qemu, "-device",
             "vidadc-pacer,id=" PACER_ID ",chardev=vidadc-pacer", "-seed", "0",
             "-rtc", "base=2000-01-01,clock=vm", NULL);
    remarks_add_device(qemu);
    if (settings.keeps_logs) {
        stepper->i2c_log_fd = qemu_add_file(qemu, error);
        stepper->qemu_log_fd =
            stepper->i2c_log_fd < 0 ? -1 : qemu_add_file(qemu, error);
        qemu_add(qemu, "-d", "guest_errors,unimp", NULL);
        qemu_add_printf(qemu, "-D", QEMU_FILE_FORMAT, stepper->qemu_log_fd);
        qemu_add_printf(qemu, "-set",
                        "device." MACHINE_CHIP_ID ".i2c-log=" QEMU_FILE_FORMAT,
                        stepper->i2c_log_fd);
    }
    if (settings.traces) {
        qemu_add(qemu, "-device", "vidadc-tracer,id=" TRACER_ID, NULL);
    }
    if (settings.takes_keys) {
        qemu_take_keys(qemu);
    }
    return stepper->qemu_log_fd < 0 ? NULL : g_steal_pointer(&stepper);
}

void stepper_free(Stepper *stepper)
{
    GString *texts[] = { stepper->console, stepper->unfinished[0],
                         stepper->unfinished[1], stepper->events };

    g_clear_pointer(&stepper->qmp, qmp_free);
    g_clear_pointer(&stepper->qemu, qemu_free);
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        g_string_free(texts[i], true);
    }
    g_free(stepper->crash_report);
    g_free(stepper);
}

/* What @fd has now. False once that is more than we care to keep. */
static bool receive(int fd, GString *text)
{
    char chunk[CHUNK_BYTES];
    ssize_t bytes;

    while (text->len <= MAX_CONSOLE_BYTES &&
           poll(&(struct pollfd){ fd, POLLIN, 0 }, 1, 0) > 0 &&
           (bytes = read(fd, chunk, sizeof(chunk))) > 0) {
        g_string_append_len(text, chunk, bytes);
    }
    return text->len <= MAX_CONSOLE_BYTES;
}

static void take_lines(Stepper *stepper, GString *text)
{
    const char *last = memrchr(text->str, '\n', text->len);

    if (last) {
        g_string_append_len(stepper->console, text->str, last + 1 - text->str);
        g_string_erase(text, 0, last + 1 - text->str);
    }
}

static void hear_reports(Stepper *stepper, const GString *text)
{
    for (const char *line = text->str, *end; (end = strchr(line, '\n'));
         line = end + 1) {
        g_autofree char *report = g_strndup(line, end - line);

        gdb_symbols_hear(&stepper->channels, stepper->qmp, report);
    }
}

static bool receive_console(Stepper *stepper)
{
    const int fds[] = { stepper->channels.console, stepper->channels.reports };
    bool good = true;

    if (fds[1] < 0) {
        good = receive(fds[0], stepper->console);
        /* What has been read need not stay in the file's memory. */
        (void)fallocate(fds[0], FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, 0,
                        lseek(fds[0], 0, SEEK_CUR));
        return good;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(fds); i++) {
        good &= receive(fds[i], stepper->unfinished[i]);
        if (fds[i] == stepper->channels.reports) {
            hear_reports(stepper, stepper->unfinished[i]);
        }
        take_lines(stepper, stepper->unfinished[i]);
    }
    return good && stepper->console->len <= MAX_CONSOLE_BYTES;
}

void stepper_stop(Stepper *stepper)
{
    qmp_quit(stepper->qmp);
    receive_console(stepper);
    for (size_t i = 0; i < G_N_ELEMENTS(stepper->unfinished); i++) {
        if (stepper->unfinished[i]->len) {
            take_lines(stepper,
                       g_string_append_c(stepper->unfinished[i], '\n'));
        }
    }
}

char *stepper_describe_resets(const Stepper *stepper)
{
    return g_strdup_printf("the firmware is in a reset loop: it has reset %d "
                           "times, last at PC 0x%08" PRIx64,
                           stepper->resets, stepper->reset_pc);
}

/* False for a lock-up */
static bool take_event(Stepper *stepper, JsonObject *event, GError **error)
{
    const char *name = json_object_get_string_member(event, "event");
    uint64_t pc = json_object_get_int_member_with_default(event, "pc", 0);

    if (g_str_equal(name, "lockup")) {
        /* The vectors that blank RAM and erased flash give */
        bool is_blank = !pc || pc == UINT32_MAX - 1;

        stepper->locked_up = true;
        return vidadc_fail(error,
                           "the processor has locked up at PC 0x%08" PRIx64
                           ": a fault struck where it could not be handled%s",
                           pc,
                           !is_blank ? ""
                                     : "; perhaps there is no vector table "
                                       "where this board (--machine) starts");
    }
    if (g_str_equal(name, "exit")) {
        stepper->exit_status = json_object_get_int_member(event, "status");
    } else {
        stepper->resets++;
        stepper->reset_pc = pc;
    }
    return true;
}

/* Those of the vidadc-witness device */
static bool receive_events(Stepper *stepper, GError **error)
{
    GString *events = stepper->events;
    const char *end;

    receive(stepper->channels.events, events);
    while ((end = strchr(events->str, '\n'))) {
        g_autofree char *line = g_strndup(events->str, end - events->str);
        g_autoptr(JsonNode) event = json_from_string(line, error);

        if (!event ||
            !take_event(stepper, json_node_get_object(event), error)) {
            return false;
        }
        g_string_erase(events, 0, end + 1 - events->str);
    }
    return true;
}

JsonNode *stepper_take_trace(Stepper *stepper)
{
    return qmp_get_json(stepper->qmp, TRACER_ID, "news", NULL);
}

static int read_count(Stepper *stepper, const char *property)
{
    g_autoptr(JsonNode) count =
        qmp_get_json(stepper->qmp, MACHINE_CHIP_ID, property, NULL);

    return count ? (int)MIN(json_node_get_int(count), INT_MAX)
                 : STEPPER_UNKNOWN;
}

int stepper_count_transfers(Stepper *stepper)
{
    return read_count(stepper, "transfers");
}

int stepper_count_bus_transfers(Stepper *stepper)
{
    return read_count(stepper, "bus-transfers");
}

static bool check_kernel(Stepper *stepper, GError **error)
{
    GHashTable *modules = stepper->channels.module_files;

    return !modules || !crash_has_ended(stepper->console) ||
           crash_check(modules, stepper->console, &stepper->crash_report,
                       error);
}

static bool fail_as(GIOErrorEnum code, const char *message, GError **error)
{
    g_set_error_literal(error, G_IO_ERROR, code, message);
    return false;
}

/* Time that the user keeps the machine stopped does not count. */
static bool check_progress(Stepper *stepper, gint64 *running_since_us,
                           GError **error)
{
    static const char *const pauses[] = { "paused",  "debug",      "prelaunch",
                                          "save-vm", "restore-vm", NULL };
    /* If QEMU is ending, the pacer's channel is about to say so. */
    g_autoptr(JsonNode) status =
        qmp_execute(stepper->qmp, "query-status", NULL, NULL);
    const char *state = status ? json_object_get_string_member(
                                     json_node_get_object(status), "status")
                               : "running";

    if (stepper->settings.may_pause && g_strv_contains(pauses, state)) {
        *running_since_us = g_get_monotonic_time();
    } else if (g_str_equal(state, "prelaunch")) {
        g_autoptr(JsonNode) done =
            qmp_execute(stepper->qmp, "cont", NULL, error);

        return done != NULL;
    } else if (!g_str_equal(state, "running")) {
        return vidadc_fail(error, "the machine has stopped: %s", state);
    }
    return g_get_monotonic_time() - *running_since_us <
               STUCK_S * G_TIME_SPAN_SECOND ||
           vidadc_fail(error, "virtual time has stood still for %d s", STUCK_S);
}

static bool wait_for_pacer(Stepper *stepper, GError **error)
{
    gint64 running_since_us = g_get_monotonic_time();
    gint64 deadline_us = stepper->settings.deadline_us;
    int resets_before = stepper->resets;

    for (;;) {
        struct pollfd ready[] = { { stepper->pacer_fd, POLLIN, 0 },
                                  { stepper->channels.events, POLLIN, 0 } };
        char notice;

        poll(ready, G_N_ELEMENTS(ready), POLL_MS);
        if (!receive_console(stepper)) {
            return vidadc_fail(error, "the guest has flooded its console");
        }
        if (!receive_events(stepper, error) || !check_kernel(stepper, error)) {
            return false;
        }
        if (interrupt_pending()) {
            return fail_as(G_IO_ERROR_CANCELLED, STEPPER_INTERRUPTED, error);
        }
        if (deadline_us && g_get_monotonic_time() >= deadline_us) {
            return fail_as(G_IO_ERROR_TIMED_OUT, "the time is up", error);
        }
        if (ready[0].revents) {
            return read(stepper->pacer_fd, &notice, 1) == 1 ||
                   (qemu_wait(stepper->qemu, error) &&
                    fail_as(G_IO_ERROR_CLOSED, "QEMU has ended", error));
        }
        if (stepper->resets - resets_before >= MAX_RESETS_IN_A_SLICE) {
            g_autofree char *loop = stepper_describe_resets(stepper);

            return vidadc_fail(error, "%s", loop);
        }
        if (!ready[1].revents &&
            !check_progress(stepper, &running_since_us, error)) {
            return false;
        }
    }
}

bool stepper_start(Stepper *stepper, GError **error)
{
    stepper->started = qemu_start(stepper->qemu, error);
    return stepper->started && wait_for_pacer(stepper, error);
}

bool stepper_run_until(Stepper *stepper, int64_t time_ns, GError **error)
{
    /* If this fails, waiting finds out why. */
    qmp_set_number(stepper->qmp, PACER_ID, "pause-at-ns", time_ns, NULL);
    if (!wait_for_pacer(stepper, error)) {
        return false;
    }
    if (stepper->settings.keeps_logs) {
        log_file_trim(stepper->i2c_log_fd);
        log_file_trim(stepper->qemu_log_fd);
    }
    stepper->now_ns = time_ns;
    return true;
}

bool stepper_run_slice(Stepper *stepper, int64_t end_ns, GError **error)
{
    return stepper_run_until(
        stepper, MIN(stepper->now_ns + STEPPER_SLICE_NS, end_ns), error);
}

bool stepper_mark(Stepper *stepper, GError **error)
{
    stepper->mark_ns = stepper->now_ns;
    stepper->mark_console_bytes = stepper->console->len;
    return qmp_set(stepper->qmp, PACER_ID, "state", "mark", error);
}

bool stepper_rewind(Stepper *stepper, GError **error)
{
    if (!qmp_set(stepper->qmp, PACER_ID, "state", "rewind", error)) {
        return false;
    }
    receive_console(stepper);
    g_string_truncate(stepper->console, stepper->mark_console_bytes);
    g_string_truncate(stepper->unfinished[0], 0);
    g_string_truncate(stepper->unfinished[1], 0);
    stepper->now_ns = stepper->mark_ns;
    return true;
}
