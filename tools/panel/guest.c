/* SPDX-License-Identifier: MIT */
#include "machine/keys.h"
#include "panel/session.h"

/* A guest that a page holds goes on when no page has looked for so long. */
#define HOLD_US (10 * G_TIME_SPAN_SECOND)
/* Our guests notice a change of the signal, and say so, within this time. */
#define REACTION_NS VIDADC_NS_PER_S
/* Firmware does not say that it adjusts, but writes at least so often then. */
#define WRITING_NS (300 * VIDADC_NS_PER_MS)

static void copy_word(GuestWord *to, const GuestWord *from)
{
    g_free(to->line);
    g_free(to->report);
    *to = *from;
    to->line = g_strdup(from->line);
    to->report = g_strdup(from->report);
}

void guest_init(PanelGuest *guest, const Machine *machine)
{
    g_mutex_init(&guest->lock);
    if (machine->guest == GUEST_LINUX) {
        guest->input = machine->ypbpr ? "ypbpr" : "rgb";
    }
    guest->heard.screen =
        keys_have_input_switch(machine) ? SCREEN_ADJUSTING : SCREEN_PICTURE;
}

void guest_clear(PanelGuest *guest)
{
    copy_word(&guest->heard, &(GuestWord){ 0 });
    copy_word(&guest->word, &(GuestWord){ 0 });
    g_mutex_clear(&guest->lock);
}

void guest_hear(PanelGuest *guest, const char *line, const ScreenReport *report)
{
    GuestWord *heard = &guest->heard;

    g_mutex_lock(&guest->lock);
    g_free(heard->line);
    heard->line = g_utf8_make_valid(line, -1);
    if (report) {
        heard->screen = report->state;
    }
    if (report && report->state != SCREEN_ADJUSTING) {
        g_free(heard->report);
        heard->report = g_strdup(line);
        heard->reports++;
    }
    g_mutex_unlock(&guest->lock);
}

void guest_catch_up(Session *session)
{
    PanelGuest *guest = &session->guest;
    unsigned reports = guest->word.reports;

    g_mutex_lock(&guest->lock);
    copy_word(&guest->word, &guest->heard);
    g_mutex_unlock(&guest->lock);
    if (guest->word.reports != reports) {
        journal_hear(session->journal, guest->word.report);
    }
}

bool guest_has_auto(const Session *session)
{
    const Machine *machine = session->machine;

    return keys_have_input_switch(machine) ||
           (machine->guest == GUEST_FIRMWARE && !machine->firmware.example);
}

static bool is_writing(const Session *session)
{
    return session->twin.guest_ns - traffic_last_write_ns(session->traffic) <
           WRITING_NS;
}

bool guest_is_adjusting(const Session *session)
{
    return session->guest.word.screen == SCREEN_ADJUSTING ||
           (session->machine->firmware.example && is_writing(session));
}

bool guest_may_react(const Session *session)
{
    return session->twin.guest_ns - session->guest.stirred_ns < REACTION_NS;
}

bool guest_has_settled(const Session *session)
{
    return !guest_is_adjusting(session) && !is_writing(session) &&
           !guest_may_react(session);
}

bool guest_stir(Session *session, GError **error)
{
    session->guest.stirred_ns = session->twin.guest_ns;
    return session->guest.holder != HELD_FOR_WRITES ||
           guest_release(session, error);
}

static bool run_command(Session *session, const char *command, GError **error)
{
    g_autoptr(JsonNode) done = qmp_execute(session->qmp, command, NULL, error);

    return done && twin_update(&session->twin, error);
}

bool guest_hold(Session *session, Holder holder, GError **error)
{
    PanelGuest *guest = &session->guest;

    if (!guest->holder) {
        if (!run_command(session, "stop", error)) {
            return false;
        }
        journal_set_held(session->journal, true);
    }
    if (guest->holder != HELD_BY_USER) {
        guest->holder = holder;
    }
    guest_prolong_hold(session);
    return true;
}

/* A machine that GDB has stopped, or that waits for it, is not ours to start.
 */
bool guest_release(Session *session, GError **error)
{
    PanelGuest *guest = &session->guest;

    if (guest->holder) {
        guest->holder = HELD_BY_NOBODY;
        guest->stirred_ns = session->twin.guest_ns;
        journal_set_held(session->journal, false);
    }
    return !session->twin.paused || run_command(session, "cont", error);
}

static const char *source_encoding(const Session *session)
{
    const VidadcSyncPlan *plan = vidadc_source_plan(session->twin.source);

    return plan->settings->encoding == VIDADC_ENCODING_YPBPR ? "ypbpr" : "rgb";
}

bool guest_turn_switch(Session *session, bool record, GError **error)
{
    const char *input = source_encoding(session);

    if (!keys_have_input_switch(session->machine)) {
        return true;
    }
    if (!keys_turn_input_switch(session->qmp, &session->channels, input,
                                error)) {
        return false;
    }
    session->guest.input = input;
    if (record) {
        journal_add(session->journal, NULL, "input %s", input);
    }
    return guest_stir(session, error);
}

bool guest_press_auto(Session *session, GError **error)
{
    /* The encoding may have been set over QMP, or firmware may be guessing. */
    if (g_strcmp0(session->guest.input, source_encoding(session)) &&
        !guest_turn_switch(session, true, error)) {
        return false;
    }
    if (!keys_press_auto(session->qmp, &session->channels, error)) {
        return false;
    }
    journal_add(session->journal, NULL, "auto");
    return guest_release(session, error) && guest_stir(session, error);
}

void guest_prolong_hold(Session *session)
{
    session->guest.release_us = g_get_monotonic_time() + HOLD_US;
}

void guest_release_if_forgotten(Session *session)
{
    /* Somebody else may have let it go on, too. */
    if (session->guest.holder &&
        (!session->twin.paused ||
         g_get_monotonic_time() >= session->guest.release_us)) {
        guest_release(session, NULL);
    }
}
