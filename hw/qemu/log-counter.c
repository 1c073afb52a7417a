/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "qemu/osdep.h"
#include "exec/guest-hooks.h"
#include "qemu/lockable.h"
#include "qemu/log.h"
#include "system/system.h"
#include "trace/control.h"
#include "log-counter.h"

#define COMPLAINTS (LOG_GUEST_ERROR | LOG_UNIMP | LOG_INVALID_MEM)
#define MAX_LINE_BYTES 512
/* One that has the written value in it can differ each time. */
#define MAX_TEXTS_OF_A_FORMAT 256

typedef struct Complaint {
    char *text;
    uint64_t count;
} Complaint;

static struct {
    QemuMutex lock;
    GPtrArray *in_order;
    GHashTable *by_text, *texts_by_format;
    uint64_t left_out;
    Notifier exit;

    void (*hear)(const char *text);
    unsigned unasked_level; /* if the user wants no log, the one that we set */
} counter;

static unsigned level(void)
{
    return qemu_loglevel & ~LOG_TRACE;
}

static bool is_unasked(void)
{
    return counter.unasked_level && level() == counter.unasked_level;
}

static bool has_only_complaints(void)
{
    return !(level() & ~COMPLAINTS) && !trace_events_enabled_count;
}

/* Returns whether it is to be written. */
static bool count(const char *format, const char *text)
{
    QEMU_LOCK_GUARD(&counter.lock);
    Complaint *complaint = g_hash_table_lookup(counter.by_text, text);
    guint *texts;

    if (complaint) {
        complaint->count++;
        return false;
    }
    texts = g_hash_table_lookup(counter.texts_by_format, format);
    if (!texts) {
        texts = g_new0(guint, 1);
        g_hash_table_insert(counter.texts_by_format, (void *)format, texts);
    }
    if (*texts == MAX_TEXTS_OF_A_FORMAT) {
        counter.left_out++;
        return false;
    }
    ++*texts;
    complaint = g_new(Complaint, 1);
    *complaint = (Complaint){ g_strdup(text), 1 };
    g_hash_table_insert(counter.by_text, complaint->text, complaint);
    g_ptr_array_add(counter.in_order, complaint);
    return true;
}

static bool G_GNUC_PRINTF(1, 0) filter(const char *format, va_list values)
{
    char text[MAX_LINE_BYTES];

    if (!has_only_complaints()) {
        return true;
    }
    (void)vsnprintf(text, sizeof(text), format, values);
    g_strchomp(text);
    if (counter.hear) {
        counter.hear(text);
    }
    return !is_unasked() && count(format, text);
}

static void write_counts(Notifier *notifier, void *data)
{
    QEMU_LOCK_GUARD(&counter.lock);
    FILE *log = qemu_log_trylock();

    if (!log) {
        return;
    }
    for (guint i = 0; i < counter.in_order->len; i++) {
        const Complaint *complaint = counter.in_order->pdata[i];

        if (complaint->count > 1) {
            (void)fprintf(log, "%" PRIu64 " times in all: %s\n",
                          complaint->count, complaint->text);
        }
    }
    if (counter.left_out) {
        (void)fprintf(log, "%" PRIu64 " more lines like those were left out\n",
                      counter.left_out);
    }
    qemu_log_unlock(log);
}

void vidadc_log_count_repeats(void)
{
    if (counter.in_order) {
        return;
    }
    qemu_mutex_init(&counter.lock);
    counter.in_order = g_ptr_array_new();
    counter.by_text = g_hash_table_new(g_str_hash, g_str_equal);
    counter.texts_by_format = g_hash_table_new(NULL, NULL);
    counter.exit.notify = write_counts;
    qemu_add_exit_notifier(&counter.exit);
    qemu_log_filter = filter;
}

void vidadc_log_overhear(void (*hear)(const char *text))
{
    vidadc_log_count_repeats();
    counter.hear = hear;
    if (!level() && !trace_events_enabled_count) {
        counter.unasked_level = LOG_GUEST_ERROR | LOG_UNIMP;
        qemu_set_log((int)counter.unasked_level, NULL);
    }
}

void vidadc_log_unheard(const char *text)
{
    FILE *log = qemu_loglevel_mask(LOG_GUEST_ERROR) && !is_unasked()
                    ? qemu_log_trylock()
                    : NULL;

    if (log) {
        (void)fprintf(log, "%s\n", text);
        qemu_log_unlock(log);
    }
}
