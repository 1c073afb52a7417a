/* SPDX-License-Identifier: MIT */
#include "test/report.h"

#include <json-glib/json-glib.h>
#include <stdio.h>
#include <string.h>

#include "chip/chip.h"
#include "commands.h"
#include "core/output-file.h"

Outcome *outcome_new(const char *name)
{
    Outcome *outcome = g_new0(Outcome, 1);

    outcome->name = g_strdup(name);
    outcome->details = g_string_new(NULL);
    outcome->console = g_string_new(NULL);
    return outcome;
}

void outcome_free(void *data)
{
    Outcome *outcome = data;

    g_free(outcome->name);
    g_free(outcome->failure);
    g_free(outcome->warnings);
    g_free(outcome->shortfall);
    g_free(outcome->cause);
    g_free(outcome->skipped);
    g_clear_pointer(&outcome->findings, g_array_unref);
    g_clear_pointer(&outcome->trace, json_node_unref);
    g_string_free(outcome->details, true);
    g_string_free(outcome->console, true);
    g_free(outcome);
}

void outcome_set_cause(Outcome *outcome, const char *cause)
{
    g_free(outcome->cause);
    outcome->cause = g_strdup(cause);
}

void outcome_fail(Outcome *outcome, const char *message)
{
    outcome->failure = g_strdup(message);
    outcome->shortfall = g_strdup(message);
    outcome_set_cause(outcome, message);
}

Outcome *outcome_new_failure(const char *name, const char *message)
{
    Outcome *outcome = outcome_new(name);

    outcome_fail(outcome, message);
    return outcome;
}

/* What a terminal would obey or XML forbids is spelled out, as \x1b. */
static GString *visible(const char *text, size_t bytes, bool many_lines)
{
    GString *out = g_string_sized_new(bytes);

    for (const char *end = text + bytes; text < end;) {
        gunichar character = g_utf8_get_char_validated(text, end - text);

        if (many_lines && *text == '\r' && end - text > 1 && text[1] == '\n') {
            text++;
        } else if ((many_lines && (*text == '\n' || *text == '\t')) ||
                   (g_unichar_validate(character) &&
                    g_unichar_isprint(character))) {
            g_string_append_unichar(out, character);
            text = g_utf8_next_char(text);
        } else {
            g_string_append_printf(out, "\\x%02x", (guint8)*text++);
        }
    }
    return out;
}

static void print_lines(const char *before, const char *text, size_t bytes,
                        bool many_lines)
{
    g_autoptr(GString) clean = visible(text, bytes, many_lines);
    g_auto(GStrv) lines = g_strsplit(g_strchomp(clean->str), "\n", 0);

    for (char **line = lines; *line; line++) {
        printf("%s%s\n", before, *line);
    }
}

void report_indented(const char *indent, const char *text)
{
    print_lines(indent, text, strlen(text), true);
}

void report_comment(const char *text)
{
    print_lines("# ", text, strlen(text), false);
}

void report_tap(const Outcome *outcome, guint number)
{
    g_autoptr(GString) name =
        visible(outcome->name, strlen(outcome->name), false);

    /* Or a file's name could mark its own failure as "# TODO". */
    g_string_replace(name, "\\", "\\\\", 0);
    g_string_replace(name, "#", "\\#", 0);
    printf("%sok %u - %s\n", outcome->failure ? "not " : "", number, name->str);
    if (outcome->failure) {
        report_comment(outcome->failure);
        print_lines("# ", outcome->details->str, outcome->details->len, true);
    } else if (outcome->warnings) {
        print_lines("# ", outcome->warnings, strlen(outcome->warnings), true);
    }
    flush_stdout();
}

static void add_findings(JsonArray *all, const Outcome *outcome, bool named)
{
    g_autofree char *json = vidadc_findings_json(outcome->findings);
    g_autofree char *name = g_utf8_make_valid(outcome->name, -1);
    g_autoptr(JsonNode) root = json_from_string(json, NULL);
    JsonArray *own = json_node_get_array(root);

    for (guint i = 0; i < json_array_get_length(own); i++) {
        JsonObject *finding = json_array_get_object_element(own, i);

        if (named) {
            json_object_set_string_member(finding, "scenario", name);
        }
        json_array_add_object_element(all, json_object_ref(finding));
    }
}

bool report_findings(const GPtrArray *outcomes, const char *path,
                     GError **error)
{
    g_autoptr(JsonNode) root = json_node_new(JSON_NODE_ARRAY);
    g_autofree char *json = NULL, *text = NULL;
    guint scenarios = 0;

    json_node_take_array(root, json_array_new());
    for (guint i = 0; i < outcomes->len; i++) {
        scenarios += ((Outcome *)outcomes->pdata[i])->findings != NULL;
    }
    for (guint i = 0; i < outcomes->len; i++) {
        if (((Outcome *)outcomes->pdata[i])->findings) {
            add_findings(json_node_get_array(root), outcomes->pdata[i],
                         scenarios > 1);
        }
    }
    json = json_to_string(root, true);
    text = g_strconcat(json, "\n", NULL);
    return vidadc_output_file_save(path, text, strlen(text), error);
}

static void add_text(GString *xml, const char *before, const char *text,
                     size_t bytes, bool many_lines)
{
    g_autoptr(GString) clean = visible(text, bytes, many_lines);
    g_autofree char *escaped = g_markup_escape_text(clean->str, -1);

    g_string_append_printf(xml, "%s%s", before, escaped);
}

static void add_case(GString *xml, const Outcome *outcome)
{
    const GString *console = outcome->console;
    g_autoptr(GString) shown = visible(console->str, console->len, true);
    /* Bytes that are spelled out have made it longer. */
    const char *end =
        shown->len > REPORT_CONSOLE_BYTES
            ? g_utf8_find_next_char(
                  shown->str + shown->len - REPORT_CONSOLE_BYTES - 1, NULL)
            : shown->str;

    add_text(xml, "    <testcase classname=\"vidadc\" name=\"", outcome->name,
             strlen(outcome->name), false);
    g_string_append_printf(xml, "\" time=\"%.3f\">\n", outcome->seconds);
    if (outcome->failure) {
        add_text(xml, "      <failure message=\"", outcome->failure,
                 strlen(outcome->failure), false);
        /* GitLab shows only the text, and not the message. */
        add_text(xml, "\">", outcome->failure, strlen(outcome->failure), false);
        add_text(xml, "\n", outcome->details->str, outcome->details->len, true);
        g_string_append(xml, "</failure>\n");
    } else if (outcome->skipped) {
        add_text(xml, "      <skipped message=\"", outcome->skipped,
                 strlen(outcome->skipped), false);
        g_string_append(xml, "\"/>\n");
    }
    add_text(xml, "      <system-out>", end, strlen(end), true);
    g_string_append(xml, "</system-out>\n    </testcase>\n");
}

bool report_junit(const GPtrArray *outcomes, const char *path, GError **error)
{
    g_autoptr(GString) xml = g_string_new(NULL);
    guint failures = 0;

    for (guint i = 0; i < outcomes->len; i++) {
        failures += ((Outcome *)outcomes->pdata[i])->failure != NULL;
    }
    g_string_printf(xml,
                    "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n"
                    "  <testsuite name=\"vidadc\" tests=\"%u\" failures=\"%u\" "
                    "errors=\"0\">\n",
                    outcomes->len, failures);
    for (guint i = 0; i < outcomes->len; i++) {
        add_case(xml, outcomes->pdata[i]);
    }
    g_string_append(xml, "  </testsuite>\n</testsuites>\n");
    return vidadc_output_file_save(path, xml->str, xml->len, error);
}
