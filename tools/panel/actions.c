/* SPDX-License-Identifier: MIT */
/* What the page can do to the machine. Each change goes into the recording. */
#include <string.h>

#include "core/error.h"
#include "machine/keys.h"
#include "panel/session.h"

/* A guest that a page holds goes on when no page has looked for so long. */
#define HOLD_S 10

static bool set_source(Session *session, const char *name, const char *value,
                       GError **error)
{
    static const char prefix[] = "qom-set: ";
    g_autoptr(GError) cause = NULL;

    /* For the time alone: this change may be what mends a twin that fails. */
    twin_update(&session->twin, NULL);
    return qmp_set(session->qmp, MACHINE_SOURCE_ID, name, value, &cause) ||
           vidadc_fail(error, "%s",
                       cause->message +
                           (g_str_has_prefix(cause->message, prefix)
                                ? strlen(prefix)
                                : 0));
}

bool serve_source(void *data, Request *request, GError **error)
{
    Session *session = data;
    const char *name = request_text(request, "name");
    const char *value = request_text(request, "value");
    const VidadcProperty *property =
        vidadc_property_find(vidadc_source_properties, name, error);

    if (!property) {
        return false;
    }
    /* Any other text could be the name of a file. */
    if (property->type == VIDADC_PROPERTY_TEXT && !g_str_equal(name, "mode")) {
        return vidadc_fail(error, "the panel opens no file by name; drop the "
                                  "file on the page");
    }
    for (const char *next = value; *next; next++) {
        if (!g_ascii_isprint(*next)) {
            return vidadc_fail(error, "%s must be one line of ASCII", name);
        }
    }
    if (!set_source(session, name, value, error)) {
        return false;
    }
    recording_add_source(session->recording, session->twin.guest_ns,
                         property->type == VIDADC_PROPERTY_INT, name, value);
    return !g_str_equal(name, "encoding") ||
           !keys_have_input_switch(session->machine) ||
           keys_turn_input_switch(session->qmp, &session->channels, value,
                                  error);
}

bool serve_picture(void *data, Request *request, GError **error)
{
    Session *session = data;
    size_t bytes;
    const void *body = request_body(request, &bytes);
    g_autoptr(GError) cause = NULL;
    g_autoptr(Upload) upload = upload_new(
        session->uploads, request_text(request, "name"), body, bytes, error);

    if (!upload) {
        return false;
    }
    if (!set_source(session, "picture", upload->path, &cause)) {
        g_autoptr(GString) message = g_string_new(cause->message);

        g_string_replace(message, upload->path, upload->label, 1);
        return vidadc_fail(error, "%s", message->str);
    }
    recording_add_source(session->recording, session->twin.guest_ns, false,
                         "picture", upload->name);
    g_ptr_array_add(session->uploads, g_steal_pointer(&upload));
    return true;
}

static void add_write(GString *writes, unsigned address, unsigned value)
{
    g_string_append_printf(writes, "%s%02x=%02x", writes->len ? " " : "",
                           address, value);
}

static bool poke(Session *session, const GString *writes, GError **error)
{
    return qmp_set(session->qmp, MACHINE_CHIP_ID, "poke", writes->str, error);
}

/* Each of the writes is RR=VV/MM; bits outside the mask stay as they are. */
bool serve_poke(void *data, Request *request, GError **error)
{
    Session *session = data;
    Twin *twin = &session->twin;
    g_auto(GStrv) words = g_strsplit(request_text(request, "writes"), " ", 0);
    g_autoptr(GString) writes = g_string_new(NULL);
    g_autoptr(GString) knob = g_string_new(NULL);

    if (!twin_update(twin, error)) {
        return false;
    }
    for (char **word = words; *word; word++) {
        char *next = *word;
        unsigned long address, value, mask, kept;

        if (!g_regex_match_simple("^[0-9a-f]{2}=[0-9a-f]{2}/[0-9a-f]{2}\\z",
                                  next, G_REGEX_RAW, 0)) {
            return vidadc_fail(error, "a write has the form RR=VV/MM");
        }
        address = strtoul(next, &next, 16);
        value = strtoul(next + 1, &next, 16);
        mask = strtoul(next + 1, NULL, 16);
        kept = vidadc_chip_peek(twin->chip, (uint8_t)address, twin->now_ns);
        add_write(writes, address, (kept & ~mask) | (value & mask));
        add_write(knob, address, mask);
    }
    if (!poke(session, writes, error)) {
        return false;
    }
    recording_add(session->recording, twin->guest_ns, knob->str, "poke %s",
                  writes->str);
    return true;
}

bool serve_cure(void *data, Request *request, GError **error)
{
    Session *session = data;
    Twin *twin = &session->twin;
    const char *id = request_text(request, "id");
    g_autoptr(GString) writes = g_string_new(NULL);
    const GArray *findings;

    if (!twin_update(twin, error)) {
        return false;
    }
    findings = twin_findings(twin);
    for (guint i = 0; i < findings->len; i++) {
        const VidadcFinding *finding =
            &g_array_index(findings, VidadcFinding, i);

        for (int j = 0;
             g_str_equal(finding->id, id) && j < finding->write_count; j++) {
            add_write(writes, finding->writes[j].address,
                      finding->writes[j].value);
        }
    }
    if (!writes->len) {
        return vidadc_fail(error, "the chip has no such finding to cure");
    }
    if (!poke(session, writes, error)) {
        return false;
    }
    recording_add(session->recording, twin->guest_ns, NULL,
                  "expect finding %s\npoke %s", id, writes->str);
    return true;
}

bool serve_auto(void *data, Request *request, GError **error)
{
    Session *session = data;

    if (!twin_update(&session->twin, error) ||
        !keys_press_auto(session->qmp, &session->channels, error)) {
        return false;
    }
    recording_add(session->recording, session->twin.guest_ns, NULL, "auto");
    return true;
}

static bool run_command(Session *session, const char *command, GError **error)
{
    g_autoptr(JsonNode) done = qmp_execute(session->qmp, command, NULL, error);

    return done != NULL;
}

/* A machine that GDB has stopped, or that waits for it, is not ours to start.
 */
static bool resume(Session *session, GError **error)
{
    evtimer_del(session->release);
    return twin_update(&session->twin, error) &&
           (!session->twin.paused || run_command(session, "cont", error));
}

void session_release_guest(evutil_socket_t fd, short what, void *data)
{
    resume(data, NULL);
}

static void start_hold_timer(Session *session)
{
    evtimer_add(session->release, &(struct timeval){ .tv_sec = HOLD_S });
}

void session_prolong_hold(Session *session)
{
    if (!session->twin.paused) {
        evtimer_del(session->release);
    } else if (evtimer_pending(session->release, NULL)) {
        start_hold_timer(session);
    }
}

bool serve_hold(void *data, Request *request, GError **error)
{
    if (!request_number(request, "on", 0, 1)) {
        return resume(data, error);
    }
    start_hold_timer(data);
    return run_command(data, "stop", error);
}

static void list_files(const Uploads *uploads, Request *request)
{
    g_autoptr(GString) names = g_string_new(NULL);

    for (guint i = 0; i < uploads->len; i++) {
        g_string_append_printf(names, "%s%s", i ? " " : "",
                               ((const Upload *)uploads->pdata[i])->name);
    }
    reply_header(request, "Files", names->str);
}

/* The header Files names the uploads that must be saved beside it. */
bool serve_scenario(void *data, Request *request, GError **error)
{
    Session *session = data;
    Twin *twin = &session->twin;
    g_autoptr(GArray) findings = NULL;
    g_auto(Frame) screen = { 0 };
    g_auto(Frame) still = { 0 };

    if (!twin_update(twin, error) || !twin_guest_screen(twin, &screen, error)) {
        return false;
    }
    /* A scenario's steps make no excuse for a chip that is idle. */
    findings = vidadc_chip_diagnose(twin->chip, twin->source, twin->now_ns);
    if (vidadc_source_still(twin->source)) {
        still = twin_source_picture(twin);
    }
    list_files(session->uploads, request);
    reply_bytes(request, bytes_of_text(recording_scenario(
                             session->recording, twin->guest_ns, findings,
                             &screen, &still)));
    return true;
}

bool serve_upload(void *data, Request *request, GError **error)
{
    const Upload *upload =
        uploads_find(((Session *)data)->uploads, request_text(request, "name"));
    g_autoptr(GMappedFile) file = NULL;

    if (!upload) {
        return vidadc_fail(error, "no such picture was dropped on the page");
    }
    file = g_mapped_file_new_from_fd(upload->fd, false, error);
    if (file) {
        reply_bytes(request, g_mapped_file_get_bytes(file));
    }
    return file != NULL;
}
