/* SPDX-License-Identifier: MIT */
/*
 * One look at the machine: its state, the log, the scope, two pictures and the
 * verdict, all of one instant. The page asks again when it has drawn them, so a
 * slow page only gets fewer looks.
 *
 * The reply's body is those parts, one after another. Its header Parts lists
 * them as "NAME TAG BYTES WIDTH HEIGHT,". A tag is a hash of the part, and a
 * part is left out if the query says that the page has that tag already. The
 * header Guest-Ms has the virtual time.
 */
#include <inttypes.h>
#include <string.h>

#include "core/error.h"
#include "core/random.h"
#include "instruments/scope.h"
#include "panel/controls.h"
#include "panel/pictures.h"
#include "panel/session.h"
#include "panel/verdict.h"
#include "panel/waves.h"

#define HASH_LANES 4

typedef struct Reply {
    Request *request;
    GString *index;
} Reply;

/* A checksum of GLib's would take longer than making the picture. */
static uint64_t hash(uint64_t seed, const uint8_t *data, size_t bytes)
{
    uint64_t lanes[HASH_LANES] = { 0 }, words[HASH_LANES];

    for (size_t done = 0; done < bytes; done += sizeof(words)) {
        if (bytes - done >= sizeof(words)) {
            memcpy(words, data + done, sizeof(words));
        } else {
            memset(words, 0, sizeof(words));
            memcpy(words, data + done, bytes - done);
        }
        for (int i = 0; i < HASH_LANES; i++) {
            lanes[i] = vidadc_mix(lanes[i] + words[i]);
        }
    }
    for (int i = 0; i < HASH_LANES; i++) {
        seed = vidadc_mix(seed + lanes[i] + bytes);
    }
    return seed;
}

/* Takes @bytes. Only pictures have a size. */
static void add_part(Reply *reply, const char *name, GBytes *bytes, int width,
                     int height)
{
    gsize size;
    const uint8_t *data = g_bytes_get_data(bytes, &size);
    g_autofree char *tag = g_strdup_printf(
        "%016" PRIx64, hash(g_str_hash(name) + (uint64_t)width, data, size));

    if (strstr(request_text(reply->request, "have"), tag)) {
        g_bytes_unref(bytes);
        return;
    }
    g_string_append_printf(reply->index, "%s %s %zu %d %d,", name, tag, size,
                           width, height);
    reply_bytes(reply->request, bytes);
}

static JsonObject *describe_source(const Session *session)
{
    JsonObject *object = json_object_new();

    for (const VidadcProperty *entry = vidadc_source_properties; entry->name;
         entry++) {
        g_autofree char *value =
            vidadc_source_get(session->twin.source, entry->name);
        const Upload *upload = uploads_find(session->uploads, value);
        g_autofree char *shown = *value && g_str_equal(entry->name, "picture")
                                     ? g_filename_display_basename(value)
                                     : g_utf8_make_valid(value, -1);

        json_object_set_string_member(object, entry->name,
                                      upload ? upload->label : shown);
    }
    return object;
}

static JsonObject *describe_mode(const VidadcSource *source)
{
    const VidadcSyncPlan *plan = vidadc_source_plan(source);
    const VidadcMode *mode = plan->mode;
    JsonObject *object = json_object_new();
    const struct {
        const char *name;
        int64_t value;
    } numbers[] = {
        { "width", mode->width },
        { "height", mode->height },
        { "hsync", mode->hsync },
        { "hback", mode->hback },
        { "htotal", plan->htotal },
        { "vfront", mode->vfront },
        { "vsync", mode->vsync },
        { "vback", mode->vback },
        { "vtotal", plan->vtotal },
        { "fields", vidadc_mode_fields(mode) },
        { "pixelFs", vidadc_source_signal(source)->step_fs },
    };

    json_object_set_string_member(object, "name", mode->name);
    for (size_t i = 0; i < G_N_ELEMENTS(numbers); i++) {
        json_object_set_int_member(object, numbers[i].name, numbers[i].value);
    }
    return object;
}

static JsonObject *describe_lamps(Twin *twin)
{
    VidadcLamps lamps = vidadc_chip_lamps(twin->chip, twin->now_ns);
    JsonObject *object = json_object_new();

    for (const VidadcLamp *lamp = lamps.lamps; lamp->name; lamp++) {
        json_object_set_boolean_member(object, lamp->name, lamp->lit);
    }
    return object;
}

static JsonObject *describe_mistake(const PresentMistake *mistake)
{
    JsonObject *object = json_object_new();

    json_object_set_string_member(object, "name",
                                  mistake->row ? mistake->row->name : "");
    json_object_set_boolean_member(object, "isPending", mistake->is_pending);
    return object;
}

static JsonObject *describe_state(Session *session)
{
    Twin *twin = &session->twin;
    const PanelGuest *guest = &session->guest;
    JsonObject *state = json_object_new();
    g_autofree char *findings = vidadc_findings_json(twin_findings(twin));

    json_object_set_object_member(state, "source", describe_source(session));
    json_object_set_object_member(state, "mode", describe_mode(twin->source));
    controls_describe_state(twin, state);
    json_object_set_object_member(state, "lamps", describe_lamps(twin));
    json_object_set_member(state, "findings", json_from_string(findings, NULL));
    json_object_set_boolean_member(state, "held", twin->paused);
    json_object_set_boolean_member(state, "isHeldForWrites",
                                   guest->holder == HELD_FOR_WRITES);
    json_object_set_boolean_member(state, "hasSettled",
                                   guest_has_settled(session));
    json_object_set_boolean_member(state, "isBusSilent",
                                   traffic_is_silent(session->traffic));
    json_object_set_object_member(state, "mistake",
                                  describe_mistake(&session->mistake));
    json_object_set_string_member(state, "said",
                                  guest->word.line ? guest->word.line : "");
    return state;
}

static bool take_picture(Session *session, const Frame *screen,
                         const char *name, Frame *frame, GError **error)
{
    if (g_str_equal(name, "screen") && screen->rgb) {
        *frame =
            (Frame){ screen->width, screen->height, g_bytes_ref(screen->rgb) };
    } else if (g_str_equal(name, "screen")) {
        return twin_guest_screen(&session->twin, frame, error);
    }
    if (g_str_equal(name, "source")) {
        *frame = twin_source_picture(&session->twin);
    } else if (g_str_equal(name, "pins")) {
        *frame = twin_pin_picture(&session->twin);
    }
    return frame->rgb || vidadc_fail(error, "there is no picture '%s'", name);
}

static void add_picture(Reply *reply, const char *side, const Frame *frame)
{
    Frame small = picture_reduce(frame, reply->request);

    add_part(reply, side, small.rgb, small.width, small.height);
}

static bool add_pictures(Session *session, Reply *reply, GError **error)
{
    const Request *request = reply->request;
    g_auto(Frame) left = { 0 };
    g_auto(Frame) right = { 0 };
    g_auto(Frame) difference = { 0 };
    g_auto(Verdict) verdict = { 0 };

    if (!verdict_take(session, &verdict, error) ||
        !take_picture(session, &verdict.screen, request_text(request, "left"),
                      &left, error) ||
        !take_picture(session, &verdict.screen, request_text(request, "right"),
                      &right, error)) {
        return false;
    }
    add_part(reply, "verdict", bytes_of_json(verdict_describe(&verdict)), 0, 0);
    if (request_number(request, "difference", 0, 1) &&
        pictures_are_comparable(&left, &right)) {
        difference = frame_difference(&left, &right);
    }
    add_part(
        reply, "pictures",
        bytes_of_json(pictures_describe(&left, &right, &difference, request)),
        0, 0);
    add_picture(reply, "left", &left);
    add_picture(reply, "right", difference.rgb ? &difference : &right);
    return true;
}

bool serve_look(void *data, Request *request, GError **error)
{
    Session *session = data;
    Twin *twin = &session->twin;
    g_autoptr(GString) index = g_string_new(NULL);
    Reply reply = { request, index };

    if (!twin_update(twin, error)) {
        return false;
    }
    guest_prolong_hold(session);
    add_part(&reply, "state", bytes_of_json(describe_state(session)), 0, 0);
    add_part(&reply, "log", bytes_of_json(traffic_describe(session->traffic)),
             0, 0);
    if (*request_text(request, "span")) {
        Waves waves = waves_take(twin, request);

        add_part(&reply, "scope", waves.description, 0, 0);
        add_part(&reply, "waves", waves.numbers, 0, 0);
    }
    if (*request_text(request, "left") &&
        !add_pictures(session, &reply, error)) {
        return false;
    }
    reply_header(request, "Parts", index->str);
    g_string_printf(index, "%" PRId64, twin->guest_ns / VIDADC_NS_PER_MS);
    reply_header(request, "Guest-Ms", index->str);
    return true;
}
