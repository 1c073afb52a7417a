/* SPDX-License-Identifier: MIT */
#include "machine/qemu/chip-state.h"

#include "core/error.h"
#include "util/json.h"
#include "util/nearest.h"

static bool parse_finding(JsonNode *node, void *findings)
{
    int id = names_index(vidadc_finding_ids, member_text(node, "id"));
    int severity =
        names_index(vidadc_severity_names, member_text(node, "severity"));
    const char *text = member_text(node, "text");
    JsonNode *list = member_of_type(node, "writes", JSON_TYPE_ARRAY);
    JsonArray *writes = list ? json_node_get_array(list) : NULL;
    VidadcFinding finding = { 0 };

    if (id < 0 || severity < 0 || !text || !writes ||
        json_array_get_length(writes) > VIDADC_MAX_WRITES) {
        return false;
    }
    finding.write_count = (int)json_array_get_length(writes);
    for (int i = 0; i < finding.write_count; i++) {
        JsonNode *write = json_array_get_element(writes, (guint)i);

        if (!member_byte(write, "register", &finding.writes[i].address) ||
            !member_byte(write, "value", &finding.writes[i].value)) {
            return false;
        }
    }
    finding.id = vidadc_finding_ids[id];
    finding.severity = (VidadcSeverity)severity;
    finding.text = g_strdup(text);
    g_array_append_val((GArray *)findings, finding);
    return true;
}

static bool parse_register(JsonNode *node, void *registers)
{
    uint8_t number, value;

    if (!member_of_type(node, "number", G_TYPE_INT64) ||
        !member_byte(node, "value", &value)) {
        return false;
    }
    /* A status byte has a higher number. */
    if (member_byte(node, "number", &number)) {
        ((ChipRegisters *)registers)->values[number] = value;
    }
    return true;
}

static bool parse_list(const char *json, const char *what,
                       bool (*parse)(JsonNode *node, void *into), void *into,
                       GError **error)
{
    g_autoptr(JsonNode) root = json_from_string(json, NULL);
    JsonArray *list =
        root && JSON_NODE_HOLDS_ARRAY(root) ? json_node_get_array(root) : NULL;
    bool good = list;

    for (guint i = 0; good && i < json_array_get_length(list); i++) {
        good = parse(json_array_get_element(list, i), into);
    }
    return good || vidadc_fail(error,
                               "cannot read the chip's %s; is this QEMU from "
                               "another version of vidadc?",
                               what);
}

GArray *findings_parse(const char *json, GError **error)
{
    g_autoptr(GArray) findings = vidadc_findings_new();

    return parse_list(json, "findings", parse_finding, findings, error)
               ? g_steal_pointer(&findings)
               : NULL;
}

GArray *qmp_findings(Qmp *qmp, GError **error)
{
    g_autofree char *json =
        qmp_get(qmp, MACHINE_CHIP_ID, "findings-json", error);

    return json ? findings_parse(json, error) : NULL;
}

bool qmp_registers(Qmp *qmp, ChipRegisters *registers, GError **error)
{
    g_autofree char *json =
        qmp_get(qmp, MACHINE_CHIP_ID, "registers-json", error);

    *registers = (ChipRegisters){ 0 };
    return json &&
           parse_list(json, "registers", parse_register, registers, error);
}

bool qmp_frame_done_ns(Qmp *qmp, int64_t *time_ns, GError **error)
{
    g_autoptr(JsonNode) node =
        qmp_get_json(qmp, MACHINE_CAPTURE_ID, "frame-done-ns", error);

    *time_ns = node ? json_node_get_int(node) : 0;
    return node != NULL;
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
