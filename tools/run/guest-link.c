/* SPDX-License-Identifier: MIT */
#include "run/guest-link.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "machine/linux/crash.h"
#include "util/fd.h"
#include "util/interrupt.h"

#define CHUNK_BYTES 65536
#define CONSOLE_TAIL_LINES 25
#define MAX_REPORT_BYTES 512

struct GuestLink {
    struct pollfd console, reports;
    GString *console_text, *unread;
    char *report;
    /* What is left of a "stdout" or "stderr" report's data, and its way out */
    guint64 output_bytes;
    int output_fd;
};

GuestLink *guest_link_new(int console_fd, int report_fd)
{
    GuestLink *link = g_new0(GuestLink, 1);

    link->console = (struct pollfd){ console_fd, POLLIN, 0 };
    link->reports = (struct pollfd){ report_fd, POLLIN, 0 };
    link->console_text = g_string_new(NULL);
    link->unread = g_string_new(NULL);
    return link;
}

void guest_link_free(GuestLink *link)
{
    g_string_free(link->console_text, TRUE);
    g_string_free(link->unread, TRUE);
    g_free(link->report);
    g_free(link);
}

static void *copy_input(void *data)
{
    int fd = *(int *)data;
    char chunk[CHUNK_BYTES];
    ssize_t bytes;

    do {
        poll(&(struct pollfd){ STDIN_FILENO, POLLIN, 0 }, 1, -1);
        bytes = read(STDIN_FILENO, chunk, sizeof(chunk));
    } while (bytes > 0 ? fd_write_all(fd, chunk, bytes)
                       : bytes < 0 && errno == EAGAIN);
    shutdown(fd, SHUT_WR);
    close(fd);
    g_free(data);
    return NULL;
}

void guest_link_forward_input(int fd)
{
    sigset_t all, old;

    /* Reading a terminal would stop us if we are in the background. */
    if (isatty(STDIN_FILENO)) {
        shutdown(fd, SHUT_WR);
        return;
    }
    /* Signals are for the main thread, and a guest may leave input unread. */
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &old);
    fd = fcntl(fd, F_DUPFD_CLOEXEC, 0);
    g_thread_unref(
        g_thread_new("input", copy_input, g_memdup2(&fd, sizeof(fd))));
    pthread_sigmask(SIG_SETMASK, &old, NULL);
}

static char *printable(const char *text, size_t bytes)
{
    GString *clean = g_string_sized_new(bytes);

    for (size_t i = 0; i < bytes; i++) {
        if (g_ascii_isprint(text[i]) || text[i] == '\n') {
            g_string_append_c(clean, text[i]);
        } else if (text[i] != '\r') {
            g_string_append_c(clean, '?');
        }
    }
    return g_string_free(clean, FALSE);
}

static void receive(struct pollfd *channel, GString *into)
{
    char chunk[CHUNK_BYTES];
    ssize_t bytes = read(channel->fd, chunk, sizeof(chunk));

    if (bytes > 0) {
        g_string_append_len(into, chunk, bytes);
    } else if (!bytes || errno != EINTR) {
        channel->fd = -1;
    }
}

/* False once the deadline has passed, or the user has had enough. */
static bool receive_any(GuestLink *link, gint64 deadline_us)
{
    struct pollfd ready[] = { link->console, link->reports };
    gint64 left_ms =
        (deadline_us - g_get_monotonic_time()) / G_TIME_SPAN_MILLISECOND;
    GString *console = link->console_text;

    if (left_ms <= 0 || interrupt_pending()) {
        return false;
    }
    poll(ready, G_N_ELEMENTS(ready), (int)MIN(left_ms, G_MAXINT));
    if (ready[0].revents) {
        receive(&link->console, console);
        if (console->len > CRASH_REPORT_BYTES) {
            g_string_erase(console, 0,
                           (gssize)(console->len - CRASH_REPORT_BYTES));
        }
    }
    if (ready[1].revents) {
        receive(&link->reports, link->unread);
    }
    return true;
}

static bool pass_on_output(GuestLink *link)
{
    size_t bytes = MIN(link->output_bytes, link->unread->len);

    if (!fd_write_all(link->output_fd, link->unread->str, bytes)) {
        return false;
    }
    g_string_erase(link->unread, 0, (gssize)bytes);
    link->output_bytes -= bytes;
    return true;
}

static bool take_line(GuestLink *link)
{
    GString *unread = link->unread;
    const char *end =
        memchr(unread->str, '\n', MIN(unread->len, MAX_REPORT_BYTES));
    size_t bytes = end ? (size_t)(end - unread->str) : MAX_REPORT_BYTES;

    if (link->output_bytes || unread->len < bytes) {
        return false;
    }
    g_free(link->report);
    link->report = printable(unread->str, bytes);
    g_string_erase(unread, 0, (gssize)bytes + (end != NULL));
    return true;
}

static bool starts_output(GuestLink *link, const char *prefix, int fd)
{
    link->output_fd = fd;
    return g_str_has_prefix(link->report, prefix) &&
           g_ascii_string_to_unsigned(link->report + strlen(prefix), 10, 0,
                                      G_MAXUINT32, &link->output_bytes, NULL);
}

GuestEvent guest_link_next(GuestLink *link, gint64 deadline_us,
                           const char **report)
{
    for (;;) {
        if (!pass_on_output(link)) {
            return GUEST_OUTPUT_FAILED;
        }
        if (take_line(link)) {
            if (!starts_output(link, "stdout ", STDOUT_FILENO) &&
                !starts_output(link, "stderr ", STDERR_FILENO)) {
                *report = link->report;
                return GUEST_REPORTED;
            }
        } else if (crash_has_ended(link->console_text)) {
            return GUEST_CRASHED;
        } else if (link->console.fd < 0 && link->reports.fd < 0) {
            return GUEST_GONE;
        } else if (!receive_any(link, deadline_us)) {
            return GUEST_TIMED_OUT;
        }
    }
}

const GString *guest_link_console(const GuestLink *link)
{
    return link->console_text;
}

char *guest_link_console_tail(const GuestLink *link)
{
    g_autofree char *text =
        printable(link->console_text->str, link->console_text->len);
    g_auto(GStrv) lines = g_strsplit(g_strchomp(text), "\n", 0);
    guint count = g_strv_length(lines);
    GString *tail = g_string_new(NULL);

    for (guint i = count - MIN(count, CONSOLE_TAIL_LINES); i < count; i++) {
        g_string_append_printf(tail, "    %s\n", lines[i]);
    }
    return g_string_free(tail, FALSE);
}
