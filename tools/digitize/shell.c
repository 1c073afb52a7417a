/* SPDX-License-Identifier: MIT */
#include "digitize/shell.h"

#include <string.h>

#include "core/error.h"

#define BLANKS " \t\v\f"
#define ENDS_A_WORD BLANKS "\n;&|<>()"

void shell_command_clear(ShellCommand *command)
{
    g_clear_pointer(&command->words, g_ptr_array_unref);
}

static bool take(ShellText *text, const char *token)
{
    size_t length = strlen(token);
    bool found = !strncmp(text->at, token, length);

    text->at += found ? length : 0;
    return found;
}

static void skip_blanks(ShellText *text)
{
    text->at += strspn(text->at, BLANKS);
    while (take(text, "\\\n")) {
        text->line++;
        if (text->pasted) {
            take(text, "> ");
        }
        text->at += strspn(text->at, BLANKS);
    }
}

static bool word_goes_on(const char *at, char quote)
{
    return quote ? *at && *at != '\n'
                 : !strchr(ENDS_A_WORD, *at) && strncmp(at, "\\\n", 2) != 0;
}

/* Returns it without its quotes, or NULL. */
static char *read_word(ShellText *text, bool *expands, GError **error)
{
    g_autoptr(GString) word = g_string_new(NULL);
    char quote = 0;

    while (word_goes_on(text->at, quote)) {
        char c = *text->at++, next = *text->at;

        if (quote ? c == quote : c == '\'' || c == '"') {
            quote = (char)(quote ? 0 : c);
        } else if (quote == '\'') {
            g_string_append_c(word, c);
        } else if (c == '\\' && next && (!quote || strchr("$`\"\\", next))) {
            g_string_append_c(word, *text->at++);
        } else if (c == '`' || (c == '$' && next == '(')) {
            vidadc_fail(error, "using a command's output " SHELL_ADVICE);
            return NULL;
        } else {
            *expands |= c == '$' && (g_ascii_isalnum(next) ||
                                     (next && strchr("_{?@*#!$", next)));
            g_string_append_c(word, c);
        }
    }
    if (quote) {
        vidadc_fail(error, "a quote is not closed");
        return NULL;
    }
    return g_strdup(word->str);
}

static bool is_redirection(const char *at)
{
    at += g_ascii_isdigit(*at) || *at == '&';
    return *at == '>' || *at == '<';
}

/* Only those that touch no file. */
static bool read_redirection(ShellText *text, ShellCommand *command,
                             GError **error)
{
    bool both = take(text, "&"), errors = take(text, "2"), expands = false;
    bool writes = take(text, "1>>") || take(text, "1>") || take(text, ">>") ||
                  take(text, ">");
    bool reads = !writes && take(text, "<");
    bool copies = take(text, "&");
    g_autofree char *target = NULL;
    ShellStream stream = SHELL_DEV_NULL;

    skip_blanks(text);
    target = read_word(text, &expands, error);
    if (!target) {
        return false;
    }
    if (writes && copies && g_str_equal(target, "1")) {
        stream = command->output;
    } else if (writes && copies && g_str_equal(target, "2")) {
        stream = command->errors;
    } else if ((writes || reads) && !g_ascii_strcasecmp(target, "/dev/null")) {
        both |= copies;
    } else {
        return vidadc_fail(error,
                           "redirecting to or from a file " SHELL_ADVICE);
    }
    if (writes && (both || errors)) {
        command->errors = stream;
    }
    if (writes && !errors) {
        command->output = stream;
    }
    return true;
}

static bool read_end(ShellText *text, ShellCommand *command, GError **error)
{
    if (*text->at == '#') {
        text->at += strcspn(text->at, "\n");
    }
    if (!*text->at || take(text, "\n")) {
        text->line++;
        command->end = SHELL_END_OF_LINE;
    } else if (take(text, ";")) {
        command->end = SHELL_SEMICOLON;
    } else if (take(text, "&&")) {
        command->end = SHELL_AND;
    } else if (take(text, "||")) {
        command->end = SHELL_OR;
    } else {
        return vidadc_fail(error, "%s " SHELL_ADVICE,
                           *text->at == '|'   ? "a pipe"
                           : *text->at == '&' ? "a job in the background"
                                              : "a parenthesis");
    }
    return true;
}

bool shell_read_command(ShellText *text, ShellCommand *command, GError **error)
{
    *command = (ShellCommand){
        .words = g_ptr_array_new_null_terminated(1, g_free, true),
        .output = SHELL_STDOUT,
        .errors = SHELL_STDERR,
    };
    for (;;) {
        bool expands = false;
        char *word;

        skip_blanks(text);
        if (is_redirection(text->at)) {
            if (!read_redirection(text, command, error)) {
                return false;
            }
            continue;
        }
        if (strchr("#" ENDS_A_WORD, *text->at)) {
            return read_end(text, command, error);
        }
        word = read_word(text, &expands, error);
        if (!word) {
            return false;
        }
        g_ptr_array_add(command->words, word);
        command->variable = expands ? word : command->variable;
    }
}
