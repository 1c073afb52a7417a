/* SPDX-License-Identifier: MIT */
#include "check/trial.h"

#include <math.h>
#include <string.h>

#include "machine/keys.h"
#include "util/interrupt.h"
#include "util/options.h"

#define LEAST_PATIENCE_MS 4000
#define PATIENCE_SET_UPS 4
#define LEAST_STEADY_MS 300
#define MOST_STEADY_MS 2000
#define ROUND_MS 100
/* As vidadc-api gives it */
#define NOT_APPLICABLE_STATUS 77

static void trial_free(void *data)
{
    Trial *trial = data;

    g_free(trial->name);
    g_ptr_array_unref(trial->lines);
    g_clear_pointer(&trial->outcome, outcome_free);
    g_free(trial);
}

Row *row_new_alone(Group group, const char *subject)
{
    Row *row = g_new0(Row, 1);

    row->group = group;
    row->subject = subject;
    row->trials = g_ptr_array_new_with_free_func(trial_free);
    return row;
}

Row *row_new(Check *check, Group group, const char *subject)
{
    Row *row = row_new_alone(group, subject);

    g_ptr_array_add(check->rows, row);
    return row;
}

void row_free(void *data)
{
    Row *row = data;

    g_ptr_array_unref(row->trials);
    g_free(row->not_applicable);
    g_free(row->remark);
    g_free(row);
}

void row_not_applicable(Check *check, Group group, const char *why)
{
    row_new(check, group, "")->not_applicable = g_strdup(why);
}

guint row_count(const Row *row, bool (*is)(const Trial *))
{
    guint count = 0;

    for (guint i = 0; i < row->trials->len; i++) {
        count += is(row->trials->pdata[i]);
    }
    return count;
}

Trial *trial_new(const Check *check, Row *row, const char *format, ...)
{
    Trial *trial = g_new0(Trial, 1);
    va_list arguments;

    va_start(arguments, format);
    trial->name = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    trial->check = check;
    trial->row = row;
    trial->lines = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_add(row->trials, trial);
    if (check->is_fuzzing) {
        trial_add(trial, "expect no-crash");
    }
    return trial;
}

void trial_add(Trial *trial, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    g_ptr_array_add(trial->lines,
                    g_strchomp(g_strdup_vprintf(format, arguments)));
    va_end(arguments);
}

void trial_will_send(Trial *trial, const Signal *signal)
{
    const SignalKind *usual = &trial->check->usual_kind;

    trial->names_sync |= !g_str_equal(signal->kind->sync, usual->sync);
    trial->names_encoding |=
        !g_str_equal(signal->kind->encoding, usual->encoding);
}

void trial_send(Trial *trial, const Signal *signal, const char *more)
{
    g_autofree char *mode = options_quote(signal->mode_text);

    trial_will_send(trial, signal);
    trial->signal = *signal;
    if (check_is_linux(trial->check) && trial->row->group != GROUP_DETECT &&
        mode_is_ambiguous(&signal->mode, trial->check->machine.chip)) {
        trial_add(trial, "prefer %s", mode);
    }
    trial_add(trial, "source mode=%s%s%s%s%s connected=on %s", mode,
              trial->names_sync ? " sync=" : "",
              trial->names_sync ? signal->kind->sync : "",
              trial->names_encoding ? " encoding=" : "",
              trial->names_encoding ? signal->kind->encoding : "", more);
}

void trial_wait(Trial *trial, int64_t time_ns)
{
    bool is_whole = !(time_ns % VIDADC_NS_PER_MS);
    int64_t unit_ns = is_whole ? VIDADC_NS_PER_MS : NS_PER_US;

    trial_add(trial, "wait %d%s", (int)MAX(time_ns / unit_ns, 1),
              is_whole ? "ms" : "us");
}

static int round_up_ms(int64_t time_ns)
{
    return (int)vidadc_div_ceil(time_ns, ROUND_MS * VIDADC_NS_PER_MS) *
           ROUND_MS;
}

int check_patience_ms(const Check *check)
{
    return MAX(round_up_ms(PATIENCE_SET_UPS * check->set_up_ns),
               LEAST_PATIENCE_MS);
}

int check_steady_ms(const Check *check)
{
    return CLAMP(round_up_ms(check->set_up_ns), LEAST_STEADY_MS,
                 MOST_STEADY_MS);
}

static void expect_picture(Trial *trial, const char *options, bool again)
{
    const Check *check = trial->check;
    g_autoptr(GString) line = g_string_new("expect picture");

    if (*options) {
        g_string_append_printf(line, " %s", options);
    }
    if (check->psnr_db) {
        g_string_append_printf(line, " psnr=%g", check->psnr_db);
    }
    if (!strstr(options, "within=")) {
        g_string_append_printf(line, " within=%dms", check_patience_ms(check));
    }
    if (again) {
        g_string_append_printf(line, " again=%dms", check_steady_ms(check));
    }
    trial_add(trial, "%s", line->str);
}

void trial_await_picture(Trial *trial)
{
    expect_picture(trial, "", false);
}

void trial_show(Trial *trial, const Signal *signal)
{
    trial_send(trial, signal, "");
    trial_await_picture(trial);
}

void trial_judge(Trial *trial, const char *options)
{
    expect_picture(trial, options, true);
    if (trial->check->strict && !strstr(options, "or=error")) {
        trial_add(trial, "expect no-findings within=0s");
    }
}

char *levels_text(Levels levels)
{
    return g_strdup_printf("%ld:%ld", lround(levels.offset_codes),
                           lround(levels_white(levels)));
}

void trial_judge_as_before(Trial *trial, const char *options)
{
    const Levels *levels = trial->signal.seen.levels;
    g_autofree char *red = levels_text(levels[VIDADC_RED]);
    g_autofree char *green = levels_text(levels[VIDADC_GREEN]);
    g_autofree char *blue = levels_text(levels[VIDADC_BLUE]);
    bool are_alike = g_str_equal(red, green) && g_str_equal(red, blue);
    g_autofree char *all =
        g_strconcat(options, *options ? " " : "", "levels=", red,
                    are_alike ? NULL : ",", green, ",", blue, NULL);

    trial_judge(trial, all);
}

void trial_run_command(Trial *trial, const char *command)
{
    trial_add(trial, "expect success \"%s\" within=60s", command);
}

char *trial_text(const Check *check, size_t head_bytes, const GPtrArray *lines)
{
    GString *text = g_string_new_len(check->head->str, (gssize)head_bytes);

    for (guint i = 0; i < lines->len; i++) {
        g_string_append_printf(text, "%s\n", (char *)lines->pdata[i]);
    }
    return g_string_free(text, false);
}

Outcome *trial_run_lines(const Check *check, const GPtrArray *lines,
                         Stepper **booted)
{
    const TestSettings settings = { .name = "check",
                                    .quiet = true,
                                    .wants_findings = true,
                                    .wants_trace = check->is_fuzzing };
    g_autofree char *text = trial_text(check, check->head->len, lines);
    g_autoptr(GError) error = NULL;
    g_autoptr(Scenario) scenario =
        interrupt_pending() ? NULL : check_parse(check, "check", text, &error);
    bool rewinds =
        check->boot && !strstr(text + check->head->len, SLEEP_COMMAND);

    if (!scenario ||
        !(rewinds || machine_build_parts(&scenario->machine, &error))) {
        return outcome_new_failure(settings.name, error ? error->message
                                                        : STEPPER_INTERRUPTED);
    }
    return rewinds
               ? test_run_from_mark(scenario, &settings, check->boot, booted)
               : test_run(scenario, &settings);
}

static void run(void *item, Stepper **booted)
{
    Trial *trial = item;

    trial->outcome = trial_run_lines(trial->check, trial->lines, booted);
}

GPtrArray *trials_list(const Check *check)
{
    GPtrArray *trials = g_ptr_array_new();

    for (guint i = 0; i < check->rows->len; i++) {
        g_ptr_array_extend(trials, ((Row *)check->rows->pdata[i])->trials, NULL,
                           NULL);
    }
    return trials;
}

void trials_run(Check *check)
{
    g_autoptr(GPtrArray) waiting = trials_list(check);
    const Row *last;

    for (guint i = waiting->len; i--;) {
        if (((Trial *)waiting->pdata[i])->outcome) {
            g_ptr_array_remove_index(waiting, i);
        }
    }
    if (waiting->len) {
        last = check->rows->pdata[check->rows->len - 1];
        workers_run(check->workers, group_names[last->group], waiting, run);
    }
}

bool trial_is_moot(const Trial *trial)
{
    return trial->outcome->command_status == NOT_APPLICABLE_STATUS;
}

bool trial_has_failed(const Trial *trial)
{
    return trial->outcome->failure && !trial_is_moot(trial);
}

GStrv outcome_last_words(const Outcome *outcome, guint count)
{
    g_auto(GStrv) lines = g_strsplit(outcome->console->str, "\n", 0);
    GPtrArray *words = g_ptr_array_new_null_terminated(count, NULL, true);
    bool in_output = !outcome->command_status;

    for (guint i = g_strv_length(lines); i-- && words->len < count;) {
        const char *line = g_strstrip(lines[i]);
        bool is_start = g_str_has_prefix(line, KEYS_BEGAN);

        if (outcome->command_status && in_output && is_start) {
            break;
        }
        if (g_str_has_prefix(line, KEYS_ENDED "{")) {
            in_output = true;
        } else if (in_output && *line && !is_start &&
                   !g_str_has_prefix(line, KEYS_DETECTED "{")) {
            g_ptr_array_insert(words, 0, g_strdup(line));
        }
    }
    return (GStrv)g_ptr_array_free(words, false);
}
