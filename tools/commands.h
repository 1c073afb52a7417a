/* SPDX-License-Identifier: MIT */
/* The subcommands. Each gets its own name as argv[0]. */
#ifndef VIDADC_COMMANDS_H
#define VIDADC_COMMANDS_H

#include <json-glib/json-glib.h>

enum {
    EXIT_OK = 0,
    EXIT_FAILED = 1, /* it ran, and the outcome is bad */
    EXIT_BAD_INPUT = 2,
    EXIT_TIMED_OUT = 124,
};

/* For a line of progress on a terminal */
#define ERASE_LINE "\r\033[K"

int command_bench(int argc, char **argv);
int command_boards(int argc, char **argv);
int command_check(int argc, char **argv);
int command_digitize(int argc, char **argv);
int command_fuzz(int argc, char **argv);
int command_modes(int argc, char **argv);
int command_run(int argc, char **argv);
int command_test(int argc, char **argv);

/* Returns why any flush so far has failed, as an errno; or 0. */
int flush_stdout(void);

/* Prints @array, and releases it. */
void print_json_array(JsonArray *array);

/* A copy, without the middle if it is long. */
char *shorten_message(const char *message);

/* Prints @error as one line, and returns @status. */
int report_error(const GError *error, int status);

#endif
