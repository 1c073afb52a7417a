/* SPDX-License-Identifier: MIT */
#include "panel/panel.h"

#include <malloc.h>
#include <signal.h>
#include <stdio.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "panel/session.h"
#include "util/fd.h"

/* Often enough for the tap's ring of I2C events */
#define TICK_US 100000
#define KEPT_MEMORY_BYTES (32 * 1024 * 1024)

struct Panel {
    Session session;
    struct event_base *loop;
    Server *server;
    int stop_fd;
    struct event *stop, *tick;
    GThread *thread;
};

/* This is all that a page can do. */
static const Route routes[] = {
    { "GET", "setup", serve_setup },       { "GET", "look", serve_look },
    { "GET", "scenario", serve_scenario }, { "GET", "upload", serve_upload },
    { "POST", "source", serve_source },    { "POST", "picture", serve_picture },
    { "POST", "poke", serve_poke },        { "POST", "cure", serve_cure },
    { "POST", "mistake", serve_mistake },  { "POST", "auto", serve_auto },
    { "POST", "hold", serve_hold },        { 0 },
};

static void leave_loop(evutil_socket_t fd, short what, void *loop)
{
    event_base_loopbreak(loop);
}

static void take_state(void *data, JsonObject *state)
{
    Session *session = data;

    traffic_take(session->traffic, session->twin.chip, state);
    guest_catch_up(session);
}

/* What must go on whether or not a page is open */
static void tick(evutil_socket_t fd, short what, void *data)
{
    Session *session = data;

    if (!twin_listen(&session->twin, NULL)) {
        return;
    }
    guest_release_if_forgotten(session);
    if (session->mistake.is_pending && twin_update(&session->twin, NULL)) {
        mistake_go_on(session, NULL);
    }
}

Panel *panel_new(const Machine *machine, int port, GError **error)
{
    Panel *panel = g_new0(Panel, 1);
    Session *session = &panel->session;

    panel->stop_fd = eventfd(0, EFD_CLOEXEC);
    panel->loop = event_base_new();
    if (panel->stop_fd < 0 || !panel->loop) {
        fd_fail(error, "cannot set up the panel");
        g_free(panel);
        return NULL;
    }
    panel->stop = event_new(panel->loop, panel->stop_fd, EV_READ, leave_loop,
                            panel->loop);
    event_add(panel->stop, NULL);

    session->machine = machine;
    session->uploads = uploads_new();
    session->traffic = traffic_new();
    guest_init(&session->guest, machine);
    mistake_init(&session->mistake);
    panel->tick = event_new(panel->loop, -1, EV_PERSIST, tick, session);
    panel->server = server_new(panel->loop, port, routes, session, error);
    if (!panel->server) {
        g_clear_pointer(&panel, panel_free);
    }
    return panel;
}

void panel_free(Panel *panel)
{
    Session *session;

    if (!panel) {
        return;
    }
    session = &panel->session;
    panel_stop(panel);
    g_clear_pointer(&panel->server, server_free);
    twin_clear(&session->twin);
    g_clear_pointer(&session->qmp, qmp_free);
    uploads_free(session->uploads);
    g_clear_pointer(&session->journal, journal_free);
    traffic_free(session->traffic);
    guest_clear(&session->guest);
    mistake_clear(&session->mistake);
    event_free(panel->tick);
    event_free(panel->stop);
    event_base_free(panel->loop);
    close(panel->stop_fd);
    g_free(panel);
}

static void *serve(void *loop)
{
    event_base_dispatch(loop);
    return NULL;
}

/*
 * Signals that end the run must reach the run's thread, and the SIGPIPE of a
 * tab that was closed must reach none.
 */
static GThread *start_without_signals(struct event_base *loop)
{
    sigset_t all, before;
    GThread *thread;

    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    thread = g_thread_new("panel", serve, loop);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return thread;
}

bool panel_attach(Panel *panel, Qemu *qemu, const GuestChannels *channels,
                  GError **error)
{
    Session *session;
    FILE *out;

    if (!panel) {
        return true;
    }
    session = &panel->session;
    session->channels = *channels;
    session->qmp = qmp_new(qemu, error);
    if (!session->qmp || !twin_init(&session->twin, session->machine, qemu,
                                    session->qmp, channels->screen, error)) {
        return false;
    }
    session->twin.listener = take_state;
    session->twin.listener_data = session;
    session->journal = journal_new(&session->twin, session->uploads);
    event_add(panel->tick, &(struct timeval){ .tv_usec = TICK_US });
    /* Fresh pages for each look's pictures would cost more than the pictures.
     */
    mallopt(M_MMAP_THRESHOLD, KEPT_MEMORY_BYTES);
    mallopt(M_TRIM_THRESHOLD, 2 * KEPT_MEMORY_BYTES);
    panel->thread = start_without_signals(panel->loop);

    /* The standard output of --exec is the command's alone. */
    out = session->machine->linux_guest.command ? stderr : stdout;
    (void)fprintf(out, "panel: %s\n", server_url(panel->server));
    (void)fflush(out);
    return true;
}

void panel_hear(Panel *panel, const char *line, const ScreenReport *report)
{
    if (panel) {
        guest_hear(&panel->session.guest, line, report);
    }
}

void panel_stop(Panel *panel)
{
    if (panel && panel->thread) {
        eventfd_write(panel->stop_fd, 1);
        g_thread_join(g_steal_pointer(&panel->thread));
    }
}
