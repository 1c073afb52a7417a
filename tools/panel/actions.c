/* SPDX-License-Identifier: MIT */
/* What the page can do to the machine. Each change goes into the journal. */
#include <math.h>
#include <string.h>

#include "core/error.h"
#include "chip/poke.h"
#include "panel/session.h"
#include "panel/verdict.h"

static bool set_source(Session *session, const char *name, const char *value,
                       GError **error)
{
    static const char prefix[] = "qom-set: ";
    g_autoptr(GError) cause = NULL;

    return qmp_set(session->qmp, MACHINE_SOURCE_ID, name, value, &cause) ||
           vidadc_fail(error, "%s",
                       cause->message +
                           (g_str_has_prefix(cause->message, prefix)
                                ? strlen(prefix)
                                : 0));
}

bool session_set_source(Session *session, const VidadcProperty *property,
                        const char *value, GError **error)
{
    const char *name = property->name;

    if (!set_source(session, name, value, error)) {
        return false;
    }
    journal_add_source(session->journal, property->type == VIDADC_PROPERTY_INT,
                       name, value);
    /* A scenario turns the switch with the encoding by itself. */
    return twin_update(&session->twin, error) &&
           (!g_str_equal(name, "encoding") ||
            guest_turn_switch(session, false, error));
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
    /* For the time alone: this change may be what mends a twin that fails. */
    twin_update(&session->twin, NULL);
    if (!session_set_source(session, property, value, error)) {
        return false;
    }
    mistake_note_source(&session->mistake, name);
    return guest_stir(session, error);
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
    twin_update(&session->twin, NULL);
    if (!set_source(session, "picture", upload->path, &cause)) {
        g_autoptr(GString) message = g_string_new(cause->message);

        g_string_replace(message, upload->path, upload->label, 1);
        return vidadc_fail(error, "%s", message->str);
    }
    journal_add_source(session->journal, false, "picture", upload->name);
    g_ptr_array_add(session->uploads, g_steal_pointer(&upload));
    return guest_stir(session, error);
}

GArray *session_new_writes(void)
{
    return g_array_new(false, false, sizeof(VidadcWrite));
}

void session_add_write(const Session *session, GArray *writes, VidadcBits bits,
                       uint8_t value)
{
    const Twin *twin = &session->twin;
    VidadcWrite *last =
        writes->len ? &g_array_index(writes, VidadcWrite, writes->len - 1)
                    : NULL;

    if (!last || last->address != bits.address) {
        VidadcWrite write = { bits.address,
                              vidadc_chip_peek(twin->chip, bits.address,
                                               twin->now_ns) };

        g_array_append_val(writes, write);
        last = &g_array_index(writes, VidadcWrite, writes->len - 1);
    }
    last->value = (last->value & ~bits.mask) | (value & bits.mask);
}

static char *format_writes(const GArray *writes)
{
    GString *text = g_string_new(NULL);

    for (guint i = 0; i < writes->len; i++) {
        VidadcWrite write = g_array_index(writes, VidadcWrite, i);

        g_string_append_printf(text, "%s%02x=%02x", i ? " " : "", write.address,
                               write.value);
    }
    return g_string_free(text, false);
}

/* Our examples read the registers back, and start afresh if one differs. */
static bool hold_if_needed(Session *session, GError **error)
{
    return !session->machine->firmware.example ||
           guest_hold(session, HELD_FOR_WRITES, error);
}

bool session_poke(Session *session, const GArray *writes, const char *knob,
                  GError **error)
{
    Twin *twin = &session->twin;
    g_autofree char *text = format_writes(writes);
    g_autoptr(GArray) checked = vidadc_pokes_parse(twin->chip, text, error);

    if (!checked || !hold_if_needed(session, error) ||
        !qmp_set(session->qmp, MACHINE_CHIP_ID, "poke", text, error)) {
        return false;
    }
    for (guint i = 0; i < writes->len; i++) {
        VidadcWrite write = g_array_index(writes, VidadcWrite, i);

        mistake_note_poke(
            &session->mistake, write,
            vidadc_chip_peek(twin->chip, write.address, twin->now_ns));
    }
    journal_add(session->journal, knob, "poke %s", text);
    session->poked_ns = twin->guest_ns;
    return twin_update(twin, error);
}

/* Each of the writes is RR=VV/MM; bits outside the mask stay as they are. */
bool serve_poke(void *data, Request *request, GError **error)
{
    Session *session = data;
    g_auto(GStrv) words = g_strsplit(request_text(request, "writes"), " ", 0);
    g_autoptr(GArray) writes = session_new_writes();
    g_autoptr(GString) knob = g_string_new(NULL);

    if (!twin_update(&session->twin, error)) {
        return false;
    }
    for (char **word = words; *word; word++) {
        char *next = *word;
        VidadcBits bits;
        uint8_t value;

        if (!g_regex_match_simple("^[0-9a-f]{2}=[0-9a-f]{2}/[0-9a-f]{2}\\z",
                                  next, G_REGEX_RAW, 0)) {
            return vidadc_fail(error, "a write has the form RR=VV/MM");
        }
        bits.address = (uint8_t)strtoul(next, &next, 16);
        value = (uint8_t)strtoul(next + 1, &next, 16);
        bits.mask = (uint8_t)strtoul(next + 1, NULL, 16);
        session_add_write(session, writes, bits, value);
        g_string_append_printf(knob, "%02x%02x", bits.address, bits.mask);
    }
    return session_poke(session, writes, knob->str, error);
}

/* A scenario's steps make no excuse for a chip that is idle. */
static GArray *diagnose(const Twin *twin)
{
    return vidadc_chip_diagnose(twin->chip, twin->source, twin->now_ns);
}

bool serve_cure(void *data, Request *request, GError **error)
{
    Session *session = data;
    Twin *twin = &session->twin;
    const char *id = request_text(request, "id");
    g_autoptr(GArray) writes = session_new_writes();
    g_autoptr(GArray) left = NULL;
    const GArray *findings;
    bool repeats;

    if (!twin_update(twin, error)) {
        return false;
    }
    findings = twin_findings(twin);
    for (guint i = 0; i < findings->len; i++) {
        const VidadcFinding *finding =
            &g_array_index(findings, VidadcFinding, i);

        if (g_str_equal(finding->id, id)) {
            g_array_append_vals(writes, finding->writes,
                                (guint)finding->write_count);
        }
    }
    if (!writes->len) {
        return vidadc_fail(error, "the chip has no such finding to cure");
    }
    /* A scenario's guest will not be at the same point of its search. */
    repeats = !guest_is_adjusting(session);
    if (repeats) {
        journal_add(session->journal, NULL, "expect finding %s", id);
    }
    if (!session_poke(session, writes, NULL, error)) {
        return false;
    }
    left = diagnose(twin);
    if (repeats) {
        journal_add_cured(session->journal, id, left);
    }
    return true;
}

/* The query's name is that of a mistake, or empty for none. */
bool serve_mistake(void *data, Request *request, GError **error)
{
    Session *session = data;
    const char *name = request_text(request, "name");
    const VidadcMistake *row = session->machine->chip->details->mistakes;

    while (row->name && !g_str_equal(row->name, name)) {
        row++;
    }
    if (*name && !row->name) {
        return vidadc_fail(error, "the chip has no such mistake");
    }
    return twin_update(&session->twin, error) &&
           mistake_choose(session, row->name ? row : NULL, error);
}

bool serve_auto(void *data, Request *request, GError **error)
{
    Session *session = data;

    return twin_update(&session->twin, error) &&
           guest_press_auto(session, error);
}

bool serve_hold(void *data, Request *request, GError **error)
{
    Session *session = data;

    return twin_update(&session->twin, error) &&
           (request_number(request, "on", 0, 1)
                ? guest_hold(session, HELD_BY_USER, error)
                : guest_release(session, error));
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
    g_auto(Verdict) verdict = { 0 };
    RecordedPicture picture = { .psnr_db = NAN };

    if (!twin_update(twin, error) || !verdict_take(session, &verdict, error)) {
        return false;
    }
    findings = diagnose(twin);
    if (vidadc_source_still(twin->source)) {
        if (session->guest.holder || !session_has_screen(session)) {
            picture.psnr_db = twin_pins_psnr_db(twin);
        } else if (!verdict.is_frozen) {
            picture =
                (RecordedPicture){ verdict.screen_db, .is_captured = true };
        }
    }
    list_files(session->uploads, request);
    reply_bytes(request, bytes_of_text(journal_scenario(session->journal,
                                                        findings, picture)));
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
