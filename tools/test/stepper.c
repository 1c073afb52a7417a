/* SPDX-License-Identifier: MIT */
#include "test/stepper.h"

#include <poll.h>
#include <string.h>
#include <unistd.h>

#include "core/error.h"

#define CHUNK_BYTES 65536
#define MAX_CONSOLE_BYTES (16 * 1024 * 1024)
#define FIRST_POLL_US 200
#define LAST_POLL_US 5000
/* Of real time, in which virtual time has not moved at all */
#define STUCK_S 60

Machine *machine_start(const RunPlan *plan, char **qemu_arguments,
                       GError **error)
{
    g_autoptr(Machine) machine = g_new0(Machine, 1);
    GuestChannels channels = { 0 };
    Qemu *qemu = plan->bare_metal ? run_firmware_prepare(plan, &channels, error)
                                  : run_linux_prepare(plan, &channels, error);

    machine->qemu = qemu;
    machine->console = g_string_new(NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(machine->channels); i++) {
        machine->channels[i].fd = i ? channels.reports : channels.console;
        machine->channels[i].unfinished = g_string_new(NULL);
    }
    machine->i2c_log_fd = qemu ? qemu_add_file(qemu, error) : -1;
    machine->qemu_log_fd =
        machine->i2c_log_fd < 0 ? -1 : qemu_add_file(qemu, error);
    machine->qmp = machine->qemu_log_fd < 0 ? NULL : qmp_new(qemu, error);
    if (!machine->qmp) {
        return NULL;
    }
    qemu_add(qemu, "-S", "-display", "none", "-device", "vidadc-pacer,id=pacer",
             "-d", "guest_errors", "-seed", "0", "-rtc",
             "base=2000-01-01,clock=vm", NULL);
    qemu_add_printf(qemu, "-D", QEMU_FILE_FORMAT, machine->qemu_log_fd);
    qemu_add_printf(qemu, "-set", "device.adc.i2c-log=" QEMU_FILE_FORMAT,
                    machine->i2c_log_fd);
    for (; *qemu_arguments; qemu_arguments++) {
        qemu_add(qemu, *qemu_arguments, NULL);
    }
    return qemu_start(qemu, error) ? g_steal_pointer(&machine) : NULL;
}

static void take_lines(Machine *machine, GString *text)
{
    const char *last = memrchr(text->str, '\n', text->len);

    if (last) {
        g_string_append_len(machine->console, text->str, last + 1 - text->str);
        g_string_erase(text, 0, last + 1 - text->str);
    }
}

/* False once the guest has said more than we care to keep. */
static bool drain(Machine *machine)
{
    for (size_t i = 0; i < G_N_ELEMENTS(machine->channels); i++) {
        struct pollfd channel = { machine->channels[i].fd, POLLIN, 0 };
        GString *text = machine->channels[i].unfinished;
        char chunk[CHUNK_BYTES];
        ssize_t bytes;

        while (poll(&channel, 1, 0) > 0 &&
               (bytes = read(channel.fd, chunk, sizeof(chunk))) > 0) {
            if (machine->console->len + text->len > MAX_CONSOLE_BYTES) {
                return false;
            }
            take_lines(machine, g_string_append_len(text, chunk, bytes));
        }
    }
    return true;
}

void machine_stop(Machine *machine)
{
    qmp_quit(machine->qmp);
    drain(machine);
    for (size_t i = 0; i < G_N_ELEMENTS(machine->channels); i++) {
        GString *text = machine->channels[i].unfinished;

        if (text->len) {
            take_lines(machine, g_string_append_c(text, '\n'));
        }
    }
}

void machine_free(Machine *machine)
{
    g_clear_pointer(&machine->qmp, qmp_free);
    g_clear_pointer(&machine->qemu, qemu_free);
    g_string_free(machine->console, true);
    for (size_t i = 0; i < G_N_ELEMENTS(machine->channels); i++) {
        g_string_free(machine->channels[i].unfinished, true);
    }
    g_free(machine);
}

static JsonObject *property_arguments(const char *object, const char *property)
{
    g_autofree char *path = g_strconcat(
        g_str_equal(object, "src") ? "/objects/" : "/machine/peripheral/",
        object, NULL);
    JsonObject *arguments = json_object_new();

    json_object_set_string_member(arguments, "path", path);
    json_object_set_string_member(arguments, "property", property);
    return arguments;
}

static bool execute(Machine *machine, const char *command,
                    JsonObject *arguments, GError **error)
{
    g_autoptr(JsonNode) result =
        qmp_execute(machine->qmp, command, arguments, error);

    return result != NULL;
}

bool machine_set(Machine *machine, const char *object, const char *property,
                 const char *value, GError **error)
{
    g_autoptr(JsonObject) arguments = property_arguments(object, property);

    json_object_set_string_member(arguments, "value", value);
    return execute(machine, "qom-set", arguments, error);
}

char *machine_get(Machine *machine, const char *object, const char *property,
                  GError **error)
{
    g_autoptr(JsonObject) arguments = property_arguments(object, property);
    g_autoptr(JsonNode) value =
        qmp_execute(machine->qmp, "qom-get", arguments, error);

    if (!value) {
        return NULL;
    }
    return json_node_get_value_type(value) == G_TYPE_STRING
               ? json_node_dup_string(value)
               : json_to_string(value, false);
}

bool machine_screen(Machine *machine, Frame *frame, GError **error)
{
    frame_clear(frame);
    frame->rgb =
        qmp_screendump(machine->qmp, &frame->width, &frame->height, error);
    return frame->rgb != NULL;
}

static bool wait_for_pause(Machine *machine, GError **error)
{
    gint64 give_up_us = g_get_monotonic_time() + STUCK_S * G_TIME_SPAN_SECOND;

    for (gulong pause_us = FIRST_POLL_US; g_get_monotonic_time() < give_up_us;
         pause_us = MIN(2 * pause_us, LAST_POLL_US)) {
        g_autoptr(JsonNode) status = NULL;
        const char *state;

        g_usleep(pause_us);
        status = qmp_execute(machine->qmp, "query-status", NULL, error);
        if (!status) {
            return false;
        }
        if (!drain(machine)) {
            return vidadc_fail(error, "the guest has flooded its console");
        }
        state = json_object_get_string_member(json_node_get_object(status),
                                              "status");
        if (!g_str_equal(state, "running")) {
            return g_str_equal(state, "paused") ||
                   vidadc_fail(error, "the machine has stopped: %s", state);
        }
    }
    return vidadc_fail(error, "virtual time has stood still for %d s", STUCK_S);
}

bool machine_run_until(Machine *machine, int64_t time_ns, GError **error)
{
    g_autoptr(JsonObject) arguments =
        property_arguments("pacer", "pause-at-ns");

    json_object_set_int_member(arguments, "value", time_ns);
    if (!execute(machine, "qom-set", arguments, error) ||
        !execute(machine, "cont", NULL, error) ||
        !wait_for_pause(machine, error)) {
        return false;
    }
    machine->now_ns = time_ns;
    return true;
}
