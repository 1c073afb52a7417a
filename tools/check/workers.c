/* SPDX-License-Identifier: MIT */
#include "check/workers.h"

#include <unistd.h>

#include "commands.h"

struct Workers {
    GPtrArray *threads;
    /* Of items; the workers themselves stand for the end. */
    GAsyncQueue *waiting, *done;
    WorkFunction work;
};

static void *serve(void *data)
{
    Workers *workers = data;
    g_autoptr(Stepper) booted = NULL;
    void *item;

    while ((item = g_async_queue_pop(workers->waiting)) != workers) {
        workers->work(item, &booted);
        g_async_queue_push(workers->done, item);
    }
    return NULL;
}

Workers *workers_new(int count)
{
    Workers *workers = g_new0(Workers, 1);

    workers->threads =
        g_ptr_array_new_with_free_func((GDestroyNotify)(void *)g_thread_join);
    workers->waiting = g_async_queue_new();
    workers->done = g_async_queue_new();
    for (int i = 0; i < count; i++) {
        g_ptr_array_add(workers->threads,
                        g_thread_new("check", serve, workers));
    }
    return workers;
}

void workers_free(Workers *workers)
{
    for (guint i = 0; i < workers->threads->len; i++) {
        g_async_queue_push(workers->waiting, workers);
    }
    g_ptr_array_unref(workers->threads);
    g_async_queue_unref(workers->waiting);
    g_async_queue_unref(workers->done);
    g_free(workers);
}

void workers_run(Workers *workers, const char *title, const GPtrArray *items,
                 WorkFunction work)
{
    bool is_watched = title && items->len && isatty(STDERR_FILENO);

    workers->work = work;
    for (guint i = 0; i < items->len; i++) {
        g_async_queue_push(workers->waiting, items->pdata[i]);
    }
    for (guint i = 0; i < items->len; i++) {
        if (is_watched) {
            g_printerr(ERASE_LINE "%s: %u of %u", title, i, items->len);
        }
        g_async_queue_pop(workers->done);
    }
    if (is_watched) {
        g_printerr(ERASE_LINE);
    }
}
