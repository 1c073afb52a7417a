/* SPDX-License-Identifier: MIT */
#include "machine/findings.h"

#include <string.h>

#include "commands.h"
#include "core/error.h"
#include "core/output-file.h"
#include "util/nearest.h"
#include "util/user-files.h"

void findings_options_add(FindingsOptions *options, GOptionContext *context)
{
    /* As file names, so that GLib passes the bytes on whatever the locale. */
    const GOptionEntry entries[] = {
        { "fail-on", 0, 0, G_OPTION_ARG_FILENAME, &options->fail_on_text,
          "exit with 1 if a finding is this severe or worse",
          "error|warning|note" },
        { "strict", 0, 0, G_OPTION_ARG_NONE, &options->strict,
          "the same as --fail-on warning", NULL },
        { "allow", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &options->allow_texts,
          "findings that do not count; may be repeated", "ID[,ID...]" },
        { "findings-json", 0, 0, G_OPTION_ARG_FILENAME, &options->json_path,
          "write the findings that stand at the end, with their cures",
          "FILE" },
        { 0 },
    };

    g_option_context_add_main_entries(context, entries, NULL);
}

int findings_find_id(const char *id, GError **error)
{
    int index = names_index(vidadc_finding_ids, id);

    if (index < 0) {
        g_autofree char *all = g_strjoinv(", ", (char **)vidadc_finding_ids);

        vidadc_fail(error, "unknown finding '%s'; there are: %s", id, all);
    }
    return index;
}

bool findings_allow(FindingsPolicy *policy, const char *ids, GError **error)
{
    g_auto(GStrv) words = g_strsplit(ids, ",", -1);
    bool any = false;

    for (char **word = words; *word; word++) {
        int index;

        /* A scenario's "a, b" comes as "a,,b". */
        if (!*g_strstrip(*word)) {
            continue;
        }
        index = findings_find_id(*word, error);
        if (index < 0) {
            return false;
        }
        any = policy->allowed[index] = true;
    }
    return any || vidadc_fail(error, "the id of a finding to allow is missing");
}

bool findings_options_resolve(FindingsOptions *options, GError **error)
{
    FindingsPolicy *policy = &options->policy;
    int severity = options->fail_on_text ? names_index(vidadc_severity_names,
                                                       options->fail_on_text)
                                         : VIDADC_SEVERITY_WARNING;

    if (severity < 0) {
        return vidadc_fail(error,
                           "--fail-on takes error, warning or note; not '%s'",
                           options->fail_on_text);
    }
    if (options->strict && severity != VIDADC_SEVERITY_WARNING) {
        return vidadc_fail(error,
                           "--strict means --fail-on warning, so it cannot go "
                           "with --fail-on %s",
                           vidadc_severity_names[severity]);
    }
    policy->can_fail = options->strict || options->fail_on_text;
    policy->fail_on = (VidadcSeverity)severity;
    for (char **ids = options->allow_texts; ids && *ids; ids++) {
        if (!findings_allow(policy, *ids, error)) {
            return false;
        }
    }
    return true;
}

bool findings_claim_output(const FindingsOptions *options, GError **error)
{
    return user_files_claim_output("--findings-json", options->json_path,
                                   OUTPUT_FINDINGS, error);
}

void findings_options_clear(FindingsOptions *options)
{
    g_free(options->fail_on_text);
    g_free(options->json_path);
    g_strfreev(options->allow_texts);
}

bool finding_counts(const FindingsPolicy *policy, const VidadcFinding *finding,
                    VidadcSeverity least)
{
    int index = names_index(vidadc_finding_ids, finding->id);

    return finding->severity >= least && (index < 0 || !policy->allowed[index]);
}

const VidadcFinding *findings_fail(const FindingsPolicy *policy,
                                   const GArray *findings)
{
    for (guint i = 0; policy->can_fail && i < findings->len; i++) {
        const VidadcFinding *finding =
            &g_array_index(findings, VidadcFinding, i);

        if (finding_counts(policy, finding, policy->fail_on)) {
            return finding;
        }
    }
    return NULL;
}

bool findings_save(const FindingsOptions *options, const GArray *findings,
                   GError **error)
{
    g_autofree char *json = vidadc_findings_json(findings);

    /* It may go to the same place. */
    flush_stdout();
    return !options->json_path ||
           vidadc_output_file_save(options->json_path, json, strlen(json),
                                   error);
}

char *finding_line(const VidadcFinding *finding)
{
    return g_strdup_printf(
        "%s%s: %s", finding->severity == VIDADC_SEVERITY_NOTE ? "note: " : "",
        finding->id, finding->text);
}
