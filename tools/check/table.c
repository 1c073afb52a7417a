/* SPDX-License-Identifier: MIT */
#include "check/table.h"

#include <stdio.h>
#include <string.h>

#include "commands.h"
#include "util/interrupt.h"
#include "util/plural.h"

#define ROW_FORMAT "%-9s %-20s %-6s %s"
#define UNDER_RESULT "                                      "
#define LISTED_NAMES 6

static bool has_passed(const Trial *trial)
{
    return !trial->outcome->failure;
}

static bool is_any(const Trial *trial)
{
    return true;
}

static void add_names(GString *text, const GPtrArray *trials,
                      bool (*is)(const Trial *), guint most)
{
    guint count = 0;

    for (guint i = 0; i < trials->len; i++) {
        const Trial *trial = trials->pdata[i];

        if (is(trial) && ++count <= most) {
            g_string_append_printf(text, "%s%s", count > 1 ? ", " : "",
                                   trial->name);
        }
    }
    if (count > most) {
        g_string_append_printf(text, " and %u more", count - most);
    }
}

/* NULL if it has tested something */
static char *why_not_applicable(const Row *row)
{
    g_auto(GStrv) words = NULL;
    const char *blank;

    if (row->not_applicable || row->is_interrupted ||
        row_count(row, trial_is_moot) < row->trials->len) {
        return g_strdup(row->not_applicable);
    }
    words = outcome_last_words(((Trial *)row->trials->pdata[0])->outcome, 1);
    /* The program's name comes first. */
    blank = *words ? strchr(*words, ' ') : NULL;
    return g_strdup(blank ? blank + 1 : "");
}

/* The shorter list is given, and in full, since it is the guest's limit. */
static char *describe_tried(const Row *row)
{
    guint works = row_count(row, has_passed), all = row->trials->len;
    GString *text = g_string_new(NULL);

    g_string_printf(text, "works in %u of %u mode%s", works, all, plural(all));
    if (works && works < all) {
        g_string_append(text, 2 * works <= all ? ": " : "; not in ");
        add_names(text, row->trials,
                  2 * works <= all ? has_passed : trial_has_failed, all);
    }
    if (!works) {
        g_string_append_printf(
            text, " (%s)", ((Trial *)row->trials->pdata[0])->outcome->cause);
    }
    return g_string_free(text, false);
}

static char *describe_result(const Row *row)
{
    guint failures = row_count(row, trial_has_failed);
    guint all = failures + row_count(row, has_passed);
    const char *unit = row->group == GROUP_MODES ? "mode" : "trial";

    if (row->is_interrupted) {
        return g_strdup(STEPPER_INTERRUPTED);
    }
    if (row->only_tried) {
        return describe_tried(row);
    }
    return failures ? g_strdup_printf("%u of %u %s%s", failures, all, unit,
                                      plural(all))
                    : g_strdup_printf("%u %s%s", all, unit, plural(all));
}

/* Each finding once, with the first mode that has it */
static void add_warnings(GString *text, const Row *row)
{
    g_autoptr(GHashTable) told = g_hash_table_new(g_str_hash, g_str_equal);

    for (guint i = 0; row->group == GROUP_MODES && i < row->trials->len; i++) {
        const Trial *trial = row->trials->pdata[i];
        const GArray *findings = trial->outcome->findings;

        for (guint k = 0; has_passed(trial) && findings && k < findings->len;
             k++) {
            const VidadcFinding *finding =
                &g_array_index(findings, VidadcFinding, k);

            if (finding_counts(&trial->check->policy, finding,
                               VIDADC_SEVERITY_WARNING) &&
                g_hash_table_add(told, (char *)finding->id)) {
                g_string_append_printf(text, "%s in %s: %s: %s\n",
                                       vidadc_severity_names[finding->severity],
                                       trial->name, finding->id, finding->text);
            }
        }
    }
}

static GString *describe_remarks(const Row *row)
{
    GString *text = g_string_new(NULL);

    if (row->remark) {
        g_string_append_printf(text, "%s\n", row->remark);
    }
    add_warnings(text, row);
    return text;
}

void table_print_title(const char *verb, const Machine *machine)
{
    char **modules = machine->linux_guest.modules;
    g_autoptr(GString) title = g_string_new(verb);

    g_string_append_c(title, ' ');
    for (char **path = modules; path && *path; path++) {
        g_autofree char *name = g_path_get_basename(*path);

        g_string_append_printf(title, "%s%s", name, path[1] ? ", " : "");
    }
    if (!modules) {
        g_string_append(title, machine->guest == GUEST_LINUX
                                   ? "the Linux driver that comes with vidadc"
                               : machine->firmware.example
                                   ? "vidadc's example firmware"
                                   : "your firmware");
    }
    g_string_append_printf(title, " on the %s, with the %s.",
                           machine->board.name ? machine->board.name : "PC",
                           machine->chip->name);
    report_indented("", title->str);
    putchar('\n');
    flush_stdout();
}

void table_print_rows(const Check *check, guint first)
{
    for (guint i = first; i < check->rows->len; i++) {
        const Row *row = check->rows->pdata[i];
        g_autofree char *why = why_not_applicable(row);
        g_autofree char *result = why ? NULL : describe_result(row);
        g_autoptr(GString) remarks = describe_remarks(row);
        g_autofree char *line = g_strdup_printf(
            ROW_FORMAT, group_names[row->group], row->subject,
            why                                                       ? "n/a"
            : row->only_tried                                         ? "tried"
            : row->is_interrupted || row_count(row, trial_has_failed) ? "FAIL"
                                                                      : "pass",
            why ? why : result);

        report_indented("", line);
        report_indented(UNDER_RESULT, remarks->str);
    }
    flush_stdout();
}

static GString *describe_cause(const Cause *cause)
{
    GString *text = g_string_new(NULL);

    if (cause->trials->len > 1) {
        g_string_append(text, "fails in: ");
        add_names(text, cause->trials, is_any, LISTED_NAMES);
        g_string_append_c(text, '\n');
    }
    return g_string_append(text, cause->details->str);
}

static const Row *first_row(const Cause *cause)
{
    return ((const Trial *)cause->trials->pdata[0])->row;
}

void table_print_end(const Check *check, const GPtrArray *causes)
{
    for (guint i = 0; i < causes->len; i++) {
        const Cause *cause = causes->pdata[i];
        const Row *row = first_row(cause);
        g_autoptr(GString) details = describe_cause(cause);
        g_autofree char *line = g_strdup_printf(
            "%u. %s, %s", i + 1, group_names[row->group], cause->headline);

        putchar('\n');
        report_indented("", line);
        report_indented("   ", details->str);
    }
    if (causes->len) {
        printf("\nFailed, with %u cause%s.\n", causes->len,
               plural(causes->len));
    } else if (!interrupt_pending()) {
        puts(check->home ? "\nPassed." : "\nFailed: nothing could be checked.");
    }
}

static void add_causes(Outcome *outcome, const Row *row,
                       const GPtrArray *causes)
{
    for (guint i = 0; i < causes->len; i++) {
        const Cause *cause = causes->pdata[i];
        g_autoptr(GString) details = describe_cause(cause);
        bool is_here = false;

        for (guint k = 0; k < cause->trials->len; k++) {
            is_here |= ((const Trial *)cause->trials->pdata[k])->row == row;
        }
        if (is_here && !outcome->failure) {
            outcome->failure = g_strdup(cause->headline);
        }
        if (is_here) {
            g_string_append_printf(outcome->details, "%s\n%s", cause->headline,
                                   details->str);
        }
    }
}

bool table_write_junit(const Check *check, const GPtrArray *causes,
                       const char *path, GError **error)
{
    g_autoptr(GPtrArray) outcomes =
        g_ptr_array_new_with_free_func(outcome_free);

    for (guint i = 0; i < check->rows->len; i++) {
        const Row *row = check->rows->pdata[i];
        g_autofree char *name =
            g_strconcat(group_names[row->group], *row->subject ? ": " : "",
                        row->subject, NULL);
        g_autofree char *result = describe_result(row);
        g_autoptr(GString) remarks = describe_remarks(row);
        Outcome *outcome = outcome_new(name);

        outcome->skipped = why_not_applicable(row);
        if (row->only_tried && !row_count(row, has_passed)) {
            outcome->skipped = g_strdup(result);
        }
        g_string_printf(outcome->console, "%s\n%s", result, remarks->str);
        for (guint k = 0; k < row->trials->len; k++) {
            outcome->seconds +=
                ((const Trial *)row->trials->pdata[k])->outcome->seconds;
        }
        add_causes(outcome, row, causes);
        if (row->is_interrupted) {
            outcome_fail(outcome, STEPPER_INTERRUPTED);
        }
        g_ptr_array_add(outcomes, outcome);
    }
    return report_junit(outcomes, path, error);
}
