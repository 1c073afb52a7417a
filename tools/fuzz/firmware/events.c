/* SPDX-License-Identifier: MIT */
#include "fuzz/firmware/events.h"

#include <string.h>

#include "util/options.h"

/* Of the modes that do not work, through which the source may pass */
#define STRANGERS 6

const char *const topic_names[] = { "changes", "hot-plug", "i2c", "reset",
                                    "keys",    "pictures", NULL };

static const char *const fault_names[EVENT_KINDS] = {
    [EVENT_NACK_ADDRESS] = "nack-address",
    [EVENT_NACK_DATA] = "nack-data",
    [EVENT_CORRUPT_READ] = "corrupt-read",
    [EVENT_RESET] = "reset",
};

typedef struct Writer {
    const Repertoire *repertoire;
    Trial *trial;
    const Signal *sent, *last_working; /* the first is NULL at power-up */
    bool connected, judges;
    bool armed[EVENT_KINDS];
    Topic worst;
} Writer;

Topic event_topic(const Event *event)
{
    static const Topic topics[EVENT_KINDS] = {
        [EVENT_SIGNAL] = TOPIC_CHANGES,
        [EVENT_UNPLUG] = TOPIC_HOT_PLUG,
        [EVENT_PLUG] = TOPIC_HOT_PLUG,
        [EVENT_NACK_ADDRESS] = TOPIC_I2C,
        [EVENT_NACK_DATA] = TOPIC_I2C,
        [EVENT_CORRUPT_READ] = TOPIC_I2C,
        [EVENT_RESET] = TOPIC_RESET,
        [EVENT_KEYS] = TOPIC_KEYS,
        [EVENT_AWAIT_PICTURE] = TOPIC_PICTURES,
        [EVENT_JUDGE_PICTURE] = TOPIC_PICTURES,
    };

    return topics[event->kind];
}

static bool add_if_distinct(GArray *signals, const Signal *signal)
{
    for (guint i = 0; i < signals->len; i++) {
        if (!signals_differ(signal, &g_array_index(signals, Signal, i))) {
            return false;
        }
    }
    g_array_append_vals(signals, signal, 1);
    return true;
}

/* The search for signals has passed over them, so inputs must meet them. */
static void add_crashing(GArray *signals, const Check *check)
{
    g_autoptr(GPtrArray) trials = trials_list(check);

    for (guint i = 0; i < trials->len; i++) {
        const Trial *trial = trials->pdata[i];

        if (trial->outcome->crashed) {
            add_if_distinct(signals, &trial->signal);
        }
    }
}

void repertoire_init(Repertoire *repertoire, const Check *check,
                     const bool skipped[TOPICS])
{
    GArray *signals = g_array_new(false, false, sizeof(Signal));
    g_autoptr(GArray) standard = g_array_new(false, false, sizeof(Signal));
    g_autoptr(GArray) unlike = NULL;

    for (guint i = 0; i < check->working->len; i++) {
        add_if_distinct(signals, &g_array_index(check->working, Signal, i));
    }
    *repertoire = (Repertoire){ check, signals, signals->len, { 0 }, { 0 } };
    memcpy(repertoire->skipped, skipped, sizeof(repertoire->skipped));
    /* A command may rightly change the picture. */
    repertoire->excusing[TOPIC_KEYS] = true;

    add_crashing(signals, check);
    for (const VidadcMode *mode = vidadc_modes; mode->name[0]; mode++) {
        Signal signal = signal_of_mode(mode, &check->usual_kind);

        g_array_append_val(standard, signal);
    }
    unlike = signals_sample(standard, &check->usual_kind, 2 * STRANGERS);
    for (guint i = 0;
         i < unlike->len && signals->len < repertoire->working + STRANGERS;
         i++) {
        add_if_distinct(signals, &g_array_index(unlike, Signal, i));
    }
}

GArray *events_new(void)
{
    return g_array_new(false, false, sizeof(Event));
}

/* NULL if it is from a corpus for other modes */
static const Signal *find_signal(const Repertoire *repertoire,
                                 const Event *event)
{
    for (guint i = 0;
         event->kind == EVENT_SIGNAL && i < repertoire->signals->len; i++) {
        const Signal *signal = &g_array_index(repertoire->signals, Signal, i);
        g_autofree char *name =
            signal_name(signal, &repertoire->check->usual_kind);

        if (g_str_equal(name, event->text)) {
            return signal;
        }
    }
    return NULL;
}

static bool works(const Repertoire *repertoire, const Signal *signal)
{
    return signal <
           &g_array_index(repertoire->signals, Signal, repertoire->working);
}

/* No firmware can know that a byte which it has read is wrong. */
static bool excuses(const Repertoire *repertoire, const Event *event)
{
    return event->kind == EVENT_CORRUPT_READ ||
           repertoire->excusing[event_topic(event)];
}

static void send_signal(Writer *writer, const Signal *signal)
{
    trial_send(writer->trial, signal, "");
    writer->sent = signal;
    writer->connected = true;
    if (works(writer->repertoire, signal)) {
        writer->last_working = signal;
    }
}

/* Without changes, the first signal stays, so it must be one that works. */
static void write_signal(Writer *writer, const Signal *signal)
{
    bool is_only_one = writer->repertoire->skipped[TOPIC_CHANGES];

    if (!signal ||
        (is_only_one && (writer->sent || !works(writer->repertoire, signal)))) {
        signal = writer->sent ? NULL : writer->last_working;
    }
    if (signal) {
        send_signal(writer, signal);
    }
}

static void write_fault(Writer *writer, const Event *event)
{
    bool is_bit = event->kind == EVENT_CORRUPT_READ;

    writer->armed[event->kind] = true;
    trial_add(writer->trial, "fault %s start=%d %s=%d",
              fault_names[event->kind], event->start, is_bit ? "bit" : "length",
              is_bit ? event->length % CHAR_BIT : event->length);
}

static void write_keys(Writer *writer, const char *text)
{
    g_autoptr(GString) bytes = g_string_new(NULL);
    g_autofree char *quoted = NULL;
    bool is_plain = true;

    for (const char *key = text; *key; key++) {
        is_plain &= g_ascii_isprint(*key);
        g_string_append_printf(bytes, " %02x", (uint8_t)*key);
    }
    if (is_plain) {
        quoted = options_quote(text);
        trial_add(writer->trial, "send %s", quoted);
    } else {
        trial_add(writer->trial, "send-bytes%s %02x", bytes->str, '\r');
    }
}

/* First it makes the signal steady, and takes every fault away. */
static void write_look(Writer *writer, bool must_last)
{
    Trial *trial = writer->trial;

    for (int kind = 0; writer->judges && kind < EVENT_KINDS; kind++) {
        if (writer->armed[kind]) {
            trial_add(trial, "fault %s length=0", fault_names[kind]);
            writer->armed[kind] = false;
        }
    }
    if (!writer->connected || writer->sent != writer->last_working) {
        send_signal(writer, writer->last_working);
    }
    if (!writer->judges) {
        trial_add(trial, "wait %dms", check_steady_ms(trial->check));
    } else if (must_last) {
        trial_judge_as_before(trial, "");
    } else {
        trial_await_picture(trial);
    }
}

static void blame(Writer *writer, Topic topic)
{
    if (writer->judges && topic != TOPIC_PICTURES) {
        writer->worst = MAX(writer->worst, topic);
    }
}

static void write_event(Writer *writer, const Event *event)
{
    const Repertoire *repertoire = writer->repertoire;

    if (event->kind == EVENT_SIGNAL) {
        write_signal(writer, find_signal(repertoire, event));
    } else if (repertoire->skipped[event_topic(event)]) {
        return;
    } else if (event->kind == EVENT_UNPLUG) {
        trial_add(writer->trial, "source connected=off");
        writer->connected = false;
    } else if (event->kind == EVENT_PLUG) {
        send_signal(writer, writer->sent ? writer->sent : writer->last_working);
    } else if (event->kind == EVENT_KEYS) {
        write_keys(writer, event->text);
    } else if (fault_names[event->kind]) {
        write_fault(writer, event);
    } else {
        write_look(writer, event->kind == EVENT_JUDGE_PICTURE);
    }
    writer->judges &= !excuses(repertoire, event);
    blame(writer, event_topic(event));
}

/* Time before the first signal makes that a hot-plug. */
static void write_wait(Writer *writer, int wait_us)
{
    if (!wait_us ||
        (!writer->sent && writer->repertoire->skipped[TOPIC_HOT_PLUG])) {
        return;
    }
    trial_wait(writer->trial, wait_us * NS_PER_US);
    blame(writer, writer->sent ? TOPIC_CHANGES : TOPIC_HOT_PLUG);
}

Trial *events_write_trial(const GArray *events, const Repertoire *repertoire,
                          Row *row, Topic *worst)
{
    Writer writer = {
        .repertoire = repertoire,
        .trial = trial_new(repertoire->check, row, "an input"),
        .last_working = &g_array_index(repertoire->signals, Signal, 0),
        .judges = !repertoire->skipped[TOPIC_PICTURES],
    };

    for (guint i = 0; i < events->len; i++) {
        const Signal *signal =
            find_signal(repertoire, &g_array_index(events, Event, i));

        if (signal) {
            trial_will_send(writer.trial, signal);
        }
    }
    for (guint i = 0; i < events->len; i++) {
        const Event *event = &g_array_index(events, Event, i);

        write_event(&writer, event);
        write_wait(&writer, event->wait_us);
    }
    write_look(&writer, true);
    *worst = writer.worst;
    return writer.trial;
}
