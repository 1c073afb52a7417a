/* SPDX-License-Identifier: MIT */
/* One scenario of vidadc check: how it is written, and how it is run. */
#ifndef VIDADC_TOOLS_CHECK_TRIAL_H
#define VIDADC_TOOLS_CHECK_TRIAL_H

#include "check/check.h"

#define NS_PER_US INT64_C(1000)
/* It resets the virtio devices, which no rewind brings back. */
#define SLEEP_COMMAND "vidadc-sleep"

typedef struct Trial {
    const Check *check;
    Row *row;
    char *name;
    GPtrArray *lines; /* after the check's head */
    /* Its source lines name these, as they are not the usual throughout. */
    bool names_sync, names_encoding;
    Signal signal;   /* the last that was sent */
    int fault_start; /* the transfer that a sweep strikes; or 0 */
    Outcome *outcome;
} Trial;

Row *row_new(Check *check, Group group, const char *subject);
/* One that is in no table */
Row *row_new_alone(Group group, const char *subject);
void row_free(void *data);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Row, row_free)
/* A row that has nothing to try */
void row_not_applicable(Check *check, Group group, const char *why);
guint row_count(const Row *row, bool (*is)(const Trial *));

/* The row owns it. */
Trial *trial_new(const Check *check, Row *row, const char *format, ...)
    G_GNUC_PRINTF(3, 4);
/* Call it before the first line, for any signal that is not sent first. */
void trial_will_send(Trial *trial, const Signal *signal);

void trial_add(Trial *trial, const char *format, ...) G_GNUC_PRINTF(2, 3);
/* Plugs the cable in. @more are further properties of the source, or "". */
void trial_send(Trial *trial, const Signal *signal, const char *more);
void trial_wait(Trial *trial, int64_t time_ns);
/* Until the guest shows what was sent last */
void trial_await_picture(Trial *trial);
/* Sends it, and awaits its picture. */
void trial_show(Trial *trial, const Signal *signal);
/* The verdict, with further @options of "expect picture", or "". */
void trial_judge(Trial *trial, const char *options);
/* The same, and the levels must be those that the signal had at first. */
void trial_judge_as_before(Trial *trial, const char *options);
void trial_run_command(Trial *trial, const char *command);
/* "BLACK:WHITE" */
char *levels_text(Levels levels);

/* How long a guest gets for what it has done in @set_up_ns before, in ms */
int check_patience_ms(const Check *check);
/* How long a verdict must hold, since the guest may not have noticed yet */
int check_steady_ms(const Check *check);

char *trial_text(const Check *check, size_t head_bytes, const GPtrArray *lines);
Outcome *trial_run_lines(const Check *check, const GPtrArray *lines,
                         Stepper **booted);
/* Those of all rows, which keep them */
GPtrArray *trials_list(const Check *check);
/* Runs every trial that has no outcome yet. */
void trials_run(Check *check);

/* Its command has found that the driver lacks what it tests. */
bool trial_is_moot(const Trial *trial);
bool trial_has_failed(const Trial *trial);
/* Up to @count lines for people, from a failed command or the console */
GStrv outcome_last_words(const Outcome *outcome, guint count);

#endif
