/* SPDX-License-Identifier: MIT */
/* Splits text into commands and words as a shell does, but expands nothing. */
#ifndef VIDADC_TOOLS_DIGITIZE_SHELL_H
#define VIDADC_TOOLS_DIGITIZE_SHELL_H

#include <glib.h>
#include <stdbool.h>

/* Ends the message for whatever a script cannot have. */
#define SHELL_ADVICE                                                  \
    "needs a real shell; run the script in a guest with 'vidadc run " \
    "--host-root'"

typedef enum ShellEnd {
    SHELL_END_OF_LINE,
    SHELL_SEMICOLON,
    SHELL_AND,
    SHELL_OR,
} ShellEnd;

typedef enum ShellStream {
    SHELL_STDOUT,
    SHELL_STDERR,
    SHELL_DEV_NULL,
} ShellStream;

typedef struct ShellCommand {
    GPtrArray *words;     /* ends with NULL */
    const char *variable; /* the last word that a shell would expand, or NULL */
    ShellStream output, errors;
    ShellEnd end;
} ShellCommand;

void shell_command_clear(ShellCommand *command);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(ShellCommand, shell_command_clear)

typedef struct ShellText {
    const char *at;
    int line;
    bool pasted; /* from a terminal, where "> " begins a continued line */
} ShellText;

/* Reads up to and including what ends the command, which may have no words. */
bool shell_read_command(ShellText *text, ShellCommand *command, GError **error);

#endif
