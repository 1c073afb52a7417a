/* SPDX-License-Identifier: MIT */
#include "panel/verdict.h"

#include <math.h>

#include "instruments/scope.h"
#include "machine/keys.h"
#include "machine/qemu/chip-state.h"

/* From here on the eye finds no fault. */
#define GOOD_DB 40
/* Noise and rounding may put the screen so far below the pins. */
#define SLACK_DB 3
/* Several frames, even of a guest that drops some */
#define FROZEN_NS (500 * VIDADC_NS_PER_MS)
/* Noise and ghosts stay below this. */
#define LIT_CODE 32

typedef struct Box {
    int left, top, right, bottom; /* the last two lie outside it */
} Box;

G_GNUC_PRINTF(4, 5)
static void decide(Verdict *verdict, VerdictKind kind, const char *help,
                   const char *format, ...)
{
    va_list list;

    verdict->kind = kind;
    verdict->help = help;
    va_start(list, format);
    g_free(verdict->text);
    verdict->text = g_strdup_vprintf(format, list);
    va_end(list);
}

/* @id may be NULL for any. */
static bool has_finding(Session *session, VidadcSeverity least, const char *id)
{
    const GArray *findings = twin_findings(&session->twin);

    for (guint i = 0; i < findings->len; i++) {
        const VidadcFinding *finding =
            &g_array_index(findings, VidadcFinding, i);

        if (finding->severity >= least &&
            (!id || g_str_equal(finding->id, id))) {
            return true;
        }
    }
    return false;
}

static bool has_cure(Session *session)
{
    const GArray *findings = twin_findings(&session->twin);

    for (guint i = 0; i < findings->len; i++) {
        if (g_array_index(findings, VidadcFinding, i).write_count) {
            return true;
        }
    }
    return false;
}

static const char *auto_if_any(const Session *session)
{
    return guest_has_auto(session) ? "auto" : NULL;
}

static const char *see_findings(Session *session)
{
    return has_finding(session, VIDADC_SEVERITY_WARNING, NULL)
               ? " The findings say why."
               : "";
}

/* The numbers among the source's properties that are not as in a perfect one */
static char *list_flaws(const VidadcSource *source)
{
    g_autoptr(VidadcSource) perfect = vidadc_source_new();
    GString *list = g_string_new(NULL);

    for (const VidadcProperty *property = vidadc_source_properties;
         property->name; property++) {
        g_autofree char *value = vidadc_source_get(source, property->name);
        g_autofree char *usual = vidadc_source_get(perfect, property->name);

        if (property->type == VIDADC_PROPERTY_INT &&
            !g_str_equal(value, usual)) {
            g_string_append_printf(list, "%s%s=%s", list->len ? ", " : "",
                                   property->name, value);
        }
    }
    return g_string_free(list, false);
}

/* @subject shows what the chip puts out, which is @db from the source. */
static void judge_likeness(Session *session, Verdict *verdict,
                           const char *subject, double db)
{
    g_autofree char *flaws = NULL;

    if (isinf(db)) {
        decide(verdict, VERDICT_GOOD, NULL,
               "%s the source's picture, bit for bit.", subject);
    } else if (has_finding(session, VIDADC_SEVERITY_ERROR, NULL) ||
               (db < GOOD_DB && has_cure(session))) {
        decide(verdict, VERDICT_WRONG, auto_if_any(session),
               "%s a spoilt picture, at %.0f dB. The findings say why.",
               subject, db);
    } else if (db >= GOOD_DB) {
        decide(verdict, VERDICT_GOOD, NULL,
               "%s the source's picture, at %.0f dB.", subject, db);
    } else {
        flaws = list_flaws(session->twin.source);
        decide(verdict, VERDICT_LIMITED, NULL,
               "%s the picture at only %.0f dB, and no register is to blame. "
               "%s%s.",
               subject, db,
               *flaws ? "The source has "
                      : "The chip's filters or its tolerances take the rest",
               flaws);
    }
}

static Box find_lit(const Frame *frame)
{
    const uint8_t *code = g_bytes_get_data(frame->rgb, NULL);
    Box box = { frame->width, frame->height, 0, 0 };

    for (int y = 0; y < frame->height; y++) {
        for (int x = 0; x < frame->width; x++, code += VIDADC_CHANNELS) {
            if (MAX(code[0], MAX(code[1], code[2])) >= LIT_CODE) {
                box = (Box){ MIN(box.left, x), MIN(box.top, y),
                             MAX(box.right, x + 1), y + 1 };
            }
        }
    }
    return box;
}

static void judge_size(Session *session, Verdict *verdict, const Frame *source)
{
    const VidadcSettings *settings =
        vidadc_source_plan(session->twin.source)->settings;
    const Frame *screen = &verdict->screen;
    Box lit = find_lit(source), shown = find_lit(screen);
    g_autofree char *sizes = g_strdup_printf(
        "The guest shows the source's %d×%d as %d×%d", source->width,
        source->height, screen->width, screen->height);

    if (lit.right && shown.right) {
        verdict->scale =
            (double)(lit.right - lit.left) / (shown.right - shown.left);
        verdict->left = lit.left - shown.left * verdict->scale;
        verdict->top = lit.top - shown.top;
    }
    if (session->machine->chip->details->fixed_clock) {
        decide(verdict, VERDICT_OPEN, NULL,
               "%s, since this chip samples at a rate of its own.", sizes);
    } else if (lit.left || lit.top || lit.right < source->width ||
               lit.bottom < source->height) {
        decide(verdict, VERDICT_WRONG,
               settings->picture[0] && !settings->stretch ? "stretch" : NULL,
               "%s. Black borders look like blanking, and hide the size of a "
               "mode that is in no table.",
               sizes);
    } else if (screen->height == source->height &&
               (source->width % screen->width == 0 ||
                screen->width % source->width == 0)) {
        decide(verdict, VERDICT_LIMITED, NULL,
               "%s, since repeated pixels are the same signal as wide ones.",
               sizes);
    } else {
        decide(
            verdict, VERDICT_WRONG, auto_if_any(session),
            "%s. It has to guess the size of a mode that is in no table, and "
            "needs the Linux guest and a detailed picture for that.",
            sizes);
    }
}

static void judge_live_screen(Session *session, Verdict *verdict,
                              const Frame *source)
{
    Twin *twin = &session->twin;
    double db = verdict->screen_db, pins_db;

    if (verdict->screen.width != source->width ||
        verdict->screen.height != source->height) {
        judge_size(session, verdict, source);
        return;
    }
    if (!vidadc_source_still(twin->source)) {
        decide(verdict, VERDICT_OPEN, NULL,
               "The picture moves, so the guest's screen cannot be compared "
               "with it.");
        return;
    }
    if (isinf(db) && has_finding(session, VIDADC_SEVERITY_ERROR, NULL) &&
        !isinf(twin_pins_psnr_db(twin))) {
        verdict->is_frozen = true;
        decide(verdict, VERDICT_FROZEN, auto_if_any(session),
               "The guest's screen still has a frame from before the error.%s",
               see_findings(session));
        return;
    }
    pins_db = isinf(db) ? db : twin_pins_psnr_db(twin);
    /* Where the pins are not exact, guests may round otherwise than we do. */
    if (db >= (isinf(pins_db) ? pins_db : MIN(pins_db - SLACK_DB, GOOD_DB))) {
        judge_likeness(session, verdict, "The guest's screen shows", db);
    } else if (*see_findings(session)) {
        decide(verdict, VERDICT_WRONG, auto_if_any(session),
               "The guest's screen shows a spoilt picture, at %.0f dB.%s", db,
               see_findings(session));
    } else {
        decide(verdict, VERDICT_WRONG, auto_if_any(session),
               "The chip's pins are right, but the guest's screen is not, at "
               "%.0f dB. The guest crops or decodes them for another signal.",
               db);
    }
}

static void judge_screen(Session *session, Verdict *verdict,
                         const Frame *source)
{
    const GuestWord *word = &session->guest.word;

    if (session->twin.paused) {
        decide(verdict, VERDICT_FROZEN, "release",
               "The guest is held, so its screen is frozen.");
    } else if (guest_is_adjusting(session)) {
        decide(verdict, VERDICT_FROZEN, NULL,
               "The guest is adjusting, and its screen is frozen meanwhile.");
    } else if (word->screen == SCREEN_OUT_OF_RANGE) {
        decide(verdict, VERDICT_WRONG, NULL,
               "The guest has measured the sync, but cannot set the chip to "
               "such a mode.");
    } else if (word->screen != SCREEN_PICTURE) {
        decide(verdict, VERDICT_WRONG, auto_if_any(session),
               "The guest gets no steady lines and fields from the chip.%s",
               see_findings(session));
    } else if (verdict->is_frozen) {
        decide(verdict, VERDICT_FROZEN, auto_if_any(session),
               "The guest gets no whole frames, so its screen is frozen.%s",
               see_findings(session));
    } else {
        judge_live_screen(session, verdict, source);
    }
    if (verdict->kind == VERDICT_WRONG && guest_may_react(session)) {
        decide(verdict, VERDICT_OPEN, NULL,
               "The guest has yet to catch up with the last change.");
    }
}

static const char *explain_lamps(Session *session)
{
    VidadcLamps lamps =
        vidadc_chip_lamps(session->twin.chip, session->twin.now_ns);
    ScreenState screen = session->guest.word.screen;
    bool any_lit = false, locked = false;

    for (const VidadcLamp *lamp = lamps.lamps; lamp->name; lamp++) {
        any_lit |= lamp->lit;
        locked |= lamp->lit && g_str_equal(lamp->name, "Lock");
    }
    if (locked && has_finding(session, VIDADC_SEVERITY_NOTE, "pll-unlocked")) {
        return "The PLL is locked for now. It would not be once the findings "
               "before pll-unlocked are cured.";
    }
    if (any_lit &&
        ((screen != SCREEN_PICTURE && screen != SCREEN_ADJUSTING) ||
         has_finding(session, VIDADC_SEVERITY_NOTE, "pll-unlocked"))) {
        return "A lit lamp means only that such pulses reach the chip, or that "
               "its PLL follows them. A picture needs more than that.";
    }
    return NULL;
}

/* Without our viewer, Linux puts nothing of the capture on its screen. */
static bool shows_capture(const Session *session)
{
    return session_has_screen(session) &&
           (session->machine->guest == GUEST_FIRMWARE ||
            keys_have_input_switch(session->machine));
}

static bool take_screen(Session *session, Verdict *verdict, const Frame *source,
                        GError **error)
{
    Twin *twin = &session->twin;
    int64_t frame_ns, due_ns;

    if (!twin_guest_screen(twin, &verdict->screen, error) ||
        !qmp_frame_done_ns(session->qmp, &frame_ns, error)) {
        return false;
    }
    /* A write that has made an error may have stopped the frames at once. */
    due_ns = has_finding(session, VIDADC_SEVERITY_ERROR, NULL)
                 ? MAX(twin->guest_ns - FROZEN_NS, session->poked_ns)
                 : twin->guest_ns - FROZEN_NS;
    verdict->is_frozen =
        twin->paused || guest_is_adjusting(session) ||
        (session->guest.word.screen == SCREEN_PICTURE && frame_ns <= due_ns);
    if (vidadc_source_still(twin->source)) {
        verdict->screen_db = frame_psnr_db(&verdict->screen, source);
    }
    return true;
}

bool verdict_take(Session *session, Verdict *verdict, GError **error)
{
    Twin *twin = &session->twin;
    g_auto(Frame) source = twin_source_picture(twin);

    *verdict = (Verdict){ .screen_db = NAN,
                          .scale = 1,
                          .lamp_note = explain_lamps(session) };
    if (session_has_screen(session) &&
        !take_screen(session, verdict, &source, error)) {
        return false;
    }
    if (!vidadc_source_plan(twin->source)->settings->connected) {
        decide(verdict, VERDICT_OPEN, NULL, "The cable is out.");
    } else if (traffic_is_silent(session->traffic)) {
        decide(verdict, VERDICT_OPEN, NULL,
               "No transfer has reached the chip yet, so it is as it was at "
               "reset.%s",
               session->machine->guest == GUEST_FIRMWARE
                   ? " If none comes, check the bus, the wires of SCL and SDA, "
                     "and the address."
                   : "");
    } else if (shows_capture(session)) {
        judge_screen(session, verdict, &source);
    } else {
        judge_likeness(session, verdict, "The chip's pins carry",
                       twin_pins_psnr_db(twin));
    }
    return true;
}

void verdict_clear(Verdict *verdict)
{
    g_free(verdict->text);
    frame_clear(&verdict->screen);
}

JsonObject *verdict_describe(const Verdict *verdict)
{
    static const char *const kinds[] = {
        [VERDICT_GOOD] = "good",       [VERDICT_WRONG] = "wrong",
        [VERDICT_LIMITED] = "limited", [VERDICT_FROZEN] = "frozen",
        [VERDICT_OPEN] = "open",
    };
    JsonObject *object = json_object_new();

    json_object_set_string_member(object, "kind", kinds[verdict->kind]);
    json_object_set_string_member(object, "text", verdict->text);
    json_object_set_string_member(object, "help", verdict->help);
    json_object_set_string_member(object, "lampNote", verdict->lamp_note);
    json_object_set_boolean_member(object, "isFrozen", verdict->is_frozen);
    json_object_set_double_member(object, "left", verdict->left);
    json_object_set_double_member(object, "top", verdict->top);
    json_object_set_double_member(object, "scale", verdict->scale);
    return object;
}
