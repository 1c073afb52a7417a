/* SPDX-License-Identifier: MIT */
#include "check/causes.h"

#include <glib/gstdio.h>
#include <string.h>

#include "core/error.h"
#include "core/output-file.h"
#include "test/evidence.h"
#include "util/fd.h"
#include "util/interrupt.h"
#include "util/options.h"

#define ENDING ".scenario"
/* It tells our files from the user's. */
#define MARK(command) \
    "# vidadc " command " wrote this. To repeat the failure:\n"
/* Linux's timing varies, so one that needs a certain moment may not repeat. */
#define ATTEMPTS 4
#define MAX_NAME_BYTES 48
#define CONSOLE_LINES 2
#define COMMAND_LINES 8

void cause_free(void *data)
{
    Cause *cause = data;

    g_free(cause->key);
    g_ptr_array_unref(cause->trials);
    g_free(cause->folder);
    g_free(cause->scenario_path);
    g_free(cause->headline);
    g_string_free(cause->details, true);
    g_free(cause);
}

bool causes_clear_folder(const char *folder, GError **error)
{
    static const char *const nothing_saved[] = { NULL };
    g_autoptr(GDir) entries = g_dir_open(folder, 0, NULL);
    const char *name;

    while (entries && (name = g_dir_read_name(entries))) {
        g_autofree char *path = g_build_filename(folder, name, NULL);
        g_autofree char *text = NULL;
        g_autofree char *evidence = NULL;

        if (!g_str_has_suffix(name, ENDING) ||
            !g_file_test(path, G_FILE_TEST_IS_REGULAR) ||
            !g_file_get_contents(path, &text, NULL, NULL) ||
            !g_str_has_prefix(text, MARK("check"))) {
            continue;
        }
        evidence = g_strndup(path, strlen(path) - strlen(ENDING));
        if (!evidence_remove(evidence, nothing_saved, error)) {
            return false;
        }
        (void)g_unlink(path);
    }
    (void)g_rmdir(folder);
    return true;
}

/*
 * A finding names the cause. But an ignored fault gives another finding for
 * each register, and a hot-plug is only a change with a gap.
 */
static char *key_of(const Row *row, const Outcome *outcome)
{
    Group group = row->group == GROUP_HOT_PLUG ? GROUP_CHANGES : row->group;

    if (outcome->crashed) {
        return g_strconcat("crash ", outcome->cause, NULL);
    }
    if (group == GROUP_I2C || group == GROUP_RESET) {
        return g_strdup(group_names[group]);
    }
    return g_strconcat(
        group_names[group], " ",
        group == GROUP_API && g_str_has_prefix(outcome->cause, "expect success")
            ? row->subject
            : outcome->cause,
        NULL);
}

static bool fails_alike(const Outcome *outcome, const Outcome *model)
{
    return outcome->failure && g_str_equal(outcome->cause, model->cause);
}

static bool sends_signal(const GPtrArray *lines, guint first, guint end)
{
    for (guint i = first; i < end; i++) {
        if (g_str_has_prefix(lines->pdata[i], "source mode=")) {
            return true;
        }
    }
    return false;
}

/* Without any other, a right guest could fail the scenario too. */
static bool may_go(const Check *check, const GPtrArray *lines, guint index)
{
    const char *line = lines->pdata[index];

    /* Without the first signal, the next one is plugged in late. */
    if (sends_signal(lines, index, index + 1)) {
        return sends_signal(lines, index + 1, lines->len) &&
               (check->wanted[GROUP_HOT_PLUG] ||
                sends_signal(lines, 0, index) ||
                sends_signal(lines, index + 1, index + 2));
    }
    return !g_str_equal(line, "expect no-crash") &&
           !g_str_has_prefix(lines->pdata[index + 1], "expect no-findings") &&
           !g_str_has_prefix(line, "prefer ") &&
           !g_str_has_prefix(line, "allow ") &&
           !g_str_has_prefix(line, "expect console ") &&
           !(index &&
             g_str_has_prefix(lines->pdata[index - 1], "expect console ")) &&
           !g_str_has_suffix(line, " length=0") &&
           !g_str_has_prefix(line, "expect success ");
}

static guint count_lines(const char *text)
{
    guint count = 0;

    for (; *text; text++) {
        count += *text == '\n';
    }
    return count;
}

/* Up to the one that has failed */
static GPtrArray *copy_needed_lines(const Trial *trial)
{
    GPtrArray *lines =
        g_ptr_array_copy(trial->lines, (GCopyFunc)(void *)g_strdup, NULL);
    int needed =
        trial->outcome->failed_line - (int)count_lines(trial->check->head->str);

    g_ptr_array_set_size(lines, CLAMP(needed, 0, (int)lines->len));
    return lines;
}

static void shorten(const Trial *trial, GPtrArray *lines, Stepper **booted)
{
    for (int i = (int)lines->len - 2; i >= 0; i--) {
        char *line = may_go(trial->check, lines, i)
                         ? g_ptr_array_steal_index(lines, i)
                         : NULL;
        Outcome *outcome =
            line ? trial_run_lines(trial->check, lines, booted) : NULL;
        guint last_line = count_lines(trial->check->head->str) + lines->len;

        if (outcome && !(fails_alike(outcome, trial->outcome) &&
                         outcome->failed_line == (int)last_line)) {
            g_ptr_array_insert(lines, i, g_steal_pointer(&line));
        }
        g_free(line);
        g_clear_pointer(&outcome, outcome_free);
    }
}

static char *repeat_command(const Cause *cause)
{
    g_autofree char *path = options_quote(cause->scenario_path);
    g_autofree char *command =
        g_strconcat("vidadc test ", path, cause->check->repeat_arguments, NULL);

    return vidadc_printable(command);
}

/* As the user is going to run it */
static Outcome *save_and_run(const Cause *cause, const GPtrArray *lines)
{
    const Check *check = cause->check;
    const TestSettings settings = { .name = cause->scenario_path,
                                    .folder = cause->folder,
                                    .keep = true,
                                    .quiet = true,
                                    .terse = true,
                                    .wants_findings = true };
    g_autofree char *steps = trial_text(check, check->users_head_bytes, lines);
    g_autofree char *command = repeat_command(cause);
    g_autofree char *text = g_strdup_printf(MARK("%s") "#   %s\n%s",
                                            check->command, command, steps);
    g_autoptr(GError) error = NULL;
    g_autoptr(Scenario) scenario = NULL;

    if (g_mkdir_with_parents(check->folder, 0777)) {
        fd_fail(&error, check->folder);
    } else if (vidadc_output_file_save(cause->scenario_path, text, strlen(text),
                                       &error)) {
        scenario = check_parse(check, cause->scenario_path, text, &error);
    }
    return scenario && machine_build_parts(&scenario->machine, &error)
               ? test_run(scenario, &settings)
               : outcome_new_failure(settings.name, error->message);
}

static char *headline_of(const Trial *trial)
{
    const Outcome *outcome = trial->outcome;

    return g_strconcat(outcome->command_status ? trial->row->subject
                                               : trial->name,
                       ": ", outcome->shortfall, NULL);
}

/* Notes are only for a picture that is wrong without an error. */
static void add_findings(GString *details, const Outcome *outcome,
                         const char *headline)
{
    const GArray *findings = outcome->findings;
    bool has_error = false;

    for (guint i = 0; i < findings->len; i++) {
        has_error |= g_array_index(findings, VidadcFinding, i).severity ==
                     VIDADC_SEVERITY_ERROR;
    }
    for (guint i = 0; i < findings->len; i++) {
        const VidadcFinding *finding =
            &g_array_index(findings, VidadcFinding, i);
        g_autofree char *line = finding_line(finding);

        if (!g_str_has_suffix(headline, line) &&
            !(has_error && finding->severity == VIDADC_SEVERITY_NOTE)) {
            g_string_append_printf(details, "finding: %s\n", line);
        }
    }
}

static void explain(Cause *cause, const Trial *trial, const Outcome *outcome)
{
    bool is_about_chip = !outcome->command_status &&
                         trial->row->group != GROUP_DETECT &&
                         g_strcmp0(outcome->cause, CAUSE_NO_TRANSFER);
    g_auto(GStrv) words = outcome_last_words(
        outcome, outcome->command_status ? COMMAND_LINES : CONSOLE_LINES);

    g_free(cause->headline);
    cause->headline = headline_of(trial);
    g_string_truncate(cause->details, 0);
    if (is_about_chip && outcome->findings) {
        add_findings(cause->details, outcome, cause->headline);
    }
    for (char **line = words; trial->row->group != GROUP_DETECT && *line;
         line++) {
        g_string_append_printf(cause->details, "console: %s\n", *line);
    }
    g_string_append(cause->details, outcome->details->str);
}

void cause_document(void *item, Stepper **booted)
{
    Cause *cause = item;
    g_autofree char *command = repeat_command(cause);
    bool repeats = false;

    for (guint i = 0; !repeats && i < ATTEMPTS; i++) {
        /* The second attempt has all of the first one's lines. */
        const Trial *trial =
            cause->trials->pdata[MIN(i ? i - 1 : 0, cause->trials->len - 1)];
        g_autoptr(GPtrArray) lines = copy_needed_lines(trial);
        Outcome *outcome;

        if (i != 1) {
            shorten(trial, lines, booted);
        }
        outcome = save_and_run(cause, lines);
        repeats = fails_alike(outcome, trial->outcome) || interrupt_pending();
        explain(cause, trial, outcome);
        if (!repeats) {
            g_string_append_printf(
                cause->details, "from a boot of its own, the scenario %s%s\n",
                outcome->failure ? "fails otherwise: " : "has passed",
                outcome->failure ? outcome->shortfall : "");
        }
        outcome_free(outcome);
    }
    g_string_append_printf(cause->details, "repeat: %s\n", command);
}

static void name_files(Cause *cause, const GPtrArray *earlier)
{
    g_autofree char *name = g_ascii_strdown(cause->key, -1);
    bool is_taken = true;

    name[MIN(strlen(name), MAX_NAME_BYTES)] = '\0';
    g_strcanon(name, G_CSET_a_2_z G_CSET_DIGITS, '-');
    for (int number = 1; is_taken; number++) {
        g_free(cause->folder);
        g_free(cause->scenario_path);
        cause->folder =
            number == 1 ? g_strdup_printf("%s/%s", cause->check->folder, name)
                        : g_strdup_printf("%s/%s-%d", cause->check->folder,
                                          name, number);
        cause->scenario_path = g_strconcat(cause->folder, ENDING, NULL);
        is_taken = g_file_test(cause->scenario_path, G_FILE_TEST_EXISTS);
        for (guint i = 0; i < earlier->len; i++) {
            is_taken |= g_str_equal(((Cause *)earlier->pdata[i])->folder,
                                    cause->folder);
        }
    }
}

Cause *causes_lookup(const GPtrArray *causes, const char *key)
{
    for (guint i = 0; i < causes->len; i++) {
        if (g_str_equal(((Cause *)causes->pdata[i])->key, key)) {
            return causes->pdata[i];
        }
    }
    return NULL;
}

Cause *causes_add(GPtrArray *causes, const char *key, Trial *trial)
{
    Cause *cause = causes_lookup(causes, key);

    if (!cause) {
        cause = g_new0(Cause, 1);
        cause->check = trial->check;
        cause->key = g_strdup(key);
        cause->trials = g_ptr_array_new();
        cause->details = g_string_new(NULL);
        name_files(cause, causes);
        g_ptr_array_add(causes, cause);
    }
    g_ptr_array_add(cause->trials, trial);
    return cause;
}

GPtrArray *causes_find(Check *check)
{
    GPtrArray *causes = g_ptr_array_new_with_free_func(cause_free);

    for (guint i = 0; i < check->rows->len; i++) {
        const Row *row = check->rows->pdata[i];

        for (guint k = 0; !row->only_tried && k < row->trials->len; k++) {
            Trial *trial = row->trials->pdata[k];

            if (trial_has_failed(trial)) {
                g_autofree char *key = key_of(row, trial->outcome);

                causes_add(causes, key, trial);
            }
        }
    }
    workers_run(check->workers, "writing scenarios", causes, cause_document);
    return causes;
}
