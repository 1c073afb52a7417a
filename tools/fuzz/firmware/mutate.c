/* SPDX-License-Identifier: MIT */
#include "fuzz/firmware/mutate.h"

#include <string.h>

#include "fuzz/dice.h"
#include "fuzz/firmware/typing.h"

#define LEAST_SET_UP_US 50000
#define LEAST_TRANSFERS 8
#define LONGEST_PAUSE_US 6000000
#define KEY_US 1000
#define MOMENT_STEP_US 100
#define MAX_EPISODES 4
#define MAX_UPSETS 3
#define MAX_REPEATS 40
#define LINES_PER_INPUT 40
#define MAX_FOLLOW_UPS 3
/* Longer lines are slow to type, and are not there for their letters. */
#define MAX_VARIED_BYTES 32
/* After so many inputs with keys that found nothing, fewer are made. */
#define FRUITLESS_INPUTS 150
#define BYTES_PER_TRANSFER 3

struct Mutator {
    const Repertoire *repertoire;
    GRand *random;
    Typing *typing;
    GQueue follow_ups; /* the newest come first */
    GPtrArray *corpus;
    int set_up_us, transfers; /* at most, from power-up to a picture */
    int fruitless;
};

Mutator *mutator_new(const Repertoire *repertoire, uint32_t seed)
{
    const Check *check = repertoire->check;
    Mutator *mutator = g_new0(Mutator, 1);

    mutator->repertoire = repertoire;
    mutator->random = g_rand_new_with_seed(seed);
    mutator->typing = typing_new(&check->machine.firmware, mutator->random);
    mutator->corpus =
        g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    mutator->set_up_us = (int)CLAMP(check->set_up_ns / NS_PER_US,
                                    LEAST_SET_UP_US, MAX_EVENT_WAIT_US / 4);
    mutator->transfers = CLAMP(check->home->seen.transfers, LEAST_TRANSFERS,
                               MAX_EVENT_COUNT / BYTES_PER_TRANSFER);
    return mutator;
}

void mutator_free(Mutator *mutator)
{
    g_queue_clear_full(&mutator->follow_ups, (GDestroyNotify)g_array_unref);
    g_ptr_array_unref(mutator->corpus);
    typing_free(mutator->typing);
    g_rand_free(mutator->random);
    g_free(mutator);
}

static int below(Mutator *mutator, size_t limit)
{
    return (int)dice_below(mutator->random, limit);
}

static bool one_in(Mutator *mutator, unsigned cases)
{
    return dice_one_in(mutator->random, cases);
}

/* Mostly while the guest is still busy with the event before */
static int any_moment_us(Mutator *mutator)
{
    static const int set_up_eighths[] = { 0, 1, 1, 4, 8, 8, 8, 16, 16, 16, 32 };
    int span_us = one_in(mutator, 60)
                      ? LONGEST_PAUSE_US
                      : mutator->set_up_us / 8 *
                            DICE_PICK(mutator->random, set_up_eighths);

    return below(mutator, span_us / MOMENT_STEP_US + 1) * MOMENT_STEP_US;
}

/* Of two that work, the slower in pixels is the quicker to judge. */
static Event any_signal(Mutator *mutator, bool must_work)
{
    const Repertoire *repertoire = mutator->repertoire;
    const SignalKind *usual = &repertoire->check->usual_kind;
    const Signal *all = (const Signal *)repertoire->signals->data;
    const Signal *signal = &all[below(mutator, repertoire->working)];
    const Signal *other = &all[below(mutator, repertoire->working)];
    Event event = { .kind = EVENT_SIGNAL };
    g_autofree char *name = NULL;

    if (!must_work && one_in(mutator, 4)) {
        signal = &all[below(mutator, repertoire->signals->len)];
    } else if (signal->kind != usual ||
               (other->kind == usual && one_in(mutator, 2) &&
                other->mode.clock_hz < signal->mode.clock_hz)) {
        signal = other;
    }
    name = signal_name(signal, usual);
    g_strlcpy(event.text, name, sizeof(event.text));
    return event;
}

static Event any_fault(Mutator *mutator, EventKind kind)
{
    /* Once, as often as a guest tries, or until it is taken away */
    static const int lengths[] = { 1, 1, 1, 1, 2, 3, 4, 5, 8, MAX_EVENT_COUNT };
    bool counts_bytes = kind == EVENT_NACK_DATA || kind == EVENT_CORRUPT_READ;
    int most = mutator->transfers * (counts_bytes ? BYTES_PER_TRANSFER : 1);

    return (Event){
        .kind = kind,
        .start = below(mutator, 1 + (one_in(mutator, 3) ? most / 4 : most)),
        .length = kind == EVENT_RESET ? 1
                  : kind == EVENT_CORRUPT_READ
                      ? below(mutator, CHAR_BIT)
                      : DICE_PICK(mutator->random, lengths),
    };
}

static Event keys_of(Mutator *mutator, const char *line)
{
    Event event = { .kind = EVENT_KEYS };

    g_strlcpy(event.text, line, sizeof(event.text));
    event.wait_us = (int)(strlen(event.text) + 1) * KEY_US +
                    (one_in(mutator, 10) ? any_moment_us(mutator) : 0);
    event.wait_us = MIN(event.wait_us, MAX_EVENT_WAIT_US);
    return event;
}

static void add(GArray *events, Event event)
{
    if (events->len < MAX_EVENTS) {
        g_array_append_val(events, event);
    }
}

static void add_with_moment(Mutator *mutator, GArray *events, Event event)
{
    event.wait_us = any_moment_us(mutator);
    add(events, event);
}

static EventKind any_upset(Mutator *mutator)
{
    static const EventKind kinds[] = {
        EVENT_SIGNAL,       EVENT_SIGNAL,    EVENT_SIGNAL,
        EVENT_SIGNAL,       EVENT_SIGNAL,    EVENT_UNPLUG,
        EVENT_UNPLUG,       EVENT_UNPLUG,    EVENT_NACK_ADDRESS,
        EVENT_NACK_ADDRESS, EVENT_NACK_DATA, EVENT_NACK_DATA,
        EVENT_RESET,        EVENT_RESET,
    };

    return one_in(mutator, 30) ? EVENT_CORRUPT_READ
                               : DICE_PICK(mutator->random, kinds);
}

static void add_upset(Mutator *mutator, GArray *events)
{
    EventKind kind = any_upset(mutator);

    if (kind == EVENT_SIGNAL) {
        add_with_moment(mutator, events, any_signal(mutator, false));
    } else if (kind == EVENT_UNPLUG) {
        add_with_moment(mutator, events, (Event){ .kind = EVENT_UNPLUG });
        add_with_moment(mutator, events,
                        one_in(mutator, 2) ? (Event){ .kind = EVENT_PLUG }
                                           : any_signal(mutator, false));
    } else if (one_in(mutator, 3)) {
        add_with_moment(mutator, events, any_fault(mutator, kind));
    } else {
        /* A steady guest makes few transfers, and a new signal makes many. */
        Event signal = any_signal(mutator, true);

        signal.wait_us = mutator->set_up_us + any_moment_us(mutator) / 2;
        add(events, any_fault(mutator, kind));
        add(events, signal);
    }
}

/* The picture comes up first, or the upsets meet the start-up. */
static GArray *begin_input(Mutator *mutator)
{
    GArray *events = events_new();

    if (one_in(mutator, 4)) {
        add_with_moment(mutator, events, any_signal(mutator, false));
    } else if (!one_in(mutator, 4)) {
        add(events, any_signal(mutator, true));
        add_with_moment(mutator, events,
                        (Event){ .kind = EVENT_AWAIT_PICTURE });
    }
    return events;
}

/* For what a guest counts, or keeps a list of */
static void repeat_from(Mutator *mutator, GArray *events, guint first)
{
    guint count = events->len - first;
    guint copies = count * below(mutator, MAX_REPEATS);

    for (guint i = 0; i < copies; i++) {
        add(events, g_array_index(events, Event, first + i % count));
    }
}

static GArray *new_upsets(Mutator *mutator)
{
    GArray *events = begin_input(mutator);

    for (int left = below(mutator, MAX_EPISODES); left >= 0; left--) {
        guint first = events->len;

        for (int upsets = below(mutator, MAX_UPSETS); upsets >= 0; upsets--) {
            add_upset(mutator, events);
        }
        if (one_in(mutator, 40)) {
            repeat_from(mutator, events, first);
        }
        if (left) {
            add_with_moment(mutator, events,
                            (Event){ .kind = EVENT_JUDGE_PICTURE });
        }
    }
    return events;
}

static const GArray *any_of_corpus(Mutator *mutator)
{
    return mutator->corpus->len
               ? mutator->corpus->pdata[below(mutator, mutator->corpus->len)]
               : NULL;
}

static char *any_line(Mutator *mutator)
{
    const GArray *old = one_in(mutator, 2) ? any_of_corpus(mutator) : NULL;
    const Event *event =
        old && old->len ? &g_array_index(old, Event, below(mutator, old->len))
                        : NULL;

    if (!event || event->kind != EVENT_KEYS) {
        return typing_new_line(mutator->typing);
    }
    return one_in(mutator, 4) ? g_strdup(event->text)
                              : typing_vary_line(mutator->typing, event->text);
}

/* A command may count on a picture, or on there being none. */
static GArray *new_keys(Mutator *mutator)
{
    GArray *events = begin_input(mutator);

    for (int i = 0; i < LINES_PER_INPUT; i++) {
        g_autofree char *line = any_line(mutator);

        add(events, keys_of(mutator, line));
        if (one_in(mutator, LINES_PER_INPUT)) {
            add_upset(mutator, events);
        }
    }
    return events;
}

/* It has reached rare code, near which more may lie. */
static GArray *vary(Mutator *mutator, const GArray *old)
{
    GArray *events = events_new();

    for (guint i = 0; i < old->len; i++) {
        Event event = g_array_index(old, Event, i);

        if (one_in(mutator, 2 * old->len)) {
            add_upset(mutator, events);
        }
        if (event.kind == EVENT_KEYS) {
            g_autofree char *line =
                typing_vary_line(mutator->typing, event.text);

            event = one_in(mutator, 2) ? keys_of(mutator, line) : event;
        } else if (one_in(mutator, old->len)) {
            event.wait_us = any_moment_us(mutator);
        } else if (event.kind == EVENT_SIGNAL && one_in(mutator, old->len)) {
            event = any_signal(mutator, false);
            event.wait_us = g_array_index(old, Event, i).wait_us;
        }
        if (!one_in(mutator, 2 * old->len)) {
            add(events, event);
        }
    }
    return events;
}

GArray *mutator_next(Mutator *mutator)
{
    const GArray *old = any_of_corpus(mutator);

    /* An interpreter would keep these coming for ever. */
    if (mutator->follow_ups.length && !one_in(mutator, 3)) {
        return g_queue_pop_head(&mutator->follow_ups);
    }
    if (!mutator->repertoire->skipped[TOPIC_KEYS] &&
        one_in(mutator, mutator->fruitless < FRUITLESS_INPUTS ? 2 : 5)) {
        mutator->fruitless++;
        return new_keys(mutator);
    }
    return old && one_in(mutator, 5) ? vary(mutator, old) : new_upsets(mutator);
}

/* What stops the new code is known only now, so its variants go soon. */
static void queue_variants(Mutator *mutator, const GArray *events,
                           GPtrArray *lines)
{
    for (int i = 0; i < MAX_FOLLOW_UPS && lines->len; i++) {
        GArray *next = events_new();

        while (g_array_index(events, Event, next->len).kind != EVENT_KEYS) {
            g_array_append_val(next, g_array_index(events, Event, next->len));
        }
        while (lines->len && next->len < MAX_EVENTS) {
            g_autofree char *line =
                g_ptr_array_steal_index_fast(lines, below(mutator, lines->len));

            add(next, keys_of(mutator, line));
        }
        g_queue_push_head(&mutator->follow_ups, next);
    }
}

void mutator_learn(Mutator *mutator, GArray *events, const GArray *comparisons,
                   const GString *console)
{
    g_autoptr(GPtrArray) variants = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GPtrArray) lines = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GHashTable) known = g_hash_table_new(g_str_hash, g_str_equal);
    bool has_keys = false;

    g_ptr_array_add(mutator->corpus, g_array_ref(events));
    for (guint i = 0; i < events->len; i++) {
        const Event *event = &g_array_index(events, Event, i);
        bool is_varied =
            event->kind == EVENT_KEYS && strlen(event->text) < MAX_VARIED_BYTES;

        has_keys |= event->kind == EVENT_KEYS;
        for (guint k = 0; is_varied && k < comparisons->len; k++) {
            typing_satisfy(event->text,
                           g_array_index(comparisons, Comparison, k), variants);
        }
    }
    if (!has_keys) {
        return;
    }
    for (guint i = 0; i < variants->len; i++) {
        if (g_hash_table_add(known, variants->pdata[i])) {
            g_ptr_array_add(lines, g_strdup(variants->pdata[i]));
        }
    }
    mutator->fruitless = 0;
    typing_learn_words(mutator->typing, console);
    typing_learn_numbers(mutator->typing, comparisons);
    queue_variants(mutator, events, lines);
}
