/* SPDX-License-Identifier: MIT */
#include "machine/qemu/qmp.h"

#include <fcntl.h>
#include <stdint.h>
#include <string.h>

#include "machine/machine.h"

#define REPLY_TIMEOUT_S 20

struct Qmp {
    Qemu *qemu;
    GSocketConnection *connection;
    GDataInputStream *replies;
    int screen_fd;
    int64_t last_id; /* of a command; 0 before the first */
};

Qmp *qmp_new(Qemu *qemu, GError **error)
{
    int screen_fd = qemu_add_file(qemu, error);
    /*
     * A QEMU may have several monitors, and the descriptor tells them apart.
     * The ending lets it read a whole command at once; see qemu-patches/10.0.
     */
    g_autofree char *id = g_strdup_printf("vidadc-qmp%d-lockstep", screen_fd);
    int fd = screen_fd < 0 ? -1 : qemu_add_channel(qemu, id, error);
    g_autoptr(GSocket) socket = NULL;
    Qmp *qmp;

    if (fd < 0) {
        return NULL;
    }
    /* The socket closes its descriptor, and so does @qemu. */
    socket = g_socket_new_from_fd(fcntl(fd, F_DUPFD_CLOEXEC, 0), error);
    if (!socket) {
        return NULL;
    }
    g_socket_set_timeout(socket, REPLY_TIMEOUT_S);
    qemu_add_printf(qemu, "-qmp", "chardev:%s", id);

    qmp = g_new0(Qmp, 1);
    qmp->qemu = qemu;
    qmp->screen_fd = screen_fd;
    qmp->connection = g_socket_connection_factory_create_connection(socket);
    qmp->replies = g_data_input_stream_new(
        g_io_stream_get_input_stream(G_IO_STREAM(qmp->connection)));
    return qmp;
}

void qmp_free(Qmp *qmp)
{
    g_object_unref(qmp->replies);
    g_object_unref(qmp->connection);
    g_free(qmp);
}

static bool send_command(Qmp *qmp, const char *command, JsonObject *arguments,
                         GError **error)
{
    g_autoptr(JsonObject) request = json_object_new();
    g_autoptr(JsonNode) root =
        json_node_init_object(json_node_alloc(), request);
    g_autofree char *text = NULL;

    json_object_set_string_member(request, "execute", command);
    json_object_set_int_member(request, "id", ++qmp->last_id);
    if (arguments) {
        json_object_set_object_member(request, "arguments",
                                      json_object_ref(arguments));
    }
    text = json_to_string(root, FALSE);
    return g_output_stream_write_all(
        g_io_stream_get_output_stream(G_IO_STREAM(qmp->connection)), text,
        strlen(text), NULL, NULL, error);
}

static JsonObject *read_message(Qmp *qmp, GError **error)
{
    g_autoptr(GError) cause = NULL;
    g_autofree char *line =
        g_data_input_stream_read_line(qmp->replies, NULL, NULL, &cause);
    g_autoptr(JsonNode) root = line ? json_from_string(line, &cause) : NULL;

    if (!root || !JSON_NODE_HOLDS_OBJECT(root)) {
        g_set_error(error, G_IO_ERROR, G_IO_ERROR_FAILED,
                    "QEMU's monitor does not answer: %s",
                    cause ? cause->message : "it has closed");
        return NULL;
    }
    return json_node_dup_object(root);
}

static JsonNode *exchange(Qmp *qmp, const char *command, JsonObject *arguments,
                          GError **error)
{
    if (!send_command(qmp, command, arguments, error)) {
        return NULL;
    }
    /* The greeting, events and replies that came too late are passed over. */
    for (;;) {
        g_autoptr(JsonObject) message = read_message(qmp, error);

        if (!message) {
            return NULL;
        }
        if (json_object_get_int_member_with_default(
                message, "id", qmp->last_id) != qmp->last_id) {
            continue;
        }
        if (json_object_has_member(message, "return")) {
            return json_object_dup_member(message, "return");
        }
        if (json_object_has_member(message, "error")) {
            g_set_error(
                error, G_IO_ERROR, G_IO_ERROR_FAILED, "%s: %s", command,
                json_object_get_string_member(
                    json_object_get_object_member(message, "error"), "desc"));
            return NULL;
        }
    }
}

JsonNode *qmp_execute(Qmp *qmp, const char *command, JsonObject *arguments,
                      GError **error)
{
    if (!qmp->last_id) {
        g_autoptr(JsonNode) done =
            exchange(qmp, "qmp_capabilities", NULL, error);

        if (!done) {
            return NULL;
        }
    }
    return exchange(qmp, command, arguments, error);
}

char *qmp_human_command(Qmp *qmp, const char *line, GError **error)
{
    g_autoptr(JsonObject) arguments = json_object_new();
    g_autoptr(JsonNode) text = NULL;

    json_object_set_string_member(arguments, "command-line", line);
    text = qmp_execute(qmp, "human-monitor-command", arguments, error);
    return text ? json_node_dup_string(text) : NULL;
}

static JsonObject *property_arguments(const char *id, const char *property)
{
    bool is_source = g_str_equal(id, MACHINE_SOURCE_ID) ||
                     g_str_has_prefix(id, MACHINE_SOURCE_ID "-");
    g_autofree char *path = g_strconcat(*id == '/'  ? ""
                                        : is_source ? "/objects/"
                                                    : "/machine/peripheral/",
                                        id, NULL);
    JsonObject *arguments = json_object_new();

    json_object_set_string_member(arguments, "path", path);
    json_object_set_string_member(arguments, "property", property);
    return arguments;
}

/* Takes @value. */
static bool set_property(Qmp *qmp, const char *id, const char *property,
                         JsonNode *value, GError **error)
{
    g_autoptr(JsonObject) arguments = property_arguments(id, property);
    g_autoptr(JsonNode) done = NULL;

    json_object_set_member(arguments, "value", value);
    done = qmp_execute(qmp, "qom-set", arguments, error);
    return done != NULL;
}

bool qmp_set(Qmp *qmp, const char *id, const char *property, const char *value,
             GError **error)
{
    return set_property(qmp, id, property,
                        json_node_init_string(json_node_alloc(), value), error);
}

bool qmp_set_number(Qmp *qmp, const char *id, const char *property,
                    int64_t value, GError **error)
{
    return set_property(qmp, id, property,
                        json_node_init_int(json_node_alloc(), value), error);
}

JsonNode *qmp_get_json(Qmp *qmp, const char *id, const char *property,
                       GError **error)
{
    g_autoptr(JsonObject) arguments = property_arguments(id, property);

    return qmp_execute(qmp, "qom-get", arguments, error);
}

char *qmp_get(Qmp *qmp, const char *id, const char *property, GError **error)
{
    g_autoptr(JsonNode) value = qmp_get_json(qmp, id, property, error);

    if (!value) {
        return NULL;
    }
    return json_node_get_value_type(value) == G_TYPE_STRING
               ? json_node_dup_string(value)
               : json_to_string(value, false);
}

/* Against the format's rules, QEMU pads each row to a multiple of 4 bytes. */
static uint8_t *read_ppm(const char *file, size_t bytes, int *width,
                         int *height)
{
    static const char magic[] = "P6\n", depth[] = "\n255\n";
    const char *rows = strstr(file, depth);
    size_t row_bytes, stride;
    uint8_t *rgb;
    char *end;

    if (!g_str_has_prefix(file, magic) || !rows) {
        return NULL;
    }
    rows += strlen(depth);
    *width = (int)strtol(file + strlen(magic), &end, 10);
    *height = (int)strtol(end, NULL, 10);
    if (*width <= 0 || *height <= 0) {
        return NULL;
    }
    row_bytes = (size_t)*width * 3;
    stride = (bytes - (rows - file)) / *height;
    rgb = stride >= row_bytes ? g_malloc_n(*height, row_bytes) : NULL;
    for (int y = 0; rgb && y < *height; y++) {
        memcpy(rgb + y * row_bytes, rows + y * stride, row_bytes);
    }
    return rgb;
}

bool qmp_screendump(Qmp *qmp, const char *device, Frame *frame, GError **error)
{
    g_autofree char *path = g_strdup_printf(QEMU_FILE_FORMAT, qmp->screen_fd);
    g_autoptr(JsonObject) arguments = json_object_new();
    g_autoptr(JsonNode) done = NULL;
    g_autofree char *contents = NULL;
    uint8_t *rgb;
    gsize bytes;

    json_object_set_string_member(arguments, "filename", path);
    if (device) {
        json_object_set_string_member(arguments, "device", device);
    }
    frame_clear(frame);
    done = qmp_execute(qmp, "screendump", arguments, error);
    if (!done || !g_file_get_contents(path, &contents, &bytes, error)) {
        return false;
    }
    rgb = read_ppm(contents, bytes, &frame->width, &frame->height);
    if (!rgb) {
        g_set_error(error, G_IO_ERROR, G_IO_ERROR_INVALID_DATA,
                    "QEMU's screen dump is no PPM file");
        return false;
    }
    frame->rgb = g_bytes_new_take(rgb, (gsize)frame->width * frame->height * 3);
    return true;
}

void qmp_quit(Qmp *qmp)
{
    G_GNUC_UNUSED g_autoptr(JsonNode) done =
        qmp_execute(qmp, "quit", NULL, NULL);

    qemu_wait(qmp->qemu, NULL);
}
