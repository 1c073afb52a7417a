/* SPDX-License-Identifier: MIT */
#include <string.h>

#include "core/error.h"
#include "machine/keys.h"
#include "panel/session.h"

/* Some guests never come to rest. */
#define PATIENCE_NS (30 * VIDADC_NS_PER_S)

static GHashTable *new_settings(void)
{
    return g_hash_table_new_full(g_str_hash, g_str_equal, NULL, g_free);
}

void mistake_init(PresentMistake *mistake)
{
    *mistake = (PresentMistake){ .source_before = new_settings() };
}

void mistake_clear(PresentMistake *mistake)
{
    g_hash_table_unref(mistake->source_before);
}

void mistake_note_poke(PresentMistake *mistake, VidadcWrite write,
                       uint8_t before)
{
    PokedRegister *poked = &mistake->registers[write.address];

    if (mistake->row) {
        *poked =
            (PokedRegister){ true, poked->is_poked ? poked->before : before,
                             write.value };
    }
}

void mistake_note_source(PresentMistake *mistake, const char *name)
{
    g_hash_table_remove(mistake->source_before, name);
}

/* Leaves out what the guest has written since. */
static bool restore_registers(Session *session, GError **error)
{
    const Twin *twin = &session->twin;
    g_autoptr(GArray) writes = session_new_writes();

    for (int address = 0; address <= UINT8_MAX; address++) {
        const PokedRegister *poked = &session->mistake.registers[address];

        if (poked->is_poked && vidadc_chip_peek(twin->chip, (uint8_t)address,
                                                twin->now_ns) == poked->last) {
            session_add_write(session, writes,
                              (VidadcBits){ (uint8_t)address, UINT8_MAX },
                              poked->before);
        }
    }
    return !writes->len || session_poke(session, writes, NULL, error);
}

/* Goes from the source of the last mistake straight to that of @row. */
static bool change_source(Session *session, const VidadcMistake *row,
                          bool *changed, GError **error)
{
    const VidadcSource *source = session->twin.source;
    PresentMistake *mistake = &session->mistake;
    g_autoptr(GHashTable) wanted = g_steal_pointer(&mistake->source_before);

    mistake->source_before = new_settings();
    for (const char *const *pair = row ? row->source : NULL; pair && *pair;
         pair += 2) {
        const char *before = g_hash_table_lookup(wanted, pair[0]);

        g_hash_table_insert(mistake->source_before, (char *)pair[0],
                            before ? g_strdup(before)
                                   : vidadc_source_get(source, pair[0]));
        g_hash_table_insert(wanted, (char *)pair[0], g_strdup(pair[1]));
    }
    for (const VidadcProperty *property = vidadc_source_properties;
         property->name; property++) {
        const char *value = g_hash_table_lookup(wanted, property->name);
        g_autofree char *now = vidadc_source_get(source, property->name);

        if (value && !g_str_equal(value, now)) {
            *changed = true;
            if (!session_set_source(session, property, value, error)) {
                return false;
            }
        }
    }
    return true;
}

bool mistake_choose(Session *session, const VidadcMistake *row, GError **error)
{
    PresentMistake *mistake = &session->mistake;
    /* What stood before the mistake may not suit what the guest has found. */
    bool is_outdated =
        mistake->row && session->guest.word.reports != mistake->reports_before;
    bool starts_afresh =
        is_outdated && keys_have_input_switch(session->machine);
    bool source_changed = false;

    if (row && !vidadc_source_plan(session->twin.source)->settings->connected) {
        return vidadc_fail(error, "A mistake needs a signal to spoil, so plug "
                                  "the cable in first.");
    }
    /* Even so, since not every driver writes all its registers again. */
    if (!restore_registers(session, error)) {
        return false;
    }
    memset(mistake->registers, 0, sizeof(mistake->registers));
    mistake->row = row;
    mistake->is_pending = row != NULL;
    mistake->due_ns = session->twin.guest_ns + PATIENCE_NS;
    mistake->reports_before = session->guest.word.reports;
    if (!change_source(session, row, &source_changed, error)) {
        return false;
    }
    /* Not every change of the source shows in its sync. */
    if ((starts_afresh || source_changed) &&
        !guest_turn_switch(session, true, error)) {
        return false;
    }
    return (session->guest.holder != HELD_FOR_WRITES ||
            guest_release(session, error)) &&
           mistake_go_on(session, error);
}

bool mistake_go_on(Session *session, GError **error)
{
    PresentMistake *mistake = &session->mistake;
    const Twin *twin = &session->twin;
    const VidadcBothEnds ends = { twin->source, twin->chip, twin->now_ns };
    g_autoptr(GArray) writes = session_new_writes();

    if (!mistake->is_pending ||
        !vidadc_source_plan(twin->source)->settings->connected ||
        !(twin->paused || guest_has_settled(session) ||
          twin->guest_ns >= mistake->due_ns)) {
        return true;
    }
    mistake->is_pending = false;
    mistake->reports_before = session->guest.word.reports;
    for (const VidadcMistakeWrite *write = mistake->row->writes;
         write->bits.mask; write++) {
        uint32_t value = (uint32_t)vidadc_mistake_value(write, &ends);

        session_add_write(session, writes, write->bits,
                          (uint8_t)vidadc_field_make(value, write->bits.mask));
    }
    return (!mistake->row->upsets_sync ||
            guest_hold(session, HELD_FOR_WRITES, error)) &&
           session_poke(session, writes, NULL, error);
}
