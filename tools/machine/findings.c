/* SPDX-License-Identifier: MIT */
#include "machine/findings.h"

#include <json-glib/json-glib.h>
#include <string.h>

#include "core/error.h"
#include "core/output-file.h"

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

/* -1 if @name is NULL, or not in the list. */
static int index_of(const char *const *names, const char *name)
{
    for (int i = 0; name && names[i]; i++) {
        if (g_ascii_strcasecmp(names[i], name) == 0) {
            return i;
        }
    }
    return -1;
}

bool findings_allow(FindingsPolicy *policy, const char *ids, GError **error)
{
    g_auto(GStrv) words = g_strsplit(ids, ",", -1);

    if (!words[0]) {
        return vidadc_fail(error, "the id of a finding to allow is missing");
    }
    for (char **word = words; *word; word++) {
        int index = index_of(vidadc_finding_ids, g_strstrip(*word));

        if (index < 0) {
            g_autofree char *all =
                g_strjoinv(", ", (char **)vidadc_finding_ids);

            return vidadc_fail(error, "unknown finding '%s'; there are: %s",
                               *word, all);
        }
        g_assert(index < 64);
        policy->allowed |= UINT64_C(1) << index;
    }
    return true;
}

bool findings_options_resolve(FindingsOptions *options, GError **error)
{
    FindingsPolicy *policy = &options->policy;
    int severity = options->fail_on_text
                       ? index_of(vidadc_severity_names, options->fail_on_text)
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
    return !options->json_path ||
           vidadc_output_file_check(options->json_path, error);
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
    int index = index_of(vidadc_finding_ids, finding->id);

    return finding->severity >= least &&
           (index < 0 || !(policy->allowed >> index & 1));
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

void findings_excuse_idle_chip(GArray *findings, const Machine *machine,
                               Qmp *qmp)
{
    static const char *const idle[] = { "powered-down", "outputs-off", NULL };
    g_autofree char *running =
        machine->guest == GUEST_LINUX
            ? qmp_get(qmp, MACHINE_CAPTURE_ID, "running", NULL)
            : NULL;

    for (guint i = 0; !g_strcmp0(running, "false") && i < findings->len; i++) {
        VidadcFinding *finding = &g_array_index(findings, VidadcFinding, i);

        if (g_strv_contains(idle, finding->id)) {
            finding->severity = VIDADC_SEVERITY_NOTE;
        }
    }
}

/* NULL unless @node is an object whose member @name has that type. */
static JsonNode *member(JsonNode *node, const char *name, GType type)
{
    JsonNode *value =
        JSON_NODE_HOLDS_OBJECT(node)
            ? json_object_get_member(json_node_get_object(node), name)
            : NULL;

    return value && json_node_get_value_type(value) == type ? value : NULL;
}

static const char *text_member(JsonNode *node, const char *name)
{
    JsonNode *value = member(node, name, G_TYPE_STRING);

    return value ? json_node_get_string(value) : NULL;
}

static bool byte_member(JsonNode *node, const char *name, uint8_t *byte)
{
    JsonNode *value = member(node, name, G_TYPE_INT64);
    int64_t number = value ? json_node_get_int(value) : -1;

    *byte = (uint8_t)number;
    return *byte == number;
}

static bool parse_finding(JsonNode *node, GArray *findings)
{
    int id = index_of(vidadc_finding_ids, text_member(node, "id"));
    int severity =
        index_of(vidadc_severity_names, text_member(node, "severity"));
    const char *text = text_member(node, "text");
    JsonNode *list = member(node, "writes", JSON_TYPE_ARRAY);
    JsonArray *writes = list ? json_node_get_array(list) : NULL;
    VidadcFinding finding = { 0 };

    if (id < 0 || severity < 0 || !text || !writes ||
        json_array_get_length(writes) > VIDADC_MAX_WRITES) {
        return false;
    }
    finding.write_count = (int)json_array_get_length(writes);
    for (int i = 0; i < finding.write_count; i++) {
        JsonNode *write = json_array_get_element(writes, (guint)i);

        if (!byte_member(write, "register", &finding.writes[i].address) ||
            !byte_member(write, "value", &finding.writes[i].value)) {
            return false;
        }
    }
    finding.id = vidadc_finding_ids[id];
    finding.severity = (VidadcSeverity)severity;
    finding.text = g_strdup(text);
    g_array_append_val(findings, finding);
    return true;
}

GArray *findings_parse(const char *json, GError **error)
{
    g_autoptr(JsonNode) root = json_from_string(json, NULL);
    g_autoptr(GArray) findings = vidadc_findings_new();
    JsonArray *list =
        root && JSON_NODE_HOLDS_ARRAY(root) ? json_node_get_array(root) : NULL;
    bool good = list;

    for (guint i = 0; good && i < json_array_get_length(list); i++) {
        good = parse_finding(json_array_get_element(list, i), findings);
    }
    if (!good) {
        vidadc_fail(error, "cannot read the chip's findings; is this QEMU from "
                           "another version of vidadc?");
        return NULL;
    }
    return g_steal_pointer(&findings);
}

bool findings_save(const FindingsOptions *options, const GArray *findings,
                   GError **error)
{
    g_autofree char *json = vidadc_findings_json(findings);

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
