/* SPDX-License-Identifier: MIT */
#include "run/terminal.h"

#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "commands.h"
#include "machine/keys.h"

#define CHUNK_BYTES 4096
#define MAX_LINE_BYTES 512
/* A console that has been silent for so long is taken to wait for input. */
#define PROMPT_QUIET_NS (100 * VIDADC_NS_PER_MS)
/* Firmware need not print anything before it listens. */
#define FIRST_QUIET_NS VIDADC_NS_PER_S

void terminal_init(Terminal *terminal)
{
    /* Reading a terminal would stop us if we are in the background. */
    bool interactive = tcgetpgrp(STDIN_FILENO) == getpgrp();

    *terminal = (Terminal){ .interactive = interactive,
                            .input_open = interactive || !isatty(STDIN_FILENO),
                            .input = g_string_new(NULL),
                            .line = g_string_new(NULL) };
}

void terminal_clear(Terminal *terminal)
{
    if (terminal->line->len) {
        putchar('\n');
    }
    flush_stdout();
    g_string_free(terminal->input, true);
    g_string_free(terminal->line, true);
}

/* The guest is not trusted; it may edit its line, but send no escape. */
static void print_byte(Terminal *terminal, char byte)
{
    bool edits = byte == '\r' || byte == '\b';

    if (edits && terminal->interactive) {
        putchar(byte);
    } else if (byte != '\r') {
        byte = g_ascii_isprint(byte) || byte == '\t' ? byte : '?';
        putchar(byte);
        if (terminal->line->len < MAX_LINE_BYTES) {
            g_string_append_c(terminal->line, byte);
        }
    }
}

char *terminal_print_line(Terminal *terminal, Stepper *stepper)
{
    GString *console = stepper->console;
    const char *end = memchr(console->str, '\n', console->len);
    size_t bytes = end ? (size_t)(end - console->str) : console->len;
    char *line = NULL;

    if (!console->len) {
        flush_stdout();
        return NULL;
    }
    terminal->heard = true;
    terminal->quiet_since_ns = stepper->now_ns;
    for (size_t i = 0; i < bytes; i++) {
        print_byte(terminal, console->str[i]);
    }
    if (end) {
        putchar('\n');
        line = g_strdup(terminal->line->str);
        g_string_truncate(terminal->line, 0);
    } else {
        flush_stdout();
    }
    g_string_erase(console, 0, (gssize)(bytes + (end != NULL)));
    return line;
}

static void read_input(Terminal *terminal)
{
    char chunk[CHUNK_BYTES];
    ssize_t bytes;

    if (terminal->input_open && terminal->input->len < CHUNK_BYTES &&
        poll(&(struct pollfd){ STDIN_FILENO, POLLIN, 0 }, 1, 0) > 0) {
        bytes = read(STDIN_FILENO, chunk, sizeof(chunk));
        terminal->input_open = bytes > 0;
        g_string_append_len(terminal->input, chunk, MAX(bytes, 0));
    }
}

/* From a file or pipe, a line at each prompt, with Enter's CR at its end. */
static GString *take_due_line(Terminal *terminal, int64_t now_ns)
{
    GString *input = terminal->input;
    const char *end = memchr(input->str, '\n', input->len);
    size_t bytes = end ? (size_t)(end - input->str) : input->len;
    GString *keys = g_string_new(NULL);

    if (now_ns - terminal->quiet_since_ns >=
        (terminal->heard ? PROMPT_QUIET_NS : FIRST_QUIET_NS)) {
        g_string_append_len(keys, input->str, (gssize)bytes);
        if (end && !(bytes && end[-1] == '\r')) {
            g_string_append_c(keys, '\r');
        }
        g_string_erase(input, 0, (gssize)(bytes + (end != NULL)));
    }
    return keys;
}

bool terminal_type(Terminal *terminal, Stepper *stepper, bool *typed,
                   GError **error)
{
    g_autoptr(GString) keys = NULL;

    read_input(terminal);
    if (terminal->interactive) {
        keys = terminal->input;
        terminal->input = g_string_new(NULL);
    } else {
        keys = take_due_line(terminal, stepper->now_ns);
    }
    *typed = keys->len > 0;
    if (*typed) {
        terminal->quiet_since_ns = stepper->now_ns;
    }
    return !*typed || keys_type(stepper->qmp, &stepper->channels, keys->str,
                                keys->len, error);
}
