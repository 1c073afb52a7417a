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

Stepper *stepper_start(const Machine *machine, GError **error)
{
    g_autoptr(Stepper) stepper = g_new0(Stepper, 1);
    GuestChannels channels;
    Qemu *qemu = machine_prepare(machine, &channels, error);

    stepper->qemu = qemu;
    stepper->console = g_string_new(NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(stepper->channels); i++) {
        stepper->channels[i].fd = i ? channels.reports : channels.console;
        stepper->channels[i].unfinished = g_string_new(NULL);
    }
    stepper->i2c_log_fd = qemu ? qemu_add_file(qemu, error) : -1;
    stepper->qemu_log_fd =
        stepper->i2c_log_fd < 0 ? -1 : qemu_add_file(qemu, error);
    stepper->qmp = stepper->qemu_log_fd < 0 ? NULL : qmp_new(qemu, error);
    if (!stepper->qmp) {
        return NULL;
    }
    qemu_add(qemu, "-S", "-device", "vidadc-pacer,id=pacer", "-d",
             "guest_errors", "-seed", "0", "-rtc", "base=2000-01-01,clock=vm",
             NULL);
    qemu_add_printf(qemu, "-D", QEMU_FILE_FORMAT, stepper->qemu_log_fd);
    qemu_add_printf(qemu, "-set", "device.adc.i2c-log=" QEMU_FILE_FORMAT,
                    stepper->i2c_log_fd);
    return qemu_start(qemu, error) ? g_steal_pointer(&stepper) : NULL;
}

static void take_lines(Stepper *stepper, GString *text)
{
    const char *last = memrchr(text->str, '\n', text->len);

    if (last) {
        g_string_append_len(stepper->console, text->str, last + 1 - text->str);
        g_string_erase(text, 0, last + 1 - text->str);
    }
}

/* False once the guest has said more than we care to keep. */
static bool drain(Stepper *stepper)
{
    for (size_t i = 0; i < G_N_ELEMENTS(stepper->channels); i++) {
        struct pollfd channel = { stepper->channels[i].fd, POLLIN, 0 };
        GString *text = stepper->channels[i].unfinished;
        char chunk[CHUNK_BYTES];
        ssize_t bytes;

        while (poll(&channel, 1, 0) > 0 &&
               (bytes = read(channel.fd, chunk, sizeof(chunk))) > 0) {
            if (stepper->console->len + text->len > MAX_CONSOLE_BYTES) {
                return false;
            }
            take_lines(stepper, g_string_append_len(text, chunk, bytes));
        }
    }
    return true;
}

void stepper_stop(Stepper *stepper)
{
    qmp_quit(stepper->qmp);
    drain(stepper);
    for (size_t i = 0; i < G_N_ELEMENTS(stepper->channels); i++) {
        GString *text = stepper->channels[i].unfinished;

        if (text->len) {
            take_lines(stepper, g_string_append_c(text, '\n'));
        }
    }
}

void stepper_free(Stepper *stepper)
{
    g_clear_pointer(&stepper->qmp, qmp_free);
    g_clear_pointer(&stepper->qemu, qemu_free);
    g_string_free(stepper->console, true);
    for (size_t i = 0; i < G_N_ELEMENTS(stepper->channels); i++) {
        g_string_free(stepper->channels[i].unfinished, true);
    }
    g_free(stepper);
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

static bool execute(Stepper *stepper, const char *command,
                    JsonObject *arguments, GError **error)
{
    g_autoptr(JsonNode) result =
        qmp_execute(stepper->qmp, command, arguments, error);

    return result != NULL;
}

bool stepper_set(Stepper *stepper, const char *object, const char *property,
                 const char *value, GError **error)
{
    g_autoptr(JsonObject) arguments = property_arguments(object, property);

    json_object_set_string_member(arguments, "value", value);
    return execute(stepper, "qom-set", arguments, error);
}

char *stepper_get(Stepper *stepper, const char *object, const char *property,
                  GError **error)
{
    g_autoptr(JsonObject) arguments = property_arguments(object, property);
    g_autoptr(JsonNode) value =
        qmp_execute(stepper->qmp, "qom-get", arguments, error);

    if (!value) {
        return NULL;
    }
    return json_node_get_value_type(value) == G_TYPE_STRING
               ? json_node_dup_string(value)
               : json_to_string(value, false);
}

bool stepper_screen(Stepper *stepper, Frame *frame, GError **error)
{
    frame_clear(frame);
    frame->rgb =
        qmp_screendump(stepper->qmp, &frame->width, &frame->height, error);
    return frame->rgb != NULL;
}

static bool wait_for_pause(Stepper *stepper, GError **error)
{
    gint64 give_up_us = g_get_monotonic_time() + STUCK_S * G_TIME_SPAN_SECOND;

    for (gulong pause_us = FIRST_POLL_US; g_get_monotonic_time() < give_up_us;
         pause_us = MIN(2 * pause_us, LAST_POLL_US)) {
        g_autoptr(JsonNode) status = NULL;
        const char *state;

        g_usleep(pause_us);
        status = qmp_execute(stepper->qmp, "query-status", NULL, error);
        if (!status) {
            return false;
        }
        if (!drain(stepper)) {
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

bool stepper_run_until(Stepper *stepper, int64_t time_ns, GError **error)
{
    g_autoptr(JsonObject) arguments =
        property_arguments("pacer", "pause-at-ns");

    json_object_set_int_member(arguments, "value", time_ns);
    if (!execute(stepper, "qom-set", arguments, error) ||
        !execute(stepper, "cont", NULL, error) ||
        !wait_for_pause(stepper, error)) {
        return false;
    }
    stepper->now_ns = time_ns;
    return true;
}
